//! Rows in lex or colex order. Each symbol has cells of its own in a row, which it changes by XOR.

use super::marks::Marks;
use crate::error::Result;
use crate::list::{End, Form, List, Order, PAD, RowSource, Sorting, Tree};
use crate::order::sorted::{Blocks, Tabulator};
use crate::rows::engine::ContentEngine;
use crate::rows::sink::Sink;
use crate::rows::{Brush, Cell, Kernel, Layout, repeat_row, vectorised, with_cell};
use crate::set::{Node, Shape, Word};

const TABLE_BYTES: usize = 96 << 10;
const LARGEST_TABLE_BYTES: usize = 8 << 20;
/// Counts are stepped where blocks would cost a pass over many picks, or be seldom reused.
const MOST_PICKS: usize = 1024;
const MOST_NODES: f64 = 16_384.0;

/// Longer rows are painted as fast one by one.
const LONGEST_TABLED_ROW: usize = 256;

struct Cells {
    layout: Layout,
    from: End,
    width: usize,
    /// Of a bit word, if that is the same for all. A row of positions may have room for more.
    ones: usize,
    /// What a byte is where no symbol has been written.
    blank: u8,
    /// If the symbols that are read are picks, which add up in a row.
    marks: Option<Marks>,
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
            Layout::Positions { .. } => (place(ones, self.ones), !(place(read, self.width) as u64)),
            Layout::Bitmask => (0, 1 << place(read, self.width)),
        };
        let cell = &mut row[index * self.layout.cell()..][..self.layout.cell()];
        let bytes = value.to_ne_bytes();
        let bytes = if cfg!(target_endian = "big") { &bytes[8 - cell.len()..] } else { &bytes };
        cell.iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    }

    /// Gets ready to paint these symbols, into the rows of a table or into `finished` ones.
    fn prepare(&mut self, finished: bool, edges: impl Iterator<Item = Edge>, is_repeated: bool) {
        let (mut pattern, row_bytes) = (std::mem::take(&mut self.pattern), self.layout.row_bytes());
        pattern.clear();
        pattern.resize(row_bytes, if finished { self.blank } else { 0 });
        match self.marks {
            None => edges.for_each(|edge| self.toggle(edge, &mut pattern)),
            Some(marks) => with_cell!(self.layout.cell(), C => {
                let cells = pattern.as_chunks_mut().0;
                if finished {
                    cells.fill(C::from_symbol(marks.base()).to_ne_bytes());
                }
                let mut add = |position: usize, amount: u32| {
                    cells[position] = C::from_ne_bytes(cells[position]).wrapping_add(C::from_symbol(amount)).to_ne_bytes();
                };
                marks.mark(edges.map(|(read, _, pick)| (read as usize, pick)), finished, &mut add);
            }),
        }
        if is_repeated {
            repeat_row(&mut pattern);
        }
        self.pattern = pattern;
    }

    fn paint(&self, table: &[u8], out: &mut [u8]) {
        let (row_bytes, pattern) = (self.layout.row_bytes(), &self.pattern[..]);
        if self.marks.is_some() {
            with_cell!(self.layout.cell(), C => vectorised(#[inline(always)] || {
                const BYTES: usize = size_of::<C>();
                for (out, table) in out.chunks_mut(pattern.len()).zip(table.chunks(pattern.len())) {
                    let cells = table.as_chunks::<BYTES>().0.iter().zip(pattern.as_chunks().0);
                    for (out, (&a, &b)) in out.as_chunks_mut().0.iter_mut().zip(cells) {
                        *out = C::from_ne_bytes(a).wrapping_add(C::from_ne_bytes(b)).to_ne_bytes();
                    }
                }
            }))
        } else if pattern.len() == row_bytes {
            out.iter_mut().zip(table).zip(pattern).for_each(|((out, a), b)| *out = a ^ b);
        } else {
            self.kernel.paint(Brush { lookup: None, pattern, row_bytes }, table, out);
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
        self.prepare(false, [edge].into_iter(), table.len() > self.layout.row_bytes());
        self.paint(table, out);
    }
}

pub struct SortedBlocks {
    blocks: Blocks<Cells>,
    tree: Tree,
    /// Between the words of the list and those of the tree, if that is of picks.
    marks: Option<Marks>,
    /// The rows of the present block that have been passed, and all of them.
    passed: usize,
    rows: usize,
}

