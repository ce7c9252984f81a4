//! Finding words and ranks in any list, by the cheapest route that is open.

use std::ops::ControlFlow;

use super::{List, Moves};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::limits::MAX_SIZE_BITS;
use crate::set::Word;

/// In a large family a rank of at most this many times the bits of the size is reached by steps:
/// that is faster than the big-integer arithmetic, and needs no count.
pub(super) const STEPS_PER_BIT: f64 = 16.0;

/// Whether every rank up to `rank` is best reached by stepping from the first word.
fn is_near_start(list: &dyn List, rank: &Rank) -> Result<bool> {
    let outline = list.outline();
    let least_bits = if outline.moves == Moves::None { MAX_SIZE_BITS as f64 } else { 128.0 };
    let near =
        |low: f64| low >= least_bits - 1.0 && (rank.saturated() as f64) <= STEPS_PER_BIT * low;
    Ok(outline.walks() || list.log2_size()?.is_some_and(|bounds| near(bounds.low)))
}

/// Moves `word` up to `steps` places on, and returns how many it moved.
pub fn skip_words(list: &dyn List, word: &mut Word, steps: u64) -> Result<u64> {
    let mut taken = 0;
    while taken < steps {
        tick(8 * word.len())?;
        if let Some(mut stepper) = list.stepper(word)? {
            taken += stepper.skip(steps - taken)?;
            *word = stepper.word();
        }
        if taken == steps || list.outline().has_one_content() || !list.advance(word)? {
            break;
        }
        taken += 1;
    }
    Ok(taken)
}

/// Shows `visit` each word with its rank, from the first, until it breaks or the words run out.
pub fn visit_words<R>(
    list: &dyn List,
    mut visit: impl FnMut(u64, &[u32]) -> ControlFlow<R>,
) -> Result<Option<R>> {
    let outline = list.outline();
    let Some(mut word) = list.first()? else { return Ok(None) };
    let mut stepper = None;
    for rank in 0.. {
        if let ControlFlow::Break(result) = visit(rank, &word) {
            return Ok(Some(result));
        }
        tick(16 + word.len())?;
        if stepper.is_none() && outline.moves == Moves::OnWord {
            stepper = list.stepper(&word)?;
        }
        match stepper.as_mut().map(|stepper| stepper.step()).transpose()?.flatten() {
            Some(step) => step.apply(&mut word),
            None if list.advance(&mut word)? => stepper = None,
            None => break,
        }
    }
    Ok(None)
}

/// The word of this rank, or `None` past the end.
pub fn word_at(list: &dyn List, rank: &Rank) -> Result<Option<Word>> {
    if *rank == Rank::ZERO {
        return list.first();
    }
    let size = size_if_needed(list, rank)?;
    match size {
        Some(size) if *rank >= size => Ok(None),
        Some(size) if list.outline().walks() && rank + &Rank::ONE == size => list.last(),
        Some(_) if !list.outline().walks() => list.unrank(rank).map(Some),
        _ => {
            let Some(mut word) = list.first()? else { return Ok(None) };
            let steps = rank.to_u64().unwrap_or(u64::MAX);
            Ok((skip_words(list, &mut word, steps)? == steps).then_some(word))
        }
    }
}

/// The size, unless stepping to `rank` can do without it.
fn size_if_needed(list: &dyn List, rank: &Rank) -> Result<Option<Rank>> {
    let needless = is_near_start(list, rank)?
        && list.log2_size()?.is_none_or(|bounds| bounds.low > rank.bits() as f64);
    if needless { Ok(None) } else { list.size().map(Some) }
}

/// The rank of the member `word`, or `None` if it is known to be `limit` or more.
pub fn rank_below(list: &dyn List, word: &[u32], limit: Option<&Rank>) -> Result<Option<Rank>> {
    let by_walking = |limit: &Rank| {
        let found = visit_words(list, |rank, met| match rank {
            _ if u128::from(rank) >= limit.saturated() => ControlFlow::Break(None),
            _ if met == word => ControlFlow::Break(Some(rank.into())),
            _ => ControlFlow::Continue(()),
        });
        found.map(Option::flatten)
    };
    let Some(limit) = limit else { return list.rank(word).map(Some) };
    // Comparing a word costs about as much as one limb of a rank does.
    let limbs = list.log2_size()?.map_or(0.0, |bounds| bounds.low / 64.0);
    if list.outline().walks() || (limit.saturated() as f64) <= limbs {
        return by_walking(limit);
    }
    match list.rank(word) {
        Err(Error::Limit(_)) if is_near_start(list, limit)? => by_walking(limit),
        rank => rank.map(Some),
    }
}

/// The smaller of the size and `limit`, with no more counting or walking than that takes.
pub fn size_at_most(list: &dyn List, limit: &Rank) -> Result<Rank> {
    match list.log2_size()? {
        _ if *limit == Rank::ZERO => Ok(Rank::ZERO),
        Some(bounds) if bounds.low > limit.bits() as f64 => Ok(limit.clone()),
        Some(_) => Ok(list.size()?.min(limit.clone())),
        None => match list.first()? {
            Some(mut word) => {
                let steps = limit.to_u64().unwrap_or(u64::MAX) - 1;
                Ok((1 + skip_words(list, &mut word, steps)?).into())
            }
            None => Ok(Rank::ZERO),
        },
    }
}

/// The word after the member `word`; the first comes after the last.
pub fn successor(list: &dyn List, mut word: Word) -> Result<Word> {
    Ok(if list.advance(&mut word)? { word } else { list.first()?.unwrap_or(word) })
}

/// The word before the member `word`; the last comes before the first.
pub fn predecessor(list: &dyn List, mut word: Word) -> Result<Word> {
    Ok(if list.retreat(&mut word)? { word } else { list.last()?.unwrap_or(word) })
}
