//! Paths of one width and several lengths, made equally long: a whole word is followed by [`PAD`]s.

use std::ops::RangeInclusive;

use super::interface::{AnyMachine, End, Machine, Unread};
use super::state::State;

/// Fills the end of a row whose word is shorter than the others.
pub const PAD: u32 = 255;

/// The level has the width that is unread, and below that the height.
pub struct Padded {
    pub paths: AnyMachine,
    pub width: usize,
}

fn plain(state: &State) -> State {
    State::new((state.level >> 32) as usize, (state.level as u32).into())
}

impl Machine for Padded {
    fn root(&self) -> State {
        State::new(self.width, (self.width as i64) << 32)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        match plain(state) {
            plain if plain.left == 0 => PAD..=PAD,
            plain => self.paths.symbols(&plain),
        }
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let mut plain = plain(state);
        let is_open = symbol == PAD
            || (self.paths.symbol_from(&plain, symbol, false) == Some(symbol)
                && self.paths.read(&mut plain, symbol));
        state.level = (plain.left as i64) << 32 | plain.level;
        is_open
    }

    fn from(&self) -> End {
        self.paths.from()
    }

    fn most_states(&self) -> f64 {
        self.paths.most_states() * self.width as f64 / 8.0
    }

    /// The sum is one that gives the true height. From the left, that of a whole word counts as 0.
    fn unread(&self, state: &State, _: u32) -> Unread {
        let (height, left) = (plain(state).level, state.left as i64);
        let sum = match self.from() {
            End::First => left - self.width as i64 - height,
            End::Last => left + height,
        };
        Unread { sum, ..Unread::of_length(state.left) }
    }
}
