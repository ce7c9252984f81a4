//! What a caller who must not be kept waiting is told of a slice.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::interrupt::within;
use crate::formula::Rank;
use crate::list::{
    List, Outline, Slice, is_quick_to_count, predecessor, seek_cost, successor, word_at,
};
use crate::machine::{End, Word};

/// The work of a count that is quick, where only trying tells.
pub const QUICK_COUNT: usize = 30_000_000;
/// A walk is not counted ahead for a batch of fewer symbols than this.
const SMALL_BATCH: u128 = 1 << 24;
/// Ranking a shorter word is over before it would pay to let other threads run.
const LONG_WORD: usize = 200;

/// How far to go for a size.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// A few hundredths of a second, with no call of a user's function.
    Quick,
    /// The same, but a few calls are allowed.
    Glance,
    /// Any formula within the limits, or else what is quick.
    Formula,
    /// All but a walk, and what is past the limits.
    Count,
    Any,
}

/// Whether only going through its words can tell its size.
pub fn size_takes_a_walk(slice: &Slice) -> Result<bool> {
    Ok(slice.count.is_none() && slice.list.log2_size()?.is_none())
}

/// The size, or `limit` if that is less; `None` if it takes more effort.
pub fn size(slice: &Slice, limit: Option<&Rank>, effort: Effort) -> Result<Option<Rank>> {
    let count = || limit.map_or_else(|| slice.size(), |limit| slice.size_at_most(limit));
    let has_formula = slice.list.seeker().is_none();
    match effort {
        Effort::Any => count().map(Some),
        Effort::Glance if !has_formula => at_a_glance(&*slice.list, count),
        Effort::Count | Effort::Formula if has_formula || effort == Effort::Count => {
            match (!size_takes_a_walk(slice)?).then(count).transpose() {
                Err(Error::Limit(_)) => Ok(None),
                size => size,
            }
        }
        _ => (slice.count.is_some() || is_quick_to_count(&*slice.list)?).then(count).transpose(),
    }
}

/// Gives `work` up once it takes real time. It gets less where it calls a function, which may be slow.
pub fn at_a_glance<T>(list: &dyn List, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    within(if list.outline().calls_host() { 4_000_000 } else { 40_000_000 }, work)
}

/// Whether the word at this offset takes no real time.
pub fn is_quick_to_reach(list: &dyn List, offset: &Rank, from: End) -> Result<bool> {
    Ok(seek_cost(list, offset, from)? <= if list.outline().calls_host() { 2e6 } else { 5e7 })
}

/// How many of `wanted` words lie from `position` on; perhaps more, to save a walk.
pub fn available(slice: &Slice, position: &Rank, wanted: Rank) -> Result<Rank> {
    let outline = slice.list.outline();
    if outline.walks() && wanted.saturated().saturating_mul(outline.width as u128) <= SMALL_BATCH {
        return Ok(wanted.min(Rank::Small(SMALL_BATCH)));
    }
    Ok(&slice.size_at_most(&(position + &wanted))?.max(position.clone()) - position)
}

/// Whether work on one word, or on the size, may take a while.
pub fn may_be_long(outline: Outline) -> bool {
    !outline.is_predictable() || outline.width > LONG_WORD
}

/// Words of one list that have been found for display. Their neighbours are a step away.
pub struct Glances {
    is_patient: bool,
    /// By the end that they are counted from, and then by offset.
    found: [BTreeMap<Rank, Word>; 2],
}

impl Glances {
    pub fn new(is_patient: bool) -> Self {
        Self { is_patient, found: Default::default() }
    }

    /// `None` if it would take real time. The first word comes after the last.
    pub fn find(&mut self, list: &dyn List, offset: Rank, from: End) -> Result<Option<Word>> {
        let (found, walks) = (&mut self.found[from as usize], list.outline().walks());
        let nearer = (offset != Rank::ZERO).then(|| found.get(&(&offset - &Rank::ONE))).flatten();
        let farther = found.get(&(&offset + &Rank::ONE));
        let (before, after) =
            if from == End::First { (nearer, farther) } else { (farther, nearer) };
        let is_at_hand = offset == Rank::ZERO && (from == End::First || !walks);
        let word = match (found.get(&offset), before, after) {
            (Some(word), ..) => Some(word.clone()),
            (_, Some(before), _) => Some(successor(list, before.clone())?),
            (.., Some(after)) if !walks => Some(predecessor(list, after.clone())?),
            _ if self.is_patient || is_at_hand || is_quick_to_reach(list, &offset, from)? => {
                word_at(list, &offset, from)?
            }
            _ => None,
        };
        found.extend(word.clone().map(|word| (offset, word)));
        Ok(word)
    }
}
