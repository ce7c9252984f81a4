//! Combinatorial objects in cool-lex order.
//!
//! A cool-lex list is a tree of suffixes, so a language that can count its prefixes gets rank,
//! unrank, slices and block filling from shared code. Each module uses only those below it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `python` | the bindings; the only module that knows Python |
//! | [`stats`], [`trees`], [`batch`] | statistics; linked trees and bijections; rows in bulk |
//! | [`words`] | one language per file |
//! | [`order`] | the `Language` trait, and what all languages share |
//! | [`counting`] | exact counts: machine words first, big integers beyond |
//! | [`error`], [`interrupt`], [`limits`] | how a call fails, stops, or is refused |

pub mod batch;
pub mod counting;
pub mod error;
pub mod interrupt;
pub mod limits;
pub mod order;
#[cfg(feature = "python")]
mod python;
pub mod stats;
pub mod trees;
pub mod words;
