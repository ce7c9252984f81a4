//! What is kept of a scan: every score, the best, or how often each occurs.

mod best;
mod tally;

pub use best::{Best, compared};
pub use tally::{Tally, whole};

use super::scan::{Block, Reducer};
use crate::base::error::Result;

/// Writes each score to an array: as it is, or with a unit as the bits of a float.
pub struct Writer<'a> {
    pub out: &'a mut [i64],
    pub unit: Option<f64>,
}

impl Reducer for Writer<'_> {
    #[inline]
    fn take(&mut self, _: usize, blocks: &[Block<'_>]) -> Result<()> {
        let (block, unit) = (blocks[0], self.unit);
        let out = self.out.split_off_mut(..block.table.len()).unwrap_or_default();
        match unit {
            Some(unit) => {
                block.write_fast(out, move |score| (score as f64 * unit).to_bits() as i64)
            }
            None => block.write_fast(out, |score| score),
        }
        Ok(())
    }
}
