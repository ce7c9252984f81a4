//! A slice of a list: evenly spaced words, placed from either end so that it needs no count.

use std::sync::Arc;

use super::interface::{AnyList, List, Pieces, Walker};
use super::seek::{offset_of, seek_cost, size_at_most, word_at};
use crate::base::error::{Result, reject};
use crate::formula::Rank;
use crate::machine::{End, Word};

#[derive(Clone)]
pub struct Slice {
    pub list: AnyList,
    /// The end that offsets are counted from.
    pub from: End,
    /// The offset of its first word.
    pub start: Rank,
    /// Positive.
    pub stride: Rank,
    /// Whether it runs towards the list's first word.
    pub backward: bool,
    /// `None` runs on to the other end, without counting; `start` may then lie past that.
    pub count: Option<Rank>,
    /// Takes the place of all the above. Such a slice only serves to make rows.
    pub stretch: Option<Arc<Stretch>>,
}

/// Consecutive words whose ranks are not known.
pub struct Stretch {
    pub first: Word,
    /// The word after its last.
    pub stop: Option<Word>,
}

impl Slice {
    pub fn whole(list: AnyList) -> Self {
        Self::all_from(list, End::First)
    }

    pub fn all_from(list: AnyList, from: End) -> Self {
        let backward = from == End::Last;
        Self {
            list,
            from,
            start: Rank::ZERO,
            stride: Rank::ONE,
            backward,
            count: None,
            stretch: None,
        }
    }

    /// Whether it has every word, in either direction.
    pub fn has_all(&self) -> bool {
        self.count.is_none() && self.start == Rank::ZERO && self.stride == Rank::ONE
    }

    pub fn is_whole(&self) -> bool {
        self.has_all() && !self.backward
    }

    /// What lets threads share it, if it walks.
    pub fn walker(&self) -> Option<&dyn Walker> {
        let is_plain = self.from == End::First && !self.backward && self.stride == Rank::ONE;
        self.list.walker().filter(|_| is_plain && self.start.to_u64().is_some())
    }

    fn list(&self) -> &dyn List {
        &*self.list
    }

    /// Whether offsets grow along it.
    pub fn runs_outward(&self) -> bool {
        self.backward == (self.from == End::Last)
    }

    /// Its size, if it has no count and the list has `size` words.
    fn size_within(&self, size: Rank) -> Rank {
        match size <= self.start {
            true => Rank::ZERO,
            false if self.has_all() => size,
            false => &(&(&size - &self.start) - &Rank::ONE).div_rem(&self.stride).0 + &Rank::ONE,
        }
    }

    pub fn size(&self) -> Result<Rank> {
        match &self.count {
            Some(count) => Ok(count.clone()),
            None => Ok(self.size_within(self.list.size()?)),
        }
    }

    pub fn size_at_most(&self, limit: &Rank) -> Result<Rank> {
        match &self.count {
            Some(count) => Ok(count.min(limit).clone()),
            None => Ok(self.size_within(size_at_most(self.list(), &self.offset_at(limit))?)),
        }
    }

    /// The offset at `position`, which lies in the selection.
    pub fn offset_at(&self, position: &Rank) -> Rank {
        let distance = position * &self.stride;
        if self.runs_outward() { &self.start + &distance } else { &self.start - &distance }
    }

    /// All but the first `skipped` words, of which a selection with a count must have that many.
    pub fn after(&self, skipped: &Rank) -> Self {
        let count = self.count.as_ref().map(|count| count - skipped);
        let start = if count == Some(Rank::ZERO) { Rank::ZERO } else { self.offset_at(skipped) };
        Self { start, count, ..self.clone() }
    }

    /// `count` words from position `first`, all of which must lie in the selection.
    pub fn piece(&self, first: &Rank, count: Rank) -> Self {
        Self { count: Some(count), ..self.after(first) }
    }

    /// For a list of these pieces: the number of the one in which it begins, and what it has of that.
    /// `None` if it is empty.
    pub fn in_first_of(&self, pieces: &dyn Pieces) -> Result<Option<(usize, Self)>> {
        let is_empty = self.count == Some(Rank::ZERO);
        let place = if is_empty { None } else { pieces.locate(&self.start, self.from)? };
        let Some((number, start)) = place else { return Ok(None) };
        let part = Self { list: pieces.all()[number].clone(), start, count: None, ..self.clone() };
        let count = match &self.count {
            Some(count) if self.runs_outward() => Some(part.size_at_most(count)?),
            Some(count) => {
                Some((&part.start.div_rem(&part.stride).0 + &Rank::ONE).min(count.clone()))
            }
            None => None,
        };
        Ok(Some((number, Self { count, ..part })))
    }

    pub fn word_at(&self, position: &Rank) -> Result<Option<Word>> {
        if self.count.as_ref().is_some_and(|count| position >= count) {
            return Ok(None);
        }
        word_at(self.list(), &self.offset_at(position), self.from)
    }

    /// The word that has `after` words after it.
    pub fn word_from_end(&self, after: &Rank) -> Result<Option<Word>> {
        if self.count.is_none() && self.stride == Rank::ONE {
            let exists = self.size_at_most(&(after + &Rank::ONE))? > *after;
            return if exists { word_at(self.list(), after, self.from.other()) } else { Ok(None) };
        }
        match self.size()? {
            size if size > *after => self.word_at(&(&(&size - after) - &Rank::ONE)),
            _ => Ok(None),
        }
    }

    /// What `word_at` would cost, for a position that lies in the selection.
    pub fn seek_cost(&self, position: &Rank) -> Result<f64> {
        seek_cost(self.list(), &self.offset_at(position), self.from)
    }

    /// The position of an offset; fails if the selection leaves it out.
    pub fn position_of_offset(&self, offset: Option<Rank>) -> Result<Rank> {
        if let Some(offset) = offset {
            let (low, high) =
                if self.runs_outward() { (&self.start, &offset) } else { (&offset, &self.start) };
            if low <= high {
                let (position, between) = (high - low).div_rem(&self.stride);
                if between == Rank::ZERO
                    && self.count.as_ref().is_none_or(|count| position < *count)
                {
                    return Ok(position);
                }
            }
        }
        reject!("it is in the whole family, but not in this slice")
    }

    /// The position of `word`; fails with the cause if it is not here.
    pub fn position_of(&self, word: &[u32]) -> Result<Rank> {
        self.list.check(word)?;
        self.position_of_offset(offset_of(
            self.list(),
            word,
            self.from,
            self.offset_limit().as_ref(),
        )?)
    }

    /// An offset above all those selected, unless the selection runs to the end.
    pub fn offset_limit(&self) -> Option<Rank> {
        self.count.as_ref().map(|count| match self.runs_outward() {
            true => self.offset_at(count),
            false => &self.start + &Rank::ONE,
        })
    }

    /// Fails with the cause if `word` is not here, with no more ranking than that takes.
    pub fn check(&self, word: &[u32]) -> Result<()> {
        if self.count.is_some() || self.stride != Rank::ONE {
            return self.position_of(word).map(drop);
        }
        self.list.check(word)?;
        if self.start != Rank::ZERO
            && let offset @ Some(_) = offset_of(self.list(), word, self.from, Some(&self.start))?
        {
            self.position_of_offset(offset)?;
        }
        Ok(())
    }
}
