//! The statistics of one family.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Threads, allowed, on_rows};
use super::convert::extract_word;
use super::listing::Listing;
use super::tree::Kind;
use crate::score::{self, Measure, Subject};
use crate::set::Slope;

#[pyclass(frozen, module = "coollex._core")]
pub struct Statistics(Vec<(&'static str, Measure)>);

impl Statistics {
    fn named(&self, name: &str) -> PyResult<Measure> {
        let found = self.0.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, measure)| measure)
            .ok_or_else(|| PyValueError::new_err(format!("unknown statistic {name}")))
    }
}

#[pymethods]
impl Statistics {
    #[staticmethod]
    fn of_words() -> Self {
        Self(Subject::Word.measures())
    }

    #[staticmethod]
    fn of_dyck_words() -> Self {
        Self(Subject::DyckWord.measures())
    }

    /// A symbol rises by `symbol * gain - fall`.
    #[staticmethod]
    fn of_paths(gain: i64, fall: i64) -> Self {
        Self(Subject::Path(Slope { gain, fall }).measures())
    }

    #[staticmethod]
    fn of_trees(kind: Kind) -> Self {
        Self(Subject::Tree(kind.0).measures())
    }

    #[getter]
    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }

    fn measure(&self, listing: &Listing, name: &str, symbols: &Bound<'_, PyAny>) -> PyResult<i64> {
        let (measure, word) = (self.named(name)?, extract_word(symbols, listing.outline.padded())?);
        let work = || {
            listing.selection.check(&word).and_then(|()| measure.of(&word, &mut Default::default()))
        };
        Ok(listing.run(symbols.py(), work)?)
    }

    fn measure_rows<'py>(
        &self,
        listing: &Listing,
        name: &str,
        rows: &Bound<'py, PyAny>,
        threads: Threads,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (selection, measure) = (&listing.selection, self.named(name)?);
        let work = |rows: &[u8], numbers| {
            score::measure_rows(selection, measure, rows, listing.layout(), numbers)
        };
        Ok(on_rows(listing, rows, threads, work)?.concat().into_pyarray(rows.py()))
    }

    /// Each tuple of values that occurs, with its count.
    fn distribution(
        &self,
        py: Python<'_>,
        listing: &Listing,
        names: Vec<String>,
        threads: Threads,
    ) -> PyResult<Vec<(Vec<i64>, u64)>> {
        let measures = names.iter().map(|name| self.named(name)).collect::<PyResult<Vec<_>>>()?;
        let work = || score::distribution(&listing.selection, &measures, allowed(threads));
        Ok(listing.run_on_rows(py, usize::MAX, work)?.into_iter().collect())
    }
}
