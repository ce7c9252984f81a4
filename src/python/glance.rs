//! Objects to show, as far as they take no real time to find.

use pyo3::prelude::*;

use super::listing::Listing;
use super::slices::offset_of_index;
use crate::formula::Rank;
use crate::list::Chunk;
use crate::machine::Word;
use crate::plan::effort::{Glances, at_a_glance};
use crate::rows::Rows;

/// Up to `count` objects from a position that lies in the listing.
#[pyfunction]
pub fn objects_at_a_glance<'py>(
    py: Python<'py>,
    listing: &Listing,
    position: Rank,
    count: usize,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let (layout, mut words) = (listing.layout(), Vec::new());
    let look = || {
        let mut rows = Rows::new(listing.selection.after(&position), layout)?;
        let (mut row, mut word) = (Chunk::default(), Word::new());
        while words.len() < count && row.refill(&mut rows, 1)? == 1 {
            layout.read(row.bytes(), &mut word)?;
            words.push(word.clone());
        }
        Ok(())
    };
    listing.run(py, || at_a_glance(&*listing.selection.list, look))?;
    words.iter().map(|word| listing.objects.make(py, word)).collect()
}

/// Single objects of a whole listing. One that `is_patient` takes whatever time they need.
#[pyclass(module = "coollex._core")]
pub struct Finder(Py<Listing>, Glances);

#[pymethods]
impl Finder {
    #[new]
    fn new(listing: Py<Listing>, is_patient: bool) -> Self {
        Self(listing, Glances::new(is_patient))
    }

    /// A negative rank counts from the end. `None` if it would take real time.
    fn find<'py>(&mut self, rank: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (listing, (offset, from)) = (self.0.get(), offset_of_index(rank)?);
        let word =
            listing.run(rank.py(), || self.1.find(&*listing.selection.list, offset, from))?;
        word.map(|word| listing.objects.make(rank.py(), &word)).transpose()
    }
}
