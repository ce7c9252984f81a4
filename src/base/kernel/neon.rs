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
    fn broadcast(self, table: &[u8; 16]) -> uint8x16_t { vreinterpretq_u8_u64(bytemuck::cast(*table)) }
    fn shuffle(self, table: uint8x16_t, indices: uint8x16_t) -> uint8x16_t { vqtbl1q_u8(table, indices) }
    fn xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { veorq_u8(a, b) }
    fn subtract(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vsubq_u8(a, b) }
    fn as_indices(self, bytes: uint8x16_t) -> uint8x16_t { vminq_u8(bytes, vdupq_n_u8(16)) }
    fn interleave(self, a: uint8x16_t, b: uint8x16_t) -> [uint8x16_t; 2] { [vzip1q_u8(a, b), vzip2q_u8(a, b)] }
}
