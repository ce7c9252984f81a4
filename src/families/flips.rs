//! The rule of Stevens and Williams for bit words of several weights, on a stack of runs.
//!
//! The first bit goes to just after the first 10 of the others. If they have none, it goes to the end,
//! and is complemented unless the weight would leave its range.

use std::ops::RangeInclusive;

use crate::base::error::Result;
use crate::list::{Move, Notation, Stepper, Transform};
use crate::machine::Word;
use crate::order::coollex::Cells;

pub struct Flips {
    /// The lengths of the word's runs, with the first on top.
    runs: Cells<u32>,
    depth: usize,
    first_bit: bool,
    length: usize,
    weights: RangeInclusive<usize>,
}

impl Flips {
    pub fn new(word: &[u32], weights: RangeInclusive<usize>) -> Self {
        let runs = std::iter::repeat_n(0, word.len()).collect();
        let mut flips = Self { runs, depth: 0, first_bit: false, length: word.len(), weights };
        word.iter().rev().for_each(|&bit| flips.push(bit == 1, 1));
        flips
    }

    #[inline(always)]
    fn push(&mut self, bit: bool, count: u32) {
        if count == 0 {
            return;
        } else if self.depth == 0 || self.first_bit != bit {
            self.runs[self.depth] = 0;
            (self.depth, self.first_bit) = (self.depth + 1, bit);
        }
        self.runs[self.depth - 1] += count;
    }

    /// Takes up to `most` of this bit off the front, and returns how many there were.
    #[inline(always)]
    fn pop(&mut self, bit: bool, most: u32) -> u32 {
        if self.depth == 0 || self.first_bit != bit {
            return 0;
        }
        let run = &mut self.runs[self.depth - 1];
        let taken = most.min(*run);
        *run -= taken;
        if *run == 0 {
            (self.depth, self.first_bit) = (self.depth - 1, !bit);
        }
        taken
    }

    /// The next move, which is not made if it leads to the first word. `true` if it was made.
    #[inline(always)]
    fn shift(&mut self) -> (Move, bool) {
        let bit = self.first_bit;
        self.pop(bit, 1);
        let (zeros, ones) = (self.pop(false, u32::MAX), self.pop(true, u32::MAX));
        let descents = self.pop(false, 1);
        let flips = descents == 0 && self.weights.contains(&(ones as usize + usize::from(!bit)));
        let (last, weight) = (bit != flips, ones as usize + usize::from(bit != flips));
        let is_closing = descents == 0 && (last || ones == 0) && weight == *self.weights.start();
        self.push(last, (!is_closing).into());
        self.push(false, descents);
        self.push(true, ones);
        self.push(false, zeros);
        self.push(bit, is_closing.into());
        (Move { flips, ..Move::shift(0, (zeros + ones + descents) as usize) }, !is_closing)
    }

    /// Makes moves while they stay within the first 64 bits, which it holds in a machine word
    /// meanwhile, and returns how many.
    fn shift_in_front(&mut self, moves: &mut [[i32; 2]]) -> usize {
        let (length, mut bits, mut held) = (self.length.min(64) as u32, 0u64, 0);
        while held < length {
            let bit = self.first_bit;
            let run = self.pop(bit, length - held);
            bits |= (u64::from(bit).wrapping_neg() >> (64 - run)) << held;
            held += run;
        }
        // A 10 that counts starts neither at the first position nor at the last.
        let (inner, mut taken) = (u64::MAX.unbounded_shr(65 - length) & !1, 0);
        for slot in moves {
            let descents = bits & !(bits >> 1) & inner;
            if descents == 0 {
                break;
            }
            // The bits up to the 1 move down, and the first takes the place of the 0.
            let (one, passed) = (descents & descents.wrapping_neg(), descents ^ (descents - 1));
            bits = bits & !passed | bits >> 1 & passed | (bits & 1).wrapping_neg() & one << 1;
            (*slot, taken) = ([descents.trailing_zeros() as i32 + 1, 0], taken + 1);
        }
        while held > 0 {
            let (top, bit) = (bits << (64 - held), bits >> (held - 1) & 1 == 1);
            let run = held.min(if bit { top.leading_ones() } else { top.leading_zeros() });
            self.push(bit, run);
            held -= run;
        }
        taken
    }

    /// It stands on the last word, which is not the only one.
    pub fn closing_move(mut self) -> Move {
        self.shift().0
    }
}

impl Stepper for Flips {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        Ok((self.length > 0)
            .then(|| self.shift())
            .and_then(|(step, is_made)| is_made.then_some(step)))
    }

    fn record(
        &mut self,
        notation: Notation,
        _: (Transform, usize),
        out: &mut [i32],
    ) -> Result<usize> {
        debug_assert_eq!(notation, Notation::Flips);
        let (moves, mut taken) = (out.as_chunks_mut().0, 0);
        while taken < moves.len()
            && let Some(step) = self.step()?
        {
            moves[taken] = [step.target as i32, step.flips.into()];
            taken += 1;
            // A short move is likely to be followed by more.
            if step.target < 32 {
                taken += self.shift_in_front(&mut moves[taken..]);
            }
        }
        Ok(taken)
    }

    fn word(&self) -> Word {
        let bits = [self.first_bit, !self.first_bit].into_iter().cycle();
        let runs = self.runs.all()[..self.depth].iter().rev().zip(bits);
        runs.flat_map(|(&run, bit)| std::iter::repeat_n(bit.into(), run as usize)).collect()
    }
}
