//! The rows of whole subtrees, from a table for each small node of the graph.
//!
//! A table has every path of its node, in order: how its row differs from that of the subtree's
//! sorted word, by XOR, and what it adds to each loose condition. Neither depends on the suffix.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::gather::{count_ones, gather, list_ones};
use super::table::Table;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Spelling;
use crate::rows::{Brush, Kernel, repeat_row};
use crate::score::count::Walk;
use crate::set::{Guide, Place, Unread, Word};

/// A table that is copied whole should stay in the nearer caches; one that is chosen from need not.
const TABLE_BYTES: usize = 128 << 10;
const CHOSEN_TABLE_BYTES: usize = 512 << 10;
const ALL_TABLES_BYTES: usize = 48 << 20;
/// Tables are made from those of their subtrees, by recursion.
const LONGEST_PREFIX: usize = 256;

/// A guide to every path of the graph, whatever the loose conditions say.
struct AllPaths<'a>(&'a Counter);

impl Guide for AllPaths<'_> {
    fn root(&self, sorted: &[u32]) -> Result<Option<Place>> {
        self.0.root(sorted)
    }

    fn step(&self, place: &Place, _: Unread, symbol: u32) -> Result<Option<Place>> {
        let product = &self.0.product;
        let place = product.edge_of(place, symbol).map(|edge| product.graph.follow(place, edge));
        Ok(place.filter(|place| self.0.paths(place.node) > 0))
    }
}

fn paint(pattern: &[u8], row_bytes: usize, table: &[u8], out: &mut [u8]) {
    if !table.is_empty() {
        Kernel::best().paint(Brush { lookup: None, pattern, row_bytes }, table, out);
    }
}

pub struct Blocks {
    counter: Arc<Counter>,
    /// `None` if they are only counted.
    spelling: Option<Spelling>,
    row_bytes: usize,
    tables: FxHashMap<u32, Arc<Table>>,
    bytes: usize,
    most_rows: usize,
    word: Word,
    // The present block.
    table: Arc<Table>,
    pattern: Vec<u8>,
    bitmap: Vec<u64>,
    /// Its members, unless every row is one.
    chosen: Vec<u32>,
    is_whole: bool,
    unread: Range<usize>,
}

impl Blocks {
    pub fn new(counter: Arc<Counter>, spelling: Option<Spelling>) -> Self {
        let row_bytes = spelling.as_ref().map_or(0, |it| it.row_bytes);
        let loose = counter.product.loose.len();
        let bytes = if loose == 0 { TABLE_BYTES } else { CHOSEN_TABLE_BYTES };
        Self {
            most_rows: bytes / (row_bytes + 8 * loose).max(8),
            counter,
            spelling,
            row_bytes,
            tables: FxHashMap::default(),
            bytes: 0,
            word: Word::new(),
            table: Arc::default(),
            pattern: Vec::new(),
            bitmap: Vec::new(),
            chosen: Vec::new(),
            is_whole: true,
            unread: 0..0,
        }
    }

    pub fn has_rows(&self) -> bool {
        self.spelling.is_some()
    }

    /// Whether the entry is a subtree with a table, if those may have so many rows.
    #[inline]
    pub fn fits(&self, walk: &Walk, most_rows: usize) -> bool {
        (1..=LONGEST_PREFIX).contains(&walk.descent.length)
            && self.counter.paths(walk.descent.place.node) as usize <= most_rows.min(self.most_rows)
            && !walk.lacks_sorted_word()
    }

    /// Makes `row` that of the entry's sorted word.
    fn spell(&mut self, walk: &mut Walk, row: &mut Vec<u8>) {
        row.resize(self.row_bytes, 0);
        if let Some(spelling) = &self.spelling {
            walk.show(&mut self.word);
            (spelling.write)(&self.word, row);
        }
    }

