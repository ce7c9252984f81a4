//! Statistics of words, paths and trees, on single rows and over whole families.

mod climb;
mod dyck;
mod measure;
mod tally;
mod word;

pub use measure::{Measure, Subject};
pub use tally::{distribution, measure_rows};
