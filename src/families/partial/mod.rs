//! The arrangements of some of the symbols of a multiset.

mod by_content;
mod words;

use std::sync::Arc;

use by_content::PartialByContent;
use words::Words;

use super::multiset::multiset_permutations;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::list::{AnyList, Chain, Order, Sorting, empty};
use crate::machine::{Content, Slope, some_of};
use crate::order::sorted::{Sorted, sorted};

/// The words of this length. `runs` pairs each distinct symbol with its count.
pub fn partial_permutations(runs: &[(u32, usize)], length: usize, order: Order) -> Result<AnyList> {
    let content = Content::new(runs.iter().copied(), Slope::FREE);
    if length > content.length {
        return Ok(empty(length));
    } else if length == 0 || length == content.length {
        return Ok(sorted(
            &multiset_permutations(if length == 0 { &[] } else { runs })?,
            order,
            None,
        )?
        .0);
    }
    check_length(content.length)?;
    let words = Words::new(content, length, order);
    if order == Order::CoolLex {
        return Ok(Arc::new(Chain(PartialByContent::new(words)?)));
    }
    let order = order.of(some_of(words.content.clone(), length, order.from()));
    Ok(Sorted::list(Sorting::plain(order, words.outline()), words))
}
