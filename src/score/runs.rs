//! A score of the counts of a selection, read from its picks: a run of one item is its count.

use std::sync::Arc;

use super::interface::{AnyScore, Local, Memory, Rule, Score, Step, Terms, Workspace};
use super::row_sums::sum_rows;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::diagram::Interval;
use crate::machine::End;
use crate::rows::SymbolRows;

/// A state has the inner state, the item and the length of its run, with so many bits for each.
const BITS: u32 = 21;
const MASK: Memory = (1 << BITS) - 1;
/// So many terms are looked at, to see whether they grow evenly with the count.
const MOST_TERMS: usize = 1 << 26;

#[derive(Clone, Copy)]
pub struct Runs {
    pub items: usize,
    /// Each is `least`, plus the picks of its item, and at most `largest`.
    pub least: u32,
    pub largest: u32,
    /// Whether the words of the list are the counts. If not, they are the picks.
    pub are_words: bool,
}

struct OfRuns {
    inner: AnyScore,
    counts: Runs,
    /// The sum of the single terms with no picks.
    base: i64,
    /// If each pick of an item adds the same, what that is.
    gains: Option<Vec<i64>>,
}

pub fn of_runs(inner: AnyScore, counts: Runs) -> Result<AnyScore> {
    let (Runs { items, least, largest, .. }, mut base, mut gains) = (counts, 0i64, None);
    if let Some(terms) = inner.terms() {
        let gain = |item, count: u32| {
            terms.single(item, count).wrapping_sub(terms.single(item, count - 1))
        };
        let mut is_even = !terms.has_pairs()
            && least < largest
            && items * (largest - least) as usize <= MOST_TERMS;
        for item in 0..items {
            base = base.wrapping_add(terms.single(item, least));
            is_even = is_even
                && (least + 1..=largest).all(|count| gain(item, count) == gain(item, least + 1));
            tick(if is_even { 4 * (largest - least) as usize } else { 4 })?;
        }
        // Sums on the way may wrap, but must not if they are to be compared.
        let fits = |gains: &Vec<i64>| {
            let most =
                gains.iter().map(|gain| gain.unsigned_abs() as u128 * u128::from(largest - least));
            most.sum::<u128>() + u128::from(base.unsigned_abs()) <= i64::MAX as u128
        };
        gains =
            is_even.then(|| (0..items).map(|item| gain(item, least + 1)).collect()).filter(fits);
    }
    Ok(Arc::new(OfRuns { inner, counts, base, gains }))
}

impl OfRuns {
    fn inner(&self) -> &dyn Local {
        self.inner.local().expect("only a local score is read")
    }

    /// Reads the counts up to the item that is `end`th from this end, and has had no pick yet.
    fn catch_up(&self, state: Memory, end: usize, from: End) -> (i64, Memory) {
        let (mut inner, passed, mut run) =
            (state >> (2 * BITS), state >> BITS & MASK, state & MASK);
        let mut value = 0i64;
        for number in passed as usize..end {
            let symbol = self.counts.least + std::mem::take(&mut run) as u32;
            let (step, term);
            step = Step { position: self.numbered(number, from), symbol, sum: 0, inversions: 0 };
            (term, inner) = self.inner().read(inner, step, from);
            value = value.wrapping_add(term);
        }
        (value, inner << (2 * BITS) | (end as Memory) << BITS | run)
    }

    fn numbered(&self, item: usize, from: End) -> usize {
        if from == End::First { item } else { self.counts.items - 1 - item }
    }
}

impl Local for OfRuns {
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        let item = step.symbol;
        if let Some(gains) = &self.gains {
            return (gains[item as usize], state);
        } else if self.reads_inversions() {
            // The machine tells of those of the counts.
            return self.inner().read(state, step, from);
        }
        let (term, state) = self.catch_up(state, self.numbered(item as usize, from), from);
        (term, state + 1)
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        if self.gains.is_some() || self.reads_inversions() {
            self.base
        } else {
            let (term, state) = self.catch_up(state, self.counts.items, from);
            term.wrapping_add(self.inner().finish(state >> (2 * BITS), from))
        }
    }

    fn reads_from(&self, end: End) -> bool {
        self.inner().reads_from(end)
    }

    fn reads_inversions(&self) -> bool {
        self.inner().reads_inversions()
    }

    fn most_states(&self) -> Memory {
        if self.gains.is_some() { 1 } else { Memory::MAX }
    }

    fn likely_states(&self) -> f64 {
        let counts = f64::from(self.counts.largest) + 2.0;
        if self.gains.is_some() { 1.0 } else { counts * self.inner().likely_states().max(counts) }
    }

    fn may_fall(&self) -> bool {
        self.inner().may_fall()
    }

    fn term_range(&self, _: usize, item: u32, unread: usize) -> [i64; 2] {
        match &self.gains {
            Some(gains) => [gains[item as usize] + if unread == 0 { self.base } else { 0 }; 2],
            None => [if self.may_fall() { i64::MIN } else { 0 }, i64::MAX],
        }
    }
}

impl Score for OfRuns {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        if self.counts.are_words {
            return self.inner.of(word, workspace);
        }
        let runs = || word.chunk_by(|a, b| a == b).map(|run| (run[0] as usize, run.len() as u32));
        let Some(terms) = self.inner.terms() else {
            let mut counts = vec![0; self.counts.items];
            runs().for_each(|(item, count)| counts[item] = count);
            return self.inner.of(&counts, workspace);
        };
        let mut value = self.base;
        for (number, (item, count)) in runs().enumerate() {
            value =
                value.wrapping_add(terms.single(item, count)).wrapping_sub(terms.single(item, 0));
            let earlier = runs().take(if terms.has_pairs() { number } else { 0 });
            value = earlier.fold(value, |sum, (other, times)| {
                sum.wrapping_add(terms.pair([other, item], [times, count]))
            });
            tick(8 + word.len() * usize::from(terms.has_pairs()))?;
        }
        Ok(value)
    }

    fn of_rows(&self, rows: SymbolRows<'_>, values: &mut [i64]) -> Result<bool> {
        match &self.gains {
            _ if self.counts.are_words => self.inner.of_rows(rows, values),
            Some(gains) => {
                sum_rows(rows, self.base, values, |_, item| gains[item as usize]).map(|()| true)
            }
            None => Ok(false),
        }
    }

    fn unit(&self) -> Option<f64> {
        self.inner.unit()
    }

    fn entry_terms(&self) -> Option<&dyn Terms> {
        self.inner.entry_terms()
    }

    fn rule(&self, interval: Interval) -> Option<Rule> {
        match self.inner.rule(interval)? {
            Rule::Read(inner, _) => Some(Rule::Read(of_runs(inner, self.counts).ok()?, None)),
            Rule::Pairs(..) => None,
            Rule::Asked(_) => Some(Rule::Asked(None)),
        }
    }

    fn is_of_choices(&self) -> bool {
        self.counts.are_words
    }

    fn local(&self) -> Option<&dyn Local> {
        let is_packed = (self.counts.items as Memory).max(self.counts.largest.into()) < MASK;
        let fits = |inner: &dyn Local| match inner.reads_inversions() {
            true => self.counts.are_words,
            false => self.gains.is_some() || (is_packed && inner.most_states() <= MASK),
        };
        self.inner.local().filter(|&inner| fits(inner)).map(|_| self as _)
    }
}
