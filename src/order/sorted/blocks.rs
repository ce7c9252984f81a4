//! Goes through a tree a block at a time, with a table for each small node.
//!
//! A node's table is those of its branches, one after another, each with its own symbol added. What
//! a table holds is a tabulator's affair: rows, say, or scores.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Cursor;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Tree;
use crate::set::Node;

const ALL_TABLES_BYTES: usize = 16 << 20;
/// When that is not enough, tables are made smaller, but no smaller than this.
const FEW_WORDS: usize = 128;

pub trait Tabulator {
    /// The most symbols in a table's words. Tables are made by recursion, through so many levels.
    const LONGEST: usize = 1024;
    type Cell: Copy + Default;
    /// What a table depends on, beside its node.
    type Mark: Copy + Eq + Hash;
    /// What one symbol adds to each word that it is in.
    type Edge: Copy;

    fn cells_per_word(&self) -> usize;
    fn start(&self) -> Self::Mark;
    /// `node` is what the symbol has led to.
    fn follow(&self, mark: Self::Mark, symbol: u32, node: &Node) -> (Self::Mark, Self::Edge);
    /// Writes the words of a table, with one more symbol.
    fn extend(&mut self, table: &[Self::Cell], edge: Self::Edge, out: &mut [Self::Cell]);
}

/// `None` for a node that is too large.
type Tables<Cell> = FxHashMap<Node, Option<Arc<[Cell]>>>;
/// Two stretches of a table, of which the second may be empty.
type Slice<Cell> = (Arc<[Cell]>, [Range<usize>; 2]);

pub struct Blocks<T: Tabulator> {
    pub tabulator: T,
    cursor: Cursor,
    /// For each symbol that has been read.
    trail: Vec<(T::Mark, T::Edge)>,
    tables: FxHashMap<T::Mark, Tables<T::Cell>>,
    bytes: usize,
    most_cells: usize,
    /// The table of the end of a word.
    blank: Arc<[T::Cell]>,
    block: Slice<T::Cell>,
    is_fresh: bool,
}

impl<T: Tabulator> Blocks<T> {
    pub fn new(tree: &Tree, backward: bool, tabulator: T, most_words: usize) -> Self {
        let blank: Arc<[_]> = vec![T::Cell::default(); tabulator.cells_per_word()].into();
        Self {
            most_cells: most_words * blank.len(),
            tabulator,
            cursor: Cursor::new(tree, backward),
            trail: Vec::new(),
            tables: FxHashMap::default(),
            bytes: 0,
            block: (blank.clone(), [0..0, 0..0]),
            blank,
            is_fresh: false,
        }
    }

    fn mark(&self) -> T::Mark {
        self.trail.last().map_or_else(|| self.tabulator.start(), |step| step.0)
    }

    #[inline]
    fn push(&mut self, symbol: u32) {
        self.cursor.push(symbol);
        self.trail.push(self.tabulator.follow(self.mark(), symbol, &self.cursor.node));
    }

    /// Stands before the word with this path.
    pub fn start(&mut self, path: impl Iterator<Item = u32>) -> Result<()> {
        while self.cursor.pop().is_some() {}
        (self.trail, self.is_fresh, self.block.1) = (Vec::new(), true, [0..0, 0..0]);
        path.into_iter().try_for_each(|symbol| {
            self.push(symbol);
            tick(32)
        })
    }

    /// Moves to the next block if its words have the same symbols in common.
    pub fn continues(&mut self) -> bool {
        let [present, next] = &mut self.block.1;
        *present = std::mem::take(next);
        present.start < present.end
    }

    /// Moves to the next block; `false` after the last.
    pub fn advance(&mut self) -> Result<bool> {
        if self.continues() {
            return Ok(true);
        } else if self.bytes > ALL_TABLES_BYTES {
            (self.tables, self.bytes) = Default::default();
            self.most_cells =
                (self.most_cells / 2).max(self.most_cells.min(FEW_WORDS * self.blank.len()));
        }
        let mut next = None;
        if !std::mem::take(&mut self.is_fresh) {
            next = self.cursor.climb()?;
            self.trail.truncate(self.cursor.path.len());
            if next.is_none() {
                return Ok(false);
            }
        }
        loop {
            next.inspect(|&symbol| self.push(symbol));
            tick(64)?;
            if let Some(block) = self.slice()? {
                self.block = block;
                return Ok(true);
            }
            next = self.cursor.first_branch();
        }
    }

