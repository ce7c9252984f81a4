//! Scores give each object a number. A scan makes them in rank order, and a reducer takes them.

mod adjacent;
mod before;
mod choices;
mod decisions;
mod fitting;
mod given_rows;
mod grid;
mod interface;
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
mod subject;
mod tabulated;
#[cfg(test)]
pub mod tests;
mod tree_names;
mod unlocal;
mod weighted;

pub use adjacent::adjacent;
pub use before::before;
pub use choices::of_choices;
pub use decisions::{Draft, Layer};
pub use fitting::{inside, on_list};
pub use given_rows::score_rows;
pub use grid::Numbers;
pub use interface::{
    AnyScore, Distance, Forbids, Law, Local, Memory, Neighbours, Rule, Score, Terms, Workspace,
};
pub use names::length;
pub use occurrences::occurrences;
pub use plain::{PlainReader, counts_sorted};
pub use reduce::{Best, Tally, Writer, compared, whole};
pub use renamed::{Renaming, renamed};
pub use runs::{Runs, of_runs};
pub use scan::{Block, Columns, Reducer, Scan, scan_time, structure_of};
pub use subject::Subject;
pub use tabulated::tabulated;
pub use weighted::{Vector, linear, linear_table, quadratic};
