//! The distribution of one score that is the largest of its terms, such as the height of a path.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::budget::Budget;
use super::distribution::Distribution;
use super::graph::{Diagram, Place};
use crate::base::error::Result;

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
    budget.hold((64 + diagram.layers.len() / 8) * spans.len())?;
    let mut counts = vec![BigUint::ZERO; spans.len()];
    counts.push(1u8.into());
    let (mut distribution, mut before) = (Distribution::new(), BigUint::ZERO);
    for value in values {
        let mut work = spans.len();
        for node in
            (0..spans.len()).rev().filter(|&it| (spans[it][0]..=spans[it][1]).contains(&value))
        {
            let (own, later) = counts[node..].split_first_mut().expect("the end follows each node");
            own.assign_from_slice(&[]);
            for edge in diagram.edges_of(node as u32).filter(|&it| diagram.terms(it)[0] <= value) {
                *own += &later[(diagram.edges[edge].target as usize).min(spans.len()) - node - 1];
            }
            work += 16 + own.bits() as usize / 32;
            if work > 1 << 16 {
                budget.spend(std::mem::take(&mut work))?;
            }
        }
        budget.spend(work)?;
        let within = sources.iter().filter(|it| it.values[0] <= value);
        let total: BigUint = within.map(|it| &counts[(it.node as usize).min(spans.len())]).sum();
        distribution.extend((total > before).then(|| (vec![value], &total - &before)));
        before = total;
    }
    Ok(distribution)
}
