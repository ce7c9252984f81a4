//! One language per file: its definition, its count and its loopless successor.
//!
//! Comments cite three sources. "The k-ary paper" is Durocher, Li, Mondal, Ruskey and Williams,
//! *Cool-lex Order and k-ary Catalan Structures*; "the thesis" is Lapey, *Cooler than Cool*;
//! "Pop & Push" is Lapey and Williams, *Pop & Push: Ordered Tree Iteration in O(1)-Time*.

mod binary_strings;
mod bit_state;
mod bubble;
mod bubble_step;
mod combinations;
mod complete_contents;
mod contents;
mod dyck;
mod flips;
mod linked_word;
mod lukasiewicz;
mod membership;
mod motzkin;
mod multiset;
mod necklaces;
mod offsets;
mod partial;
mod product;
mod reciprocal;
mod selections;
mod set_partitions;
mod subsets;
mod sums;
#[cfg(test)]
mod tests;

pub use binary_strings::binary_strings;
pub use bubble::{bubble_words, find_counterexample};
pub use combinations::combinations;
pub use dyck::{coolk_words, dyck_prefixes, dyck_words};
pub use lukasiewicz::{lukasiewicz_of_length, lukasiewicz_words};
pub use membership::Membership;
pub use motzkin::{all_motzkin_words, all_schroder_words, motzkin_words};
pub use multiset::multiset_permutations;
pub use necklaces::{all_necklaces, divisors, necklaces, necklaces_with_content};
pub use offsets::bounded_compositions;
pub use partial::partial_permutations;
pub use product::product;
pub use reciprocal::reciprocal_dyck_words;
pub use selections::{compositions, selections};
pub use set_partitions::{BlockRules, set_partitions};
pub use subsets::subsets;
pub use sums::{Kind, PartRules, sums};
