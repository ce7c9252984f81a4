//! Rows in bulk: consecutive ones from block tables, scattered ones by rank, on many threads.

mod bit_blocks;
mod blocks;
mod kernel;
mod layout;
mod painter;
mod rows;
mod sample;
mod scattered;
mod sink;
mod suffix_tree;
#[cfg(test)]
mod tests;
mod threads;
mod walk;

pub use kernel::vectorised;
pub use layout::{Cell, Layout, cells, cells_mut, with_cell};
pub use rows::{Fill, Rows};
pub use sample::sample;
pub use scattered::{Ranks, rank_rows, read_word, unrank_rows};
pub use threads::{fill_parallel, run_all, share, threads_for, write_shared};
