//! Machines that keep a tally of what they have read, so as to tell of inversions.

use std::any::Any;
use std::ops::RangeInclusive;

use super::cells::Cells;
use super::interface::{AnyMachine, End, Machine, Unread};
use super::selections::Picks;
use super::state::State;

/// The same words as a machine that keeps no tally of its own.
pub struct Tallied {
    inner: AnyMachine,
    /// It is no symbol.
    pad: Option<u32>,
}

impl Tallied {
    pub fn new(inner: AnyMachine, pad: Option<u32>) -> Self {
        Self { inner, pad }
    }
}

impl Machine for Tallied {
    fn root(&self) -> State {
        self.inner.root()
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.inner.symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.inner.symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        state.add_to_tally(symbol, i32::from(Some(symbol) != self.pad));
        self.inner.step(state, symbol)
    }

    fn from(&self) -> End {
        self.inner.from()
    }

    fn most_states(&self) -> f64 {
        self.inner.most_states()
    }

    /// An inversion is told of at its second symbol.
    fn unread(&self, state: &State, symbol: u32) -> Unread {
        let from_left = self.from() == End::First;
        let is_inverted = |other| if from_left { other > symbol } else { other < symbol };
        let read = state.tally().iter().filter(|it| is_inverted(it[0])).map(|it| it[1]).sum();
        Unread { larger: read, smaller: read, ..self.inner.unread(state, symbol) }
    }

    fn knows_inversions(&self) -> bool {
        true
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        self.inner.read_from_left()
    }

    fn cells(&self) -> Option<Cells> {
        self.inner.cells()
    }

    fn as_any(&self) -> Option<&dyn Any> {
        self.inner.as_any()
    }
}

/// Picks from the right, with a tally of the counts of the items that are passed. So it tells of the
/// inversions of the counts: a pick that raises one from 2 to 3 makes one with each 2 to its right.
///
/// The level has the number of items that are passed, and below that the picks of the next.
pub struct TalliedCounts(pub Picks);

fn passed_and_picks(state: &State) -> (usize, u32) {
    ((state.level >> 32) as usize, state.level as u32)
}

impl Machine for TalliedCounts {
    fn root(&self) -> State {
        self.0.root()
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let (passed, picks) = passed_and_picks(state);
        self.0.symbols(&State::new(state.left, self.0.level_at(passed, picks)))
    }

    fn step(&self, state: &mut State, item: u32) -> bool {
        let ((passed, picks), next) = (passed_and_picks(state), self.0.turned(item as usize));
        if next == passed {
            state.level += 1;
        } else {
            state.add_to_tally(picks, 1);
            state.add_to_tally(0, (next - passed - 1) as i32);
            state.level = (next as i64) << 32 | 1;
        }
        true
    }

    fn from(&self) -> End {
        End::Last
    }

    fn most_states(&self) -> f64 {
        self.0.most_states()
    }

    fn unread(&self, state: &State, _: u32) -> Unread {
        let overtaken = state.tally_of(passed_and_picks(state).1 - 1);
        Unread { larger: overtaken, smaller: overtaken, ..Unread::of_length(state.left) }
    }

    fn knows_inversions(&self) -> bool {
        true
    }
}
