//! Sets of words, apart from any order.

mod branches;
mod content;
mod guide;
mod history;
mod padded;
mod random;
mod rules;
mod selections;
mod shapes;

pub use branches::{Branches, Node, Share};
pub use content::{Content, Slope, check_symbols};
pub use guide::{Guide, Place};
pub use history::{Tallied, TalliedCounts};
pub use padded::Padded;
pub use random::{Random, Sampler, Weights, complete_word, random_below, shuffled};
pub use rules::{AnyWords, Arrangements, Paths, Rules, Unread};
pub use selections::{Caps, counts_of, picks_of};
pub use shapes::Shape;

pub type Word = Vec<u32>;

/// Fills the end of a row whose word is shorter than the others.
pub const PAD: u32 = 255;
