//! Scores give each object a number. A scan makes them in rank order, and a reducer takes them.

pub mod count;
mod given_rows;
mod grid;
mod interface;
mod interval;
mod inversions;
mod masks;
mod names;
mod occurrences;
mod plain;
mod reduce;
mod renamed;
mod row_sums;
mod runs;
mod scan;
#[cfg(test)]
pub mod tests;
mod tree_names;
mod unlocal;
mod weighted;

pub use given_rows::score_rows;
pub use grid::Numbers;
pub use interface::{AnyScore, Score, State, Workspace};
pub use interval::{Interval, Verdict};
pub use names::Subject;
pub use occurrences::occurrences;
pub use reduce::{Best, Tally, Writer, compared};
pub use renamed::renamed;
pub use runs::{Counts, of_runs};
pub use scan::{Block, Reducer, Scan};
pub use weighted::{Vector, linear, linear_table, quadratic};
