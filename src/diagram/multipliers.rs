//! A bound on the best member that takes carried conditions into account (Lagrangian relaxation).
//!
//! If a member's weight is at most 10, its merit is at most `merit + m * (10 - weight)`, for any
//! positive multiplier m. That is one sum, whose best is known for each node. With the multiplier that
//! makes the bound least, a knapsack needs little search.
//!
//! Multipliers are found roughly, in floats. The bound is then worked out exactly, in integers.

use std::ops::{Add, Mul};

use super::budget::Budget;
use super::constrained::Constrained;
use super::graph::Place;
use crate::base::error::Result;

/// A multiplier is tried between e^-12 and e^12 times the ratio of the two scores' sizes.
const REACH: f64 = 12.0;
const TRIALS: usize = 24;
/// The first score's size, times its multiplier, has about so many bits.
const BITS: i32 = 96;

/// The sum of the scores with these multipliers, and the best that each node can add to it.
struct Relaxed<N> {
    multipliers: Vec<N>,
    /// What the conditions' bounds add.
    offset: N,
    rests: Vec<N>,
}

trait Number: Copy + Default + PartialOrd + Add<Output = Self> + Mul<Output = Self> {
    fn of(value: i64) -> Self;
}

impl Number for f64 {
    fn of(value: i64) -> Self {
        value as Self
    }
}

impl Number for i128 {
    fn of(value: i64) -> Self {
        value.into()
    }
}

impl<N: Number> Relaxed<N> {
    fn new(multipliers: Vec<N>, constrained: &Constrained, budget: &mut Budget) -> Result<Self> {
        let (diagram, zero) = (&constrained.diagram, N::default());
        let offset = constrained.carried.iter().fold(zero, |offset, carried| {
            let (multiplier, interval) = (multipliers[carried.score], carried.interval);
            let bound = if multiplier > zero { interval.low } else { interval.high };
            offset + multiplier * N::of(bound) * N::of(-1)
        });
        let mut this = Self { multipliers, offset, rests: vec![zero; diagram.nodes()] };
        for node in (0..diagram.nodes()).rev() {
            let through = |edge: usize| this.sum(diagram.terms(edge), diagram.edges[edge].target);
            let each = diagram.edges_of(node as u32).map(through);
            this.rests[node] = each.reduce(|a, b| if a > b { a } else { b }).unwrap_or(zero);
            budget.spend(4 * diagram.edges_of(node as u32).len())?;
        }
        Ok(this)
    }

    #[inline]
    fn sum(&self, values: &[i64], node: u32) -> N {
        let rest = self.rests.get(node as usize).copied().unwrap_or_default();
        self.multipliers.iter().zip(values).fold(rest, |sum, (&it, &value)| sum + it * N::of(value))
    }
}

pub struct Multipliers {
    relaxed: Relaxed<i128>,
    /// That of the first score is 2 to this power.
    shift: u32,
}

impl Multipliers {
    /// The first score is a sum, and every member goes on from one of the sources.
    ///
    /// `steps` may name a score that is the first but for rounding, in steps that are `2^power / divisor`
    /// of the first's units. A bound on it then has just that multiplier, which floats could not find.
    pub fn new(
        constrained: &Constrained,
        sources: &[Place],
        largest: bool,
        steps: Option<(usize, i32, u64)>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let diagram = &constrained.diagram;
        budget.hold(16 * diagram.nodes())?;
        let size_of = |score: usize| {
            let term =
                (0..diagram.edges.len()).map(|edge| diagram.terms(edge)[score].unsigned_abs());
            let start = sources.iter().map(|source| source.values[score].unsigned_abs());
            1.0 + term.max().unwrap_or(0) as f64 * diagram.layers.len() as f64
                + start.max().unwrap_or(0) as f64
        };
        let sizes: Vec<f64> = (0..diagram.folds.len()).map(size_of).collect();
        let (sign, shift) = (if largest { 1 } else { -1 }, BITS - sizes[0].log2() as i32);
        let bound_with = |multipliers: &[f64], budget: &mut Budget| {
            let relaxed = Relaxed::new(multipliers.to_vec(), constrained, budget)?;
            let each = sources.iter().map(|it| relaxed.sum(&it.values, it.node) + relaxed.offset);
            Result::Ok(each.fold(f64::NEG_INFINITY, f64::max))
        };
        let mut rough = vec![0.0; sizes.len()];
        rough[0] = sign.into();
        let rounds = if constrained.carried.len() == 1 { 1 } else { 4 };
        for carried in (0..rounds).flat_map(|_| &constrained.carried) {
            let mut bound_at = |level: f64| {
                rough[carried.score] = level.sinh() * sizes[0] / sizes[carried.score];
                bound_with(&rough, budget)
            };
            let mut low = if carried.interval.high < i64::MAX { -REACH } else { 0.0 };
            let mut high = if carried.interval.low > i64::MIN { REACH } else { 0.0 };
            // The bound is convex in the multiplier.
            for _ in 0..TRIALS {
                let (left, right) = (low + 0.45 * (high - low), low + 0.55 * (high - low));
                (low, high) =
                    if bound_at(left)? < bound_at(right)? { (low, right) } else { (left, high) };
            }
            bound_at(low)?;
        }
        let exact = rough.iter().map(|&it| libm::scalbn(it, shift) as i128).collect();
        let mut this =
            Self { relaxed: Relaxed::new(exact, constrained, budget)?, shift: shift as u32 };
        let is_bounded = |score: usize| {
            let mut carried = constrained.carried.iter().filter(|it| it.score == score);
            carried.any(|it| {
                if largest { it.interval.high < i64::MAX } else { it.interval.low > i64::MIN }
            })
        };
        if let Some((score, power, divisor)) = steps.filter(|it| is_bounded(it.0)) {
            let step = (num_bigint::BigUint::from(1u8) << (shift + power).max(0)) / divisor;
            let mut exact = vec![0; sizes.len()];
            (exact[0], exact[score]) =
                (i128::from(sign) << shift, i128::try_from(step).unwrap_or(0) * i128::from(-sign));
            let other = Self { relaxed: Relaxed::new(exact, constrained, budget)?, ..this };
            let on_all = |it: &Self| sources.iter().map(|source| it.bound(source)).max();
            if on_all(&other) <= on_all(&this) {
                this = other;
            }
        }
        Ok(this)
    }

    /// No member that goes on from here has a larger merit.
    #[inline]
    pub fn bound(&self, place: &Place) -> i64 {
        let bound =
            (self.relaxed.sum(&place.values, place.node) + self.relaxed.offset) >> self.shift;
        bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }
}
