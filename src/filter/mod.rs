//! What some conditions leave of a list, as a list.
//!
//! Local conditions on a ranked list are *counted*: a descent leaves out the subtrees that have no
//! member. Any others are *scanned*: tried on all that is left, a batch at a time.

mod batches;
mod condition;
mod counted;
mod draw;
mod gather;
mod list;
mod members;
mod nearest;
mod scanned;
mod staked;
mod subtree;
mod table;
mod tabled;
#[cfg(test)]
mod tests;

pub use condition::{Condition, Predicate, Test, question};
pub use list::filtered;
pub use nearest::nearest_to_bound;
pub use tabled::Tabled;
