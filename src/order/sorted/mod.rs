//! Lex and colex order: the words of a machine that reads from the left or from the right, in the
//! order of their symbols. Selections with repeats go by it in cool-lex order too.

mod choices;
mod list;
mod of_machine;
mod ranker;
mod reordered;
mod splits;

pub use list::{Ranking, Sorted};
pub use of_machine::of_machine;
pub use reordered::sorted;
