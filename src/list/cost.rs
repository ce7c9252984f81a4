//! What counting and seeking cost, for callers that must answer at once, such as printing.

use super::{List, Moves};
use crate::counting::Rank;
use crate::error::Result;

/// Counts of up to this many bits take no time to speak of.
const SHORT_BITS: f64 = 130.0;

/// Whether the exact size takes no more than a few hundredths of a second.
pub fn is_quick_to_count(list: &dyn List) -> Result<bool> {
    let (outline, Some(bounds)) = (list.outline(), list.log2_size()?) else { return Ok(false) };
    Ok(if bounds.high <= SHORT_BITS {
        true
    } else if outline.walks() || (bounds.is_tight() && outline.has_one_content()) {
        bounds.high <= 9e5
    } else {
        outline.width <= if outline.largest_symbol <= 1 || bounds.is_tight() { 2000 } else { 300 }
    })
}

/// Whether the word of this rank is found as quickly.
pub fn is_quick_to_reach(list: &dyn List, rank: &Rank) -> Result<bool> {
    let outline = list.outline();
    let (rank, width) = (rank.saturated() as f64, outline.width.max(1) as f64);
    let Some(bounds) = list.log2_size()? else {
        // Each step calls a user's function, which may take any time.
        return Ok(rank <= 1000.0 && rank * width <= 1e5);
    };
    let symbols = f64::from(outline.largest_symbol);
    Ok(if outline.walks() {
        rank * width <= 1e7
    } else if bounds.low > SHORT_BITS && rank <= (super::seek::STEPS_PER_BIT * bounds.low).min(1e6)
    {
        true
    } else if symbols > 1.0 && outline.moves == Moves::OnOtherForm {
        width * bounds.high <= 1e7
    } else if symbols > 1.0 || bounds.is_tight() {
        width * bounds.high * symbols.min(width).powi(2) <= 1e9
    } else {
        width <= 1000.0 || bounds.high <= SHORT_BITS
    })
}
