//! The branches of a problem: those of its bound, less those that a condition rules out.

use super::assignment::Assignment;
use super::bound::{Bound, Branch, extremes};
use super::linear::Linear;
use super::pairs::Pairs;
use super::picks::Picks;
use super::problem::{Kind, Problem};
use super::teams::Teams;
use super::tours::Tours;
use crate::base::error::Result;
use crate::machine::Limit;
use crate::plan::search::{by_assignment, by_picks, has_hopes};

pub struct Tree {
    pub bound: Box<dyn Bound>,
    /// By depth, the first cell of its position.
    pub starts: Vec<usize>,
    rows: usize,
    /// By cell and row.
    terms: Vec<f64>,
    /// By depth and row: where its sum must lie after that position, and what it is before.
    allowed: Vec<[f64; 2]>,
    sums: Vec<f64>,
}

/// Whether the problem's bound would fit.
pub fn has_bound(problem: &Problem) -> bool {
    match (&problem.limit, problem.kind) {
        (Limit::Blocks([_, most]), Kind::Quadratic) => has_hopes(problem.width(), *most),
        (Limit::Copies(copies), kind) => {
            by_assignment(copies.iter().sum()) && kind != Kind::Quadratic || copies.len() <= 64
        }
        _ => true,
    }
}

impl Tree {
    /// Without an `order`, it takes the best. `time` is what it may spend on a better bound.
    pub fn new(problem: &Problem, order: Option<Vec<usize>>, time: f64) -> Result<Self> {
        let bound: Box<dyn Bound> = match (problem.kind, &problem.limit) {
            (Kind::Adjacent, _) => Box::new(Tours::new(problem, order)?),
            (Kind::Linear, Limit::Copies(copies)) if by_assignment(copies.iter().sum()) => {
                Box::new(Assignment::new(problem, copies, order)?)
            }
            (Kind::Linear, _) => Box::new(Linear::new(problem, order)?),
            (Kind::Quadratic, &Limit::Blocks(sizes)) => Box::new(Teams::new(problem, sizes)?),
            (Kind::Quadratic, &Limit::Sum(counts))
                if problem.has_two_options() && by_picks(problem.width(), counts) =>
            {
                Box::new(Picks::new(problem, counts, order)?)
            }
            (Kind::Quadratic, _) => Box::new(Pairs::new(problem, order, time)?),
        };
        let rows = if bound.keeps_limit() { problem.rows.clone() } else { problem.all_rows() };
        let terms =
            (0..problem.symbols.len()).flat_map(|cell| rows.iter().map(move |row| row.terms[cell]));
        let mut allowed = vec![[0.0; 2]; problem.width() * rows.len()];
        for (number, row) in rows.iter().enumerate() {
            let mut range = [row.low, row.high];
            for (depth, &position) in bound.order().iter().enumerate().rev() {
                let [least, most] = extremes(&row.terms[problem.cells(position)]);
                allowed[depth * rows.len() + number] = range;
                range = [range[0] - most, range[1] - least];
            }
        }
        Ok(Self {
            starts: bound.order().iter().map(|&position| problem.cells(position).start).collect(),
            rows: rows.len(),
            terms: terms.collect(),
            sums: vec![0.0; allowed.len() + rows.len()],
            allowed,
            bound,
        })
    }

    /// Adds the branches at this depth whose bounds are at least `need`, with the best last.
    #[inline]
    pub fn branch(&mut self, depth: usize, need: f64, out: &mut Vec<Branch>) {
        let (first, rows) = (out.len(), self.rows);
        let (sums, allowed) =
            (&self.sums[depth * rows..][..rows], &self.allowed[depth * rows..][..rows]);
        self.bound.branch(depth, need, sums, out);
        let mut end = first;
        for at in first..out.len() {
            let (branch, mut is_open) = (out[at], out[at].bound >= need);
            let terms = &self.terms[(self.starts[depth] + branch.option as usize) * rows..][..rows];
            for ((sum, term), [low, high]) in sums.iter().zip(terms).zip(allowed) {
                is_open &= (*low <= sum + term) & (sum + term <= *high);
            }
            (out[end], end) = (branch, end + usize::from(is_open));
        }
        out.truncate(end);
        match &mut out[first..] {
            [] | [_] => {}
            [a, b] => (*a, *b) = if a.bound > b.bound { (*b, *a) } else { (*a, *b) },
            own => own.sort_unstable_by(|a, b| a.bound.total_cmp(&b.bound)),
        }
    }

    #[inline]
    pub fn enter(&mut self, depth: usize, option: u32) {
        let (sums, next) = self.sums[depth * self.rows..].split_at_mut(self.rows);
        let terms = &self.terms[(self.starts[depth] + option as usize) * self.rows..];
        next.iter_mut().zip(&*sums).zip(terms).for_each(|((next, sum), term)| *next = sum + term);
        self.bound.enter(depth, option as usize);
    }
}
