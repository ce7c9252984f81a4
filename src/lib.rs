//! Combinatorial objects in cool-lex order.
//!
//! A cool-lex list is a tree of suffixes, so a language that can count its prefixes gets rank,
//! unrank, slices and block filling from shared code. Each module uses only those below it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `python` | the bindings; the only module that knows Python |
//! | [`sieve`] | what conditions leave of a list |
//! | [`score`] | statistics of objects and of whole lists |
//! | [`trees`] | linked trees and their encodings |
//! | [`rows`] | rows in bulk |
//! | [`families`] | one language per file |
//! | [`order`] | from a set of words to its list |
//! | [`list`] | the `List` trait; slices, seeking, chains and recodings |
//! | [`set`] | words, contents and random members, with no order |
//! | [`counting`] | exact counts: machine words first, big integers beyond |
//! | [`kernel`] | loops in the instructions of the CPU at hand |
//! | [`limits`], [`interrupt`], [`memory`], [`error`] | how a call is refused, stops or fails |
//! | [`switch`] | how tests force a route |

pub mod counting;
pub mod error;
pub mod families;
pub mod interrupt;
pub mod kernel;
pub mod limits;
pub mod list;
pub mod memory;
pub mod order;
#[cfg(feature = "python")]
mod python;
pub mod rows;
pub mod score;
pub mod set;
pub mod sieve;
pub mod switch;
pub mod trees;
