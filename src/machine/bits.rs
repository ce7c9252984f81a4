//! The bit words whose number of ones lies in a range.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cells::Cells;
use super::interface::{AnyMachine, End, Machine, Unread};
use super::state::State;

/// The level is the number of ones that have been read.
#[derive(Clone)]
pub struct Bits {
    pub length: usize,
    pub fewest: usize,
    pub most: usize,
    pub from: End,
}

impl Bits {
    pub fn has_all(&self) -> bool {
        self.fewest == 0 && self.most == self.length
    }
}

impl Machine for Bits {
    fn root(&self) -> State {
        State::new(self.length, 0)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let ones = state.level as usize;
        u32::from(ones + state.left <= self.fewest)..=u32::from(ones < self.most)
    }

    fn step(&self, state: &mut State, bit: u32) -> bool {
        state.level += i64::from(bit);
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        let levels = self.most.min(self.length - self.fewest).min(self.length / 2);
        (self.length as f64 + 1.0) * (levels as f64 + 1.0)
    }

    /// The unread ones are not known, so an inversion is told of when its second symbol is read.
    fn unread(&self, state: &State, bit: u32) -> Unread {
        let ones = state.level as u32;
        let zeros = (self.length - state.left) as u32 - ones;
        let inversions = if self.from == End::First { ones * (1 - bit) } else { zeros * bit };
        Unread { larger: inversions, smaller: inversions, ..Unread::of_length(state.left) }
    }

    fn knows_inversions(&self) -> bool {
        true
    }

    fn smaller(&self) -> Option<AnyMachine> {
        self.has_all().then(|| Arc::new(AnyBits(self.length, self.from)) as _)
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(Arc::new(Self { from: End::First, ..*self }))
    }

    fn cells(&self) -> Option<Cells> {
        Some(Cells::of_bits(self.length, [self.fewest, self.most]))
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

/// Every bit word of a length, with one state for each position.
struct AnyBits(usize, End);

impl Machine for AnyBits {
    fn root(&self) -> State {
        State::new(self.0, 0)
    }

    fn symbols(&self, _: &State) -> RangeInclusive<u32> {
        0..=1
    }

    fn step(&self, _: &mut State, _: u32) -> bool {
        true
    }

    fn from(&self) -> End {
        self.1
    }

    fn cells(&self) -> Option<Cells> {
        Some(Cells::of_bits(self.0, [0, self.0]))
    }
}
