//! Rows of any encoding that determines its object, read back as words.

use std::ops::Range;

use super::encoding::{Maker, NativeRows};
use crate::base::error::{Result, reject};
use crate::base::limits::MAX_LENGTH;
use crate::list::{Layout, List, cells};
use crate::machine::{Word, picks_of};
use crate::rows::{GivenRows, SymbolRows, pack_bits};

pub struct EncodedRows<'a> {
    pub native: &'a NativeRows,
    pub bytes: &'a [u8],
    /// The length of a bit word, or of the pool.
    pub dimension: usize,
}

impl EncodedRows<'_> {
    fn rows(&self, numbers: Range<usize>) -> &[u8] {
        &self.bytes[numbers.start * self.native.row_bytes()..numbers.end * self.native.row_bytes()]
    }

    fn read_bits(&self, layout: Layout, row: &[u8], bits: &mut Word) -> Result<()> {
        let length = self.dimension;
        bits.clear();
        match layout {
            Layout::Symbols { cell, width, .. } | Layout::Counts { cell, width } => {
                Layout::plain(cell, width).read(row, bits)?
            }
            Layout::Bitmask | Layout::Chosen => {
                let mask = cells::<u64>(row)?[0];
                if mask.unbounded_shr(length as u32) != 0 {
                    reject!("bit {} is set, and there are only {length} positions", mask.ilog2());
                }
                bits.extend((0..length).map(|position| (mask >> position & 1) as u32));
            }
            Layout::Positions { .. } => {
                bits.resize(length, 0);
                for &position in cells::<i32>(row)?.iter().filter(|&&position| position != -1) {
                    match bits.get_mut(position as usize) {
                        Some(bit @ 0) => *bit = 1,
                        Some(_) => reject!("the position {position} occurs twice"),
                        None => reject!("{position} is not among the {length} positions"),
                    }
                }
            }
        }
        Ok(())
    }
}

impl GivenRows for EncodedRows<'_> {
    fn read(&self, number: usize, word: &mut Word) -> Result<()> {
        let row = self.rows(number..number + 1);
        match self.native.maker {
            Maker::Words(layout) => self.read_bits(layout, row, word)?,
            Maker::Choices(_, layout) => {
                self.read_bits(layout, row, word)?;
                if let Some(position) =
                    word.iter().position(|&count| u64::from(count) > self.native.largest)
                {
                    reject!("item number {position} is chosen {} times", word[position]);
                }
                let chosen: usize = word.iter().map(|&count| count as usize).sum();
                if chosen > MAX_LENGTH {
                    reject!("it has {chosen} items");
                }
                *word = picks_of(word, 0);
            }
            Maker::Trees(kind, array) => *word = kind.word_of(array, cells(row)?)?,
        }
        Ok(())
    }

    fn rank_by_table(
        &self,
        list: &dyn List,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> Result<bool> {
        let (Maker::Words(layout) | Maker::Choices(_, layout)) = self.native.maker else {
            return Ok(false);
        };
        if matches!(layout, Layout::Positions { .. }) || ranks.len() < 64 {
            return Ok(false);
        }
        let Some(table) = list.mask_table()? else { return Ok(false) };
        if layout == Layout::Bitmask {
            return Ok(table.rank_masks(cells(self.rows(numbers))?, ranks));
        }
        let (rows, mut masks) = (SymbolRows { bytes: self.bytes, layout }, Vec::new());
        Ok(pack_bits(rows, numbers, &mut masks) && table.rank_masks(&masks, ranks))
    }
}
