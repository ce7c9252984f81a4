//! Rows in bulk: consecutive ones from block tables, scattered ones by rank, on many threads.

mod blocks;
mod chunk;
mod convert;
mod cycles;
mod engine;
mod given;
mod layout;
mod moves;
mod plan;
mod progressions;
mod sample;
mod scattered;
mod sifted;
mod sink;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

pub use crate::kernel::{Brush, Kernel, repeat_row, vectorised};
pub use blocks::MoveTables;
pub use chunk::{Chunk, Fill};
pub use convert::{CellType, Conversion, Converted};
pub use cycles::{de_bruijn, universal_cycle};
pub use given::{GivenRows, SymbolRows, pack_bits, rank_rows};
pub use layout::{Cell, Layout, cells, cells_mut, with_cell};
pub use plan::expected_rows;
pub use sample::{bytes_per_draw, sample};
pub use scattered::{Ranks, answers_changed, unrank_rows};
pub use sifted::SiftedRows;
pub use stream::Rows;
pub use threads::{
    cores, fill_parallel, run_all, share, threads_for, threads_for_run, write_shared,
};
