//! The planner: every choice between two routes to one result, with its thresholds.
//!
//! It is given facts and does no work, so the engines call it. No result depends on it, which tests
//! check through [`crate::base::switch`]. Times are rough nanoseconds: only their ratios matter.

pub mod counting;
pub mod effort;
pub mod rows;
pub mod samples;
pub mod scores;
pub mod search;
pub mod threads;
