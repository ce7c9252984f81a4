//! The members of a sieve that has to try every word of its parent.
//!
//! Scores are scanned a batch at a time, with no rows. Rows are made only where members are wanted,
//! and users' functions see only what the scores have left.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::condition::{Condition, Test};
use super::gather::{count_ones, fill_ones, gather, keep_where, list_ones};
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::{tick, warn_once};
use crate::list::{Members, Selection, Spelling};
use crate::rows::{Chunk, Layout, Rows, unrank_rows};
use crate::score::{Block, Interval, Reducer, Scan, Workspace};
use crate::set::Word;

/// Batches grow from the first size, so that the first member comes at once.
const FIRST_BATCH: usize = 16;
const BATCH_BYTES: usize = 512 << 10;
/// The speed of a count is judged after so long.
const TRIAL: Duration = Duration::from_secs(2);
const LONG_SECONDS: f64 = 3600.0;

/// Collects the scores of a batch, a column for each.
struct Columns<'a>(Option<&'a mut [Vec<i64>]>);

impl Reducer for Columns<'_> {
    fn take(&mut self, position: usize, blocks: &[Block<'_>]) -> Result<()> {
        for (column, block) in self.0.iter_mut().flat_map(|it| it.iter_mut()).zip(blocks) {
            block.write_fast(&mut column[position..][..block.table.len()], |score| score);
        }
        Ok(())
    }
}

pub struct Filtering {
    candidates: Selection,
    conditions: Arc<[Condition]>,
    layout: Layout,
    /// Of the native scores, unless rows are made anyway for lack of anything better.
    scan: Option<(Scan, Vec<Interval>, Vec<Vec<i64>>)>,
    /// With the position that it stands at.
    stream: Option<(Rows, u64)>,
    workspaces: Vec<Workspace>,
    has_warned: Arc<AtomicBool>,
    // The present batch.
    batch: Range<u64>,
    bitmap: Vec<u64>,
    chosen: Vec<u32>,
    rows: Chunk,
    /// The rows of its members, once they are made.
    members: Chunk,
    has_members: bool,
    unread: Range<usize>,
}

impl Filtering {
    pub fn new(
        candidates: Selection,
        conditions: Arc<[Condition]>,
        has_warned: Arc<AtomicBool>,
    ) -> Result<Self> {
        let (list, outline) = (&candidates.list, candidates.list.outline());
        let (scores, intervals): (Vec<_>, Vec<_>) =
            Condition::merged(&conditions).into_iter().unzip();
        let columns = vec![Vec::new(); scores.len()];
        let is_scanned = !(scores.is_empty() || outline.walks() || list.sieve().is_some());
        let scan =
            is_scanned.then(|| Scan::new(candidates.clone(), scores, Some(1))).transpose()?;
        Ok(Self {
            layout: Layout::symbols(outline),
            scan: scan.map(|scan| (scan, intervals, columns)),
            stream: None,
            workspaces: conditions.iter().map(|_| Workspace::default()).collect(),
            candidates,
            conditions,
            has_warned,
            batch: 0..0,
            bitmap: Vec::new(),
            chosen: Vec::new(),
            rows: Chunk::default(),
            members: Chunk::default(),
            has_members: false,
            unread: 0..0,
        })
    }

    /// Makes the rows of up to `count` candidates from the start of the batch.
    fn read_rows(&mut self, count: usize) -> Result<usize> {
        let mut stream = match self.stream.take() {
            Some((stream, position)) if position == self.batch.start => stream,
            _ => Rows::new(self.candidates.after(&self.batch.start.into()), self.layout)?,
        };
        let count = self.rows.refill(&mut stream, count)?;
        self.stream = Some((stream, self.batch.start + count as u64));
        Ok(count)
    }

    /// Keeps only the chosen of `rows`, as the members.
    fn keep_chosen(&mut self) {
        let row_bytes = self.layout.row_bytes();
        let out = self.members.resize(self.chosen.len(), row_bytes);
        gather(self.rows.bytes(), &self.chosen, &vec![0; row_bytes], out);
        (self.has_members, self.unread.end) = (true, self.chosen.len());
    }

    fn make_members(&mut self) -> Result<()> {
        if self.has_members {
            return Ok(());
        }
        let found = list_ones(&self.bitmap, &mut self.chosen);
        self.chosen.truncate(found);
        let (count, row_bytes) =
            ((self.batch.end - self.batch.start) as usize, self.layout.row_bytes());
        let unranking = self.chosen.len() as f64 * self.candidates.list.rank_cost();
        if unranking > (count * (1 + row_bytes / 16)) as f64 {
            return self.read_rows(count).map(|_| self.keep_chosen());
        }
        let positions: Vec<u64> =
            self.chosen.iter().map(|&it| self.batch.start + u64::from(it)).collect();
        self.has_members = true;
        unrank_rows(
            &self.candidates,
            &positions,
            self.layout,
            self.members.resize(positions.len(), row_bytes),
        )
    }

