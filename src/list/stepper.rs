//! Gray codes: one structure, changed in place by one move at a time.

use crate::error::Result;
use crate::interrupt::tick;
use crate::set::Word;

const NO_SWAP: [i32; 2] = [-1, -1];

/// The symbol at `source` is taken out and put back at `target`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub source: u32,
    pub target: u32,
    /// For bit words, the same change as `[cleared, set]` pairs, each side ascending; -1 if unused.
    pub swaps: [[i32; 2]; 2],
}

impl Move {
    #[inline]
    pub fn shift(source: usize, target: usize) -> Self {
        Self { source: source as u32, target: target as u32, swaps: [NO_SWAP; 2] }
    }

    /// After `ones` ones and some zeros, the one at `rise` joins the leading ones.
    #[inline]
    pub fn one_joins(ones: usize, rise: usize, target: usize) -> Self {
        Self { swaps: [[rise as i32, ones as i32], NO_SWAP], ..Self::shift(rise, target) }
    }

    /// After `ones` ones and some zeros, the zero that follows the one at `rise` goes to `target`.
    #[inline]
    pub fn zero_leaves(ones: usize, rise: usize, target: usize) -> Self {
        let adjacent = [rise as i32, rise as i32 + 1];
        let swaps = if target < ones {
            [[target as i32, ones as i32], adjacent]
        } else {
            [adjacent, NO_SWAP]
        };
        Self { swaps, ..Self::shift(rise + 1, target) }
    }

    pub fn swap_pairs(&self) -> impl Iterator<Item = [i32; 2]> {
        self.swaps.into_iter().filter(|&pair| pair != NO_SWAP)
    }

    /// The same move on the complemented word.
    #[inline]
    pub fn complemented(self) -> Self {
        Self { swaps: self.swaps.map(|[cleared, set]| [set, cleared]), ..self }
    }

    /// The same move on the reversed word.
    #[inline]
    pub fn mirrored(self, length: usize) -> Self {
        let last = length as u32 - 1;
        let flip = |pair: [i32; 2]| pair.map(|position| last as i32 - position);
        let swaps = match self.swaps {
            [only, NO_SWAP] => [flip(only), NO_SWAP],
            [left, right] => [flip(right), flip(left)],
        };
        Self { source: last - self.source, target: last - self.target, swaps }
    }

    #[inline]
    pub fn apply<T: Copy>(&self, word: &mut [T]) {
        let (source, target) = (self.source as usize, self.target as usize);
        if self.swaps[0] != NO_SWAP {
            self.swap_pairs().for_each(|[cleared, set]| word.swap(cleared as usize, set as usize));
            return;
        }
        let symbol = word[source];
        if target < source {
            word.copy_within(target..source, target + 1);
        } else {
            word.copy_within(source + 1..=target, source);
        }
        word[target] = symbol;
    }
}

pub trait Stepper: Send + Sync {
    /// Moves to the next word; `None`, and no change, on the last. A failure changes nothing.
    fn step(&mut self) -> Result<Option<Move>>;
    fn word(&self) -> Word;

    /// Takes up to `steps` steps and returns how many it took.
    fn skip(&mut self, steps: u64) -> Result<u64> {
        for taken in 0..steps {
            if self.step()?.is_none() {
                return Ok(taken);
            }
            if taken % 1024 == 0 {
                tick(4096)?;
            }
        }
        Ok(steps)
    }

    /// Steps until `out` is full of shifts (2 numbers each) or swaps (4), and returns how many.
    fn record(&mut self, swaps: bool, out: &mut [i32]) -> Result<usize> {
        let mut taken = 0;
        for slot in out.chunks_exact_mut(if swaps { 4 } else { 2 }) {
            let Some(step) = self.step()? else { break };
            if swaps {
                slot.copy_from_slice(step.swaps.as_flattened());
            } else {
                slot.copy_from_slice(&[step.source as i32, step.target as i32]);
            }
            taken += 1;
        }
        Ok(taken)
    }
}
