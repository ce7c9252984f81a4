//! A distribution, by passing counts down the graph.
//!
//! Each node gets the counts of the suffixes that lead to it. One score's values index a
//! polynomial, so that an edge moves all their counts at once; the others' are keys. Loose conditions
//! are carried along like the scores that are asked for, and decide at the end.

use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::Counts;
use super::budget::Budget;
use super::graph::{END, Graph, UNREACHED};
use super::polynomial::{Polynomial, Shifted};
use super::product::{Include, Product};
use super::reading::Reading;
use super::stretch::Stretch;
use crate::counting::Rank;
use crate::error::Result;
use crate::list::{End, Selection};
use crate::score::interface::Fold;
use crate::score::reduce::whole;
use crate::set::{Place, Word};

/// The most values that a polynomial may span.
pub const MAX_SPAN: u64 = 1 << 22;
const BYTES_PER_TERM: usize = 160;

/// The sum whose values are the most, but not too many for a polynomial.
fn densest(
    graph: &Graph,
    sources: &[Place],
    carried: &[bool],
    divisors: &[i64],
    budget: &mut Budget,
) -> Result<Option<usize>> {
    let mut spans = Vec::new();
    for score in
        (0..divisors.len()).filter(|&score| carried[score] && graph.folds[score] == Fold::Sum)
    {
        let arrivals = graph.arrivals(score, budget)?;
        budget.release(arrivals.bytes());
        // Words that are in no part have no path.
        let singles = sources.iter().filter(|it| it.node == END).map(|it| [it.values[score]; 2]);
        let [least, most] = singles.fold(arrivals.at(END), |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        if [least, most] != UNREACHED {
            spans.push((most.abs_diff(least) / divisors[score] as u64, score));
        }
    }
    Ok(spans.into_iter().filter(|&(span, _)| span <= MAX_SPAN).max().map(|(_, score)| score))
}

/// Of the first `asked` scores of the reading.
pub fn distribution(
    selection: &Selection,
    reading: Arc<Reading>,
    asked: usize,
    budget: &mut Budget,
) -> Result<Option<Counts>> {
    let units: Vec<_> = reading.scores[..asked].iter().map(|(score, _)| score.unit()).collect();
    let of_paths =
        selection.has_all().then(|| Product::of_paths(&reading, Include::AllButWidest, budget));
    let (product, sources) = match of_paths.transpose()?.flatten() {
        Some(product) => {
            let sources = product.root_at(0).map(|root| root.0).into_iter().collect();
            (Arc::new(product), sources)
        }
        None => match Stretch::new(selection, reading, Include::AllButWidest, budget)? {
            Some(stretch) => stretch.subtrees(budget).map(|sources| (stretch.product, sources))?,
            None => return Ok(None),
        },
    };
    pass_down(&product, sources, &units, budget)
}

/// How many members lie from an end to `last`, which is one, or to the other end. It keeps no more
/// than a layer of counts at a time.
pub fn members_up_to(
    reading: Arc<Reading>,
    from: End,
    last: Option<&Word>,
    budget: &mut Budget,
) -> Result<Option<Rank>> {
    let Some(stretch) = Stretch::up_to(reading, from, last, budget)? else { return Ok(None) };
    let counts = pass_down(&stretch.product, stretch.subtrees(budget)?, &[], budget)?;
    Ok(counts.map(|counts| counts.iter().map(|it| &it.1).sum::<BigUint>().into()))
}

/// `units` are those of the scores that are asked for, which come first.
fn pass_down(
    product: &Product,
    sources: Vec<Place>,
    units: &[Option<f64>],
    budget: &mut Budget,
) -> Result<Option<Counts>> {
    let (graph, asked) = (&product.graph, units.len());
    let divisor =
        |score| sources.iter().fold(graph.divisor(score), |all, it| all.gcd(&it.values[score]));
    let divisors: Vec<i64> = (0..graph.folds.len()).map(divisor).collect();
    let is_carried = |score| score < asked || product.loose.iter().any(|it| it.score == score);
    let carried: Vec<bool> = (0..divisors.len()).map(is_carried).collect();
    let dense = densest(graph, &sources, &carried, &divisors, budget)?;
    // Many different real terms seldom have whole sums, and a scan finds that out at once.
    let is_broken =
        |score: usize| units[score].is_some_and(|unit| whole(divisors[score], unit).is_err());
    if (0..asked).any(|score| is_broken(score) && Some(score) != dense) {
        return Ok(None);
    }

    // Nodes are in layers, so only those from the present one on have anything waiting.
    let mut waiting: FxHashMap<u32, FxHashMap<_, Vec<Shifted>>> = FxHashMap::default();
    let send = |waiting: &mut FxHashMap<_, FxHashMap<_, Vec<_>>>,
                Place { node, values: mut key },
                (polynomial, low): Shifted| {
        key.iter_mut().zip(&carried).for_each(|(value, &is_kept)| *value *= i64::from(is_kept));
        for loose in product.loose.iter().filter(|it| Some(it.score) != dense) {
            let Some(value) = loose.simplest(node, key[loose.score]) else {
                return false;
            };
            key[loose.score] = value;
        }
        let shift = dense.map_or(0, |score| std::mem::take(&mut key[score]) / divisors[score]);
        waiting.entry(node).or_default().entry(key).or_default().push((polynomial, low + shift));
        true
    };
    for source in sources {
        budget.hold(BYTES_PER_TERM + Polynomial::one().bytes())?;
        send(&mut waiting, source, (Rc::new(Polynomial::one()), 0));
    }
    let mut counts = Counts::new();
    for node in (0..graph.nodes() as u32).chain([END]) {
        for (values, terms) in waiting.remove(&node).unwrap_or_default() {
            budget.release(BYTES_PER_TERM * terms.len());
            let ((polynomial, low), place) =
                (Polynomial::sum(terms, budget)?, Place { node, values });
            if node != END {
                for edge in graph.edges_of(node) {
                    budget.spend(150)?;
                    if send(&mut waiting, graph.follow(&place, edge), (polynomial.clone(), low)) {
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
                if !product.loose.iter().all(|it| it.interval.contains(values[it.score])) {
                    continue;
                }
                values.truncate(asked);
                for (value, unit) in values.iter_mut().zip(units) {
                    *value = unit.map_or(Ok(*value), |unit| whole(*value, unit))?;
                }
                counts.push((values, count));
            }
        }
    }
    Ok(Some(counts))
}
