//! Loops in the instructions of the CPU at hand. Those that need a shuffle of bytes are written once,
//! over [`vector::Simd`]. The compiler vectorises the others, such as those of scores.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod pattern;
mod portable;
#[cfg(test)]
mod tests;
mod vector;

use std::array::from_fn;

pub use pattern::{OVERRUN, Pattern, repeat_row};
use vector::Simd;

/// Evaluates `$body` with `$cpu` standing for a kernel's [`Simd`], or else `$otherwise`.
macro_rules! with_vector {
    ($kernel:expr, $cpu:ident => $body:expr, $otherwise:expr) => {
        match $kernel {
            Kernel::Portable => $otherwise,
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2($cpu) => $body,
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512($cpu) => $body,
            #[cfg(target_arch = "aarch64")]
            Kernel::Neon($cpu) => $body,
        }
    };
}

/// Runs loops that the compiler vectorises, with wider vectors and newer bit instructions if the CPU has them.
#[inline]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    with_vector!(Kernel::best(), cpu => cpu.run(work), work())
}

fn lanes<V: Simd>(_: V) -> usize {
    V::LANES
}

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Kernel>> = const { std::cell::Cell::new(None) };
}

/// A back end. Only a constructor that has checked the CPU can make one.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
}

impl Kernel {
    /// The back ends that this CPU runs, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [avx512::Avx512::new().map(Self::Avx512), avx2::Avx2::new().map(Self::Avx2)];
        #[cfg(target_arch = "aarch64")]
        let vector = [neon::Neon::new().map(Self::Neon)];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let vector = [None];
        vector.into_iter().flatten().chain([Self::Portable])
    }

    #[inline]
    pub fn best() -> Self {
        static BEST: std::sync::OnceLock<Kernel> = std::sync::OnceLock::new();
        #[cfg(test)]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        *BEST.get_or_init(|| Self::available().next().unwrap_or(Self::Portable))
    }

    /// Makes this the best on the present thread.
    #[cfg(test)]
    pub fn force(self) {
        FORCED.set(Some(self));
    }

    pub fn has_vectors(self) -> bool {
        !matches!(self, Self::Portable)
    }

    /// The widest back end, no wider than this one, that so many bytes fill a vector of.
    #[inline]
    fn narrowed(self, bytes: usize) -> Self {
        let kernel = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(wide) if bytes < lanes(wide) => Self::Avx2(wide.0),
            _ => self,
        };
        if bytes < with_vector!(kernel, cpu => lanes(cpu), 0) { Self::Portable } else { kernel }
    }

    /// The inner loop of block filling: `out = lookup(table) ^ pattern`, with no branch per row.
    /// `table` and `out` have one length, and start at the start of a row.
    #[inline]
    pub fn paint(self, overlay: Pattern<'_>, table: &[u8], out: &mut [u8]) {
        with_vector!(
            self.narrowed(out.len()),
            cpu => cpu.run(#[inline(always)] move || vector::paint(cpu, overlay, table, out)),
            portable::paint(overlay, table, out)
        )
    }

    /// Replaces each byte by the item of that index. `out` has room for just those.
    pub fn translate<const BYTES: usize>(
        self,
        items: &Planes<BYTES>,
        input: &[u8],
        out: &mut [u8],
    ) {
        let parts = &items.0[..];
        with_vector!(
            self.narrowed(input.len()),
            cpu => cpu.run(#[inline(always)] || vector::translate(cpu, parts, input, out)),
            for (cell, &index) in out.as_chunks_mut().0.iter_mut().zip(input) {
                *cell = parts[usize::from(index / 16)].map(|plane| plane[usize::from(index % 16)]);
            }
        )
    }
}

/// Up to 256 items of `BYTES` each, a power of two. For each 16 items: their first bytes, their second...
pub struct Planes<const BYTES: usize>(Vec<[[u8; 16]; BYTES]>);

impl<const BYTES: usize> Planes<BYTES> {
    pub fn new(items: &[u8]) -> Self {
        let part = |items: &[u8]| {
            from_fn(|byte| from_fn(|item| items.get(item * BYTES + byte).copied().unwrap_or(0)))
        };
        Self(items.chunks(16 * BYTES).take(16).map(part).collect())
    }
}
