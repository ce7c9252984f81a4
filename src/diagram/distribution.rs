//! A distribution, by passing counts down the diagram.
//!
//! Each node gets the counts of the suffixes that lead to it. One score's values index a
//! polynomial, so that an edge moves all their counts at once; the others' are keys. Carried conditions
//! are carried along like the scores that are asked for, and decide at the end.

use std::rc::Rc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::budget::Budget;
use super::constrained::Constrained;
use super::graph::{Diagram, END, Place, UNREACHED, hull};
use super::polynomial::{Polynomial, Shifted};
use crate::base::error::Result;
use crate::machine::Fold;

/// Tuples of values, each with its count. A tuple may come more than once.
pub type Distribution = Vec<(Vec<i64>, BigUint)>;

/// The most values that a polynomial may span.
pub const MAX_SPAN: u64 = 1 << 22;
const BYTES_PER_TERM: usize = 160;

/// The sum whose values are the most, but not too many for a polynomial.
fn densest(
    diagram: &Diagram,
    sources: &[Place],
    kept: &[bool],
    divisors: &[i64],
    budget: &mut Budget,
) -> Result<Option<usize>> {
    let mut spans = Vec::new();
    for score in
        (0..divisors.len()).filter(|&score| kept[score] && diagram.folds[score] == Fold::Sum)
    {
        let arrivals = diagram.arrivals(score, budget)?;
        budget.release(arrivals.bytes());
        // Words that are in no part have no path.
        let singles = sources.iter().filter(|it| it.node == END).map(|it| [it.values[score]; 2]);
        let [least, most] = singles.fold(arrivals.at(END), hull);
        if [least, most] != UNREACHED {
            spans.push((most.abs_diff(least) / divisors[score] as u64, score));
        }
    }
    Ok(spans.into_iter().filter(|&(span, _)| span <= MAX_SPAN).max().map(|(_, score)| score))
}

/// Of the first `asked` scores, over the members that go on from some places. It keeps no more than a
/// layer of counts at a time. `None` if a score has too many values for a polynomial, and the divisor
/// of its values is not one that `is_key(score, divisor)` accepts.
pub fn distribution(
    constrained: &Constrained,
    sources: Vec<Place>,
    asked: usize,
    is_key: impl Fn(usize, i64) -> bool,
    budget: &mut Budget,
) -> Result<Option<Distribution>> {
    let diagram = &constrained.diagram;
    let divisor =
        |score| sources.iter().fold(diagram.divisor(score), |all, it| all.gcd(&it.values[score]));
    let divisors: Vec<i64> = (0..diagram.folds.len()).map(divisor).collect();
    let is_carried =
        |score| score < asked || constrained.carried.iter().any(|it| it.score == score);
    let kept: Vec<bool> = (0..divisors.len()).map(is_carried).collect();
    let dense = densest(diagram, &sources, &kept, &divisors, budget)?;
    if (0..asked).any(|score| !is_key(score, divisors[score]) && Some(score) != dense) {
        return Ok(None);
    }

    // Nodes are in layers, so only those from the present one on have anything waiting.
    budget.hold(24 * diagram.nodes())?;
    let mut waiting = vec![Vec::new(); diagram.nodes() + 1];
    let slot = |node: u32| (node as usize).min(diagram.nodes());
    let send =
        |waiting: &mut [Vec<_>], Place { node, values: mut key }, (polynomial, low): Shifted| {
            key.iter_mut().zip(&kept).for_each(|(value, &is_kept)| *value *= i64::from(is_kept));
            for carried in constrained.carried.iter().filter(|it| Some(it.score) != dense) {
                let Some(value) = carried.simplest(node, key[carried.score]) else {
                    return false;
                };
                key[carried.score] = value;
            }
            let shift = dense.map_or(0, |score| std::mem::take(&mut key[score]) / divisors[score]);
            waiting[slot(node)].push((key, (polynomial, low + shift)));
            true
        };
    for source in sources {
        budget.hold(BYTES_PER_TERM + Polynomial::one().bytes())?;
        send(&mut waiting, source, (Rc::new(Polynomial::one()), 0));
    }
    let (mut counts, mut terms) = (Distribution::new(), Vec::new());
    for node in (0..diagram.nodes() as u32).chain([END]) {
        // Each edge has brought its keys in order, so this sort only merges them.
        let mut arrived = std::mem::take(&mut waiting[slot(node)]);
        arrived.sort_by(|a, b| a.0.cmp(&b.0));
        let mut arrived = arrived.into_iter().peekable();
        while let Some((values, first)) = arrived.next() {
            terms.push(first);
            terms
                .extend(std::iter::from_fn(|| arrived.next_if(|it| it.0 == values).map(|it| it.1)));
            budget.release(BYTES_PER_TERM * terms.len());
            let ((polynomial, low), place) =
                (Polynomial::sum(&mut terms, budget)?, Place { node, values });
            if node != END {
                for edge in diagram.edges_of(node) {
                    budget.spend(150)?;
                    if send(&mut waiting, diagram.follow(&place, edge), (polynomial.clone(), low)) {
                        budget.hold(BYTES_PER_TERM)?;
                    }
                }
                Rc::into_inner(polynomial).inspect(|unused| budget.release(unused.bytes()));
                continue;
            }
            for (power, count) in polynomial.counts() {
                budget.hold(BYTES_PER_TERM + count.bits() as usize / 4)?;
                let mut values = place.values.to_vec();
                dense.inspect(|&score| values[score] = (low + power) * divisors[score]);
                if !constrained.carried.iter().all(|it| it.interval.contains(values[it.score])) {
                    continue;
                }
                values.truncate(asked);
                counts.push((values, count));
            }
        }
    }
    Ok(Some(counts))
}
