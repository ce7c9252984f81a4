//! What counting and stepping cost. Costs are rough nanoseconds: only their ratios matter.

use super::outline::{Access, Bounds, Moves, Outline};
use crate::formula::Rank;
use crate::machine::End;

/// Counts of up to this many bits take no time to speak of.
const SHORT_BITS: f64 = 130.0;

/// One operation on a count of so many bits.
pub fn operation_cost(bits: f64) -> f64 {
    5.0 + bits.max(0.0) / 40.0
}

/// One step away from this end.
pub fn step_cost(outline: Outline, from: End) -> f64 {
    let width = outline.width as f64;
    match (outline.access, outline.moves, from) {
        (Access::WalkedByHost, ..) => 1000.0 + 20.0 * width,
        (Access::Walked, _, End::First) => 20.0 + width / 2.0,
        (Access::Walked, _, End::Last) => 200.0 + 4.0 * width,
        (_, Moves::OnWord | Moves::OnOtherForm, End::First) => 5.0,
        _ if outline.has_one_content() => 30.0 + width / 2.0,
        _ => 200.0 + 4.0 * width,
    }
}

/// Making the word at one end, and taking so many steps from it.
pub fn walk_cost(outline: Outline, steps: &Rank, from: End) -> f64 {
    300.0 + 8.0 * outline.width as f64 + steps.saturated() as f64 * step_cost(outline, from)
}

/// Whether the exact size takes no more than a few hundredths of a second.
pub fn formula_is_quick(outline: Outline, bounds: Bounds) -> bool {
    if outline.access == Access::Searched {
        false
    } else if bounds.high <= SHORT_BITS {
        true
    } else if outline.walks() || (bounds.is_tight() && outline.has_one_content()) {
        bounds.high <= 9e5
    } else {
        outline.width <= if outline.largest_symbol <= 1 || bounds.is_tight() { 2000 } else { 300 }
    }
}
