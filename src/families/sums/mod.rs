//! Partitions of an integer, and its compositions into any number of parts, in lex or colex order.

mod counts;
mod machine;

use std::sync::Arc;

use counts::ByCounts;
pub use machine::{Kind, PartRules};
use machine::{Parts, Sums};

use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::list::{AnyList, Contents, Moves, Outline, Sorting, empty};
use crate::machine::{End, SymbolOrder};
use crate::order::sorted::Sorted;

/// They are compared from this end.
pub fn sums(rules: PartRules, from: End) -> Result<AnyList> {
    check_length(rules.total)?;
    let Some(from_left) = Parts::new(rules.clone(), End::First)? else { return Ok(empty(0)) };
    let (largest_symbol, width) = (from_left.largest_part()?, from_left.longest);
    let parts = if from == End::First { Some(from_left) } else { Parts::new(rules, from)? };
    let Some(parts) = parts.map(Arc::new) else { return Ok(empty(0)) };
    let (contents, cells) = match parts.has_one_length {
        true => (Contents::Several, Some(width)),
        false => (Contents::SeveralLengths { pad: 0 }, None),
    };
    let ranking = ByCounts::new(parts.clone())?;
    let outline =
        Outline { width, largest_symbol, contents, access: ranking.access(), moves: Moves::None };
    let order = SymbolOrder::ascending(Arc::new(Sums { parts, cells }));
    Ok(Sorted::list(Sorting::plain(order, outline), ranking))
}
