//! Cool-lex order itself: what a language must provide, and everything that follows from it.

mod bit_rank;
mod bit_table;
mod cells;
mod chain;
mod content;
mod distinct_rank;
mod empty;
mod fixed;
mod language;
mod partitions;
mod random;
mod recoded;
mod scut_rank;
pub mod scuts;
mod seek;
mod selection;
mod stepper;

pub use bit_table::BitTable;
pub use cells::Cells;
#[cfg(test)]
pub use cells::accesses;
pub use chain::{Chain, ContentList};
pub use content::{Content, Slope, check_symbols};
pub use empty::empty;
pub use fixed::{Counter, Definition, Fixed};
pub use language::{Bounds, Language, Outline, PAD, Part, Shared, View, Word};
pub use partitions::complete_contents;
pub use random::{Random, Sampler, Weights, random_below, shuffled};
pub use recoded::{Code, Recoded};
pub use seek::{predecessor, rank_below, size_at_most, successor, visit_words, walk, word_at};
pub use selection::Selection;
pub use stepper::{Move, Stepper};
