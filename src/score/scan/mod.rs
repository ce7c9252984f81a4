//! A scan makes some scores of each object of a selection, and hands them to reducers.

mod bit_form;
mod block;
mod column;
mod leads;
mod local;
mod route;
mod rows;
mod sorted_form;
mod sparse_form;
mod two_symbols;
mod worker;

use std::sync::{Arc, Mutex, PoisonError};

pub use block::{Block, Reducer};
use column::{Column, Planned};
#[cfg(test)]
pub(super) use route::{fits, plan};
pub use route::{scan_time, structure_of};
pub use worker::Columns;
use worker::Worker;

use super::interface::AnyScore;
use crate::base::error::Result;
use crate::formula::Rank;
use crate::list::{Census, Slice};
use crate::plan::scores::{Route, SCAN_BYTES, census_for, note_route};
use crate::plan::threads::{pieces_of_scan, threads_for_run, threads_for_walk};
use crate::rows::{relay, run_all, share};

/// The work of one object, in the units of [`threads_for_run`].
const WORK_PER_OBJECT: u128 = 4;

/// Goes through a selection in runs, and keeps its tables from one to the next.
pub struct Scan {
    /// What the columns go through. With `members`, that is the parent of those.
    selection: Slice,
    /// Their ranks, where only some of its words are wanted.
    members: Option<(Arc<Census>, std::ops::Range<u64>)>,
    planned: Vec<Planned>,
    workers: Vec<Worker>,
    /// Of the next object. The tables are kept if it is moved.
    pub position: Rank,
}

impl Scan {
    pub fn new(selection: Slice, scores: Vec<AnyScore>) -> Result<Self> {
        let Some((parent, census)) = census_for(&selection, |it| scan_time(it, scores.iter()))?
        else {
            return Self::of_all(selection, scores);
        };
        let first = selection.start.saturated().min(census.size.into());
        let end = first.saturating_add(selection.count.as_ref().map_or(u128::MAX, Rank::saturated));
        let ranks = first as u64..end.min(census.size.into()) as u64;
        Ok(Self { members: Some((census, ranks)), ..Self::of_all(parent, scores)? })
    }

    fn of_all(selection: Slice, scores: Vec<AnyScore>) -> Result<Self> {
        let routes = scores
            .iter()
            .map(|score| route::plan(&selection, &**score))
            .collect::<Result<Vec<_>>>()?;
        routes.iter().copied().for_each(note_route);
        Self::by_routes(selection, scores.into_iter().zip(routes))
    }

    pub(super) fn by_routes(
        selection: Slice,
        scores: impl Iterator<Item = (AnyScore, Route)>,
    ) -> Result<Self> {
        let planned = scores
            .map(|(score, route)| Planned::new(&selection, score, route))
            .collect::<Result<_>>()?;
        Ok(Self { selection, members: None, planned, workers: Vec::new(), position: Rank::ZERO })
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
        let has_size = selection.list.log2_size()?.is_some() && selection.list.seeker().is_none();
        if let Some((_, ranks)) = &self.members {
            count =
                count
                    .min(u128::from(ranks.end - ranks.start).saturating_sub(start.saturated())
                        as usize);
        } else if selection.count.is_some() || has_size {
            count = (&selection.size_at_most(&(start + &count.into()))?.max(start.clone()) - start)
                .saturated() as usize;
        }
        if count == 0 {
            return Ok((0, Vec::new()));
        }
        let (rest, work) = (selection.after(start), WORK_PER_OBJECT * count as u128);
        let walker = rest.walker().filter(|_| self.members.is_none() && !self.planned.is_empty());
        let threads = match walker {
            Some(_) => threads_for_walk(&rest, count),
            None => threads_for_run(&rest, &count.into(), work * self.slowness())?,
        };
        let pieces = pieces_of_scan(&rest, count, threads)?;
        if self.workers.len() < threads {
            let memory = SCAN_BYTES / (threads * self.planned.len()).clamp(1, 32);
            let columns = || {
                self.planned
                    .iter()
                    .map(|planned| Column::new(planned, rest.clone(), memory))
                    .collect()
            };
            self.workers = (0..threads).map(|_| Worker::new(columns())).collect();
        }
        if let Some(walker) = walker.filter(|_| threads > 1) {
            let reducers = Mutex::new(Vec::new());
            let (workers, all) = (self.workers[..threads].iter_mut().collect(), Mutex::lock);
            let take = |position, length, columns: Vec<Vec<i64>>, mut reducer: R| {
                let blocks: Vec<_> = columns.iter().map(|it| Block::plain(&it[..length])).collect();
                reducer.take(position, &blocks)?;
                all(&reducers).unwrap_or_else(PoisonError::into_inner).push(reducer);
                Ok(())
            };
            let make = |worker: &mut &mut Worker, stretch| worker.run_through(&stretch);
            let passed = relay((&rest, walker), count, workers, make, reducer, take)?;
            self.position = &self.position + &passed.into();
            return Ok((passed, reducers.into_inner().unwrap_or_else(PoisonError::into_inner)));
        }
        let queue = Mutex::new((share(count, pieces), reducer));
        let next_piece = || {
            let (pieces, reducer) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            pieces.next().map(|piece| (reducer(piece.len()), piece))
        };
        let results = run_all(self.workers[..threads].iter_mut().collect(), |worker| {
            let pieces = std::iter::from_fn(next_piece).map(|(mut reducer, piece)| {
                let first = start + &piece.start.into();
                let Some((census, ranks)) = &self.members else {
                    return Ok((
                        worker.run(selection, first, piece.start, piece.len(), &mut reducer)?,
                        reducer,
                    ));
                };
                let first = ranks.start + first.saturated() as u64;
                let ranks = first..first + piece.len() as u64;
                worker.run_on_members(selection, census, ranks, piece.start, &mut reducer)?;
                Ok((piece.len(), reducer))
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
        self.planned
            .iter()
            .map(|planned| if planned.route.has_tables() { 1 } else { 8 + width })
            .sum()
    }
}
