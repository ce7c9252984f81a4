//! The successor of every bubble language (the k-ary paper, Table 2), and its inverse.

use std::sync::Arc;

use super::membership::{Membership, not_bubble, unpacked};
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{Move, Stepper};
use crate::set::Word;

/// A way to store a bit word.
pub trait Bits: Send + Sync {
    fn length(&self) -> usize;
    /// How many positions in a row, from `start`, hold `bit`.
    fn run(&self, start: usize, bit: u8) -> usize;
    /// Exchanges the bits at two positions, which are different bits or one position.
    fn exchange(&mut self, a: usize, b: usize);
    fn bytes(&self) -> Vec<u8>;
    fn is_in(&self, language: &impl Membership) -> Result<bool>;
}

impl Bits for Vec<u8> {
    fn length(&self) -> usize {
        self.len()
    }

    fn run(&self, start: usize, bit: u8) -> usize {
        self[start..].iter().take_while(|&&found| found == bit).count()
    }

    fn exchange(&mut self, a: usize, b: usize) {
        self.swap(a, b);
    }

    fn bytes(&self) -> Vec<u8> {
        self.clone()
    }

    fn is_in(&self, language: &impl Membership) -> Result<bool> {
        tick(64 + 8 * self.len())?;
        language.contains(self)
    }
}

/// Position i is bit 63 - i.
pub struct Packed {
    word: u64,
    length: usize,
}

impl Packed {
    pub fn new(bits: &[u32]) -> Option<Self> {
        let word = || bits.iter().zip((0..64).rev()).map(|(&bit, at)| u64::from(bit) << at).sum();
        (1..=64).contains(&bits.len()).then(|| Self { word: word(), length: bits.len() })
    }
}

impl Bits for Packed {
    fn length(&self) -> usize {
        self.length
    }

    #[inline]
    fn run(&self, start: usize, bit: u8) -> usize {
        let rest = self.word.unbounded_shl(start as u32);
        ((if bit == 1 { !rest } else { rest }).leading_zeros() as usize).min(self.length - start)
    }

    #[inline]
    fn exchange(&mut self, a: usize, b: usize) {
        self.word ^= (1 << 63 >> a) ^ (1 << 63 >> b);
    }

    fn bytes(&self) -> Vec<u8> {
        unpacked(self.word, self.length)
    }

    #[inline]
    fn is_in(&self, language: &impl Membership) -> Result<bool> {
        language.contains_packed(self.word, self.length)
    }
}

/// The largest distance up to `most` that `reaches`, which 0 does. In a bubble language all shorter
/// ones do too. That is `trusted` of our own tests; with a user's, a gap is not to be overlooked,
/// since the steps that follow then expose it.
#[inline]
fn farthest(
    most: usize,
    trusted: bool,
    mut reaches: impl FnMut(usize) -> Result<bool>,
) -> Result<usize> {
    if !trusted {
        let mut distance = most;
        while distance > 0 && !reaches(distance)? {
            distance -= 1;
        }
        return Ok(distance);
    }
    let (mut good, mut bad) = (0, most + 1);
    while bad - good > 1 {
        // Doubling first, since most distances are short.
        let trial = (2 * good).clamp(good + 1, (good + bad) / 2);
        if reaches(trial)? { good = trial } else { bad = trial }
    }
    Ok(good)
}

pub struct BubbleStepper<M, B> {
    bits: B,
    membership: Arc<M>,
}

impl<M: Membership, B: Bits> BubbleStepper<M, B> {
    pub fn new(bits: B, membership: Arc<M>) -> Self {
        Self { bits, membership }
    }

    /// The number of leading ones, and the length of the non-increasing prefix.
    #[inline]
    fn prefix(&self) -> (usize, usize) {
        let ones = self.bits.run(0, 1);
        (ones, ones + self.bits.run(ones, 0))
    }

    /// Tests the word with two bits exchanged, and leaves it as it was.
    #[inline]
    fn contains_exchanged(&mut self, a: usize, b: usize) -> Result<bool> {
        self.bits.exchange(a, b);
        let member = self.bits.is_in(&*self.membership);
        self.bits.exchange(a, b);
        member
    }

    /// Makes an exchange that the bubble property says gives a member; a user's test must agree.
    #[inline]
    fn bubble(&mut self, zero: usize, one: usize) -> Result<()> {
        if M::FROM_HOST && !self.contains_exchanged(zero, one)? {
            let mut missing = self.bits.bytes();
            missing.swap(zero, one);
            return Err(not_bubble(&self.bits.bytes(), &missing));
        }
        self.bits.exchange(zero, one);
        Ok(())
    }

    /// How far left the zero at `ones`, just after the leading ones, may go.
    #[inline]
    pub fn zero_target(&mut self, ones: usize) -> Result<usize> {
        Ok(ones
            - farthest(ones, !M::FROM_HOST, |distance| {
                self.contains_exchanged(ones - distance, ones)
            })?)
    }

    /// The inverse of `step`: [`crate::order::coollex::scuts::retreat`], with the test in place of a slope.
    pub fn retreat(&mut self) -> Result<bool> {
        let (mut ones, mut rise) = self.prefix();
        if let Some(last) = ones.checked_sub(1) {
            let distance =
                farthest(rise - ones, !M::FROM_HOST, |d| self.contains_exchanged(last, last + d))?;
            if distance > 0 {
                self.bits.exchange(last, last + distance);
                return Ok(true);
            }
        }
        while rise < self.bits.length() {
            self.bubble(rise - 1, rise)?;
            if rise - ones > 1 {
                return Ok(true);
            }
            ones += 1;
            rise += self.bits.run(rise, 0);
        }
        Ok(false)
    }
}

impl<M: Membership, B: Bits> Stepper for BubbleStepper<M, B> {
    #[inline]
    fn step(&mut self) -> Result<Option<Move>> {
        let (ones, rise) = self.prefix();
        if rise > 64 {
            tick(rise)?;
        }
        if rise == self.bits.length() {
            return Ok(None);
        }
        if self.bits.run(rise + 1, 0) > 0 && self.contains_exchanged(rise, rise + 1)? {
            // (2c)
            self.bits.exchange(rise, rise + 1);
            let target =
                self.zero_target(ones).inspect_err(|_| self.bits.exchange(rise, rise + 1))?;
            self.bits.exchange(target, ones);
            return Ok(Some(Move::zero_leaves(ones, rise, target)));
        }
        self.bubble(ones, rise)?; // (2a), (2b), (2e)
        Ok(Some(Move::one_joins(ones, rise, 0)))
    }

    fn word(&self) -> Word {
        self.bits.bytes().into_iter().map(u32::from).collect()
    }
}
