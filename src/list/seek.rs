//! Finding words and ranks in any list: by steps from either end or by ranking, whichever is
//! cheapest. An *offset* is a rank counted from either end.

use std::ops::ControlFlow;

use super::cost::{formula_is_quick, step_cost, walk_cost};
use super::interface::List;
use super::outline::{Access, Moves};
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::machine::{End, Word};

/// Where ranking is refused, a walk of up to this cost is taken instead: about 2^40 loopless steps,
/// which is further than a run of weeks gets in rows so long.
const LONGEST_WALK: f64 = 5.5e12;
/// The most that is spent on looking for a word near each end.
const LONGEST_SEARCH: f64 = 2e8;

enum Approach {
    Walk(Rank, End),
    /// The rank, and the walk to take if ranking is refused.
    Unrank(Rank, (Rank, End)),
    PastTheEnd,
}

/// Unless `may_count`, the other end is not considered.
fn route(list: &dyn List, offset: &Rank, from: End, may_count: bool) -> Result<(Approach, f64)> {
    let (outline, unranking) = (list.outline(), list.rank_cost());
    let walking = walk_cost(outline, offset, from);
    let walk = || Ok((Approach::Walk(offset.clone(), from), walking));
    // Going backwards through a language that is not what it claims to be could give other words.
    let keeps_on = outline.calls_host() && from == End::First;
    let Some(bounds) = list.log2_size()?.filter(|_| !keeps_on) else { return walk() };
    let in_nearer_half = bounds.low > (offset.bits() + 1) as f64;
    let spares_a_count = outline.access == Access::Searched && walking <= LONGEST_SEARCH;
    if *offset == Rank::ZERO || (walking <= unranking && (in_nearer_half || spares_a_count)) {
        return walk();
    }
    if !may_count {
        return Ok((Approach::PastTheEnd, walking.min(unranking)));
    }
    let size = match list.size() {
        Err(Error::Limit(_)) if walking <= LONGEST_WALK => return walk(),
        size => size?,
    };
    if *offset >= size {
        return Ok((Approach::PastTheEnd, 0.0));
    }
    let opposite = &(&size - offset) - &Rank::ONE;
    let returning = walk_cost(outline, &opposite, from.other());
    let rank = if from == End::First { offset } else { &opposite }.clone();
    let (steps, end) =
        if walking <= returning { (offset.clone(), from) } else { (opposite, from.other()) };
    Ok(match walking.min(returning) {
        cost if cost <= unranking => (Approach::Walk(steps, end), cost),
        _ => (Approach::Unrank(rank, (steps, end)), unranking),
    })
}

/// Whether the exact size takes no more than a few hundredths of a second.
pub fn is_quick_to_count(list: &dyn List) -> Result<bool> {
    match list.seeker() {
        Some(seeker) => seeker.is_quick_to_count(),
        None => Ok(list.log2_size()?.is_some_and(|it| formula_is_quick(list.outline(), it))),
    }
}

/// What [`word_at`] would cost. Finding that out takes no real time.
pub fn seek_cost(list: &dyn List, offset: &Rank, from: End) -> Result<f64> {
    if list.seeker().is_some() {
        return Ok(if *offset == Rank::ZERO { 0.0 } else { list.rank_cost() });
    }
    Ok(route(list, offset, from, is_quick_to_count(list)?)?.1)
}

/// The word at this offset, or `None` past the end.
pub fn word_at(list: &dyn List, offset: &Rank, from: End) -> Result<Option<Word>> {
    if let Some(seeker) = list.seeker() {
        return seeker.word_at(offset, from);
    }
    let rank = offset.to_u64().filter(|&it| from == End::First && it > 0);
    let Some((walker, rank)) = list.walker().zip(rank) else { return reach(list, offset, from) };
    let word = match walker.milestones().before(rank) {
        Some((known, mut word))
            if walk_cost(list.outline(), &(rank - known).into(), from)
                <= seek_cost(list, offset, from)? =>
        {
            walk_on(list, &mut word, &(rank - known).into(), from)?.then_some(word)
        }
        _ => reach(list, offset, from)?,
    };
    Ok(word.inspect(|word| walker.milestones().add(rank, word)))
}

/// The same, from an end of the list or by a rank.
fn reach(list: &dyn List, offset: &Rank, from: End) -> Result<Option<Word>> {
    // The common case, where no walk can compete.
    if from == End::First && list.rank_cost() < 2000.0 && *offset != Rank::ZERO {
        return (*offset < list.size()?).then(|| list.unrank(offset)).transpose();
    }
    let (steps, from) = match route(list, offset, from, true)?.0 {
        Approach::PastTheEnd => return Ok(None),
        Approach::Walk(steps, from) => (steps, from),
        Approach::Unrank(rank, (steps, from)) => match list.unrank(&rank) {
            Err(Error::Limit(_)) if walk_cost(list.outline(), &steps, from) <= LONGEST_WALK => {
                (steps, from)
            }
            word => return word.map(Some),
        },
    };
    let end = if from == End::First { list.first()? } else { list.last()? };
    let Some(mut word) = end else { return Ok(None) };
    Ok(walk_on(list, &mut word, &steps, from)?.then_some(word))
}

