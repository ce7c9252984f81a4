//! A language whose words are another's, written differently, rank for rank.

use std::sync::Arc;

use super::{Bounds, Language, Move, Outline, Part, Sampler, Shared, Stepper, Word};
use crate::counting::Rank;
use crate::error::Result;

/// A bijection from the words of an inner language.
pub trait Code: Send + Sync + 'static {
    fn encode(&self, inner: &[u32]) -> Word;
    /// Takes a member.
    fn decode(&self, word: &[u32]) -> Word;
    /// Fails with the cause, in the terms of the outer word.
    fn check(&self, inner: &dyn Language, word: &[u32]) -> Result<()>;

    fn outline(&self, inner: Outline) -> Outline {
        inner
    }

    fn recode_move(&self, inner: Move) -> Move {
        inner
    }

    fn recode_part(&self, _inner: Part) -> Option<Part> {
        None
    }
}

pub struct Recoded<C> {
    inner: Shared,
    code: Arc<C>,
}

impl<C: Code> Recoded<C> {
    pub fn new(inner: Shared, code: C) -> Self {
        Self { inner, code: Arc::new(code) }
    }

    pub fn shared(inner: Shared, code: C) -> Shared {
        Arc::new(Self::new(inner, code))
    }

    fn through(&self, word: &mut Word, step: impl Fn(&mut Word) -> Result<bool>) -> Result<bool> {
        let mut inner = self.code.decode(word);
        let moved = step(&mut inner)?;
        if moved {
            *word = self.code.encode(&inner);
        }
        Ok(moved)
    }
}

struct RecodedStepper<C> {
    inner: Box<dyn Stepper>,
    code: Arc<C>,
}

impl<C: Code> Stepper for RecodedStepper<C> {
    fn step(&mut self) -> Result<Option<Move>> {
        Ok(self.inner.step()?.map(|step| self.code.recode_move(step)))
    }

    fn word(&self) -> Word {
        self.code.encode(&self.inner.word())
    }
}

impl<C: Code> Language for Recoded<C> {
    fn outline(&self) -> Outline {
        self.code.outline(self.inner.outline())
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        self.inner.log2_size()
    }

    fn size(&self) -> Result<Rank> {
        self.inner.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.code.check(&*self.inner, word)
    }

    fn first(&self) -> Result<Option<Word>> {
        Ok(self.inner.first()?.map(|word| self.code.encode(&word)))
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(self.inner.last()?.map(|word| self.code.encode(&word)))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        self.through(word, |inner| self.inner.advance(inner))
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        self.through(word, |inner| self.inner.retreat(inner))
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.inner.rank(&self.code.decode(word))
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        Ok(self.code.encode(&self.inner.unrank(rank)?))
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        let inner = self.inner.stepper(&self.code.decode(word))?;
        Ok(inner.map(|inner| Box::new(RecodedStepper { inner, code: self.code.clone() }) as _))
    }

    fn part(&self, word: &[u32]) -> Result<Option<Part>> {
        Ok(self.inner.part(&self.code.decode(word))?.and_then(|part| self.code.recode_part(part)))
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        let Some(draw) = self.inner.sampler()? else { return Ok(None) };
        Ok(Some(Box::new(move |rng| Ok(self.code.encode(&draw(rng)?)))))
    }

    fn listed_through(&self) -> Option<(Shared, Arc<dyn Code>)> {
        let outline = self.outline();
        let direct = outline.moves_apply || outline.has_parts;
        (!direct).then(|| (self.inner.clone(), self.code.clone() as _))
    }
}
