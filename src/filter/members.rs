//! The members under local conditions, by a descent. It searches until tables pay, and then uses them.
//!
//! It keeps an account of its work. What the members found do not justify goes towards tables, and once
//! all of it is more than a scan is worth, it gives up.

use std::sync::Arc;

use super::counted::Counted;
use super::subtree::Subtree;
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::log::note;
use crate::count::{Found, Tables, Target, Walk};
use crate::diagram::Budget;
use crate::formula::Rank;
use crate::list::{Layout, Sink};
use crate::machine::{AnyMachine, End, Word};
use crate::order::Tree;
use crate::plan::counting::{NEAR_MEMBERS, is_long_search, member_time};
use crate::score::Rule;

/// Accounts are made after so many nanoseconds of work.
const ACCOUNTING: usize = 1 << 14;

pub struct Members {
    counted: Arc<Counted>,
    from: End,
    walk: Walk,
    tables: Option<Arc<Tables>>,
    /// For counts that have to try every path, and for rows.
    counting: Option<Subtree>,
    rows: Option<Subtree>,
    is_in_subtree: bool,
    /// How many rows have been asked for, which is as large as a table may be.
    asked: usize,
    word: Word,
    // The account.
    member_time: usize,
    /// What the present call would cost with no tables, until that has been staked on them.
    expected: f64,
    /// The work that the members found would justify, and that which nothing did.
    earned: usize,
    wasted: usize,
    patience: f64,
}

impl Members {
    /// Stands before the member `start`, or at an end, and goes away from that end.
    pub fn new(counted: Arc<Counted>, from: End, start: Option<&[u32]>) -> Result<Self> {
        let tables = counted.tables.after(0.0)?.cloned();
        Ok(Self {
            walk: Self::walk(&counted, tables.clone(), from, start)?,
            member_time: member_time(counted.reading.parts().width),
            // A search has seldom won where the tables have lost.
            patience: counted.patience / if counted.tables.is_out_of_reach() { 4.0 } else { 1.0 },
            counted,
            from,
            tables,
            counting: None,
            rows: None,
            is_in_subtree: false,
            asked: 0,
            word: Word::new(),
            expected: 0.0,
            earned: 0,
            wasted: 0,
        })
    }

    fn walk(
        counted: &Counted,
        tables: Option<Arc<Tables>>,
        from: End,
        start: Option<&[u32]>,
    ) -> Result<Walk> {
        let reading = &counted.reading;
        let machine =
            tables.map_or_else(|| reading.scored().cloned(), |it| Ok(it as AnyMachine))?;
        let word =
            start.map_or_else(|| reading.word_at_end(from), |word| Ok(Some(word.to_vec())))?;
        let mut walk = Walk::new(reading.clone(), machine, from, word)?;
        start.map(|_| walk.seek()).transpose().map(|_| walk)
    }

    /// Like `new`, but it keeps its tables and its account.
    pub fn restart(&mut self, start: Option<&[u32]>) -> Result<()> {
        self.walk = Self::walk(&self.counted, self.tables.clone(), self.from, start)?;
        self.is_in_subtree = false;
        Ok(())
    }

    /// Whether it has failed only because a scan is the better way.
    pub fn has_given_up(&self) -> bool {
        self.patience < 0.0
    }

    fn spend(&mut self, work: f64) -> Result<()> {
        self.patience -= work;
        if self.has_given_up() {
            note!("conditions: by a scan, as a descent takes longer");
            return Err(Error::Stopped);
        }
        Ok(())
    }

    /// Puts the work so far towards tables. The walk is done with its entry.
    #[cold]
    fn settle(&mut self) -> Result<()> {
        let (work, expected) =
            (std::mem::take(&mut self.walk.work), std::mem::take(&mut self.expected));
        let wasted = work.saturating_sub(self.earned);
        self.earned = self.earned.saturating_sub(work).min(16 * ACCOUNTING);
        self.wasted = self.wasted.saturating_add(wasted);
        self.spend(work as f64)?;
        let is_asked = |it: &(_, Rule)| matches!(it.1, Rule::Asked(_));
        if self.is_lacking()
            && is_long_search(self.wasted, || self.counted.reading.ruled.iter().any(is_asked))
        {
            self.counted.warn_of_search()?;
        }
        match &self.tables {
            Some(tables) if tables.constrained().carried.is_empty() => Ok(()),
            Some(tables) => tables.counter.pay(wasted),
            None => {
                self.tables = self.counted.tables.after(work as f64 + expected)?.cloned();
                self.tables.clone().map_or(Ok(()), |tables| self.walk.change_machine(tables))
            }
        }
    }

    fn is_lacking(&self) -> bool {
        self.tables
            .as_ref()
            .map_or(self.counted.tables.is_out_of_reach(), |it| it.counter.is_lacking())
    }

