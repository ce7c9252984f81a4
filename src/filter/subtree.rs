//! The members of a whole subtree, from a table for each small node of the diagram.
//!
//! A table has every path of its node, in order: its cells of a row, and what it adds to each carried
//! condition. Neither depends on what was read before. So if that has weight 7 and the bound is 10,
//! the block's members are the rows that add at most 3.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::gather::gather;
use super::table::PathRows;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::{Kernel, Pattern, repeat_row};
use crate::blocks::{Blocks, Tabulator};
use crate::count::{Reading, Tables, Walk};
use crate::diagram::Place;
use crate::list::{Form, Layout, Sink, Sorting, count_ones, list_ones};
use crate::machine::{End, Machine, State};
use crate::order::{Descent, Scut, Tree};
use crate::plan::counting::copies_counts;
use crate::plan::rows::{ALL_TABLES_BYTES, LARGEST_POOL};
use crate::rows::{Placing, Spot};

/// A table that is copied whole should stay in the nearer caches; one that is chosen from need not.
const TABLE_BYTES: usize = 128 << 10;
const CHOSEN_TABLE_BYTES: usize = 512 << 10;

/// Every path of the diagram, whatever the carried conditions say.
struct AllPaths(Arc<Tables>);

impl Machine for AllPaths {
    fn root(&self) -> State {
        self.0.root()
    }

    fn symbols(&self, state: &State) -> std::ops::RangeInclusive<u32> {
        self.0.symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.0.symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        self.0.diagram().step(state, symbol)
    }
}

#[derive(Clone)]
struct Branch {
    /// Where it leads, with what it adds to each score.
    place: Place,
    unread: usize,
    /// The spot of its first symbol that is not blank in each run, that symbol, and their number.
    runs: SmallVec<[(Spot, u32, u32); 2]>,
    next: Spot,
}

struct PathPainter {
    tables: Arc<Tables>,
    /// `None` if members are only counted.
    placing: Option<Placing>,
    row_bytes: usize,
    flip: u32,
    /// By depth, the place on the way to the present block.
    places: Vec<Place>,
    pattern: Vec<u8>,
}

impl PathPainter {
    fn branch(&self, place: Place, unread: usize, mut next: Spot, plain: &[u32]) -> Branch {
        let mut runs = SmallVec::new();
        for (run, placing) in
            plain.chunk_by(|a, b| a == b).filter_map(|run| Some((run, self.placing?)))
        {
            let symbol = run[0] ^ self.flip;
            runs.extend((!placing.is_blank(symbol)).then_some((next, symbol, run.len() as u32)));
            next = run.iter().fold(next, |spot, _| placing.after(spot, symbol));
        }
        Branch { place, unread, runs, next }
    }

    /// Makes the pattern of these branches, on bytes that are `blank`.
    fn prepare<'a>(&mut self, blank: u8, branches: impl Iterator<Item = &'a Branch>) {
        self.pattern.clear();
        self.pattern.resize(self.row_bytes, blank);
        let Some(placing) = self.placing else { return };
        for &(mut spot, symbol, count) in branches.flat_map(|it| &it.runs) {
            for _ in 0..count {
                placing.toggle(spot, symbol, &mut self.pattern);
                spot = placing.after(spot, symbol);
            }
        }
    }

    fn paint(&mut self, rows: &[u8], out: &mut [u8]) {
        if out.len() <= self.row_bytes {
            return out
                .iter_mut()
                .zip(rows)
                .zip(&self.pattern)
                .for_each(|((out, a), b)| *out = a ^ b);
        } else if self.pattern.len() == self.row_bytes {
            repeat_row(&mut self.pattern);
        }
        Kernel::best().paint(
            Pattern { lookup: None, pattern: &self.pattern, row_bytes: self.row_bytes },
            rows,
            out,
        );
    }
}

impl Tabulator<Descent> for PathPainter {
    type Edge = Branch;
    type Table = PathRows;

    fn follow(&mut self, above: &Branch, _: Scut, tree: &Descent) -> Branch {
        let (state, path) = (&tree.cursor.state, &tree.cursor.path);
        let (mut place, read) = (self.tables.diagram().place_of(state), above.unread - state.left);
        let before = &state.scores[state.scores.len() - (read + 1) * place.values.len()..];
        place
            .values
            .iter_mut()
            .zip(before)
            .for_each(|(value, it)| *value = value.wrapping_sub(it.range[0]));
        self.branch(place, state.left, above.next, &path[path.len() - read..])
    }