impl SortedBlocks {
    /// How the list goes through a tree, if it does and tables can make these rows of it.
    pub fn sorting_for(list: &dyn List, layout: Layout) -> Result<Option<Sorting>> {
        let outline = list.outline();
        let sorting = match list.row_source() {
            RowSource::Sorted(sorting) => sorting,
            RowSource::Parts(parts) if parts.transform.positions => match list.shape() {
                Some(shape) => Sorting {
                    tree: Tree::new(&shape, Order::CoolLex)?,
                    form: Form::Plain,
                    outline,
                    twin: None,
                },
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let is_plain = matches!(layout, Layout::Symbols { .. });
        let fits = match sorting.form {
            Form::Counts(_) => {
                is_plain
                    && sorting.tree.branches.root().left <= MOST_PICKS
                    && sorting.tree.branches.most_nodes() <= MOST_NODES
            }
            // From the right, a symbol's cells must not depend on what is unread.
            _ if outline.padded()
                || (matches!(layout, Layout::Positions { .. }) && !outline.has_one_content()) =>
            {
                sorting.tree.from == End::First
            }
            _ => true,
        };
        Ok((fits && layout.row_bytes() > 0).then_some(sorting))
    }

    pub fn new(
        sorting: Sorting,
        mut layout: Layout,
        backward: bool,
        expected_rows: usize,
    ) -> Result<Self> {
        let lists_picks = matches!(layout, Layout::Positions { .. });
        let Sorting { tree, mut outline, form, .. } = sorting;
        let (marks, tree) = match (form, Marks::of(&tree)?, layout) {
            (Form::Counts(base), ..) => (Some(Marks::Counts { base, step: 1 }), tree),
            (_, Some((marks, picks)), Layout::Symbols { .. }) => (Some(marks), picks),
            (
                _,
                Some((marks @ Marks::Counts { base: 0, .. }, picks)),
                Layout::Positions { cell, width },
            ) if width == picks.branches.root().left => {
                (layout, outline.width) = (Layout::Symbols { cell, width }, width);
                (Some(marks), picks)
            }
            _ => (None, tree),
        };
        let is_padded = outline.padded() || matches!(layout, Layout::Positions { .. });
        let cells = Cells {
            layout,
            from: tree.from,
            width: outline.width,
            ones: 0,
            blank: if is_padded { PAD as u8 } else { 0 },
            marks: marks.filter(|_| !lists_picks),
            kernel: Kernel::best(),
            pattern: Vec::new(),
        };
        let root = tree.branches.root();
        let bytes = match tree.shape.classes() {
            _ if cells.marks.is_some() && layout.row_bytes() > LONGEST_TABLED_ROW => 0,
            // Short words of a large pool share one table, and many symbols need many.
            0 if root.left <= 4 && tree.branches.share(&root).is_some() => 8 * TABLE_BYTES,
            ..=3 => TABLE_BYTES,
            _ => TABLE_BYTES / 4,
        };
        // A small job must not pay for large tables.
        let mut most = (bytes / layout.row_bytes()).min(expected_rows / 32).max(1);
        // But with none for the last pick of a large pool, each word would be a block.
        if let Shape::Picks(caps, 2..) = &*tree.shape
            && caps.items() <= (expected_rows / 4).min(LARGEST_TABLE_BYTES / layout.row_bytes())
            && bytes > 0
        {
            most = most.max(caps.items());
        }
        Ok(Self {
            blocks: Blocks::new(&tree, backward, cells, most),
            tree,
            marks,
            passed: 0,
            rows: 0,
        })
    }

    fn next_block(&mut self) -> Result<bool> {
        let is_prepared = self.rows > 1 && self.blocks.continues();
        if !is_prepared && !self.blocks.advance()? {
            return Ok(false);
        }
        let (block, cells, edges) = self.blocks.parts();
        (self.passed, self.rows) = (0, block.len() / cells.layout.row_bytes());
        if !is_prepared {
            cells.prepare(true, edges, self.rows > 1);
        }
        Ok(true)
    }
}

impl ContentEngine for SortedBlocks {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        self.blocks.tabulator.ones = word.iter().filter(|&&symbol| symbol == 1).count();
        let path =
            self.tree.turned(self.marks.map_or_else(|| word.to_vec(), |marks| marks.picks(word)));
        self.blocks.start(path.into_iter()).map(|()| true)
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
