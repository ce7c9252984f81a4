//! Trees: their words, the arrays that describe them, and cursors that relink them in place.

mod binary;
mod decode;
mod degrees;
mod flat;
mod kary;
mod kind;
mod links;
mod ordered;
mod rows;
#[cfg(test)]
mod tests;

pub use degrees::{degrees_to_dyck, dyck_to_degrees, trees_by_degrees};
pub use kind::{NodeArray, Scratch, TreeKind};
pub use links::{Links, NONE, TreeCursor, TreeMove};
pub use rows::TreeRows;

/// A cursor on the tree of `word`, a valid word of this kind.
pub fn cursor(kind: TreeKind, word: &[u32]) -> Box<dyn TreeCursor> {
    match kind {
        TreeKind::Ordered => Box::new(ordered::OrderedCursor::new(word)),
        TreeKind::Binary => Box::new(binary::BinaryCursor::new(word)),
        TreeKind::Kary(k) => Box::new(kary::KaryCursor::new(word, k)),
    }
}
