//! The interface that every family of words presents to the rest of the crate.

use std::sync::Arc;

use super::census::Census;
use super::layout::Layout;
use super::milestones::Milestones;
use super::outline::{Bounds, Outline};
use super::parts::{Parts, Transform};
use super::sink::{OpenStream, Sink};
use super::sorting::Sorting;
use super::stepper::{Move, Stepper};
use super::tables::{MaskTable, RankTable};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::{Counter, Limbs, Rank};
use crate::machine::{AnyMachine, Draws, End, Sampler, Word};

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
    fn stepper(&self, _word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(None)
    }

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

    /// `word` as it stands in the plain list of its part, if it is in one; see [`Parts`].
    fn word_in_part(&self, _word: &[u32]) -> Option<Word> {
        None
    }

    /// Its words in no order, as read from one end. With that it can be put in other orders.
    fn machine(&self, _from: End) -> Result<Option<AnyMachine>> {
        Ok(None)
    }

    /// How the prefixes of a content of two or more distinct symbols are counted.
    fn counter(&self) -> Result<Option<Counter<Limbs>>> {
        Ok(None)
    }

    fn seeker(&self) -> Option<&dyn Seeker> {
        None
    }

    fn walker(&self) -> Option<&dyn Walker> {
        None
    }

    /// A way to draw uniform words without ranks.
    fn sampler(&self, _draws: Draws) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }

    /// For bit words of up to 64 positions, or choices from a pool of so many.
    fn mask_table(&self) -> Result<Option<&dyn MaskTable>> {
        Ok(None)
    }

    /// A table that is worth its making for so many ranks.
    fn rank_table(&self, _ranks: usize) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }
}

/// A list's own way to find words, where steps and ranks cannot be weighed beforehand.
/// Each method stands in for the function of its name in [`super::seek`].
pub trait Seeker {
    fn word_at(&self, offset: &Rank, from: End) -> Result<Option<Word>>;

    fn offset_of(&self, word: &[u32], from: End, limit: Option<&Rank>) -> Result<Option<Rank>>;

    fn size_at_most(&self, limit: &Rank) -> Result<Rank>;

    fn is_quick_to_count(&self) -> Result<bool>;

    /// The ranks of some members, if each would take a pass of its own.
    fn ranks_in_one_pass(&self, _words: &[Word]) -> Result<Option<Vec<Rank>>> {
        Ok(None)
    }

    /// The list that it has some of the words of.
    fn parent(&self) -> Option<&AnyList> {
        None
    }

    /// Which those are, if that is known or takes no more than this time to find out.
    fn census(&self, _time: f64) -> Result<Option<Arc<Census>>> {
        Ok(None)
    }
}

/// What lets threads and tasks share a list that has no ranks.
pub trait Walker: Sync {
    /// A later member, with no more than `reach` members from `word` up to it. It does not walk there,
    /// so it does not know how many. `None` if the list ends so soon.
    fn leap(&self, word: &[u32], reach: u64) -> Result<Option<Word>>;

    fn milestones(&self) -> &Milestones;

    /// Its own way to make rows, from any word to the end of the list.
    fn engine(&self, _layout: Layout) -> Option<Box<dyn ContentEngine>> {
        None
    }
}

/// Makes rows, and runs through one content at a time.
pub trait ContentEngine: Send + Sync {
    /// Stands before `word`; `false` if that word has to be written some other way.
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool>;
    /// Writes rows until the sink is full (`false`) or the content has no more (`true`).
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool>;
    /// Once the content is done, the last word that was passed; `None` if no other can follow.
    fn final_word(&self) -> Option<Word>;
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
    Own(OpenStream),
    /// Those of its pieces.
    Joined(Arc<dyn Pieces>),
}

/// Lists of several sizes, one after another: see [`super::Joined`].
pub trait Pieces: Send + Sync {
    /// Only conditions leave one empty.
    fn all(&self) -> &[AnyList];

    /// The one that may have the most words.
    fn largest(&self) -> &AnyList;

    /// The rank of each one's first word, and then the size.
    fn starts(&self) -> Result<&[Rank]>;

    /// The number of the one that a word belongs to, if it is a member.
    fn number_of(&self, word: &[u32]) -> Result<usize>;

    /// The one that has the word at an offset, and the offset within that. It counts no further.
    fn locate(&self, offset: &Rank, from: End) -> Result<Option<(usize, Rank)>>;

    /// The list that has some of the words of each.
    fn narrowed(&self, keep: &dyn Fn(&AnyList) -> Result<AnyList>) -> Result<AnyList>;
}

/// Whether one traversal goes through the whole list.
pub fn is_one_part(list: &dyn List) -> bool {
    list.outline().has_one_content() || matches!(list.row_source(), RowSource::Sorted(_))
}

/// A bijection from the words of an inner list.
pub trait Code: Send + Sync + 'static {
    fn encode(&self, inner: &[u32]) -> Word;
    /// Encodes rows of `width` bytes as rows of bits, or of the `positions` of their ones, into zeros.
    /// `false` if it has no way of its own to.
    fn encode_rows(&self, _inner: &[u8], _width: usize, _positions: bool, _out: &mut [u8]) -> bool {
        false
    }
    /// The inverse for rows of bits, which may be no words: those get a symbol that no member has.
    fn decode_rows(&self, _rows: &[u8], _width: usize, _inner: &mut [u8]) -> bool {
        false
    }
    /// Takes a member.
    fn decode(&self, word: &[u32]) -> Word;
    /// Fails with the cause, in the terms of the outer word.
    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()>;

    fn outline(&self, inner: Outline) -> Outline;

    /// What it adds at each position, if that is all that it does.
    fn offsets(&self) -> Option<&[u32]> {
        None
    }

    /// What it does to the moves of the inner list.
    fn transform(&self) -> Transform {
        Transform::default()
    }

    /// Of the outer words, if the same counter serves them.
    fn machine(&self, _from: End) -> Option<AnyMachine> {
        None
    }

    /// `None` unless a [`Transform`] can say what the code does.
    fn recode_parts(&self, _inner: Parts) -> Option<Parts> {
        None
    }
}
