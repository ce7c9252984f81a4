//! Fills rows by walking the tree of suffixes, a block at a time.
//!
//! The whole list of each small content is kept once, as a table with blanks where the suffix goes.
//! A block of output is then that table with the present suffix painted in.

use super::Layout;
use super::kernel::{Brush, Kernel, OVERRUN};
use super::sink::Sink;
use super::suffix_tree::{Edge, SuffixTree};
use crate::error::Result;
use crate::interrupt::tick;
use crate::order::{Part, Slope, View, scuts};

/// Longer words are stepped and copied, which by then is as fast as memory.
pub const MAX_WIDTH: usize = 256;
/// The largest table. Longer blocks spread the cost of the walk, but must stay in cache.
const TABLE_BYTES: usize = 32 << 10;
/// Past this, all tables are dropped and made again as they are needed.
const MEMORY: usize = 8 << 20;

/// A place among the entries of a node: its scuts in order, and then its sorted word.
struct Frame {
    node: usize,
    /// Entries already passed, in the direction of the walk.
    passed: usize,
}

/// A table that is being copied out.
struct Block {
    node: usize,
    next_row: usize,
}

pub struct Blocks {
    tree: SuffixTree,
    painter: Painter,
    slope: Slope,
    backward: bool,
    /// The sorted word of the innermost frame, followed by its suffix and any padding.
    word: Vec<u8>,
    length: usize,
    omits_sorted: bool,
    /// Only as many of the innermost frames as have been needed; the word implies the others.
    frames: Vec<Frame>,
    block: Option<Block>,
}

struct Painter {
    kernel: Kernel,
    layout: Layout,
    view: View,
    lookup: [u8; 16],
    pattern: Vec<u8>,
}

impl Painter {
    /// Gets ready to paint the table of the content `word[..prefix]`, with `word[prefix..end]` after it.
    #[inline]
    fn prepare(
        &mut self,
        shape: &[(i64, u16)],
        word: &[u8],
        prefix: usize,
        end: usize,
        finished: bool,
    ) {
        let flip = u8::from(finished && self.view.complement);
        let mut start = 0;
        for (symbol, &(_, count)) in self.lookup[..shape.len()].iter_mut().rev().zip(shape) {
            *symbol = word[start] ^ flip;
            start += usize::from(count);
        }
        let mut filled = self.layout.row_bytes();
        self.layout.write_span(self.view, word, prefix..end, finished, &mut self.pattern[..filled]);
        while filled < self.pattern.len() {
            let more = filled.min(self.pattern.len() - filled);
            self.pattern.copy_within(..more, filled);
            filled += more;
        }
    }

    #[inline]
    fn paint(&self, table: &[u8], out: &mut [u8]) {
        let lookup = matches!(self.layout, Layout::Symbols { .. }).then_some(&self.lookup);
        let brush = Brush { lookup, pattern: &self.pattern, row_bytes: self.layout.row_bytes() };
        self.kernel.paint(brush, table, out);
    }
}

#[inline]
fn carry_out(word: &mut [u8], edge: Edge) {
    let (from, to) = (usize::from(edge.from), usize::from(edge.to));
    let head = word[from];
    word.copy_within(from + 1..=to, from);
    word[to] = head;
}

#[inline]
fn carry_home(word: &mut [u8], from: usize, to: usize) {
    let head = word[to];
    word.copy_within(from..to, from + 1);
    word[from] = head;
}

