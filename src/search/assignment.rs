//! The bound for a sum over the positions of an arrangement: the best assignment of what is left.
//!
//! Rows are positions, and there is a column for each copy of a symbol. To give a row another column than its
//! best starts a chain: the owner of that column moves on, and so on, until the first column is taken. One run of
//! Dijkstra's method finds the cheapest chain for every column, so the search meets no dead end.

use super::bound::{Bound, Branch, larger};
use super::problem::Problem;
use super::relax::relaxed_by;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;

const NONE: usize = usize::MAX;

/// The cheapest assignment, with the prices that prove it: no cost is less than those of its row and column.
#[derive(Clone, Default)]
pub struct Matching {
    pub of_rows: Vec<f64>,
    pub of_columns: Vec<f64>,
    /// By row.
    columns: Vec<usize>,
    pub cost: f64,
}

/// The chains that end by taking one column. All is by row.
#[derive(Clone, Default)]
struct Chains {
    /// What it costs more, for the row to leave its column; infinite if that has not been found.
    costs: Vec<f64>,
    /// The column that it then takes.
    moves: Vec<usize>,
    /// The least cost so far, of rows that are not done; infinite for the others.
    open: Vec<f64>,
}

/// Costs by column and then by row. They are whole numbers, so that all sums of them are exact.
pub struct Costs {
    cells: Vec<f64>,
    side: usize,
    /// The cost of a merit of -1.
    pub scale: f64,
}

impl Costs {
    /// They are rounded towards better merits. `merit` takes a row and a column.
    pub fn new(side: usize, merit: impl Fn(usize, usize) -> f64) -> Self {
        let mut cells = Vec::with_capacity(side * side);
        (0..side).for_each(|column| cells.extend((0..side).map(|row| merit(row, column))));
        let size = cells.iter().fold(f64::MIN_POSITIVE.sqrt(), |size, it| larger(it.abs(), size));
        let scale = libm::scalbn(1.0, 48 - libm::ilogb(size * side as f64));
        vectorised(
            #[inline(always)]
            || cells.iter_mut().for_each(|it| *it = (-*it * scale).floor()),
        );
        Self { cells, side, scale }
    }

    #[inline]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[column * self.side + row]
    }

    /// By shortest augmenting paths, one for each column that finds its cheapest row taken.
    pub fn solve(&self) -> Result<Matching> {
        let (side, mut chains) = (self.side, Chains::default());
        let mut matching = Matching {
            of_rows: vec![f64::INFINITY; side],
            of_columns: vec![0.0; side],
            columns: vec![NONE; side],
            cost: 0.0,
        };
        for column in self.cells.chunks(side) {
            matching
                .of_rows
                .iter_mut()
                .zip(column)
                .for_each(|(least, &it)| *least = -larger(-*least, -it));
        }
        for column in 0..side {
            chains.start(side);
            let mut last = (column, 0.0);
            let row = loop {
                let row = chains.extend(self, &matching, 0, last);
                last = (matching.columns[row], chains.close(row));
                tick(side)?;
                if last.0 == NONE {
                    break row;
                }
            };
            matching.shift(&chains, 0, row, column);
        }
        matching.cost = (0..side).map(|row| self.at(row, matching.columns[row])).sum();
        Ok(matching)
    }
}

impl Chains {
    fn start(&mut self, side: usize) {
        for costs in [&mut self.costs, &mut self.open] {
            costs.clear();
            costs.resize(side, f64::INFINITY);
        }
        self.moves.resize(side, NONE);
    }

    /// Lets the rows from `first` on move to a column that is free at some cost. Returns the cheapest open row.
    fn extend(
        &mut self,
        costs: &Costs,
        matching: &Matching,
        first: usize,
        (column, cost): (usize, f64),
    ) -> usize {
        let (side, shift) = (costs.side, cost - matching.of_columns[column]);
        let (cells, prices) =
            (&costs.cells[column * side..][first..side], &matching.of_rows[first..side]);
        let (done, open, moves) =
            (&self.costs[first..side], &mut self.open[first..side], &mut self.moves[first..side]);
        vectorised(
            #[inline(always)]
            || {
                for row in 0..open.len() {
                    let through = cells[row] - prices[row] + shift;
                    let is_better = (through < open[row]) & (done[row] == f64::INFINITY);
                    open[row] = if is_better { through } else { open[row] };
                    moves[row] = if is_better { column } else { moves[row] };
                }
                let (whole, rest) = open.as_chunks::<8>();
                let smaller = |a: f64, b: f64| if a < b { a } else { b };
                let lanes = whole.iter().fold([f64::INFINITY; 8], |a, b| {
                    std::array::from_fn(|at| smaller(a[at], b[at]))
                });
                let least = lanes.iter().chain(rest).copied().fold(f64::INFINITY, smaller);
                first + open.iter().position(|&it| it == least).unwrap_or(0)
            },
        )
    }

    fn close(&mut self, row: usize) -> f64 {
        self.costs[row] = std::mem::replace(&mut self.open[row], f64::INFINITY);
        self.costs[row]
    }
}

