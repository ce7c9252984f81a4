//! Turns a table of prefixes into rows, by painting in their symbols and the suffix they share.
//!
//! A table is written with class numbers for symbols and class 0 wherever its prefixes end. The
//! pattern is the row whose prefix is all of the least symbol, and a row is `lookup(table) ^ pattern`.

use std::ops::Range;

use crate::base::kernel::{Kernel, OVERRUN, Pattern};
use crate::list::{Layout, Sink, Transform};
use crate::plan::rows::table_words;

/// The largest table. Longer blocks spread the cost of the traversal, but must stay in cache.
const TABLE_BYTES: usize = 160 << 10;

pub struct Painter {
    kernel: Kernel,
    layout: Layout,
    transform: Transform,
    pub row_bytes: usize,
    lookup: Option<[u8; 16]>,
    pattern: Vec<u8>,
}

impl Painter {
    pub fn new(layout: Layout, transform: Transform) -> Self {
        let layout = match layout {
            Layout::Symbols { cell, width, .. } if transform.positions => {
                Layout::Positions { cell, width }
            }
            layout => layout,
        };
        let row_bytes = layout.row_bytes();
        let pattern = vec![0; row_bytes + OVERRUN + 64];
        Self { kernel: Kernel::best(), layout, transform, row_bytes, lookup: None, pattern }
    }

    /// The most rows for a table.
    pub fn table_rows(&self, expected_rows: usize) -> usize {
        table_words(TABLE_BYTES / self.row_bytes, expected_rows)
    }

    /// Writes one word: as a row of the output if `finished`, or else as a row of a table.
    #[inline]
    pub fn write(&self, word: &[u8], end: usize, finished: bool, row: &mut [u8]) {
        let plain =
            self.transform == Transform::default() && matches!(self.layout, Layout::Symbols { .. });
        if plain && end == row.len() {
            row.copy_from_slice(word);
        } else {
            self.layout.write_span(self.transform, word, 0..end, finished, row);
        }
    }

    /// Gets ready to paint arrangements of the sorted `word[..prefix]`, whose distinct symbols are
    /// `classes` (ascending), with `word[prefix..end]` after them.
    #[inline]
    pub fn prepare(
        &mut self,
        classes: impl Iterator<Item = u8>,
        word: &[u8],
        span: Range<usize>,
        finished: bool,
    ) {
        debug_assert!(0 < span.start && span.start <= span.end && span.end <= word.len());
        if matches!(self.layout, Layout::Symbols { .. }) {
            let (lookup, least) = (self.lookup.insert([0; 16]), word[span.start - 1]);
            lookup.iter_mut().zip(classes).for_each(|(entry, symbol)| *entry = symbol ^ least);
        }
        let period = self.row_bytes;
        self.layout.write_span(self.transform, word, span, finished, &mut self.pattern[..period]);
        match period {
            ..=16 => repeat::<16>(&mut self.pattern, period),
            17..=32 => repeat::<32>(&mut self.pattern, period),
            33..=64 => repeat::<64>(&mut self.pattern, period),
            _ => {
                for start in (0..OVERRUN).step_by(period) {
                    self.pattern.copy_within(..period.min(OVERRUN - start), period + start);
                }
            }
        }
    }

    #[inline]
    pub fn paint(&self, table: &[u8], out: &mut [u8]) {
        let pattern = Pattern {
            lookup: self.lookup.as_ref(),
            pattern: &self.pattern,
            row_bytes: self.row_bytes,
        };
        self.kernel.paint(pattern, table, out);
    }

    /// Paints those of some rows of a table that the sink wants, and leaves `rows` with the rest.
    #[inline]
    pub fn pour(&self, table: &[u8], rows: &mut Range<usize>, sink: &mut Sink<'_>) {
        sink.pour(rows, |rows, out| {
            self.paint(&table[rows.start * self.row_bytes..][..out.len()], out)
        });
    }
}

/// Repeats the first `period` bytes by overlapping stores of one register.
#[inline]
fn repeat<const REGISTER: usize>(pattern: &mut [u8], period: usize) {
    let Some(&row) = pattern.first_chunk::<REGISTER>() else { return };
    let mut start = period;
    while start < period + OVERRUN {
        pattern[start..start + REGISTER].copy_from_slice(&row);
        start += period;
    }
}
