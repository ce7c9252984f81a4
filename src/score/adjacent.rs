//! `Adjacent`: a weight for each symbol that stands directly before another.

use std::sync::Arc;

use super::grid::Numbers;
use super::interface::{
    AnyScore, Distance, Local, Memory, Neighbours, Rule, Score, Step, Workspace,
};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::diagram::{Interval, UNREACHED, hull};
use crate::machine::End;

#[derive(Clone)]
struct Adjacent {
    weights: Arc<[i64]>,
    side: usize,
    /// By symbol, its row and column.
    indices: Arc<[usize]>,
    /// By row: the least and the most in it and its column.
    ranges: Arc<[[i64; 2]]>,
    unit: Option<f64>,
    is_cyclic: bool,
    /// That of every word, if they have one.
    length: Option<usize>,
}

/// `table` has `side` rows and columns. Words have up to `width` symbols, or if `is_fixed` just so many.
pub fn adjacent(
    (table, side, indices): (Numbers, usize, Vec<usize>),
    is_cyclic: bool,
    (width, is_fixed): (usize, bool),
) -> Result<AnyScore> {
    let (weights, unit) = table.for_sums_of(width.saturating_sub((!is_cyclic).into()).max(1))?;
    let mut ranges = vec![UNREACHED; side];
    for (cell, &weight) in weights.iter().enumerate() {
        [cell / side, cell % side]
            .iter()
            .for_each(|&it| ranges[it] = hull(ranges[it], [weight; 2]));
    }
    let (weights, indices, ranges) = (weights.into(), indices.into(), ranges.into());
    let length = is_fixed.then_some(width);
    Ok(Arc::new(Adjacent { weights, side, indices, ranges, unit, is_cyclic, length }))
}

impl Adjacent {
    /// Bounds ask about symbols that no word has. Those get some valid row.
    #[inline]
    fn index(&self, symbol: u32) -> usize {
        self.indices.get(symbol as usize).copied().unwrap_or(0)
    }

    /// Of two rows, of which the first was read earlier.
    #[inline]
    fn between(&self, earlier: Memory, later: Memory, from: End) -> i64 {
        let [left, right] = if from == End::First { [earlier, later] } else { [later, earlier] };
        self.weights[left as usize * self.side + right as usize]
    }

    /// A state has two digits in this base: the first row and the last, each plus 1.
    fn base(&self) -> Memory {
        self.side as Memory + 1
    }
}

impl Neighbours for Adjacent {
    #[inline]
    fn weight(&self, left: u32, right: u32) -> i64 {
        self.weights.get(self.index(left) * self.side + self.index(right)).copied().unwrap_or(0)
    }

    fn is_cyclic(&self) -> bool {
        self.is_cyclic
    }
}

impl Local for Adjacent {
    #[inline]
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        let (row, last) = (self.index(step.symbol) as Memory, state % self.base());
        match last.checked_sub(1) {
            Some(earlier) => (self.between(earlier, row, from), state - last + row + 1),
            None => (0, (row + 1) * if self.is_cyclic { self.base() + 1 } else { 1 }),
        }
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        let first = (state / self.base()).checked_sub(1);
        first.map_or(0, |first| self.between(state % self.base() - 1, first, from))
    }

    fn reads_positions(&self) -> bool {
        false
    }

    fn most_states(&self) -> Memory {
        self.base().pow(1 + u32::from(self.is_cyclic))
    }

    fn may_fall(&self) -> bool {
        self.ranges.iter().any(|range| range[0] < 0)
    }

    fn term_range(&self, _: usize, symbol: u32, unread: usize) -> [i64; 2] {
        let own = self.ranges.get(self.index(symbol)).copied().unwrap_or_default();
        let may_be_first = self.length.is_none_or(|length| unread + 1 == length);
        let range = if may_be_first { hull(own, [0; 2]) } else { own };
        let closing = if self.is_cyclic && unread == 0 { own } else { [0; 2] };
        [0, 1].map(|end| range[end].saturating_add(closing[end]))
    }
}

impl Score for Adjacent {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        let closing = word.last().zip(word.first()).filter(|_| self.is_cyclic);
        let pairs = word.iter().zip(word.iter().skip(1)).chain(closing);
        tick(2 * word.len()).map(|()| pairs.map(|(&a, &b)| self.weight(a, b)).sum())
    }

    fn unit(&self) -> Option<f64> {
        self.unit
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(self)
    }

    fn neighbours(&self) -> Option<&dyn Neighbours> {
        Some(self)
    }

    /// A bound such as "no dislikes" only forbids some neighbours: any words of the others meet it.
    fn rule(&self, interval: Interval) -> Option<Rule> {
        let pairs = (self.length.filter(|&it| it > 1)? - usize::from(!self.is_cyclic)) as i64;
        let [least, most] = self.ranges.iter().copied().reduce(hull)?;
        let allows = move |weight: i64| {
            weight + (pairs - 1) * least <= interval.high
                && weight + (pairs - 1) * most >= interval.low
        };
        let mut allowed = self.weights.iter().filter(|&&weight| allows(weight));
        allowed.all(|weight| interval.contains(pairs * weight)).then_some(())?;
        let this = self.clone();
        let distance = if self.is_cyclic { Distance::NextInCircle } else { Distance::Next };
        Some(Rule::Pairs(Arc::new(move |a, b| !allows(this.weight(a, b))), distance))
    }
}
