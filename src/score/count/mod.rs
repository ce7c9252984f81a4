//! Answers about local scores that are counted, and not listed.
//!
//! Words that leave the same prefix to be read, in the same state, go on alike. So a family is a
//! graph with far fewer nodes than words. Counting gives up where a scan would be quicker or the
//! graph too large, and the answer is the same either way.

mod best;
mod budget;
mod distribution;
mod graph;
pub mod laws;
mod numbered;
mod polynomial;
mod prices;
mod product;
mod reading;
mod stretch;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::Arc;

pub use budget::{Budget, MAX_BYTES};
pub use distribution::{MAX_SPAN, members_up_to};
pub use graph::{END, Graph, Ranges, UNREACHED};
use num_bigint::BigUint;
pub use product::{Include, Product};
pub use reading::{Bounded, Reading};
pub use walk::{Target, Walk};

use super::Interval;
use super::interface::AnyScore;
use super::scan::{Route, plan};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::list::{AnyList, Selection, is_quick_to_count};
use crate::set::Word;
use crate::switch;

/// A scan of fewer nanoseconds is not worth trying to beat.
const SHORT_SCAN: f64 = 1e6;

/// Tuples of values, each with its count. A tuple may come more than once.
pub type Counts = Vec<(Vec<i64>, BigUint)>;

/// An object with its score and its position.
pub type Winner = (i64, Rank, Word);

/// A selection of those words of `base` that meet some conditions.
pub struct Question<'a> {
    pub selection: &'a Selection,
    pub base: &'a AnyList,
    pub conditions: Vec<Bounded>,
}

/// `None` if counting was refused its time or its memory.
pub fn unless_too_costly<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(Error::Limit(_) | Error::Memory(_)) => Ok(None),
        result => result,
    }
}

impl Question<'_> {
    fn reading(&self, scores: &[AnyScore]) -> Result<Option<Arc<Reading>>> {
        let asked = scores.iter().map(|score| (score.clone(), Interval::ALL));
        let reading = Reading::new(self.base, asked.chain(self.conditions.clone()).collect())?;
        Ok(reading.filter(Reading::merges_words).map(Arc::new))
    }

    /// What counting may spend, if the scores can be counted and a scan would take a while.
    fn prepare(&self, scores: &[AnyScore]) -> Result<Option<(Arc<Reading>, Budget)>> {
        let Selection { list, stride, count, .. } = self.selection;
        let (Some(reading), Some(size)) = (self.reading(scores)?, list.log2_size()?) else {
            return Ok(None);
        };
        let mut each = 0.0;
        for score in scores {
            each += match plan(self.selection, &**score)? {
                Route::Words => 3.0 * list.outline().width as f64,
                _ => 1.0,
            };
        }
        let objects = match count {
            Some(count) => count.saturated() as f64,
            None if list.sieve().is_some() && is_quick_to_count(&**list)? => {
                list.size()?.saturated() as f64
            }
            None => size.high.exp2(),
        };
        let scan = if switch::takes("Count") { f64::INFINITY } else { objects * each };
        Ok((*stride == Rank::ONE && scan >= SHORT_SCAN).then(|| (reading, Budget::new(scan / 8.0))))
    }

    /// How many objects have each tuple of values; `None` if they are better scanned.
    pub fn distribution(&self, scores: &[AnyScore]) -> Result<Option<Counts>> {
        let Some((reading, mut budget)) = self.prepare(scores)? else { return Ok(None) };
        if scores.len() == 1
            && self.selection.has_all()
            && let by_law @ Some(_) = unless_too_costly(laws::distribution(&reading, &mut budget))?
        {
            return Ok(by_law);
        }
        unless_too_costly(distribution::distribution(
            self.selection,
            reading,
            scores.len(),
            &mut budget,
        ))
    }

    /// The `keep` best, best first; `None` if they are better scanned.
    pub fn best(
        &self,
        score: &AnyScore,
        keep: usize,
        largest: bool,
    ) -> Result<Option<Vec<Winner>>> {
        let Some((reading, mut budget)) = self.prepare(std::slice::from_ref(score))? else {
            return Ok(None);
        };
        unless_too_costly(best::best(self.selection, reading, keep, largest, &mut budget))
    }
}
