//! Lists that are what some conditions leave of another. They seek and fill rows in their own way.

use std::sync::Arc;

use super::End;
use crate::counting::Rank;
use crate::error::Result;
use crate::set::{Random, Word};

pub trait Sieve {
    /// Stands before the member `start`, or at an end, and goes away from that end.
    fn members(&self, from: End, start: Option<&[u32]>) -> Result<Box<dyn Members>>;
    /// How many members lie between an end and this one.
    fn offset_of(&self, word: &[u32], from: End) -> Result<Rank>;
    /// The size, if it has been counted.
    fn known_size(&self) -> Option<&Rank>;
    /// Whether the size is known after a fixed amount of work.
    fn is_quick_to_count(&self) -> Result<bool>;
    /// Draws uniform members until it gives up, after which ranks must be drawn. `distinct` of
    /// them are wanted, or any if that is 0. The seed alone decides what it does.
    fn drawer(&self, distinct: usize) -> Result<Box<dyn Drawer + '_>>;
}

/// A place between members. After a failure it must not be used again.
pub trait Members: Send + Sync {
    /// Passes so many, or with `None` all that are left, and returns how many there were.
    fn skip(&mut self, count: Option<&Rank>) -> Result<Rank>;
    /// `false` at the end. It is never called after `fill`.
    fn next(&mut self, word: &mut Word) -> Result<bool>;
    /// Writes up to `rows` rows, always in one spelling, and returns how many.
    fn fill(&mut self, spelling: &Spelling, out: &mut [u8], rows: usize) -> Result<usize>;
}

pub trait Drawer {
    /// `None` gives up. A draw that `was_wasted` was one that the caller had already.
    fn draw(&mut self, rng: &mut Random, was_wasted: bool) -> Result<Option<Word>>;
}

type WriteRow = dyn Fn(&[u32], &mut [u8]) + Send + Sync;

/// How words become rows. No cell may depend on the order of both a prefix and the rest.
#[derive(Clone)]
pub struct Spelling {
    pub row_bytes: usize,
    /// Whether these are the list's own symbols in their narrowest cells.
    pub is_plain: bool,
    pub write: Arc<WriteRow>,
}

/// The member at this offset from an end, or `None` past the other.
pub fn member_at(sieve: &dyn Sieve, offset: &Rank, from: End) -> Result<Option<Word>> {
    if sieve.known_size().is_some_and(|size| offset >= size) {
        return Ok(None);
    }
    let (mut members, mut word) = (sieve.members(from, None)?, Word::new());
    members.skip(Some(offset))?;
    Ok(members.next(&mut word)?.then_some(word))
}
