//! A word as a singly linked list, so that a symbol moves any distance in constant time.

use crate::machine::Word;
use crate::order::coollex::Cells;

#[derive(Clone, Copy)]
struct Link {
    symbol: u32,
    next: u32,
}

/// Link `i` starts at position `i`. Two more close the ring: `front` before the word, and `end`.
pub struct LinkedWord {
    nodes: Cells<Link>,
    pub length: usize,
}

impl LinkedWord {
    pub fn new(word: &[u32]) -> Self {
        let length = word.len();
        let nodes = word.iter().zip(1..).map(|(&symbol, next)| Link { symbol, next });
        let end = Link { symbol: 0, next: length as u32 };
        Self { nodes: nodes.chain([end, Link { symbol: 0, next: 0 }]).collect(), length }
    }

    /// The node before the first symbol.
    #[inline(always)]
    pub fn front(&self) -> usize {
        self.length + 1
    }

    #[inline(always)]
    pub fn next(&self, node: usize) -> usize {
        self.nodes[node].next as usize
    }

    /// The node after the last symbol reads as 0, so it is never an increase.
    #[inline(always)]
    pub fn symbol(&self, node: usize) -> u32 {
        self.nodes[node].symbol
    }

    /// Moves the node that follows `from` so that it follows `to`, and returns it.
    #[inline(always)]
    pub fn move_after(&mut self, from: usize, to: usize) -> usize {
        let moved = self.next(from);
        self.nodes[from].next = self.nodes[moved].next;
        self.nodes[moved].next = self.nodes[to].next;
        self.nodes[to].next = moved as u32;
        moved
    }

    pub fn word(&self) -> Word {
        let nodes = std::iter::successors(Some(self.front()), |&node| Some(self.next(node)));
        nodes.skip(1).take(self.length).map(|node| self.symbol(node)).collect()
    }
}
