//! Rows of some or all of the symbols 0, 1, 2..., all different, from one table.
//!
//! All the words that have the same start, or end, or content, are the same but for the names of
//! their symbols. Names ascend, so each is its number plus a step for each threshold that it reaches.
//! If 1 and 4 are taken, the numbers 0, 1, 2, 3 stand for 0, 2, 3, 5: the thresholds are 1 and 3.

use std::sync::Arc;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::{Kernel, OVERRUN, Pattern, vectorised};
use crate::families::partial_permutations;
use crate::list::{
    Cell, Chunk, ContentEngine, Fill, Form, Layout, List, Order, RowSource, Sink, Slice, Sorting,
    cells, cells_mut, with_cell,
};
use crate::machine::{
    Arrangements, Caps, Content, Cursor, End, Picks, Slope, SymbolOrder, Word, some_of,
};

const TABLE_BYTES: usize = 96 << 10;
/// A table of the last symbol alone, or of a whole content, may be larger.
const LARGEST_TABLE_BYTES: usize = 4 << 20;
/// So many cells at a time go through all the thresholds.
const CHUNK: usize = 128;

/// How the words are cut into a part that blocks share and one that is in the table.
#[derive(Clone, Copy)]
pub struct Cut {
    order: Order,
    pool: usize,
    width: usize,
    /// The symbols of a word that are in the table, and how many they are chosen from.
    tabled: usize,
    numbers: usize,
    rows: usize,
}

impl Cut {
    /// `None` unless these rows can be made so, and are enough to pay for the table.
    pub fn of(list: &dyn List, layout: Layout, expected_rows: usize) -> Option<Self> {
        let Layout::Symbols { cell, .. } = layout else { return None };
        let is_whole = list.outline().has_one_content();
        let (order, machine) = match list.row_source() {
            // Whole permutations have better tables in cool-lex order, and too many thresholds if long.
            RowSource::Sorted(Sorting { order, form: Form::Plain, .. })
                if !order.descending && (!is_whole || cell == 1) =>
            {
                let from_left = order.machine.from() == End::First;
                (if from_left { Order::Lex } else { Order::Colex }, order.machine)
            }
            RowSource::Parts(parts) if !is_whole && parts.slope == Slope::FREE => {
                (Order::CoolLex, list.machine(End::Last).ok()??)
            }
            _ => return None,
        };
        let &Arrangements { ref content, length: width, .. } =
            machine.downcast().filter(|it: &&Arrangements| it.content.slope == Slope::FREE)?;
        let pool = Some(content.length)
            .filter(|&pool| content.symbols.iter().copied().eq(0..pool as u32))?;
        let cut = |tabled: usize, numbers: usize, bytes: usize| {
            let rows = (numbers + 1 - tabled..=numbers).try_fold(1usize, usize::checked_mul)?;
            let fits = rows <= (bytes / layout.row_bytes()).min(expected_rows / 4);
            fits.then_some(Self { order, pool, width, tabled, numbers, rows })
        };
        if order == Order::CoolLex {
            return cut(width, width, LARGEST_TABLE_BYTES);
        }
        let bytes = |tabled| if tabled == 1 { LARGEST_TABLE_BYTES } else { TABLE_BYTES };
        (1..width).map_while(|tabled| cut(tabled, pool - width + tabled, bytes(tabled))).last()
    }

    /// Where the tabled symbols stand in a word.
    fn span(&self) -> std::ops::Range<usize> {
        if self.order == Order::Lex { self.width - self.tabled..self.width } else { 0..self.tabled }
    }
}

pub struct Relabelled {
    cut: Cut,
    layout: Layout,
    /// Goes through what the blocks' words share.
    cursor: Cursor,
    /// Each number plus 1, and 0 in the cells that are shared.
    table: Chunk,
    /// Each threshold plus 1, with its step.
    steps: Vec<(u32, u32)>,
    /// What is added to the cells of some rows.
    pattern: Chunk,
    /// If the numbers are few enough to be renamed by a shuffle of bytes: the name of each entry of the table.
    names: Option<[u8; 16]>,
    passed: usize,
    shared: Word,
}

