//! The best objects, by knowing the best that each node of the diagram can still add.
//!
//! A best-first search finds the last value that wins. Then one descent in rank order takes all that
//! is better and the first of those that tie with it. Only carried conditions lead them to dead ends.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::reading::Reading;
use super::stretch::{BYTES_PER_PLACE, Stretch};
use crate::base::error::Result;
use crate::diagram::{Budget, END, Include, Multipliers, Place};
use crate::list::Slice;
use crate::machine::{Fold, Word};
use crate::score::compared;

/// A word after its score.
pub type Winner = (i64, Word);
/// See [`Multipliers::new`].
pub type Steps = (usize, i32, u64);

/// By the first score of the reading.
pub fn best(
    selection: &Slice,
    reading: Arc<Reading>,
    (keep, largest, steps): (usize, bool, Option<Steps>),
    budget: &mut Budget,
) -> Result<Vec<Winner>> {
    let unit = reading.scores[0].0.unit();
    let stretch = Stretch::new(selection, reading, Include::All, budget)?;
    let (constrained, diagram) = (stretch.tables.constrained(), stretch.tables.diagram());
    let (fold, rests) = (diagram.folds[0], diagram.rests(0, budget)?);
    let sources = stretch.subtrees(budget)?;
    let is_relaxed = fold == Fold::Sum && !constrained.carried.is_empty();
    let multipliers = is_relaxed
        .then(|| Multipliers::new(constrained, &sources, largest, steps, budget))
        .transpose()?;
    // At least that of the best member that goes on from here, if any may; larger is better.
    let merit = |place: &Place| {
        let [least, most] = rests.at(place.node).map(|rest| fold.join(place.values[0], rest));
        let (worst, best) = if largest { (least, most) } else { (-most, -least) };
        let best = multipliers.as_ref().map_or(best, |it| it.bound(place).min(best));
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
        heap.extend(
            diagram.edges_of(node).filter_map(|edge| entry(constrained.follow(&place, edge)?)),
        );
        budget.spend(96 * diagram.edges_of(node).len())?;
        budget.hold(BYTES_PER_PLACE * (heap.len() - before))?;
    }
    let Some(&bar) = merits.last() else { return Ok(Vec::new()) };

    let mut ties = merits.iter().filter(|&&merit| merit == bar).count();
    let mut winners = stretch.descend(budget, |place| match merit(place) {
        Some(merit) if merit == bar && ties > 0 => {
            ties -= usize::from(place.node == END);
            true
        }
        merit => merit > Some(bar),
    })?;
    winners.sort_by_key(|(_, place)| std::cmp::Reverse(merit(place)));
    Ok(winners.into_iter().map(|(word, place)| (place.values[0], word)).collect())
}
