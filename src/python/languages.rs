//! One constructor per language.

use std::sync::Arc;

use pyo3::exceptions::{PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::listing::Listing;
use crate::error::Result;
use crate::order::{Shared, empty};
use crate::words::{self, Membership};

/// A user's membership function.
pub struct Callback(pub Py<PyAny>);

impl Membership for Callback {
    const FROM_HOST: bool = true;

    fn contains(&self, bits: &[u8]) -> Result<bool> {
        Python::attach(|py| {
            let answer = self.0.bind(py).call1((PyTuple::new(py, bits)?,));
            match answer.and_then(|answer| answer.is_truthy()) {
                // Passed on as it is, it would end a loop over the family as if that were complete.
                Err(stop) if stop.is_instance_of::<PyStopIteration>(py) => {
                    let error =
                        PyRuntimeError::new_err("the membership function raised StopIteration");
                    error.set_cause(py, Some(stop));
                    Err(error.into())
                }
                answer => Ok(answer?),
            }
        })
    }
}

fn listing(language: Result<Shared>) -> PyResult<Listing> {
    Ok(Listing::new(language?, None))
}

#[pyclass(frozen, module = "coollex._core")]
pub struct Languages;

#[pymethods]
impl Languages {
    #[staticmethod]
    fn empty(width: usize) -> Listing {
        Listing::new(empty(width), None)
    }

    #[staticmethod]
    fn combinations(n: usize, ones: usize) -> PyResult<Listing> {
        listing(words::combinations(n, ones))
    }

    #[staticmethod]
    fn subsets(pool: usize, chosen: usize) -> PyResult<Listing> {
        listing(words::subsets(pool, chosen))
    }

    #[staticmethod]
    fn multiset_permutations(runs: Vec<(u32, usize)>) -> PyResult<Listing> {
        listing(words::multiset_permutations(&runs))
    }

    #[staticmethod]
    fn dyck_words(ones: usize, k: usize) -> PyResult<Listing> {
        listing(words::dyck_words(ones, k))
    }

    #[staticmethod]
    fn coolk_words(ones: usize, k: usize) -> PyResult<Listing> {
        listing(words::coolk_words(ones, k))
    }

    #[staticmethod]
    fn dyck_prefixes(ones: usize, zeros: usize, k: usize) -> PyResult<Listing> {
        listing(words::dyck_prefixes(ones, zeros, k))
    }

    #[staticmethod]
    fn reciprocal_dyck_words(zeros: usize, k: usize) -> PyResult<Listing> {
        listing(words::reciprocal_dyck_words(zeros, k))
    }

    #[staticmethod]
    fn lukasiewicz_words(runs: Vec<(u32, usize)>) -> PyResult<Listing> {
        listing(words::lukasiewicz_words(&runs))
    }

    #[staticmethod]
    fn lukasiewicz_of_length(n: usize, symbols: Option<Vec<usize>>) -> PyResult<Listing> {
        listing(words::lukasiewicz_of_length(n, symbols.as_deref()))
    }

    #[staticmethod]
    fn motzkin_words(ups: usize, flats: usize) -> PyResult<Listing> {
        listing(words::motzkin_words(ups, flats))
    }

    #[staticmethod]
    fn all_motzkin_words(length: usize) -> PyResult<Listing> {
        listing(words::all_motzkin_words(length))
    }

    #[staticmethod]
    fn all_schroder_words(semilength: usize) -> PyResult<Listing> {
        listing(words::all_schroder_words(semilength))
    }

    #[staticmethod]
    fn binary_strings(length: usize, fewest: usize, most: usize) -> PyResult<Listing> {
        listing(words::binary_strings(length, fewest, most))
    }

    #[staticmethod]
    fn necklaces(length: usize, ones: usize, aperiodic: bool) -> PyResult<Listing> {
        listing(words::necklaces(length, ones, aperiodic))
    }

    #[staticmethod]
    fn bubble_words(
        length: usize,
        ones: usize,
        contains: Py<PyAny>,
        allow_empty: bool,
    ) -> PyResult<Listing> {
        let callback = Arc::new(Callback(contains));
        Ok(Listing::new(
            words::bubble_words(length, ones, callback.clone(), allow_empty)?,
            Some(callback),
        ))
    }

    #[staticmethod]
    fn check_bubble(length: usize, ones: usize, contains: Py<PyAny>) -> PyResult<()> {
        Ok(words::find_counterexample(length, ones, &Callback(contains))?)
    }

    /// The trees whose child counts are the words of `degrees`.
    #[staticmethod]
    fn trees_by_degrees(degrees: &Listing) -> Listing {
        Listing::new(crate::trees::trees_by_degrees(degrees.selection.language.clone()), None)
    }
}
