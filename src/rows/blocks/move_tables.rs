//! The moves of a Gray code in bulk, from a table for each small content.
//!
//! No move within the list of a prefix touches the suffix. So a content's moves are those of each of
//! its scuts' contents, with one between them that follows from the scut alone.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::suffix_tree::{Edge, SuffixTree};
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{Alphabet, AnyList, Code, Move, Notation, Parts, RowSource};
use crate::set::Word;
use crate::switch;

const TABLE_BYTES: usize = 64 << 10;
const ALL_TABLES_BYTES: usize = 16 << 20;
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

pub struct MoveTables {
    list: AnyList,
    /// If the list is another's words, encoded.
    code: Option<Arc<dyn Code>>,
    rule: Rule,
    tree: SuffixTree,
    most_rows: usize,
    /// How many moves have been asked for.
    asked: usize,
    /// The scuts of the present word from the right: each a node, and the number of one of its edges.
    path: Vec<(usize, usize)>,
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
            rule,
            tree: SuffixTree::new(1),
            most_rows: 1,
            asked: 0,
            path: Vec::new(),
        })
    }

    /// So many moves repay finding the place of a word, and the way back to one.
    pub fn fewest_moves(&self) -> usize {
        switch::threshold(256 + 8 * self.rule.parts.width, 1)
    }

    /// Moves `word` on until `out` is full of moves, or the next would leave the longest prefix that
    /// tables can serve. Returns how many it made.
    pub fn record(&mut self, word: &mut Word, out: &mut [i32]) -> Result<usize> {
        let Some(mut plain) = self.list.word_in_part(word) else { return Ok(0) };
        let move_bytes = 4 * self.rule.notation.numbers();
        self.asked = self.asked.saturating_add(out.len() / self.rule.notation.numbers());
        self.rule.length = plain.len();
        // A small job must not pay for large tables.
        let most_rows = (switch::rows().unwrap_or(self.asked) / 128).min(TABLE_BYTES / move_bytes);
        if most_rows > 4 * self.most_rows {
            (self.tree, self.most_rows) = (SuffixTree::new(most_rows), most_rows);
        }
        let (length, out) = (served_prefix(&plain), bytemuck::cast_slice_mut(out));
        self.seek(&plain[..length]);
        let done = self.copy(out, move_bytes)?;
        self.spell(&mut plain[..length]);
        if self.tree.bytes > ALL_TABLES_BYTES {
            self.tree.shrink();
        }
        self.rule.parts.show(&plain, word);
        self.code.iter().for_each(|code| *word = code.encode(word));
        Ok(done / move_bytes)
    }

    fn seek(&mut self, plain: &[u32]) {
        let mut sorted = plain.to_vec();
        sorted.sort_unstable_by(|a, b| b.cmp(a));
        let mut node = self.tree.node_of(&sorted, self.rule.parts.slope);
        self.path.clear();
        while let Some(to) = (0..sorted.len()).rfind(|&at| sorted[at] != plain[at]) {
            let from = sorted.partition_point(|&symbol| symbol >= plain[to]) - 1;
            let is_scut = |edge: &Edge| (edge.from, edge.to) == (from as u16, to as u16);
            let index =
                self.tree.edges(node).iter().position(is_scut).expect("a word is made of scuts");
            self.path.push((node, index));
            node = self.tree.child(node, index).1;
            sorted.remove(from);
            sorted.truncate(to);
        }
    }

    /// Makes a word of the content the present one.
    fn spell(&mut self, plain: &mut [u32]) {
        plain.sort_unstable_by(|a, b| b.cmp(a));
        for &(node, index) in &self.path {
            let Edge { from, to, .. } = self.tree.edges(node)[index];
            plain[from.into()..=to.into()].rotate_left(1);
        }
    }

    /// Goes on until `out` is full, the prefix is sorted or the tables are too many. Returns the bytes written.
    fn copy(&mut self, out: &mut [u8], move_bytes: usize) -> Result<usize> {
        let mut done = 0;
        while done < out.len() && self.tree.bytes <= ALL_TABLES_BYTES {
            let Some((mut node, mut index)) = self.path.pop() else { break };
            out[done..][..move_bytes].copy_from_slice(&self.leaving(node, index)[..move_bytes]);
            (done, index) = (done + move_bytes, index + 1);
            while index < self.tree.edges(node).len() {
                self.path.push((node, index));
                (node, index) = (self.tree.child(node, index).1, 0);
                let rows = self.tree.nodes[node].rows;
                if rows > 0 && (rows - 1) * move_bytes <= out.len() - done {
                    let table = self.table(node, move_bytes);
                    out[done..][..table.len()].copy_from_slice(table);
                    done += table.len();
                    tick(32 + table.len() / 4)?;
                    break;
                }
            }
        }
        Ok(done)
    }

    /// The move from the last word that has this scut of a node.
    fn leaving(&mut self, node: usize, index: usize) -> [u8; 16] {
        let (rule, edges) = (self.rule, self.tree.edges(node));
        let (ones, rise) = (usize::from(edges[index].from), usize::from(edges[index].to));
        let step = if edges.get(index + 1).is_some_and(|next| next.from == edges[index].from) {
            let falls = self.tree.nodes[node].falls_at(rise + 1);
            Move::zero_leaves(ones, rise, if falls { rule.fall_target } else { 0 })
        } else {
            Move::one_joins(ones, rise, if rise + 1 == rule.length { 0 } else { rule.head_target })
        };
        bytemuck::cast(step.transformed(rule.parts.transform, rule.length).numbers(rule.notation))
    }

    fn table(&mut self, node: usize, move_bytes: usize) -> &[u8] {
        let bytes = (self.tree.nodes[node].rows - 1) * move_bytes;
        if self.tree.nodes[node].table.len() < bytes {
            let mut table = Vec::with_capacity(bytes);
            for index in 0..self.tree.edges(node).len() {
                let child = self.tree.child(node, index).1;
                table.extend_from_slice(self.table(child, move_bytes));
                table.extend_from_slice(&self.leaving(node, index)[..move_bytes]);
            }
            self.tree.bytes += bytes;
            self.tree.nodes[node].table = table;
        }
        &self.tree.nodes[node].table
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
