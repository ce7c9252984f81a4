//! The named statistics of words and paths.

use std::sync::Arc;

use super::interface::{AnyScore, ByReading, Law, Local, Memory, Score, Step, Terms, Workspace};
use super::inversions::Inversions;
use super::unlocal::OfStarts;
use crate::base::error::Result;
use crate::machine::End;
use crate::machine::Fold;
use crate::machine::Slope;

/// A term for each step of a path, from the heights before and after it.
struct Heights<F>(Fold, Slope, F);

impl<F: Fn(i64, i64) -> i64 + Send + Sync> Local for Heights<F> {
    #[inline(always)]
    fn read(&self, state: Memory, step: Step, _: End) -> (i64, Memory) {
        let Self(_, slope, term) = self;
        let before = step.sum * slope.gain - step.position as i64 * slope.fall;
        (term(before, before + slope.rise(step.symbol)), state)
    }

    #[inline(always)]
    fn fold(&self) -> Fold {
        self.0
    }

    fn reads_heights(&self) -> bool {
        true
    }

    fn reads_positions(&self) -> bool {
        false
    }
}

/// A term for each two neighbours, which is also given the position of the right one.
struct OfPairs<F>(F);

impl<F: Fn(u32, u32, i64) -> i64 + Send + Sync> Local for OfPairs<F> {
    #[inline(always)]
    fn read(&self, state: Memory, Step { symbol, position, .. }: Step, from: End) -> (i64, Memory) {
        let term = state.checked_sub(1).map_or(0, |other| match from {
            End::First => self.0(other as u32, symbol, position as i64),
            End::Last => self.0(symbol, other as u32, position as i64 + 1),
        });
        (term, Memory::from(symbol) + 1)
    }

    fn reads_positions(&self) -> bool {
        self.0(1, 0, 1) != self.0(1, 0, 2) || self.0(0, 1, 1) != self.0(0, 1, 2)
    }

    /// A term is for a descent or an ascent, and does not fall as its position grows.
    fn term_range(&self, position: usize, _: u32, _: usize) -> [i64; 2] {
        let place = position as i64 + 1;
        [0, self.0(1, 0, place).max(self.0(0, 1, place)).max(1)]
    }
}

pub(super) fn heights(
    fold: Fold,
    slope: Slope,
    term: impl Fn(i64, i64) -> i64 + Send + Sync + 'static,
) -> AnyScore {
    Arc::new(ByReading(Heights(fold, slope, term), None))
}

fn neighbours(
    law: Option<Law>,
    term: impl Fn(u32, u32, i64) -> i64 + Send + Sync + 'static,
) -> AnyScore {
    Arc::new(ByReading(OfPairs(term), law))
}

pub(super) fn of_word(name: &str) -> Option<AnyScore> {
    Some(match name {
        "inversions" => Arc::new(Inversions),
        "descents" => neighbours(Some(Law::Descents), |left, right, _| (left > right).into()),
        "descent_sum" => {
            neighbours(Some(Law::DescentSum), |left, right, place| place * i64::from(left > right))
        }
        "valleys" => neighbours(None, |left, right, _| (left < right).into()),
        "major_index" => neighbours(None, |left, right, place| place * i64::from(left < right)),
        "bounce" => Arc::new(OfStarts::Bounce),
        "dinv" => Arc::new(OfStarts::Dinv),
        _ => return None,
    })
}

pub(super) fn of_path(name: &str, slope: Slope, flat_width: i64) -> Option<AnyScore> {
    Some(match name {
        "height" => heights(Fold::Max, slope, |_, after| after),
        "returns" => {
            heights(Fold::Sum, slope, |before, after| ((before > 0) & (after == 0)).into())
        }
        "area" => heights(Fold::Sum, slope, |before, after| before * i64::from(after > before)),
        "height_sum" => heights(Fold::Sum, slope, move |before, after| {
            after * if before == after { flat_width } else { 1 }
        }),
        "peaks" => neighbours(None, move |left, right, _| {
            ((slope.rise(left) > 0) & (slope.rise(right) < 0)).into()
        }),
        _ => return of_word(name),
    })
}

struct Length;

impl Local for Length {
    #[inline(always)]
    fn read(&self, state: Memory, _: Step, _: End) -> (i64, Memory) {
        (1, state)
    }

    fn reads_positions(&self) -> bool {
        false
    }

    fn term_range(&self, _: usize, _: u32, _: usize) -> [i64; 2] {
        [1; 2]
    }
}

impl Terms for Length {
    fn single(&self, _: usize, _: u32) -> i64 {
        1
    }
}

impl Score for Length {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        Ok(word.len() as i64)
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(self)
    }

    fn terms(&self) -> Option<&dyn Terms> {
        Some(self)
    }
}

/// The number of symbols in a word.
pub fn length() -> AnyScore {
    Arc::new(Length)
}

/// Blocks are numbered from 0.
struct NumberOfBlocks;

impl Local for NumberOfBlocks {
    #[inline(always)]
    fn read(&self, state: Memory, step: Step, _: End) -> (i64, Memory) {
        (i64::from(step.symbol) + 1, state)
    }

    fn fold(&self) -> Fold {
        Fold::Max
    }
}

pub(super) fn number_of_blocks() -> AnyScore {
    Arc::new(ByReading(NumberOfBlocks, None))
}

/// Holds the first arrangement in lex order.
struct FixedPoints(Vec<u32>);

impl Local for FixedPoints {
    #[inline(always)]
    fn read(&self, state: Memory, step: Step, _: End) -> (i64, Memory) {
        ((self.0[step.position] == step.symbol).into(), state)
    }

    fn term_range(&self, position: usize, symbol: u32, _: usize) -> [i64; 2] {
        [(self.0[position] == symbol).into(); 2]
    }
}

pub(super) fn fixed_points(runs: &[(u32, usize)]) -> AnyScore {
    let ascending = runs.iter().flat_map(|&(symbol, count)| std::iter::repeat_n(symbol, count));
    Arc::new(ByReading(FixedPoints(ascending.collect()), Some(Law::FixedPoints)))
}
