//! The interface that every family of words presents to the rest of the crate.

use std::sync::Arc;

use super::{BitTable, Code, Sampler, Slope, Stepper};
use crate::counting::Rank;
use crate::error::Result;

pub type Word = Vec<u32>;
pub type Shared = Arc<dyn Language>;

/// Fills the end of a row whose word is shorter than the language's width.
pub const PAD: u32 = 255;

/// Facts about a language that cost nothing to know.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outline {
    pub width: usize,
    pub largest_symbol: u32,
    /// Words may be shorter than `width`.
    pub padded: bool,
    /// One stepper runs through the whole list.
    pub fixed_content: bool,
    /// No ranking is known, so ranks are found by stepping.
    pub walks: bool,
    /// Membership is decided by the host, so no word may be made before it is asked for.
    pub calls_host: bool,
    /// A stepper's moves apply to the words themselves, not to another form of them.
    pub moves_apply: bool,
    /// There is no stepper, so each step takes a pass over the word.
    pub steps_slowly: bool,
    /// Words belong to [`Part`]s.
    pub has_parts: bool,
}

/// Bounds on the base-2 logarithm of a size.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    /// Allows for the rounding in a computed logarithm.
    pub fn between(low: f64, high: f64) -> Self {
        Self { low: low - 1e-4, high: high + 1e-4 }
    }
}

/// How the words of a [`Part`] appear in their language.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    pub mirror: bool,
    pub complement: bool,
    /// A bit word appears as the positions of its ones.
    pub positions: bool,
}

/// A stretch of a language that is the plain cool-lex list of one content, seen through a view.
pub struct Part {
    /// The word the part was asked for, as it stands in the plain list.
    pub word: Word,
    pub slope: Slope,
    pub view: View,
    /// Symbols that follow every word in its row.
    pub padding: Word,
    /// The language runs backwards through the plain list, and leaves out its sorted word.
    pub reversed: bool,
}

/// A finite list of words. Every method that takes a word, except `check`, takes a member.
pub trait Language: Send + Sync {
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
    /// The Gray code from `word` to the last word of its content.
    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>>;

    fn part(&self, _word: &[u32]) -> Result<Option<Part>> {
        Ok(None)
    }

    /// A way to draw uniform words without ranks.
    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }

    /// The table that ranks this language in bulk, if it is a small one of two symbols.
    fn bit_table(&self) -> Result<Option<&BitTable>> {
        Ok(None)
    }

    /// Another language and a code, if listing that one and encoding is the fastest way to rows.
    fn listed_through(&self) -> Option<(Shared, Arc<dyn Code>)> {
        None
    }
}
