//! Work on a listing, during which other threads run if it may be long.

use pyo3::prelude::*;

use super::listing::Listing;
use crate::base::error::Result;
use crate::base::limits::check_working_room;
use crate::list::{self, RowSource, Slice};
use crate::plan::effort::may_be_long;

impl Listing {
    fn check_room(&self) -> Result<()> {
        // Steppers of larger symbols hold a linked list and a stack, and so does a descent.
        let is_plain = self.outline.largest_symbol <= 1
            && self.outline.moves != list::Moves::OnOtherForm
            && (self.outline.width < 1 << 16
                || !matches!(self.base.row_source(), RowSource::Sorted(_)));
        check_working_room(self.outline.width, if is_plain { 16 } else { 40 })
    }

    /// Its selection, of a list that is given tables if so many ranks pay for them.
    pub fn for_ranks(&self, count: usize) -> Result<Slice> {
        let list = self.tabled.list(&self.selection.list, count)?;
        Ok(Slice { list, ..self.selection.clone() })
    }

    /// Runs work on one word.
    pub fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<R> + Send,
    ) -> Result<R> {
        self.check_room()?;
        self.count(py, work)
    }

    /// Runs work on the size.
    pub fn count<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<R> + Send,
    ) -> Result<R> {
        super::host::run(py, may_be_long(self.outline) && !self.outline.calls_host(), work)
    }

    /// Runs work on `rows` words.
    pub fn run_on_rows<R: Send>(
        &self,
        py: Python<'_>,
        rows: usize,
        work: impl FnOnce() -> Result<R> + Send,
    ) -> Result<R> {
        let many = rows > 256 && !self.outline.calls_host();
        if many {
            self.check_room().and_then(|()| super::host::run(py, true, work))
        } else {
            self.run(py, work)
        }
    }
}
