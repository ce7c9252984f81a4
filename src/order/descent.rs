//! A descent through a subset of some words, in any order.
//!
//! It stands on one *entry* at a time: a subtree, which the caller may open or pass, or a word.
//! Words are read from the right, and a guide prunes the subtrees.

use std::ops::{Deref, DerefMut};

use super::{coollex, sorted};
use crate::error::Result;
use crate::set::{Guide, Place, Word};

#[derive(Default)]
pub struct Entry {
    /// Its first `length` symbols are unread, and the rest is the suffix.
    pub word: Word,
    /// 0 if the entry is a word.
    pub length: usize,
    pub place: Place,
    /// Roughly the nanoseconds spent.
    pub work: usize,
}

impl Entry {
    /// Whether this word has the entry's suffix.
    pub fn holds(&self, word: &[u32]) -> bool {
        word.len() == self.word.len() && word[self.length..] == self.word[self.length..]
    }
}

pub enum Descent {
    ByScuts(coollex::Descent),
    BySymbols(sorted::Descent),
}

macro_rules! either {
    ($descent:expr, $it:ident => $body:expr) => {
        match $descent {
            Descent::ByScuts($it) => $body,
            Descent::BySymbols($it) => $body,
        }
    };
}

impl Deref for Descent {
    type Target = Entry;

    #[inline]
    fn deref(&self) -> &Entry {
        either!(self, it => &it.entry)
    }
}

impl DerefMut for Descent {
    #[inline]
    fn deref_mut(&mut self) -> &mut Entry {
        either!(self, it => &mut it.entry)
    }
}

impl Descent {
    /// Stands before the whole of a part, which has this sorted word. It is not empty.
    pub fn start(&mut self, guide: &dyn Guide, sorted: Word) -> Result<()> {
        either!(self, it => it.start(guide, sorted))
    }

    /// After `start`: stands before the entry with this word and length, or where it would be.
    pub fn seek(&mut self, guide: &dyn Guide, word: &[u32], length: usize) -> Result<()> {
        either!(self, it => it.seek(guide, word, length))
    }

    /// Goes into the entry, which is a subtree, and stands before the first of its own.
    #[inline]
    pub fn open(&mut self, guide: &dyn Guide) -> Result<()> {
        either!(self, it => it.open(guide))
    }

    /// Moves to the next entry; `false` once the part is done.
    #[inline]
    pub fn advance(&mut self, guide: &dyn Guide) -> Result<bool> {
        either!(self, it => it.advance(guide))
    }

    /// The same within the subtree that was opened at this depth. Once that is done, it is the entry
    /// again but for its length and place.
    pub fn advance_below(&mut self, guide: &dyn Guide, depth: usize) -> Result<bool> {
        either!(self, it => it.advance_below(guide, depth))
    }

    /// How many subtrees are open.
    #[inline]
    pub fn depth(&self) -> usize {
        either!(self, it => it.depth())
    }
}