impl Relabelled {
    /// `open` makes the rows of the small list that becomes the table.
    pub fn new<F: Fill>(
        cut: Cut,
        layout: Layout,
        backward: bool,
        open: impl FnOnce(Slice, Layout) -> Result<F>,
    ) -> Result<Self> {
        let distinct = |count: usize| (0..count as u32).map(|symbol| (symbol, 1));
        let shared_part = SymbolOrder::ascending(match cut.order {
            Order::CoolLex => {
                Arc::new(Picks::new(Caps::Once { items: cut.pool }, cut.width, End::Last))
            }
            order => some_of(
                Content::new(distinct(cut.pool), Slope::FREE),
                cut.width - cut.tabled,
                order.from(),
            ),
        });
        let inner = partial_permutations(
            &distinct(cut.numbers).collect::<Vec<_>>(),
            cut.tabled,
            cut.order,
        )?;
        let (own, mut numbers) = (Layout::symbols(inner.outline()), Chunk::default());
        numbers.refill(
            &mut open(Slice::all_from(inner, if backward { End::Last } else { End::First }), own)?,
            cut.rows,
        )?;
        let mut table = Chunk::default();
        with_cell!(own.cell(), N => with_cell!(layout.cell(), C => {
            let rows = cells_mut::<C>(table.resize(cut.rows, layout.row_bytes()))?.chunks_exact_mut(cut.width);
            for (row, numbers) in rows.zip(cells::<N>(numbers.bytes())?.chunks_exact(cut.tabled)) {
                for (cell, &number) in row[cut.span()].iter_mut().zip(numbers) {
                    *cell = C::from_symbol(Into::<u32>::into(number) + 1);
                }
            }
        }));
        let (steps, pattern, shared) = Default::default();
        Ok(Self {
            cut,
            layout,
            cursor: Cursor::new(&shared_part, backward),
            table,
            steps,
            pattern,
            names: (cut.numbers < 16 && layout.cell() == 1).then_some([0; 16]),
            passed: 0,
            shared,
        })
    }

    /// Gets ready for the block that the cursor stands at.
    fn prepare(&mut self) {
        self.passed = 0;
        self.find_names();
        // The shared cells differ from block to block only outside cool-lex order.
        if self.cut.order != Order::CoolLex || self.pattern.rows() == 0 {
            self.write_pattern();
        }
    }

    fn find_names(&mut self) {
        let (cut, path, shared) = (self.cut, &self.cursor.path, &mut self.shared);
        if let Some(names) = &mut self.names {
            let name = |(name, symbol): (&mut u8, u32)| *name = symbol as u8;
            let names = names[1..].iter_mut();
            if cut.order == Order::CoolLex {
                return names.zip(path.iter().rev().copied()).for_each(name);
            }
            let unread = (0..cut.pool as u32)
                .zip(self.cursor.state.counts())
                .filter(|&(_, &count)| count > 0);
            return names.zip(unread.map(|(symbol, _)| symbol)).for_each(name);
        }
        shared.clone_from(path);
        shared.sort_unstable();
        self.steps.clear();
        self.steps.extend((0u32..).zip(&*shared).map(|(index, &symbol)| match cut.order {
            Order::CoolLex => (
                index + 1,
                symbol - index.checked_sub(1).map_or(0, |before| shared[before as usize] + 1),
            ),
            _ => (symbol - index + 1, 1),
        }));
        self.steps.retain(|&(threshold, step)| step > 0 && threshold as usize <= cut.numbers);
    }

