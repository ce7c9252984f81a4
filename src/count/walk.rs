//! A descent through every part of a list in turn, which its caller steers.
//!
//! It stops at each *entry*: a subtree, or a word. The caller opens a subtree, or else the walk passes
//! over it. So to skip 9 members among subtrees of 4, 3 and 6, one passes two and opens the third.

use std::sync::Arc;

use super::reading::Reading;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::limits::check_working_room;
use crate::machine::{AnyMachine, End, Word};
use crate::order::{Descent, Scut, Tree};

#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    Entry,
    /// A branch or a part with no member. There may be very many, so the caller can take stock.
    Nothing,
    End,
}

/// Where the next entry is looked for.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    ThisPart,
    LaterPart,
    Here,
    Below,
    Branch(Scut),
    After,
}

pub struct Walk {
    reading: Arc<Reading>,
    from: End,
    pub descent: Descent,
    /// A word of the present part as it appears, or a word that is in no part.
    part: Option<Word>,
    /// The sorted plain word of that part.
    sorted: Option<Word>,
    next: Next,
    plain: Word,
    /// Roughly the nanoseconds that it has spent, for the caller to take.
    pub work: usize,
}

/// A word of the list, to tell which entries hold it.
pub struct Target {
    word: Word,
    plain: Option<Word>,
    sorted: Option<Word>,
}

impl Target {
    pub fn new(reading: &Reading, word: &[u32]) -> Self {
        Self { word: word.to_vec(), plain: reading.plain(word), sorted: reading.sorted(word) }
    }
}

impl Walk {
    /// Stands before the whole part of `word`, and goes away from an end, by the words of a machine.
    pub fn new(
        reading: Arc<Reading>,
        machine: AnyMachine,
        from: End,
        word: Option<Word>,
    ) -> Result<Self> {
        check_working_room(reading.parts().width, 128 + 64 * reading.scores.len())?;
        let descent = reading.descent(machine, from, reading.parts().reversed);
        let (next, plain) = (Next::ThisPart, Word::new());
        Ok(Self { reading, from, descent, part: word, sorted: None, next, plain, work: 0 })
    }

    /// Stands at the root of the present part; `false` if that has no member.
    fn enter_part(&mut self) -> Result<bool> {
        self.next = Next::LaterPart;
        let Some(word) = &self.part else { return Ok(false) };
        self.work += 1000 + 64 * word.len();
        self.sorted = self.reading.sorted(word);
        let root = match &self.sorted {
            Some(sorted) => self.descent.cursor.order.machine.root_of(sorted),
            None => self.reading.state_after(word)?,
        };
        self.next = if root.is_some() { Next::After } else { Next::LaterPart };
        Ok(root
            .map(|root| self.descent.restart(root, self.sorted.as_deref().unwrap_or(&[])))
            .is_some())
    }

    /// Takes branches from the root of the part, and then looks `next`, unless one of them is refused.
    fn go_down(
        &mut self,
        next: Next,
        mut branch: impl FnMut(&Descent) -> Option<Scut>,
    ) -> Result<()> {
        if self.enter_part()? {
            self.next = next;
            while let Some(branch) = branch(&self.descent) {
                tick(64)?;
                if !self.descent.push(branch) {
                    self.next = Next::Branch(branch);
                    break;
                }
            }
        }
        Ok(())
    }

    /// On a new walk: stands before the word that it was given, or where that would be.
    pub fn seek(&mut self) -> Result<()> {
        let plain =
            self.part.as_ref().and_then(|word| self.reading.plain(word)).unwrap_or_default();
        self.go_down(Next::Here, |tree| (tree.unread() > 0).then(|| tree.branch_to(&plain)))
    }

    /// Goes on from the same place by another machine, which has the same members.
    pub fn change_machine(&mut self, machine: AnyMachine) -> Result<()> {
        let mut taken: Vec<_> = std::iter::from_fn(|| self.descent.pop()).collect();
        self.descent.cursor.order.machine = machine;
        match self.next {
            Next::ThisPart | Next::LaterPart => Ok(()),
            next => self.go_down(next, |_| taken.pop()),
        }
    }

    /// Looks for the next entry.
    #[inline]
    pub fn advance(&mut self) -> Result<Found> {
        let read = self.descent.cursor.path.len();
        let branch = match std::mem::replace(&mut self.next, Next::After) {
            Next::Here => return Ok(Found::Entry),
            Next::Below => self.descent.first_branch(),
            Next::Branch(branch) => Some(branch),
            Next::After if self.descent.depth() > 0 => {
                self.descent.pop().and_then(|it| self.descent.branch_after(it))
            }
            next => return self.advance_to_part(next == Next::ThisPart),
        };
        let is_taken = branch.is_some_and(|branch| self.descent.push(branch));
        if let Some(refused) = branch.filter(|_| !is_taken) {
            self.next = self.descent.branch_after(refused).map_or(Next::After, Next::Branch);
        }
        let work = 48 + 24 * self.descent.cursor.path.len().abs_diff(read);
        self.work += work;
        tick(work).map(|()| if is_taken { Found::Entry } else { Found::Nothing })
    }

    #[cold]
    fn advance_to_part(&mut self, is_present: bool) -> Result<Found> {
        if let Some(word) = self.part.take_if(|_| !is_present) {
            self.part = self.reading.after_part(word, self.from)?;
        }
        Ok(match self.enter_part()? {
            true => Found::Entry,
            false if self.part.is_some() => Found::Nothing,
            false => Found::End,
        })
    }

    /// Makes the entries of this subtree come next.
    #[inline]
    pub fn open(&mut self) {
        self.next = Next::Below;
    }

    #[inline]
    pub fn is_word(&self) -> bool {
        self.descent.unread() == 0
    }

    /// Whether the entry is a subtree whose sorted word the list leaves out.
    #[inline]
    pub fn lacks_sorted_word(&self) -> bool {
        !self.is_word() && self.descent.scuts.as_ref().is_some_and(|it| it.lacks_sorted_word())
    }

    /// A plain word of the present part.
    pub fn sorted(&self) -> &[u32] {
        self.sorted.as_deref().unwrap_or(&[])
    }

    /// Writes the entry, which is a word, as it appears.
    #[inline]
    pub fn show(&mut self, word: &mut Word) {
        match (&self.sorted, &self.part) {
            (None, Some(single)) => word.clone_from(single),
            _ => {
                self.descent.write_plain(&mut self.plain);
                self.reading.show(&self.plain, word);
            }
        }
    }

    pub fn holds(&self, target: &Target) -> bool {
        let Some(plain) = &target.plain else {
            return self.sorted.is_none() && self.part.as_ref() == Some(&target.word);
        };
        let read = self.descent.cursor.path.iter().rev();
        // By scuts, words of other contents may have the same suffix.
        plain.get(self.descent.unread()..).is_some_and(|suffix| read.eq(suffix))
            && (self.descent.scuts.is_none() || self.sorted == target.sorted)
    }
}
