//! Rows in lex or colex order. Each symbol has cells of its own in a row, which it changes by XOR.

use std::ops::Range;

use super::marks::Marks;
use super::placing::{Placing, Spot};
use crate::base::error::Result;
use crate::base::kernel::{Kernel, Pattern, repeat_row, vectorised};
use crate::blocks::{Blocks, Tabulator};
use crate::list::{
    Cell, ContentEngine, Form, Layout, List, Order, RowSource, Sink, Sorting, with_cell,
};
use crate::machine::{Arrangements, Counts, Cursor, End, Picks, SymbolOrder, Word};
use crate::order::Readable;
use crate::plan::rows::{ALL_TABLES_BYTES, table_words};

const TABLE_BYTES: usize = 96 << 10;
const LARGEST_TABLE_BYTES: usize = 8 << 20;
/// Counts are stepped where blocks would cost a pass over many picks, or be seldom reused.
const MOST_PICKS: usize = 1024;
const MOST_NODES: f64 = 16_384.0;

/// Longer rows are painted as fast one by one.
const LONGEST_TABLED_ROW: usize = 256;

struct PathCells {
    layout: Layout,
    placing: Placing,
    /// If the symbols that are read are picks, which add up in a row.
    marks: Option<Marks>,
    kernel: Kernel,
    pattern: Vec<u8>,
}

/// A symbol with its spot, and the spot of the next.
type SymbolEdge = (Spot, u32, Spot);

