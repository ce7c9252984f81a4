//! The best objects, by knowing the best that each node of the graph can still add.
//!
//! A best-first search finds the last value that wins. Then one descent in rank order takes all that
//! is better and the first of those that tie with it. Only loose conditions lead them to dead ends.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Winner;
use super::budget::Budget;
use super::graph::{END, UNREACHED};
use super::prices::Prices;
use super::product::Include;
use super::reading::Reading;
use super::stretch::{BYTES_PER_PLACE, Stretch, Visit};
use crate::error::Result;
use crate::list::Selection;
use crate::score::interface::Fold;
use crate::score::reduce::compared;
use crate::set::Place;

/// By the first score of the reading.
pub fn best(
    selection: &Selection,
    reading: Arc<Reading>,
    keep: usize,
    largest: bool,
    budget: &mut Budget,
) -> Result<Option<Vec<Winner>>> {
    let unit = reading.scores[0].0.unit();
    let Some(stretch) = Stretch::new(selection, reading, Include::All, budget)? else {
        return Ok(None);
    };
    let (product, graph) = (&stretch.product, &stretch.product.graph);
    let (fold, rests) = (graph.folds[0], graph.rests(0, budget)?);
    let sources = stretch.subtrees(budget)?;
    let has_prices = fold == Fold::Sum && !product.loose.is_empty();
    let prices = has_prices.then(|| Prices::new(product, &sources, largest, budget)).transpose()?;
    // At least that of the best member that goes on from here, if any may; larger is better.
    let merit = |place: &Place| {
        let rest = Some(rests.at(place.node)).filter(|&rest| rest != UNREACHED)?;
        let [least, most] = rest.map(|rest| fold.join(place.values[0], rest));
        let (worst, best) = if largest { (least, most) } else { (-most, -least) };
        let best = prices.as_ref().map_or(best, |prices| prices.bound(place).min(best));
        (best >= worst).then(|| compared(best, unit))
    };

    // Among equal merits a later node is taken first, so the search goes straight to a word.
    let entry = |place: Place| Some((merit(&place)?, place.node, place.values));
    let mut heap: BinaryHeap<_> = sources.into_iter().filter_map(entry).collect();
    let mut merits = Vec::new();
    while merits.len() < keep
        && let Some((merit, node, values)) = heap.pop()
    {
        budget.release(BYTES_PER_PLACE);
        if node == END {
            merits.push(merit);
            continue;
        }
        let (place, before) = (Place { node, values }, heap.len());
        heap.extend(graph.edges_of(node).filter_map(|edge| entry(product.follow(&place, edge)?)));
        budget.spend(96 * graph.edges_of(node).len())?;
        budget.hold(BYTES_PER_PLACE * (heap.len() - before))?;
    }
    let Some(&bar) = merits.last() else { return Ok(Some(Vec::new())) };

    let mut ties = merits.iter().filter(|&&merit| merit == bar).count();
    let mut winners = stretch.descend(budget, |place| match merit(place) {
        Some(merit) if merit > bar => Visit::Open,
        Some(merit) if merit == bar && ties > 0 => {
            ties -= usize::from(place.node == END);
            Visit::Open
        }
        _ => Visit::Pass,
    })?;
    winners.sort_by_key(|(_, place)| std::cmp::Reverse(merit(place)));
    let ranked = winners
        .into_iter()
        .map(|(word, place)| Ok((place.values[0], selection.position_of(&word)?, word)));
    ranked.collect::<Result<_>>().map(Some)
}