    /// The present block, the tabulator, and what the block's words have in common.
    pub fn parts(&mut self) -> (&[T::Cell], &mut T, impl Iterator<Item = T::Edge>) {
        (
            &self.block.0[self.block.1[0].clone()],
            &mut self.tabulator,
            self.trail.iter().map(|step| step.1),
        )
    }

    /// How many symbols of the present block's words are in its table.
    pub fn unread(&self) -> usize {
        self.cursor.node.left
    }

    pub fn block(&self) -> &[T::Cell] {
        &self.block.0[self.block.1[0].clone()]
    }

    /// The words of the present node, unless they are too many.
    fn slice(&mut self) -> Result<Option<Slice<T::Cell>>> {
        let (node, whole) =
            (&self.cursor.node, |table: Arc<[_]>| (table.clone(), [0..table.len(), 0..0]));
        if node.left == 0 || node.left > T::LONGEST {
            return Ok((node.left == 0).then(|| whole(self.blank.clone())));
        }
        let Some(share) = self.cursor.tree.branches.share(node) else {
            return Ok(self.table()?.map(whole));
        };
        let cells = share.words.saturating_mul(self.blank.len());
        if cells > self.most_cells {
            return Ok(None);
        }
        let own = std::mem::replace(&mut self.cursor.node, share.widest);
        let table = self.table()?;
        self.cursor.node = own;
        let Some(table) = table else { return Ok(self.table()?.map(whole)) };
        if self.cursor.tree.is_cool_lex {
            // The last word of the widest is its own last too, and the first if it goes backwards.
            let (word, others) = (self.blank.len(), cells - self.blank.len());
            let (front, back) = if self.cursor.downward { (word, others) } else { (others, word) };
            let [front, back] = [0..front, table.len() - back..table.len()];
            return Ok(Some((table, if front.is_empty() { [back, front] } else { [front, back] })));
        }
        let start = if share.is_last != self.cursor.downward { table.len() - cells } else { 0 };
        Ok(Some((table, [start..start + cells, 0..0])))
    }

    fn table(&mut self) -> Result<Option<Arc<[T::Cell]>>> {
        let mark = self.mark();
        if let Some(known) = self.tables.get(&mark).and_then(|tables| tables.get(&self.cursor.node))
        {
            return Ok(known.clone());
        } else if self.bytes > ALL_TABLES_BYTES {
            return Ok(None);
        }
        let (mut branches, mut cells, mut next) = (Vec::new(), 0, self.cursor.first_branch());
        while let Some(symbol) = next.filter(|_| cells <= self.most_cells) {
            self.push(symbol);
            let slice = self.slice()?;
            cells = slice
                .as_ref()
                .map_or(usize::MAX, |slice| cells + slice.1[0].len() + slice.1[1].len());
            branches.extend(slice.zip(self.trail.pop()));
            self.cursor.pop();
            next = self.cursor.branch_after(symbol);
            tick(64)?;
        }
        let table: Option<Arc<[_]>> = (cells <= self.most_cells).then(|| {
            let mut table: Arc<[_]> = std::iter::repeat_n(T::Cell::default(), cells).collect();
            let mut rest = Arc::get_mut(&mut table).unwrap_or_default();
            for ((below, ranges), (_, edge)) in branches {
                for range in ranges.into_iter().filter(|range| !range.is_empty()) {
                    let out = rest.split_off_mut(..range.len()).unwrap_or_default();
                    self.tabulator.extend(&below[range], edge, out);
                }
            }
            table
        });
        let bytes =
            table.as_deref().map_or(0, size_of_val) + 128 + 4 * self.cursor.node.counts.len();
        self.bytes += bytes;
        self.tables.entry(mark).or_default().insert(self.cursor.node.clone(), table.clone());
        tick(bytes / 4).map(|()| table)
    }
}
