//! The bound for a sum over the neighbours in a permutation: a round trip, or a path.
//!
//! For a few items it is exact: a table has the best way on from each item through each set of the others
//! (Held and Karp). A round trip has to end at its first item, so it needs a table for each of those.
//! For more items, the best assignment of a successor to each gives a bound, less the regret of each step.

use super::assignment::Costs;
use super::bound::{Bound, Branch, larger};
use super::problem::Problem;
use crate::base::error::Result;
use crate::base::kernel::vectorised;
use crate::base::memory::require_room;
use crate::plan::search::has_tour_table;

pub struct Tours {
    order: Vec<usize>,
    is_cyclic: bool,
    /// By the item that is met first, and then by the other. With no table, these are less than 0.
    gains: Vec<Vec<f64>>,
    table: Option<Table>,
    /// By depth: the item, and the merit before it.
    path: Vec<(usize, f64)>,
    is_used: Vec<bool>,
}

/// Its items are all but the one that it `ends` at.
struct Table {
    ends: Option<usize>,
    /// By set of items, and then by the item that comes before those. Merits are scaled and rounded up.
    rests: Vec<i32>,
    lanes: usize,
    scale: f64,
}

impl Table {
    fn number(&self, item: usize) -> usize {
        item - usize::from(self.ends.is_some_and(|end| end < item))
    }

    fn fill(&mut self, gains: &[Vec<f64>], ends: Option<usize>) {
        self.ends = ends;
        match self.lanes {
            16 => self.fill_lanes::<16>(gains),
            _ => self.fill_lanes::<24>(gains),
        }
    }

    fn fill_lanes<const LANES: usize>(&mut self, gains: &[Vec<f64>]) {
        let items: Vec<_> = (0..gains.len()).filter(|&it| Some(it) != self.ends).collect();
        let steps_to = |item: usize| -> [i32; LANES] {
            std::array::from_fn(|lane| {
                items.get(lane).map_or(0, |&it| (gains[it][item] * self.scale).ceil() as i32)
            })
        };
        let (steps, last): (Vec<_>, _) = (
            items.iter().map(|&it| steps_to(it)).collect(),
            self.ends.map_or([0; LANES], steps_to),
        );
        self.rests.resize(LANES << items.len(), 0);
        let rests = self.rests.as_chunks_mut::<LANES>().0;
        rests[0] = last;
        vectorised(
            #[inline(always)]
            || {
                for set in 1..rests.len() {
                    let (mut best, mut others) = ([i32::MIN; LANES], set);
                    while others != 0 {
                        let next = others.trailing_zeros() as usize;
                        let (steps, rest) = (&steps[next], rests[set ^ 1 << next][next]);
                        (0..LANES).for_each(|lane| {
                            best[lane] = best[lane].max(steps[lane].wrapping_add(rest))
                        });
                        others &= others - 1;
                    }
                    rests[set] = best;
                }
            },
        );
    }
}

impl Tours {
    /// The order is from one end.
    pub fn new(problem: &Problem, order: Option<Vec<usize>>) -> Result<Self> {
        let neighbours = problem.score.neighbours().expect("the problem is of that kind");
        let (items, is_cyclic) = (problem.width(), neighbours.is_cyclic());
        let order = order.unwrap_or_else(|| (0..items).collect());
        let gain = |a: usize, b: usize| {
            let [left, right] =
                if order[0] == 0 { [a, b] } else { [b, a] }.map(|it| problem.symbols[it]);
            if a == b && items > 1 { 0.0 } else { problem.merit(neighbours.weight(left, right)) }
        };
        let mut gains: Vec<Vec<_>> =
            (0..items).map(|a| (0..items).map(|b| gain(a, b)).collect()).collect();
        let size = gains.iter().flatten().fold(1.0, |size, it| larger(it.abs(), size))
            * (items + 1) as f64;
        let (mut table, mut start, others) = (None, 0.0, items - usize::from(is_cyclic));
        if has_tour_table(others) {
            let lanes = if others <= 16 { 16 } else { 24 };
            require_room((4 * lanes) << others, "the table of a tour")?;
            table = Some(Table {
                ends: None,
                rests: Vec::new(),
                lanes,
                scale: libm::scalbn(1.0, 29 - libm::ilogb(size)),
            });
        } else {
            // A path is a round trip through one more item, to and from which all steps are free.
            let merit = |a: usize, b: usize| {
                if a == b {
                    -2.0 * size
                } else if a.max(b) < items {
                    gains[a][b]
                } else {
                    0.0
                }
            };
            let costs = Costs::new(items + usize::from(!is_cyclic), merit);
            let matching = costs.solve()?;
            let regret =
                |a: usize, b: usize| costs.at(a, b) - matching.of_rows[a] - matching.of_columns[b];
            gains = (0..items)
                .map(|a| (0..items).map(|b| -regret(a, b) / costs.scale).collect())
                .collect();
            start = -matching.cost / costs.scale;
        }
        Ok(Self {
            order,
            is_cyclic,
            gains,
            table,
            path: vec![(0, start); items + 1],
            is_used: vec![false; items],
        })
    }

    /// With the item at this depth.
    fn merit(&self, depth: usize, item: usize) -> f64 {
        self.path[depth].1
            + depth.checked_sub(1).map_or(0.0, |it| self.gains[self.path[it].0][item])
    }
}

impl Bound for Tours {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, _: &[f64], out: &mut Vec<Branch>) {
        self.is_used.fill(false);
        self.path[..depth].iter().for_each(|it| self.is_used[it.0] = true);
        let (ends, is_unknown) =
            (self.is_cyclic.then_some(self.path[0].0), self.is_cyclic && depth == 0);
        if let Some(table) =
            self.table.as_mut().filter(|it| !is_unknown && (it.ends != ends || it.rests.is_empty()))
        {
            table.fill(&self.gains, ends);
        }
        let left = (0..self.is_used.len()).filter(|&it| !self.is_used[it]);
        let table = self.table.as_ref().filter(|_| !is_unknown);
        let set =
            table.map_or(0, |table| left.clone().map(|it| 1 << table.number(it)).sum::<usize>());
        for item in left {
            let rest = match (table, ends) {
                (Some(it), _) => {
                    f64::from(it.rests[(set ^ 1 << it.number(item)) * it.lanes + it.number(item)])
                        / it.scale
                }
                _ if self.table.is_some() => f64::MAX,
                (_, Some(first)) if depth + 1 == self.order.len() => self.gains[item][first],
                _ => 0.0,
            };
            let bound = self.merit(depth, item) + rest;
            out.extend((bound >= need).then_some(Branch { bound, option: item as u32 }));
        }
    }

    fn enter(&mut self, depth: usize, item: usize) {
        (self.path[depth].0, self.path[depth + 1].1) = (item, self.merit(depth, item));
    }

    fn keeps_limit(&self) -> bool {
        true
    }

    fn is_close(&self) -> bool {
        self.table.is_none()
    }
}
