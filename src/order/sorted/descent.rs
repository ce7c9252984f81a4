//! Lex or colex order on any subset of a tree's words. The entries of a subtree are its branches.

use super::Cursor;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Tree;
use crate::order::Entry;
use crate::set::{Guide, Place, Word};

pub struct Descent {
    /// The unread part of its word means nothing.
    pub entry: Entry,
    cursor: Cursor,
    /// Of each open subtree.
    places: Vec<Place>,
    /// If a subtree has just been opened, the branch to begin with.
    first: Option<u32>,
    /// The entry is yet to be shown.
    is_pending: bool,
}

impl Descent {
    pub fn new(tree: &Tree, backward: bool) -> Self {
        let cursor = Cursor::new(tree, backward);
        Self { entry: Entry::default(), cursor, places: Vec::new(), first: None, is_pending: false }
    }

    pub fn start(&mut self, guide: &dyn Guide, word: Word) -> Result<()> {
        let place = guide.root(&word)?;
        while self.cursor.pop().is_some() {}
        (self.places, self.first, self.is_pending) = (Vec::new(), None, place.is_some());
        (self.entry.length, self.entry.word, self.entry.place) =
            (word.len(), word, place.unwrap_or_default());
        Ok(())
    }

    pub fn seek(&mut self, guide: &dyn Guide, word: &[u32], length: usize) -> Result<()> {
        while self.is_pending && self.entry.length > length && self.entry.holds(word) {
            self.open(guide)?;
            self.first = Some(word[self.entry.length - 1]);
            self.is_pending = self.advance(guide)?;
        }
        Ok(())
    }

    pub fn open(&mut self, _: &dyn Guide) -> Result<()> {
        self.places.push(std::mem::take(&mut self.entry.place));
        (self.first, self.is_pending) = (self.cursor.first_branch(), false);
        Ok(())
    }

    pub fn advance(&mut self, guide: &dyn Guide) -> Result<bool> {
        Ok(std::mem::take(&mut self.is_pending) || self.advance_below(guide, 0)?)
    }

    pub fn advance_below(&mut self, guide: &dyn Guide, depth: usize) -> Result<bool> {
        let cursor = &mut self.cursor;
        while let Some(place) = self.places.get(depth..).and_then(<[_]>::last) {
            let next = self
                .first
                .take()
                .or_else(|| cursor.pop().and_then(|last| cursor.branch_after(last)));
            let Some(symbol) = next else {
                self.places.pop();
                continue;
            };
            cursor.push(symbol);
            let work = 48 + 2 * cursor.node.counts.len();
            self.entry.work += work;
            tick(work)?;
            if let Some(place) =
                guide.step(place, cursor.tree.branches.unread(&cursor.node, symbol), symbol)?
            {
                (self.entry.place, self.entry.length) = (place, cursor.node.left);
                self.entry.word[cursor.node.left] = symbol;
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn depth(&self) -> usize {
        self.places.len()
    }

    /// Makes the entry's word the one with the least symbols, as they are read.
    pub fn complete(&mut self) {
        let (branches, mut node) = (&self.cursor.tree.branches, self.cursor.node.clone());
        while node.left > 0
            && let Some(symbol) = branches.symbol_from(&node, 0, false)
        {
            branches.take(&mut node, symbol);
            self.entry.word[node.left] = symbol;
        }
    }
}
