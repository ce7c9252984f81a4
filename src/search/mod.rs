//! The best objects by branch and bound: one search, with a bound for each kind of score.
//!
//! Bounds are in floats, with a margin for their rounding. They only choose which words are looked at.
//! Each of those is then judged by the exact scores, so the answer is that of a scan.

mod assignment;
mod best;
mod bound;
mod endings;
mod leaders;
mod linear;
mod pairs;
mod picks;
mod problem;
mod relax;
mod run;
mod scale;
mod teams;
mod ties;
mod tours;
mod tree;

pub use best::{Asked, Found, ranks_of};
pub use run::{Progress, Search};
