//! Lex and colex order: one descent, through the [`crate::set::Branches`] of a set from either end.
//! Selections in cool-lex order go by it too.

mod blocks;
mod choices;
mod cursor;
mod descent;
mod list;
mod splits;
mod table;
mod twins;

pub use blocks::{Blocks, Tabulator};
pub use cursor::Cursor;
pub use descent::Descent;
pub use list::{Definition, Sorted};
pub use twins::sorted;
