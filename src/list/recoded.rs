//! A list whose words are another's, written differently, rank for rank.

use std::sync::Arc;

use super::interface::{AnyList, Code, List, RowSource, Seeker};
use super::outline::{Bounds, Moves, Outline};
use super::parts::Transform;
use super::seek;
use super::stepper::{Move, Notation, Stepper};
use crate::base::error::Result;
use crate::formula::{Counter, Limbs, Rank};
use crate::machine::{AnyMachine, Draws, End, Sampler, Word};

pub struct Recoded {
    inner: AnyList,
    code: Arc<dyn Code>,
}

impl Recoded {
    pub fn new(inner: AnyList, code: Arc<dyn Code>) -> Self {
        Self { inner, code }
    }

    pub fn list(inner: AnyList, code: impl Code) -> AnyList {
        Arc::new(Self::new(inner, Arc::new(code)))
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

struct RecodedStepper {
    inner: Box<dyn Stepper>,
    code: Arc<dyn Code>,
    transform: Transform,
    /// Of the inner words.
    length: usize,
}

impl Stepper for RecodedStepper {
    fn step(&mut self) -> Result<Option<Move>> {
        Ok(self.inner.step()?.map(|step| step.transformed(self.transform, self.length)))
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
        self.inner.record(notation, (self.transform, self.length), out)
    }

    fn word(&self) -> Word {
        self.code.encode(&self.inner.word())
    }
}

impl List for Recoded {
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
        let (inner, transform, length) = (self.inner.stepper(&word)?, code.transform(), word.len());
        Ok(inner.map(|inner| Box::new(RecodedStepper { inner, code, transform, length }) as _))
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

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        Ok(self.code.machine(from))
    }

    fn seeker(&self) -> Option<&dyn Seeker> {
        self.inner.seeker().map(|_| self as _)
    }

    fn counter(&self) -> Result<Option<Counter<Limbs>>> {
        self.inner.counter()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        self.inner.word_in_part(&self.code.decode(word))
    }

    fn sampler(&self, draws: Draws) -> Result<Option<Sampler<'_>>> {
        let Some(mut draw) = self.inner.sampler(draws)? else { return Ok(None) };
        Ok(Some(Box::new(move |rng| Ok(draw(rng)?.map(|word| self.code.encode(&word))))))
    }
}

impl Seeker for Recoded {
    fn word_at(&self, offset: &Rank, from: End) -> Result<Option<Word>> {
        Ok(seek::word_at(&*self.inner, offset, from)?.map(|word| self.code.encode(&word)))
    }

    fn offset_of(&self, word: &[u32], from: End, limit: Option<&Rank>) -> Result<Option<Rank>> {
        seek::offset_of(&*self.inner, &self.code.decode(word), from, limit)
    }

    fn size_at_most(&self, limit: &Rank) -> Result<Rank> {
        seek::size_at_most(&*self.inner, limit)
    }

    fn is_quick_to_count(&self) -> Result<bool> {
        seek::is_quick_to_count(&*self.inner)
    }
}
