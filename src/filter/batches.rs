//! Conditions tried on consecutive words, a batch at a time, which gives a bitmap of the members.
//!
//! Scores are scanned with no rows. Rows are made only where members are wanted, and users' functions
//! see only what the scores have left.

use std::ops::Range;
use std::sync::Arc;

use super::condition::{Condition, keep_members};
use super::gather::{gather, keep_where};
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::diagram::Interval;
use crate::list::{Chunk, Layout, Slice, count_ones, fill_ones, list_ones};
use crate::plan::rows::unranks_some;
use crate::plan::threads::allowing;
use crate::rows::{Rows, unrank_rows};
use crate::score::{Columns, Scan};

/// Batches grow from the first size, so that the first member comes at once.
const FIRST_BATCH: u64 = 16;
const BATCH_BYTES: usize = 512 << 10;
/// A stream of rows passes over up to so many words, rather than start again after them.
const NEAR: u64 = 1 << 20;

pub struct Batches {
    candidates: Slice,
    /// Those that are tried on rows.
    conditions: Vec<Condition>,
    pub layout: Layout,
    /// Of the native scores, unless that would mean a second walk.
    scan: Option<(Scan, Vec<Interval>, Vec<Vec<i64>>)>,
    /// With the position that it stands at.
    stream: Option<(Rows, u64)>,
    // The present batch.
    pub batch: Range<u64>,
    pub bitmap: Vec<u64>,
    chosen: Vec<u32>,
    rows: Chunk,
    /// The rows of its members, once they are made.
    members: Chunk,
    has_members: bool,
}

impl Batches {
    pub fn new(candidates: Slice, conditions: &Arc<[Condition]>) -> Result<Self> {
        let outline = candidates.list.outline();
        let (scores, intervals): (Vec<_>, Vec<_>) =
            Condition::merged(conditions).into_iter().unzip();
        let (columns, is_scanned) =
            (vec![Vec::new(); scores.len()], !scores.is_empty() && !outline.walks());
        let scan = is_scanned.then(|| Scan::new(candidates.clone(), scores)).transpose()?;
        Ok(Self {
            conditions: conditions
                .iter()
                .filter(|it| !is_scanned || it.bounded().is_none())
                .cloned()
                .collect(),
            candidates,
            layout: Layout::symbols(outline),
            scan: scan.map(|scan| (scan, intervals, columns)),
            stream: None,
            batch: 0..0,
            bitmap: Vec::new(),
            chosen: Vec::new(),
            rows: Chunk::default(),
            members: Chunk::default(),
            has_members: false,
        })
    }

    /// Makes the rows of up to `count` candidates from the start of the batch.
    fn read_rows(&mut self, count: usize) -> Result<usize> {
        let (start, reach) = (
            self.batch.start,
            if self.candidates.list.outline().walks() { u64::MAX } else { NEAR },
        );
        let mut stream = match self.stream.take() {
            Some((mut stream, position))
                if start.checked_sub(position).is_some_and(|gap| gap <= reach) =>
            {
                stream.pass(start - position);
                stream
            }
            _ => Rows::new(self.candidates.after(&start.into()), self.layout)?,
        };
        let count = self.rows.refill(&mut stream, count)?;
        self.stream = Some((stream, start + count as u64));
        Ok(count)
    }

    /// The rows of the members of the batch.
    pub fn members(&mut self) -> Result<&Chunk> {
        if !std::mem::replace(&mut self.has_members, true) {
            let (found, count) = (
                list_ones(&self.bitmap, &mut self.chosen),
                (self.batch.end - self.batch.start) as usize,
            );
            let row_bytes = self.layout.row_bytes();
            if unranks_some(&self.candidates, found, count) {
                let positions: Vec<_> = self.chosen[..found]
                    .iter()
                    .map(|&it| self.batch.start + u64::from(it))
                    .collect();
                unrank_rows(
                    &self.candidates,
                    &positions,
                    self.layout,
                    self.members.resize(found, row_bytes),
                )?;
            } else if self.read_rows(count)? == count {
                gather(
                    self.rows.bytes(),
                    &self.chosen[..found],
                    &vec![0; row_bytes],
                    self.members.resize(found, row_bytes),
                );
            } else {
                return Err(Error::answers_changed());
            }
        }
        Ok(&self.members)
    }

    /// Takes a batch whose members are known.
    pub fn load(&mut self, batch: Range<u64>, bitmap: &[u64]) {
        bitmap.clone_into(&mut self.bitmap);
        (self.batch, self.has_members) = (batch, false);
    }

    /// Tries the next batch within a range, and returns how many members it has; `None` at the end.
    pub fn advance(&mut self, within: &Range<u64>) -> Result<Option<usize>> {
        let (start, most) =
            (self.batch.end.max(within.start), BATCH_BYTES / self.layout.row_bytes().max(16));
        let wanted =
            (4 * (self.batch.end - self.batch.start)).max(FIRST_BATCH).min(most.max(1) as u64);
        let wanted = wanted.min(within.end - start) as usize;
        if wanted == 0 {
            return Ok(None);
        }
        (self.batch.start, self.has_members) = (start, self.scan.is_none());
        let count;
        if let Some((scan, intervals, columns)) = &mut self.scan {
            columns.iter_mut().for_each(|column| column.resize(wanted, 0));
            // One thread makes one piece.
            let mut lent = Some(&mut columns[..]);
            scan.position = start.into();
            count = allowing(Some(1), || scan.run(wanted, |_| Columns(lent.take())))?.0;
            fill_ones(&mut self.bitmap, count);
            columns
                .iter()
                .zip(&*intervals)
                .for_each(|(column, &it)| keep_where(&mut self.bitmap, &column[..count], it));
        } else {
            count = self.read_rows(wanted)?;
            std::mem::swap(&mut self.rows, &mut self.members);
            fill_ones(&mut self.bitmap, count);
        }
        self.batch.end = start + count as u64;
        tick(1000 + count)?;
        if !self.conditions.is_empty() && count_ones(&self.bitmap) > 0 {
            self.members()?;
            let passes =
                keep_members(&self.conditions, self.candidates.list.outline(), &mut self.members)?;
            let found = list_ones(&self.bitmap, &mut self.chosen);
            self.bitmap.fill(0);
            for number in passes.into_iter().map(|row| self.chosen[..found][row as usize]) {
                self.bitmap[number as usize / 64] |= 1 << (number % 64);
            }
        }
        Ok((count > 0).then(|| count_ones(&self.bitmap)))
    }
}
