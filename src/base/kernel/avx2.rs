//! The kernel for x86-64 with AVX2.

use std::arch::x86_64::*;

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
}

super::vector::implement! {
    Avx2, __m256i,
    fn broadcast(self, table: &[u8; 16]) -> __m256i { _mm256_broadcastsi128_si256(bytemuck::cast(*table)) }
    fn shuffle(self, table: __m256i, indices: __m256i) -> __m256i { _mm256_shuffle_epi8(table, indices) }
    fn xor(self, a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
    fn subtract(self, a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi8(a, b) }
    fn as_indices(self, bytes: __m256i) -> __m256i { _mm256_adds_epu8(bytes, _mm256_set1_epi8(0x70)) }
    fn interleave(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        let (low, high) = (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b));
        [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)]
    }
}
