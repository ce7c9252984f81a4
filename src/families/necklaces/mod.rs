//! Necklaces and Lyndon words: least rotations, in cool-lex order with the symbols reversed.
//!
//! No fast ranking is known, so ranks are found by walking.

mod beads;
mod count;
mod leap;
mod list;
mod step;
mod subtrees;
mod weights;

pub use count::divisors;
pub use list::{necklaces, necklaces_with_content};
pub use weights::all_necklaces;
