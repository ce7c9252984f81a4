//! Positive parts with a given sum, read one by one. No branch is a dead end.
//!
//! A state has the rest of the sum, a bound on the next part, and a *class*: the number of parts so far,
//! up to where more make no difference. For "at least 2 parts" the classes are 0, 1 and "2 or more".

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::limits::check_table;
use crate::machine::{AnyMachine, End, Machine, State, first_within};

/// No table takes more steps than this to fill.
const MOST_WORK: f64 = 1e9;
const NEVER: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Compositions,
    Partitions,
    /// Partitions with no two parts alike.
    Distinct,
}

#[derive(Clone)]
pub struct PartRules {
    pub kind: Kind,
    /// Positive.
    pub total: usize,
    /// The numbers of parts that are allowed are in this range, and so far apart.
    pub numbers: (Range<usize>, usize),
    /// Of a part: from 1 to the total.
    pub least: usize,
    pub most: usize,
    /// For partitions, the parts that may be used: ascending, from the least to the most.
    pub allowed: Option<Vec<usize>>,
}

pub(super) struct Parts {
    pub rules: PartRules,
    pub from: End,
    /// By class: the first class from there on in which a word may end.
    endings: Vec<usize>,
    pub longest: usize,
    pub has_one_length: bool,
    /// With allowed parts, by rest and class: how many of the first `value`s it takes to finish.
    needed: Vec<u32>,
}

