//! The best members that have been found. A *value* is a score, with the sign that makes larger better.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::problem::Problem;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::Word;
use crate::plan::search::most_ties;
use crate::score::compared;

pub struct Leaders {
    keep: usize,
    unit: Option<f64>,
    /// Whether the first of very many ties can be found later, by a search in the list's own order.
    has_order: bool,
    /// By value as it is compared. All that tie with the last winner are kept, while they are few.
    groups: BTreeMap<Reverse<i64>, BTreeSet<Word>>,
    count: usize,
    /// A value whose ties were too many, and are no longer looked for.
    pub crowded: Option<i64>,
}

impl Leaders {
    pub fn new(problem: &Problem, keep: usize, has_order: bool) -> Self {
        Self {
            keep,
            unit: problem.score.unit(),
            has_order,
            groups: BTreeMap::new(),
            count: 0,
            crowded: None,
        }
    }

    /// That of the last winner, once there are enough.
    pub fn bar(&self) -> Option<i64> {
        self.groups.keys().next_back().filter(|_| self.count >= self.keep).map(|it| it.0)
    }

    /// The least value that compares as at least this one.
    pub fn least_for(&self, value: i64) -> i64 {
        let (mut low, mut high) = (i128::from(i64::MIN), i128::from(i64::MAX));
        while low < high && self.unit.is_some() {
            let middle = (low + high) >> 1;
            if compared(middle as i64, self.unit) >= value {
                high = middle
            } else {
                low = middle + 1
            }
        }
        if self.unit.is_some() { low as i64 } else { value }
    }

    /// The least value that is of any interest.
    pub fn least(&self) -> i64 {
        self.bar().map_or(i64::MIN, |bar| {
            self.least_for(bar.saturating_add((self.crowded == Some(bar)).into()))
        })
    }

    /// It may have been offered before.
    pub fn offer(&mut self, problem: &Problem, value: i64, word: Word) -> Result<()> {
        self.count += usize::from(
            self.groups.entry(Reverse(compared(value, self.unit))).or_default().insert(word),
        );
        while let Some(last) =
            self.groups.last_entry().filter(|it| self.count - it.get().len() >= self.keep)
        {
            self.count -= last.remove().len();
        }
        if self.count - self.keep.min(self.count) > most_ties(self.keep) {
            match self.groups.last_entry().filter(|_| !self.has_order) {
                None => self.crowded = self.bar(),
                Some(mut last) => {
                    let mut ties = by_rank(problem, last.get())?;
                    ties.truncate(ties.len() - (self.count - self.keep));
                    (*last.get_mut(), self.count) = (ties.into_iter().collect(), self.keep);
                }
            }
        }
        Ok(())
    }

    /// If the last winners must be sought again: their value, and how many are needed.
    pub fn missing_ties(&self) -> Option<(i64, usize)> {
        let last = self.groups.values().next_back()?;
        self.bar()
            .filter(|_| self.bar() == self.crowded)
            .map(|bar| (bar, self.keep - (self.count - last.len())))
    }

    pub fn take_ties(&mut self, ties: Vec<Word>) {
        if let Some(mut last) = self.groups.last_entry() {
            (*last.get_mut(), self.count, self.crowded) =
                (ties.into_iter().collect(), self.keep, None);
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.groups.values().flatten()
    }

    /// Best first, each after its score.
    pub fn winners(&self, problem: &Problem) -> Result<Vec<(i64, Word)>> {
        let mut winners = Vec::new();
        for (value, words) in &self.groups {
            winners.extend(
                by_rank(problem, words)?.into_iter().map(|word| (value.0 * problem.sign, word)),
            );
        }
        winners.truncate(self.keep);
        Ok(winners)
    }
}

/// Conditions keep the order of the list that they are put on, whose ranks need no tables of theirs.
fn by_rank(problem: &Problem, words: &BTreeSet<Word>) -> Result<Vec<Word>> {
    if words.len() == 1 {
        return Ok(words.iter().cloned().collect());
    }
    let ranked = words
        .iter()
        .map(|word| tick(64 * word.len()).and(problem.base.rank(word)).map(|it| (it, word)));
    let mut ranked = ranked.collect::<Result<Vec<_>>>()?;
    ranked.sort_unstable();
    Ok(ranked.into_iter().map(|it| it.1.clone()).collect())
}
