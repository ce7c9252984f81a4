//! The bound for a quadratic form on so many of some items.
//!
//! An item that is left can add at most its gain against those that are picked, and half of its best few pairs
//! with the others that are left. The best few of these *hopes* bound all. They need no sorting: for any
//! threshold t, the largest k of some numbers add up to at most k t, plus all that lies above t.

use super::bound::{Bound, Branch, larger, order_by};
use super::problem::Problem;
use super::relax::relaxed;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;

/// Rows are filled up to a multiple of this, with items that have no hope.
const LANES: usize = 8;
const TRIES: usize = 3;

pub struct Picks {
    order: Vec<usize>,
    /// The option that stands for a pick.
    picked: usize,
    /// The fewest and the most picks.
    counts: [usize; 2],
    /// The length of a row. From here on, items go by depth.
    stride: usize,
    pairs: Vec<f64>,
    /// By depth, number of partners and item: half of its best pairs from there on.
    tops: Vec<f64>,
    /// By depth: the number of picks, and the merit so far.
    reached: Vec<(usize, f64)>,
    /// By number of picks: the gain of each item, and the threshold that last served.
    gains: Vec<f64>,
    thresholds: Vec<f64>,
    /// About how far apart the hopes near a threshold are.
    spacing: f64,
}

/// Adds a number to some that fall, and keeps only the most.
pub fn insert_falling(best: &mut Vec<f64>, number: f64, most: usize) {
    best.insert(best.partition_point(|&it| it >= number), number);
    best.truncate(most);
}

impl Picks {
    /// Each position has two options, and so many have the second.
    pub fn new(problem: &Problem, counts: [usize; 2], order: Option<Vec<usize>>) -> Result<Self> {
        let (items, is_exact) = (problem.width(), counts[0] == counts[1]);
        let picked = usize::from(counts[1] <= items - counts[0]);
        let counts = if picked == 1 { counts } else { [items - counts[1], items - counts[0]] };
        let (cell, partners) = (
            |item: usize, pick: usize| (item, 2 * item + (pick ^ picked ^ 1)),
            counts[1].saturating_sub(1),
        );
        let (mut pairs, mut singles, mut start) =
            (vec![vec![0.0; items]; items], vec![0.0; items], 0.0);
        for (a, b) in (0..items).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let [none, only_a, only_b, both] =
                [0, 1, 2, 3].map(|it| problem.pair(cell(a, it % 2), cell(b, it / 2)));
            (pairs[a][b], pairs[b][a]) =
                (both - only_a - only_b + none, both - only_a - only_b + none);
            (singles[a], singles[b], start) =
                (singles[a] + only_a - none, singles[b] + only_b - none, start + none);
            tick(32)?;
        }
        // Each pick has the same number of partners, so what all its pairs share is as well its own.
        if is_exact {
            let shared: Vec<_> =
                pairs.iter().map(|row| row.iter().sum::<f64>() / items as f64).collect();
            for (a, row) in pairs.iter_mut().enumerate() {
                row.iter_mut().zip(&shared).for_each(|(pair, other)| *pair -= shared[a] + other);
                singles[a] += shared[a] * partners as f64;
            }
        }
        let hope = |it: f64| if is_exact { it / 2.0 } else { larger(it / 2.0, 0.0) };
        let hopes = |item: usize| {
            let mut best = Vec::new();
            (0..items)
                .filter(|&it| it != item)
                .for_each(|it| insert_falling(&mut best, hope(pairs[item][it]), partners));
            singles[item] + best.iter().sum::<f64>()
        };
        let hopes: Vec<_> = (0..items).map(hopes).collect();
        let mut hoped = problem.gains.clone();
        (0..items).for_each(|item| hoped[cell(item, 1).1] += hopes[item]);
        let relaxed = relaxed(problem, &hoped)?;
        let own = |item: usize| relaxed.gains[cell(item, 1).1] - relaxed.gains[cell(item, 0).1];
        let order = order_by(order, || (0..items).map(|item| own(item) + hopes[item]).collect());
        start +=
            relaxed.offset + (0..items).map(|item| relaxed.gains[cell(item, 0).1]).sum::<f64>();

