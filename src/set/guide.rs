//! A subset of some arrangements, as a reader from the right meets it.

use smallvec::SmallVec;

use super::Unread;
use crate::error::Result;

/// What a guide remembers of a suffix.
#[derive(Clone, Default)]
pub struct Place {
    pub node: u32,
    pub values: SmallVec<[i64; 4]>,
}

/// `None` prunes. A place need not lead to a member, but that of a whole word is one.
pub trait Guide: Send + Sync {
    /// Before any symbol of a content is read.
    fn root(&self, sorted: &[u32]) -> Result<Option<Place>>;
    /// Reads the `symbol` that follows the prefix `unread`.
    fn step(&self, place: &Place, unread: Unread, symbol: u32) -> Result<Option<Place>>;
}
