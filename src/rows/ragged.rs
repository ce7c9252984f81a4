//! Rows in lex or colex order of words that differ in length.
//!
//! A table holds the ways to finish a word, wherever in the row that is. The partitions of 3 into parts
//! of up to 2 are `1 1 1` and `2 1`, and that table serves after `7`, after `5 2` and after `3 2 2`.

use std::ops::Range;

use super::engine::ContentEngine;
use crate::base::error::Result;
use crate::blocks::{Blocks, Tabulator};
use crate::list::{Layout, List, Sink};
use crate::machine::{Cursor, End, SymbolOrder, Word};
use crate::plan::rows::{ALL_TABLES_BYTES, table_words};

/// Cells are copied so many bytes at a time. What runs over is padding, or is overwritten.
const STRETCH: usize = 32;
const TABLE_BYTES: usize = 48 << 10;

/// Words end to end, each filled up with padding to a whole number of stretches.
#[derive(Default)]
struct Endings {
    bytes: Vec<u8>,
    places: Vec<Range<u32>>,
}

impl Endings {
    fn add(&mut self, first: &[u8], second: &[u8], blank: u8) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(first);
        self.bytes.extend_from_slice(second);
        self.places.push(start as u32..self.bytes.len() as u32);
        self.bytes.resize(self.bytes.len().next_multiple_of(STRETCH), blank);
    }

    /// Returns where the word ends in `row`, which has a stretch to spare.
    #[inline(always)]
    fn copy(&self, word: usize, row: &mut [u8], at: usize) -> usize {
        let (Range { start, end }, mut done) = (self.places[word].clone(), 0);
        while done < (end - start) as usize {
            row[at + done..][..STRETCH]
                .copy_from_slice(&self.bytes[start as usize + done..][..STRETCH]);
            done += STRETCH;
        }
        at + (end - start) as usize
    }
}

struct Cells {
    layout: Layout,
    from: End,
    /// Of the symbols in hand.
    bytes: Vec<u8>,
}

impl Cells {
    fn spell(&mut self, symbols: &[u32]) {
        let cell = self.layout.cell();
        self.bytes.resize(symbols.len() * cell, 0);
        Layout::plain(cell, symbols.len()).write(symbols, &mut self.bytes);
    }
}

impl Tabulator<Cursor> for Cells {
    type Edge = u32;
    type Table = Endings;

    fn follow(&mut self, _: &u32, symbol: u32, _: &Cursor) -> u32 {
        symbol
    }

    fn write_key(&self, _: &u32, tree: &Cursor, key: &mut Vec<u32>) -> bool {
        tree.state.write_key(0, key);
        true
    }

    fn new_table(&self, words: usize) -> (Endings, usize) {
        let (bytes, places) = (Vec::with_capacity(words * STRETCH), Vec::with_capacity(words));
        (Endings { bytes, places }, words * (8 + self.layout.row_bytes().max(STRETCH)))
    }

    fn leaf_table(&self) -> Endings {
        Endings { bytes: Vec::new(), places: std::iter::once(0..0).collect() }
    }

    fn append(
        &mut self,
        table: &mut Endings,
        (below, words): (&Endings, Range<usize>),
        &symbol: &u32,
        _: &Cursor,
    ) {
        self.spell(&[symbol]);
        for place in &below.places[words] {
            let rest = &below.bytes[place.start as usize..place.end as usize];
            match self.from {
                End::First => table.add(&self.bytes, rest, self.layout.blank()),
                End::Last => table.add(rest, &self.bytes, self.layout.blank()),
            }
        }
    }
}

pub struct RaggedBlocks {
    blocks: Blocks<Cursor, Cells>,
    /// The one word that leads to the present table.
    way: Endings,
    symbols: Word,
    /// The words of that table that are yet to be written.
    words: Range<usize>,
    /// For the last rows of an array, which have no room after them.
    spare_row: Vec<u8>,
}

impl RaggedBlocks {
    pub fn new(order: &SymbolOrder, layout: Layout, backward: bool, expected_rows: usize) -> Self {
        let cells = Cells { layout, from: order.machine.from(), bytes: Vec::new() };
        let most = table_words(TABLE_BYTES / layout.row_bytes().max(STRETCH), expected_rows);
        Self {
            blocks: Blocks::new(Cursor::new(order, backward), cells, most, 2 * ALL_TABLES_BYTES),
            way: Endings::default(),
            symbols: Word::new(),
            words: 0..0,
            spare_row: vec![0; layout.row_bytes() + STRETCH],
        }
    }

    fn next_block(&mut self) -> Result<bool> {
        if !self.blocks.advance(usize::MAX)? {
            return Ok(false);
        }
        self.words = self.blocks.block().1;
        let (_, cells, edges) = self.blocks.parts();
        self.symbols.clear();
        self.symbols.extend(edges.skip(1));
        if cells.from == End::Last {
            self.symbols.reverse();
        }
        cells.spell(&self.symbols);
        self.way.bytes.clear();
        self.way.places.clear();
        self.way.add(&cells.bytes, &[], cells.layout.blank());
        Ok(true)
    }
}

impl ContentEngine for RaggedBlocks {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        let mut plain = word.to_vec();
        if self.blocks.tabulator.from == End::First {
            plain.reverse();
        }
        self.blocks.start(0, Some(&plain)).map(|()| true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        let Cells { layout, from, .. } = self.blocks.tabulator;
        let row_bytes = layout.row_bytes();
        while sink.wanted > 0 {
            if self.words.is_empty() && !self.next_block()? {
                return Ok(true);
            }
            let (table, way, spare_row) = (self.blocks.block().0, &self.way, &mut self.spare_row);
            let write = |word: usize, row: &mut [u8]| {
                let [first, second] = match from {
                    End::First => [(way, 0), (table, word)],
                    End::Last => [(table, word), (way, 0)],
                };
                let middle = first.0.copy(first.1, row, 0);
                second.0.copy(second.1, row, middle);
            };
            sink.pour(&mut self.words, |words, out| {
                out.fill(layout.blank());
                for (word, start) in words.zip((0..).step_by(row_bytes)) {
                    if start + row_bytes + STRETCH <= out.len() {
                        write(word, &mut out[start..]);
                    } else {
                        spare_row.fill(layout.blank());
                        write(word, spare_row);
                        out[start..][..row_bytes].copy_from_slice(&spare_row[..row_bytes]);
                    }
                }
            });
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
