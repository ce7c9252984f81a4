//! Trees whose nodes remember how often each symbol has been read, so as to tell of inversions.
//!
//! Their `counts` are a *tally*: pairs of a symbol and a positive count, ascending.

use std::sync::Arc;

use super::branches::{Branches, Node};
use super::selections::OfPicks;
use super::{Caps, Content, PAD, Unread};

fn pairs(tally: &[u32]) -> &[[u32; 2]] {
    tally.as_chunks().0
}

fn place_of(tally: &[u32], symbol: u32) -> Result<usize, usize> {
    pairs(tally).binary_search_by_key(&symbol, |pair| pair[0])
}

fn count_of(tally: &[u32], symbol: u32) -> u32 {
    place_of(tally, symbol).map_or(0, |place| tally[2 * place + 1])
}

fn add(tally: &mut Vec<u32>, symbol: u32, change: i32) {
    match place_of(tally, symbol) {
        _ if change == 0 => {}
        Err(place) => drop(tally.splice(2 * place..2 * place, [symbol, change as u32])),
        Ok(place) => {
            tally[2 * place + 1] = tally[2 * place + 1].wrapping_add_signed(change);
            if tally[2 * place + 1] == 0 {
                tally.drain(2 * place..2 * place + 2);
            }
        }
    }
}

/// The same words as a tree that has no counts of its own.
pub struct Tallied {
    pub inner: Arc<dyn Branches>,
    pub from_left: bool,
    /// Whether [`PAD`] is no symbol.
    pub is_padded: bool,
}

impl Branches for Tallied {
    fn root(&self) -> Node {
        self.inner.root()
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        self.inner.symbol_from(node, start, downward)
    }

    fn take(&self, node: &mut Node, symbol: u32) {
        self.inner.take(node, symbol);
        add(&mut node.counts, symbol, i32::from(!self.is_padded || symbol != PAD));
    }

    fn put_back(&self, node: &mut Node, symbol: u32) {
        self.inner.put_back(node, symbol);
        add(&mut node.counts, symbol, -i32::from(!self.is_padded || symbol != PAD));
    }

    fn most_nodes(&self) -> f64 {
        self.inner.most_nodes()
    }

    /// An inversion is told of at its second symbol.
    fn unread(&self, node: &Node, symbol: u32) -> Unread {
        let is_inverted = |other| if self.from_left { other > symbol } else { other < symbol };
        let read = pairs(&node.counts).iter().filter(|it| is_inverted(it[0])).map(|it| it[1]).sum();
        Unread { larger: read, smaller: read, ..self.inner.unread(node, symbol) }
    }

    fn knows_inversions(&self) -> bool {
        true
    }
}

/// A few symbols of a large content, in any order. It must be [`Tallied`].
pub(super) struct OfLargePool {
    pub content: Content,
    pub length: usize,
}

impl Branches for OfLargePool {
    fn root(&self) -> Node {
        Node { left: self.length, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        let Content { symbols, counts, .. } = &self.content;
        super::branches::first_open(0..symbols.len(), symbols, (start, downward), |&class| {
            (count_of(&node.counts, symbols[class]) as usize) < counts[class]
        })
    }

    fn take(&self, node: &mut Node, _: u32) {
        node.left -= 1;
    }

    fn put_back(&self, node: &mut Node, _: u32) {
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        (self.content.symbols.len() as f64 + 1.0).powf(self.length as f64)
    }
}

/// Picks from the right, with a tally of the counts of the items that are passed. So it tells of the
/// inversions of the counts: a pick that raises one from 2 to 3 makes one with each 2 to its right.
///
/// The level has the number of items that are passed, and below that the picks of the next.
pub struct TalliedCounts(OfPicks);

impl TalliedCounts {
    pub fn new(caps: &Caps, chosen: usize) -> Self {
        Self(OfPicks::new(caps, chosen, false))
    }

    fn passed_and_picks(node: &Node) -> (usize, u32) {
        ((node.level >> 32) as usize, node.level as u32)
    }

    fn plain(&self, node: &Node) -> Node {
        let (passed, picks) = Self::passed_and_picks(node);
        Node { left: node.left, level: self.0.level_at(passed, picks), ..Node::default() }
    }

    /// Counts, or discounts, the items that a pick passes. Returns the level that it leads to.
    fn pass(&self, node: &mut Node, item: u32, sign: i32) -> i64 {
        let ((passed, picks), next) = (Self::passed_and_picks(node), self.0.turned(item as usize));
        if next == passed {
            return node.level + 1;
        }
        add(&mut node.counts, picks, sign);
        add(&mut node.counts, 0, sign * (next - passed - 1) as i32);
        (next as i64) << 32 | 1
    }
}

impl Branches for TalliedCounts {
    fn root(&self) -> Node {
        self.0.root()
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        self.0.symbol_from(&self.plain(node), start, downward)
    }

    fn take(&self, node: &mut Node, item: u32) {
        (node.level, node.left) = (self.pass(node, item, 1), node.left - 1);
    }

    fn put_back(&self, node: &mut Node, item: u32) {
        self.pass(node, item, -1);
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        self.0.most_nodes()
    }

    fn unread(&self, node: &Node, _: u32) -> Unread {
        let overtaken = count_of(&node.counts, Self::passed_and_picks(node).1 - 1);
        Unread { length: node.left as u32, sum: 0, larger: overtaken, smaller: overtaken }
    }

    fn knows_inversions(&self) -> bool {
        true
    }

    fn sorted_branch(&self, node: &Node) -> Option<u32> {
        self.0.sorted_branch(&self.plain(node))
    }
}
