//! A place among the words of a machine, which it meets in the order of their symbols.

use super::interface::{AnyMachine, End};
use super::state::{Mark, State, Word};
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// Lex order for a machine that reads from the left, and colex order for one that reads from the right.
#[derive(Clone)]
pub struct SymbolOrder {
    pub machine: AnyMachine,
    /// Whether larger symbols come first.
    pub descending: bool,
    /// Whether [`super::Machine::sorted_branch`] comes last.
    pub is_cool_lex: bool,
}

impl SymbolOrder {
    pub fn ascending(machine: AnyMachine) -> Self {
        Self { machine, descending: false, is_cool_lex: false }
    }

    /// The same order on the words of another machine.
    pub fn on(&self, machine: AnyMachine) -> Self {
        Self { machine, ..*self }
    }

    /// A word with its symbols as they are read, or the other way about.
    pub fn turned(&self, mut word: Word) -> Word {
        if self.machine.from() == End::Last {
            word.reverse();
        }
        word
    }
}

#[derive(Clone)]
pub struct Cursor {
    pub order: SymbolOrder,
    /// Whether it meets larger symbols first.
    pub downward: bool,
    pub state: State,
    /// The symbols that have been read, and the state before each.
    pub path: Word,
    marks: Vec<Mark>,
}

impl Cursor {
    /// Stands at the root.
    pub fn new(order: &SymbolOrder, backward: bool) -> Self {
        let (state, downward) = (order.machine.root(), order.descending != backward);
        Self { order: order.clone(), downward, state, path: Word::new(), marks: Vec::new() }
    }

    /// Takes this state for its root.
    pub fn restart(&mut self, state: State) {
        self.state = state;
        self.path.clear();
        self.marks.clear();
    }

    /// `false`, and no change, if the machine refuses the symbol.
    #[inline]
    pub fn push(&mut self, symbol: u32) -> bool {
        let mark = self.state.mark();
        if !self.order.machine.read(&mut self.state, symbol) {
            self.state.rewind(mark);
            return false;
        }
        self.path.push(symbol);
        self.marks.push(mark);
        true
    }

    /// Goes back to so many symbols, and then reads any symbol; `false` if that is not allowed.
    pub fn goes_on(&mut self, read: usize, symbol: u32) -> bool {
        while self.path.len() > read {
            self.pop();
        }
        self.order.machine.symbol_from(&self.state, symbol, false) == Some(symbol)
            && self.push(symbol)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        self.state.rewind(self.marks.pop()?);
        self.path.pop()
    }

    #[inline]
    fn descends(&self) -> bool {
        self.downward != self.state.is_reflected
    }

    #[inline]
    fn symbol_from(&self, start: u32) -> Option<u32> {
        self.order.machine.symbol_from(&self.state, start, self.descends())
    }

    /// The least branch, if it has been moved to the other end.
    #[inline]
    fn moved(&self) -> Option<u32> {
        self.order.is_cool_lex.then(|| self.order.machine.sorted_branch(&self.state))?
    }

    /// `None` at the end of a word.
    #[inline]
    pub fn first_symbol(&self) -> Option<u32> {
        if self.state.left == 0 {
            return None;
        }
        match (self.moved(), self.descends()) {
            (None, downward) => self.symbol_from(if downward { u32::MAX } else { 0 }),
            (Some(moved), false) => self.symbol_from(moved + 1).or(Some(moved)),
            (moved, true) => moved,
        }
    }

    #[inline]
    pub fn symbol_after(&self, symbol: u32) -> Option<u32> {
        let next =
            || self.symbol_from(symbol.checked_add_signed(if self.descends() { -1 } else { 1 })?);
        match (self.moved(), self.downward) {
            (None, _) => next(),
            (Some(moved), false) => (symbol != moved).then(|| next().unwrap_or(moved)),
            (Some(moved), true) => {
                if symbol == moved { self.symbol_from(u32::MAX) } else { next() }
                    .filter(|&it| it != moved)
            }
        }
    }

    /// Goes to the first word that begins with the path and then `next` or a later symbol, or else
    /// to the first after all those. `false` if there is none.
    fn search(&mut self, mut next: Option<u32>) -> Result<bool> {
        loop {
            tick(16)?;
            next = match next {
                Some(symbol) if !self.push(symbol) => self.symbol_after(symbol),
                Some(_) if self.state.left == 0 => return Ok(true),
                Some(_) => self.first_symbol(),
                None => match self.pop() {
                    Some(symbol) => self.symbol_after(symbol),
                    None => return Ok(false),
                },
            };
        }
    }

    /// From the root; `false` if there is no word.
    pub fn go_to_first_word(&mut self) -> Result<bool> {
        Ok(self.state.left == 0 || self.search(self.first_symbol())?)
    }

    /// From a word; `false` after the last.
    pub fn go_to_next_word(&mut self) -> Result<bool> {
        self.search(None)
    }
}