impl Blocks {
    /// `expected_rows` keeps a small job from paying for large tables.
    pub fn new(layout: Layout, part: &Part, backward: bool, expected_rows: usize) -> Self {
        let layout = match layout {
            Layout::Symbols { cell, width } if part.view.positions => {
                Layout::Positions { cell, width }
            }
            layout => layout,
        };
        let row_bytes = layout.row_bytes();
        // A content with a single one, as in C(n, 2), has as many rows as symbols and should fit.
        let max_rows = (TABLE_BYTES / row_bytes).max(part.word.len()).min(expected_rows / 16);
        let pattern = vec![0; row_bytes + OVERRUN];
        Self {
            tree: SuffixTree::new(max_rows.max(16)),
            painter: Painter {
                kernel: Kernel::best(),
                layout,
                view: part.view,
                lookup: [0; 16],
                pattern,
            },
            slope: part.slope,
            backward: backward != part.reversed,
            word: Vec::new(),
            length: 0,
            omits_sorted: part.reversed,
            frames: Vec::new(),
            block: None,
        }
    }

    /// Stands before the word of `part`, which has the view and direction given to `new`.
    pub fn start(&mut self, part: &Part) {
        self.word = part.word.iter().chain(&part.padding).map(|&symbol| symbol as u8).collect();
        self.length = part.word.len();
        self.restart();
    }

    /// Stands before the present word, which is the sorted entry of its own sorted prefix.
    fn restart(&mut self) {
        let prefix = scuts::sorted_prefix(&self.word[..self.length]);
        let node = self.tree.node_of(&self.word[..prefix], self.slope);
        let passed = if self.backward { 0 } else { self.tree.edges(node).len() };
        self.frames = vec![Frame { node, passed }];
        self.block = None;
    }

    /// Which entry of a node with `edges` scuts comes after `passed` of them.
    #[inline]
    fn entry(&self, passed: usize, edges: usize) -> usize {
        if self.backward { edges - passed } else { passed }
    }

