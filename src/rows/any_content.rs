//! Blocks for any content.
//!
//! A table holds class numbers, so contents that differ only in their symbols' names share one:
//! the prefixes 7 7 3 and 5 5 4 both use `011 101 110`, looked up as {3, 7} or as {4, 5}.

use std::ops::Range;

use super::painter::Painter;
use super::profile::{has_few_classes, write_profile};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::blocks::{Blocks, Tabulator};
use crate::list::{ContentEngine, Layout, List, Parts, Sink};
use crate::machine::Word;
use crate::order::coollex::steps;
use crate::order::{Scut, Scuts, Tree};
use crate::plan::rows::ALL_TABLES_BYTES;

/// The distinct symbols of a sorted word, ascending.
#[inline]
fn classes(sorted: &[u8]) -> impl Iterator<Item = u8> {
    sorted.chunk_by(|a, b| a == b).rev().map(|run| run[0])
}

struct Numbered {
    painter: Painter,
    /// A word, with the number of its class for each symbol.
    word: Vec<u8>,
}

impl Tabulator<Scuts<u8>> for Numbered {
    type Edge = ();
    type Table = Vec<u8>;

    fn follow(&mut self, (): &(), _: Scut, _: &Scuts<u8>) {}

    fn write_key(&self, (): &(), tree: &Scuts<u8>, key: &mut Vec<u32>) -> bool {
        write_profile(tree, key);
        !tree.lacks_sorted_word()
    }

    fn may_fit(&self, (): &(), tree: &Scuts<u8>, _: usize) -> bool {
        has_few_classes(tree)
    }

    fn new_table(&self, words: usize) -> (Vec<u8>, usize) {
        (Vec::with_capacity(words * self.painter.row_bytes), words * self.painter.row_bytes)
    }

    /// A single word is written as it stands.
    fn leaf_table(&self) -> Vec<u8> {
        Vec::new()
    }

    fn append(
        &mut self,
        table: &mut Vec<u8>,
        (below, words): (&Vec<u8>, Range<usize>),
        (): &(),
        tree: &Scuts<u8>,
    ) {
        let (end, start) = (tree.last_taken().map_or(0, |(_, end)| end), table.len());
        let mut present = [0u64; 4];
        tree.word[..end].iter().for_each(|&it| present[usize::from(it / 64)] |= 1 << (it % 64));
        let smaller = |symbol: u8| {
            let (whole, rest) = present.split_at((symbol / 64).into());
            whole
                .iter()
                .chain(&[rest[0] & ((1 << (symbol % 64)) - 1)])
                .map(|it| it.count_ones() as u8)
                .sum::<u8>()
        };
        self.word.clear();
        self.word.extend(tree.word[..end].iter().map(|&symbol| smaller(symbol)));
        self.word.resize(tree.word.len(), 0);
        table.resize(start + words.len() * self.painter.row_bytes, 0);
        if words.len() == 1 {
            return self.painter.write(&self.word, end, false, &mut table[start..]);
        }
        self.painter.prepare(
            classes(&self.word[..tree.unread()]),
            &self.word,
            tree.unread()..end,
            false,
        );
        self.painter.paint(below, &mut table[start..]);
    }
}

pub struct ContentBlocks {
    blocks: Blocks<Scuts<u8>, Numbered>,
    parts: Parts,
    /// In the plain list.
    backward: bool,
    /// A plain word of the present part.
    plain: Word,
    /// The rows of the present table that are yet to be painted.
    rows: Range<usize>,
}

impl ContentBlocks {
    pub fn new(parts: Parts, layout: Layout, backward: bool, expected_rows: usize) -> Self {
        let (painter, backward) =
            (Painter::new(layout, parts.transform), backward != parts.reversed);
        let (tree, most) =
            (Scuts::new(parts.slope, backward, parts.reversed), painter.table_rows(expected_rows));
        let blocks =
            Blocks::new(tree, Numbered { painter, word: Vec::new() }, most, ALL_TABLES_BYTES);
        Self { blocks, parts, backward, plain: Word::new(), rows: 0..0 }
    }
}

impl ContentEngine for ContentBlocks {
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool> {
        let Some(plain) = list.word_in_part(word) else { return Ok(false) };
        self.blocks.root().restart(self.parts.as_bytes(&plain), plain.len());
        self.blocks.start((), Some(&plain))?;
        (self.plain, self.rows) = (plain, 0..0);
        Ok(true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        loop {
            self.blocks.tabulator.painter.pour(self.blocks.block().0, &mut self.rows, sink);
            if sink.wanted == 0 {
                return Ok(false);
            } else if !self.blocks.advance(usize::MAX)? {
                return Ok(true);
            }
            let rows = self.blocks.block().1;
            if let Some(rest) = sink.skip.checked_sub(rows.len() as u64) {
                sink.skip = rest;
                tick(32)?;
                continue;
            }
            let (tree, Numbered { painter, .. }) = self.blocks.place();
            if rows.len() == 1 {
                painter.write(&tree.word, tree.word.len(), true, sink.take(1));
            } else {
                painter.prepare(
                    classes(tree.prefix()),
                    &tree.word,
                    tree.unread()..tree.word.len(),
                    true,
                );
                self.rows = rows;
            }
        }
    }

    fn final_word(&self) -> Option<Word> {
        Some(steps::final_word(self.plain.clone(), self.parts, self.backward))
    }
}