    fn write_key(&self, branch: &Branch, _: &Descent, key: &mut Vec<u32>) -> bool {
        key.extend([branch.place.node, branch.next.position, branch.next.one]);
        true
    }

    fn may_fit(&self, branch: &Branch, _: &Descent, most: usize) -> bool {
        self.tables.counter.paths(branch.place.node) as usize <= most
    }

    fn new_table(&self, words: usize) -> (PathRows, usize) {
        let carried = self.tables.constrained().carried.len();
        (
            PathRows::with_room(words, self.row_bytes, carried),
            128 + words * (self.row_bytes + 14 * carried),
        )
    }

    fn leaf_table(&self) -> PathRows {
        let mut table = self.new_table(1).0;
        table.terms.iter_mut().for_each(|terms| terms.push(0));
        table.rows = 1;
        table
    }

    fn append(
        &mut self,
        table: &mut PathRows,
        (below, words): (&PathRows, Range<usize>),
        branch: &Branch,
        _: &Descent,
    ) {
        self.prepare(0, [branch].into_iter());
        let rows = &below.cells[words.start * self.row_bytes..words.end * self.row_bytes];
        self.paint(rows, &mut table.cells[table.rows * self.row_bytes..][..rows.len()]);
        for ((terms, below), carried) in
            table.terms.iter_mut().zip(&below.terms).zip(&self.tables.constrained().carried)
        {
            terms.extend(
                below[words.clone()]
                    .iter()
                    .map(|it| it.wrapping_add(branch.place.values[carried.score])),
            );
        }
        table.rows += words.len();
    }

    #[inline]
    fn enter(&mut self, depth: usize, branch: &Branch) -> bool {
        if self.tables.constrained().carried.is_empty() {
            return true;
        }
        self.places.truncate(depth);
        let mut place =
            Place { node: branch.place.node, values: SmallVec::from_slice(&branch.place.values) };
        for (value, before) in
            place.values.iter_mut().zip(self.places.last().map_or(&[][..], |it| &it.values))
        {
            *value = value.wrapping_add(*before);
        }
        self.places.push(place);
        self.tables.counter.may_have_member(&self.places[depth], branch.unread)
    }
}

pub struct Subtree {
    blocks: Blocks<Descent, PathPainter>,
    largest_table: usize,
    // The present block.
    bitmap: Vec<u64>,
    /// Its members, unless every row is one.
    chosen: Vec<u32>,
    is_whole: bool,
    pub unread: Range<usize>,
}

impl Subtree {
    /// How plain words become these rows, if each cell depends on one symbol and those read before it.
    pub fn placing(reading: &Reading, layout: Layout) -> Option<Placing> {
        let (parts, outline, from) =
            (reading.parts(), reading.list.outline(), reading.reader.from());
        let is_cool_lex = reading.sorting.as_ref().is_some_and(|it| it.order.is_cool_lex);
        let pays = |counts| copies_counts(counts, parts.width, is_cool_lex);
        if parts.width > LARGEST_POOL || layout.row_bytes() == 0 {
            return None;
        } else if let Some(Sorting { form: Form::Counts(least), .. }) = reading.sorting {
            let Layout::Symbols { cell, width, pad: None } = layout else { return None };
            return Placing::of_counts(cell, width, least, from).filter(|_| pays(width));
        }
        let layout = match (layout, parts.transform.positions) {
            (Layout::Symbols { cell, width, .. }, true) => Layout::Positions { cell, width },
            (Layout::Counts { cell, width }, true) => Layout::plain(cell, width),
            (Layout::Chosen, true) => Layout::Bitmask,
            (Layout::Counts { width, .. }, _) if !pays(width) => return None,
            (Layout::Chosen, _) | (_, true) => return None,
            (layout, false) => layout,
        };
        let is_ragged = outline.padded()
            || (matches!(layout, Layout::Positions { .. }) && !outline.has_one_content());
        let is_apart = reading.sorting.is_none() || from == End::First || !is_ragged;
        is_apart.then(|| Placing::new(layout, from))
    }