        let (stride, levels) = (items + LANES, partners + 1);
        let mut this = Self {
            picked,
            counts,
            stride,
            pairs: vec![0.0; items * stride],
            tops: vec![f64::NEG_INFINITY; items * levels * stride],
            reached: vec![(0, start); items + 1],
            gains: vec![0.0; (levels + 1) * stride],
            thresholds: vec![0.0; levels],
            spacing: 0.0,
            order,
        };
        for (at, &item) in this.order.iter().enumerate() {
            this.gains[at] = own(item) + singles[item];
            let mut best = Vec::new();
            for (depth, &other) in this.order.iter().enumerate().rev() {
                this.pairs[at * stride + depth] = pairs[item][other];
                if other != item {
                    insert_falling(&mut best, hope(pairs[item][other]), partners);
                }
                let mut sum = 0.0;
                for level in (0..levels).filter(|_| depth <= at) {
                    this.tops[(depth * levels + level) * stride + at] = sum;
                    sum += best.get(level).unwrap_or(&0.0);
                }
            }
            tick(8 * items * levels)?;
        }
        let squares = this.pairs.iter().map(|it| it * it).sum::<f64>() / (items * items) as f64;
        let mean = this.gains[..items].iter().sum::<f64>() / items as f64;
        let own_squares =
            this.gains[..items].iter().map(|it| (it - mean).powi(2)).sum::<f64>() / items as f64;
        this.spacing = 2.0 * (squares * levels as f64 / 2.0 + own_squares).sqrt();
        this.thresholds.fill(mean);
        Ok(this)
    }
}

/// What lies above the threshold, and how many hopes do.
#[inline(always)]
fn above(gains: &[[f64; LANES]], tops: &[[f64; LANES]], threshold: f64) -> (f64, f64) {
    let (mut sums, mut counts) = ([0.0; LANES], [0.0; LANES]);
    for (gains, tops) in gains.iter().zip(tops) {
        for lane in 0..LANES {
            let excess = gains[lane] + tops[lane] - threshold;
            sums[lane] += larger(excess, 0.0);
            counts[lane] += if excess > 0.0 { 1.0 } else { 0.0 };
        }
    }
    let total = |it: [f64; LANES]| {
        ((it[0] + it[4]) + (it[2] + it[6])) + ((it[1] + it[5]) + (it[3] + it[7]))
    };
    (total(sums), total(counts))
}

impl Bound for Picks {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, _: &[f64], out: &mut Vec<Branch>) {
        let ((picks, merit), items) = (self.reached[depth], self.order.len() - depth);
        let (pick, pass) = (self.picked as u32, 1 - self.picked as u32);
        let Some(partners) = (self.counts[1] - picks).checked_sub(1) else {
            return out.push(Branch { bound: merit, option: pass });
        };
        let (length, left) = (items.next_multiple_of(LANES), (partners + 1) as f64);
        let gains = &self.gains[picks * self.stride + depth..][..length];
        let tops = &self.tops[(depth * self.thresholds.len() + partners) * self.stride + depth..]
            [..length];
        let lowest = if self.counts[0] == self.counts[1] { f64::NEG_INFINITY } else { 0.0 };
        let (mut threshold, step) =
            (larger(self.thresholds[picks], lowest), self.spacing / items as f64);
        let mut bounds = [f64::INFINITY; 2];
        vectorised(
            #[inline(always)]
            || {
                for _ in 0..TRIES {
                    let (excess, count) = above(gains.as_chunks().0, tops.as_chunks().0, threshold);
                    let (all, own) =
                        (merit + left * threshold + excess, gains[0] + tops[0] - threshold);
                    bounds = [
                        bounds[0].min(all - larger(own, 0.0)),
                        bounds[1].min(all - larger(-own, 0.0)),
                    ];
                    if all < need || count == left {
                        break;
                    }
                    threshold = larger(threshold + step * (count - left), lowest);
                }
            },
        );
        self.thresholds[picks] = threshold;
        if bounds[0] >= need && picks + items > self.counts[0] {
            out.push(Branch { bound: bounds[0], option: pass });
        }
        if bounds[1] >= need {
            out.push(Branch { bound: bounds[1], option: pick });
        }
    }

    fn enter(&mut self, depth: usize, option: usize) {
        let (picks, merit) = self.reached[depth];
        self.reached[depth + 1] = (picks, merit);
        if option == self.picked {
            let (gains, next) = self.gains[picks * self.stride..].split_at_mut(self.stride);
            let later = depth + 1..self.order.len();
            let (pairs, next) =
                (&self.pairs[depth * self.stride..][later.clone()], &mut next[later.clone()]);
            next.iter_mut()
                .zip(&gains[later])
                .zip(pairs)
                .for_each(|((next, gain), pair)| *next = gain + pair);
            self.reached[depth + 1] = (picks + 1, merit + gains[depth]);
        }
    }

    fn keeps_limit(&self) -> bool {
        true
    }
}
