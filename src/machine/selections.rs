//! Selections from a pool, as machines: of their *picks*, which ascend, and of their counts.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cells::{Cells, Limit};
use super::interface::{AnyMachine, End, Machine, Share};
use super::state::{State, Word};

/// Each item as often as its count, less `least`.
pub fn picks_of(counts: &[u32], least: u32) -> Word {
    let total: usize = counts.iter().map(|&count| (count - least) as usize).sum();
    // Each item is marked where its picks begin, which needs no branch. Later ones overwrite it if it has none.
    let (mut picks, mut start) = (vec![0; total + 1], 0);
    for (item, &count) in (0..).zip(counts) {
        picks[start] = item;
        start += (count - least) as usize;
    }
    picks.pop();
    (1..total).for_each(|at| picks[at] = picks[at].max(picks[at - 1]));
    picks
}

/// How often each of so many items is picked, plus `least`.
pub fn counts_of(picks: &[u32], items: usize, least: u32) -> Word {
    let mut counts = vec![least; items];
    picks.iter().for_each(|&item| counts[item as usize] += 1);
    counts
}

/// How often each item may be chosen.
#[derive(Clone)]
pub enum Caps {
    Once {
        items: usize,
    },
    /// The same for each.
    Uniform {
        items: usize,
        cap: usize,
    },
    /// Holds 0, and then the running totals of the caps.
    Each(Arc<[usize]>),
}

impl Caps {
    pub fn of_each(caps: impl Iterator<Item = usize>) -> Self {
        let totals = caps.scan(0, |total, cap| Some(std::mem::replace(total, *total + cap) + cap));
        Self::Each([0].into_iter().chain(totals).collect())
    }

    pub fn items(&self) -> usize {
        match self {
            Self::Once { items } | Self::Uniform { items, .. } => *items,
            Self::Each(totals) => totals.len() - 1,
        }
    }

    /// The caps of the items before this one, added up.
    #[inline]
    pub fn before(&self, item: usize) -> usize {
        match self {
            Self::Once { .. } => item,
            Self::Uniform { cap, .. } => item * cap,
            Self::Each(totals) => totals[item],
        }
    }

    #[inline]
    pub fn of(&self, item: usize) -> usize {
        self.before(item + 1) - self.before(item)
    }

    pub fn total(&self) -> usize {
        self.before(self.items())
    }

    /// The item at a place in the pool, where each stands as often as its cap.
    #[inline]
    fn item_at(&self, place: usize) -> usize {
        match self {
            Self::Once { .. } => place,
            Self::Uniform { cap, .. } => place / cap,
            Self::Each(totals) => totals.partition_point(|&total| total <= place) - 1,
        }
    }

    pub fn reversed(&self) -> Self {
        match self {
            Self::Each(_) => Self::of_each((0..self.items()).rev().map(|item| self.of(item))),
            same => same.clone(),
        }
    }

    /// The counts of so many picks, each plus `least`.
    fn cells(&self, chosen: usize, least: usize) -> Cells {
        let own =
            |item| least as u32..((least + self.of(item).min(chosen)) as u32).saturating_add(1);
        let limit = Limit::Sum([chosen + least * self.items(); 2]);
        Cells { symbols: (0..self.items()).map(own).collect(), limit }
    }

    /// Whether no selection of so many is held back by a cap.
    pub fn allow_any(&self, chosen: usize) -> bool {
        matches!(*self, Self::Uniform { cap, .. } if cap >= chosen)
    }
}

/// So many items, ascending. The level is the number of places in the pool that are passed.
#[derive(Clone)]
pub struct Picks {
    pub caps: Caps,
    pub chosen: usize,
    from: End,
    /// The caps from the end that is read first.
    as_read: Caps,
}

impl Picks {
    pub fn new(caps: Caps, chosen: usize, from: End) -> Self {
        let as_read = if from == End::First { caps.clone() } else { caps.reversed() };
        Self { caps, chosen, from, as_read }
    }

