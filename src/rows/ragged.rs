//! Rows in lex or colex order of words that differ in length.
//!
//! A table holds the ways to finish a word, wherever in the row that is. The partitions of 3 into parts
//! of up to 2 are `1 1 1` and `2 1`, and that table serves after `7`, after `5 2` and after `3 2 2`.

use std::ops::Range;

use crate::base::error::Result;
use crate::blocks::{Blocks, Tabulator};
use crate::list::{ContentEngine, Layout, List, Sink};
use crate::machine::{Cursor, End, SymbolOrder, Word};
use crate::plan::rows::{ALL_TABLES_BYTES, table_words};

/// Cells are copied so many bytes at a time. What runs over is padding, or is overwritten.
const STRETCH: usize = 32;
const TABLE_BYTES: usize = 48 << 10;

/// Words end to end, each filled up with padding to at least one stretch.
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
        self.bytes.resize(self.bytes.len().max(start + STRETCH), blank);
    }

    /// The first stretch of a word, all its bytes, and its length. Even an empty one has a stretch.
    #[inline(always)]
    fn word(&self, place: &Range<u32>) -> Ending<'_> {
        let bytes = &self.bytes[place.start as usize..];
        let first = bytes.first_chunk().expect("every word has a stretch");
        (first, bytes, (place.end - place.start) as usize)
    }
}

type Ending<'a> = (&'a [u8; STRETCH], &'a [u8], usize);

/// Writes two words into a row that has a stretch to spare.
#[inline(always)]
fn join(words: [Ending<'_>; 2], row: &mut [u8]) {
    let mut at = 0;
    for (first, bytes, length) in words {
        row[at..at + STRETCH].copy_from_slice(first);
        if length > STRETCH {
            row[at..at + length].copy_from_slice(&bytes[..length]);
        }
        at += length;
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
        let mut table = Endings::default();
        table.add(&[], &[], self.layout.blank());
        table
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
            let (table, spare_row) = (self.blocks.block().0, &mut self.spare_row);
            let way = self.way.word(&self.way.places[0]);
            sink.pour(&mut self.words, |words, out| {
                out.fill(layout.blank());
                let direct = out.len().saturating_sub(STRETCH) / row_bytes;
                let (direct, last) = table.places[words].split_at(direct);
                let places = direct.iter().map(|it| table.word(it)).zip((0..).step_by(row_bytes));
                match from {
                    End::First => places.for_each(|(word, at)| join([way, word], &mut out[at..])),
                    End::Last => places.for_each(|(word, at)| join([word, way], &mut out[at..])),
                }
                for (place, row) in last.iter().zip(out.chunks_mut(row_bytes).skip(direct.len())) {
                    let word = table.word(place);
                    spare_row.fill(layout.blank());
                    join(if from == End::First { [way, word] } else { [word, way] }, spare_row);
                    row.copy_from_slice(&spare_row[..row_bytes]);
                }
            });
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
