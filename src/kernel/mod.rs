//! The inner loop of block filling: `out = lookup(table) ^ pattern`, with no branch per row.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(test)]
mod tests;

/// How far past one row a pattern must repeat: the most that a kernel reads at one go.
pub const OVERRUN: usize = 256;

/// Repeats a row a whole number of times, as a [`Brush`] needs it.
#[inline]
pub fn repeat_row(row: &mut Vec<u8>) {
    let length = row.len() + OVERRUN;
    while (1..length).contains(&row.len()) {
        row.extend_from_within(..);
    }
}

/// What turns a table into rows.
#[derive(Clone, Copy)]
pub struct Brush<'a> {
    /// Replaces each table byte, which is below 16. With `None`, table bytes stay as they are.
    pub lookup: Option<&'a [u8; 16]>,
    /// One row, repeated for at least [`OVERRUN`] more bytes.
    pub pattern: &'a [u8],
    pub row_bytes: usize,
}

impl Brush<'_> {
    /// The conditions that make every access of every kernel stay in bounds.
    #[inline]
    fn assert_fits(&self, table: &[u8], out: &[u8]) {
        assert!(table.len() == out.len() && self.row_bytes > 0);
        assert!(self.pattern.len() >= self.row_bytes + OVERRUN);
    }
}

/// Runs loops that the compiler vectorises, with wider vectors and newer bit instructions if the CPU has them.
#[inline]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    match Kernel::best() {
        Kernel::Portable => work(),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2(kernel) => kernel.run(work),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512(kernel) => kernel.run(work),
    }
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
}

impl Kernel {
    /// The back ends that this CPU runs, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [avx512::Avx512::new().map(Self::Avx512), avx2::Avx2::new().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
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

    /// `table` and `out` have one length, and start at the start of a row.
    #[inline]
    pub fn paint(self, brush: Brush<'_>, table: &[u8], out: &mut [u8]) {
        match self {
            Self::Portable => portable::paint(brush, table, out),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(kernel) => kernel.paint(brush, table, out),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(kernel) => kernel.paint(brush, table, out),
        }
    }
}
