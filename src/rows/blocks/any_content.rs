//! Blocks for any content.
//!
//! A table holds class numbers, so contents that differ only in their symbols' names share one:
//! the prefixes 7 7 3 and 5 5 4 both use `011 101 110`, looked up as {3, 7} or as {4, 5}.

use std::ops::Range;

use super::painter::Painter;
use super::suffix_tree::{Edge, Profile, SuffixTree};
use super::traversal::Traversal;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{List, Parts};
use crate::rows::Layout;
use crate::rows::engine::ContentEngine;
use crate::rows::sink::Sink;
use crate::set::Word;

/// Past this, all tables are dropped and made again as they are needed.
const MEMORY: usize = 16 << 20;

/// A place among the entries of a node: its scuts in order, and then its sorted word.
#[derive(Clone, Copy)]
struct Frame {
    node: usize,
    scuts: usize,
    /// Entries already passed, in the direction of travel.
    passed: usize,
}

pub struct Blocks {
    tree: SuffixTree,
    painter: Painter,
    traversal: Traversal,
    /// Only as many of the innermost frames as have been needed; the word implies the others.
    frames: Vec<Frame>,
    /// A node, and the rows of its table that are yet to be painted.
    block: (usize, Range<usize>),
}

/// Carries the symbol at `from` to `to`, or back. The distance is short, so a call would not pay.
#[inline]
fn carry(word: &mut [u8], edge: Edge, outwards: bool) {
    let passed = &mut word[edge.from.into()..=edge.to.into()];
    let pass = |held: u8, symbol: &mut u8| std::mem::replace(symbol, held);
    let (first, last) = (passed[0], passed[passed.len() - 1]);
    if outwards {
        passed.iter_mut().rfold(first, pass)
    } else {
        passed.iter_mut().fold(last, pass)
    };
}

/// The distinct symbols, ascending, of the sorted prefix of `word` that has this profile.
#[inline]
fn classes(profile: &Profile, word: &[u8], mut prefix: usize) -> impl Iterator<Item = u8> {
    profile.iter().rev().map(move |&(_, count)| {
        prefix -= usize::from(count);
        word[prefix]
    })
}

impl Blocks {
    pub fn new(parts: Parts, layout: Layout, backward: bool, expected_rows: usize) -> Self {
        let painter = Painter::new(layout, parts.transform);
        let traversal = Traversal::new(parts, backward);
        let tree = SuffixTree::new(painter.table_rows(expected_rows));
        Self { tree, painter, traversal, frames: Vec::new(), block: (0, 0..0) }
    }

    /// The frame of the word's sorted prefix, standing at its first entry.
    fn frame_of_prefix(&mut self) -> Frame {
        let node = self
            .tree
            .node_of(&self.traversal.word[..self.traversal.prefix()], self.traversal.slope);
        Frame { node, scuts: self.tree.edges(node).len(), passed: 0 }
    }

    /// Stands before the present word, which is the last entry of its own sorted prefix.
    fn restart(&mut self) {
        let frame = self.frame_of_prefix();
        self.frames = vec![Frame { passed: self.entry(frame.scuts, frame.scuts), ..frame }];
        self.block = (0, 0..0);
    }

    /// Which entry comes after `passed` of them; also the reverse.
    #[inline]
    fn entry(&self, passed: usize, scuts: usize) -> usize {
        if self.traversal.backward { scuts - passed } else { passed }
    }

    #[inline]
    fn pass_entry(&mut self) {
        if let Some(frame) = self.frames.last_mut() {
            frame.passed += 1;
        }
    }

    fn write_sorted(&mut self, node: usize, sink: &mut Sink<'_>) {
        self.traversal.write_sorted(&self.painter, self.tree.nodes[node].length, sink);
        if self.tree.bytes > MEMORY {
            self.tree.clear();
            self.restart();
        }
        self.pass_entry();
    }