impl PathCells {
    /// Gets ready to paint these symbols, into the rows of a table or into `finished` ones.
    fn prepare(
        &mut self,
        finished: bool,
        edges: impl Iterator<Item = SymbolEdge>,
        is_repeated: bool,
    ) {
        let (mut pattern, row_bytes) = (std::mem::take(&mut self.pattern), self.layout.row_bytes());
        pattern.clear();
        pattern.resize(row_bytes, if finished { self.placing.blank } else { 0 });
        match self.marks {
            None => {
                edges.for_each(|(spot, symbol, _)| self.placing.toggle(spot, symbol, &mut pattern))
            }
            Some(marks) => with_cell!(self.layout.cell(), C => {
                let cells = pattern.as_chunks_mut().0;
                if finished {
                    cells.fill(C::from_symbol(marks.base()).to_ne_bytes());
                }
                let mut add = |position: usize, amount: u32| {
                    cells[position] = C::from_ne_bytes(cells[position]).wrapping_add(C::from_symbol(amount)).to_ne_bytes();
                };
                marks.mark(edges.map(|(spot, pick, _)| (spot.position as usize, pick)), finished, &mut add);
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
            self.kernel.paint(Pattern { lookup: None, pattern, row_bytes }, table, out);
        }
    }
}

impl Tabulator<Cursor> for PathCells {
    type Edge = SymbolEdge;
    type Table = Vec<u8>;

    #[inline]
    fn follow(&mut self, &(.., spot): &SymbolEdge, symbol: u32, _: &Cursor) -> SymbolEdge {
        (spot, symbol, self.placing.after(spot, symbol))
    }

    fn write_key(&self, (.., next): &SymbolEdge, tree: &Cursor, key: &mut Vec<u32>) -> bool {
        key.extend([next.position, next.one]);
        tree.write_key(key);
        true
    }

    fn new_table(&self, words: usize) -> (Vec<u8>, usize) {
        let bytes = words * self.layout.row_bytes();
        (Vec::with_capacity(bytes), bytes)
    }

    fn leaf_table(&self) -> Vec<u8> {
        vec![0; self.layout.row_bytes()]
    }

    fn append(
        &mut self,
        table: &mut Vec<u8>,
        (below, words): (&Vec<u8>, Range<usize>),
        edge: &SymbolEdge,
        _: &Cursor,
    ) {
        let (row_bytes, start) = (self.layout.row_bytes(), table.len());
        table.resize(start + words.len() * row_bytes, 0);
        self.prepare(false, [*edge].into_iter(), words.len() > 1);
        self.paint(&below[words.start * row_bytes..words.end * row_bytes], &mut table[start..]);
    }
}

pub struct SortedBlocks {
    blocks: Blocks<Cursor, PathCells>,
    order: SymbolOrder,
    /// Between the words of the list and those of the machine, if that is of picks.
    marks: Option<Marks>,
    /// The rows of the present table that are yet to be painted.
    rows: Range<usize>,
    is_repeated: bool,
}

impl SortedBlocks {
    /// How the list goes through a machine, if it does and tables can make these rows of it.
    pub fn sorting_for(list: &dyn List, layout: Layout) -> Result<Option<Sorting>> {
        let outline = list.outline();
        let sorting = match list.row_source() {
            RowSource::Sorted(sorting) => sorting,
            RowSource::Parts(parts) if parts.transform.positions => {
                match list.machine(End::Last)? {
                    Some(picks) => Sorting::plain(Order::CoolLex.of(picks), outline),
                    None => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        let (is_plain, machine) =
            (matches!(layout, Layout::Symbols { .. }), &sorting.order.machine);
        let fits = match sorting.form {
            Form::Counts(_) => {
                is_plain && machine.root().left <= MOST_PICKS && machine.most_states() <= MOST_NODES
            }
            _ if outline.padded() => is_plain,
            // From the right, a symbol's cells must not depend on what is unread.
            _ if matches!(layout, Layout::Positions { .. }) && !outline.has_one_content() => {
                machine.from() == End::First
            }
            _ => true,
        };
        Ok((fits && layout.row_bytes() > 0).then_some(sorting))
    }

    pub fn new(sorting: Sorting, mut layout: Layout, backward: bool, expected_rows: usize) -> Self {
        let lists_picks = matches!(layout, Layout::Positions { .. });
        let Sorting { order, outline, form } = sorting;
        let (marks, order) = match (form, Marks::of(&order), layout) {
            (Form::Counts(base), ..) => (Some(Marks::Counts { base, step: 1 }), order),
            (_, Some((marks, picks)), Layout::Symbols { .. }) => (Some(marks), picks),
            (
                _,
                Some((marks @ Marks::Counts { base: 0, .. }, picks)),
                Layout::Positions { cell, width },
            ) if width == picks.machine.root().left => {
                layout = Layout::plain(cell, width);
                (Some(marks), picks)
            }
            _ => (None, order),
        };
        let (machine, root) = (&order.machine, order.machine.root());
        let placing = Placing::new(layout, machine.from());
        let adding = marks.filter(|_| !lists_picks);
        let cells = PathCells {
            layout,
            placing,
            marks: adding,
            kernel: Kernel::best(),
            pattern: Vec::new(),
        };
        let classes = match machine.downcast::<Arrangements>() {
            Some(arrangements) => arrangements.content.symbols.len(),
            None if machine.downcast::<Picks>().is_some()
                || machine.downcast::<Counts>().is_some() =>
            {
                0
            }
            None => outline.largest_symbol as usize + 1,
        };
        let bytes = match classes {
            _ if adding.is_some() && layout.row_bytes() > LONGEST_TABLED_ROW => 0,
            // Short words of a large pool share one table, and many symbols need many.
            0 if root.left <= 4 && machine.share(&root).is_some() => 8 * TABLE_BYTES,
            ..=3 => TABLE_BYTES,
            _ => TABLE_BYTES / 4,
        };
        let mut most = table_words(bytes / layout.row_bytes(), expected_rows);
        // With no table for the last symbol, of a large pool, each word would be a block.
        let values = machine
            .downcast()
            .map_or(outline.largest_symbol as usize + 1, |it: &Picks| it.caps.items());
        if bytes > 0
            && root.left > 1
            && machine.downcast::<Arrangements>().is_none()
            && values <= (expected_rows / 4).min(LARGEST_TABLE_BYTES / layout.row_bytes())
        {
            most = most.max(values);
        }
        let blocks = Blocks::new(Cursor::new(&order, backward), cells, most, 2 * ALL_TABLES_BYTES);
        Self { blocks, order, marks, rows: 0..0, is_repeated: false }
    }

    fn next_block(&mut self) -> Result<bool> {
        let is_prepared = self.is_repeated && self.blocks.continues();
        if !is_prepared && !self.blocks.advance(usize::MAX)? {
            return Ok(false);
        }
        self.rows = self.blocks.block().1;
        if !is_prepared {
            let (_, cells, edges) = self.blocks.parts();
            self.is_repeated = self.rows.len() > 1;
            cells.prepare(true, edges.skip(1).copied(), self.is_repeated);
        }
        Ok(true)
    }
}

impl ContentEngine for SortedBlocks {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        let mut plain = self.marks.map_or_else(|| word.to_vec(), |marks| marks.picks(word));
        let spot = self.blocks.tabulator.placing.first(&plain);
        if self.order.machine.from() == End::First {
            plain.reverse();
        }
        self.blocks.start((spot, 0, spot), Some(&plain)).map(|()| true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        let row_bytes = self.blocks.tabulator.layout.row_bytes();
        while sink.wanted > 0 {
            if self.rows.is_empty() && !self.next_block()? {
                return Ok(true);
            }
            let (table, cells) = (self.blocks.block().0, &self.blocks.tabulator);
            sink.pour(&mut self.rows, |rows, out| {
                cells.paint(&table[rows.start * row_bytes..][..out.len()], out)
            });
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
