//! The kernel for 64-bit Arm.

use std::arch::aarch64::*;

/// Proof that the CPU has NEON, which the whole crate is compiled for.
#[derive(Clone, Copy, Debug)]
pub struct Neon(());

impl Neon {
    pub fn new() -> Option<Self> {
        cfg!(target_feature = "neon").then_some(Self(()))
    }

    /// Runs `work`, in which the compiler may use NEON anyway.
    #[inline]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

// A table look-up gives 0 for every index from 16.
super::vector::implement! {
    Neon, uint8x16_t,
    fn broadcast(table: &[u8; 16]) { vreinterpretq_u8_u64(bytemuck::cast(*table)) }
    fn shuffle(table: uint8x16_t, indices: uint8x16_t) { vqtbl1q_u8(table, indices) }
    fn xor(a: uint8x16_t, b: uint8x16_t) { veorq_u8(a, b) }
    fn subtract(a: uint8x16_t, b: uint8x16_t) { vsubq_u8(a, b) }
    fn as_indices(bytes: uint8x16_t) { vminq_u8(bytes, vdupq_n_u8(16)) }
}
