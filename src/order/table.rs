//! Ranks of a list's rows in bulk, as paths through the tables of a diagram.
//!
//! A row is spelt as a path: a *column* of the tables for each symbol, in the order of reading. If the
//! list has several parts, the sum of a random number for each column tells the path's content, and so
//! its root. A wrong guess does no harm, since only a member leads from a root to the end.

use std::sync::OnceLock;

use bytemuck::{cast_slice, cast_slice_mut};
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use super::path_bytes::PathBytes;
use crate::base::error::Result;
use crate::diagram::{Budget, Diagram, PathOrder, RankTables};
use crate::list::{Cell, LANES, Layout, MaskTable, NO_RANK, Outline, Parts, RankTable, with_cell};
use crate::machine::{PAD, Random, SymbolOrder, Word};
use crate::plan::counting::has_rank_tables;

/// A *mark* is a column, in its low 32 bits, under a random number. That of a symbol which no member
/// has is the last column with this bit.
const STRANGER: u64 = 1 << 32;

/// How the words of a list stand to the paths of a diagram.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub parts: Parts,
    pub outline: Outline,
    /// For words that are the counts of the picks on a path, what is added to each.
    pub least_count: Option<u32>,
}

/// A stretch of a list.
pub enum Segment {
    /// The paths of the diagram's root of this number. In cool-lex order it has their sorted word.
    Part(usize, Word),
    /// One member that is in no part.
    Single(Word),
}

pub struct PathTable {
    tables: RankTables,
    spelling: Spelling,
    /// Of a path.
    length: usize,
    /// By symbol, as it appears.
    marks: Vec<u64>,
    /// By column, its symbol as it appears.
    symbols: Vec<u32>,
    /// Whether a row is just its path, as most are.
    are_columns_symbols: bool,
    /// By segment that has members: its first rank, its root, and its word if it is a single.
    starts: Vec<u64>,
    roots: Vec<u32>,
    singles: FxHashMap<usize, Word>,
    /// The segment of each sum of marks, unless the list is one part.
    by_content: Option<FxHashMap<u64, usize>>,
    bytes: OnceLock<Option<PathBytes>>,
}

impl PathTable {
    /// With no `order`, that is cool-lex order by scuts. `None` if the tables would be too large.
    pub fn new(
        diagram: &Diagram,
        order: Option<&SymbolOrder>,
        spelling: Spelling,
        segments: &[Segment],
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let largest =
            diagram.edges.iter().map(|edge| edge.symbol).max().unwrap_or(0).max(1) as usize;
        if largest > u16::MAX.into() || !diagram.reflected.is_empty() {
            return Ok(None);
        }
        // Bits keep both their columns, since a row of positions spells all its zeros.
        let mut is_used = vec![spelling.parts.transform.positions; largest + 1];
        diagram.edges.iter().for_each(|edge| is_used[edge.symbol as usize] = true);
        let mut plain: Word = (0..).zip(is_used).filter(|it| it.1).map(|it| it.0).collect();
        if order.is_some_and(|order| order.descending) {
            plain.reverse();
        } else if order.is_some_and(|order| order.is_cool_lex) && plain.first() == Some(&0) {
            plain.rotate_left(1);
        }
        if !has_rank_tables(RankTables::cells_for(diagram, plain.len())) {
            return Ok(None);
        }
        let kind = if order.is_some() { PathOrder::BySymbols } else { PathOrder::ByScuts };
        let Some(tables) = RankTables::new(diagram, &plain, kind, budget)? else { return Ok(None) };

        let flip = u32::from(spelling.parts.transform.complement);
        let pad = spelling.outline.pad().unwrap_or(PAD);
        let symbols: Word = plain.iter().map(|symbol| symbol ^ flip).chain([pad]).collect();
        let mut marks = vec![STRANGER | plain.len() as u64; largest.max(PAD as usize) + 1];
        let known = symbols.len() - usize::from(!spelling.outline.padded());
        let mut rng = Random::seed_from_u64(0);
        for column in (0..known).rev() {
            marks[symbols[column] as usize] = rng.next_u64() << 33 | column as u64;
        }
        let this = Self {
            length: spelling.parts.width - usize::from(spelling.parts.filler != PAD),
            are_columns_symbols: (0..)
                .zip(&symbols[..plain.len()])
                .all(|(column, &it)| it == column)
                && !spelling.outline.padded()
                && spelling.parts.filler == PAD,
            by_content: order.is_none().then(FxHashMap::default),
            bytes: OnceLock::new(),
            starts: Vec::new(),
            roots: Vec::new(),
            singles: FxHashMap::default(),
            tables,
            spelling,
            marks,
            symbols,
        };
        budget.spend(segments.len() * (64 + 4 * this.length))?;
        Ok(this.with_segments(diagram, segments))
    }

