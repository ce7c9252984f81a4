//! The interface that every family of words presents to the rest of the crate.

use std::sync::Arc;

use super::{Bounds, Move, Outline, Parts, Sieve, Sorting, Stepper, Transform};
use crate::counting::{Counter, Limbs, Rank};
use crate::error::Result;
use crate::interrupt::tick;
use crate::set::{Sampler, Shape, Word};

pub type AnyList = Arc<dyn List>;

/// A finite list of words. Every method that takes a word, except `check`, takes a member.
pub trait List: Send + Sync {
    fn outline(&self) -> Outline;
    /// `None` if nothing is known without walking.
    fn log2_size(&self) -> Result<Option<Bounds>>;
    fn size(&self) -> Result<Rank>;
    /// Fails with the cause if `word` is not a member.
    fn check(&self, word: &[u32]) -> Result<()>;
    fn first(&self) -> Result<Option<Word>>;
    fn last(&self) -> Result<Option<Word>>;
    /// Turns `word` into the next one. After the last it returns `false` and may spoil `word`.
    fn advance(&self, word: &mut Word) -> Result<bool>;
    /// Turns `word` into the one before, like `advance`.
    fn retreat(&self, word: &mut Word) -> Result<bool>;
    fn rank(&self, word: &[u32]) -> Result<Rank>;
    /// `rank` is below the size.
    fn unrank(&self, rank: &Rank) -> Result<Word>;
    /// Roughly the nanoseconds that `rank` or `unrank` takes near an end; infinite if they walk.
    fn rank_cost(&self) -> f64;
    /// The Gray code from `word` to the last word of its content.
    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>>;

    /// The move of its stepper's kind from the last word to the first; `None` if they are one.
    fn closing_move(&self) -> Result<Option<Move>> {
        Ok(self.last()?.zip(self.first()?).and_then(|(last, first)| Move::closing(&last, &first)))
    }

    /// Moves `word` up to `steps` places on, and returns how many it moved.
    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        let mut taken = 0;
        while taken < steps {
            tick(8 * word.len())?;
            let mut is_done = false;
            if let Some(mut stepper) = self.stepper(word)? {
                is_done = self.outline().has_one_content();
                taken += stepper.skip(steps - taken)?;
                *word = stepper.word();
            }
            if taken == steps || is_done || !self.advance(word)? {
                break;
            }
            taken += 1;
        }
        Ok(taken)
    }

    fn row_source(&self) -> RowSource {
        RowSource::Words
    }

    /// Whether one descent or one engine goes through all of it.
    fn is_one_part(&self) -> bool {
        self.outline().has_one_content()
            || match self.row_source() {
                RowSource::Through(inner, _) => inner.is_one_part(),
                source => matches!(source, RowSource::Sorted(_)),
            }
    }

    /// `word` as it stands in the plain list of its part, if it is in one; see [`Parts`].
    fn word_in_part(&self, _word: &[u32]) -> Option<Word> {
        None
    }

    /// The symbols, ascending, if it has every word of its width over them: with the slope of
    /// Lukasiewicz words, every complete one.
    fn path_symbols(&self) -> Option<&[u32]> {
        None
    }

    /// `None` if it has no words, or cannot be put in other orders.
    fn shape(&self) -> Option<Shape> {
        None
    }

    /// How the prefixes of a content of two or more distinct symbols are counted.
    fn counter(&self) -> Result<Option<Counter<Limbs>>> {
        Ok(None)
    }

    fn sieve(&self) -> Option<&dyn Sieve> {
        None
    }

    /// A way to draw uniform words without ranks.
    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }

    /// For bit words of up to 64 positions, or choices from a pool of so many.
    fn mask_table(&self) -> Result<Option<&dyn MaskTable>> {
        Ok(None)
    }

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }
}

/// What the rows of a list are best made from.
#[derive(Clone)]
pub enum RowSource {
    /// Its words, one by one.
    Words,
    Parts(Parts),
    Sorted(Sorting),
    /// The rows of another list, encoded.
    Through(AnyList, Arc<dyn Code>),
}

/// How many ranks a [`RankTable`] takes at once.
pub const LANES: usize = 8;

/// Ranks rows of bytes in bulk, for a list whose size fits `u64`.
pub trait RankTable {
    /// `None` if `row` is not a member.
    fn rank_row(&self, row: &[u8]) -> Option<u64>;
    fn unrank_rows(&self, ranks: [u64; LANES], rows: &mut [u8]);
}

/// Evaluates `$body` with the constant `$bytes` standing for the bytes of a mask of `$width` bits.
macro_rules! with_byte_count {
    ($width:expr, $bytes:ident => $body:expr) => {
        with_byte_count!($width, $bytes => $body; 1 2 3 4 5 6 7)
    };
    ($width:expr, $bytes:ident => $body:expr; $($count:literal)*) => {
        match $width.div_ceil(8) {
            $($count => {
                const $bytes: usize = $count;
                $body
            })*
            _ => {
                const $bytes: usize = 8;
                $body
            }
        }
    };
}
pub(crate) use with_byte_count;

/// Ranks bitmasks, which have position i in bit i.
pub trait MaskTable {
    fn has_all(&self, masks: &[u64]) -> bool;
    /// `false` if one of them is not a member.
    fn rank_masks(&self, masks: &[u64], ranks: &mut [u64]) -> bool;
}

/// A bijection from the words of an inner list.
pub trait Code: Send + Sync + 'static {
    fn encode(&self, inner: &[u32]) -> Word;
    /// Encodes rows of `width` bytes as rows of bits, or of the `positions` of their ones, into zeros.
    /// `false` if it has no way of its own to.
    fn encode_rows(&self, _inner: &[u8], _width: usize, _positions: bool, _out: &mut [u8]) -> bool {
        false
    }
    /// Takes a member.
    fn decode(&self, word: &[u32]) -> Word;
    /// Fails with the cause, in the terms of the outer word.
    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()>;

    fn outline(&self, inner: Outline) -> Outline;

    /// What it does to the moves of the inner list.
    fn transform(&self) -> Transform {
        Transform::default()
    }

    /// `None` unless the outer words have a shape that the same counter serves.
    fn shape(&self) -> Option<Shape> {
        None
    }

    /// `None` unless a [`Transform`] can say what the code does.
    fn recode_parts(&self, _inner: Parts) -> Option<Parts> {
        None
    }
}
