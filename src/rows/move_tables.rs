//! The moves of a Gray code in bulk, from a table for each small content.
//!
//! No move within the list of a prefix touches the suffix. So a content's moves are those of each of
//! its scuts' contents, with one between them that follows from the scut alone.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::profile::{has_few_classes, write_profile};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::switch;
use crate::blocks::{Blocks, Tabulator};
use crate::list::{Alphabet, AnyList, Code, Move, Notation, Parts, RowSource};
use crate::machine::Word;
use crate::order::{SORTED, Scut, Scuts};
use crate::plan::rows::ALL_TABLES_BYTES;

const TABLE_BYTES: usize = 64 << 10;
/// The most for the length of a prefix times its different symbols, which bounds its scuts.
const MOST_SCUTS: usize = 1024;

/// How the rules of a family write a move.
#[derive(Clone, Copy)]
struct Rule {
    parts: Parts,
    notation: Notation,
    length: usize,
    /// Where a symbol goes if it falls, and where a head goes when it has been as far as it can.
    fall_target: usize,
    head_target: usize,
}

impl Rule {
    fn move_bytes(&self) -> usize {
        4 * self.notation.numbers()
    }
}

/// A table has a move for each word. That from the last depends on the suffix, and is written later.
impl Tabulator<Scuts> for Rule {
    /// The move from the last word below a scut.
    type Edge = Option<[u8; 16]>;
    type Table = Vec<u8>;

    fn follow(&mut self, _: &Self::Edge, scut: Scut, tree: &Scuts) -> Self::Edge {
        let (_, end) = tree.last_taken().filter(|_| scut != SORTED)?;
        let (ones, rise) = (scut.from as usize, scut.to as usize);
        let next_rise = tree.word[..end].get(rise + 1).map(|&symbol| tree.slope.rise(symbol));
        // The head goes one place further if the symbol that it would pass can join the prefix.
        let step = match next_rise.filter(|next| tree.height() + next >= 0) {
            Some(next) => {
                Move::zero_leaves(ones, rise, if next < 0 { self.fall_target } else { 0 })
            }
            None => Move::one_joins(
                ones,
                rise,
                if rise + 1 == self.length { 0 } else { self.head_target },
            ),
        };
        Some(bytemuck::cast(
            step.transformed(self.parts.transform, self.length).numbers(self.notation),
        ))
    }

    fn write_key(&self, _: &Self::Edge, tree: &Scuts, key: &mut Vec<u32>) -> bool {
        write_profile(tree, key);
        true
    }

    fn may_fit(&self, _: &Self::Edge, tree: &Scuts, _: usize) -> bool {
        has_few_classes(tree)
    }

    fn new_table(&self, words: usize) -> (Vec<u8>, usize) {
        (Vec::with_capacity(words * self.move_bytes()), words * self.move_bytes())
    }

    fn leaf_table(&self) -> Vec<u8> {
        vec![0; self.move_bytes()]
    }

    fn append(
        &mut self,
        table: &mut Vec<u8>,
        (below, _): (&Vec<u8>, Range<usize>),
        edge: &Self::Edge,
        _: &Scuts,
    ) {
        table.extend_from_slice(&below[..below.len() - self.move_bytes()]);
        table.extend_from_slice(&edge.unwrap_or_default()[..self.move_bytes()]);
    }
}

pub struct MoveTables {
    list: AnyList,
    /// If the list is another's words, encoded.
    code: Option<Arc<dyn Code>>,
    blocks: Blocks<Scuts, Rule>,
    /// What the tables were last sized for.
    most_rows: usize,
    /// How many moves have been asked for.
    asked: usize,
}

impl MoveTables {
    /// `None` unless the list is one part.
    pub fn new(list: &AnyList, notation: Notation) -> Option<Self> {
        let (source, code) = match list.row_source() {
            RowSource::Through(inner, code) => (inner.row_source(), Some(code)),
            source => (source, None),
        };
        let RowSource::Parts(parts) = source else { return None };
        let (slope, largest) = (parts.slope, parts.largest_symbol());
        let fall_target = (slope.fall as usize).div_ceil(slope.rise(largest).max(1) as usize);
        let head_target = if parts.alphabet == Alphabet::Two([0, 1]) { fall_target } else { 0 };
        let rule = Rule { parts, notation, length: 0, fall_target, head_target };
        list.outline().has_one_content().then(|| Self {
            list: list.clone(),
            code,
            blocks: Blocks::new(Scuts::new(slope, false, false), rule, 1, ALL_TABLES_BYTES),
            most_rows: 1,
            asked: 0,
        })
    }

    /// So many moves repay finding the place of a word, and the way back to one.
    pub fn fewest_moves(&self) -> usize {
        switch::threshold(256 + 8 * self.blocks.tabulator.parts.width, 1)
    }

    /// Moves `word` on until `out` is full of moves, or the next would leave the longest prefix that
    /// tables can serve. Returns how many it made.
    pub fn record(&mut self, word: &mut Word, out: &mut [i32]) -> Result<usize> {
        let Some(mut plain) = self.list.word_in_part(word) else { return Ok(0) };
        self.blocks.tabulator.length = plain.len();
        let (rule, out) = (self.blocks.tabulator, bytemuck::cast_slice_mut(out));
        self.asked = self.asked.saturating_add(out.len() / rule.move_bytes());
        // A small job must not pay for large tables.
        let most_rows =
            (switch::rows().unwrap_or(self.asked) / 128).min(TABLE_BYTES / rule.move_bytes());
        if most_rows > 4 * self.most_rows {
            self.most_rows = most_rows;
            self.blocks.resize(most_rows);
        }
        let length = served_prefix(&plain);
        let done = self.copy(&mut plain[..length], out)?;
        rule.parts.show(&plain, word);
        self.code.iter().for_each(|code| *word = code.encode(word));
        Ok(done / rule.move_bytes())
    }

    /// Moves `prefix` on until `out` is full or it is sorted. Returns the bytes written.
    fn copy(&mut self, prefix: &mut [u32], out: &mut [u8]) -> Result<usize> {
        let (move_bytes, mut done) = (self.blocks.tabulator.move_bytes(), 0);
        self.blocks.root().restart(prefix.to_vec(), prefix.len());
        self.blocks.start(None, Some(prefix))?;
        // With no room left, the block is the one word that has been reached.
        while self.blocks.advance(((out.len() - done) / move_bytes).max(1))? && done < out.len() {
            let (table, _, edges) = self.blocks.parts();
            out[done..][..table.len()].copy_from_slice(table);
            done += table.len() - move_bytes;
            let Some(leaving) = edges.rev().flatten().next() else { break };
            out[done..][..move_bytes].copy_from_slice(&leaving[..move_bytes]);
            done += move_bytes;
            tick(32 + table.len() / 4)?;
        }
        prefix.copy_from_slice(&self.blocks.place().0.word);
        Ok(done)
    }
}

/// The longest prefix that a scut follows, or nothing does, and that has few scuts of its own.
fn served_prefix(plain: &[u32]) -> usize {
    let (mut symbols, mut longest) = (BTreeSet::new(), 0);
    for (length, symbol) in (1..).zip(plain) {
        symbols.insert(symbol);
        if length * symbols.len() > MOST_SCUTS {
            break;
        } else if plain.get(length).is_none_or(|head| Some(&head) > symbols.first()) {
            longest = length;
        }
    }
    longest
}