    /// `None` if there are too many members, or two contents cannot be told apart.
    fn with_segments(mut self, diagram: &Diagram, segments: &[Segment]) -> Option<Self> {
        let (mut size, flip) = (0u64, u32::from(self.spelling.parts.transform.complement));
        for segment in segments {
            let (root, count) = match segment {
                Segment::Single(word) => {
                    self.singles.insert(self.roots.len(), word.clone());
                    (self.tables.no_root(), 1)
                }
                Segment::Part(number, sorted) => {
                    let Some((root, _)) = &diagram.roots[*number] else { continue };
                    if let Some(by_content) = &mut self.by_content {
                        let pad = self.symbols[self.symbols.len() - 1];
                        let padding = std::iter::repeat_n(pad, self.length - sorted.len());
                        let symbols = sorted.iter().map(|symbol| symbol ^ flip).chain(padding);
                        let marks = symbols.map(|symbol| self.marks[symbol as usize]);
                        let sum = marks.fold(0, u64::wrapping_add);
                        by_content.insert(sum, self.roots.len()).is_none().then_some(())?;
                    }
                    (root.node, self.listed(root.node))
                }
            };
            self.starts.push(size);
            self.roots.push(root);
            size = size.checked_add(count).filter(|&size| size < NO_RANK)?;
        }
        self.starts.push(size);
        self.by_content.take_if(|_| self.roots.len() == 1);
        (size > 0).then_some(self)
    }

    pub fn size(&self) -> u64 {
        self.starts[self.roots.len()]
    }

    /// How many paths of a root are in its part.
    #[inline]
    fn listed(&self, root: u32) -> u64 {
        let omits_one = self.spelling.parts.reversed && self.tables.has_sorted_word(root);
        self.tables.count(root) - u64::from(omits_one)
    }

    /// The columns of the symbols 0 and 1.
    fn columns_of_bits(&self) -> [u32; 2] {
        [0, 1].map(|bit| self.marks[bit] as u32)
    }

    /// Writes one lane of `paths`, and gives the sum of its marks; `None` if the row can be no member.
    #[inline(always)]
    fn spell<C: Cell, const N: usize>(
        &self,
        row: &[C],
        paths: &mut [[u32; N]],
        lane: usize,
    ) -> Option<u64> {
        let Spelling { parts, outline, least_count } = self.spelling;
        // A byte needs no check of bounds.
        let bytes: &[u64; 256] = self.marks.first_chunk().expect("the pad has a mark");
        let (mirror, mut sum, mut all) = (parts.transform.mirror, 0u64, 0);
        let mut write = |columns: &mut [u32; N], symbol: u32| {
            let mark = bytes.get(symbol as usize).or_else(|| self.marks.get(symbol as usize));
            let mark = mark.copied().unwrap_or(STRANGER);
            (columns[lane], sum, all) = (mark as u32, sum.wrapping_add(mark), all | mark);
        };
        if parts.transform.positions {
            let ([zero, one], ones) = (self.columns_of_bits(), row.len() as u64);
            let fits = row.last().is_none_or(|&it| (it.into() as usize) < self.length);
            (fits && row.is_sorted_by(|a, b| a < b)).then_some(())?;
            paths.iter_mut().for_each(|columns| columns[lane] = zero);
            for position in row.iter().map(|&it| it.into() as usize) {
                paths[if mirror { position } else { self.length - 1 - position }][lane] = one;
            }
            let of_zeros = bytes[0].wrapping_mul(self.length as u64 - ones);
            return Some(of_zeros.wrapping_add(bytes[1].wrapping_mul(ones)));
        } else if let Some(least) = least_count {
            let mut unread = paths.iter_mut();
            for (item, &count) in row.iter().enumerate().rev() {
                let picks = count.into().checked_sub(least).map(|it| it as usize);
                let picks = picks.filter(|&it| it <= unread.len())?;
                unread.by_ref().take(picks).for_each(|columns| write(columns, item as u32));
            }
            return (unread.len() == 0 && all & STRANGER == 0).then_some(sum);
        }
        let (word, filler) = row.split_at(self.length);
        let is_padding = |symbol: &&C| Some((**symbol).into()) == outline.pad();
        let pads =
            if outline.padded() { word.iter().rev().take_while(is_padding).count() } else { 0 };
        let (word, padding) = word.split_at(self.length - pads);
        let (read, rest) = paths.split_at_mut(word.len());
        match mirror {
            true => read.iter_mut().zip(word).for_each(|(columns, &it)| write(columns, it.into())),
            // A zip with a reversed side would test for the end of each.
            false => (0..word.len())
                .for_each(|at| write(&mut read[at], word[word.len() - 1 - at].into())),
        }
        rest.iter_mut().zip(padding).for_each(|(columns, &pad)| write(columns, pad.into()));
        (all & STRANGER == 0 && filler.iter().all(|&it| it.into() == parts.filler)).then_some(sum)
    }

