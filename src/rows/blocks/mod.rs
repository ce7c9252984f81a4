//! Fills rows a block at a time, by traversing the tree of suffixes.
//!
//! All the words that end in one suffix stand together, and their prefixes are the whole list of a
//! smaller content. That list is kept once, as a table. In the list of three ones and three zeros,
//! the words that end in `10` and `1` are:
//!
//! ```text
//! table for 2 ones, 2 zeros      table for 2 ones, 3 zeros
//!     0110 10                        01100 1
//!     1010 10                        10100 1
//!     ...                            ...
//!     1100 10                        11000 1
//! ```
//!
//! A block of output is a table with its suffix painted in, which takes no branch per row.

mod any_content;
mod marks;
mod move_tables;
mod painter;
mod relabelled;
mod sorted;
mod suffix_tree;
mod traversal;
mod two_symbols;

pub use any_content::Blocks;
pub use move_tables::MoveTables;
pub use relabelled::{Cut, Relabelled};
pub use sorted::SortedBlocks;
pub use two_symbols::BitBlocks;
