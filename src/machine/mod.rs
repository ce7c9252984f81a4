//! Sets of words as small machines, apart from any order.

mod arrangements;
mod bits;
mod cells;
mod content;
mod cursor;
mod interface;
mod inversions;
mod padded;
mod paths;
mod random;
mod selections;
mod state;

pub use arrangements::{Arrangements, Prefixes, some_of};
pub use bits::Bits;
pub use cells::{Cells, Limit};
pub use content::{Content, Slope, check_symbols};
pub use cursor::{Cursor, SymbolOrder};
pub use interface::{AnyMachine, End, Machine, Share, Unread, first_within};
pub use inversions::{Tallied, TalliedCounts};
pub use padded::PAD;
pub use paths::Paths;
pub use random::{Draws, Random, Sampler, Weights, complete_word, random_below, shuffled};
pub use selections::{Caps, Counts, Picks, counts_of, picks_of};
pub use state::{Fold, State, Tracked, Word};
