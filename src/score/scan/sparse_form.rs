//! A linear or quadratic score on a few ones among many zeros, in lex or colex order.
//!
//! The ones are placed from the end of the plain word. Each leaves a *gain* for every position before
//! it: what one more one would add there. The gains that are left for the last one are a block.

use std::sync::Arc;

use super::bit_form::BitForm;
use super::block::{Block, PartEngine};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::machine::Fold;
use crate::machine::SymbolOrder;

pub struct SparseFormEngine {
    form: Arc<BitForm>,
    /// Whether each one starts as late as it can, and moves to the front.
    downward: bool,
    /// Descending. The last stands where the block starts.
    ones: Vec<usize>,
    /// For each one, the score of those that come before it in `ones`.
    totals: Vec<i64>,
    /// For each one, the gains that those leave. Without pairs, all have the first.
    gains: Vec<Vec<i64>>,
    is_fresh: bool,
}

impl SparseFormEngine {
    pub fn new(form: Arc<BitForm>, order: &SymbolOrder, backward: bool) -> Self {
        let (totals, gains) = (vec![form.constant], vec![form.singles.clone()]);
        let downward = order.descending != backward;
        Self { form, downward, ones: Vec::new(), totals, gains, is_fresh: false }
    }

    /// The position that this one must stay before.
    #[inline]
    fn end(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(self.form.singles.len(), |later| self.ones[later])
    }

    #[inline]
    fn gains(&self, index: usize) -> &[i64] {
        &self.gains[index.min(self.gains.len() - 1)]
    }

    /// Brings up to date what follows from the ones at `moved` and after.
    #[inline]
    fn weigh_from(&mut self, moved: usize) -> Result<()> {
        for index in moved..self.ones.len() - 1 {
            let one = self.ones[index];
            self.totals[index + 1] = self.totals[index].wrapping_add(self.gains(index)[one]);
            if let (Some(pairs), [gains, next, ..]) =
                (self.form.pairs_of(one), self.gains.get_mut(index..).unwrap_or_default())
            {
                let cells = next[..one].iter_mut().zip(gains.iter()).zip(pairs);
                vectorised(
                    #[inline(always)]
                    || cells.for_each(|((next, gain), pair)| *next = gain.wrapping_add(*pair)),
                );
                if index + 2 < self.ones.len() {
                    tick(one)?;
                }
            }
        }
        Ok(())
    }
}

impl PartEngine for SparseFormEngine {
    /// `plain` has a one.
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        self.ones = (0..plain.len()).rev().filter(|&position| plain[position] == 1).collect();
        self.totals.resize(self.ones.len(), 0);
        if self.form.has_pairs() {
            self.gains.resize_with(self.ones.len(), || vec![0; plain.len()]);
        }
        self.is_fresh = true;
        self.weigh_from(0)
    }

    fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.is_fresh) {
            return Ok(true);
        }
        let last = self.ones.len() - 1;
        let can_move = |&index: &usize| match self.downward {
            true => self.ones[index] > last - index,
            false => self.ones[index] + 1 < self.end(index),
        };
        let Some(moved) = (0..last).rfind(can_move) else { return Ok(false) };
        self.ones[moved] = if self.downward { self.ones[moved] - 1 } else { self.ones[moved] + 1 };
        for index in moved + 1..=last {
            self.ones[index] = if self.downward { self.end(index) - 1 } else { last - index };
        }
        self.weigh_from(moved).map(|()| true)
    }

    fn block(&self) -> Block<'_> {
        let last = self.ones.len() - 1;
        let one = self.ones[last];
        let positions = if self.downward { 0..one + 1 } else { one..self.end(last) };
        Block::new(&self.gains(last)[positions], Fold::Sum, self.totals[last], self.downward)
    }
}
