//! Combinatorial objects in cool-lex order and others.
//!
//! A family is a small machine. One diagram, compiled from any machine, counts, ranks and bounds its
//! words. Formulas, steppers and block tables are optional fast paths. Each module uses only those below it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `python` | the bindings; the only module that knows Python |
//! | [`search`] | the best objects, by branch and bound |
//! | [`filter`] | what conditions leave of a list, as a list |
//! | [`count`] | a list and some local scores as one machine; distributions and best objects |
//! | [`symmetry`] | one word of each orbit, as a list |
//! | [`score`] | statistics of objects, and scans of whole lists |
//! | [`trees`] | linked trees and their encodings |
//! | [`rows`] | rows in bulk |
//! | [`families`] | one language per file |
//! | [`blocks`] | the traversal of a tree a block at a time |
//! | [`order`] | from a set of words to its list |
//! | [`diagram`] | a machine as a graph, and counts of its paths |
//! | [`plan`] | the choice between routes, with its thresholds |
//! | [`list`] | the `List` trait; slices, seeking, chains and recodings |
//! | [`machine`] | sets of words, with no order |
//! | [`formula`] | exact counts: machine words first, big integers beyond |
//! | [`base`] | errors, interrupts, limits, memory and the CPU's own loops |

pub mod base;
pub mod blocks;
pub mod count;
pub mod diagram;
pub mod families;
pub mod filter;
pub mod formula;
pub mod list;
pub mod machine;
pub mod order;
pub mod plan;
#[cfg(feature = "python")]
mod python;
pub mod rows;
pub mod score;
pub mod search;
pub mod symmetry;
#[cfg(test)]
mod tests;
pub mod trees;
