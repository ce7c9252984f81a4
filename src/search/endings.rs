//! All the good ways to fill the last positions of a knapsack, found by their sums (meeting in the middle).
//!
//! Under several conditions, most beginnings can be completed only by wasting too much of some budget. Trying
//! every ending to find that out is most of a search. So the endings are kept in a k-d tree, and looked up.

use std::ops::Range;

/// So many endings are tried one by one.
const LEAF: usize = 8;

#[derive(Default)]
pub struct Endings {
    /// The numbers that each ending has.
    length: usize,
    numbers: Vec<f64>,
    /// Its options as the digits of one number, with the first lowest.
    pub codes: Vec<u64>,
    /// For each inner node, from 1 as in a heap: which number it splits by, and where.
    splits: Vec<(usize, f64)>,
}

impl Endings {
    /// The one that is empty.
    pub fn new(length: usize) -> Self {
        Self { length, numbers: vec![0.0; length], codes: vec![0], splits: Vec::new() }
    }

    #[inline]
    pub fn numbers(&self, ending: usize) -> &[f64] {
        &self.numbers[ending * self.length..][..self.length]
    }

    /// With one more position before them, whose options add these numbers. It drops those whose first number
    /// passes `most`. `None` if there are then more than `room`.
    pub fn longer(&self, options: &[Vec<f64>], most: f64, room: usize) -> Option<Self> {
        let mut longer = Self { length: self.length, ..Self::default() };
        for (option, added) in (0..).zip(options) {
            for ending in (0..self.codes.len()).filter(|&it| self.numbers(it)[0] + added[0] <= most)
            {
                longer.numbers.extend(self.numbers(ending).iter().zip(added).map(|(a, b)| a + b));
                longer.codes.push(
                    self.codes[ending].checked_mul(options.len() as u64)?.checked_add(option)?,
                );
            }
            (longer.codes.len() <= room).then_some(())?;
        }
        Some(longer)
    }

    /// Makes the tree. A number with a larger weight is asked for more narrowly.
    pub fn sorted(mut self, weights: &[f64]) -> Self {
        let mut order: Vec<_> = (0..self.codes.len()).map(|ending| (0.0, ending)).collect();
        self.splits = vec![(0, 0.0); (2 * order.len()).div_ceil(LEAF).next_power_of_two()];
        self.split(1, &mut order, weights);
        let numbers = order.iter().flat_map(|it| self.numbers(it.1)).copied().collect();
        Self { numbers, codes: order.iter().map(|it| self.codes[it.1]).collect(), ..self }
    }

    fn split(&mut self, node: usize, order: &mut [(f64, usize)], weights: &[f64]) {
        if order.len() <= LEAF {
            return;
        }
        let spread = |at: usize| {
            let some = order.iter().step_by(order.len() / LEAF).map(|it| self.numbers(it.1)[at]);
            weights[at] * (some.clone().fold(f64::MIN, f64::max) - some.fold(f64::MAX, f64::min))
        };
        let (_, by) = (0..weights.len())
            .map(|at| (spread(at), at))
            .fold((0.0, 0), |a, b| if b.0 > a.0 { b } else { a });
        order.iter_mut().for_each(|it| it.0 = self.numbers(it.1)[by]);
        let middle = order.len() / 2;
        self.splits[node] =
            (by, order.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1.0);
        let (lower, upper) = order.split_at_mut(middle);
        self.split(2 * node, lower, weights);
        self.split(2 * node + 1, upper, weights);
    }

    /// Shows those whose first numbers lie in these ranges, and returns how many leaves it has looked at.
    pub fn find(&self, ranges: &[[f64; 2]], visit: &mut impl FnMut(usize)) -> usize {
        self.find_below(1, 0..self.codes.len(), ranges, visit)
    }

    fn find_below(
        &self,
        mut node: usize,
        mut own: Range<usize>,
        ranges: &[[f64; 2]],
        visit: &mut impl FnMut(usize),
    ) -> usize {
        let mut leaves = 1;
        while own.len() > LEAF {
            let ((by, at), middle) = (self.splits[node], own.start + own.len() / 2);
            let (has_lower, has_upper) = (ranges[by][0] <= at, at <= ranges[by][1]);
            if has_lower && has_upper {
                leaves += self.find_below(2 * node, own.start..middle, ranges, visit);
            }
            (node, own) = if has_upper {
                (2 * node + 1, middle..own.end)
            } else {
                (2 * node, own.start..middle)
            };
        }
        let fits = |&it: &usize| {
            self.numbers(it)
                .iter()
                .zip(ranges)
                .fold(true, |fits, (it, range)| fits & (range[0] <= *it) & (*it <= range[1]))
        };
        own.filter(fits).for_each(visit);
        leaves
    }
}
