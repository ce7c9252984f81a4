//! Local scores on any content, a block at a time: a table for the prefix, and one number for the
//! suffix.

use super::block::{Block, PartEngine};
use super::prefixes::{Prefixes, Runs, Span};
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Parts;
use crate::order::coollex::scuts::sorted_prefix;
use crate::score::interface::{AnyScore, Fold, Local};
use crate::score::plain::PlainReader;
use crate::set::{Content, Slope};

const MAX_ROWS: usize = 4096;

/// A place among the entries of a node: its scuts in order, and then its sorted word.
#[derive(Clone, Copy)]
struct Frame {
    node: usize,
    /// Entries already passed, in the direction of travel.
    passed: usize,
    /// The score of the suffix.
    base: i64,
}

pub struct LocalEngine {
    score: AnyScore,
    fold: Fold,
    parts: Parts,
    prefixes: Prefixes,
    memory: usize,
    backward: bool,
    frames: Vec<Frame>,
    /// A table, and the score of the suffix.
    block: (Span, i64),
}

fn local_of(score: &AnyScore) -> &dyn Local {
    score.local().expect("the plan has checked")
}

impl LocalEngine {
    /// Past `memory` bytes, all tables are dropped and made again as they are needed.
    pub fn new(score: AnyScore, parts: Parts, backward: bool, rows: usize, memory: usize) -> Self {
        Self {
            fold: local_of(&score).fold(),
            score,
            parts,
            prefixes: Prefixes::new(
                PlainReader::new(parts, &[]),
                MAX_ROWS.min(rows / 256).min(memory / 4096).max(1),
            ),
            memory,
            backward: backward != parts.reversed,
            frames: Vec::new(),
            block: (Span::default(), 0),
        }
    }

    /// Which entry of a node comes after `passed` of them; also the reverse.
    #[inline]
    fn entry(&self, node: usize, passed: usize) -> usize {
        if self.backward { self.prefixes.nodes[node].edges.len() - passed } else { passed }
    }

    #[cold]
    fn forget(&mut self) {
        let keys: Vec<_> =
            self.frames.iter().map(|frame| self.prefixes.nodes[frame.node].key.clone()).collect();
        self.prefixes.clear();
        for (frame, key) in self.frames.iter_mut().zip(keys) {
            frame.node = self.prefixes.node_of(local_of(&self.score), key);
        }
        // The nodes in use do not count, or they alone could cause this at every block.
        self.prefixes.bytes = 0;
    }
}

impl PartEngine for LocalEngine {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        let score = self.score.clone();
        let local = local_of(&score);
        let runs: Runs = Content::of_word(plain, Slope::FREE)
            .runs()
            .map(|(it, count)| (it, count as u32))
            .collect();
        self.prefixes.reader = PlainReader::new(self.parts, plain);
        let (mut base, state) = self.prefixes.reader.start(local, plain);
        let (mut node, mut length) = (self.prefixes.node_of(local, (runs, state)), plain.len());
        let sorted = sorted_prefix(plain);
        self.frames.clear();
        while length > sorted {
            let at = &self.prefixes.nodes[node];
            let smallest =
                at.key.0.iter().flat_map(|&(it, count)| std::iter::repeat_n(it, count as usize));
            length -= 1 + plain[..length]
                .iter()
                .rev()
                .zip(smallest)
                .take_while(|&(&a, b)| a == b)
                .count();
            let index = at
                .edges
                .partition_point(|edge| (edge.head, edge.length) < (plain[length], length as u32));
            self.frames.push(Frame { node, passed: self.entry(node, index) + 1, base });
            base = self.fold.join(base, at.edges[index].term);
            tick(64 * at.edges.len())?;
            node = self.prefixes.child(local, node, index);
        }
        let passed = self.entry(node, self.prefixes.nodes[node].edges.len());
        self.frames.push(Frame { node, passed, base });
        Ok(())
    }

    fn advance(&mut self) -> Result<bool> {
        if self.prefixes.bytes > self.memory {
            self.forget();
        }
        while let Some(frame) = self.frames.last_mut() {
            let Frame { node, passed, base } = *frame;
            frame.passed += 1;
            let edges = &self.prefixes.nodes[node].edges;
            if passed > edges.len() {
                self.frames.pop();
                continue;
            }
            let index = self.entry(node, passed);
            let Some(edge) = edges.get(index) else {
                if self.frames.len() > 1 || !self.parts.reversed {
                    self.block = (self.prefixes.nodes[node].sorted, base);
                    return Ok(true);
                }
                continue;
            };
            let (base, mut table) = (self.fold.join(base, edge.term), edge.table);
            if table.length == 0 {
                let known = self.prefixes.bytes;
                let child = self.prefixes.follow(local_of(&self.score), node, index, false);
                tick(32 + self.prefixes.bytes - known)?;
                table = self.prefixes.nodes[node].edges[index].table;
                if table.length == 0 {
                    self.frames.push(Frame { node: child, passed: 0, base });
                    continue;
                }
            }
            self.block = (table, base);
            return Ok(true);
        }
        Ok(false)
    }

    fn block(&self) -> Block<'_> {
        let (table, base) = self.block;
        Block::new(self.prefixes.entries(table), self.fold, base, self.backward)
    }
}