    /// Applies the conditions that the scan has not, to the rows of the members so far.
    fn judge_rows(&mut self) -> Result<()> {
        let (conditions, padded, mut word) =
            (self.conditions.clone(), self.candidates.list.outline().padded(), Word::new());
        let is_native = |(_, it): &(usize, &Condition)| matches!(it.test, Test::Native(..));
        let (natives, functions): (Vec<_>, Vec<_>) =
            conditions.iter().enumerate().partition(is_native);
        let natives = if self.scan.is_some() { Vec::new() } else { natives };
        for (number, condition) in natives.into_iter().chain(functions) {
            if self.unread.is_empty() {
                break;
            }
            self.make_members()?;
            let verdicts = match &condition.test {
                Test::Host(judge) => {
                    tick(50_000 + 8 * self.members.bytes().len())?;
                    judge.verdicts(&self.members)?
                }
                Test::Native(..) => {
                    let verdict = |row| {
                        self.layout.read(self.members.row(row), padded, &mut word)?;
                        condition.admits(&word, self.layout, &mut self.workspaces[number])
                    };
                    (0..self.members.rows()).map(verdict).collect::<Result<_>>()?
                }
            };
            self.chosen.clear();
            self.chosen.extend(
                (0..self.members.rows() as u32).zip(verdicts).filter(|it| it.1).map(|it| it.0),
            );
            std::mem::swap(&mut self.rows, &mut self.members);
            self.keep_chosen();
        }
        Ok(())
    }

    /// `false` at the end.
    fn next_batch(&mut self) -> Result<bool> {
        let most = (BATCH_BYTES / self.layout.row_bytes().max(16)).max(1);
        let wanted = (4 * (self.batch.end - self.batch.start) as usize).max(FIRST_BATCH).min(most);
        (self.batch.start, self.has_members) = (self.batch.end, self.scan.is_none());
        let count;
        if let Some((scan, intervals, columns)) = &mut self.scan {
            columns.iter_mut().for_each(|column| column.resize(wanted, 0));
            // One thread makes one piece.
            let mut lent = Some(&mut columns[..]);
            count = scan.run(wanted, |_| Columns(lent.take()))?.0;
            fill_ones(&mut self.bitmap, count);
            for (column, &interval) in columns.iter().zip(&*intervals) {
                keep_where(&mut self.bitmap, &column[..count], interval);
            }
            self.unread = 0..count_ones(&self.bitmap);
        } else {
            count = self.read_rows(wanted)?;
            std::mem::swap(&mut self.rows, &mut self.members);
            self.unread = 0..count;
        }
        self.batch.end += count as u64;
        tick(1000 + count)?;
        self.judge_rows().map(|()| count > 0)
    }

    /// Passes up to so many members of a batch, and returns their numbers; none at the end.
    fn take(&mut self, most: usize) -> Result<Range<usize>> {
        while self.unread.is_empty() && self.next_batch()? {}
        let start = self.unread.start;
        self.unread.start += most.min(self.unread.len());
        Ok(start..self.unread.start)
    }

    /// Warns if all the candidates would take very long, at the speed of those so far.
    fn judge_pace(&self, elapsed: Duration) -> Result<()> {
        let all = match &self.candidates.count {
            Some(count) => count.saturated() as f64,
            None => self.candidates.list.log2_size()?.map_or(0.0, |size| size.low.exp2()),
        };
        if elapsed.as_secs_f64() * all <= LONG_SECONDS * self.batch.end as f64 {
            return Ok(());
        }
        warn_once(&self.has_warned, || {
            "these conditions must be tried on every object, which will take more than an hour \
             at the present speed; it goes on, and Ctrl-C ends it"
                .into()
        })
    }
}

impl Members for Filtering {
    fn skip(&mut self, count: Option<&Rank>) -> Result<Rank> {
        let (limit, mut passed) = (count.map_or(u128::MAX, Rank::saturated), 0);
        let mut began = count.is_none().then(Instant::now);
        loop {
            let taken = (limit - passed).min(self.unread.len() as u128);
            (self.unread.start, passed) = (self.unread.start + taken as usize, passed + taken);
            if passed == limit || !self.next_batch()? {
                return Ok(Rank::Small(passed));
            }
            if let Some(began) = began.take_if(|began| began.elapsed() > TRIAL) {
                self.judge_pace(began.elapsed())?;
            }
        }
    }

    fn next(&mut self, word: &mut Word) -> Result<bool> {
        let Some(row) = self.take(1)?.next() else { return Ok(false) };
        self.make_members()?;
        self.layout.read(self.members.row(row), self.candidates.list.outline().padded(), word)?;
        Ok(true)
    }

    fn fill(&mut self, spelling: &Spelling, out: &mut [u8], rows: usize) -> Result<usize> {
        let (row_bytes, padded) = (spelling.row_bytes, self.candidates.list.outline().padded());
        let (mut done, mut word) = (0, Word::new());
        while done < rows
            && let taken = self.take(rows - done)?
            && !taken.is_empty()
        {
            self.make_members()?;
            let out = &mut out[done * row_bytes..][..taken.len() * row_bytes];
            done += taken.len();
            if spelling.is_plain {
                out.copy_from_slice(&self.members.bytes()[taken.start * row_bytes..][..out.len()]);
                continue;
            }
            for (place, row) in taken.enumerate() {
                self.layout.read(self.members.row(row), padded, &mut word)?;
                (spelling.write)(&word, &mut out[place * row_bytes..][..row_bytes]);
            }
        }
        Ok(done)
    }
}