    /// The inverse.
    #[inline(always)]
    fn show<C: Cell, const N: usize>(&self, paths: &[[u32; N]], lane: usize, row: &mut [C]) {
        let Spelling { parts, outline, least_count } = self.spelling;
        let symbols = paths.iter().map(|columns| self.symbols[columns[lane] as usize]);
        if parts.transform.positions {
            // Going by masks, no branch depends on a bit.
            let (one, mut cells) = (self.columns_of_bits()[1], row.iter_mut());
            for first in (0..self.length).step_by(64) {
                let end = self.length.min(first + 64);
                let add =
                    |mask: u64, columns: &[u32; N]| mask << 1 | u64::from(columns[lane] == one);
                let mut mask = match parts.transform.mirror {
                    true => paths[first..end].iter().rfold(0, add),
                    false => paths[self.length - end..self.length - first].iter().fold(0, add),
                };
                for cell in cells.by_ref().take(mask.count_ones() as usize) {
                    (*cell, mask) = (
                        C::from_symbol(first as u32 + mask.trailing_zeros()),
                        mask & mask.wrapping_sub(1),
                    );
                }
            }
            return;
        } else if let Some(least) = least_count {
            row.fill(C::from_symbol(least));
            return symbols.for_each(|item| {
                row[item as usize] = C::from_symbol(row[item as usize].into() + 1)
            });
        }
        if self.are_columns_symbols {
            let write =
                |(cell, columns): (&mut C, &[u32; N])| *cell = C::from_symbol(columns[lane]);
            return match parts.transform.mirror {
                true => row.iter_mut().zip(paths).for_each(write),
                false => row.iter_mut().rev().zip(paths).for_each(write),
            };
        }
        let padding = symbols.clone().rev().take_while(|&it| Some(it) == outline.pad()).count();
        let (word, rest) = row.split_at_mut(self.length - padding);
        let write = |(cell, symbol): (&mut C, u32)| *cell = C::from_symbol(symbol);
        match parts.transform.mirror {
            true => word.iter_mut().zip(symbols).for_each(write),
            false => word.iter_mut().rev().zip(symbols).for_each(write),
        }
        rest.iter_mut()
            .for_each(|cell| *cell = C::from_symbol(outline.pad().unwrap_or(parts.filler)));
    }

    #[inline(always)]
    fn rank_lanes<C: Cell, const N: usize>(&self, rows: &[C], paths: &mut [[u32; N]]) -> [u64; N] {
        let width = self.spelling.outline.width;
        let segments: [_; N] = std::array::from_fn(|lane| {
            let sum = self.spell(&rows[lane * width..][..width], paths, lane)?;
            self.by_content.as_ref().map_or(Some(0), |it| it.get(&sum).copied())
        });
        let roots = segments.map(|it| it.map_or(self.tables.no_root(), |it| self.roots[it]));
        let ranks = self.tables.rank(roots, paths);
        std::array::from_fn(|lane| match (segments[lane], ranks[lane]) {
            (None, _) | (_, NO_RANK) => NO_RANK,
            (Some(segment), rank) if !self.spelling.parts.reversed => self.starts[segment] + rank,
            (Some(segment), rank) if rank < self.listed(roots[lane]) => {
                self.starts[segment + 1] - 1 - rank
            }
            _ => NO_RANK,
        })
    }

