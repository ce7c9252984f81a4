//! The kernel for x86-64 with AVX-512BW.

use std::arch::x86_64::*;

use super::avx2::Avx2;

/// Proof that the CPU has AVX-512 F, BW, DQ and VL, and all that AVX2 stands for.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(pub Avx2);

impl Avx512 {
    pub fn new() -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        Avx2::new().filter(|_| has_all).map(Self)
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
}

super::vector::implement! {
    Avx512, __m512i,
    fn broadcast(self, table: &[u8; 16]) -> __m512i { _mm512_broadcast_i32x4(bytemuck::cast(*table)) }
    fn shuffle(self, table: __m512i, indices: __m512i) -> __m512i { _mm512_shuffle_epi8(table, indices) }
    fn xor(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
    fn subtract(self, a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi8(a, b) }
    fn as_indices(self, bytes: __m512i) -> __m512i { _mm512_adds_epu8(bytes, _mm512_set1_epi8(0x70)) }
    fn interleave(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        let [a, b]: [[__m256i; 2]; 2] = bytemuck::cast([a, b]);
        bytemuck::cast([self.0.interleave(a[0], b[0]), self.0.interleave(a[1], b[1])])
    }
    fn prefetch(self, address: *const u8) { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}
