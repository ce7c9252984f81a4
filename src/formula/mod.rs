//! Exact counts of valid prefixes, and counters that follow a content as it loses symbols.

mod ballot;
mod closed_form;
mod counters;
mod flats;
mod kary;
mod limbs;
mod lukasiewicz;
mod memo;
mod motzkin;
mod number;
mod onward;
pub mod partial;
mod selections;

pub use ballot::Ballot;
pub use closed_form::{ClosedForm, binomial};
pub use counters::{BitCounter, Counter, DipCounter, last_where};
pub use flats::Flats;
pub use kary::{KaryBand, KaryRow, KaryStake};
pub use limbs::{Limbs, from_digits};
pub use lukasiewicz::FirstDips;
pub use memo::Memo;
pub use motzkin::Reflection;
pub use number::{Count, Rank, SMALL_BITS};
pub use onward::{Backwards, Reflected};
pub use selections::Selections;
