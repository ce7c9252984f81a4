//! Words in an order: what a list must provide, and everything that follows for any list.

mod chain;
mod cost;
mod empty;
mod interface;
mod outline;
mod parts;
mod recoded;
mod seek;
mod selection;
mod stepper;

pub use chain::{Chain, Segments};
pub use cost::{is_quick_to_count, is_quick_to_reach};
pub use empty::empty;
pub use interface::{AnyList, Code, LANES, List, RankTable, RowSource};
pub use outline::{Access, Bounds, Contents, Moves, Outline, PAD};
pub use parts::{Alphabet, Parts, Transform};
pub use recoded::Recoded;
pub use seek::{
    predecessor, rank_below, size_at_most, skip_words, successor, visit_words, word_at,
};
pub use selection::Selection;
pub use stepper::{Move, Stepper};