    /// Between an item and its number from the end that is read first.
    #[inline]
    pub(super) fn turned(&self, item: usize) -> usize {
        if self.from == End::First { item } else { self.caps.items() - 1 - item }
    }

    /// The level after so many picks of the item that has this number.
    pub(super) fn level_at(&self, number: usize, picks: u32) -> i64 {
        let used = if self.caps.allow_any(self.chosen) { 0 } else { picks };
        self.as_read.before(number) as i64 + i64::from(used)
    }
}

impl Machine for Picks {
    fn root(&self) -> State {
        State::new(self.chosen, 0)
    }

    #[inline]
    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let [a, b] = [state.level as usize, self.caps.total() - state.left]
            .map(|place| self.turned(self.as_read.item_at(place)) as u32);
        a.min(b)..=a.max(b)
    }

    fn step(&self, state: &mut State, item: u32) -> bool {
        // With no cap in reach, states need not differ by how often an item has been taken.
        let used = usize::from(!self.caps.allow_any(self.chosen));
        let place = self.as_read.before(self.turned(item as usize));
        state.level = (place.max(state.level as usize) + used) as i64;
        self.caps.of(item as usize) > 0
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        let levels = match self.caps.allow_any(self.chosen) {
            true => self.caps.items(),
            false => self.caps.total() - self.chosen + 1,
        };
        (self.chosen as f64 + 1.0) * levels as f64
    }

    /// Items often ascend, and a bound on their sum then cuts off far more from the right.
    fn smaller(&self) -> Option<AnyMachine> {
        let from_right = || Arc::new(Self::new(self.caps.clone(), self.chosen, End::Last)) as _;
        (self.from == End::First).then(from_right)
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(Arc::new(Self::new(self.caps.clone(), self.chosen, End::First)))
    }

    fn cells(&self) -> Option<Cells> {
        Some(self.caps.cells(self.chosen, 0))
    }

    fn share(&self, state: &State) -> Option<Share> {
        let (places, level) = match self.as_read {
            Caps::Once { items } => (items - state.level as usize, self.chosen - state.left),
            ref caps if caps.allow_any(self.chosen) => {
                (caps.items() - caps.item_at(state.level as usize) + state.left - 1, 0)
            }
            _ => return None,
        };
        let mut factors = 0..state.left.min(places - state.left);
        let words = factors
            .try_fold(1usize, |words, at| Some(words.checked_mul(places - at)? / (at + 1)))?;
        Some(Share { widest_level: level as i64, words, is_last: self.from == End::First })
    }

    fn sorted_branch(&self, state: &State) -> Option<u32> {
        match self.caps {
            Caps::Once { .. } => Some(state.left as u32 - 1),
            _ => self.symbol_from(state, 0, true),
        }
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

/// How often each item is among so many, plus `least`. The level is how many are still to be chosen.
pub struct Counts {
    pub caps: Caps,
    pub chosen: usize,
    pub least: usize,
    from: End,
    /// The caps from the end that is read last.
    unread: Caps,
}

impl Counts {
    pub fn new(caps: Caps, chosen: usize, least: usize, from: End) -> Self {
        let unread = if from == End::First { caps.reversed() } else { caps.clone() };
        Self { caps, chosen, least, from, unread }
    }
}

impl Machine for Counts {
    fn root(&self) -> State {
        State::new(self.caps.items(), self.chosen as i64)
    }

    #[inline]
    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let (item, wanted) = (state.left - 1, state.level as usize);
        let fewest = wanted.saturating_sub(self.unread.before(item));
        (self.least + fewest) as u32..=(self.least + self.unread.of(item).min(wanted)) as u32
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        state.level -= i64::from(symbol) - self.least as i64;
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        (self.caps.items() as f64 + 1.0) * (self.chosen as f64 + 1.0)
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(Arc::new(Self::new(self.caps.clone(), self.chosen, self.least, End::First)))
    }

    fn cells(&self) -> Option<Cells> {
        Some(self.caps.cells(self.chosen, self.least))
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}
