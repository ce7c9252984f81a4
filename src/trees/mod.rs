//! Trees: their words, the arrays that describe them, and cursors that relink them in place.

mod binary;
mod degrees;
mod flat_parents;
mod kary;
mod links;
mod ordered;
mod rows;
mod shape;
#[cfg(test)]
mod tests;

pub use degrees::{degrees_to_dyck, dyck_to_degrees, trees_by_degrees};
pub use links::{Links, NONE, TreeCursor, TreeMove};
pub use rows::TreeRows;
pub use shape::{Encoding, Scratch, Shape};

/// A cursor on the tree of `word`, a valid word of this shape. `coolk` picks the order of
/// k-ary trees over that of binary trees, which only `k = 2` has.
pub fn cursor(shape: Shape, coolk: bool, word: &[u32]) -> Box<dyn TreeCursor> {
    match shape {
        Shape::Ordered => Box::new(ordered::OrderedCursor::new(word)),
        Shape::Kary(2) if !coolk => Box::new(binary::BinaryCursor::new(word)),
        Shape::Kary(k) => Box::new(kary::KaryCursor::new(word, k)),
    }
}
