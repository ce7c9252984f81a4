//! A set of words, as a machine that reads them a symbol at a time from one end.
//!
//! These are the bit words of length 5 with no two ones in a row. The level is the last bit.
//!
//! ```text
//! root:     State::new(5, 0)
//! symbols:  0..=1 - level
//! step:     level = symbol
//! ```
//!
//! That is enough for a whole family: see [`crate::order::sorted::of_machine`]. All the other methods
//! only make some work faster.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cells::Cells;
use super::state::{Fold, State};

pub type AnyMachine = Arc<dyn Machine>;

/// An end of a word or of a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    First,
    Last,
}

impl End {
    pub fn other(self) -> Self {
        if self == Self::First { Self::Last } else { Self::First }
    }
}

/// The unread part of a word: its length, its sum, and how many of its symbols are larger and
/// smaller than the one just read.
#[derive(Clone, Copy, Default)]
pub struct Unread {
    pub length: u32,
    pub sum: i64,
    pub larger: u32,
    pub smaller: u32,
}

impl Unread {
    pub fn of_length(length: usize) -> Self {
        Self { length: length as u32, ..Self::default() }
    }
}

/// A state whose words are the first or the last of those of a state with another level.
pub struct Share {
    pub widest_level: i64,
    pub words: usize,
    pub is_last: bool,
}

pub trait Machine: Send + Sync {
    fn root(&self) -> State;

    /// No other symbols can come next.
    fn symbols(&self, state: &State) -> RangeInclusive<u32>;

    /// Reads one of those, for which `state.left` has already been lowered by 1. `false` refuses it.
    /// It may lead to a dead end.
    fn step(&self, state: &mut State, symbol: u32) -> bool;

    /// The end that it reads from.
    fn from(&self) -> End {
        End::First
    }

    /// The first symbol that is worth a try, from `start` upwards or downwards.
    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        first_within(self.symbols(state), start, downward)
    }

    /// In a machine that serves several contents, where the arrangements of one sorted word begin.
    fn root_of(&self, _sorted: &[u32]) -> Option<State> {
        Some(self.root())
    }

    /// The scores that it tracks. Each step adds one entry for each to [`State::scores`].
    fn folds(&self) -> Vec<Fold> {
        Vec::new()
    }

    /// At most how many states it has, leaving aside what a tally or a score adds; 0 if unknown.
    fn most_states(&self) -> f64 {
        0.0
    }

    /// What scores may ask of the step that has led to this state.
    fn unread(&self, state: &State, _symbol: u32) -> Unread {
        Unread::of_length(state.left)
    }

    /// Whether `unread` tells of larger and smaller symbols.
    fn knows_inversions(&self) -> bool {
        false
    }

    /// Shows each unread symbol with its count; `false` if those are not known.
    fn unread_content(&self, _state: &State, _visit: &mut dyn FnMut(u32, u32)) -> bool {
        false
    }

    /// One with fewer states, for work that needs neither an order nor inversions.
    fn smaller(&self) -> Option<AnyMachine> {
        None
    }

    /// The same words, read from the left.
    fn read_from_left(&self) -> Option<AnyMachine> {
        None
    }

    /// Its words, if they are of that kind. For picks, these are the counts.
    fn cells(&self) -> Option<Cells> {
        None
    }

    /// For words of several lengths: one that follows each with pads, up to this width.
    fn padded(&self, _width: usize) -> Option<AnyMachine> {
        None
    }

    fn share(&self, _state: &State) -> Option<Share> {
        None
    }

    /// For picks from the right: the least symbol, if it leads just to the one word in which all that
    /// is unread is as low as any pool allows. Cool-lex order is colex order with that branch last.
    fn sorted_branch(&self, state: &State) -> Option<u32> {
        self.symbol_from(state, 0, true)
    }

    /// Itself, if some fast path knows its type.
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }
}

impl dyn Machine + '_ {
    pub fn downcast<M: 'static>(&self) -> Option<&M> {
        self.as_any()?.downcast_ref()
    }

    /// After a refusal, the state has to be rewound.
    #[inline]
    pub fn read(&self, state: &mut State, symbol: u32) -> bool {
        state.left -= 1;
        self.step(state, symbol)
    }
}

/// The first of a range, from `start` upwards or downwards.
#[inline]
pub fn first_within(range: RangeInclusive<u32>, start: u32, downward: bool) -> Option<u32> {
    let symbol = if downward { start.min(*range.end()) } else { start.max(*range.start()) };
    range.contains(&symbol).then_some(symbol)
}

/// The first of some ascending symbols whose index is in the range and `is_open`,
/// from `start` upwards or downwards.
#[inline]
pub(super) fn first_open(
    range: std::ops::Range<usize>,
    symbols: &[u32],
    (start, downward): (u32, bool),
    is_open: impl Fn(&usize) -> bool,
) -> Option<u32> {
    let split = symbols.partition_point(|&it| it < start || (downward && it == start));
    let class = match downward {
        false => (split.max(range.start)..range.end).find(is_open),
        true => (range.start..split.min(range.end)).rfind(is_open),
    };
    class.map(|class| symbols[class])
}
