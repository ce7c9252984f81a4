//! The named statistics, and which fit which family.

use std::sync::Arc;

use super::interface::{AnyScore, ByReading, Fold, Law, Local, State, Step};
use super::inversions::Inversions;
use super::tree_names::of_tree;
use super::unlocal::OfStarts;
use crate::list::End;
use crate::set::Slope;
use crate::trees::TreeKind;

/// What the words of a family stand for.
#[derive(Clone, Debug)]
pub enum Subject {
    Word,
    /// Of these symbols, ascending, each with its count.
    Arrangement(Vec<(u32, usize)>),
    Path {
        slope: Slope,
        flat_width: i64,
        is_prefix: bool,
    },
    /// Complete words in which a one rises by `k - 1`.
    DyckWord(usize),
    Tree(TreeKind),
}

/// A term for each step of a path, from the heights before and after it.
struct Heights<F>(Fold, Slope, F);

impl<F: Fn(i64, i64) -> i64 + Send + Sync> Local for Heights<F> {
    #[inline(always)]
    fn read(&self, state: State, step: Step, _: End) -> (i64, State) {
        let Self(_, slope, term) = self;
        let before = step.sum * slope.gain - step.position as i64 * slope.fall;
        (term(before, before + slope.rise(step.symbol)), state)
    }

    #[inline(always)]
    fn fold(&self) -> Fold {
        self.0
    }

    fn reads_positions(&self) -> bool {
        false
    }
}

/// A term for each two neighbours, which is also given the position of the right one.
struct Neighbours<F>(F);

impl<F: Fn(u32, u32, i64) -> i64 + Send + Sync> Local for Neighbours<F> {
    #[inline(always)]
    fn read(&self, state: State, Step { symbol, position, .. }: Step, from: End) -> (i64, State) {
        let term = state.checked_sub(1).map_or(0, |other| match from {
            End::First => self.0(other as u32, symbol, position as i64),
            End::Last => self.0(symbol, other as u32, position as i64 + 1),
        });
        (term, State::from(symbol) + 1)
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
    Arc::new(ByReading(Neighbours(term), law))
}

fn of_word(name: &str) -> Option<AnyScore> {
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

/// Holds the first arrangement in lex order.
struct FixedPoints(Vec<u32>);

impl Local for FixedPoints {
    #[inline(always)]
    fn read(&self, state: State, step: Step, _: End) -> (i64, State) {
        ((self.0[step.position] == step.symbol).into(), state)
    }

    fn term_range(&self, position: usize, symbol: u32, _: usize) -> [i64; 2] {
        [(self.0[position] == symbol).into(); 2]
    }
}

fn fixed_points(runs: &[(u32, usize)]) -> AnyScore {
    let ascending = runs.iter().flat_map(|&(symbol, count)| std::iter::repeat_n(symbol, count));
    Arc::new(ByReading(FixedPoints(ascending.collect()), Some(Law::FixedPoints)))
}

impl Subject {
    /// New names go after the old ones.
    pub fn names(&self) -> Vec<&'static str> {
        const WORD: &[&str] = &["inversions", "descents", "descent_sum"];
        const PATH: &[&str] = &["height", "peaks", "returns"];
        const DYCK: &[&str] =
            &["area", "height", "peaks", "valleys", "returns", "major_index", "bounce", "dinv"];
        match self {
            Self::Word => WORD.into(),
            Self::Arrangement(_) => [WORD, &["fixed_points"]].concat(),
            Self::Path { .. } => [PATH, WORD, &["height_sum"]].concat(),
            Self::DyckWord(2) => [DYCK, WORD, &["height_sum"]].concat(),
            Self::DyckWord(_) => [PATH, WORD, &["height_sum", "area"]].concat(),
            Self::Tree(_) => vec!["height", "leaves", "root_degree", "path_length"],
        }
    }

    pub fn score(&self, name: &str) -> Option<AnyScore> {
        match *self {
            _ if !self.names().contains(&name) => None,
            Self::Arrangement(ref runs) if name == "fixed_points" => Some(fixed_points(runs)),
            Self::Word | Self::Arrangement(_) => of_word(name),
            Self::Path { slope, flat_width, .. } => of_path(name, slope, flat_width),
            Self::DyckWord(k) => of_path(name, Slope::kary(k), 1),
            Self::Tree(kind) => of_tree(name, kind),
        }
    }

    /// Whether this statistic could pass `i64`, on words of this length and largest symbol.
    pub fn could_overflow(&self, name: &str, length: usize, largest: u32) -> bool {
        let slope = match *self {
            Self::Path { slope, is_prefix: true, .. } if name == "height_sum" => slope,
            _ => return false,
        };
        // Only a prefix gets so high: a complete path must come down again, a unit at a time.
        let highest = length as f64 * slope.rise(largest) as f64;
        length as f64 * highest >= 2f64.powi(63)
    }
}
