//! The loops of every back end that has vectors, written once.

use super::pattern::{OVERRUN, Pattern};

/// A register of bytes. A value of the implementing type proves that the CPU has the instructions.
pub trait Simd: Copy {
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
    /// A byte of each in turn.
    fn interleave(self, a: Self::Bytes, b: Self::Bytes) -> [Self::Bytes; 2];
    /// Asks for the line of cache at any address, valid or not. It is for CPUs where that has paid.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {}
}

/// How many bytes ahead the loops prefetch. The CPU's own prefetching stops at the end of each page.
const READ_AHEAD: usize = 1024;
const WRITE_AHEAD: usize = 2048;

/// As [`super::Kernel::paint`], for at least one vector of bytes.
#[inline(always)]
pub fn paint<V: Simd>(cpu: V, overlay: Pattern<'_>, table: &[u8], out: &mut [u8]) {
    match overlay.lookup.map(|lookup| cpu.broadcast(lookup)) {
        Some(lookup) => paint_as(
            cpu,
            overlay,
            table,
            out,
            #[inline(always)]
            |bytes| cpu.shuffle(lookup, bytes),
        ),
        None => paint_as(cpu, overlay, table, out, |bytes| bytes),
    }
}

#[inline(always)]
fn paint_as<V: Simd>(
    cpu: V,
    overlay: Pattern<'_>,
    table: &[u8],
    out: &mut [u8],
    look_up: impl Fn(V::Bytes) -> V::Bytes,
) {
    let (length, period, lanes, group) = (out.len(), overlay.row_bytes, V::LANES, 4 * V::LANES);
    overlay.assert_fits(table, out);
    assert!(length >= lanes && group <= OVERRUN);
    let out = out.as_mut_ptr();
    macro_rules! vector {
        ($at:expr, $phase:expr) => {{
            let (at, phase) = ($at, $phase);
            debug_assert!(at + lanes <= length && phase + lanes <= overlay.pattern.len());
            // SAFETY: each use below has `at + lanes <= length`, the length of `table` and `out`, and
            // `phase + lanes <= period + group`, which `assert_fits` has checked against the pattern.
            unsafe {
                let bytes = look_up(table.as_ptr().add(at).cast::<V::Bytes>().read_unaligned());
                let pattern = overlay.pattern.as_ptr().add(phase).cast::<V::Bytes>().read_unaligned();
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
            cpu.prefetch(table.as_ptr().wrapping_add(at + offset + READ_AHEAD));
            cpu.prefetch(out.wrapping_add(at + offset + WRITE_AHEAD));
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

/// As [`super::Kernel::translate`], for at least one vector of symbols.
#[inline(always)]
pub fn translate<V: Simd, const BYTES: usize>(
    cpu: V,
    parts: &[[[u8; 16]; BYTES]],
    input: &[u8],
    out: &mut [u8],
) {
    // With their number known, a few parts stay in registers.
    match *parts {
        [a] => translate_by(cpu, &[a], input, out),
        [a, b] => translate_by(cpu, &[a, b], input, out),
        _ => translate_by(cpu, parts, input, out),
    }
}

/// Looks up each byte of the items by itself, and puts the bytes together.
#[inline(always)]
fn translate_by<V: Simd, const BYTES: usize>(
    cpu: V,
    parts: &[[[u8; 16]; BYTES]],
    input: &[u8],
    out: &mut [u8],
) {
    let sixteen = cpu.broadcast(&[16; 16]);
    for start in (0..input.len()).step_by(V::LANES) {
        // The last vector overlaps the one before it.
        let start = start.min(input.len() - V::LANES);
        let out = &mut out[start * BYTES..][..V::LANES * BYTES];
        for line in 0..BYTES {
            cpu.prefetch(out.as_ptr().wrapping_add(line * V::LANES + WRITE_AHEAD));
        }
        let mut symbols = bytemuck::pod_read_unaligned(&input[start..][..V::LANES]);
        let mut found: [V::Bytes; BYTES] = [bytemuck::Zeroable::zeroed(); BYTES];
        for part in parts {
            for (found, entries) in found.iter_mut().zip(part) {
                *found =
                    cpu.xor(*found, cpu.shuffle(cpu.broadcast(entries), cpu.as_indices(symbols)));
            }
            symbols = cpu.subtract(symbols, sixteen);
        }
        // Perfect shuffles: aaaa bbbb cccc dddd, then acac acac bdbd bdbd, then abcd abcd abcd abcd.
        for _ in 0..BYTES.ilog2() {
            let before = found;
            for (index, pair) in found.as_chunks_mut().0.iter_mut().enumerate() {
                *pair = cpu.interleave(before[index], before[index + BYTES / 2]);
            }
        }
        out.copy_from_slice(bytemuck::cast_slice(&found));
    }
}

/// Implements [`Simd`] by one expression of intrinsics for each method.
macro_rules! implement {
    ($cpu:ty, $bytes:ty, $(fn $name:ident($self:ident, $($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        impl super::vector::Simd for $cpu {
            type Bytes = $bytes;

            $(
                #[inline(always)]
                #[allow(unused_unsafe)]
                fn $name($self, $($argument: $type),*) $(-> $result)? {
                    // SAFETY: `self` proves that the CPU has these instructions, and none can fault.
                    unsafe { $body }
                }
            )*
        }
    };
}
pub(super) use implement;