    #[inline]
    fn enter(&mut self, parent: usize, index: usize, sink: &mut Sink<'_>) {
        let (edge, node) = self.tree.child(parent, index);
        let rows = self.tree.nodes[node].rows;
        if rows > 0 && sink.skip >= rows as u64 {
            sink.skip -= rows as u64;
            return self.pass_entry();
        }
        carry(&mut self.traversal.word, edge, true);
        let prefix = edge.to.into();
        match rows {
            0 => {
                return self.frames.push(Frame {
                    node,
                    scuts: self.tree.edges(node).len(),
                    passed: 0,
                });
            }
            1 => self.traversal.write_sorted(&self.painter, prefix, sink),
            _ => {
                if self.tree.nodes[node].table.is_empty() {
                    self.build_table(node);
                }
                let (profile, word) = (&self.tree.nodes[node].profile, &self.traversal.word);
                self.painter.prepare(
                    classes(profile, word, prefix),
                    word,
                    prefix..word.len(),
                    true,
                );
                self.block = (node, 0..rows);
            }
        }
        carry(&mut self.traversal.word, edge, false);
        self.pass_entry();
    }

    /// Steps out of a finished node, to just after its scut in its parent.
    fn leave(&mut self) {
        let Some(finished) = self.frames.pop() else { return };
        let (word, to) = (&mut self.traversal.word, self.tree.nodes[finished.node].length);
        if to == self.traversal.length {
            return;
        }
        let from = word[..to].partition_point(|&symbol| symbol >= word[to]);
        word[from..=to].rotate_right(1);
        if self.frames.is_empty() {
            let frame = self.frame_of_prefix();
            let own = |edge: &Edge| (edge.from.into(), edge.to.into()) == (from, to);
            let index =
                self.tree.edges(frame.node).iter().position(own).expect("a word's scut is valid");
            self.frames.push(Frame { passed: self.entry(index, frame.scuts), ..frame });
        }
        self.pass_entry();
    }

    /// Paints a node's table from its children's.
    #[cold]
    fn build_table(&mut self, node: usize) {
        let runs = self.tree.nodes[node].profile.iter().rev().zip(0u8..);
        let mut word: Vec<u8> = runs
            .flat_map(|(&(_, count), class)| std::iter::repeat_n(class, count.into()))
            .collect();
        word.reverse();
        let end = word.len();
        word.resize(self.traversal.word.len(), 0);

        let (rows, scuts) = (self.tree.nodes[node].rows, self.tree.edges(node).len());
        let mut table = vec![0; rows * self.painter.row_bytes];
        let mut sink = Sink::new(&mut table, self.painter.row_bytes, rows);
        for passed in 0..=scuts {
            if self.entry(passed, scuts) == scuts {
                self.painter.write(&word, end, false, sink.take(1));
                continue;
            }
            let (edge, child) = self.tree.child(node, self.entry(passed, scuts));
            carry(&mut word, edge, true);
            if self.tree.nodes[child].rows == 1 {
                self.painter.write(&word, end, false, sink.take(1));
            } else {
                if self.tree.nodes[child].table.is_empty() {
                    self.build_table(child);
                }
                let child = &self.tree.nodes[child];
                self.painter.prepare(
                    classes(&child.profile, &word, child.length),
                    &word,
                    child.length..end,
                    false,
                );
                self.painter.paint(&child.table, sink.take(child.rows));
            }
            carry(&mut word, edge, false);
        }
        debug_assert_eq!(sink.wanted, 0);
        self.tree.bytes += table.len();
        self.tree.nodes[node].table = table;
    }
}

impl ContentEngine for Blocks {
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool> {
        Ok(self.traversal.start(list, word).then(|| self.restart()).is_some())
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        for turn in 1usize.. {
            let (node, rows) = &mut self.block;
            if sink.wanted == 0 {
                break;
            } else if rows.start < rows.end {
                let table = &self.tree.nodes[*node].table[rows.start * self.painter.row_bytes..];
                rows.start += self.painter.paint_wanted(table, rows.len(), sink);
                continue;
            }
            let Some(&Frame { node, scuts, passed }) = self.frames.last() else { return Ok(true) };
            if passed > scuts {
                self.leave();
            } else if self.entry(passed, scuts) < scuts {
                self.enter(node, self.entry(passed, scuts), sink);
            } else {
                self.write_sorted(node, sink);
            }
            if turn.is_multiple_of(256) {
                tick(256 * 64)?;
            }
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        Some(self.traversal.final_word())
    }
}
