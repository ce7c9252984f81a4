//! The successor of every bubble language (the k-ary paper, Table 2), and its inverse.

use std::sync::Arc;

use super::membership::{Membership, not_bubble};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{Move, Stepper};
use crate::machine::Word;

/// The largest distance up to `most` that `reaches`, which 0 does. In a bubble language all shorter
/// ones do too. But a gap is not to be overlooked, since the steps that follow then expose it.
fn farthest(most: usize, mut reaches: impl FnMut(usize) -> Result<bool>) -> Result<usize> {
    let mut distance = most;
    while distance > 0 && !reaches(distance)? {
        distance -= 1;
    }
    Ok(distance)
}

pub struct BubbleStepper<M> {
    bits: Vec<u8>,
    membership: Arc<M>,
}

impl<M: Membership> BubbleStepper<M> {
    pub fn new(bits: Vec<u8>, membership: Arc<M>) -> Self {
        Self { bits, membership }
    }

    /// How many positions in a row, from `start`, hold `bit`.
    fn run(&self, start: usize, bit: u8) -> usize {
        self.bits[start..].iter().take_while(|&&found| found == bit).count()
    }

    /// The number of leading ones, and the length of the non-increasing prefix.
    fn prefix(&self) -> (usize, usize) {
        let ones = self.run(0, 1);
        (ones, ones + self.run(ones, 0))
    }

    /// Tests the word with two bits exchanged, and leaves it as it was.
    fn contains_exchanged(&mut self, a: usize, b: usize) -> Result<bool> {
        self.bits.swap(a, b);
        let member =
            tick(64 + 8 * self.bits.len()).and_then(|()| self.membership.contains(&self.bits));
        self.bits.swap(a, b);
        member
    }

    /// Makes an exchange that the bubble property says gives a member; a user's test must agree.
    fn bubble(&mut self, zero: usize, one: usize) -> Result<()> {
        if !self.contains_exchanged(zero, one)? {
            let mut missing = self.bits.clone();
            missing.swap(zero, one);
            return Err(not_bubble(&self.bits, &missing));
        }
        self.bits.swap(zero, one);
        Ok(())
    }

    /// How far left the zero at `ones`, just after the leading ones, may go.
    pub fn zero_target(&mut self, ones: usize) -> Result<usize> {
        Ok(ones - farthest(ones, |distance| self.contains_exchanged(ones - distance, ones))?)
    }

    /// The inverse of `step`: [`crate::order::coollex::steps::retreat`], with the test in place of a slope.
    pub fn retreat(&mut self) -> Result<bool> {
        let (mut ones, mut rise) = self.prefix();
        if let Some(last) = ones.checked_sub(1) {
            let distance = farthest(rise - ones, |d| self.contains_exchanged(last, last + d))?;
            if distance > 0 {
                self.bits.swap(last, last + distance);
                return Ok(true);
            }
        }
        while rise < self.bits.len() {
            self.bubble(rise - 1, rise)?;
            if rise - ones > 1 {
                return Ok(true);
            }
            ones += 1;
            rise += self.run(rise, 0);
        }
        Ok(false)
    }
}

impl<M: Membership> Stepper for BubbleStepper<M> {
    fn step(&mut self) -> Result<Option<Move>> {
        let (ones, rise) = self.prefix();
        if rise > 64 {
            tick(rise)?;
        }
        if rise == self.bits.len() {
            return Ok(None);
        }
        if self.run(rise + 1, 0) > 0 && self.contains_exchanged(rise, rise + 1)? {
            // (2c)
            self.bits.swap(rise, rise + 1);
            let target = self.zero_target(ones).inspect_err(|_| self.bits.swap(rise, rise + 1))?;
            self.bits.swap(target, ones);
            return Ok(Some(Move::zero_leaves(ones, rise, target)));
        }
        self.bubble(ones, rise)?; // (2a), (2b), (2e)
        Ok(Some(Move::one_joins(ones, rise, 0)))
    }

    fn word(&self) -> Word {
        self.bits.iter().copied().map(u32::from).collect()
    }
}
