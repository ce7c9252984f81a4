//! The arrangements of a multiset, or of some of its symbols.

use std::any::Any;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::cells::Cells;
use super::content::{Content, Slope};
use super::interface::{AnyMachine, End, Machine, Unread, first_open};
use super::inversions::Tallied;
use super::state::State;

/// The valid arrangements. If they end at height -1, only the last symbol may go there.
///
/// The level is the height where the read and the unread part meet. The counts are those of the
/// unread symbols, by class, and then the range of the classes that are left.
#[derive(Clone)]
pub struct Arrangements {
    pub content: Content,
    /// Less than that of the content only if that is free.
    pub length: usize,
    from: End,
}

/// So many symbols of a free content, in any order.
pub fn some_of(content: Content, length: usize, from: End) -> AnyMachine {
    let is_large = content.symbols.len() > 16 * length;
    let all = Arrangements { content, length, from };
    if is_large { Arc::new(Tallied::new(Arc::new(OfLargePool(all)), None)) } else { Arc::new(all) }
}

impl Arrangements {
    pub fn new(content: Content, from: End) -> Self {
        Self { length: content.length, content, from }
    }

    pub fn is_whole(&self) -> bool {
        self.length == self.content.length
    }

    #[inline]
    fn level_after(&self, state: &State, symbol: u32) -> i64 {
        state.level + self.content.slope.rise(symbol) * if self.from == End::First { 1 } else { -1 }
    }

    #[inline]
    fn class(&self, symbol: u32) -> usize {
        self.content.symbols.partition_point(|&it| it < symbol)
    }

    #[inline]
    fn classes_left(&self, state: &State) -> Range<usize> {
        let range = &state.counts()[self.content.symbols.len()..];
        range[0] as usize..range[1] as usize
    }
}

impl Machine for Arrangements {
    fn root(&self) -> State {
        let counts = &self.content.counts;
        let level = if self.from == End::First { 0 } else { self.content.height() };
        let counts = counts.iter().copied().chain([0, counts.len()]).map(|it| it as u32);
        State::new(self.length, level).with_counts(counts.collect())
    }

    fn symbols(&self, _: &State) -> RangeInclusive<u32> {
        0..=self.content.symbols.last().copied().unwrap_or(0)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let symbols = &self.content.symbols;
        first_open(self.classes_left(state), symbols, (start, downward), |&class| {
            state.counts()[class] > 0
                && (state.left == 1 || self.level_after(state, symbols[class]) >= 0)
        })
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let (class, classes) = (self.class(symbol), self.classes_left(state));
        state.level = self.level_after(state, symbol);
        state.set_count(class, state.counts()[class] - 1);
        if state.counts()[class] == 0 && (class == classes.start || class + 1 == classes.end) {
            let is_left = |class: &usize| state.counts()[*class] > 0;
            let first = classes.clone().find(is_left).unwrap_or(0);
            let end = classes.clone().rfind(is_left).map_or(0, |last| last + 1);
            state.set_count(self.content.symbols.len(), first as u32);
            state.set_count(self.content.symbols.len() + 1, end as u32);
        }
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        // A short word reads only the multisets of up to so many symbols.
        let few = (1..=self.length.min(self.content.symbols.len()))
            .fold(1.0, |few, at| few * (self.content.symbols.len() + at) as f64 / at as f64);
        let all: f64 = self.content.counts.iter().map(|&count| count as f64 + 1.0).product();
        if self.length <= self.content.symbols.len() { all.min(few) } else { all }
    }

    fn unread(&self, state: &State, symbol: u32) -> Unread {
        let (mut unread, counts) = (Unread::of_length(state.left), state.counts());
        if !self.is_whole() {
            // What will be read is not known, so an inversion is told of at its second symbol.
            let (class, classes) = (self.class(symbol), self.content.symbols.len());
            let others = if self.from == End::First { class + 1..classes } else { 0..class };
            let read = others.map(|other| self.content.counts[other] as u32 - counts[other]).sum();
            return Unread { larger: read, smaller: read, ..unread };
        }
        for (&other, &count) in self.content.symbols.iter().zip(counts) {
            add_run(&mut unread, symbol, other, count);
        }
        unread
    }

    fn knows_inversions(&self) -> bool {
        true
    }

    fn unread_content(&self, state: &State, visit: &mut dyn FnMut(u32, u32)) -> bool {
        let left = self.classes_left(state).filter(|&class| state.counts()[class] > 0);
        left.for_each(|class| visit(self.content.symbols[class], state.counts()[class]));
        self.is_whole()
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(some_of(self.content.clone(), self.length, End::First))
    }

    fn cells(&self) -> Option<Cells> {
        Cells::of_content(&self.content, self.length)
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

#[inline(always)]
fn add_run(unread: &mut Unread, symbol: u32, other: u32, count: u32) {
    unread.sum += i64::from(other) * i64::from(count);
    unread.larger += count * u32::from(other > symbol);
    unread.smaller += count * u32::from(other < symbol);
}

/// A few symbols of a large content. Its state is the tally of those that have been read.
struct OfLargePool(Arrangements);

impl Machine for OfLargePool {
    fn root(&self) -> State {
        State::new(self.0.length, 0)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.0.symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let Content { symbols, counts, .. } = &self.0.content;
        first_open(0..symbols.len(), symbols, (start, downward), |&class| {
            (state.tally_of(symbols[class]) as usize) < counts[class]
        })
    }

    fn step(&self, _: &mut State, _: u32) -> bool {
        true
    }

    fn from(&self) -> End {
        self.0.from
    }

    fn most_states(&self) -> f64 {
        self.0.most_states()
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        self.0.read_from_left()
    }

    fn cells(&self) -> Option<Cells> {
        self.0.cells()
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }
}

/// The valid arrangements of any content with this slope, from the right. A state is the tally of
/// the unread symbols, with their sum for its level, so contents share the states of their prefixes.
pub struct Prefixes(pub Slope);

impl Machine for Prefixes {
    fn root(&self) -> State {
        State::default()
    }

    fn root_of(&self, sorted: &[u32]) -> Option<State> {
        let runs = sorted.chunk_by(|a, b| a == b).rev().map(|run| [run[0], run.len() as u32]);
        let sum = sorted.iter().map(|&symbol| i64::from(symbol)).sum();
        Some(State::new(sorted.len(), sum).with_tally(runs.collect()))
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        0..=state.tally().last().map_or(0, |run| run[0])
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let runs = state.tally();
        let split = runs.partition_point(|run| run[0] < start || (downward && run[0] == start));
        if downward { runs[..split].last() } else { runs.get(split) }.map(|run| run[0])
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        state.level -= i64::from(symbol);
        state.add_to_tally(symbol, -1);
        state.level * self.0.gain >= state.left as i64 * self.0.fall
    }

    fn from(&self) -> End {
        End::Last
    }

    fn unread(&self, state: &State, symbol: u32) -> Unread {
        let mut unread = Unread::of_length(state.left);
        state.tally().iter().for_each(|&[other, count]| add_run(&mut unread, symbol, other, count));
        unread
    }

    fn knows_inversions(&self) -> bool {
        true
    }

    fn unread_content(&self, state: &State, visit: &mut dyn FnMut(u32, u32)) -> bool {
        state.tally().iter().for_each(|&[symbol, count]| visit(symbol, count));
        true
    }
}
