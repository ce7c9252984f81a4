//! Whether samples are drawn as words or as ranks.
//!
//! A seed must give the same sample whatever is cached. So these choices depend on the parameters and
//! on the draws alone.

use crate::base::error::Result;
use crate::list::Slice;
use crate::machine::Draws;

/// So many symbols may be drawn in vain, at first and for each member that is found.
const FIRST_ALLOWANCE: f64 = (1 << 21) as f64;
const ALLOWANCE: f64 = (1 << 14) as f64;
/// Where counting is out of reach, both are this many times larger.
pub const PATIENCE: f64 = 128.0;

/// Whether to ask the list for a sampler. Ranks that fit a machine word are the faster way.
pub fn draws_words(slice: &Slice) -> Result<bool> {
    let is_large = slice.list.log2_size()?.is_some_and(|size| size.low > 63.0);
    Ok(slice.is_whole() && (is_large || !slice.list.outline().is_predictable()))
}

/// Whether to draw from a list of so many bits, and reject what fails some conditions. A small one is
/// as quickly gone through.
pub fn rejects(bits: f64, draws: Draws) -> bool {
    bits >= 16f64.max((4.0 * draws.count as f64).log2())
}

/// A draw is measured in symbols. It takes this time for each.
pub const SYMBOL_TIME: f64 = 8.0;

pub fn symbols_per_draw(width: usize) -> f64 {
    16.0 + width as f64
}

/// How many symbols may have been drawn in vain, once so many members are found.
pub fn allowance(found: usize) -> f64 {
    FIRST_ALLOWANCE + found as f64 * ALLOWANCE
}

/// Whether a list of so many bits is gone through in less time than patience takes.
pub fn is_short(bits: f64) -> bool {
    bits.exp2() < FIRST_ALLOWANCE * PATIENCE
}