    #[inline(always)]
    fn unrank_lanes<C: Cell, const N: usize>(
        &self,
        ranks: [u64; N],
        paths: &mut [[u32; N]],
        rows: &mut [C],
    ) {
        let width = self.spelling.outline.width;
        let segments =
            ranks.map(|rank| self.starts[1..self.roots.len()].partition_point(|&it| it <= rank));
        let within = std::array::from_fn(|lane| match self.spelling.parts.reversed {
            true => self.starts[segments[lane] + 1] - 1 - ranks[lane],
            false => ranks[lane] - self.starts[segments[lane]],
        });
        let roots = segments.map(|segment| self.roots[segment]);
        self.tables.unrank(roots, within, self.spelling.outline.padded(), paths);
        for lane in 0..N {
            let row = &mut rows[lane * width..][..width];
            match roots[lane] == self.tables.no_root() {
                false => self.show(paths, lane, row),
                true => row
                    .iter_mut()
                    .zip(&self.singles[&segments[lane]])
                    .for_each(|(cell, &it)| *cell = C::from_symbol(it)),
            }
        }
    }

    /// `None` for a word that is no member, or is in no part.
    pub fn rank(&self, word: &[u32]) -> Option<u64> {
        let mut row = word.to_vec();
        row.resize(self.spelling.outline.width, self.spelling.outline.pad().unwrap_or(PAD));
        let [rank] = self.rank_lanes(&row, &mut vec![[0]; self.length]);
        (rank != NO_RANK).then_some(rank)
    }

    pub fn unrank(&self, rank: u64) -> Word {
        let pad = self.spelling.outline.pad();
        let mut word = vec![pad.unwrap_or(PAD); self.spelling.outline.width];
        self.unrank_lanes([rank], &mut vec![[0]; self.length], &mut word);
        while word.pop_if(|symbol| Some(*symbol) == pad).is_some() {}
        word
    }
}

impl RankTable for PathTable {
    fn masks(&self) -> Option<&dyn MaskTable> {
        let Spelling { parts, outline, least_count } = self.spelling;
        let has_bits = parts.transform.positions || outline.largest_symbol <= 1;
        let is_plain = !outline.padded() && least_count.is_none() && parts.filler == PAD;
        let fits =
            has_bits && is_plain && (1..=64).contains(&self.length) && self.tables.is_by_symbols();
        let (root, columns) = ((&self.tables, self.roots[0]), self.columns_of_bits());
        let make =
            || fits.then(|| PathBytes::new(root, columns, self.length, parts.transform.mirror))?;
        self.bytes.get_or_init(make).as_ref().map(|it| it as _)
    }

    fn rank_rows(&self, rows: &[u8], ranks: &mut [u64]) {
        let (outline, mut paths) = (self.spelling.outline, vec![[0; LANES]; self.length]);
        with_cell!(Layout::symbols(outline).cell(), C => {
            let (rows, (groups, rest)) = (cast_slice::<u8, C>(rows), ranks.as_chunks_mut());
            for (number, ranks) in groups.iter_mut().enumerate() {
                *ranks = self.rank_lanes(&rows[number * LANES * outline.width..], &mut paths);
            }
            for (number, rank) in (groups.len() * LANES..).zip(rest) {
                [*rank] = self.rank_lanes(&rows[number * outline.width..], &mut vec![[0]; self.length]);
            }
        })
    }

    fn unrank_rows(&self, ranks: &[[u64; LANES]], rows: &mut [u8]) {
        let (outline, mut paths) = (self.spelling.outline, vec![[0; LANES]; self.length]);
        with_cell!(Layout::symbols(outline).cell(), C => {
            for (number, &ranks) in ranks.iter().enumerate() {
                let rows = &mut cast_slice_mut::<u8, C>(rows)[number * LANES * outline.width..];
                self.unrank_lanes(ranks, &mut paths, rows);
            }
        })
    }
}
