//! Scores give each object a number. A scan makes them in rank order, and a reducer takes them.

mod given_rows;
mod grid;
mod interface;
mod inversions;
mod masks;
mod names;
mod occurrences;
mod reduce;
mod scan;
#[cfg(test)]
mod tests;
mod unlocal;
mod weighted;

pub use given_rows::score_rows;
pub use grid::Numbers;
pub use interface::{AnyScore, Score, Workspace};
pub use names::Subject;
pub use occurrences::occurrences;
pub use reduce::{Best, Tally, Writer};
pub use scan::Scan;
pub use weighted::{Vector, linear, linear_table, quadratic};