/// The first number up to `last` that is large enough, or the one after.
fn first_from_zero(last: usize, is_enough: impl Fn(usize) -> bool) -> usize {
    let mut range = 0..last + 1;
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if is_enough(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}

impl PartRules {
    /// The numbers of parts from `low` to `high` that can add up to `sum`.
    fn lengths(&self, sum: usize, low: usize, high: usize) -> Range<usize> {
        if sum == 0 || low > high {
            return 0..usize::from(sum == 0);
        } else if self.kind != Kind::Distinct {
            return sum.div_ceil(high)..sum / low + 1;
        }
        let (all, steps) = (high - low + 1, |parts: usize| parts * parts.saturating_sub(1) / 2);
        first_from_zero(all, |parts| parts * high - steps(parts) >= sum)
            ..first_from_zero(all, |parts| parts * low + steps(parts) > sum)
    }

    pub(super) fn allows_number(&self, parts: usize) -> bool {
        let (range, step) = &self.numbers;
        range.contains(&parts) && (parts - range.start).is_multiple_of(*step)
    }
}

impl Parts {
    /// `None` if there is no word.
    pub fn new(rules: PartRules, from: End) -> Result<Option<Self>> {
        let possible = rules.lengths(rules.total, rules.least, rules.most);
        let mut numbers = possible.clone().filter(|&it| rules.allows_number(it));
        let Some(longest) = numbers.next_back() else { return Ok(None) };
        let (has_one_length, is_open) = (numbers.next().is_none(), longest + 1 == possible.end);
        let refused = possible.rev().find(|&it| !rules.allows_number(it));
        let last = if is_open { refused.map_or(0, |it| it + 1) } else { longest + 1 };
        let mut endings = vec![if is_open { last } else { NEVER }; last + 1];
        for class in (0..last).rev() {
            endings[class] = if rules.allows_number(class) { class } else { endings[class + 1] };
        }
        let this = Self { rules, from, endings, longest, has_one_length, needed: Vec::new() };
        if this.rules.allowed.is_some() { this.with_allowed_parts() } else { Ok(Some(this)) }
    }

    /// Finds what can be finished, as no formula tells that for a set of parts.
    fn with_allowed_parts(mut self) -> Result<Option<Self>> {
        self.check_work(0.0)?;
        let mut longest = self.first_layer(Some(0), None);
        let mut needed = self.first_layer(0, u32::MAX);
        for index in 0..self.values() {
            self.sweep(self.value(index), self.rules.total, false, |cell, shorter| {
                longest[cell] = longest[cell].max(longest[shorter].map(|it: u32| it + 1));
                needed[cell] =
                    needed[cell].min(longest[cell].map_or(u32::MAX, |_| index as u32 + 1));
            })?;
        }
        self.needed = needed;
        let longest = longest[self.cell(self.rules.total, 0)];
        Ok(longest.map(|longest| Self { longest: longest as usize, ..self }))
    }

    /// How many different parts there are.
    pub fn values(&self) -> usize {
        self.rules.allowed.as_ref().map_or(self.rules.most - self.rules.least + 1, Vec::len)
    }

    /// They are numbered so that, in a partition, those that are read later come first.
    pub fn value(&self, index: usize) -> usize {
        let index = if self.from == End::First { index } else { self.values() - 1 - index };
        self.rules.allowed.as_ref().map_or(self.rules.least + index, |allowed| allowed[index])
    }

    pub fn class_after(&self, class: usize) -> usize {
        (class + 1).min(self.endings.len() - 1)
    }

    /// In a table by rest and class.
    pub fn cell(&self, rest: usize, class: usize) -> usize {
        rest * self.endings.len() + class
    }

    pub fn cells(&self) -> usize {
        self.cell(self.rules.total + 1, 0)
    }

    /// The steps that it takes to fill such a table.
    pub fn work(&self) -> f64 {
        let sweeps = if self.rules.kind == Kind::Compositions { 2 } else { self.values() };
        self.cells() as f64 * sweeps as f64
    }

    /// For a table of numbers of so many bits.
    pub fn check_work(&self, bits: f64) -> Result<()> {
        if self.work() > MOST_WORK {
            let limit = "the total, times the different parts, times the numbers of parts that \
                         must be told apart, may be at most 1,000,000,000 for a size, a rank or a set \
                         of allowed parts; iteration and f[:m] work without those";
            return Err(Error::Limit(limit.into()));
        }
        check_table(self.cells() as f64, bits)
    }

    /// The table for no parts at all, which has `end` where a word may end.
    pub fn first_layer<T: Clone>(&self, end: T, other: T) -> Vec<T> {
        let mut layer = vec![other; self.cells()];
        for class in (0..self.endings.len()).filter(|&it| self.endings[it] == it) {
            layer[class] = end.clone();
        }
        layer
    }

    /// Shows each cell up to a rest with the cell that `part` leads to, in the order that brings that
    /// part into a table, or that `undoes` this.
    pub fn sweep(
        &self,
        part: usize,
        rest: usize,
        undoes: bool,
        mut visit: impl FnMut(usize, usize),
    ) -> Result<()> {
        let rises = (self.rules.kind == Kind::Distinct) == undoes;
        for sum in (part..=rest).map(|sum| if rises { sum } else { rest + part - sum }) {
            for class in 0..self.endings.len() {
                visit(self.cell(sum, class), self.cell(sum - part, self.class_after(class)));
            }
            tick(16 * self.endings.len())?;
        }
        Ok(())
    }

    /// The fewest parts in all, from this number on, that a word may have.
    fn ending_from(&self, number: usize) -> usize {
        self.endings[number.min(self.endings.len() - 1)].max(number)
    }

    /// The least and the most that the parts after this one can be.
    fn after(&self, part: usize) -> (usize, usize) {
        let (PartRules { kind, least, most, .. }, gap) =
            (&self.rules, usize::from(self.rules.kind == Kind::Distinct));
        match (kind, self.from) {
            (Kind::Compositions, _) => (*least, *most),
            (_, End::First) => (*least, part - gap),
            (_, End::Last) => (part + gap, *most),
        }
    }

    fn can_finish(&self, rest: usize, (low, high): (usize, usize), class: usize) -> bool {
        if let Some(allowed) = &self.rules.allowed {
            let [below, within] =
                [low, high + 1].map(|end| allowed.partition_point(|&it| it < end));
            return self.needed[self.cell(rest, class)] as usize <= within.saturating_sub(below);
        }
        let lengths = self.rules.lengths(rest, low, high);
        self.ending_from(class + lengths.start) < class + lengths.end
    }

    /// It reads from the left, where a word may have its largest part.
    pub fn largest_part(&self) -> Result<u32> {
        for part in (0..self.values()).rev().map(|index| self.value(index)) {
            if self.can_finish(self.rules.total - part, self.after(part), self.class_after(0)) {
                return Ok(part as u32);
            }
            tick(32)?;
        }
        Ok(0)
    }
}

/// The level has the rest of the sum, and below that the bound. The one count is the class.
pub(super) struct Sums {
    pub parts: Arc<Parts>,
    /// If given, words are filled up with 0 to this length. If not, what is unread is the rest of the sum.
    pub cells: Option<usize>,
}

impl Sums {
    /// Bounds that allow the same parts are made equal, so that states merge.
    fn level(&self, rest: usize, (low, high): (usize, usize)) -> i64 {
        let bound = match self.parts.from {
            End::First => high.min(rest),
            End::Last if 2 * low > rest => rest,
            End::Last => low,
        };
        (rest as i64) << 32 | bound as i64
    }
}

impl Machine for Sums {
    fn root(&self) -> State {
        let PartRules { total, least, most, .. } = self.parts.rules;
        let level = self.level(total, (least, most));
        State::new(self.cells.unwrap_or(total), level).with_counts(vec![0])
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let (rest, bound) = ((state.level >> 32) as usize, state.level as u32 as usize);
        let (parts, class) = (&*self.parts, state.counts()[0] as usize);
        if rest == 0 {
            return 0..=0;
        }
        let (low, high) = match parts.from {
            End::First => (parts.rules.least, bound),
            End::Last => (bound, parts.rules.most),
        };
        // The parts after it must be able to make up the difference.
        let (fewest, most) = (parts.ending_from(class + 1) - class, parts.longest - class);
        let least = low.max(rest.saturating_sub((most - 1) * high));
        let largest = high.min(rest.saturating_sub((fewest - 1) * low));
        match (parts.rules.kind, parts.from) {
            (Kind::Compositions, _) => least as u32..=largest as u32,
            (_, End::First) => least.max(rest.div_ceil(most)) as u32..=largest as u32,
            (_, End::Last) => least as u32..=largest.min(rest / fewest) as u32,
        }
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let (range, rest) = (self.symbols(state), (state.level >> 32) as u32);
        let mut part = first_within(range.clone(), start, downward)?;
        // The smallest part of a partition is at most half of the sum, or is all of it.
        let is_smallest =
            self.parts.from == End::Last && self.parts.rules.kind != Kind::Compositions;
        if is_smallest && (rest / 2 + 1..rest).contains(&part) {
            part = if downward { rest / 2 } else { rest };
        }
        if let Some(allowed) = self.parts.rules.allowed.as_ref().filter(|_| rest > 0) {
            part = match allowed.binary_search(&(part as usize)) {
                Ok(_) => part,
                Err(at) => *allowed.get(at.checked_sub(downward.into())?)? as u32,
            };
        }
        range.contains(&part).then_some(part)
    }

    fn step(&self, state: &mut State, part: u32) -> bool {
        if part == 0 {
            return true;
        }
        let (rest, bounds) =
            ((state.level >> 32) as usize - part as usize, self.parts.after(part as usize));
        let class = self.parts.class_after(state.counts()[0] as usize);
        // All words that have ended are in one state.
        state.set_count(0, if rest == 0 { 0 } else { class as u32 });
        (state.level, state.left) =
            (self.level(rest, bounds), self.cells.map_or(rest, |_| state.left));
        self.parts.can_finish(rest, bounds, class)
    }

    fn from(&self) -> End {
        self.parts.from
    }

    fn most_states(&self) -> f64 {
        let positions = self.cells.map_or(1, |cells| cells / self.parts.endings.len()).max(1);
        self.parts.work() * positions as f64 / 8.0
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        let parts = Parts::new(self.parts.rules.clone(), End::First).ok()??;
        Some(Arc::new(Self { parts: Arc::new(parts), cells: self.cells }))
    }

    fn padded(&self, width: usize) -> Option<AnyMachine> {
        Some(Arc::new(Self { parts: self.parts.clone(), cells: Some(width) }))
    }
}
