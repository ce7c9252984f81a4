//! The bound for a sum over positions, under conditions that are such sums: a knapsack.
//!
//! With the conditions relaxed, each position has a best option, and any other has a *regret*. So has each
//! unit of a budget that is left unspent. A word can be near the bound only if its regrets add up to little.
//! Positions with large regrets come first, so that the search passes them once and branches only among the last.

use super::bound::{Bound, Branch, largest, order_by};
use super::endings::Endings;
use super::problem::Problem;
use super::relax::relaxed;
use crate::base::error::Result;
use crate::plan::search::most_endings;

/// An option has its regret, its term in each row, and its gain.
type Options = Vec<Vec<f64>>;

pub struct Linear {
    order: Vec<usize>,
    /// By depth.
    options: Vec<Options>,
    /// The same without the rows.
    brief: Vec<Vec<[f64; 2]>>,
    /// By depth: the most that the later positions add, whatever the conditions.
    rests: Vec<f64>,
    /// By depth: the relaxed bound, and the merit so far.
    reached: Vec<(f64, f64)>,
    /// By row: its bounds and its multiplier.
    rows: Vec<([f64; 2], f64)>,
    /// Those from the depth `cut` on that can reach the need that they were made for.
    endings: Endings,
    cut: usize,
    need: f64,
    /// The nodes that it has met, and had when they were made.
    nodes: [usize; 2],
    /// By depth from the cut: the rest of the code of each ending that agrees with the path, and its merit.
    matches: Vec<Vec<(u64, f64)>>,
    ranges: Vec<[f64; 2]>,
}

impl Linear {
    pub fn new(problem: &Problem, order: Option<Vec<usize>>) -> Result<Self> {
        let (relaxed, rows, width) =
            (relaxed(problem, &problem.gains)?, problem.all_rows(), problem.width());
        let regrets = |position| {
            let own = &relaxed.gains[problem.cells(position)];
            let best = largest(own);
            own.iter().map(move |gain| best - gain)
        };
        let two_least = |[a, b]: [f64; 2], regret: f64| [a.min(regret), b.min(a.max(regret))];
        let order = order_by(order, || {
            (0..width).map(|it| regrets(it).fold([f64::INFINITY; 2], two_least)[1]).collect()
        });
        let option = |(regret, cell): (f64, usize)| {
            [regret]
                .into_iter()
                .chain(rows.iter().map(|row| row.terms[cell]))
                .chain([problem.gains[cell]])
                .collect()
        };
        let options: Vec<Options> = order
            .iter()
            .map(|&it| regrets(it).zip(problem.cells(it)).map(option).collect())
            .collect();
        let mut rests = vec![0.0; width];
        for depth in (1..width).rev() {
            rests[depth - 1] = rests[depth] + largest(&problem.gains[problem.cells(order[depth])]);
        }
        let root = (problem.range_of(&relaxed.gains)[1] + relaxed.offset, 0.0);
        Ok(Self {
            brief: options
                .iter()
                .map(|own| own.iter().map(|it| [it[0], it[it.len() - 1]]).collect())
                .collect(),
            options,
            order,
            rests,
            reached: vec![root; width + 1],
            rows: rows
                .iter()
                .zip(relaxed.multipliers)
                .map(|(row, it)| ([row.low, row.high], it))
                .collect(),
            endings: Endings::default(),
            cut: width,
            need: f64::INFINITY,
            nodes: [0; 2],
            matches: vec![Vec::new(); width + 1],
            ranges: Vec::new(),
        })
    }

    /// They are made anew for a lower need, and once far more of them would pay.
    fn renew_endings(&mut self, need: f64) {
        let room =
            if self.rows.is_empty() { 0 } else { most_endings(self.nodes[0], self.rows.len()) };
        if room == 0
            || (need >= self.need && room <= 4 * most_endings(self.nodes[1], self.rows.len()))
        {
            return;
        }
        let (mut endings, gap) = (Endings::new(self.rows.len() + 2), self.reached[0].0 - need);
        (self.cut, self.need, self.nodes[1]) = (self.order.len(), need, self.nodes[0]);
        while let Some(longer) =
            self.cut.checked_sub(1).and_then(|it| endings.longer(&self.options[it], gap, room))
        {
            (endings, self.cut) = (longer, self.cut - 1);
        }
        let weight = |&([low, high], multiplier): &([f64; 2], f64)| {
            multiplier.abs().max(gap / 4.0 / (high - low).max(0.1))
        };
        self.endings = endings
            .sorted(&[0.5].into_iter().chain(self.rows.iter().map(weight)).collect::<Vec<_>>());
    }

    fn find_endings(&mut self, need: f64, sums: &[f64]) {
        let ((relaxed, merit), matches) = (self.reached[self.cut], &mut self.matches[self.cut]);
        let range = |(&([low, high], multiplier), sum): (&([f64; 2], f64), &f64)| {
            let unspent = (relaxed - need) / multiplier.abs();
            let range = if multiplier > 0.0 {
                [low.max(high - unspent), high]
            } else {
                [low, high.min(low + unspent)]
            };
            range.map(|end| end - sum)
        };
        self.ranges.clear();
        self.ranges.extend(
            [[0.0, relaxed - need]].into_iter().chain(self.rows.iter().zip(sums).map(range)),
        );
        matches.clear();
        let mut note = |ending: usize| {
            let merit = merit + self.endings.numbers(ending)[sums.len() + 1];
            matches.extend((merit >= need).then_some((self.endings.codes[ending], merit)));
        };
        self.nodes[0] += 4 + 2 * self.endings.find(&self.ranges, &mut note);
    }
}

impl Bound for Linear {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, sums: &[f64], out: &mut Vec<Branch>) {
        self.nodes[0] += 1;
        if depth == 0 {
            self.renew_endings(need);
        }
        if depth == self.cut {
            self.find_endings(need, sums);
        }
        let ((relaxed, merit), options) = (self.reached[depth], &self.brief[depth]);
        for (option, [regret, gain]) in (0..).zip(options) {
            let mut bound = (relaxed - regret).min(merit + gain + self.rests[depth]);
            if depth >= self.cut {
                let own = self.matches[depth]
                    .iter()
                    .filter(|it| it.0 % options.len() as u64 == u64::from(option));
                bound = own.fold(f64::NEG_INFINITY, |best, it| it.1.max(best));
            }
            if bound >= need {
                out.push(Branch { bound, option });
            }
        }
    }

    fn enter(&mut self, depth: usize, option: usize) {
        let ((relaxed, merit), [regret, gain]) = (self.reached[depth], self.brief[depth][option]);
        self.reached[depth + 1] = (relaxed - regret, merit + gain);
        if depth >= self.cut {
            let ([matches, next], base) = (
                self.matches.get_disjoint_mut([depth, depth + 1]).expect("they differ"),
                self.brief[depth].len() as u64,
            );
            next.clear();
            next.extend(
                matches
                    .iter()
                    .filter(|it| it.0 % base == option as u64)
                    .map(|it| (it.0 / base, it.1)),
            );
        }
    }

    fn is_close(&self) -> bool {
        true
    }
}
