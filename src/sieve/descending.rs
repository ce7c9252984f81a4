//! The members of a counted sieve, by a descent. It searches until tables pay, and then uses them.

use std::sync::Arc;

use super::blocks::Blocks;
use super::counted::Counted;
use super::counter::Counter;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{End, Members, Spelling};
use crate::score::count::{Budget, Target, Walk};
use crate::set::{Guide, Word};

/// Accounts are made after so many nanoseconds of work.
const ACCOUNTING: usize = 1 << 14;
/// A search that has wasted so many is worth a warning.
const LONG_SEARCH: usize = 300_000_000;

pub struct Descending {
    sieve: Arc<Counted>,
    walk: Walk,
    counter: Option<Arc<Counter>>,
    blocks: Option<Blocks>,
    /// What one member costs a descent that meets no dead end.
    member_cost: usize,
    /// What the present call would cost with no tables, until that has been staked on them.
    expected: f64,
    /// The work that the members found would justify, and that which nothing did.
    earned: usize,
    wasted: usize,
    /// How many rows have been asked for, which is as large as a table may be.
    asked: usize,
    word: Word,
}

impl Descending {
    pub fn new(sieve: Arc<Counted>, from: End, start: Option<&[u32]>) -> Result<Self> {
        let (reading, counter) = (sieve.reading.clone(), sieve.counter_after(0.0)?);
        let guide: Arc<dyn Guide> = match &counter {
            Some(counter) => counter.clone(),
            None => sieve.search()?,
        };
        let word =
            start.map_or_else(|| reading.word_at_end(from), |word| Ok(Some(word.to_vec())))?;
        let member_cost = 300 + 4 * reading.parts().width;
        let mut walk = Walk::new(reading, guide, from, word);
        if start.is_some() {
            walk.seek()?;
        }
        Ok(Self {
            sieve,
            walk,
            counter,
            blocks: None,
            member_cost,
            expected: 0.0,
            earned: 0,
            wasted: 0,
            asked: 0,
            word: Word::new(),
        })
    }

