//! The scores of consecutive objects, as a table and what their shared suffix does to it.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::kernel::vectorised;
use crate::machine::Fold;

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub table: &'a [i64],
    /// Each score is `max(entry + add, floor)`.
    pub add: i64,
    pub floor: i64,
    /// The table is read from its end.
    pub reversed: bool,
}

impl<'a> Block<'a> {
    #[inline]
    pub fn new(table: &'a [i64], fold: Fold, suffix: i64, reversed: bool) -> Self {
        let (add, floor) = if fold == Fold::Sum { (suffix, i64::MIN) } else { (0, suffix) };
        Self { table, add, floor, reversed }
    }

    pub fn plain(scores: &'a [i64]) -> Self {
        Self::new(scores, Fold::Sum, 0, false)
    }

    #[inline(always)]
    pub fn score(&self, entry: i64) -> i64 {
        entry.wrapping_add(self.add).max(self.floor)
    }

    #[inline]
    pub fn get(&self, index: usize) -> i64 {
        self.score(self.table[if self.reversed { self.table.len() - 1 - index } else { index }])
    }

    #[inline]
    pub fn part(&self, range: Range<usize>) -> Self {
        let length = self.table.len();
        let range = if self.reversed { length - range.end..length - range.start } else { range };
        Self { table: &self.table[range], ..*self }
    }

    /// `write`, with the widest vectors that the CPU has unless the block is too short for them.
    #[inline(always)]
    pub fn write_fast(self, out: &mut [i64], map: impl Fn(i64) -> i64) {
        if out.len() < 8 {
            return (0..out.len()).for_each(|index| out[index] = map(self.get(index)));
        }
        vectorised(
            #[inline(always)]
            move || self.write(out, map),
        );
    }

    /// Writes `map` of each score, in order.
    #[inline(always)]
    pub fn write<T>(self, out: &mut [T], map: impl Fn(i64) -> T) {
        if self.reversed {
            out.iter_mut()
                .zip(self.table.iter().rev())
                .for_each(|(cell, &it)| *cell = map(self.score(it)));
        } else {
            out.iter_mut().zip(self.table).for_each(|(cell, &it)| *cell = map(self.score(it)));
        }
    }
}

pub trait Reducer: Send {
    /// Takes the scores of some consecutive objects: a block of one length for each score.
    /// `position` is that of the first, in the present run. Positions ascend.
    fn take(&mut self, position: usize, blocks: &[Block<'_>]) -> Result<()>;
}

/// Goes through the plain list of one content, a block at a time.
pub trait PartEngine: Send + Sync {
    /// Stands before this word of a part.
    fn start(&mut self, plain: &[u32]) -> Result<()>;
    /// Moves to the next block, which is not empty; `false` once the part is done.
    fn advance(&mut self) -> Result<bool>;
    fn block(&self) -> Block<'_>;
}
