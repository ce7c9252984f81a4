//! A list whose words are another's, written differently, rank for rank.

use std::sync::Arc;

use super::{
    AnyList, Bounds, Code, List, Move, Moves, Notation, Outline, RowSource, Stepper, Transform,
};
use crate::counting::{Counter, Limbs, Rank};
use crate::error::Result;
use crate::set::{Sampler, Shape, Word};

pub struct Recoded<C> {
    inner: AnyList,
    code: Arc<C>,
}

impl<C: Code> Recoded<C> {
    pub fn new(inner: AnyList, code: C) -> Self {
        Self { inner, code: Arc::new(code) }
    }

    pub fn list(inner: AnyList, code: C) -> AnyList {
        Arc::new(Self::new(inner, code))
    }

    pub fn inner(&self) -> &dyn List {
        &*self.inner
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
    /// Of the inner words.
    length: usize,
}

impl<C: Code> Stepper for RecodedStepper<C> {
    fn step(&mut self) -> Result<Option<Move>> {
        Ok(self.inner.step()?.map(|step| step.transformed(self.code.transform(), self.length)))
    }

    fn skip(&mut self, steps: u64) -> Result<u64> {
        self.inner.skip(steps)
    }

    fn record(
        &mut self,
        notation: Notation,
        shown: (Transform, usize),
        out: &mut [i32],
    ) -> Result<usize> {
        debug_assert_eq!(shown.0, Transform::default());
        self.inner.record(notation, (self.code.transform(), self.length), out)
    }

    fn word(&self) -> Word {
        self.code.encode(&self.inner.word())
    }
}

impl<C: Code> List for Recoded<C> {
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

    fn rank_cost(&self) -> f64 {
        self.inner.rank_cost()
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        let (word, code) = (self.code.decode(word), self.code.clone());
        let inner = self.inner.stepper(&word)?;
        Ok(inner.map(|inner| Box::new(RecodedStepper { inner, code, length: word.len() }) as _))
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        let length = self.inner.outline().width;
        Ok(self.inner.closing_move()?.map(|step| step.transformed(self.code.transform(), length)))
    }

    fn row_source(&self) -> RowSource {
        if let RowSource::Parts(inner) = self.inner.row_source()
            && let Some(parts) = self.code.recode_parts(inner)
        {
            RowSource::Parts(parts)
        } else if self.outline().moves == Moves::OnWord {
            RowSource::Words
        } else {
            RowSource::Through(self.inner.clone(), self.code.clone())
        }
    }

    fn shape(&self) -> Option<Shape> {
        self.code.shape()
    }

    fn counter(&self) -> Result<Option<Counter<Limbs>>> {
        self.inner.counter()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        self.inner.word_in_part(&self.code.decode(word))
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        let Some(draw) = self.inner.sampler()? else { return Ok(None) };
        Ok(Some(Box::new(move |rng| Ok(self.code.encode(&draw(rng)?)))))
    }
}