    fn write_pattern(&mut self) {
        let (cut, path, shared) = (self.cut, &self.cursor.path, &mut self.shared);
        // Thresholds are added to an entry of the table, which is 1 too many; a name replaces it.
        let (tabled, reach) = if self.names.is_some() { (0, OVERRUN) } else { (u32::MAX, CHUNK) };
        shared.clear();
        shared.resize(cut.width, tabled);
        match cut.order {
            Order::Lex => shared[..path.len()].copy_from_slice(path),
            Order::Colex => {
                shared.iter_mut().rev().zip(path).for_each(|(cell, &symbol)| *cell = symbol)
            }
            Order::CoolLex => {}
        }
        let row_bytes = self.layout.row_bytes();
        let pattern = self.pattern.resize(reach.div_ceil(cut.width) + 1, row_bytes);
        self.layout.write(shared, &mut pattern[..row_bytes]);
        let mut done = row_bytes;
        while done < pattern.len() {
            let more = done.min(pattern.len() - done);
            pattern.copy_within(..more, done);
            done += more;
        }
    }

    /// Writes rows of the present block, from this one on.
    fn paint(&self, first: usize, out: &mut [u8]) -> Result<()> {
        let table = &self.table.bytes()[first * self.layout.row_bytes()..];
        if let lookup @ Some(_) = self.names.as_ref() {
            let pattern =
                Pattern { lookup, pattern: self.pattern.bytes(), row_bytes: self.cut.width };
            Kernel::best().paint(pattern, &table[..out.len()], out);
            return Ok(());
        }
        with_cell!(self.layout.cell(), C => {
            let (table, pattern, out) = (cells::<C>(table)?, cells::<C>(self.pattern.bytes())?, cells_mut::<C>(out)?);
            let name = |cells: &mut [C], numbers: &[C], pattern: &[C]| {
                cells.iter_mut().zip(numbers).zip(pattern).for_each(|((cell, a), &b)| *cell = a.wrapping_add(b));
                for &(threshold, step) in &self.steps {
                    let (threshold, step) = (C::from_symbol(threshold), C::from_symbol(step));
                    for (cell, &number) in cells.iter_mut().zip(numbers) {
                        *cell = cell.wrapping_add(if number >= threshold { step } else { 0 });
                    }
                }
            };
            vectorised(#[inline(always)] || {
                let (whole, rest) = out.as_chunks_mut::<CHUNK>();
                let (mut phase, advance) = (0, CHUNK % self.cut.width);
                for (out, numbers) in whole.iter_mut().zip(table.as_chunks::<CHUNK>().0) {
                    let mut cells = [0; CHUNK];
                    name(&mut cells, numbers, &pattern[phase..][..CHUNK]);
                    (*out, phase) = (cells, phase + advance);
                    phase -= if phase >= self.cut.width { self.cut.width } else { 0 };
                }
                name(rest, &table[whole.len() * CHUNK..], &pattern[phase..]);
            });
        });
        Ok(())
    }
}

impl ContentEngine for Relabelled {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        let (mut path, span) = (word.to_vec(), self.cut.span());
        match self.cut.order {
            Order::CoolLex => path.sort_unstable(),
            _ => drop(path.drain(span)),
        }
        while self.cursor.pop().is_some() {}
        self.cursor.order.turned(path).into_iter().for_each(|symbol| _ = self.cursor.push(symbol));
        self.prepare();
        let (mut block, mut row, row_bytes) =
            (Chunk::default(), Chunk::default(), self.layout.row_bytes());
        self.paint(0, block.resize(self.cut.rows, row_bytes))?;
        self.layout.write(word, row.resize(1, row_bytes));
        self.passed =
            block.bytes().chunks(row_bytes).take_while(|&other| other != row.bytes()).count();
        Ok(true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        while sink.wanted > 0 {
            let skipped = sink.skip.min((self.cut.rows - self.passed) as u64);
            (sink.skip, self.passed) = (sink.skip - skipped, self.passed + skipped as usize);
            if self.passed == self.cut.rows {
                if !self.cursor.go_to_next_word()? {
                    return Ok(true);
                }
                self.prepare();
                tick(64)?;
                continue;
            }
            let count =
                if sink.gap == 0 { sink.wanted.min(self.cut.rows - self.passed) } else { 1 };
            self.paint(self.passed, sink.take(count))?;
            self.passed += count;
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
