//! Lex and colex order: one descent, through the [`crate::set::Branches`] of a set from either end.

mod blocks;
mod choices;
mod cursor;
mod descent;
mod list;
mod splits;
mod table;

pub use blocks::{Blocks, Tabulator};
pub use cursor::Cursor;
pub use descent::Descent;
pub use list::sorted;

use crate::counting::Rank;
use crate::error::Result;
use crate::list::RankTable;
use crate::set::Word;

/// Ranks the *paths* of a tree: its words with their symbols as they are read. Smaller ones come first.
trait Ranker: Send + Sync {
    fn rank(&self, path: &[u32]) -> Result<Rank>;
    fn unrank(&self, rank: &Rank) -> Result<Word>;
    /// Roughly the nanoseconds of either.
    fn cost(&self) -> f64;

    /// For words as they appear, in the order of the list.
    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }
}
