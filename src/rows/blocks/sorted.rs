//! Rows in lex or colex order. Each symbol has cells of its own in a row, which it changes by XOR.

use crate::error::Result;
use crate::list::{End, List, Outline, PAD, Tree};
use crate::order::sorted::{Blocks, Tabulator};
use crate::rows::engine::ContentEngine;
use crate::rows::sink::Sink;
use crate::rows::{Brush, Kernel, Layout, OVERRUN};
use crate::set::{Node, Word};

const TABLE_BYTES: usize = 96 << 10;

struct Cells {
    layout: Layout,
    from: End,
    width: usize,
    /// What a byte is where no symbol has been written.
    blank: u8,
    kernel: Kernel,
    pattern: Vec<u8>,
}

/// How many symbols were read before one, how many of those were ones if that matters, and it.
type Edge = (u32, u32, u32);

impl Cells {
    #[inline]
    fn toggle(&self, (read, ones, symbol): Edge, row: &mut [u8]) {
        let place = |read: u32, all: usize| {
            if self.from == End::First { read as usize } else { all - 1 - read as usize }
        };
        let (index, value) = match self.layout {
            Layout::Symbols { cell: 1, .. } => {
                return row[place(read, self.width)] ^= symbol as u8 ^ self.blank;
            }
            Layout::Symbols { .. } => (place(read, self.width), u64::from(symbol)),
            _ if symbol == 0 => return,
            Layout::Positions { width, .. } => {
                (place(ones, width), !(place(read, self.width) as u64))
            }
            Layout::Bitmask => (0, 1 << place(read, self.width)),
        };
        let cell = &mut row[index * self.layout.cell()..][..self.layout.cell()];
        let bytes = value.to_ne_bytes();
        let bytes = if cfg!(target_endian = "big") { &bytes[8 - cell.len()..] } else { &bytes };
        cell.iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    }

    /// Gets ready to paint these symbols over a row of one byte.
    fn prepare(&mut self, byte: u8, edges: impl Iterator<Item = Edge>, is_repeated: bool) {
        let (mut pattern, row_bytes) = (std::mem::take(&mut self.pattern), self.layout.row_bytes());
        pattern.clear();
        pattern.resize(row_bytes, byte);
        edges.for_each(|edge| self.toggle(edge, &mut pattern));
        while is_repeated && pattern.len() < row_bytes + OVERRUN {
            pattern.extend_from_within(..);
        }
        self.pattern = pattern;
    }

    fn paint(&self, table: &[u8], out: &mut [u8]) {
        let row_bytes = self.layout.row_bytes();
        if self.pattern.len() == row_bytes {
            out.iter_mut().zip(table).zip(&self.pattern).for_each(|((out, a), b)| *out = a ^ b);
        } else {
            self.kernel.paint(
                Brush { lookup: None, pattern: &self.pattern, row_bytes },
                table,
                out,
            );
        }
    }
}

impl Tabulator for Cells {
    type Cell = u8;
    type Mark = (u32, u32);
    type Edge = Edge;

    fn cells_per_word(&self) -> usize {
        self.layout.row_bytes()
    }

    fn start(&self) -> (u32, u32) {
        (0, 0)
    }

    #[inline]
    fn follow(&self, (read, ones): (u32, u32), symbol: u32, _: &Node) -> ((u32, u32), Edge) {
        let counted = if matches!(self.layout, Layout::Positions { .. }) { symbol } else { 0 };
        ((read + 1, ones + counted), (read, ones, symbol))
    }

    fn extend(&mut self, table: &[u8], edge: Edge, out: &mut [u8]) {
        self.prepare(0, [edge].into_iter(), table.len() > self.layout.row_bytes());
        self.paint(table, out);
    }
}

pub struct SortedBlocks {
    blocks: Blocks<Cells>,
    /// The rows of the present block that have been passed, and all of them.
    passed: usize,
    rows: usize,
}

impl SortedBlocks {
    /// From the right, a symbol's cells must not depend on what is unread.
    pub fn fits(tree: &Tree, outline: Outline, layout: Layout) -> bool {
        let floats = outline.padded()
            || (matches!(layout, Layout::Positions { .. }) && !outline.has_one_content());
        layout.row_bytes() > 0 && (tree.from == End::First || !floats)
    }

    pub fn new(
        tree: &Tree,
        outline: Outline,
        layout: Layout,
        backward: bool,
        expected_rows: usize,
    ) -> Self {
        let is_padded = outline.padded() || matches!(layout, Layout::Positions { .. });
        let cells = Cells {
            layout,
            from: tree.from,
            width: outline.width,
            blank: if is_padded { PAD as u8 } else { 0 },
            kernel: Kernel::best(),
            pattern: Vec::new(),
        };
        // A small job must not pay for large tables.
        let most = (TABLE_BYTES / layout.row_bytes()).min(expected_rows / 32).max(1);
        Self { blocks: Blocks::new(tree, backward, cells, most), passed: 0, rows: 0 }
    }

    fn next_block(&mut self) -> Result<bool> {
        if !self.blocks.advance()? {
            return Ok(false);
        }
        let (block, cells, edges) = self.blocks.parts();
        (self.passed, self.rows) = (0, block.len() / cells.layout.row_bytes());
        cells.prepare(cells.blank, edges, self.rows > 1);
        Ok(true)
    }
}

impl ContentEngine for SortedBlocks {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        match self.blocks.tabulator.from {
            End::First => self.blocks.start(word.iter().copied()),
            End::Last => self.blocks.start(word.iter().rev().copied()),
        }
        .map(|()| true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        let row_bytes = self.blocks.tabulator.layout.row_bytes();
        while sink.wanted > 0 {
            let skipped = sink.skip.min((self.rows - self.passed) as u64);
            (sink.skip, self.passed) = (sink.skip - skipped, self.passed + skipped as usize);
            if self.passed == self.rows {
                if !self.next_block()? {
                    return Ok(true);
                }
                continue;
            }
            let count = if sink.gap == 0 { sink.wanted.min(self.rows - self.passed) } else { 1 };
            let table = &self.blocks.block()[self.passed * row_bytes..][..count * row_bytes];
            self.blocks.tabulator.paint(table, sink.take(count));
            self.passed += count;
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
