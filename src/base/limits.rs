//! The stated limits. Each is checked before the work it guards begins.

use crate::base::error::{Error, Result};
use crate::base::memory::require_room;

pub const MAX_LENGTH: usize = 10_000_000;
pub const MAX_SYMBOL: u32 = u32::MAX;
pub const MAX_SIZE_BITS: u64 = 1_000_000;
pub const MAX_CONTENTS: usize = 1_000_000;
pub const MAX_CHECKED_WORDS: u128 = 10_000_000;
pub const MAX_TABLE_BYTES: f64 = (1u64 << 30) as f64;

pub fn check_length(length: usize) -> Result<()> {
    if length > MAX_LENGTH {
        return Err(Error::Limit("a word may have at most 10,000,000 symbols".into()));
    }
    Ok(())
}

pub fn check_size_bits(bits: f64) -> Result<()> {
    if bits > MAX_SIZE_BITS as f64 {
        return Err(Error::Limit(format!(
            "the size of this family has about {bits:.0} bits, and exact sizes and ranks may have \
             at most 1,000,000; iteration, f[:m] and cursors work without them"
        )));
    }
    Ok(())
}

/// Refuses a ranking table of `entries` counts of up to `bits` bits.
pub fn check_table(entries: f64, bits: f64) -> Result<()> {
    let bytes = entries * (32.0 + bits / 8.0);
    if bytes > MAX_TABLE_BYTES {
        return Err(Error::Limit(format!(
            "ranking in this family needs a table of up to {:.1} GiB, and the limit is 1 GiB",
            bytes / MAX_TABLE_BYTES
        )));
    }
    require_room(bytes as usize, "the table for ranking in this family")
}

/// Refuses work on words of this length, if their copies and their stepper might not fit.
#[inline]
pub fn check_working_room(length: usize, bytes_per_symbol: usize) -> Result<()> {
    // An empty family may be of any width.
    let length = if length > MAX_LENGTH { 0 } else { length };
    require_room(bytes_per_symbol * length, "work on words of this length")
}
