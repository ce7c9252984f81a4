//! The best objects without a scan. Python takes a long search in runs, as it does a scan.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};

use super::arguments::Size;
use super::arrays::{Threads, allowed};
use super::cpython::new_tuple;
use super::listing::Listing;
use super::scores::{Score, number};
use crate::base::error::Result;
use crate::count::{InSteps, Winner};
use crate::plan::threads::allowing;
use crate::score::AnyScore;
use crate::search::{Asked, Found, Progress, Search, ranks_of};

#[pyclass(module = "coollex._core")]
pub struct Best {
    listing: Py<Listing>,
    score: AnyScore,
    keep: usize,
    largest: bool,
    needs_ranks: bool,
    threads: Option<usize>,
    search: std::sync::Mutex<Option<Box<Search>>>,
}

impl Best {
    fn asked<'a>(&'a self, steps: Option<InSteps<'a>>) -> Asked<'a> {
        let (listing, &Self { keep, largest, needs_ranks, .. }) = (self.listing.get(), self);
        let base = (&listing.base, listing.choices.is_some());
        let (selection, conditions) = (&listing.selection, &listing.conditions);
        Asked { selection, base, conditions, score: &self.score, steps, keep, largest, needs_ranks }
    }

    fn run<R: Send>(&self, py: Python<'_>, work: impl FnOnce() -> Result<R> + Send) -> PyResult<R> {
        Ok(self.listing.get().run_on_rows(py, usize::MAX, || allowing(self.threads, work))?)
    }

    fn slot(&mut self) -> &mut Option<Box<Search>> {
        self.search.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    /// After a failure it has no search any more.
    fn on_search<R: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Search) -> Result<R> + Send,
    ) -> PyResult<R> {
        let mut search = self
            .slot()
            .take()
            .ok_or_else(|| PyValueError::new_err("this question has no search"))?;
        let result = self.run(py, || work(&mut search))?;
        *self.slot() = Some(search);
        Ok(result)
    }

    /// Each is a score, a position or `None`, and an object.
    fn triples<'py>(&self, py: Python<'py>, winners: Vec<Winner>) -> PyResult<Bound<'py, PyList>> {
        let (listing, triples) = (self.listing.get(), PyList::empty(py));
        let (values, words): (Vec<_>, Vec<_>) = winners.into_iter().unzip();
        let ranks = self
            .needs_ranks
            .then(|| self.run(py, || ranks_of(&listing.selection, &words)))
            .transpose()?;
        let mut ranks = ranks.into_iter().flatten();
        for (value, word) in values.into_iter().zip(words) {
            let rank = ranks.next().into_pyobject(py);
            let triple =
                [number(py, value, self.score.unit()), rank, listing.objects.make(py, &word)];
            triples.append(new_tuple(py, triple.into_iter())?)?;
        }
        Ok(triples)
    }
}

#[pymethods]
impl Best {
    #[new]
    fn new(
        listing: Py<Listing>,
        score: &Score,
        keep: Size,
        largest: bool,
        needs_ranks: bool,
        threads: Threads,
    ) -> Self {
        let (score, threads) = (score.0.clone(), allowed(threads));
        Self { listing, score, keep: keep.0, largest, needs_ranks, threads, search: None.into() }
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    /// The winners; or `None`, and then it may have a search to go on with. See [`InSteps`].
    fn find<'py>(
        &mut self,
        py: Python<'py>,
        in_steps: Option<(Py<Score>, u32)>,
    ) -> PyResult<Option<Bound<'py, PyList>>> {
        let steps = in_steps
            .as_ref()
            .map(|(score, digits)| InSteps { score: &score.get().0, digits: *digits });
        match self.run(py, || self.asked(steps).find())? {
            Found::Winners(winners) => return self.triples(py, winners).map(Some),
            Found::Search(search) => *self.slot() = Some(search),
            Found::Nothing => {}
        }
        Ok(None)
    }

    /// Whether it has one that is better than a scan.
    fn is_searching(&mut self) -> bool {
        self.slot().as_ref().is_some_and(|search| !search.gives_up())
    }

    /// Takes over what other searches have done in so many seconds, in place of its own tasks.
    fn resume(&mut self, py: Python<'_>, all: Vec<Progress>, seconds: f64) -> PyResult<()> {
        if self.slot().is_none() {
            *self.slot() = self
                .run(py, || Asked { needs_ranks: false, ..self.asked(None) }.search())?
                .map(Box::new);
        }
        self.on_search(py, |search| search.resume(all, seconds * 1e9))
    }

    /// The winners, if it finds them in about so many seconds.
    fn advance<'py>(
        &mut self,
        py: Python<'py>,
        seconds: f64,
    ) -> PyResult<Option<Bound<'py, PyList>>> {
        let winners = self.on_search(py, |search| search.advance(seconds * 1e9))?;
        winners.map(|winners| self.triples(py, winners)).transpose()
    }

    /// The same for its present tasks alone.
    fn work(&mut self, py: Python<'_>, seconds: f64) -> PyResult<()> {
        self.on_search(py, |search| search.work(seconds * 1e9))
    }

    /// See [`Progress`]. Its floor and its value are scores, in the units of their grid and times the sign.
    fn progress(&mut self, py: Python<'_>) -> PyResult<Progress> {
        self.on_search(py, |search| Ok(search.progress()))
    }
}
