//! The words of any machine as a tree, in the order of their symbols or in cool-lex order.
//!
//! In cool-lex order the machine accepts some arrangements of one content, and reads from the right.
//! It is led down the tail of each scut, and then given the head. So the list of a subset may have
//! members although it lacks its sorted word.

use super::scuts::{SORTED, Scut, Scuts};
use super::tree::Tree;
use crate::machine::{Cursor, State, Word};

#[derive(Clone)]
pub struct Descent {
    /// Just after a `push` it has read the same symbols as the tree. Later it may be in a tail.
    pub cursor: Cursor,
    /// In cool-lex order. Otherwise the `from` of a branch is a symbol.
    pub scuts: Option<Scuts>,
    /// For each prefix on the way, once it is known: the longest tail that the machine takes.
    longest_tails: Vec<Option<usize>>,
}

impl Descent {
    pub fn new(cursor: Cursor, scuts: Option<Scuts>) -> Self {
        Self { cursor, scuts, longest_tails: vec![None] }
    }

    /// Stands at a root. In cool-lex order, `plain` is any word of its content.
    pub fn restart(&mut self, root: State, plain: &[u32]) {
        self.cursor.restart(root);
        self.scuts.iter_mut().for_each(|scuts| scuts.restart(plain.to_vec(), plain.len()));
        self.longest_tails.clear();
        self.longest_tails.push(None);
    }

    /// How many branches have been taken.
    pub fn depth(&self) -> usize {
        self.scuts.as_ref().map_or(self.cursor.path.len(), Scuts::depth)
    }

    /// The word that it stands on.
    pub fn write_plain(&self, plain: &mut Word) {
        plain.clear();
        plain.extend(self.cursor.path.iter().rev());
    }

    /// Makes the machine read up to so many of the least symbols, and returns how many it has.
    #[inline]
    fn read_tail(scuts: &Scuts, cursor: &mut Cursor, wanted: usize) -> usize {
        let (prefix, before) = (scuts.prefix(), scuts.word.len() - scuts.unread());
        while cursor.path.len() > before + wanted {
            cursor.pop();
        }
        let mut tail = cursor.path.len() - before;
        while tail < wanted && cursor.push(prefix[prefix.len() - 1 - tail]) {
            tail += 1;
        }
        tail
    }

    #[inline]
    fn next_scut(&mut self, branch: Option<Scut>) -> Option<Scut> {
        let (scuts, longest) = (self.scuts.as_ref()?, self.longest_tails.last_mut()?);
        let length = scuts.unread();
        let longest =
            *longest.get_or_insert_with(|| Self::read_tail(scuts, &mut self.cursor, length));
        scuts.next(branch, length.saturating_sub(longest + 1))
    }
}

fn by_symbol(symbol: u32) -> Scut {
    Scut { from: symbol, to: 0 }
}

impl Tree for Descent {
    type Branch = Scut;

    #[inline]
    fn unread(&self) -> usize {
        self.scuts.as_ref().map_or(self.cursor.state.left, Scuts::unread)
    }

    #[inline]
    fn first_branch(&mut self) -> Option<Scut> {
        match self.scuts {
            Some(_) => self.next_scut(None),
            None => self.cursor.first_symbol().map(by_symbol),
        }
    }

    #[inline]
    fn branch_after(&mut self, branch: Scut) -> Option<Scut> {
        match self.scuts {
            Some(_) => self.next_scut(Some(branch)),
            None => self.cursor.symbol_after(branch.from).map(by_symbol),
        }
    }

    fn branch_to(&self, plain: &[u32]) -> Scut {
        match &self.scuts {
            Some(scuts) => scuts.branch_to(plain),
            None => by_symbol(self.cursor.branch_to(plain)),
        }
    }

    #[inline]
    fn push(&mut self, branch: Scut) -> bool {
        let (cursor, Some(scuts)) = (&mut self.cursor, &mut self.scuts) else {
            return self.cursor.push(branch.from);
        };
        let has_head = branch != SORTED;
        let tail = scuts.unread() - branch.to as usize - usize::from(has_head);
        let is_taken = Self::read_tail(scuts, cursor, tail) == tail
            && (!has_head || cursor.push(scuts.word[branch.from as usize]));
        if is_taken {
            scuts.push(branch);
            self.longest_tails.push(None);
        }
        is_taken
    }

    #[inline]
    fn pop(&mut self) -> Option<Scut> {
        let Some(scuts) = &mut self.scuts else { return self.cursor.pop().map(by_symbol) };
        let read = scuts.word.len() - scuts.unread();
        let branch = scuts.pop()?;
        self.longest_tails.pop();
        // The tail stays, since the next scut is likely to share most of it.
        while self.cursor.path.len() >= read {
            self.cursor.pop();
        }
        Some(branch)
    }
}
