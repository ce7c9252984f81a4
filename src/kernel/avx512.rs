//! The kernel for x86-64 with AVX-512BW.

use std::arch::x86_64::*;

use super::Brush;

const LANES: usize = 64;
const GROUP: usize = 4 * LANES;

/// Proof that the CPU has AVX-512 F, BW, DQ and VL, and all that AVX2 stands for.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn new() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        super::avx2::Avx2::new().filter(|_| has_all).map(|_| Self(()))
    }

    /// Runs `work`; as far as that is inlined, the compiler may use AVX-512 in it.
    #[inline]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,popcnt,bmi1,bmi2,lzcnt")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has all of these.
        unsafe { run(work) }
    }

    #[inline]
    pub fn paint(self, brush: Brush<'_>, table: &[u8], out: &mut [u8]) {
        // SAFETY: `self` exists only if the CPU has AVX-512F and AVX-512BW.
        unsafe {
            match brush.lookup {
                Some(lookup) => paint::<true>(brush, lookup, table, out),
                None => paint::<false>(brush, &[0; 16], table, out),
            }
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw")]
fn paint<const LOOKUP: bool>(brush: Brush<'_>, lookup: &[u8; 16], table: &[u8], out: &mut [u8]) {
    brush.assert_fits(table, out);
    let (length, period) = (out.len(), brush.row_bytes);
    let lookup = _mm512_broadcast_i32x4(bytemuck::cast(*lookup));
    let out = out.as_mut_ptr();
    let vector = |at: usize, phase: usize, count: usize| {
        let mask = u64::MAX >> (LANES - count);
        // SAFETY: the mask keeps `table` and `out` to `count` bytes, and each call below has
        // `at + count <= length`, their length. It also has `phase + LANES <= period + GROUP`,
        // which `assert_fits` has checked against the pattern.
        unsafe {
            let bytes = _mm512_maskz_loadu_epi8(mask, table.as_ptr().add(at).cast());
            let bytes = if LOOKUP { _mm512_shuffle_epi8(lookup, bytes) } else { bytes };
            let pattern = _mm512_loadu_si512(brush.pattern.as_ptr().add(phase).cast());
            _mm512_mask_storeu_epi8(out.add(at).cast(), mask, _mm512_xor_si512(bytes, pattern));
        }
    };
    let (mut at, mut phase) = (0, 0);
    if length > GROUP {
        // A short first store aligns the others with the cache lines.
        at = LANES - out.addr() % LANES;
        vector(0, 0, at);
        phase = at % period;
        let advance = GROUP % period;
        while at + GROUP <= length {
            (0..4).for_each(|i| vector(at + i * LANES, phase + i * LANES, LANES));
            at += GROUP;
            phase += advance;
            phase -= if phase >= period { period } else { 0 };
        }
    }
    while at < length {
        vector(at, phase, LANES.min(length - at));
        (at, phase) = (at + LANES, phase + LANES);
    }
}
