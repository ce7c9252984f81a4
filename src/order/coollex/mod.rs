//! Cool-lex order on one content: the tree of suffixes, and ranks from counts of prefixes.

mod bit_rank;
mod bit_table;
mod byte_table;
mod cells;
mod distinct_rank;
mod fixed;
mod scut_rank;
pub mod steps;

pub use bit_table::BitTable;
pub use cells::Cells;
#[cfg(test)]
pub use cells::accesses;
pub use fixed::{Definition, Fixed};
