//! A bound on the best member that takes loose conditions into account (Lagrangian relaxation).
//!
//! If a member's weight is at most 10, its merit is at most `merit + price * (10 - weight)`, for any
//! positive price. That is one sum, whose best is known for each node. With the price that makes
//! the bound least, a knapsack needs little search.

use super::budget::Budget;
use super::product::Product;
use crate::error::Result;
use crate::set::Place;

/// A price is tried between e^-12 and e^12 times the ratio of the two scores' sizes.
const REACH: f64 = 12.0;
const TRIALS: usize = 24;

pub struct Prices {
    /// By score. That of the first is 1 if larger is better, and else -1.
    prices: Vec<f64>,
    /// What the conditions' bounds add.
    offset: f64,
    rests: Vec<f64>,
    /// More than rounding can take away.
    margin: f64,
}

impl Prices {
    /// The first score is a sum, and every member goes on from one of the sources.
    pub fn new(
        product: &Product,
        sources: &[Place],
        largest: bool,
        budget: &mut Budget,
    ) -> Result<Self> {
        let graph = &product.graph;
        budget.hold(8 * graph.nodes())?;
        let size_of = |score: usize| {
            let term = (0..graph.edges.len()).map(|edge| graph.terms(edge)[score].unsigned_abs());
            let start = sources.iter().map(|source| source.values[score].unsigned_abs());
            1.0 + term.max().unwrap_or(0) as f64 * graph.layers.len() as f64
                + start.max().unwrap_or(0) as f64
        };
        let sizes: Vec<f64> = (0..graph.folds.len()).map(size_of).collect();
        let mut prices = vec![0.0; sizes.len()];
        prices[0] = if largest { 1.0 } else { -1.0 };
        let mut this = Self { prices, offset: 0.0, rests: vec![0.0; graph.nodes()], margin: 0.0 };
        let rounds = if product.loose.len() == 1 { 1 } else { 4 };
        for loose in (0..rounds).flat_map(|_| &product.loose) {
            let mut bound_at = |level: f64| {
                this.prices[loose.score] = level.sinh() * sizes[0] / sizes[loose.score];
                this.least_bound(product, sources, budget)
            };
            let mut low = if loose.interval.high < i64::MAX { -REACH } else { 0.0 };
            let mut high = if loose.interval.low > i64::MIN { REACH } else { 0.0 };
            // The bound is convex in the price.
            for _ in 0..TRIALS {
                let (left, right) = (low + 0.45 * (high - low), low + 0.55 * (high - low));
                (low, high) =
                    if bound_at(left)? < bound_at(right)? { (low, right) } else { (left, high) };
            }
            bound_at(low)?;
        }
        let size: f64 =
            this.prices.iter().zip(&sizes).map(|(price, size)| 2.0 * price.abs() * size).sum();
        this.margin = 4.0 * f64::EPSILON * size * (graph.layers.len() + 8 * sizes.len()) as f64;
        Ok(this)
    }

    fn priced(&self, values: &[i64]) -> f64 {
        self.prices.iter().zip(values).map(|(price, &value)| price * value as f64).sum()
    }

    fn unrounded(&self, place: &Place) -> f64 {
        self.priced(&place.values)
            + self.offset
            + self.rests.get(place.node as usize).unwrap_or(&0.0)
    }

    /// Applies the present prices, and returns the bound on all members.
    fn least_bound(
        &mut self,
        product: &Product,
        sources: &[Place],
        budget: &mut Budget,
    ) -> Result<f64> {
        let offsets = product.loose.iter().map(|loose| match self.prices[loose.score] {
            price if price > 0.0 => -price * loose.interval.low as f64,
            price => -price * loose.interval.high as f64,
        });
        self.offset = offsets.sum();
        let graph = &product.graph;
        for node in (0..graph.nodes()).rev() {
            let rest =
                |edge: usize| self.rests.get(graph.edges[edge].target as usize).unwrap_or(&0.0);
            let each =
                graph.edges_of(node as u32).map(|edge| self.priced(graph.terms(edge)) + rest(edge));
            self.rests[node] = each.fold(f64::NEG_INFINITY, f64::max);
            budget.spend(4 * graph.edges_of(node as u32).len())?;
        }
        Ok(sources.iter().map(|source| self.unrounded(source)).fold(f64::NEG_INFINITY, f64::max))
    }

    /// No member that goes on from here has a larger merit.
    pub fn bound(&self, place: &Place) -> i64 {
        (self.unrounded(place) + self.margin).floor() as i64
    }
}
