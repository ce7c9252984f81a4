//! Orders: each turns a set of words into a [`crate::list::List`].

pub mod coollex;
mod descent;
mod path_bytes;
mod scuts;
pub mod sorted;
mod table;
mod tree;

pub use descent::Descent;
pub use scuts::{SORTED, Scut, Scuts};
pub use table::{PathTable, Segment, Spelling};
pub use tree::{Readable, Tree};
