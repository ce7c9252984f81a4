//! The statistics of one family.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::ranking_work;
use super::convert::read_word;
use super::listing::Listing;
use super::tree::shape_of_arity;
use crate::batch::{run_all, share, threads_for};
use crate::order::Slope;
use crate::stats::{self, Measure, Subject};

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
    fn of_trees(arity: usize) -> Self {
        Self(Subject::Tree(shape_of_arity(arity)).measures())
    }

    #[getter]
    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }

    fn measure(&self, listing: &Listing, name: &str, symbols: &Bound<'_, PyAny>) -> PyResult<i64> {
        let (measure, word) = (self.named(name)?, read_word(symbols, listing.outline.padded)?);
        let work = || {
            listing.selection.check(&word).and_then(|()| measure.of(&word, &mut Default::default()))
        };
        Ok(listing.run(symbols.py(), work)?)
    }

    fn measure_rows<'py>(
        &self,
        listing: &Listing,
        name: &str,
        rows: PyReadonlyArray1<'py, u8>,
        count: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (py, rows, selection, measure) =
            (rows.py(), rows.as_slice()?, &listing.selection, self.named(name)?);
        let jobs =
            share(count, threads_for(selection, ranking_work(listing, count), threads)).collect();
        let work =
            |numbers| stats::measure_rows(selection, measure, rows, listing.layout(), numbers);
        Ok(listing.run_on_rows(py, count, || run_all(jobs, work))?.concat().into_pyarray(py))
    }

    /// Each tuple of values that occurs, with its count.
    fn distribution(
        &self,
        py: Python<'_>,
        listing: &Listing,
        names: Vec<String>,
        threads: usize,
    ) -> PyResult<Vec<(Vec<i64>, u64)>> {
        let measures = names.iter().map(|name| self.named(name)).collect::<PyResult<Vec<_>>>()?;
        let work = || stats::distribution(&listing.selection, &measures, threads);
        Ok(listing.run_on_rows(py, usize::MAX, work)?.into_iter().collect())
    }
}
