//! Rows that a user gives, as an array.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::kernel::vectorised;
use crate::list::{Layout, List, RowSource, with_byte_count};
use crate::machine::Word;

/// Fewer rows would not repay the table for bitmasks.
pub const MANY_MASKS: usize = 1024;

/// Rows in any encoding.
pub trait GivenRows: Sync {
    /// Fails with the cause if the row is not that of any word.
    fn read(&self, number: usize, word: &mut Word) -> Result<()>;

    /// Ranks the rows in the whole list by a table; `false` if none serves. A row that the table
    /// cannot rank gets [`crate::list::NO_RANK`].
    fn rank_by_table(
        &self,
        list: &dyn List,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> Result<bool>;
}

#[derive(Clone, Copy)]
pub struct SymbolRows<'a> {
    pub bytes: &'a [u8],
    pub layout: Layout,
}

impl SymbolRows<'_> {
    #[inline]
    fn rows(&self, numbers: Range<usize>) -> &[u8] {
        &self.bytes[numbers.start * self.layout.row_bytes()..numbers.end * self.layout.row_bytes()]
    }
}

/// Turns rows of up to 64 bytes into bitmasks; `false` if some byte is no bit.
pub fn pack_bits(rows: SymbolRows<'_>, numbers: Range<usize>, masks: &mut Vec<u64>) -> bool {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let width = rows.layout.row_bytes();
    let bytes = &rows.bytes[numbers.start * width..numbers.end * width];
    // Eight bytes that are 0 or 1 are gathered into the top byte of a product.
    let gather = |bytes: &[u8; 8]| {
        (u64::from_le_bytes(*bytes) & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    fn pack<const BYTES: usize>(row: &[u8], gather: impl Fn(&[u8; 8]) -> u64) -> u64 {
        match row.last_chunk() {
            Some(last) => (0..BYTES - 1).fold(gather(last) << (row.len() - 8), |mask, at| {
                mask | gather(&row.as_chunks().0[at]) << (8 * at)
            }),
            None => row.iter().rev().fold(0, |mask, &bit| mask << 1 | u64::from(bit)),
        }
    }
    let mut all = 0;
    masks.clear();
    vectorised(
        #[inline(always)]
        || all = bytes.iter().fold(0, |all, byte| all | byte),
    );
    let rows = bytes.chunks_exact(width);
    with_byte_count!(width, BYTES => masks.extend(rows.map(|row| pack::<BYTES>(row, gather))));
    all <= 1
}

impl GivenRows for SymbolRows<'_> {
    fn read(&self, number: usize, word: &mut Word) -> Result<()> {
        self.layout.read(self.rows(number..number + 1), word)
    }

    fn rank_by_table(
        &self,
        list: &dyn List,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> Result<bool> {
        let Some(all) = self.bytes.len().checked_div(self.layout.row_bytes()) else {
            return Ok(false);
        };
        if let RowSource::Through(inner, code) = list.row_source()
            && let Layout::Symbols { cell: 1, width, pad: None } = Layout::symbols(inner.outline())
            && let Some(table) = inner.rank_table(all)?
        {
            let mut rows = vec![0; width * ranks.len()];
            let is_decoded = code.decode_rows(self.rows(numbers), width, &mut rows);
            return Ok(is_decoded.then(|| table.rank_rows(&rows, ranks)).is_some());
        }
        let Some(table) = list.rank_table(all)? else { return Ok(false) };
        let mut masks = Vec::new();
        let is_ranked = ranks.len() >= MANY_MASKS
            && matches!(list.row_source(), RowSource::Parts(parts) if !parts.transform.positions)
            && list.mask_table()?.is_some_and(|table| {
                pack_bits(*self, numbers.clone(), &mut masks) && table.rank_masks(&masks, ranks)
            });
        if !is_ranked {
            table.rank_rows(self.rows(numbers), ranks);
        }
        Ok(true)
    }
}
