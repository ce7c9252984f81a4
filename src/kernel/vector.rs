//! The loops of every back end that has vectors, written once.

use super::{Brush, OVERRUN};

/// A register of bytes. A value of the implementing type proves that the CPU has the instructions.
pub trait Vector: Copy {
    type Bytes: bytemuck::Pod;
    const LANES: usize = size_of::<Self::Bytes>();

    /// The same 16 bytes in each part of a register.
    fn broadcast(self, table: &[u8; 16]) -> Self::Bytes;
    /// Each index below 16 becomes that entry of a broadcast table, and each from 128 becomes 0.
    fn shuffle(self, table: Self::Bytes, indices: Self::Bytes) -> Self::Bytes;
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// It wraps.
    fn subtract(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// Each byte below 16 stays an index, and each other one becomes an index that gives 0.
    fn as_indices(self, bytes: Self::Bytes) -> Self::Bytes;
}

/// As [`super::Kernel::paint`], for at least one vector of bytes.
#[inline(always)]
pub fn paint<V: Vector>(cpu: V, brush: Brush<'_>, table: &[u8], out: &mut [u8]) {
    match brush.lookup.map(|lookup| cpu.broadcast(lookup)) {
        Some(lookup) => paint_as(
            cpu,
            brush,
            table,
            out,
            #[inline(always)]
            |bytes| cpu.shuffle(lookup, bytes),
        ),
        None => paint_as(cpu, brush, table, out, |bytes| bytes),
    }
}

#[inline(always)]
fn paint_as<V: Vector>(
    cpu: V,
    brush: Brush<'_>,
    table: &[u8],
    out: &mut [u8],
    look_up: impl Fn(V::Bytes) -> V::Bytes,
) {
    let (length, period, lanes, group) = (out.len(), brush.row_bytes, V::LANES, 4 * V::LANES);
    brush.assert_fits(table, out);
    assert!(length >= lanes && group <= OVERRUN);
    let out = out.as_mut_ptr();
    macro_rules! vector {
        ($at:expr, $phase:expr) => {{
            let (at, phase) = ($at, $phase);
            debug_assert!(at + lanes <= length && phase + lanes <= brush.pattern.len());
            // SAFETY: each use below has `at + lanes <= length`, the length of `table` and `out`, and
            // `phase + lanes <= period + group`, which `assert_fits` has checked against the pattern.
            unsafe {
                let bytes = look_up(table.as_ptr().add(at).cast::<V::Bytes>().read_unaligned());
                let pattern = brush.pattern.as_ptr().add(phase).cast::<V::Bytes>().read_unaligned();
                out.add(at).cast::<V::Bytes>().write_unaligned(cpu.xor(bytes, pattern));
            }
        }};
    }
    // The first and last vectors overlap their neighbours, so that the others can be aligned.
    vector!(0, 0);
    let mut at = out.addr().wrapping_neg() % lanes;
    let (mut phase, advance) = (at % period, group % period);
    while at + group <= length {
        for offset in [0, lanes, 2 * lanes, 3 * lanes] {
            vector!(at + offset, phase + offset);
        }
        at += group;
        phase += advance;
        phase -= if phase >= period { period } else { 0 };
    }
    while at + lanes <= length {
        vector!(at, phase);
        (at, phase) = (at + lanes, phase + lanes);
    }
    vector!(length - lanes, (length - lanes) % period);
}

/// Replaces the bytes of whole vectors by their entries, and returns how many those were.
#[inline(always)]
pub fn translate<V: Vector>(cpu: V, entries: &[[u8; 16]], input: &[u8], out: &mut [u8]) -> usize {
    let sixteen = cpu.broadcast(&[16; 16]);
    for (input, out) in input.chunks_exact(V::LANES).zip(out.chunks_exact_mut(V::LANES)) {
        let (mut bytes, mut found) =
            (bytemuck::pod_read_unaligned(input), bytemuck::Zeroable::zeroed());
        for entries in entries {
            found = cpu.xor(found, cpu.shuffle(cpu.broadcast(entries), cpu.as_indices(bytes)));
            bytes = cpu.subtract(bytes, sixteen);
        }
        out.copy_from_slice(bytemuck::bytes_of(&found));
    }
    input.len() - input.len() % V::LANES
}

/// Implements [`Vector`] by one expression of intrinsics for each method.
macro_rules! implement {
    ($cpu:ty, $bytes:ty, $(fn $name:ident($($argument:ident: $type:ty),*) $body:block)*) => {
        impl super::vector::Vector for $cpu {
            type Bytes = $bytes;

            $(
                #[inline(always)]
                fn $name(self, $($argument: $type),*) -> $bytes {
                    // SAFETY: `self` proves that the CPU has these instructions, and none touches memory.
                    unsafe { $body }
                }
            )*
        }
    };
}
pub(super) use implement;
