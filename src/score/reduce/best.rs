//! The objects with the largest or smallest scores.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::error::Result;
use crate::base::kernel::vectorised;
use crate::score::scan::{Block, Reducer};

/// Once a block is known to have a candidate, it is searched in parts of this length.
const PART: usize = 64;

/// Real scores that are one float tie, even if they differ on the grid.
pub fn compared(score: i64, unit: Option<f64>) -> i64 {
    unit.map_or(score, |unit| (score as f64 * unit / unit) as i64)
}

pub struct Best {
    count: usize,
    /// 1 for the largest and -1 for the smallest: a *merit* is a score times this.
    sign: i64,
    unit: Option<f64>,
    /// Merits as they are compared, with their positions; the worst is on top.
    heap: BinaryHeap<(Reverse<i64>, usize)>,
    /// No later object can win unless its merit is above this.
    pub bar: i64,
}

impl Best {
    /// `bar` is that of an earlier stretch, or `i64::MIN`. `count` is positive.
    pub fn new(count: usize, largest: bool, unit: Option<f64>, bar: i64) -> Self {
        Self { count, sign: if largest { 1 } else { -1 }, unit, heap: BinaryHeap::new(), bar }
    }

    #[inline]
    fn has_candidate(&self, block: Block<'_>) -> bool {
        let (bar, sign, mut found) = (self.bar, self.sign, false);
        let scores = block.table.iter().map(|&entry| block.score(entry));
        vectorised(
            #[inline(always)]
            || {
                found = match sign {
                    1 => scores.fold(i64::MIN, i64::max) > bar,
                    _ => -scores.fold(i64::MAX, i64::min) > bar,
                }
            },
        );
        found
    }

    fn offer(&mut self, merit: i64, position: usize) {
        self.heap.push((Reverse(compared(merit, self.unit)), position));
        if self.heap.len() > self.count
            && self.heap.pop().is_some_and(|(_, dropped)| dropped == position)
        {
            self.bar = merit;
        }
        if let Some(&(Reverse(worst), _)) =
            self.heap.peek().filter(|_| self.heap.len() == self.count)
        {
            self.bar = self.bar.max(worst);
        }
    }

    /// The scores and positions of the best of all that these have seen, best first.
    pub fn winners(all: Vec<Self>) -> Vec<(i64, usize)> {
        let Some(&Self { count, sign, .. }) = all.first() else { return Vec::new() };
        let mut found: Vec<_> = all.into_iter().flat_map(|best| best.heap).collect();
        found.sort_unstable();
        found
            .into_iter()
            .take(count)
            .map(|(Reverse(merit), position)| (merit * sign, position))
            .collect()
    }
}

impl Reducer for Best {
    #[inline]
    fn take(&mut self, position: usize, blocks: &[Block<'_>]) -> Result<()> {
        let (block, length) = (blocks[0], blocks[0].table.len());
        if length > PART && !self.has_candidate(block) {
            return Ok(());
        }
        for start in (0..length).step_by(PART) {
            let part = start..length.min(start + PART);
            if length > 1 && !self.has_candidate(block.part(part.clone())) {
                continue;
            }
            for index in part {
                let merit = block.get(index) * self.sign;
                if merit > self.bar {
                    self.offer(merit, position + index);
                }
            }
        }
        Ok(())
    }
}
