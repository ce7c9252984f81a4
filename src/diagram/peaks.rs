//! The distribution of one score that is the largest of its terms, such as the height of a path.

use std::collections::BTreeSet;
use std::ops::Range;

use num_bigint::BigUint;

use super::budget::Budget;
use super::distribution::Distribution;
use super::graph::{Diagram, Place};
use crate::base::error::Result;

/// A count for each node and then for the end, in one block of limbs. Big integers would each be made anew.
struct Counts {
    limbs: Vec<u64>,
    starts: Vec<usize>,
}

impl Counts {
    /// Each has room for all the paths of its node.
    fn for_paths(diagram: &Diagram, budget: &mut Budget) -> Result<Self> {
        budget.hold((96 + diagram.layers.len() / 4) * diagram.nodes())?;
        let mut starts = vec![0];
        for bits in diagram.counts()?.iter().map(|it| it.bits()).chain([1]) {
            starts.push(starts[starts.len() - 1] + bits.div_ceil(64) as usize);
        }
        let mut limbs = vec![0; starts[diagram.nodes()]];
        limbs.push(1);
        Ok(Self { limbs, starts })
    }

    #[inline]
    fn span(&self, node: u32) -> Range<usize> {
        let node = (node as usize).min(self.starts.len() - 2);
        self.starts[node]..self.starts[node + 1]
    }

    fn get(&self, node: u32) -> BigUint {
        BigUint::from_slice(
            &self.limbs[self.span(node)]
                .iter()
                .flat_map(|&it| [it as u32, (it >> 32) as u32])
                .collect::<Vec<_>>(),
        )
    }

    /// The others are later nodes, with no more paths. Returns its number of limbs.
    #[inline]
    fn set_to_sum(&mut self, node: usize, others: impl Iterator<Item = u32>) -> usize {
        let own = self.span(node as u32);
        self.limbs[own.clone()].fill(0);
        for other in others {
            let (other, mut carry) = (self.span(other), false);
            let (before, after) = self.limbs.split_at_mut(other.start);
            let (low, high) = before[own.clone()].split_at_mut(other.len());
            for (limb, &more) in low.iter_mut().zip(&*after) {
                let sum = u128::from(*limb) + u128::from(more) + u128::from(carry);
                (*limb, carry) = (sum as u64, sum >> 64 != 0);
            }
            for limb in high {
                (*limb, carry) = limb.overflowing_add(carry.into());
            }
        }
        own.len()
    }
}

/// For each value, it counts the paths that have no larger term. That needs only one count for each node.
pub fn of_largest_term(
    diagram: &Diagram,
    sources: &[Place],
    budget: &mut Budget,
) -> Result<Distribution> {
    let (rests, arrivals) = (diagram.rests(0, budget)?, diagram.arrivals(0, budget)?);
    let terms = (0..diagram.edges.len()).map(|edge| diagram.terms(edge)[0].max(0));
    let values: BTreeSet<i64> = terms.chain(sources.iter().map(|it| it.values[0])).collect();
    // By node, the values between which its count changes and is of use.
    let span = |node| {
        let least = rests.at(node)[0].max(arrivals.at(node)[0]);
        [least, rests.at(node)[1].max(least)]
    };
    let spans: Vec<_> = (0..diagram.nodes() as u32).map(span).collect();
    let mut counts = Counts::for_paths(diagram, budget)?;
    let (mut distribution, mut before) = (Distribution::new(), BigUint::ZERO);
    for value in values {
        let mut work = spans.len();
        for node in
            (0..spans.len()).rev().filter(|&it| (spans[it][0]..=spans[it][1]).contains(&value))
        {
            let edges = diagram.edges_of(node as u32).filter(|&it| diagram.terms(it)[0] <= value);
            work += 12 + counts.set_to_sum(node, edges.map(|it| diagram.edges[it].target));
            if work > 1 << 16 {
                budget.spend(std::mem::take(&mut work))?;
            }
        }
        budget.spend(work)?;
        let within = sources.iter().filter(|it| it.values[0] <= value);
        let total: BigUint = within.map(|it| counts.get(it.node)).sum();
        distribution.extend((total > before).then(|| (vec![value], &total - &before)));
        before = total;
    }
    Ok(distribution)
}
