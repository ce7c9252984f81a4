//! A quadratic score on bit words in lex or colex order.
//!
//! A table has each prefix's own score and its bits. The rest of the word gives each of those bits a
//! weight, and what they add up to is looked up a byte at a time.

use std::sync::Arc;

use super::bit_form::BitForm;
use super::block::{Block, PartEngine};
use crate::error::Result;
use crate::list::Tree;
use crate::order::sorted::{Blocks, Tabulator};
use crate::set::Node;

const TABLE_WORDS: usize = 8192;
const PREFIX: usize = u16::BITS as usize;

type Entry = (i64, u16);

struct Prefixes {
    form: Arc<BitForm>,
    /// By byte of a prefix, then by its value: the sum of the weights of its ones.
    sums: [[i64; 256]; 2],
}

impl Prefixes {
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

impl Tabulator for Prefixes {
    const LONGEST: usize = PREFIX;
    type Cell = Entry;
    type Mark = ();
    /// The position of a one.
    type Edge = Option<usize>;

    fn cells_per_word(&self) -> usize {
        1
    }

    fn start(&self) {}

    fn follow(&self, (): (), bit: u32, node: &Node) -> ((), Option<usize>) {
        ((), (bit == 1).then_some(node.left))
    }

    fn extend(&mut self, table: &[Entry], one: Option<usize>, out: &mut [Entry]) {
        let (Some(position), form) = (one, self.form.clone()) else {
            return out.copy_from_slice(table);
        };
        self.weigh(form.pairs_of(position).map_or(&[], |pairs| &pairs[..position]));
        for (out, &entry) in out.iter_mut().zip(table) {
            *out =
                (self.score(entry).wrapping_add(form.singles[position]), entry.1 | 1 << position);
        }
    }
}

pub struct SortedFormEngine {
    blocks: Blocks<Prefixes>,
    ones: Vec<usize>,
    scores: Vec<i64>,
}

impl SortedFormEngine {
    pub fn new(form: Arc<BitForm>, tree: &Tree, backward: bool, expected_rows: usize) -> Self {
        let (prefixes, most) =
            (Prefixes { form, sums: [[0; 256]; 2] }, (expected_rows / 32).clamp(1, TABLE_WORDS));
        Self {
            blocks: Blocks::new(tree, backward, prefixes, most),
            ones: Vec::new(),
            scores: Vec::new(),
        }
    }
}

impl PartEngine for SortedFormEngine {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        self.blocks.start(plain.iter().rev().copied())
    }

    fn advance(&mut self) -> Result<bool> {
        if !self.blocks.advance()? {
            return Ok(false);
        }
        let length = self.blocks.unread();
        let (table, prefixes, edges) = self.blocks.parts();
        self.ones.clear();
        self.ones.extend(edges.flatten());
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
        crate::interrupt::tick(self.ones.len().pow(2)).map(|()| true)
    }

    fn block(&self) -> Block<'_> {
        Block::plain(&self.scores)
    }
}