    /// Moves to the next entry; `false` at the end.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        while self.walk.advance()? {
            let is_due = self.walk.descent.work >= ACCOUNTING || self.expected > 0.0;
            if !(is_due && self.settle()?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Puts the work towards tables. `true` if the walk has a new guide, and stands before its entry.
    #[cold]
    fn settle(&mut self) -> Result<bool> {
        let (work, expected) =
            (std::mem::take(&mut self.walk.descent.work), std::mem::take(&mut self.expected));
        let wasted = work.saturating_sub(self.earned);
        self.earned = self.earned.saturating_sub(work).min(16 * ACCOUNTING);
        self.wasted = self.wasted.saturating_add(wasted);
        let is_lacking =
            self.counter.as_ref().map_or(self.sieve.has_no_counter(), |it| it.is_lacking());
        if is_lacking && self.wasted > LONG_SEARCH {
            self.sieve.warn_of_search()?;
        }
        match &self.counter {
            Some(counter) if counter.product.loose.is_empty() => {}
            Some(counter) => counter.pay(wasted)?,
            None => {
                self.counter = self.sieve.counter_after(work as f64 + expected)?;
                if let Some(counter) = &self.counter {
                    return self.walk.change_guide(counter.clone()).map(|()| true);
                }
            }
        }
        Ok(false)
    }

    /// The members of the entry, which is a subtree, unless it is better opened.
    /// It is carried down to the counts only if it has no more than `longest` unread symbols.
    fn count(&mut self, budget: &mut Budget, longest: &mut usize) -> Result<Option<Rank>> {
        let Some(counter) = &self.counter else { return Ok(None) };
        let (place, length) = (&self.walk.descent.place, self.walk.descent.length);
        if counter.product.must_pass(place, 0) && counter.paths(place.node) < u32::MAX {
            return Ok(Some(u64::from(counter.paths(place.node)).into()));
        }
        if !counter.product.must_pass(place, 1) {
            let blocks = self.blocks.get_or_insert_with(|| Blocks::new(counter.clone(), None));
            let fits = blocks.fits(&self.walk, budget.time_left() as usize / self.member_cost);
            return fits.then(|| blocks.count(&mut self.walk).map(Rank::from)).transpose();
        }
        if length > *longest && !counter.has_layer(length) {
            return Ok(None);
        }
        let count = counter.count(place, length, budget)?;
        match count {
            None if budget.is_out_of_time() => *longest = 0,
            None => {
                *longest = length - 1;
                self.sieve.warn_of_search()?;
            }
            Some(_) => {}
        }
        Ok(count)
    }

    /// Passes up to `limit` members, but stops at the target. Returns how many.
    fn pass(&mut self, limit: Option<&Rank>, target: Option<&Target>) -> Result<Rank> {
        let most =
            limit.map_or(usize::MAX, |limit| limit.saturated().try_into().unwrap_or(usize::MAX));
        let mut passed =
            Rank::from(self.blocks.as_mut().map_or(0, |blocks| blocks.pass(most).len()));
        let time =
            if most == usize::MAX { f64::INFINITY } else { most as f64 * self.member_cost as f64 };
        let (mut budget, mut longest) = (Budget::new(time), usize::MAX);
        self.expected += time;
        while limit.is_none_or(|limit| passed < *limit) && self.advance()? {
            let holds_target = target.is_some_and(|target| self.walk.holds(target));
            let count = match self.walk.is_word() {
                true if holds_target => break,
                true => Some(Rank::ONE),
                false if holds_target || self.walk.lacks_sorted_word() => None,
                false => self.count(&mut budget, &mut longest)?,
            };
            match count.map(|count| &passed + &count) {
                Some(total) if limit.is_none_or(|limit| total <= *limit) => passed = total,
                _ => self.walk.open()?,
            }
            tick(64)?;
        }
        Ok(passed)
    }

    /// How many members come before this one.
    pub fn skip_to(&mut self, word: &[u32]) -> Result<Rank> {
        self.pass(None, Some(&Target::new(&self.sieve.reading, word)))
    }
}

impl Members for Descending {
    fn skip(&mut self, count: Option<&Rank>) -> Result<Rank> {
        if count == Some(&Rank::ZERO) { Ok(Rank::ZERO) } else { self.pass(count, None) }
    }

    fn next(&mut self, word: &mut Word) -> Result<bool> {
        while self.advance()? {
            if self.walk.is_word() {
                self.walk.show(word);
                self.earned += self.member_cost;
                return tick(self.member_cost / 4).map(|()| true);
            }
            self.walk.open()?;
        }
        Ok(false)
    }

    fn fill(&mut self, spelling: &Spelling, out: &mut [u8], rows: usize) -> Result<usize> {
        let (row_bytes, mut done) = (spelling.row_bytes, 0);
        self.asked = self.asked.saturating_add(rows);
        self.expected += rows as f64 * self.member_cost as f64;
        loop {
            if let Some(blocks) = &mut self.blocks {
                let filled = blocks.fill(&mut out[done * row_bytes..], rows - done);
                (done, self.earned) = (done + filled, self.earned + filled * self.member_cost);
                tick(filled * row_bytes / 4)?;
            }
            if done == rows || !self.advance()? {
                return Ok(done);
            }
            if self.walk.is_word() {
                self.walk.show(&mut self.word);
                (spelling.write)(&self.word, &mut out[done * row_bytes..][..row_bytes]);
                (done, self.earned) = (done + 1, self.earned + self.member_cost);
                tick(self.member_cost / 4)?;
                continue;
            }
            if let Some(counter) =
                self.counter.as_ref().filter(|_| self.sieve.reading.has_blocks(spelling.is_plain))
                && !self.blocks.as_ref().is_some_and(Blocks::has_rows)
            {
                self.blocks = Some(Blocks::new(counter.clone(), Some(spelling.clone())));
            }
            match &mut self.blocks {
                Some(blocks) if blocks.has_rows() && blocks.fits(&self.walk, self.asked) => {
                    blocks.begin(&mut self.walk)?
                }
                _ => self.walk.open()?,
            }
        }
    }
}
