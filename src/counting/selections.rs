//! Ranks of selections with repeats, from how often each item is chosen.
//!
//! In colex order, all that choose the last item fewer than c times come before those that choose it
//! c times. Cool-lex order differs in one word after each choice: that which gives all the rest to
//! the first item is last, and not first.

use std::sync::OnceLock;

use super::{Count, Limbs, Rank, binomial};
use crate::error::Result;
use crate::interrupt::{cached, tick};
use crate::limits::{check_size_bits, check_table};

pub struct Selections {
    /// How often each item may be chosen. There is one at least.
    caps: Vec<usize>,
    chosen: usize,
    is_cool_lex: bool,
    /// By items, then by `chosen`: how many selections choose no more. `None` if no cap is in reach.
    table: Option<OnceLock<Vec<Rank>>>,
    /// Bounds on the logarithm of their number.
    bits: [f64; 2],
}

impl Selections {
    pub fn new(caps: Vec<usize>, chosen: usize, is_cool_lex: bool, bits: [f64; 2]) -> Self {
        let table = caps.iter().any(|&cap| cap < chosen).then(OnceLock::new);
        Self { caps, chosen, is_cool_lex, table, bits }
    }

    fn make_table(&self) -> Result<Vec<Rank>> {
        let row = self.chosen + 1;
        check_size_bits(self.bits[0])?;
        check_table(
            (self.caps.len() as f64 + 1.0) * row as f64,
            self.bits[1].min(self.caps.iter().sum::<usize>() as f64) / 2.0,
        )?;
        let mut table = vec![Rank::ONE; row];
        for (item, cap) in self.caps.iter().enumerate() {
            let mut sum = Rank::ZERO;
            for chosen in 0..row {
                sum = &sum + &table[item * row + chosen];
                if chosen > *cap {
                    sum = &sum - &table[item * row + chosen - cap - 1];
                }
                table.push(sum.clone());
                tick(64 + sum.bits() as usize / 8)?;
            }
        }
        Ok(table)
    }

    /// The selections from the first `items` that choose fewer than `end`.
    fn fewer(&self, items: usize, end: usize) -> Result<Rank> {
        let Some(most) = end.checked_sub(1) else { return Ok(Rank::ZERO) };
        tick(
            64 + (self.bits[1] as usize / 16)
                * if self.table.is_some() { 1 } else { items.min(most) },
        )?;
        Ok(match &self.table {
            Some(table) => {
                cached(table, || self.make_table())?[items * (self.chosen + 1) + most].clone()
            }
            None if self.bits[1] < 64.0 => binomial::<u128>(items + most, items).into_rank(),
            None => binomial::<Limbs>(items + most, items).into_rank(),
        })
    }

    pub fn size(&self) -> Result<Rank> {
        let last = self.caps.len() - 1;
        self.span(last, self.chosen, 0).map(|span| span.1)
    }

    /// Of the ways to choose `left` from this item and those before it, where those start that choose
    /// it `count` times or more, and how many they are.
    fn span(&self, item: usize, left: usize, count: usize) -> Result<(Rank, Rank)> {
        let rest = self.fewer(item, left - count + 1)?;
        let moved =
            if self.is_cool_lex { left.min(self.caps[0]).saturating_sub(left - count) } else { 0 };
        let start = &(&self.fewer(item, left + 1)? - &rest) - &moved.into();
        Ok((start, &rest - &self.fewer(item, left.saturating_sub(self.caps[item]))?))
    }

    pub fn rank(&self, counts: &[u32]) -> Result<Rank> {
        let (mut rank, mut left, mut words) = (Rank::ZERO, self.chosen, self.size()?);
        for item in (1..counts.len()).rev().filter(|&item| counts[item] > 0) {
            let start;
            (start, words) = self.span(item, left, counts[item] as usize)?;
            (rank, left) = (&rank + &start, left - counts[item] as usize);
        }
        Ok(if self.is_cool_lex { &rank + &(&words - &Rank::ONE) } else { rank })
    }

    pub fn unrank(&self, rank: &Rank) -> Result<Vec<u32>> {
        let (mut rank, mut left, mut counts) =
            (rank.clone(), self.chosen, vec![0; self.caps.len()]);
        for item in (1..counts.len()).rev() {
            // Each span lies within that of one choice fewer.
            let (mut count, mut end, mut passed) = (0, self.caps[item].min(left) + 1, Rank::ZERO);
            while end - count > 1 {
                let middle = count.midpoint(end);
                match self.span(item, left, middle)? {
                    (start, words) if start <= rank && rank < &start + &words => {
                        (count, passed) = (middle, start)
                    }
                    _ => end = middle,
                }
            }
            (rank, left, counts[item]) = (&rank - &passed, left - count, count as u32);
        }
        counts[0] = left as u32;
        Ok(counts)
    }

    /// Roughly the operations of a rank, with those of a table that is large and not yet made.
    pub fn operations(&self) -> f64 {
        let (items, chosen) = (self.caps.len() as f64, self.chosen as f64);
        let probes = 8.0 * items * (chosen + 2.0).log2();
        match &self.table {
            Some(table) if table.get().is_none() && items * chosen > 1e6 => {
                probes + 8.0 * items * chosen
            }
            Some(_) => probes,
            None => probes * items / 4.0,
        }
    }
}
