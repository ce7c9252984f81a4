//! A scan of a listing, which Python takes in runs so that it can report and save its progress.

use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use pyo3::{PyTraverseError, PyVisit};

use super::allocate::flat;
use super::arguments::Size;
use super::arrays::{Threads, allowed};
use super::cpython::{int_tuple, new_int, new_tuple};
use super::listing::Listing;
use super::scores::{Score, number};
use crate::filter::question;
use crate::formula::Rank;
use crate::plan::threads::allowing;
use crate::score::{self, Best, Tally, Writer, structure_of};

/// Each method passes the next `count` objects, or all that are left, and first returns how many.
#[pyclass(module = "coollex._core")]
pub struct Scan {
    listing: Py<Listing>,
    scan: score::Scan,
    threads: Option<usize>,
    /// What a later object must beat to be among the best.
    bar: i64,
}

impl Scan {
    fn run<R: Send>(
        &mut self,
        py: Python<'_>,
        count: usize,
        work: impl FnOnce(&mut score::Scan) -> crate::base::error::Result<R> + Send,
    ) -> PyResult<R> {
        Ok(self
            .listing
            .get()
            .run_on_rows(py, count, || allowing(self.threads, || work(&mut self.scan)))?)
    }
}

#[pymethods]
impl Scan {
    #[new]
    fn new(
        py: Python<'_>,
        listing: Py<Listing>,
        scores: Vec<Py<Score>>,
        threads: Threads,
    ) -> PyResult<Self> {
        let (scores, selection) =
            (scores.iter().map(|it| it.get().0.clone()).collect(), listing.get().selection.clone());
        let scan = listing
            .get()
            .run(py, || allowing(allowed(threads), || score::Scan::new(selection, scores)))?;
        Ok(Self { listing, scan, threads: allowed(threads), bar: i64::MIN })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    /// `out` has the score's dtype, and its length is the count.
    fn write(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (py, unit) = (out.py(), self.scan.units()[0]);
        let mut out: PyReadwriteArray1<'_, i64> = flat::<i64>(out)?.extract()?;
        let mut rest = out.as_slice_mut()?;
        let count = rest.len();
        let writer =
            |length| Writer { out: rest.split_off_mut(..length).unwrap_or_default(), unit };
        self.run(py, count, |scan| Ok(scan.run(count, writer)?.0))
    }

    /// Then a list of pairs of a score and a position in this run, best first. It leaves out objects
    /// that `keep` others in one earlier run are as good as.
    fn best<'py>(
        &mut self,
        py: Python<'py>,
        count: Size,
        keep: Size,
        largest: bool,
    ) -> PyResult<(usize, Bound<'py, PyList>)> {
        let (unit, bar) = (self.scan.units()[0], self.bar);
        let (passed, pieces) = self.run(py, count.0, |scan| {
            scan.run(count.0, |_| Best::new(keep.0, largest, unit, bar))
        })?;
        self.bar = pieces.iter().fold(bar, |bar, piece| bar.max(piece.bar));
        let winners = PyList::empty(py);
        for (score, position) in Best::winners(pieces) {
            let pair = [number(py, score, unit), new_int(py, position as i64).map(Bound::into_any)];
            winners.append(new_tuple(py, pair.into_iter())?)?;
        }
        Ok((passed, winners))
    }

    /// Then a dict of counts: by value for one score, and by tuple for several.
    fn tally<'py>(
        &mut self,
        py: Python<'py>,
        count: Size,
    ) -> PyResult<(usize, Bound<'py, PyDict>)> {
        let units = self.scan.units();
        let work = |scan: &mut score::Scan| {
            let (passed, pieces) = scan.run(count.0, |_| Tally::new(units.clone()))?;
            Ok((passed, Tally::total(pieces)?))
        };
        let ((passed, total), counts) = (self.run(py, count.0, work)?, PyDict::new(py));
        for (values, count) in total {
            let key = key_of(py, values)?;
            counts.set_item(key, new_int(py, count as i64)?)?;
        }
        Ok((passed, counts))
    }
}

/// What `Scan.tally` would give for all the objects, if that is better counted; else `None`.
#[pyfunction]
pub fn count_distribution<'py>(
    py: Python<'py>,
    listing: &Listing,
    scores: Vec<Py<Score>>,
    threads: Threads,
) -> PyResult<Option<Bound<'py, PyDict>>> {
    let scores: Vec<_> = scores.iter().map(|it| it.get().0.clone()).collect();
    let Some(question) = question(&listing.selection, &listing.base, &listing.conditions) else {
        return Ok(None);
    };
    let work = || allowing(allowed(threads), || question.distribution(&scores));
    let Some(counted) = listing.run_on_rows(py, usize::MAX, work)? else { return Ok(None) };
    let counts = PyDict::new(py);
    for (values, count) in counted {
        let (key, count) = (key_of(py, values)?, Rank::from(count).into_pyobject(py)?.into_any());
        let earlier = counts.get_item(&key)?;
        counts.set_item(key, earlier.map_or(Ok(count.clone()), |earlier| earlier.add(count))?)?;
        py.check_signals()?;
    }
    Ok(Some(counts))
}

/// Whether work on these scores that needs no order is better done in cool-lex order.
#[pyfunction]
pub fn prefers_cool_lex(
    py: Python<'_>,
    listing: &Listing,
    scores: Vec<Py<Score>>,
) -> PyResult<bool> {
    let scores: Vec<_> = scores.iter().map(|it| structure_of(&*it.get().0)).collect();
    Ok(super::host::run(py, false, || {
        Ok(crate::plan::scores::prefers_cool_lex(&listing.selection, &scores))
    })?)
}

fn key_of(py: Python<'_>, values: Vec<i64>) -> PyResult<Bound<'_, PyAny>> {
    Ok(match values[..] {
        [value] => new_int(py, value)?.into_any(),
        _ => int_tuple(py, values)?.into_any(),
    })
}
