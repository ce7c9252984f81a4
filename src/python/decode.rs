//! Rows of any encoding that determines its object, read back as words.

use std::ops::Range;

use super::encoding::{Maker, NativeRows};
use super::listing::Listing;
use crate::base::error::{Result, reject};
use crate::base::limits::MAX_LENGTH;
use crate::list::{Chunk, Layout, List, Outline, RankTable, cells};
use crate::machine::{Word, picks_of};
use crate::rows::{GivenRows, SymbolRows, pack_bits};

/// Reads the rows that a user gave in the dtype of `native`.
pub fn given_rows<'a>(
    listing: &Listing,
    native: &'a NativeRows,
    bytes: &'a [u8],
) -> Box<dyn GivenRows + 'a> {
    let (dimension, has_picks) = (listing.dimension(), listing.has_repeats);
    match native.maker {
        Maker::Words(Layout::Symbols { .. }) => Box::new(listing.symbol_rows(bytes)),
        _ => Box::new(EncodedRows { native, bytes, dimension, has_picks }),
    }
}

struct EncodedRows<'a> {
    native: &'a NativeRows,
    bytes: &'a [u8],
    /// The length of a bit word, or of the pool.
    dimension: usize,
    /// Whether a diagram of its words reads the picks of a multiset, and not bits.
    has_picks: bool,
}

impl EncodedRows<'_> {
    fn rows(&self, numbers: Range<usize>) -> &[u8] {
        &self.bytes[numbers.start * self.native.row_bytes()..numbers.end * self.native.row_bytes()]
    }

    /// `false` if some row is not that of a word with this outline.
    fn rank_as_symbols(
        &self,
        outline: Outline,
        table: &dyn RankTable,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> bool {
        let (layout, mut chunk, mut word) =
            (Layout::symbols(outline), Chunk::default(), Word::new());
        let rows = chunk.resize(ranks.len(), layout.row_bytes());
        let are_read =
            numbers.zip(rows.chunks_exact_mut(layout.row_bytes().max(1))).all(|(number, row)| {
                let fits = self.read(number, &mut word).is_ok()
                    && word.len() == outline.width
                    && word.iter().max() <= Some(&outline.largest_symbol);
                fits.then(|| layout.write(&word, row)).is_some()
            });
        (are_read && outline.width > 0).then(|| table.rank_rows(chunk.bytes(), ranks)).is_some()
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
        if ranks.len() < 64 {
            return Ok(false);
        }
        let table = list.rank_table(self.bytes.len() / self.native.row_bytes().max(1))?;
        let are_bits = !matches!(layout, Layout::Positions { .. });
        // The picks of a multiset of two items look like bits too, but are not its counts.
        let by_masks = list.mask_table()?.or_else(|| table.filter(|_| !self.has_picks)?.masks());
        let (rows, mut masks) = (SymbolRows { bytes: self.bytes, layout }, Vec::new());
        let is_ranked = by_masks.is_some_and(|table| match layout {
            Layout::Bitmask => {
                cells(self.rows(numbers.clone())).is_ok_and(|it| table.rank_masks(it, ranks))
            }
            _ => {
                are_bits
                    && pack_bits(rows, numbers.clone(), &mut masks)
                    && table.rank_masks(&masks, ranks)
            }
        });
        match table.filter(|_| !is_ranked) {
            Some(table) => Ok(self.rank_as_symbols(list.outline(), table, numbers, ranks)),
            None => Ok(is_ranked),
        }
    }
}
