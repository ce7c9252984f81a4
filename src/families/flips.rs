//! The rule of Stevens and Williams for bit words of several weights, on a stack of runs.
//!
//! The first bit goes to just after the first 10 of the others. If they have none, it goes to the end,
//! and is complemented unless the weight would leave its range.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::list::{Move, Stepper};
use crate::order::coollex::Cells;
use crate::set::Word;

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

    fn word(&self) -> Word {
        let bits = [self.first_bit, !self.first_bit].into_iter().cycle();
        let runs = self.runs.all()[..self.depth].iter().rev().zip(bits);
        runs.flat_map(|(&run, bit)| std::iter::repeat_n(bit.into(), run as usize)).collect()
    }
}
