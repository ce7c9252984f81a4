//! The bound for the pairs within the blocks of a set partition.
//!
//! An item that is left adds at most what it does in its best block: its pairs with those who are there, and half
//! of its best pairs with as many of the others as may yet join them.

use super::bound::{Bound, Branch, larger};
use super::picks::insert_falling;
use super::problem::Problem;
use crate::base::error::Result;
use crate::base::interrupt::tick;

#[derive(Clone, Copy, Default)]
struct Block {
    size: usize,
    /// Its row of gains.
    row: usize,
}

pub struct Teams {
    order: Vec<usize>,
    most_blocks: usize,
    most_size: usize,
    pairs: Vec<Vec<f64>>,
    /// By depth, size of a block and item: what it can hope for from later partners there.
    hopes: Vec<f64>,
    /// By item, what it adds to a block. Row 0 is for an empty one, and the others are made at one depth each.
    gains: Vec<Vec<f64>>,
    /// By depth.
    reached: Vec<(f64, Vec<Block>)>,
    best: Vec<f64>,
}

impl Teams {
    /// It takes the least and the most items of a block.
    pub fn new(problem: &Problem, [least, most]: [usize; 2]) -> Result<Self> {
        let (items, first) = (problem.width(), |item: usize| (item, problem.cells(item).start));
        let pairs: Vec<Vec<_>> = (0..items)
            .map(|a| (0..items).map(|b| problem.pair(first(a), first(b))).collect())
            .collect();
        let mut hopes = vec![0.0; items * most * items];
        for (item, own) in pairs.iter().enumerate() {
            let mut best = Vec::new();
            for depth in (0..items).rev() {
                if depth != item {
                    insert_falling(&mut best, own[depth] / 2.0, most - 1);
                }
                let mut sum = 0.0;
                for partners in 0..most {
                    let size = most - 1 - partners;
                    hopes[(depth * most + size) * items + item] = sum;
                    sum += larger(*best.get(partners).unwrap_or(&0.0), 0.0);
                }
                // The partners that a block must still get count even if they are a loss.
                for size in 0..least - 1 {
                    let losses = best.iter().take(least - 1 - size).map(|it| it.min(0.0));
                    hopes[(depth * most + size) * items + item] += losses.sum::<f64>();
                }
            }
            tick(4 * items * most * least)?;
        }
        let start = (0..items).map(|item| problem.gains[first(item).1]).sum();
        Ok(Self {
            order: (0..items).collect(),
            most_blocks: problem.cells(items - 1).len(),
            most_size: most,
            pairs,
            hopes,
            gains: vec![vec![0.0; items]; items + 1],
            reached: vec![(start, Vec::new()); items + 1],
            best: vec![0.0; items],
        })
    }
}

impl Bound for Teams {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn branch(&mut self, depth: usize, need: f64, _: &[f64], out: &mut Vec<Branch>) {
        let ((merit, blocks), items) = (&self.reached[depth], self.order.len());
        let all = blocks.iter().copied().chain([Block::default()]).take(self.most_blocks);
        let open = (0..).zip(all).filter(|it| it.1.size < self.most_size).map(|(option, block)| {
            let hopes = &self.hopes[(depth * self.most_size + block.size) * items..][depth..items];
            (option, &self.gains[block.row][depth..], hopes)
        });
        let best = &mut self.best[depth..];
        best.fill(f64::NEG_INFINITY);
        for (_, gains, hopes) in open.clone() {
            best.iter_mut()
                .zip(gains)
                .zip(hopes)
                .for_each(|((best, a), b)| *best = larger(a + b, *best));
        }
        let others = merit + best[1..].iter().sum::<f64>();
        let branches = open
            .map(|(option, gains, hopes)| Branch { bound: others + gains[0] + hopes[0], option });
        out.extend(branches.filter(|it| it.bound >= need));
    }

    fn enter(&mut self, depth: usize, option: usize) {
        let [(merit, blocks), next] =
            self.reached.get_disjoint_mut([depth, depth + 1]).expect("they differ");
        next.1.clone_from(blocks);
        next.1.resize(blocks.len().max(option + 1), Block::default());
        let Block { size, row } = next.1[option];
        let [gains, after] = self.gains.get_disjoint_mut([row, depth + 1]).expect("they differ");
        let sums = gains[depth..].iter().zip(&self.pairs[depth][depth..]);
        after[depth..].iter_mut().zip(sums).for_each(|(after, (gain, pair))| *after = gain + pair);
        (next.0, next.1[option]) =
            (*merit + gains[depth], Block { size: size + 1, row: depth + 1 });
    }
}
