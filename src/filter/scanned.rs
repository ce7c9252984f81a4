//! The members under any conditions, by trying every word of the parent.
//!
//! Counting them leaves a [`Census`], after which no condition is tried again.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::batches::Batches;
use super::condition::Condition;
use crate::base::error::{Error, Result};
use crate::base::interrupt::{cached, warn_once};
use crate::base::log::note;
use crate::formula::Rank;
use crate::list::{
    AnyList, Batch, Census, Layout, Sink, Slice, Start, Stream, is_quick_to_count, offset_of,
    word_at,
};
use crate::machine::{End, Word};
use crate::plan::counting::CENSUS_BYTES;
use crate::plan::threads::{pieces_of_scan, threads_for_run};
use crate::rows::{run_all, share};
use crate::score::scan_time;

/// The speed of a count is judged after so long.
const TRIAL: Duration = Duration::from_secs(2);
const LONG_SECONDS: f64 = 3600.0;
const ALL: Range<u64> = 0..u64::MAX;

pub struct Scanned {
    pub parent: AnyList,
    pub conditions: Arc<[Condition]>,
    /// The size, and the census unless that is too large to keep.
    counted: OnceLock<(u64, Option<Arc<Census>>)>,
    has_warned: AtomicBool,
}

impl Scanned {
    pub fn new(parent: AnyList, conditions: Vec<Condition>) -> Self {
        Self {
            parent,
            conditions: conditions.into(),
            counted: OnceLock::new(),
            has_warned: false.into(),
        }
    }

    pub fn known_size(&self) -> Option<u64> {
        self.counted.get().map(|it| it.0)
    }

    pub fn census(&self) -> Option<&Arc<Census>> {
        self.counted.get()?.1.as_ref()
    }

    /// What it takes to try every word; infinite if that cannot be told.
    pub fn time(&self) -> Result<f64> {
        let is_native = self.conditions.iter().all(|it| it.bounded().is_some());
        let Some(size) =
            self.parent.log2_size()?.filter(|_| is_native && !self.parent.outline().walks())
        else {
            return Ok(f64::INFINITY);
        };
        let scores = Condition::merged(&self.conditions);
        Ok(size.high.exp2()
            * scan_time(&Slice::whole(self.parent.clone()), scores.iter().map(|it| &it.0))?)
    }

    pub fn has_census(&self) -> bool {
        self.census().is_some()
    }

    /// The parent's words from `start` or an end, going away from that end.
    fn candidates(&self, from: End, start: Option<&[u32]>) -> Result<Slice> {
        let all = Slice::all_from(self.parent.clone(), from);
        if Condition::merged(&self.conditions).iter().any(|(_, it)| it.low > it.high) {
            return Ok(all.piece(&Rank::ZERO, Rank::ZERO));
        }
        let offset = start.map(|word| offset_of(&*self.parent, word, from, None)).transpose()?;
        Ok(all.after(&offset.flatten().unwrap_or(Rank::ZERO)))
    }

    /// Warns if all the candidates would take very long, at the speed of those so far.
    fn judge_pace(&self, elapsed: Duration, done: f64) -> Result<()> {
        let all = self.parent.log2_size()?.map_or(0.0, |size| size.low.exp2());
        if elapsed.as_secs_f64() * all <= LONG_SECONDS * done {
            return Ok(());
        }
        warn_once(&self.has_warned, || {
            "these conditions must be tried on every object, which will take more than an hour \
             at the present speed; it goes on, and Ctrl-C ends it"
                .into()
        })
    }

    /// How many threads share the candidates, and the pieces that they take in turn.
    fn pieces(&self, candidates: &Slice) -> Result<(usize, Vec<Range<u64>>)> {
        let (scores, list) = (Condition::merged(&self.conditions), &*self.parent);
        let is_native = self.conditions.iter().all(|it| it.bounded().is_some());
        let has_size = is_native && !list.outline().walks() && is_quick_to_count(list)?;
        let size = has_size
            .then(|| candidates.size())
            .transpose()?
            .and_then(|it| usize::try_from(it.to_u64()?).ok());
        let Some(size) = size else { return Ok((1, vec![ALL])) };
        let work = 8.0 * size as f64 * scan_time(candidates, scores.iter().map(|it| &it.0))?;
        let threads = threads_for_run(candidates, &size.into(), work as u128)?;
        let pieces = share(size, pieces_of_scan(candidates, size, threads)?);
        Ok((threads, pieces.map(|it| it.start as u64..it.end as u64).collect()))
    }