/// Moves `word` so many places away from an end; `false` if the list ends first.
fn walk_on(list: &dyn List, word: &mut Word, steps: &Rank, from: End) -> Result<bool> {
    let steps = steps.to_u64().unwrap_or(u64::MAX);
    if from == End::First {
        return Ok(list.skip(word, steps)? == steps);
    }
    for _ in 0..steps {
        tick(32 + word.len())?;
        if !list.retreat(word)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The offset of the member `word`, if it is below `limit` and is found within `budget`.
fn search(
    list: &dyn List,
    word: &[u32],
    from: End,
    limit: u64,
    mut budget: f64,
) -> Result<Option<u64>> {
    let each = step_cost(list.outline(), End::First);
    let limit = limit.min((budget / each) as u64);
    if from == End::Last {
        return Ok(Some(list.skip(&mut word.to_vec(), limit)?).filter(|&taken| taken < limit));
    }
    // Comparing words takes a pass over them, so it waits for the move that leaves `word`.
    let mut sought = None;
    if let Some(mut stepper) = list.stepper(word)? {
        sought = stepper.step()?.map(|step| (step, stepper.word()));
    }
    let (Some(mut met), mut taken) = (list.first()?, 0) else { return Ok(None) };
    while taken < limit && budget > 0.0 {
        if met != word
            && let Some(mut stepper) = list.stepper(&met)?
        {
            while let Some(step) = stepper.step()? {
                if let Some((_, after)) = sought.as_ref().filter(|(leaving, _)| *leaving == step) {
                    if stepper.word() == *after {
                        return Ok(Some(taken));
                    }
                    budget -= 2.0 * word.len() as f64;
                    tick(2 * word.len())?;
                }
                taken += 1;
                tick(8)?;
                if taken == limit || budget <= 0.0 {
                    return Ok(None);
                }
            }
            met = stepper.word();
        }
        if met == word {
            return Ok(Some(taken));
        }
        (taken, budget) = (taken + 1, budget - 8.0 * word.len() as f64);
        tick(32 + 8 * word.len())?;
        if !list.advance(&mut met)? {
            break;
        }
    }
    Ok(None)
}

/// The offset of the member `word`, or `None` if it is known to be `limit` or more.
pub fn offset_of(
    list: &dyn List,
    word: &[u32],
    from: End,
    limit: Option<&Rank>,
) -> Result<Option<Rank>> {
    if let Some(seeker) = list.seeker() {
        return seeker.offset_of(word, from, limit);
    }
    let counted_from = |end: End, offset: Rank| match end == from {
        true => Ok(Some(offset)),
        false => Ok(Some(&(&list.size()? - &offset) - &Rank::ONE)),
    };
    let ranking = list.rank_cost();
    let limit_within =
        |budget| limit.filter(|limit| walk_cost(list.outline(), limit, End::First) <= budget);
    let up_to = |limit: &Rank| {
        let found = search(list, word, from, limit.to_u64().unwrap_or(u64::MAX), f64::INFINITY);
        found.map(|offset| offset.map(Rank::from))
    };
    let near_an_end = |budget: f64| {
        for end in [from, from.other()] {
            if let Some(offset) = search(list, word, end, u64::MAX, budget.min(LONGEST_SEARCH))? {
                return counted_from(end, offset.into());
            }
        }
        Ok(None)
    };
    if let Some(limit) = limit_within(ranking) {
        return up_to(limit);
    }
    // A word with many ascents is deep in the tree of suffixes, and so far from both ends.
    let is_shallow = || word.windows(2).filter(|pair| pair[0] < pair[1]).count() <= 64;
    if (1e6..f64::INFINITY).contains(&ranking)
        && is_shallow()
        && let Some(offset) = near_an_end(ranking / 32.0)?
    {
        return Ok(Some(offset));
    }
    match list.rank(word) {
        Err(refusal @ Error::Limit(_)) => match limit_within(LONGEST_WALK) {
            Some(limit) => up_to(limit),
            None => near_an_end(LONGEST_SEARCH)?.ok_or(refusal).map(Some),
        },
        rank => counted_from(End::First, rank?),
    }
}

/// Shows `visit` each word with its offset, until it breaks or the words run out.
pub fn visit_words<R>(
    list: &dyn List,
    from: End,
    mut visit: impl FnMut(u64, &[u32]) -> ControlFlow<R>,
) -> Result<Option<R>> {
    let outline = list.outline();
    let (end, mut stepper) = (if from == End::First { list.first()? } else { list.last()? }, None);
    let Some(mut word) = end else { return Ok(None) };
    for rank in 0.. {
        if let ControlFlow::Break(result) = visit(rank, &word) {
            return Ok(Some(result));
        }
        tick(16 + word.len())?;
        if from == End::Last {
            if list.retreat(&mut word)? {
                continue;
            }
            break;
        }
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

/// The smaller of the size and `limit`, with no more counting or walking than that takes.
pub fn size_at_most(list: &dyn List, limit: &Rank) -> Result<Rank> {
    if let Some(seeker) = list.seeker() {
        return seeker.size_at_most(limit);
    }
    let is_quicker_walked = || {
        list.outline().access == Access::Searched
            && walk_cost(list.outline(), limit, End::First)
                <= list.rank_cost().min(LONGEST_WALK / 1e3)
    };
    match list.log2_size()? {
        _ if *limit == Rank::ZERO => Ok(Rank::ZERO),
        Some(bounds) if bounds.low > limit.bits() as f64 => Ok(limit.clone()),
        Some(_) if !is_quicker_walked() => Ok(list.size()?.min(limit.clone())),
        _ => match list.first()? {
            Some(mut word) => {
                let steps = limit.to_u64().unwrap_or(u64::MAX) - 1;
                Ok((1 + list.skip(&mut word, steps)?).into())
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