    /// Writes rows until the sink is full (`false`) or the part has no more (`true`).
    pub fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        while sink.wanted > 0 {
            tick(64)?;
            if self.block.is_some() {
                self.copy_block(sink);
                continue;
            }
            let Some(&Frame { node, passed }) = self.frames.last() else { return Ok(true) };
            let edges = self.tree.edges(node).len();
            if passed > edges {
                self.leave();
            } else if self.entry(passed, edges) < edges {
                self.enter(node, self.entry(passed, edges), sink);
            } else {
                self.write_sorted(sink);
            }
        }
        Ok(false)
    }

    fn write_sorted(&mut self, sink: &mut Sink<'_>) {
        if self.tree.bytes > MEMORY {
            self.tree.clear();
            self.restart();
        }
        if !(self.omits_sorted && scuts::sorted_prefix(&self.word) == self.length) {
            self.write_word(sink);
        }
        self.pass_entry();
    }

    #[inline]
    fn write_word(&self, sink: &mut Sink<'_>) {
        if let Some(row) = sink.offer() {
            let Painter { layout, view, .. } = self.painter;
            layout.write_span(view, &self.word, 0..self.word.len(), true, row);
        }
    }

    #[inline]
    fn pass_entry(&mut self) {
        if let Some(frame) = self.frames.last_mut() {
            frame.passed += 1;
        }
    }

    #[inline]
    fn enter(&mut self, parent: usize, index: usize, sink: &mut Sink<'_>) {
        let node = self.tree.child(parent, index);
        let rows = self.tree.nodes[node].rows;
        if rows > 0 && sink.skip >= rows as u64 {
            sink.skip -= rows as u64;
            return self.pass_entry();
        }
        let edge = self.tree.edges(parent)[index];
        carry_out(&mut self.word, edge);
        match rows {
            0 => return self.frames.push(Frame { node, passed: 0 }),
            1 => self.write_word(sink),
            _ => {
                self.build_table(node);
                let shape = &self.tree.nodes[node].shape;
                self.painter.prepare(shape, &self.word, edge.to.into(), self.word.len(), true);
                self.block = Some(Block { node, next_row: 0 });
            }
        }
        carry_home(&mut self.word, edge.from.into(), edge.to.into());
        self.pass_entry();
    }

    #[inline]
    fn copy_block(&mut self, sink: &mut Sink<'_>) {
        let Some(Block { node, mut next_row }) = self.block.take() else { return };
        let (node_rows, table) = (self.tree.nodes[node].rows, &self.tree.nodes[node].table);
        let row_bytes = self.painter.layout.row_bytes();
        while sink.wanted > 0 {
            let skipped = sink.skip.min((node_rows - next_row) as u64);
            sink.skip -= skipped;
            next_row += skipped as usize;
            if next_row == node_rows {
                return;
            }
            let rows = if sink.gap == 0 { sink.wanted.min(node_rows - next_row) } else { 1 };
            self.painter.paint(&table[next_row * row_bytes..][..rows * row_bytes], sink.take(rows));
            next_row += rows;
        }
        self.block = Some(Block { node, next_row });
    }

    /// Steps out of a finished node, to just after its scut in its parent.
    fn leave(&mut self) {
        let Some(finished) = self.frames.pop() else { return };
        let to: usize = self.tree.nodes[finished.node].shape.iter().map(|c| usize::from(c.1)).sum();
        if to == self.length {
            return;
        }
        let head = self.word[to];
        let from = self.word[..to].partition_point(|&symbol| symbol >= head);
        carry_home(&mut self.word, from, to);
        if self.frames.is_empty() {
            let prefix = scuts::sorted_prefix(&self.word[..self.length]);
            let node = self.tree.node_of(&self.word[..prefix], self.slope);
            let edges = self.tree.edges(node);
            let own = |edge: &Edge| (edge.from.into(), edge.to.into()) == (from, to);
            let index = edges.iter().position(own).expect("a word's scut is valid");
            let passed = if self.backward { edges.len() - index } else { index };
            self.frames.push(Frame { node, passed });
        }
        self.pass_entry();
    }

    /// Paints a node's table from its children's, with class numbers for symbols.
    fn build_table(&mut self, node: usize) {
        if !self.tree.nodes[node].table.is_empty() {
            return;
        }
        let classes = self.tree.nodes[node].shape.iter().rev().zip(0u8..);
        let mut word: Vec<u8> = classes
            .flat_map(|(&(_, count), class)| std::iter::repeat_n(class, count.into()))
            .collect();
        word.reverse();
        let end = word.len();
        word.resize(self.word.len(), 0);

        let (layout, view) = (self.painter.layout, self.painter.view);
        let rows = self.tree.nodes[node].rows;
        let mut table = vec![0; rows * layout.row_bytes()];
        let mut sink = Sink::new(&mut table, layout.row_bytes(), rows, 0, 0);
        let edges = self.tree.edges(node).len();
        for passed in 0..=edges {
            let index = self.entry(passed, edges);
            let Some(&edge) = self.tree.edges(node).get(index) else {
                layout.write_span(view, &word, 0..end, false, sink.take(1));
                continue;
            };
            let child = self.tree.child(node, index);
            carry_out(&mut word, edge);
            if self.tree.nodes[child].rows == 1 {
                layout.write_span(view, &word, 0..end, false, sink.take(1));
            } else {
                self.build_table(child);
                let child = &self.tree.nodes[child];
                self.painter.prepare(&child.shape, &word, edge.to.into(), end, false);
                self.painter.paint(&child.table, sink.take(child.rows));
            }
            carry_home(&mut word, edge.from.into(), edge.to.into());
        }
        self.tree.bytes += table.len();
        self.tree.nodes[node].table = table;
    }

    /// Once `run` has said so, the last word that it passed, as the language writes it.
    pub fn final_word(&self) -> Vec<u32> {
        let mut word: Vec<u32> = self.word[..self.length].iter().map(|&s| s.into()).collect();
        if self.backward {
            scuts::wrap_to_first(&mut word, self.slope);
        } else if self.omits_sorted {
            scuts::retreat(&mut word, self.slope);
        }
        word.iter().map(|symbol| symbol ^ u32::from(self.painter.view.complement)).collect()
    }
}
