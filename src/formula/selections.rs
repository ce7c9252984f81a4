//! Ranks of selections with repeats, from how often each item is chosen.
//!
//! In colex order, all that choose the last item fewer than c times come before those that choose it
//! c times. Cool-lex order differs in one word after each choice: that which gives all the rest to
//! the first item is last, and not first.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::closed_form::binomial;
use super::counters::last_where;
use super::limbs::Limbs;
use super::number::{Count, Rank};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{check_size_bits, check_table};

/// Inclusion and exclusion is used with up to so many terms.
const MOST_TERMS: usize = 1024;

enum Counting {
    /// By items, then by `chosen`: how many selections choose no more.
    Table(OnceLock<Vec<Rank>>),
    /// By items: how many picks it takes for some of them to pass their caps, and with what sign and
    /// how often those selections count. These are the terms of the product of `1 - x^(cap + 1)`.
    Excesses(Vec<BTreeMap<usize, i64>>),
}

/// `None` if they are too many.
fn excesses(caps: &[usize], chosen: usize) -> Option<Vec<BTreeMap<usize, i64>>> {
    let mut all = vec![BTreeMap::from([(0, 1i64)])];
    for (item, cap) in caps.iter().enumerate() {
        let mut terms = all[item].clone();
        for (picks, &factor) in all[item].range(..chosen.saturating_sub(*cap)) {
            let term = terms.entry(picks + cap + 1).or_default();
            *term = term.checked_sub(factor)?;
        }
        all.push(Some(terms).filter(|terms| terms.len() <= MOST_TERMS)?);
    }
    Some(all)
}

pub struct Selections {
    /// How often each item may be chosen. There is one at least.
    caps: Vec<usize>,
    chosen: usize,
    is_cool_lex: bool,
    way: Counting,
    /// Bounds on the logarithm of their number.
    bits: [f64; 2],
}

impl Selections {
    pub fn new(caps: Vec<usize>, chosen: usize, is_cool_lex: bool, bits: [f64; 2]) -> Self {
        // A table is the faster, if it is made in a moment. Large ones are refused.
        let (items, entries) = (caps.len(), caps.len() * chosen);
        let is_worth_trying = caps.iter().all(|&cap| cap >= chosen)
            || entries > if chosen > 64 * items * items { 1 << 19 } else { 1 << 23 };
        let terms = is_worth_trying.then(|| excesses(&caps, chosen)).flatten();
        let way = terms.map_or_else(|| Counting::Table(OnceLock::new()), Counting::Excesses);
        Self { caps, chosen, is_cool_lex, way, bits }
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
        let cost = 64 + self.bits[1] as usize / 16;
        let all = match &self.way {
            Counting::Excesses(all) => all,
            Counting::Table(table) => {
                tick(cost)?;
                return Ok(
                    cached(table, || self.make_table())?[items * (self.chosen + 1) + most].clone()
                );
            }
        };
        let is_small = self.bits[1] < 64.0 && all[self.caps.len()].len() == 1;
        let [mut added, mut removed] = [Rank::ZERO, Rank::ZERO];
        for (picks, factor) in all[items].range(..=most) {
            let uncapped = match is_small {
                true => binomial::<u128>(items + most - picks, items).into_rank(),
                false => binomial::<Limbs>(items + most - picks, items).into_rank(),
            };
            let sum = if *factor > 0 { &mut added } else { &mut removed };
            *sum = &*sum + &(&uncapped * &factor.unsigned_abs().into());
            tick(cost * items.min(most))?;
        }
        Ok(&added - &removed)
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
        let mut end = counts.len();
        while left > 0 {
            // In a large pool most items are not chosen, and their spans start after the rank.
            let is_sparse = end > 8 * left;
            let is_reached = |item| Ok(self.span(item, left, 1)?.0 <= rank);
            let item = if is_sparse { last_where(end, is_reached)? } else { end - 1 };
            if item == 0 {
                break;
            }
            // Each span lies within that of one choice fewer.
            let mut passed = Rank::ZERO;
            let count = last_where(self.caps[item].min(left) + 1, |count| {
                let (start, words) = self.span(item, left, count)?;
                Ok((start <= rank && rank < &start + &words).then(|| passed = start).is_some())
            })?;
            // Past the spans of the last item that is reached, the first item takes all.
            if count == 0 && is_sparse {
                break;
            }
            (rank, left, counts[item], end) = (&rank - &passed, left - count, count as u32, item);
        }
        counts[0] = left as u32;
        Ok(counts)
    }

    /// Roughly the operations of a rank, with those of a table that is large and not yet made.
    pub fn operations(&self) -> f64 {
        let (items, chosen) = (self.caps.len() as f64, self.chosen as f64);
        let probes = items + 8.0 * items.min(8.0 * chosen) * (chosen + 2.0).log2();
        match &self.way {
            Counting::Table(table) if table.get().is_none() && items * chosen > 1e6 => {
                probes + 8.0 * items * chosen
            }
            Counting::Table(_) => probes,
            Counting::Excesses(all) => probes * items / 4.0 * all[self.caps.len()].len() as f64,
        }
    }
}
