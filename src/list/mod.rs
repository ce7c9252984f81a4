//! Words in an order: what a list must provide, and everything that follows for any list.

mod bitmap;
mod census;
mod chain;
mod chunk;
mod cost;
mod empty;
mod interface;
mod joined;
mod layout;
mod milestones;
mod outline;
mod parts;
mod position_table;
mod recoded;
mod seek;
mod sink;
mod slice;
mod sorting;
mod stepper;
mod tables;

pub use bitmap::{count_ones, fill_ones, list_ones};
pub use census::{Batch, Census};
pub use chain::{Chain, Segments};
pub use chunk::{Chunk, Fill};
pub use cost::{operation_cost, step_cost, walk_cost};
pub use empty::empty;
pub use interface::{
    AnyList, Code, ContentEngine, List, Pieces, RowSource, Seeker, Walker, is_one_part,
};
pub use joined::{Joined, Measure};
pub use layout::{Cell, Layout, cells, cells_mut, with_cell};
pub use milestones::Milestones;
pub use outline::{Access, Bounds, Contents, Moves, Outline};
pub use parts::{Alphabet, Parts, Transform};
pub use position_table::PositionTable;
pub use recoded::Recoded;
pub use seek::{
    is_quick_to_count, offset_of, predecessor, seek_cost, size_at_most, successor, visit_words,
    word_at,
};
pub use sink::{Sink, Start, Stream};
pub use slice::{Slice, Stretch};
pub use sorting::{Form, Order, Sorting};
pub use stepper::{Move, Notation, Stepper};
pub(crate) use tables::with_byte_count;
pub use tables::{LANES, MaskTable, NO_RANK, RankTable};
