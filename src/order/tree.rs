//! Words in an order, as a tree whose branches each read one or more symbols.
//!
//! Whichever end a machine reads from, a word is handed to a tree as a *plain* word, which is read
//! from the right. So for lex order it is reversed.

use std::ops::Range;

use crate::machine::{Cursor, Unread};

/// A place in such a tree.
pub trait Tree: Send + Sync {
    type Branch: Copy + PartialEq + Send + Sync;

    /// At 0 it stands on a word.
    fn unread(&self) -> usize;

    fn first_branch(&mut self) -> Option<Self::Branch>;

    fn branch_after(&mut self, branch: Self::Branch) -> Option<Self::Branch>;

    /// The branch to a plain word that lies below.
    fn branch_to(&self, plain: &[u32]) -> Self::Branch;

    /// `false`, and no change, if the branch turns out to have no word.
    fn push(&mut self, branch: Self::Branch) -> bool;

    fn pop(&mut self) -> Option<Self::Branch>;

    /// If its words are some of those of a wider place, how many they are.
    fn shared_words(&self) -> Option<usize> {
        None
    }

    /// Goes to that place; the result is for `narrow`.
    fn widen(&mut self) -> i64 {
        0
    }

    /// Goes back, and tells which of the wider place's `words` are its own.
    fn narrow(&mut self, _own: i64, words: usize) -> [Range<usize>; 2] {
        [0..words, 0..0]
    }
}

/// A tree that knows what is unread, so that scores can read its branches.
pub trait Readable: Tree {
    /// Stands at the root of the words that have this plain word's content.
    fn restart_on(&mut self, _plain: &[u32]) {}

    /// How many symbols of the last branch are a tail, which every longer tail beside it begins with.
    fn tail(&self) -> usize {
        0
    }

    /// Shows the symbols of the last branch as they are read, but for so many of its tail.
    fn read_last(&self, skipped: usize, visit: impl FnMut(Unread, u32));

    /// Adds numbers that are the same for two places only if they have the same branches below them.
    fn write_key(&self, key: &mut Vec<u32>);
}

impl Readable for Cursor {
    #[inline]
    fn read_last(&self, _: usize, mut visit: impl FnMut(Unread, u32)) {
        let symbol = self.path[self.path.len() - 1];
        visit(self.order.machine.unread(&self.state, symbol), symbol);
    }

    #[inline]
    fn write_key(&self, key: &mut Vec<u32>) {
        self.state.write_key(0, key);
    }
}

/// Each branch is one symbol.
impl Tree for Cursor {
    type Branch = u32;

    #[inline]
    fn unread(&self) -> usize {
        self.state.left
    }

    #[inline]
    fn first_branch(&mut self) -> Option<u32> {
        self.first_symbol()
    }

    #[inline]
    fn branch_after(&mut self, symbol: u32) -> Option<u32> {
        self.symbol_after(symbol)
    }

    fn branch_to(&self, plain: &[u32]) -> u32 {
        plain[plain.len() - 1 - self.path.len()]
    }

    #[inline]
    fn push(&mut self, symbol: u32) -> bool {
        Cursor::push(self, symbol)
    }

    #[inline]
    fn pop(&mut self) -> Option<u32> {
        Cursor::pop(self)
    }

    #[inline]
    fn shared_words(&self) -> Option<usize> {
        self.order.machine.share(&self.state).map(|share| share.words)
    }

    fn widen(&mut self) -> i64 {
        let share = self.order.machine.share(&self.state);
        let widest = share.map_or(self.state.level, |share| share.widest_level);
        std::mem::replace(&mut self.state.level, widest)
    }

    fn narrow(&mut self, own: i64, all: usize) -> [Range<usize>; 2] {
        self.state.level = own;
        let Some(share) = self.order.machine.share(&self.state) else { return [0..all, 0..0] };
        if self.order.is_cool_lex {
            // The last word of the widest is its own last too, and the first if it goes backwards.
            let (front, back) =
                if self.downward { (1, share.words - 1) } else { (share.words - 1, 1) };
            return [0..front, all - back..all];
        }
        let start = if share.is_last != self.downward { all - share.words } else { 0 };
        [start..start + share.words, 0..0]
    }
}
