//! Complete Lukasiewicz words of one width over some symbols, whatever their content.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::content::Slope;
use super::interface::{AnyMachine, End, Machine, Unread, first_open};
use super::padded::Padded;
use super::state::State;
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// The level is the height where the read and the unread part meet.
#[derive(Clone)]
pub struct Paths {
    width: usize,
    symbols: Vec<u32>,
    flat_width: usize,
    from: End,
    /// By sum, the fewest symbols that have it, or `u32::MAX`. Zeros can make up any more.
    fewest: Vec<u32>,
}

impl Paths {
    /// The symbols ascend from 0.
    pub fn new(width: usize, symbols: Vec<u32>, flat_width: usize, from: End) -> Result<Self> {
        let mut fewest = vec![0u32];
        for sum in 1..=width {
            let before = symbols[1..].iter().filter_map(|&it| sum.checked_sub(it as usize));
            fewest.push(before.map(|it| fewest[it].saturating_add(1)).min().unwrap_or(u32::MAX));
            tick(2 * symbols.len())?;
        }
        Ok(Self { width, symbols, flat_width, from, fewest })
    }

    fn width_of(&self, symbol: u32) -> usize {
        if symbol == 1 { self.flat_width } else { 1 }
    }

    fn direction(&self) -> i64 {
        if self.from == End::First { 1 } else { -1 }
    }

    fn unread_sum(&self, left: usize, level: i64) -> i64 {
        left as i64 - level * self.direction()
    }
}

impl Machine for Paths {
    fn root(&self) -> State {
        State::new(self.width, 0)
    }

    fn symbols(&self, _: &State) -> RangeInclusive<u32> {
        0..=self.symbols[self.symbols.len() - 1]
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        first_open(0..self.symbols.len(), &self.symbols, (start, downward), |&class| {
            let symbol = self.symbols[class];
            let level = state.level + Slope::LUKASIEWICZ.rise(symbol) * self.direction();
            state.left.checked_sub(self.width_of(symbol)).is_some_and(|left| {
                let sum = usize::try_from(self.unread_sum(left, level));
                let fewest = sum.ok().and_then(|sum| self.fewest.get(sum));
                level >= 0 && fewest.is_some_and(|&fewest| fewest as usize <= left)
            })
        })
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        state.level += Slope::LUKASIEWICZ.rise(symbol) * self.direction();
        state.left -= self.width_of(symbol) - 1;
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        (self.width as f64 + 1.0).powi(2) / if self.symbols.last() > Some(&2) { 2.0 } else { 4.0 }
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(Arc::new(Self { from: End::First, ..self.clone() }))
    }

    fn padded(&self, width: usize) -> Option<AnyMachine> {
        Some(Arc::new(Padded { paths: Arc::new(self.clone()), width }))
    }

    fn unread(&self, state: &State, _: u32) -> Unread {
        Unread { sum: self.unread_sum(state.left, state.level), ..Unread::of_length(state.left) }
    }
}
