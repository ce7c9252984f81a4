//! Rows in bulk: consecutive ones from block tables, scattered ones by rank, on many threads.

mod any_content;
mod convert;
mod cycles;
mod encoded;
mod filling;
mod given;
mod marks;
mod move_tables;
mod moves;
mod painter;
mod pieces;
mod placing;
mod profile;
mod progressions;
mod ragged;
mod relabelled;
mod relay;
mod sample;
mod scattered;
mod sorted;
mod stream;
mod symbol_rows;
#[cfg(test)]
mod tests;
mod threads;
mod two_symbols;
mod unrank;
mod widen;

pub use convert::{CellType, Conversion, Converted};
pub use cycles::{de_bruijn, least_de_bruijn, universal_cycle};
pub use filling::fill_parallel;
pub use given::rank_rows;
pub use move_tables::MoveTables;
pub use placing::{Placing, Spot};
pub use relay::relay;
pub use sample::{bytes_per_draw, draw_positions, sample};
pub use scattered::{Ranks, unrank_rows};
pub use stream::{Rows, row_time};
pub use symbol_rows::{GivenRows, SymbolRows, pack_bits};
pub use threads::{run_all, share, write_shared};
