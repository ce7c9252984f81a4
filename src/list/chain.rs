//! Lists joined end to end. Segments are made when they are reached, so there may be any number.

use super::interface::{AnyList, List, RowSource, Walker};
use super::outline::{Bounds, Outline};
use super::stepper::Stepper;
use crate::base::error::Result;
use crate::formula::Rank;
use crate::machine::{AnyMachine, Draws, End, Sampler, Word};

/// One or more lists, none of them empty, each named by a key.
pub trait Segments: Send + Sync + 'static {
    type Key;

    fn first(&self) -> Result<Self::Key>;
    fn last(&self) -> Result<Self::Key>;
    fn after(&self, key: &Self::Key) -> Result<Option<Self::Key>>;
    fn before(&self, key: &Self::Key) -> Result<Option<Self::Key>>;
    fn list(&self, key: &Self::Key) -> AnyList;
    /// The segment of a member.
    fn key_of(&self, word: &[u32]) -> Result<Self::Key>;
    /// The rank of a segment's first word.
    fn start(&self, key: &Self::Key) -> Result<Rank>;
    /// The segment that holds `rank`, and its start.
    fn locate(&self, rank: &Rank) -> Result<(Self::Key, Rank)>;

    // Of all the segments together, as in `List`.
    fn outline(&self) -> Outline;
    fn log2_size(&self) -> Result<Bounds>;
    fn size(&self) -> Result<Rank>;
    fn rank_cost(&self) -> f64;
    fn check(&self, word: &[u32]) -> Result<()>;
    fn row_source(&self) -> RowSource;
    fn machine(&self, _from: End) -> Result<Option<AnyMachine>> {
        Ok(None)
    }
    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }
    fn walker(&self) -> Option<&dyn Walker> {
        None
    }
}

pub struct Chain<S>(pub S);

impl<S: Segments> Chain<S> {
    fn list_of(&self, word: &[u32]) -> Result<AnyList> {
        Ok(self.0.list(&self.0.key_of(word)?))
    }
}

impl<S: Segments> List for Chain<S> {
    fn outline(&self) -> Outline {
        self.0.outline()
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        self.0.log2_size().map(Some)
    }

    fn size(&self) -> Result<Rank> {
        self.0.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.0.check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        self.0.list(&self.0.first()?).first()
    }

    fn last(&self) -> Result<Option<Word>> {
        self.0.list(&self.0.last()?).last()
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        let key = self.0.key_of(word)?;
        if self.0.list(&key).advance(word)? {
            return Ok(true);
        }
        let Some(after) = self.0.after(&key)? else { return Ok(false) };
        Ok(self.0.list(&after).first()?.map(|first| *word = first).is_some())
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let key = self.0.key_of(word)?;
        if self.0.list(&key).retreat(word)? {
            return Ok(true);
        }
        let Some(before) = self.0.before(&key)? else { return Ok(false) };
        Ok(self.0.list(&before).last()?.map(|last| *word = last).is_some())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let key = self.0.key_of(word)?;
        Ok(&self.0.start(&key)? + &self.0.list(&key).rank(word)?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let (key, start) = self.0.locate(rank)?;
        self.0.list(&key).unrank(&(rank - &start))
    }

    fn rank_cost(&self) -> f64 {
        self.0.rank_cost()
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        self.list_of(word)?.stepper(word)
    }

    fn row_source(&self) -> RowSource {
        self.0.row_source()
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        self.0.machine(from)
    }

    fn walker(&self) -> Option<&dyn Walker> {
        self.0.walker()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        self.list_of(word).ok()?.word_in_part(word)
    }

    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        self.0.sampler()
    }
}
