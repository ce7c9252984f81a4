//! A local score in any order, a block at a time: a table for what is unread, and one number for the rest.
//!
//! What the unread part adds depends only on its place in the tree and on the score's memory. For
//! descents, all suffixes that begin with a 0 and leave 1 1 0 unread share a table:
//!
//! ```text
//! 011 0…   1
//! 101 0…   2
//! 110 0…   1
//! ```

use std::ops::Range;

use super::block::{Block, PartEngine};
use crate::base::error::Result;
use crate::blocks::{Blocks, Tabulator};
use crate::machine::Fold;
use crate::order::Readable;
use crate::score::interface::{AnyScore, Memory};
use crate::score::plain::PlainReader;

#[derive(Clone)]
struct Added {
    term: i64,
    memory: Memory,
    /// Tells it from all others.
    number: u64,
    depth: usize,
}

struct Adder {
    score: AnyScore,
    fold: Fold,
    reader: PlainReader,
    edges_made: u64,
    /// By depth, the number of an edge, and the term and memory after each symbol of the tail below it.
    /// Without that, each of a long word's scuts would be read from its start.
    tails: Vec<(u64, Vec<(i64, Memory)>)>,
    /// By depth, the value on the way to the present block.
    values: Vec<i64>,
}

impl<T: Readable> Tabulator<T> for Adder {
    type Edge = Added;
    type Table = Vec<i64>;

    fn follow(&mut self, above: &Added, _: T::Branch, tree: &T) -> Added {
        let (local, tail) = (self.score.local().expect("the plan has found it local"), tree.tail());
        self.tails.resize_with(self.tails.len().max(above.depth + 1), Default::default);
        let (number, known) = &mut self.tails[above.depth];
        if std::mem::replace(number, above.number) != above.number {
            known.clear();
        }
        let skipped = known.len().min(tail);
        let (mut term, mut memory) = known[..skipped].last().copied().unwrap_or((0, above.memory));
        tree.read_last(skipped, |unread, symbol| {
            let (more, after) = self.reader.read_to_end(local, memory, unread, symbol);
            (term, memory) = (self.fold.join(term, more), after);
            if known.len() < tail {
                known.push((term, memory));
            }
        });
        self.edges_made += 1;
        Added { term, memory, number: self.edges_made, depth: above.depth + 1 }
    }

    fn write_key(&self, edge: &Added, tree: &T, key: &mut Vec<u32>) -> bool {
        key.extend(bytemuck::cast::<Memory, [u32; 2]>(edge.memory));
        tree.write_key(key);
        true
    }

    fn new_table(&self, words: usize) -> (Vec<i64>, usize) {
        (Vec::with_capacity(words), 8 * words)
    }

    fn leaf_table(&self) -> Vec<i64> {
        vec![0]
    }

    fn append(
        &mut self,
        table: &mut Vec<i64>,
        (below, words): (&Vec<i64>, Range<usize>),
        edge: &Added,
        _: &T,
    ) {
        let start = table.len();
        table.resize(start + words.len(), 0);
        Block::new(&below[words], self.fold, edge.term, false)
            .write_fast(&mut table[start..], |score| score);
    }

    #[inline]
    fn enter(&mut self, depth: usize, edge: &Added) -> bool {
        self.values.truncate(depth);
        self.values.push(self.fold.join(self.values.last().copied().unwrap_or(0), edge.term));
        true
    }
}

pub struct LocalEngine<T: Readable>(Blocks<T, Adder>);

impl<T: Readable> LocalEngine<T> {
    /// A table may have so many words, and all of them so many bytes.
    pub fn new(
        score: AnyScore,
        reader: PlainReader,
        tree: T,
        (words, bytes): (usize, usize),
    ) -> Self {
        let fold = score.local().map_or(Fold::Sum, |it| it.fold());
        let adder =
            Adder { score, fold, reader, edges_made: 0, tails: Vec::new(), values: Vec::new() };
        Self(Blocks::new(tree, adder, words, bytes))
    }
}

impl<T: Readable> PartEngine for LocalEngine<T> {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        self.0.root().restart_on(plain);
        let adder = &mut self.0.tabulator;
        adder.reader = adder.reader.of_part(plain);
        let local = adder.score.local().expect("the plan has found it local");
        let (mut term, memory) = adder.reader.start(local, plain);
        if plain.is_empty() {
            term = adder.fold.join(term, local.finish(memory, adder.reader.from()));
        }
        adder.edges_made += 1;
        let root = Added { term, memory, number: adder.edges_made, depth: 0 };
        self.0.start(root, Some(plain))
    }

    fn advance(&mut self) -> Result<bool> {
        self.0.advance(usize::MAX)
    }

    #[inline]
    fn block(&self) -> Block<'_> {
        let ((table, words), Adder { fold, values, .. }) = (self.0.block(), &self.0.tabulator);
        Block::new(&table[words], *fold, values[values.len() - 1], false)
    }
}
