//! The kernel for x86-64 with AVX2.

use std::arch::x86_64::*;

use super::{Brush, portable};

const LANES: usize = 32;
const GROUP: usize = 4 * LANES;

/// Proof that the CPU has AVX2, and the bit instructions that came with it.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn new() -> Option<Self> {
        (is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt"))
        .then_some(Self(()))
    }

    /// Runs `work`; as far as that is inlined, the compiler may use AVX2 in it.
    #[inline]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,popcnt,bmi1,bmi2,lzcnt")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the CPU has all of these.
        unsafe { run(work) }
    }

    #[inline]
    pub fn paint(self, brush: Brush<'_>, table: &[u8], out: &mut [u8]) {
        if out.len() < LANES {
            return portable::paint(brush, table, out);
        }
        // SAFETY: `self` exists only if the CPU has AVX2.
        unsafe {
            match brush.lookup {
                Some(lookup) => paint::<true>(brush, lookup, table, out),
                None => paint::<false>(brush, &[0; 16], table, out),
            }
        }
    }
}

#[target_feature(enable = "avx2")]
fn paint<const LOOKUP: bool>(brush: Brush<'_>, lookup: &[u8; 16], table: &[u8], out: &mut [u8]) {
    brush.assert_fits(table, out);
    let (length, period) = (out.len(), brush.row_bytes);
    assert!(length >= LANES);
    let lookup = _mm256_broadcastsi128_si256(bytemuck::cast(*lookup));
    let out = out.as_mut_ptr();
    let vector = |at: usize, phase: usize| {
        // SAFETY: each call below has `at + LANES <= length`, the length of `table` and `out`, and
        // `phase + LANES <= period + GROUP`, which `assert_fits` has checked against the pattern.
        unsafe {
            let bytes = _mm256_loadu_si256(table.as_ptr().add(at).cast());
            let bytes = if LOOKUP { _mm256_shuffle_epi8(lookup, bytes) } else { bytes };
            let pattern = _mm256_loadu_si256(brush.pattern.as_ptr().add(phase).cast());
            _mm256_storeu_si256(out.add(at).cast(), _mm256_xor_si256(bytes, pattern));
        }
    };
    // The first and last vectors overlap their neighbours, so that the others can be aligned.
    vector(0, 0);
    let mut at = out.addr().wrapping_neg() % LANES;
    let (mut phase, advance) = (at % period, GROUP % period);
    while at + GROUP <= length {
        (0..4).for_each(|i| vector(at + i * LANES, phase + i * LANES));
        at += GROUP;
        phase += advance;
        phase -= if phase >= period { period } else { 0 };
    }
    (0..(length - at) / LANES).for_each(|i| vector(at + i * LANES, phase + i * LANES));
    vector(length - LANES, (length - LANES) % period);
}