    pub fn new(
        reading: &Reading,
        tables: Arc<Tables>,
        from: End,
        placing: Option<Placing>,
    ) -> Self {
        let (row_bytes, carried) =
            (placing.map_or(0, |it| it.row_bytes()), tables.constrained().carried.len());
        let bytes = match (carried, reading.parts().largest_symbol()) {
            (0, ..=2) => TABLE_BYTES,
            // Many symbols need many tables.
            (0, _) => TABLE_BYTES / 4,
            _ => CHOSEN_TABLE_BYTES,
        };
        let largest_table = bytes / (row_bytes + 8 * carried).max(8);
        let tree = reading.descent(Arc::new(AllPaths(tables.clone())), from, false);
        let flip = reading.parts().transform.complement.into();
        let painter = PathPainter {
            tables,
            placing,
            row_bytes,
            flip,
            places: Vec::new(),
            pattern: Vec::new(),
        };
        let blocks = Blocks::new(tree, painter, 1, 3 * ALL_TABLES_BYTES);
        Self {
            blocks,
            largest_table: largest_table.max(1),
            bitmap: Vec::new(),
            chosen: Vec::new(),
            is_whole: true,
            unread: 0..0,
        }
    }

    /// Lets tables grow for a job of so many rows. The present block is done.
    #[inline]
    pub fn allow_for(&mut self, rows: usize) -> usize {
        let (wanted, present) = (rows.min(self.largest_table), self.blocks.most_words());
        if wanted >= self.largest_table.min(8 * present) && wanted > present {
            self.blocks.resize(wanted);
            // If memory then runs out, they must stay smaller.
            self.largest_table = if wanted == self.largest_table { 0 } else { self.largest_table };
        }
        self.blocks.most_words()
    }

    /// Stands before the members of the walk's entry, which is a subtree that has its sorted word.
    pub fn start(&mut self, walk: &Walk) -> Result<()> {
        let (painter, cursor) = (&self.blocks.tabulator, &walk.descent.cursor);
        let (place, unread) =
            (painter.tables.diagram().place_of(&cursor.state), walk.descent.unread());
        let root = painter.tables.diagram().state_at(&place, unread);
        let first = painter.placing.map_or(Spot { position: 0, one: 0 }, |placing| {
            placing.first(
                &walk.sorted().iter().map(|symbol| symbol ^ painter.flip).collect::<Vec<_>>(),
            )
        });
        let branch = painter.branch(place, unread, first, &cursor.path);
        self.blocks.root().restart(root, walk.descent.scuts.as_ref().map_or(&[], |it| it.prefix()));
        self.unread = 0..0;
        self.blocks.start(branch, None)
    }

    /// Moves to the next block, and finds which of its rows are members; `false` after the last.
    #[inline]
    fn choose(&mut self) -> Result<bool> {
        if !self.blocks.advance(usize::MAX)? {
            return Ok(false);
        }
        let ((table, rows), painter) = (self.blocks.block(), &self.blocks.tabulator);
        let constrained = painter.tables.constrained();
        let place = painter
            .places
            .last()
            .filter(|place| !rows.is_empty() && !constrained.must_pass(place, 0));
        (self.is_whole, self.unread) = (place.is_none(), rows);
        let allowed = |place: &Place| {
            let allowed =
                constrained.carried.iter().map(|it| it.interval.less(place.values[it.score]));
            table.choose(allowed, &mut self.bitmap)
        };
        tick(100 + place.map_or(0, allowed)).map(|()| true)
    }

    /// How many members are left.
    pub fn count(&mut self) -> Result<usize> {
        let mut count = 0;
        while self.choose()? {
            count += if self.is_whole { self.unread.len() } else { count_ones(&self.bitmap) };
        }
        Ok(count)
    }

    /// Moves to the next block, which may have no member; `false` after the last.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        let has_block = self.choose()?;
        if has_block && !self.is_whole {
            self.unread = 0..list_ones(&self.bitmap, &mut self.chosen);
        }
        if has_block && !self.unread.is_empty() {
            let (_, painter, branches) = self.blocks.parts();
            painter.prepare(painter.placing.map_or(0, |it| it.blank), branches);
        }
        Ok(has_block)
    }

    /// Writes the members of the present block, until the sink is full.
    #[inline]
    pub fn pour(&mut self, sink: &mut Sink<'_>) {
        if !self.unread.is_empty() {
            let (table, painter, _) = self.blocks.parts();
            sink.pour(&mut self.unread, |rows, out| match self.is_whole {
                true => {
                    painter.paint(&table.cells[rows.start * painter.row_bytes..][..out.len()], out)
                }
                false => gather(&table.cells, &self.chosen[rows], &painter.pattern, out),
            });
        }
    }

    /// Roughly the nanoseconds that have gone into finding blocks, since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.blocks.work)
    }
}
