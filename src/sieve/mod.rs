//! What some conditions leave of a list, as a list.
//!
//! Local conditions on a ranked list are *counted*: a descent leaves out the subtrees that have no
//! member. Any others then *filter* what is left, a batch at a time.

mod blocks;
mod condition;
mod counted;
mod counter;
mod descending;
mod draw;
mod filtered;
mod gather;
mod nearest;
mod search;
mod sifted;
mod staircase;
mod sums;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use condition::{Condition, Judge, Test};
use counted::Counted;
pub use nearest::nearest_to_bound;
use sifted::Sifted;

use crate::error::Result;
use crate::list::AnyList;
use crate::score::count::Reading;

/// The words of `base` that meet all the conditions, in its order. It does no real work.
pub fn sift(base: &AnyList, conditions: &[Condition]) -> Result<AnyList> {
    let is_ranked = !base.outline().walks();
    if is_ranked && base.log2_size()?.is_some_and(|size| size.high < 0.0) {
        return Ok(base.clone());
    }
    let (local, others): (Vec<_>, Vec<_>) = conditions.iter().cloned().partition(|condition| {
        is_ranked && condition.bounded().is_some_and(|(score, _)| Reading::fits(base, &*score))
    });
    let mut list = base.clone();
    if !local.is_empty() {
        let reading = Reading::new(base, Condition::merged(&local))?;
        let counted = reading.filter(Reading::merges_words).map(|it| Arc::new(Counted::new(it)));
        list = Arc::new(Sifted::new(list, local, counted, true)?);
    }
    if !others.is_empty() {
        list = Arc::new(Sifted::new(list, others, None, false)?);
    }
    Ok(list)
}
