//! The list with no words, which impossible parameters give.

use std::sync::Arc;

use super::interface::{AnyList, List};
use super::outline::{Access, Bounds, Contents, Moves, Outline};
use crate::base::error::{Error, Result};
use crate::formula::Rank;
use crate::machine::Word;

struct Empty(Outline);

/// A list with no words, whose arrays have `width` columns all the same.
pub fn empty(width: usize) -> AnyList {
    // Wide enough for any honest request, and small enough that a row's bytes can be counted.
    let width = width.min(1 << 48);
    let (contents, access, moves) = (Contents::One, Access::Ranked, Moves::None);
    Arc::new(Empty(Outline { width, largest_symbol: 0, contents, access, moves }))
}

fn no_members<T>() -> Result<T> {
    Err(Error::NotMember("the family is empty".into()))
}

impl List for Empty {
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

    fn rank_cost(&self) -> f64 {
        0.0
    }
}
