//! The language with no words, which impossible parameters give.

use std::sync::Arc;

use super::{Bounds, Language, Outline, Shared, Stepper, Word};
use crate::counting::Rank;
use crate::error::{Error, Result};

struct Empty(Outline);

/// A language with no words, whose arrays have `width` columns all the same.
pub fn empty(width: usize) -> Shared {
    // Wide enough for any honest request, and small enough that a row's bytes can be counted.
    let width = width.min(1 << 48);
    Arc::new(Empty(Outline { width, fixed_content: true, ..Outline::default() }))
}

fn no_members<T>() -> Result<T> {
    Err(Error::NotMember("the family is empty".into()))
}

impl Language for Empty {
    fn outline(&self) -> Outline {
        self.0
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(Some(Bounds::between(f64::NEG_INFINITY, f64::NEG_INFINITY)))
    }

    fn size(&self) -> Result<Rank> {
        Ok(Rank::ZERO)
    }

    fn check(&self, _: &[u32]) -> Result<()> {
        no_members()
    }

    fn first(&self) -> Result<Option<Word>> {
        Ok(None)
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(None)
    }

    fn advance(&self, _: &mut Word) -> Result<bool> {
        no_members()
    }

    fn retreat(&self, _: &mut Word) -> Result<bool> {
        no_members()
    }

    fn rank(&self, _: &[u32]) -> Result<Rank> {
        no_members()
    }

    fn unrank(&self, _: &Rank) -> Result<Word> {
        no_members()
    }

    fn stepper(&self, _: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        no_members()
    }
}
