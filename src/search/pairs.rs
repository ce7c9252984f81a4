//! The bound for a quadratic form on any options, such as a QUBO (a Russian doll search).
//!
//! A position that is left adds at most its best gain against those that are filled. What is left adds at most
//! its *doll* within itself: the best that the last so many positions can do alone. Dolls are found by the same
//! search, from the smallest, each with the help of those inside it.

use super::bound::{Bound, Branch, larger, largest, order_by};
use super::problem::Problem;
use super::relax::relaxed;
use crate::base::error::Result;
use crate::base::interrupt::tick;

pub struct Pairs {
    order: Vec<usize>,
    /// By depth, its first cell; and then their number. From here on, cells go by depth.
    starts: Vec<usize>,
    has_two_options: bool,
    /// By two cells. Over the options of either position they add up to 0, so that dolls are small.
    pairs: Vec<f64>,
    /// By depth.
    dolls: Vec<f64>,
    merits: Vec<f64>,
    /// By depth and cell.
    gains: Vec<f64>,
}

impl Pairs {
    /// It spends up to so many nanoseconds on dolls.
    pub fn new(problem: &Problem, order: Option<Vec<usize>>, time: f64) -> Result<Self> {
        let (width, cells) = (problem.width(), problem.symbols.len());
        let (mut pairs, mut singles, mut start) =
            (vec![vec![0.0; cells]; cells], vec![0.0; cells], 0.0);
        for (p, q) in (0..width).flat_map(|p| (0..p).map(move |q| (p, q))) {
            let (ours, theirs) = (problem.cells(p), problem.cells(q));
            let (mut of_ours, mut of_theirs) = (vec![0.0; ours.len()], vec![0.0; theirs.len()]);
            let each = || ours.clone().flat_map(|a| theirs.clone().map(move |b| (a, b)));
            for (a, b) in each() {
                pairs[a][b] = problem.pair((p, a), (q, b));
                of_ours[a - ours.start] += pairs[a][b] / theirs.len() as f64;
                of_theirs[b - theirs.start] += pairs[a][b] / ours.len() as f64;
            }
            let mean = of_ours.iter().sum::<f64>() / ours.len() as f64;
            for (a, b) in each() {
                pairs[a][b] += mean - of_ours[a - ours.start] - of_theirs[b - theirs.start];
                pairs[b][a] = pairs[a][b];
            }
            ours.clone()
                .zip(of_ours)
                .chain(theirs.clone().zip(of_theirs))
                .for_each(|(cell, it)| singles[cell] += it);
            start -= mean;
            tick(64 + 16 * ours.len() * theirs.len())?;
        }
        let hoped: Vec<_> = singles.iter().zip(&problem.gains).map(|(a, b)| a + b).collect();
        let relaxed = relaxed(problem, &hoped)?;
        let weight =
            |own: std::ops::Range<usize>| pairs[own].iter().flatten().map(|it| it.abs()).sum();
        let order = order_by(order, || problem.positions().map(weight).collect());
        let by_depth: Vec<_> = order.iter().flat_map(|&position| problem.cells(position)).collect();
        let mut starts = vec![0];
        order
            .iter()
            .for_each(|&it| starts.push(starts[starts.len() - 1] + problem.cells(it).len()));
        let mut this = Self {
            pairs: by_depth
                .iter()
                .flat_map(|&a| by_depth.iter().map(|&b| pairs[a][b]).collect::<Vec<_>>())
                .collect(),
            has_two_options: problem.has_two_options(),
            dolls: vec![0.0; width + 1],
            merits: vec![0.0; width + 1],
            gains: vec![0.0; (width + 1) * cells],
            starts,
            order,
        };
        let mut work = time;
        for depth in (1..width).rev() {
            let mut best = this.dolls[depth + 1];
            let is_found = this.find_doll(depth, &mut best, &mut work, &mut Vec::new())?;
            let mut roots = Vec::new();
            this.branch(depth, best, &[], &mut roots);
            this.dolls[depth] =
                roots.iter().filter(|_| !is_found).fold(best, |most, it| larger(it.bound, most));
        }
        this.merits[0] = start + relaxed.offset;
        this.gains
            .iter_mut()
            .zip(&by_depth)
            .for_each(|(gain, &cell)| *gain = relaxed.gains[cell] + singles[cell]);
        Ok(this)
    }

    /// Raises `best` to the most from here on; `false` if the work has run out.
    fn find_doll(
        &mut self,
        depth: usize,
        best: &mut f64,
        work: &mut f64,
        stack: &mut Vec<Branch>,
    ) -> Result<bool> {
        let (first, time) =
            (stack.len(), 32 + 3 * (self.starts[self.order.len()] - self.starts[depth]));
        self.branch(depth, *best, &[], stack);
        stack[first..].sort_unstable_by(|a, b| a.bound.total_cmp(&b.bound));
        *work -= time as f64;
        tick(time)?;
        while *work > 0.0 && stack.len() > first {
            let Some(Branch { bound, option }) = stack.pop().filter(|it| it.bound > *best) else {
                continue;
            };
            if depth + 1 == self.order.len() {
                *best = bound;
            } else {
                self.enter(depth, option as usize);
                self.find_doll(depth + 1, best, work, stack)?;
            }
        }
        Ok(*work > 0.0)
    }
}

impl Bound for Pairs {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, _: &[f64], out: &mut Vec<Branch>) {
        let (cells, later) = (self.starts[self.order.len()], self.starts[depth + 1]);
        let gains = &self.gains[depth * cells..][..cells];
        for (option, cell) in (0..).zip(self.starts[depth]..later) {
            let pairs = &self.pairs[cell * cells..][..cells];
            let rest: f64 = if self.has_two_options {
                let both =
                    gains[later..].as_chunks::<2>().0.iter().zip(pairs[later..].as_chunks::<2>().0);
                both.map(|(gain, pair)| larger(gain[0] + pair[0], gain[1] + pair[1])).sum()
            } else {
                let best = |own: &[usize]| {
                    (own[0]..own[1])
                        .fold(largest(&[]), |most, it| larger(gains[it] + pairs[it], most))
                };
                self.starts[depth + 1..].windows(2).map(best).sum()
            };
            let bound = self.merits[depth] + gains[cell] + rest + self.dolls[depth + 1];
            out.extend((bound >= need).then_some(Branch { bound, option }));
        }
    }

    fn enter(&mut self, depth: usize, option: usize) {
        let (cells, later) = (self.starts[self.order.len()], self.starts[depth + 1]);
        let (cell, (gains, next)) =
            (self.starts[depth] + option, self.gains[depth * cells..].split_at_mut(cells));
        let sums = gains[later..].iter().zip(&self.pairs[cell * cells + later..]);
        next[later..].iter_mut().zip(sums).for_each(|(next, (gain, pair))| *next = gain + pair);
        self.merits[depth + 1] = self.merits[depth] + gains[cell];
    }
}
