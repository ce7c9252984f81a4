//! The best members by a score that a condition bounds, such as the largest sum that is at most 0.
//!
//! Every subtree might reach the bound, so a search for the best has nothing to go by. But the
//! members within any distance of the bound are a list, which can be counted and listed.

use std::sync::Arc;

use super::condition::{Condition, Test};
use super::list::filtered;
use crate::base::error::Result;
use crate::count::{InSteps, Winner};
use crate::diagram::Interval;
use crate::list::{AnyList, Chunk, Layout, Slice};
use crate::machine::Word;
use crate::rows::Rows;
use crate::score::{AnyScore, Workspace, compared};

/// Each distance is this many times the last.
const GROWTH: i64 = 64;
/// So many members are listed to find the best, beside `GROWTH` for each that is wanted.
const MOST_LISTED: u128 = 1 << 16;

/// The `keep` best of the selection, best first; `None` if this is no way to find them.
pub fn nearest_to_bound(
    (selection, base, conditions): (&Slice, &AnyList, &[Condition]),
    score: &AnyScore,
    keep: usize,
    largest: bool,
    steps: Option<InSteps<'_>>,
) -> Result<Option<Vec<Winner>>> {
    let merged = Condition::merged(conditions);
    let bounded = steps.map_or(score, |it| it.score);
    let own = merged.iter().find(|(other, _)| Arc::ptr_eq(other, bounded));
    let bound = own.map(|(_, interval)| if largest { interval.high } else { interval.low });
    let is_counted = selection.is_whole() && !selection.list.outline().walks();
    let Some(bound) = bound.filter(|&it| is_counted && i64::MIN < it && it < i64::MAX) else {
        return Ok(None);
    };
    // A real score is too fine for any but a distance of many units to hold more than the bound.
    let shortest = if bounded.unit().is_some() { 1 << 16 } else { 1 };
    for distance in std::iter::successors(Some(shortest), |it: &i64| it.checked_mul(GROWTH)) {
        let (low, high) = match largest {
            true => (bound.saturating_sub(distance - 1), i64::MAX),
            false => (i64::MIN, bound.saturating_add(distance - 1)),
        };
        // Values that are one float tie, so they are taken together.
        let whole_floats = |unit| Interval::of_floats(low as f64 * unit, high as f64 * unit, unit);
        let test = Test::Native(
            bounded.clone(),
            bounded.unit().map_or(Interval { low, high }, whole_floats),
        );
        let near = filtered(base, &[conditions, &[Condition { test, text: "".into() }]].concat())?;
        let size = near.size()?.saturated();
        if size > MOST_LISTED + GROWTH as u128 * keep as u128 {
            break;
        } else if size < keep as u128 {
            continue;
        }
        let (outline, mut rows, mut word, mut found) =
            (near.outline(), Chunk::default(), Word::new(), Vec::new());
        let layout = Layout::symbols(outline);
        for row in 0..rows.refill(&mut Rows::new(Slice::whole(near), layout)?, size as usize)? {
            layout.read(rows.row(row), &mut word)?;
            found.push((score.of(&word, &mut Workspace::default())?, word.clone()));
        }
        found.sort_by_key(|&(value, _)| {
            compared(if largest { -value } else { value }, score.unit())
        });
        found.truncate(keep);
        return Ok(Some(found));
    }
    Ok(None)
}
