//! The intersection of a machine with some rules.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::rules::Rules;
use crate::base::error::Result;
use crate::base::interrupt::or_at_next_tick;
use crate::machine::{AnyMachine, End, Machine, PAD, State, Unread, Word};

/// Whether a word may begin with the symbols that have been read, or is a member if those are all.
pub type Ask = Box<dyn Fn(Word, bool) -> Result<bool> + Send + Sync>;

pub struct Ruled {
    pub inner: AnyMachine,
    pub rules: Arc<Rules>,
    /// For rules that no frame can hold. Each frame then ends with its symbol.
    pub ask: Option<Ask>,
    /// See [`crate::list::Parts`].
    pub filler: u32,
}

impl Ruled {
    fn has_barred_unread(&self, state: &State) -> bool {
        let mut is_barred = false;
        let mut test = |symbol, _| is_barred |= self.rules.is_barred(state.frame(), symbol);
        self.inner.unread_content(state, &mut test) && is_barred
    }

    fn asks(&self, ask: &Ask, state: &mut State, symbol: u32) -> bool {
        state.frame_mut()[self.rules.size] = symbol.into();
        let read = state.frames().skip(1).map(|frame| frame[self.rules.size] as u32).collect();
        or_at_next_tick(ask(read, state.left == 0)).unwrap_or(false)
    }
}

impl Machine for Ruled {
    /// It has no frame yet: see `root_of`.
    fn root(&self) -> State {
        self.inner.root()
    }

    fn root_of(&self, sorted: &[u32]) -> Option<State> {
        let mut frame = vec![0; self.rules.size + usize::from(self.ask.is_some())];
        let is_open = self.filler == PAD
            || (self.rules.allows(&frame, sorted.len(), self.filler)
                && self.rules.step(&mut frame, sorted.len(), self.filler));
        is_open.then(|| self.inner.root_of(sorted))?.map(|state| state.with_frame(frame))
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.inner.symbols(state)
    }

    fn symbol_from(&self, state: &State, mut start: u32, downward: bool) -> Option<u32> {
        loop {
            let symbol = self.inner.symbol_from(state, start, downward)?;
            if self.rules.allows(state.frame(), state.left - 1, symbol) {
                return Some(symbol);
            }
            start = symbol.checked_add_signed(if downward { -1 } else { 1 })?;
        }
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let unread = state.left;
        if !(self.rules.allows(state.frame(), unread, symbol) && self.inner.step(state, symbol)) {
            return false;
        }
        state.push_frame();
        self.rules.step(state.frame_mut(), unread, symbol)
            && !(self.rules.bars_repeated_symbols() && self.has_barred_unread(state))
            && self.ask.as_ref().is_none_or(|ask| self.asks(ask, state, symbol))
    }

    fn from(&self) -> End {
        self.inner.from()
    }

    fn unread(&self, state: &State, symbol: u32) -> Unread {
        self.inner.unread(state, symbol)
    }

    fn unread_content(&self, state: &State, visit: &mut dyn FnMut(u32, u32)) -> bool {
        self.inner.unread_content(state, visit)
    }
}
