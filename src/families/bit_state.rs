//! What the steppers of bit words share: the array, and the two index variables.

use crate::list::Move;
use crate::machine::Word;
use crate::order::coollex::{Cells, steps};

/// A word `1^ones 0^j 1 ...`, in which `rise` is the position of the one after the zeros.
pub struct BitState {
    /// The word and a final 1, so that the bit after `rise` can always be read.
    bits: Cells<u8>,
    pub length: usize,
    pub ones: usize,
    /// The length of the word if it is sorted.
    pub rise: usize,
}

impl BitState {
    pub fn new(word: &[u32]) -> Self {
        let rise = steps::sorted_prefix(word);
        Self {
            bits: word.iter().map(|&bit| bit as u8).chain([1]).collect(),
            length: word.len(),
            ones: word[..rise].partition_point(|&bit| bit == 1),
            rise,
        }
    }

    #[inline(always)]
    pub fn is_last(&self) -> bool {
        self.rise == self.length
    }

    #[inline(always)]
    pub fn is_one(&self, position: usize) -> bool {
        self.bits[position] == 1
    }

    #[inline(always)]
    pub fn zeros(&self) -> usize {
        self.rise - self.ones
    }

    /// The one at `rise` joins the leading ones, and the next rise is at `next_rise`.
    #[inline(always)]
    pub fn join(&mut self, target: usize, next_rise: usize) -> Move {
        // The last step of a language whose words may end in a one is always a shift to the front.
        let target = if self.rise + 1 == self.length { 0 } else { target };
        let step = Move::one_joins(self.ones, self.rise, target);
        self.bits[self.rise] = 0;
        self.bits[self.ones] = 1;
        self.ones += 1;
        self.rise = next_rise;
        step
    }

    /// The zero after `rise` moves to `target`, among the leading ones or just after them.
    #[inline(always)]
    pub fn send_zero(&mut self, target: usize) -> Move {
        let step = Move::zero_leaves(self.ones, self.rise, target);
        self.bits[self.rise] = 0;
        self.bits[self.rise + 1] = 1;
        self.bits[self.ones] = 1;
        self.bits[target] = 0;
        self.rise = if target < self.ones { target + 1 } else { self.rise + 1 };
        self.ones = target;
        step
    }

    pub fn word(&self) -> Word {
        self.bits.word(self.length)
    }
}