    fn count_all(&self) -> Result<(u64, Option<Arc<Census>>)> {
        note!("size: by trying the conditions on every object");
        let candidates = self.candidates(End::First, None)?;
        let (threads, pieces) = self.pieces(&candidates)?;
        let (pieces, bytes) = (Mutex::new(pieces.into_iter()), AtomicUsize::new(0));
        let next_piece = || pieces.lock().unwrap_or_else(PoisonError::into_inner).next();
        let results = run_all(vec![(); threads], |()| {
            let (mut batches, mut began) =
                (Batches::new(candidates.clone(), &self.conditions)?, Some(Instant::now()));
            let (mut size, mut done, mut census) = (0, 0, Vec::new());
            while let Some(piece) = next_piece() {
                while let Some(members) = batches.advance(&piece)? {
                    (size, done) =
                        (size + members as u64, done + batches.batch.end - batches.batch.start);
                    if members > 0
                        && bytes.fetch_add(128 + 12 * batches.bitmap.len(), Relaxed) < CENSUS_BYTES
                    {
                        census.push(Batch::new(batches.batch.clone(), batches.bitmap.clone()));
                    }
                    if let Some(began) = began.take_if(|began| began.elapsed() > TRIAL) {
                        self.judge_pace(began.elapsed(), done as f64 * threads as f64)?;
                    }
                }
            }
            Ok((size, census))
        })?;
        let size = results.iter().map(|it| it.0).sum();
        let census = Census::new(results.into_iter().flat_map(|it| it.1).collect());
        Ok((size, (census.size == size).then(|| Arc::new(census))))
    }

    pub fn size(&self) -> Result<Rank> {
        cached(&self.counted, || self.count_all()).map(|it| it.0.into())
    }

    /// How many members are among some candidates from an end, or `limit` if that is less.
    pub fn count(&self, from: End, candidates: Range<u64>, limit: Option<&Rank>) -> Result<Rank> {
        let (mut batches, mut count) =
            (Batches::new(self.candidates(from, None)?, &self.conditions)?, 0);
        let limit = limit.map_or(u128::MAX, Rank::saturated);
        while count < limit
            && let Some(members) = batches.advance(&candidates)?
        {
            count += members as u128;
        }
        Ok(Rank::Small(count.min(limit)))
    }

    /// The offset of a member, or `limit` if that is less.
    pub fn offset_of(&self, word: &[u32], from: End, limit: Option<&Rank>) -> Result<Rank> {
        let in_parent = |from| {
            Result::Ok(self.candidates(from, Some(word))?.start.to_u64().unwrap_or(u64::MAX))
        };
        let Some(census) = self.census() else {
            return self.count(from, 0..in_parent(from)?, limit);
        };
        let rank = census.rank_of(in_parent(End::First)?).ok_or_else(Error::answers_changed)?;
        Ok(if from == End::First { rank } else { census.size - 1 - rank }.into())
    }

    pub fn word_at(self: &Arc<Self>, offset: &Rank, from: End) -> Result<Option<Word>> {
        let Some(offset) =
            offset.to_u64().filter(|&it| self.known_size().is_none_or(|size| it < size))
        else {
            return self.size().map(|_| None);
        };
        let Some(census) = self.census() else {
            return self.rows(from, None, offset, None)?.word();
        };
        let rank = if from == End::First { offset } else { census.size - 1 - offset };
        word_at(&*self.parent, &census.in_parent(rank).into(), End::First)
    }

    /// The member after this one, going away from an end.
    pub fn word_after(self: &Arc<Self>, word: &[u32], from: End) -> Result<Option<Word>> {
        self.rows(from, Some(word), 1, None)?.word()
    }

