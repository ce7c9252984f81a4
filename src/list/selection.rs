//! A slice of a list: evenly spaced ranks.

use super::{AnyList, List, rank_below, size_at_most, word_at};
use crate::counting::Rank;
use crate::error::{Result, reject};
use crate::set::Word;

#[derive(Clone)]
pub struct Selection {
    pub list: AnyList,
    pub start: Rank,
    /// Positive.
    pub stride: Rank,
    pub backward: bool,
    /// `None` runs to the end of the list, with a stride of 1, without counting it.
    pub count: Option<Rank>,
}

impl Selection {
    pub fn whole(list: AnyList) -> Self {
        Self { list, start: Rank::ZERO, stride: Rank::ONE, backward: false, count: None }
    }

    pub fn is_whole(&self) -> bool {
        self.count.is_none() && self.start == Rank::ZERO
    }

    fn list(&self) -> &dyn List {
        &*self.list
    }

    pub fn size(&self) -> Result<Rank> {
        match &self.count {
            Some(count) => Ok(count.clone()),
            None => Ok(&self.list.size()? - &self.start),
        }
    }

    pub fn size_at_most(&self, limit: &Rank) -> Result<Rank> {
        match &self.count {
            Some(count) => Ok(count.min(limit).clone()),
            None => Ok(&size_at_most(self.list(), &(limit + &self.start))? - &self.start),
        }
    }

    /// The list's rank at `position`, which lies in the selection.
    pub fn rank_at(&self, position: &Rank) -> Rank {
        let offset = position * &self.stride;
        if self.backward { &self.start - &offset } else { &self.start + &offset }
    }

    /// All but the first `skipped` ranks, of which there must be that many.
    pub fn after(&self, skipped: &Rank) -> Self {
        let count = self.count.as_ref().map(|count| count - skipped);
        let start = if count == Some(Rank::ZERO) { Rank::ZERO } else { self.rank_at(skipped) };
        Self { start, count, ..self.clone() }
    }

    /// `count` ranks from position `first`, all of which must lie in the selection.
    pub fn piece(&self, first: &Rank, count: Rank) -> Self {
        Self { count: Some(count), ..self.after(first) }
    }

    pub fn word_at(&self, position: &Rank) -> Result<Option<Word>> {
        if self.count.as_ref().is_some_and(|count| position >= count) {
            return Ok(None);
        }
        word_at(self.list(), &self.rank_at(position))
    }

    /// The position of the list's `rank`; fails if the selection leaves it out.
    pub fn position_of_rank(&self, rank: Option<Rank>) -> Result<Rank> {
        if let Some(rank) = rank {
            let (low, high) =
                if self.backward { (&rank, &self.start) } else { (&self.start, &rank) };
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
        self.position_of_rank(rank_below(self.list(), word, self.rank_limit().as_ref())?)
    }

    /// A rank above all those selected, unless the selection runs to the end.
    pub fn rank_limit(&self) -> Option<Rank> {
        self.count.as_ref().map(|count| match self.backward {
            true => &self.start + &Rank::ONE,
            false => self.rank_at(count),
        })
    }

    /// Fails with the cause if `word` is not here. A whole list needs no rank for that.
    pub fn check(&self, word: &[u32]) -> Result<()> {
        if self.is_whole() { self.list.check(word) } else { self.position_of(word).map(drop) }
    }
}
