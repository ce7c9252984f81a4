//! Sets of words, apart from any order.

mod content;
mod random;

pub use content::{Content, Slope, check_symbols};
pub use random::{Random, Sampler, Weights, complete_word, random_below, shuffled};

pub type Word = Vec<u32>;