    fn table_of(&mut self, walk: &mut Walk) -> Result<Arc<Table>> {
        let (counter, place) = (self.counter.clone(), walk.descent.place.clone());
        if let Some(table) = self.tables.get(&place.node) {
            return Ok(table.clone());
        }
        let (rows, row_bytes, loose) =
            (counter.paths(place.node) as usize, self.row_bytes, &counter.product.loose);
        let mut table = Table::with_room(rows, row_bytes, loose.len());
        let (mut own, mut pattern) = (Vec::new(), Vec::new());
        self.spell(walk, &mut own);
        walk.look_into(&AllPaths(&counter), |walk| {
            let inner = (!walk.is_word()).then(|| self.table_of(walk)).transpose()?;
            self.spell(walk, &mut pattern);
            pattern.iter_mut().zip(&own).for_each(|(byte, own)| *byte ^= own);
            let count = inner.as_ref().map_or(1, |inner| inner.rows);
            let out = &mut table.differences[table.rows * row_bytes..][..count * row_bytes];
            match &inner {
                Some(inner) => {
                    repeat_row(&mut pattern);
                    paint(&pattern, row_bytes, &inner.differences, out);
                }
                None => out.copy_from_slice(&pattern),
            }
            for (number, (terms, loose)) in table.terms.iter_mut().zip(loose).enumerate() {
                let added =
                    walk.descent.place.values[loose.score].wrapping_sub(place.values[loose.score]);
                let rests = inner.as_ref().map_or(&[0][..], |inner| &inner.terms[number]);
                terms.extend(rests.iter().map(|rest| rest.wrapping_add(added)));
            }
            table.rows += count;
            tick(200 + count * (2 + row_bytes / 8))
        })?;
        debug_assert_eq!(table.rows, rows);
        self.bytes += 160 + rows * (row_bytes + 14 * loose.len());
        Ok(self.tables.entry(place.node).or_insert(Arc::new(table)).clone())
    }

    /// Finds which rows of the entry, which `fits`, are members.
    fn choose(&mut self, walk: &mut Walk) -> Result<()> {
        if self.bytes > ALL_TABLES_BYTES {
            // Smaller nodes are fewer.
            (self.bytes, self.most_rows) = (0, self.most_rows / 4);
            self.tables.clear();
        }
        self.table = self.table_of(walk)?;
        let (product, place) = (&self.counter.product, &walk.descent.place);
        self.is_whole = product.must_pass(place, 0);
        let allowed = product.loose.iter().map(|it| it.interval.less(place.values[it.score]));
        let work = if self.is_whole { 0 } else { self.table.choose(allowed, &mut self.bitmap) };
        walk.descent.work += work;
        tick(200 + work)
    }

    /// How many members the entry has. It `fits`, and the present block is done.
    pub fn count(&mut self, walk: &mut Walk) -> Result<usize> {
        self.choose(walk)?;
        Ok(if self.is_whole { self.table.rows } else { count_ones(&self.bitmap) })
    }

    /// Makes the entry, which `fits`, the present block.
    pub fn begin(&mut self, walk: &mut Walk) -> Result<()> {
        self.choose(walk)?;
        self.unread = 0..if self.is_whole {
            self.table.rows
        } else {
            list_ones(&self.bitmap, &mut self.chosen)
        };
        if !self.unread.is_empty() {
            let mut pattern = std::mem::take(&mut self.pattern);
            self.spell(walk, &mut pattern);
            if self.is_whole {
                repeat_row(&mut pattern);
            }
            self.pattern = pattern;
        }
        Ok(())
    }

    /// Passes up to so many members of the present block, and returns their numbers.
    pub fn pass(&mut self, most: usize) -> Range<usize> {
        let start = self.unread.start;
        self.unread.start += most.min(self.unread.len());
        start..self.unread.start
    }

    /// Writes up to `rows` members of the present block, and returns how many.
    pub fn fill(&mut self, out: &mut [u8], rows: usize) -> usize {
        let (taken, row_bytes) = (self.pass(rows), self.row_bytes);
        if taken.is_empty() {
            return 0;
        }
        let out = &mut out[..taken.len() * row_bytes];
        let differences = &self.table.differences;
        if self.is_whole {
            paint(
                &self.pattern,
                row_bytes,
                &differences[taken.start * row_bytes..][..out.len()],
                out,
            );
        } else {
            gather(differences, &self.chosen[taken.clone()], &self.pattern, out);
        }
        taken.len()
    }
}