impl Matching {
    /// Moves the rows of the chain from `row` to `end`, and the prices of those from `first` on so that
    /// they prove that.
    fn shift(&mut self, chains: &Chains, first: usize, mut row: usize, end: usize) {
        let (reach, mut owners) = (chains.costs[row], vec![NONE; self.columns.len()]);
        self.of_columns[end] += reach;
        for other in (first..self.columns.len()).filter(|&it| chains.costs[it] <= reach) {
            let by = reach - chains.costs[other];
            self.of_rows[other] -= by;
            if let Some(price) = self.of_columns.get_mut(self.columns[other]) {
                (*price, owners[self.columns[other]]) = (*price + by, other);
            }
        }
        while row != NONE {
            self.columns[row] = chains.moves[row];
            row = owners[chains.moves[row]];
        }
    }
}

pub struct Assignment {
    order: Vec<usize>,
    costs: Costs,
    /// By column.
    options: Vec<usize>,
    offset: f64,
    /// By depth: which of the matchings holds there, and the chains of its last branching.
    held: Vec<usize>,
    matchings: Vec<Matching>,
    chains: Vec<Chains>,
    /// By depth and option: the row whose column it would take, and the cost of the best assignment then.
    offers: Vec<Vec<(usize, f64)>>,
    candidates: Vec<(usize, f64)>,
}

impl Assignment {
    pub fn new(problem: &Problem, copies: &[usize], order: Option<Vec<usize>>) -> Result<Self> {
        let (width, order) =
            (problem.width(), order.unwrap_or_else(|| (0..problem.width()).collect()));
        let options: Vec<_> =
            (0..copies.len()).flat_map(|it| std::iter::repeat_n(it, copies[it])).collect();
        // Further rows take the symbols that are left over.
        let cell = |row: usize, column: usize| {
            order.get(row).map(|&it| problem.cells(it).start + options[column])
        };
        let costs_of = |gains: &[f64]| {
            Costs::new(options.len(), |row, column| cell(row, column).map_or(0.0, |it| gains[it]))
        };
        let relaxed = relaxed_by(problem, &problem.rows, &problem.gains, |gains, chosen| {
            let matching = costs_of(gains).solve()?;
            chosen.extend((0..width).filter_map(|row| cell(row, matching.columns[row])));
            Ok(chosen.iter().map(|&cell| gains[cell]).sum())
        })?;
        let costs = costs_of(&relaxed.gains);
        let mut matchings = vec![Matching::default(); width + 1];
        matchings[0] = costs.solve()?;
        let (held, chains, offers) =
            (vec![0; width + 1], vec![Chains::default(); width], vec![Vec::new(); width]);
        Ok(Self {
            order,
            costs,
            options,
            offset: relaxed.offset,
            held,
            matchings,
            chains,
            offers,
            candidates: Vec::new(),
        })
    }
}

impl Bound for Assignment {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, _: &[f64], out: &mut Vec<Branch>) {
        let (costs, matching) = (&self.costs, &self.matchings[self.held[depth]]);
        let gap = (self.offset - need) * costs.scale - matching.cost;
        let (own, chains, offers) =
            (matching.columns[depth], &mut self.chains[depth], &mut self.offers[depth]);
        let extra = |column: usize| {
            costs.at(depth, column) - matching.of_rows[depth] - matching.of_columns[column]
        };
        let others = (depth + 1..costs.side).map(|row| (row, extra(matching.columns[row])));
        self.candidates.clear();
        self.candidates.extend(
            others.filter(|it| {
                it.1 <= gap && self.options[matching.columns[it.0]] != self.options[own]
            }),
        );
        offers.clear();
        offers.push((depth, matching.cost));
        let mut last = (own, 0.0);
        if !self.candidates.is_empty() {
            chains.start(costs.side);
        }
        while !self.candidates.is_empty() {
            let row = chains.extend(costs, matching, depth + 1, last);
            last = (matching.columns[row], chains.close(row));
            let option = self.options[last.0];
            if let Some(&(_, more)) = self.candidates.iter().find(|it| it.0 == row) {
                offers.push((row, matching.cost + more + last.1));
                // Copies have one price, so the first that is reached is the cheapest.
                self.candidates.retain(|it| self.options[matching.columns[it.0]] != option);
            }
            self.candidates.retain(|it| it.1 + last.1 <= gap);
        }
        out.extend(offers.iter().map(|&(row, cost)| Branch {
            bound: self.offset - cost / costs.scale,
            option: self.options[matching.columns[row]] as u32,
        }));
    }

    fn enter(&mut self, depth: usize, option: usize) {
        let (earlier, later) = self.matchings.split_at_mut(depth + 1);
        let (matching, next) = (&earlier[self.held[depth]], &mut later[0]);
        let offer =
            self.offers[depth].iter().find(|it| self.options[matching.columns[it.0]] == option);
        self.held[depth + 1] = self.held[depth];
        if let Some(&(row, cost)) = offer.filter(|it| it.0 != depth) {
            *next = Matching { cost, ..matching.clone() };
            next.shift(&self.chains[depth], depth + 1, row, matching.columns[depth]);
            self.held[depth + 1] = depth + 1;
        }
    }

    fn keeps_limit(&self) -> bool {
        true
    }

    fn is_close(&self) -> bool {
        true
    }
}
