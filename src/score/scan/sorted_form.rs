//! A quadratic score on bit words in lex or colex order.
//!
//! A table has each prefix's own score and its bits. The rest of the word gives each of those bits a
//! weight, and what they add up to is looked up a byte at a time.

use std::ops::Range;
use std::sync::Arc;

use super::bit_form::BitForm;
use super::block::{Block, PartEngine};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::blocks::{Blocks, Tabulator};
use crate::machine::{Cursor, SymbolOrder};
use crate::order::Readable;
use crate::plan::rows::{ALL_TABLES_BYTES, table_words};

const TABLE_WORDS: usize = 8192;
const PREFIX: usize = u16::BITS as usize;

type Entry = (i64, u16);

struct Pairs {
    form: Arc<BitForm>,
    /// By byte of a prefix, then by its value: the sum of the weights of its ones.
    sums: [[i64; 256]; 2],
}

impl Pairs {
    fn weigh(&mut self, weights: &[i64]) {
        for (sums, weights) in self.sums.iter_mut().zip(weights.chunks(8)) {
            for (bit, weight) in weights.iter().enumerate() {
                let (without, with) = sums.split_at_mut(1 << bit);
                with.iter_mut()
                    .zip(without)
                    .for_each(|(sum, less)| *sum = less.wrapping_add(*weight));
            }
        }
    }

    #[inline(always)]
    fn score(&self, (own, bits): Entry) -> i64 {
        let [low, high] = bits.to_le_bytes().map(usize::from);
        own.wrapping_add(self.sums[0][low]).wrapping_add(self.sums[1][high])
    }
}

impl Tabulator<Cursor> for Pairs {
    /// A position, and whether it has a one.
    type Edge = (usize, bool);
    type Table = Vec<Entry>;

    fn follow(&mut self, _: &Self::Edge, bit: u32, tree: &Cursor) -> Self::Edge {
        (tree.state.left, bit == 1)
    }

    fn write_key(&self, _: &Self::Edge, tree: &Cursor, key: &mut Vec<u32>) -> bool {
        tree.write_key(key);
        true
    }

    fn may_fit(&self, _: &Self::Edge, tree: &Cursor, _: usize) -> bool {
        tree.state.left <= PREFIX
    }

    fn new_table(&self, words: usize) -> (Vec<Entry>, usize) {
        (Vec::with_capacity(words), words * size_of::<Entry>())
    }

    fn leaf_table(&self) -> Vec<Entry> {
        vec![(0, 0)]
    }

    fn append(
        &mut self,
        table: &mut Vec<Entry>,
        (below, _): (&Vec<Entry>, Range<usize>),
        &(position, is_one): &Self::Edge,
        _: &Cursor,
    ) {
        if !is_one {
            return table.extend_from_slice(below);
        }
        let form = self.form.clone();
        self.weigh(form.pairs_of(position).map_or(&[], |pairs| &pairs[..position]));
        let with_one = |&entry: &Entry| {
            (self.score(entry).wrapping_add(form.singles[position]), entry.1 | 1 << position)
        };
        table.extend(below.iter().map(with_one));
    }
}

pub struct SortedFormEngine {
    blocks: Blocks<Cursor, Pairs>,
    ones: Vec<usize>,
    scores: Vec<i64>,
}

impl SortedFormEngine {
    pub fn new(
        form: Arc<BitForm>,
        order: &SymbolOrder,
        backward: bool,
        expected_rows: usize,
    ) -> Self {
        let (pairs, most) =
            (Pairs { form, sums: [[0; 256]; 2] }, table_words(TABLE_WORDS, expected_rows));
        let blocks = Blocks::new(Cursor::new(order, backward), pairs, most, ALL_TABLES_BYTES);
        Self { blocks, ones: Vec::new(), scores: Vec::new() }
    }
}

impl PartEngine for SortedFormEngine {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        self.blocks.start((plain.len(), false), Some(plain))
    }

    fn advance(&mut self) -> Result<bool> {
        if !self.blocks.advance(usize::MAX)? {
            return Ok(false);
        }
        let ((table, prefixes, edges), mut length) = (self.blocks.parts(), 0);
        self.ones.clear();
        for &(position, is_one) in edges {
            self.ones.extend(is_one.then_some(position));
            length = position;
        }
        let (mut shared, mut weights) = (prefixes.form.constant, [0i64; PREFIX]);
        for (number, &one) in self.ones.iter().enumerate() {
            shared = shared.wrapping_add(prefixes.form.singles[one]);
            if let Some(pairs) = prefixes.form.pairs_of(one) {
                shared = self.ones[number + 1..]
                    .iter()
                    .fold(shared, |sum, &other| sum.wrapping_add(pairs[other]));
                weights[..length]
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(weight, pair)| *weight = weight.wrapping_add(*pair));
            }
        }
        prefixes.weigh(&weights[..length]);
        self.scores.clear();
        self.scores.extend(table.iter().map(|&entry| prefixes.score(entry).wrapping_add(shared)));
        tick(self.ones.len().pow(2)).map(|()| true)
    }

    fn block(&self) -> Block<'_> {
        Block::plain(&self.scores)
    }
}
