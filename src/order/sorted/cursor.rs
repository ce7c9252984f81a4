//! A place in the tree of a set.

use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Tree;
use crate::set::{Node, Word};

#[derive(Clone)]
pub struct Cursor {
    pub tree: Tree,
    /// Whether it meets larger symbols first.
    pub downward: bool,
    pub node: Node,
    /// The symbols that have been read, and the level before each.
    pub path: Word,
    levels: Vec<i64>,
}

impl Cursor {
    /// Stands at the root.
    pub fn new(tree: &Tree, backward: bool) -> Self {
        let (node, downward) = (tree.branches.root(), tree.descending != backward);
        Self { tree: tree.clone(), downward, node, path: Word::new(), levels: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, symbol: u32) {
        self.path.push(symbol);
        self.levels.push(self.node.level);
        self.tree.branches.take(&mut self.node, symbol);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let symbol = self.path.pop()?;
        self.node.level = self.levels.pop()?;
        self.tree.branches.put_back(&mut self.node, symbol);
        Some(symbol)
    }

    #[inline]
    fn symbol_from(&self, start: u32) -> Option<u32> {
        self.tree.branches.symbol_from(&self.node, start, self.downward)
    }

    /// The least branch, if it has been moved to the other end.
    #[inline]
    fn moved(&self) -> Option<u32> {
        self.tree.is_cool_lex.then(|| self.tree.branches.sorted_branch(&self.node))?
    }

    /// `None` at the end of a word.
    #[inline]
    pub fn first_branch(&self) -> Option<u32> {
        if self.node.left == 0 {
            return None;
        }
        match (self.moved(), self.downward) {
            (None, downward) => self.symbol_from(if downward { u32::MAX } else { 0 }),
            (Some(moved), false) => self.symbol_from(moved + 1).or(Some(moved)),
            (moved, true) => moved,
        }
    }

    #[inline]
    pub fn branch_after(&self, symbol: u32) -> Option<u32> {
        let next =
            || self.symbol_from(symbol.checked_add_signed(if self.downward { -1 } else { 1 })?);
        match (self.moved(), self.downward) {
            (None, _) => next(),
            (Some(moved), false) => (symbol != moved).then(|| next().unwrap_or(moved)),
            (Some(moved), true) => {
                if symbol == moved { self.symbol_from(u32::MAX) } else { next() }
                    .filter(|&it| it != moved)
            }
        }
    }

    /// Goes up to the nearest node that has a further branch, and returns that.
    #[inline]
    pub fn climb(&mut self) -> Result<Option<u32>> {
        while let Some(symbol) = self.pop() {
            if let next @ Some(_) = self.branch_after(symbol) {
                return Ok(next);
            }
            tick(16)?;
        }
        Ok(None)
    }

    /// Goes down to the first word.
    pub fn complete(&mut self) -> Result<()> {
        while let Some(symbol) = self.first_branch() {
            self.push(symbol);
            tick(16)?;
        }
        Ok(())
    }
}
