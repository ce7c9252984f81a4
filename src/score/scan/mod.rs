//! A scan makes some scores of each object of a selection, and hands them to reducers.

mod any_content;
mod bit_form;
mod block;
mod column;
mod leads;
mod plan;
mod prefixes;
mod rows;
mod sorted;
mod sorted_form;
mod sparse_form;
mod two_symbols;

use std::sync::{Mutex, PoisonError};

pub use block::Block;
use column::{Column, Planned};
pub use plan::{Route, plan};

use super::interface::AnyScore;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Selection;
use crate::rows::{run_all, share, threads_for_run};

/// For the tables of all threads and scores together.
const MEMORY: usize = 32 << 20;
/// Threads take pieces in turn, since some stretches of a list cost more than others.
const PIECES_PER_THREAD: usize = 16;
/// The work of one object, in the units of [`threads_for_run`].
const WORK_PER_OBJECT: u128 = 4;

pub trait Reducer: Send {
    /// Takes the scores of some consecutive objects: a block of one length for each score.
    /// `position` is that of the first, in the present run. Positions ascend.
    fn take(&mut self, position: usize, blocks: &[Block<'_>]) -> Result<()>;
}

/// The columns of one thread.
struct Worker {
    columns: Vec<Column>,
    /// Of each column's block, what is yet to be taken.
    unread: Vec<std::ops::Range<usize>>,
    /// The position in the selection that it stands at.
    next: Option<Rank>,
}

impl Worker {
    /// Returns how many objects there were, of `count` from position `first`.
    fn run(
        &mut self,
        selection: &Selection,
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

/// Goes through a selection in runs, and keeps its tables from one to the next.
pub struct Scan {
    selection: Selection,
    planned: Vec<Planned>,
    workers: Vec<Worker>,
    allowed_threads: Option<usize>,
    /// How many objects have been passed.
    position: Rank,
}

impl Scan {
    pub fn new(
        selection: Selection,
        scores: Vec<AnyScore>,
        allowed_threads: Option<usize>,
    ) -> Result<Self> {
        let routes =
            scores.iter().map(|score| plan(&selection, &**score)).collect::<Result<Vec<_>>>()?;
        Self::by_routes(selection, scores.into_iter().zip(routes), allowed_threads)
    }

    pub(super) fn by_routes(
        selection: Selection,
        scores: impl Iterator<Item = (AnyScore, Route)>,
        allowed_threads: Option<usize>,
    ) -> Result<Self> {
        let planned = scores
            .map(|(score, route)| Planned::new(&selection, score, route))
            .collect::<Result<_>>()?;
        Ok(Self { selection, planned, workers: Vec::new(), allowed_threads, position: Rank::ZERO })
    }

    pub fn units(&self) -> Vec<Option<f64>> {
        self.planned.iter().map(|planned| planned.score.unit()).collect()
    }

    /// Passes the next `count` objects, or all that are left, and returns how many, with a reducer
    /// for each piece of them. `reducer` is called for one piece after another, with its length.
    /// After a failure the scan must not be used again.
    pub fn run<R: Reducer>(
        &mut self,
        count: usize,
        reducer: impl FnMut(usize) -> R + Send,
    ) -> Result<(usize, Vec<R>)> {
        let (selection, start) = (&self.selection, &self.position);
        let mut count = count;
        let has_size = selection.list.log2_size()?.is_some() && selection.list.sieve().is_none();
        if selection.count.is_some() || has_size {
            count = (&selection.size_at_most(&(start + &count.into()))?.max(start.clone()) - start)
                .saturated() as usize;
        }
        if count == 0 {
            return Ok((0, Vec::new()));
        }
        let (rest, work) = (selection.after(start), WORK_PER_OBJECT * count as u128);
        let threads =
            threads_for_run(&rest, &count.into(), work * self.slowness(), self.allowed_threads)?;
        let seeks_quickly = rest.seek_cost(&(count / 2).into())? * 1000.0 < count as f64;
        let pieces =
            if threads > 1 && seeks_quickly { threads * PIECES_PER_THREAD } else { threads };
        if self.workers.len() < threads {
            let memory = MEMORY / (threads * self.planned.len()).clamp(1, 32);
            let columns = || {
                self.planned
                    .iter()
                    .map(|planned| Column::new(planned, rest.clone(), memory))
                    .collect()
            };
            let worker = |_| Worker {
                columns: columns(),
                unread: vec![0..0; self.planned.len()],
                next: None,
            };
            self.workers = (0..threads).map(worker).collect();
        }
        let queue = Mutex::new((share(count, pieces), reducer));
        let next_piece = || {
            let (pieces, reducer) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            pieces.next().map(|piece| (reducer(piece.len()), piece))
        };
        let results = run_all(self.workers[..threads].iter_mut().collect(), |worker| {
            let pieces = std::iter::from_fn(next_piece).map(|(mut reducer, piece)| {
                let first = start + &piece.start.into();
                Ok((worker.run(selection, first, piece.start, piece.len(), &mut reducer)?, reducer))
            });
            pieces.collect::<Result<Vec<_>>>()
        })?;
        let (counts, reducers): (Vec<usize>, _) = results.into_iter().flatten().unzip();
        let passed: usize = counts.iter().sum();
        self.position = &self.position + &passed.into();
        Ok((passed, reducers))
    }

    /// Roughly how many times longer an object takes than it does from a table.
    fn slowness(&self) -> u128 {
        let width = self.selection.list.outline().width as u128;
        self.planned.iter().map(|planned| if planned.has_tables() { 1 } else { 8 + width }).sum()
    }
}