    fn rows(
        self: &Arc<Self>,
        from: End,
        start: Option<&[u32]>,
        skip: u64,
        layout: Option<Layout>,
    ) -> Result<ScannedRows> {
        let batches = Batches::new(self.candidates(from, start)?, &self.conditions)?;
        let passed = (self.has_census() && from == End::First && start.is_none()).then_some(0);
        Ok(ScannedRows {
            scanned: self.clone(),
            layout: layout.unwrap_or(batches.layout),
            batches,
            skip,
            passed,
            unread: 0..0,
        })
    }

    /// `None` if it would start past the end.
    pub fn stream(self: &Arc<Self>, start: &Start, layout: Layout) -> Result<Option<ScannedRows>> {
        let (offset, layout) = (start.offset.to_u64().unwrap_or(u64::MAX), Some(layout));
        let rows = match (self.census().map(|it| it.size), start.heading()) {
            (Some(size), End::First) if start.from == End::Last => {
                (offset < size).then(|| self.rows(End::First, None, size - 1 - offset, layout))
            }
            (Some(_), End::First) => Some(self.rows(End::First, None, offset, layout)),
            (None, heading) if heading == start.from => {
                Some(self.rows(heading, None, offset, layout))
            }
            (_, heading) => self
                .word_at(&start.offset, start.from)?
                .map(|it| self.rows(heading, Some(&it), 0, layout)),
        };
        rows.transpose()
    }
}

pub struct ScannedRows {
    scanned: Arc<Scanned>,
    layout: Layout,
    batches: Batches,
    /// Members to pass over before the first row.
    skip: u64,
    /// If it goes by the census, the members up to the end of the present batch.
    passed: Option<u64>,
    unread: Range<usize>,
}

impl ScannedRows {
    /// Moves to a later batch, passing over no more than `skip` members; `false` at the end.
    fn advance(&mut self, skip: &mut u64) -> Result<bool> {
        let (Some(passed), Some(census)) = (self.passed, self.scanned.census()) else {
            return Ok(self
                .batches
                .advance(&ALL)?
                .map(|members| self.unread = 0..members)
                .is_some());
        };
        let Some(rank) = passed.checked_add(*skip).filter(|&rank| rank < census.size) else {
            return Ok(false);
        };
        let batch = census.batch_of(rank);
        self.batches.load(batch.ranks.clone(), &batch.bitmap);
        (self.unread, *skip) = (0..batch.members(), rank - batch.before);
        self.passed = Some(batch.before + batch.members() as u64);
        Ok(true)
    }

    fn word(mut self) -> Result<Option<Word>> {
        let (mut row, mut word, row_bytes) =
            (crate::list::Chunk::default(), Word::new(), self.layout.row_bytes());
        let mut sink = Sink::new(row.resize(1, row_bytes), row_bytes, 1);
        self.run(&mut sink)?;
        let is_found = sink.wanted == 0;
        self.layout.read(row.bytes(), &mut word)?;
        Ok(is_found.then_some(word))
    }
}

impl Stream for ScannedRows {
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        sink.skip = sink.skip.saturating_add(std::mem::take(&mut self.skip));
        let (layout, symbols) = (self.layout, self.batches.layout);
        let (row_bytes, mut word) = (layout.row_bytes(), Word::new());
        while sink.wanted > 0 {
            if let Some(later) = sink.skip.checked_sub(self.unread.len() as u64) {
                (sink.skip, self.unread) = (later, 0..0);
                match self.advance(&mut sink.skip)? {
                    true => continue,
                    false => break,
                }
            }
            let (members, mut outcome) = (self.batches.members()?, Ok(()));
            sink.pour(&mut self.unread, |rows, out| {
                if layout == symbols {
                    return out
                        .copy_from_slice(&members.bytes()[rows.start * row_bytes..][..out.len()]);
                }
                outcome = rows.enumerate().try_for_each(|(place, row)| {
                    symbols.read(members.row(row), &mut word)?;
                    layout.write(&word, &mut out[place * row_bytes..][..row_bytes]);
                    Result::Ok(())
                });
            });
            outcome?;
        }
        Ok(())
    }
}
