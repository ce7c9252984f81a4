//! The tree of suffixes as a local score sees it. What a prefix adds to the score depends only on
//! its content and on the state that its suffix has left, so those two make a node.

use rustc_hash::FxHashMap;

use super::block::Block;
use crate::rows::vectorised;
use crate::score::interface::{Local, State};
use crate::score::plain::PlainReader;
use crate::set::Unread;

const UNKNOWN: u32 = u32::MAX;

/// Symbols with their counts, ascending.
pub type Runs = Vec<(u32, u32)>;

/// A scut, which leaves a prefix of `length` symbols.
#[derive(Clone, Copy)]
pub struct Edge {
    pub head: u32,
    pub length: u32,
    /// The terms of its symbols together.
    pub term: i64,
    /// Its prefix's table, once that has been used; kept here to save a look at the node.
    pub table: Span,
    state: State,
    child: u32,
}

/// Some entries of `Prefixes::tables`; none if they have not been made.
#[derive(Clone, Copy, Default)]
pub struct Span {
    start: u32,
    pub length: u32,
}

pub struct Node {
    pub key: (Runs, State),
    /// In list order.
    pub edges: Box<[Edge]>,
    /// What its sorted word adds.
    pub sorted: Span,
    /// Whether its list is short enough for a table.
    is_small: bool,
    /// What each word of its list adds; made on first use.
    table: Span,
}

pub struct Prefixes {
    pub nodes: Vec<Node>,
    tables: Vec<i64>,
    numbers: FxHashMap<(Runs, State), u32>,
    pub reader: PlainReader,
    max_rows: usize,
    /// Roughly the memory held.
    pub bytes: usize,
}

impl Prefixes {
    pub fn new(reader: PlainReader, max_rows: usize) -> Self {
        Self {
            nodes: Vec::new(),
            tables: Vec::new(),
            numbers: FxHashMap::default(),
            reader,
            max_rows,
            bytes: 0,
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.reader, self.max_rows);
    }

    /// About how many words a content has: exactly, for paths whose steps are one unit.
    fn estimated_rows(&self, runs: &Runs) -> f64 {
        let (mut length, mut rows, mut height) = (0, 1.0, 0);
        for &(symbol, count) in runs {
            for index in 1..=count.min(length) {
                rows *= f64::from(count.max(length) + index) / f64::from(index);
            }
            length += count;
            height += self.reader.parts.slope.rise(symbol) * i64::from(count);
        }
        let falls = runs.first().map_or(0, |&(least, count)| {
            -self.reader.parts.slope.rise(least).min(0) * i64::from(count)
        });
        rows * ((height + 1) as f64 / (height + 1 + falls) as f64)
            .max(1.0 / f64::from(length.max(1)))
    }

    pub fn node_of(&mut self, local: &dyn Local, key: (Runs, State)) -> usize {
        if let Some(&node) = self.numbers.get(&key) {
            return node as usize;
        }
        let (fold, slope) = (local.fold(), self.reader.parts.slope);
        let (runs, mut state, mut value) = (&key.0, key.1, 0);
        let mut length: u32 = runs.iter().map(|run| run.1).sum();
        let mut sum: i64 = runs.iter().map(|&(it, count)| i64::from(it) * i64::from(count)).sum();
        // The sorted word is read from its end; each larger symbol could stand in for the next.
        let mut edges = Vec::new();
        for (class, &(least, count)) in runs.iter().enumerate() {
            for left in (0..count).rev() {
                length -= 1;
                let mut larger = 0;
                for &(head, count) in runs[class + 1..].iter().rev() {
                    let (sum, smaller) = (sum - i64::from(head), length + 1 - larger - count);
                    if sum * slope.gain >= i64::from(length) * slope.fall {
                        let (term, state) = self.reader.read(
                            local,
                            state,
                            Unread { length, sum, larger, smaller },
                            head,
                        );
                        let (term, table) = (fold.join(value, term), Span::default());
                        edges.push(Edge { head, length, term, table, state, child: UNKNOWN });
                    }
                    larger += count;
                }
                sum -= i64::from(least);
                let unread = Unread { length, sum, larger: length - left, smaller: 0 };
                let term;
                (term, state) = self.reader.read(local, state, unread, least);
                value = fold.join(value, term);
            }
        }
        edges.sort_unstable_by_key(|edge| (edge.head, edge.length));
        let sorted = Span { start: self.tables.len() as u32, length: 1 };
        self.tables.push(fold.join(value, local.finish(state, self.reader.from())));
        let is_small = self.estimated_rows(&key.0) <= self.max_rows as f64;
        self.bytes += 256 + 16 * key.0.len() + size_of_val(&edges[..]);
        self.numbers.insert(key.clone(), self.nodes.len() as u32);
        self.nodes.push(Node {
            key,
            edges: edges.into(),
            sorted,
            is_small,
            table: Span::default(),
        });
        self.nodes.len() - 1
    }

    pub fn child(&mut self, local: &dyn Local, node: usize, index: usize) -> usize {
        let edge = self.nodes[node].edges[index];
        if edge.child != UNKNOWN {
            return edge.child as usize;
        }
        let (mut runs, mut room) = (self.nodes[node].key.0.clone(), edge.length);
        for (symbol, count) in runs.iter_mut().rev() {
            *count = room.min(*count - u32::from(*symbol == edge.head));
            room -= *count;
        }
        runs.retain(|run| run.1 > 0);
        let child = self.node_of(local, (runs, edge.state));
        self.nodes[node].edges[index].child = child as u32;
        child
    }

    #[inline]
    pub fn entries(&self, span: Span) -> &[i64] {
        &self.tables[span.start as usize..][..span.length as usize]
    }

    /// Gives an edge its table if its prefix is small or `is_needed`, and returns its child.
    #[cold]
    pub fn follow(
        &mut self,
        local: &dyn Local,
        node: usize,
        index: usize,
        is_needed: bool,
    ) -> usize {
        let child = self.child(local, node, index);
        if self.nodes[child].table.length == 0 && (is_needed || self.nodes[child].is_small) {
            self.build(local, child);
        }
        self.nodes[node].edges[index].table = self.nodes[child].table;
        child
    }

    /// Makes a node's table from its children's.
    fn build(&mut self, local: &dyn Local, node: usize) {
        for index in 0..self.nodes[node].edges.len() {
            self.follow(local, node, index, true);
        }
        let (Node { edges, sorted, .. }, start) = (&self.nodes[node], self.tables.len());
        let length = 1 + edges.iter().map(|edge| edge.table.length).sum::<u32>();
        self.tables.resize(start + length as usize, self.entries(*sorted)[0]);
        let (made, mut rest) = self.tables.split_at_mut(start);
        let fold = local.fold();
        vectorised(
            #[inline(always)]
            || {
                for Edge { table, term, .. } in edges {
                    let entries = &made[table.start as usize..][..table.length as usize];
                    let out = rest.split_off_mut(..entries.len()).unwrap_or_default();
                    Block::new(entries, fold, *term, false).write(out, |score| score);
                }
            },
        );
        self.bytes += 8 * length as usize;
        self.nodes[node].table = Span { start: start as u32, length };
    }
}
