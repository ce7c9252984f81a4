//! Gray codes: one structure, changed in place by one move at a time.

use super::parts::Transform;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::Word;

const NO_SWAP: [i32; 2] = [-1, -1];

/// How a move is written as numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    /// The source and the target.
    Shifts,
    Swaps,
    /// The target, and whether the first bit flips on its way there.
    Flips,
}

impl Notation {
    pub fn numbers(self) -> usize {
        if self == Self::Swaps { 4 } else { 2 }
    }
}

/// The symbol at `source` is taken out and put back at `target`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub source: u32,
    pub target: u32,
    /// For bit words, the same change as `[cleared, set]` pairs, each side ascending; -1 if unused.
    pub swaps: [[i32; 2]; 2],
    /// Whether the symbol, a bit, is complemented.
    pub flips: bool,
}

impl Move {
    #[inline]
    pub fn shift(source: usize, target: usize) -> Self {
        Self { source: source as u32, target: target as u32, swaps: [NO_SWAP; 2], flips: false }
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

    /// From the sorted word to the first, which differs from it by where its last symbol stands.
    /// `None` if they are one word.
    pub fn closing(sorted: &[u32], first: &[u32]) -> Option<Self> {
        let target = sorted.iter().zip(first).position(|(a, b)| a != b)?;
        let run = sorted.iter().take_while(|&&symbol| symbol == sorted[0]).count();
        let has_two_symbols = sorted.last() == sorted.get(run);
        let swap = if has_two_symbols { [target as i32, run as i32] } else { NO_SWAP };
        Some(Self { swaps: [swap, NO_SWAP], ..Self::shift(sorted.len() - 1, target) })
    }

    /// Only the first two count, unless they are swaps.
    #[inline(always)]
    pub fn numbers(self, notation: Notation) -> [i32; 4] {
        match notation {
            Notation::Shifts => [self.source as i32, self.target as i32, -1, -1],
            Notation::Swaps => bytemuck::cast(self.swaps),
            Notation::Flips => [self.target as i32, self.flips.into(), -1, -1],
        }
    }

    /// As it appears in a list whose plain words have this length.
    #[inline]
    pub fn transformed(self, transform: Transform, length: usize) -> Self {
        let step = if transform.complement { self.complemented() } else { self };
        if transform.mirror { step.mirrored(length) } else { step }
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
        Self { source: last - self.source, target: last - self.target, swaps, ..self }
    }

    #[inline]
    pub fn apply<T: Copy>(&self, word: &mut [T]) {
        debug_assert!(!self.flips);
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

    /// Steps until `out` is full of moves, and returns how many it took. They are written as they
    /// appear after a transform of words of some length.
    fn record(
        &mut self,
        notation: Notation,
        shown: (Transform, usize),
        out: &mut [i32],
    ) -> Result<usize> {
        let transformed = |step: Move| step.transformed(shown.0, shown.1).numbers(notation);
        match notation {
            Notation::Shifts if shown.0 == Transform::default() => {
                record::<2>(self, out, |step| step.numbers(Notation::Shifts))
            }
            Notation::Swaps => record::<4>(self, out, transformed),
            _ => record::<2>(self, out, transformed),
        }
    }

    /// Steps until `out` is full of rows of bytes, which are not empty, and returns how many it took.
    /// `row` is the present word, and is kept so.
    fn write_rows(&mut self, row: &mut [u8], out: &mut [u8]) -> Result<usize> {
        for (taken, out) in out.chunks_exact_mut(row.len()).enumerate() {
            let Some(step) = self.step()? else { return Ok(taken) };
            step.apply(row);
            out.copy_from_slice(row);
        }
        Ok(out.len() / row.len())
    }
}

/// With the size of a move known, and only what is written of it worked out, this is a tight loop.
#[inline(always)]
fn record<const NUMBERS: usize>(
    stepper: &mut (impl Stepper + ?Sized),
    out: &mut [i32],
    numbers: impl Fn(Move) -> [i32; 4],
) -> Result<usize> {
    let slots = out.as_chunks_mut::<NUMBERS>().0;
    for (taken, slot) in slots.iter_mut().enumerate() {
        let Some(step) = stepper.step()? else { return Ok(taken) };
        let numbers = numbers(step);
        *slot = std::array::from_fn(|index| numbers[index]);
    }
    Ok(slots.len())
}
