//! One thread's share of a scan.

use std::ops::Range;

use super::block::{Block, Reducer};
use super::column::Column;
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Census, Slice, list_ones};

/// So many words are scored in vain, rather than start again after them.
const NEAR: u64 = 1 << 17;

/// Collects the scores of a run, in a column for each.
pub struct Columns<'a>(pub Option<&'a mut [Vec<i64>]>);

impl Reducer for Columns<'_> {
    fn take(&mut self, position: usize, blocks: &[Block<'_>]) -> Result<()> {
        for (column, block) in self.0.iter_mut().flat_map(|it| it.iter_mut()).zip(blocks) {
            block.write_fast(&mut column[position..][..block.table.len()], |score| score);
        }
        Ok(())
    }
}

/// The columns of one thread.
pub struct Worker {
    columns: Vec<Column>,
    /// Of each column's block, what is yet to be taken.
    unread: Vec<Range<usize>>,
    /// The position in the selection that it stands at.
    next: Option<Rank>,
}

impl Worker {
    pub fn new(columns: Vec<Column>) -> Self {
        Self { unread: vec![0..0; columns.len()], columns, next: None }
    }

    /// Like `run`, for the members with these ranks. It scores all the words of their parent that lie
    /// among them, which from tables is quicker than to score only the members one by one.
    pub fn run_on_members(
        &mut self,
        parent: &Slice,
        census: &Census,
        mut ranks: Range<u64>,
        mut place: usize,
        reducer: &mut impl Reducer,
    ) -> Result<()> {
        let (mut columns, mut chosen) = (vec![Vec::new(); self.columns.len()], Vec::new());
        while !ranks.is_empty() {
            let batch = census.batch_of(ranks.start);
            let members = list_ones(&batch.bitmap, &mut chosen);
            let (first, end) = (
                (ranks.start - batch.before) as usize,
                (ranks.end - batch.before).min(members as u64) as usize,
            );
            // Runs that meet need no new start.
            let from = if first == 0 { 0 } else { chosen[first] as usize };
            let to = if end == members {
                (batch.ranks.end - batch.ranks.start) as usize
            } else {
                chosen[end] as usize
            };
            columns.iter_mut().for_each(|column| column.resize(column.len().max(to), 0));
            let start = Rank::from(batch.ranks.start + from as u64);
            if let Some(next) =
                self.next.clone().filter(|it| *it < start && &start - it < NEAR.into())
            {
                let gap = (&start - &next).saturated() as usize;
                self.run(parent, next, 0, gap, &mut Columns(None))?;
            }
            if self.run(parent, start, from, to - from, &mut Columns(Some(&mut columns)))?
                < to - from
            {
                return Err(Error::answers_changed());
            }
            for column in &mut columns {
                chosen[first..end]
                    .iter()
                    .enumerate()
                    .for_each(|(at, &word)| column[at] = column[word as usize]);
            }
            let blocks: Vec<_> =
                columns.iter().map(|it| Block::plain(&it[..end - first])).collect();
            reducer.take(place, &blocks)?;
            (ranks.start, place) = (batch.before + end as u64, place + end - first);
        }
        Ok(())
    }

    /// The number of words in a stretch, and each score of them all.
    pub fn run_through(&mut self, stretch: &Slice) -> Result<(usize, Vec<Vec<i64>>)> {
        let mut columns = vec![Vec::new(); self.columns.len()];
        self.next = None;
        for (column, scores) in self.columns.iter_mut().zip(&mut columns) {
            column.restart(stretch.clone());
            while column.advance(usize::MAX)? {
                let (block, start) = (column.block(), scores.len());
                scores.resize(start + block.table.len(), 0);
                block.write_fast(&mut scores[start..], |score| score);
            }
        }
        Ok((columns[0].len(), columns))
    }

    /// Returns how many objects there were, of `count` from position `first`.
    pub fn run(
        &mut self,
        selection: &Slice,
        first: Rank,
        place: usize,
        count: usize,
        reducer: &mut impl Reducer,
    ) -> Result<usize> {
        if self.next.take().as_ref() != Some(&first) {
            self.columns.iter_mut().for_each(|column| column.restart(selection.after(&first)));
            self.unread.fill(0..0);
        }
        let (mut done, mut work) = (0, 0);
        while done < count {
            let mut length = count - done;
            for (column, unread) in self.columns.iter_mut().zip(&mut self.unread) {
                if unread.start == unread.end {
                    if !column.advance(count - done)? {
                        return Ok(done);
                    }
                    *unread = 0..column.block().table.len();
                }
                length = length.min(unread.len());
            }
            let mut blocks = self.columns.iter().zip(&mut self.unread).map(|(column, unread)| {
                unread.start += length;
                column.block().part(unread.start - length..unread.start)
            });
            match blocks.len() {
                1 => reducer.take(place + done, blocks.next().as_slice())?,
                _ => reducer.take(place + done, &blocks.collect::<Vec<_>>())?,
            }
            (done, work) = (done + length, work + 32 + length);
            if work > 1 << 14 {
                tick(std::mem::take(&mut work))?;
            }
        }
        self.next = Some(&first + &done.into());
        Ok(done)
    }
}