    /// Moves to the next entry; `false` at the end.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        loop {
            if self.walk.work >= ACCOUNTING || self.expected > 0.0 {
                self.settle()?;
            }
            match self.walk.advance()? {
                Found::Nothing => {}
                found => return Ok(found == Found::Entry),
            }
        }
    }

    /// The members of the entry, which is a subtree, unless it is better opened.
    /// It is carried down to the counts only if it has no more than `longest` unread symbols.
    fn count(&mut self, budget: &mut Budget, longest: &mut usize) -> Result<Option<Rank>> {
        let Some(tables) = &self.tables else { return Ok(None) };
        let (place, length) = (
            tables.diagram().place_of(&self.walk.descent.cursor.state),
            self.walk.descent.unread(),
        );
        let (counter, paths) = (&tables.counter, tables.counter.paths(place.node));
        if tables.constrained().must_pass(&place, 0) && paths < u32::MAX {
            return Ok(Some(u64::from(paths).into()));
        } else if !tables.constrained().must_pass(&place, 1) {
            let subtree = self.counting.get_or_insert_with(|| {
                Subtree::new(&self.counted.reading, tables.clone(), self.from, None)
            });
            if paths as usize
                > subtree.allow_for((budget.time_left() / self.member_time as f64) as usize)
            {
                return Ok(None);
            }
            subtree.start(&self.walk)?;
            let count = subtree.count()?;
            self.walk.work += 100 + subtree.take_work();
            return Ok(Some(count.into()));
        } else if length > *longest && !counter.has_layer(length) {
            return Ok(None);
        }
        let (time, count) = (budget.time_left(), counter.count(&place, length, budget)?);
        match count {
            None if budget.is_out_of_time() => *longest = 0,
            None => {
                *longest = length - 1;
                self.counted.warn_of_search()?;
            }
            Some(_) => {}
        }
        self.spend(if time.is_finite() { time - budget.time_left() } else { 0.0 }).map(|()| count)
    }

    /// Passes up to `limit` members, but stops at the target. Returns how many.
    pub fn pass(&mut self, limit: Option<&Rank>, target: Option<&[u32]>) -> Result<Rank> {
        debug_assert!(!self.is_in_subtree);
        let target = target.map(|word| Target::new(&self.counted.reading, word));
        let time =
            limit.map_or(f64::INFINITY, |it| it.saturated() as f64 * self.member_time as f64);
        let (mut budget, mut longest, mut passed) =
            (Budget::new(time.min(self.patience)), usize::MAX, Rank::ZERO);
        self.expected += time;
        while limit.is_none_or(|limit| passed < *limit) && self.advance()? {
            let holds_target = target.as_ref().is_some_and(|target| self.walk.holds(target));
            let count = match self.walk.is_word() {
                true if holds_target => break,
                true => Some(Rank::ONE),
                false if holds_target || self.walk.lacks_sorted_word() => None,
                false => self.count(&mut budget, &mut longest)?,
            };
            match count.map(|count| &passed + &count) {
                Some(total) if limit.is_none_or(|limit| total <= *limit) => passed = total,
                _ => self.walk.open(),
            }
        }
        Ok(passed)
    }

    /// `None` at the end.
    pub fn next(&mut self) -> Result<Option<Word>> {
        while self.advance()? {
            if self.walk.is_word() {
                self.walk.show(&mut self.word);
                self.earned += self.member_time;
                return Ok(Some(self.word.clone()));
            }
            self.walk.open();
        }
        Ok(None)
    }

    /// Writes rows of the subtree that it is in. `false` if the next is better sought afresh.
    fn run_in_subtree(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        while let Some(subtree) = self.rows.as_mut().filter(|_| self.is_in_subtree) {
            let unread = subtree.unread.len();
            subtree.pour(sink);
            self.earned += (unread - subtree.unread.len()) * self.member_time;
            if sink.wanted == 0 {
                break;
            }
            subtree.allow_for(self.asked);
            self.is_in_subtree = subtree.advance()?;
            self.walk.work += subtree.take_work();
            if sink.skip > NEAR_MEMBERS + subtree.unread.len() as u64
                && self.is_in_subtree
                && !self.is_lacking()
            {
                return Ok(false);
            } else if self.walk.work >= ACCOUNTING {
                self.settle()?;
            }
        }
        Ok(true)
    }

    /// Writes rows, always in one layout, until the sink is full or the list ends. It returns `false`
    /// where so many are to be skipped that it should be restarted after them.
    pub fn run(&mut self, layout: Layout, sink: &mut Sink<'_>) -> Result<bool> {
        let placing =
            Subtree::placing(&self.counted.reading, layout).filter(|_| sink.gap <= NEAR_MEMBERS);
        let time = sink.wanted as f64 * self.member_time as f64;
        self.asked = self.asked.saturating_add(sink.wanted);
        self.expected += time;
        // Word by word, that time is sure to be spent.
        if placing.is_none() && time > self.patience {
            self.spend(time)?;
        }
        loop {
            if !self.run_in_subtree(sink)? {
                return Ok(false);
            } else if sink.skip > 0 && sink.wanted > 0 {
                sink.skip -= self.pass(Some(&sink.skip.into()), None)?.saturated() as u64;
            }
            if sink.wanted == 0 || !self.advance()? {
                return Ok(true);
            } else if self.walk.is_word() {
                self.walk.show(&mut self.word);
                layout.write(&self.word, sink.take(1));
                self.earned += self.member_time;
                tick(self.member_time / 4)?;
            } else if let Some(tables) =
                self.tables.as_ref().filter(|_| placing.is_some() && !self.walk.lacks_sorted_word())
            {
                let new =
                    || Subtree::new(&self.counted.reading, tables.clone(), self.from, placing);
                self.rows.get_or_insert_with(new).start(&self.walk)?;
                self.is_in_subtree = true;
            } else {
                self.walk.open();
            }
        }
    }
}
