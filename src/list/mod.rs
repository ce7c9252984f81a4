//! Words in an order: what a list must provide, and everything that follows for any list.

mod chain;
mod cost;
mod empty;
mod interface;
mod outline;
mod parts;
mod position_table;
mod recoded;
mod seek;
mod selection;
mod sieve;
mod sorting;
mod stepper;

pub use crate::set::PAD;
pub use chain::{Chain, Segments};
pub use cost::{is_quick_to_count, operation_cost, step_cost, walk_cost};
pub use empty::empty;
pub(crate) use interface::with_byte_count;
pub use interface::{AnyList, Code, LANES, List, MaskTable, RankTable, RowSource};
pub use outline::{Access, Bounds, Contents, End, Moves, Outline};
pub use parts::{Alphabet, Parts, Transform};
pub use position_table::PositionTable;
pub use recoded::Recoded;
pub use seek::{
    offset_of, predecessor, seek_cost, size_at_most, successor, visit_words, walk_on, word_at,
};
pub use selection::Selection;
pub use sieve::{Drawer, Members, Sieve, Spelling, member_at};
pub use sorting::{Form, Order, Sorting, Tree};
pub use stepper::{Move, Notation, Stepper};
