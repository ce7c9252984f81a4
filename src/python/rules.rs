//! Scores that users' rules define. The package calls the functions, and hands in what they gave.

use std::sync::Arc;

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::callback::Callback;
use super::listing::Listing;
use super::scores::{Score, of_entries};
use crate::base::memory::require_room;
use crate::diagram::Interval;
use crate::filter::{Condition, Test};
use crate::score::{self, Layer, Numbers};

/// See [`score::Draft`].
#[pyclass(frozen, module = "coollex._core")]
pub struct Draft(Arc<score::Draft>, bool);

#[pymethods]
impl Draft {
    /// Each layer is its position, its ends, and its steps in rows of three.
    #[new]
    fn new(
        layers: Vec<(u32, PyReadonlyArray1<'_, u32>, PyReadonlyArray2<'_, u32>)>,
        is_automaton: bool,
    ) -> PyResult<Self> {
        let layer = |(position, ends, steps): (
            u32,
            PyReadonlyArray1<'_, u32>,
            PyReadonlyArray2<'_, u32>,
        )| {
            let (ends, steps) = (ends.as_slice()?, steps.as_slice()?);
            require_room(8 * (ends.len() + steps.len()), "the table of a rule")?;
            PyResult::Ok(Layer {
                position,
                ends: ends.to_vec(),
                steps: steps.as_chunks().0.to_vec(),
            })
        };
        let layers = layers.into_iter().map(layer).collect::<PyResult<_>>()?;
        Ok(Self(Arc::new(score::Draft { layers }), is_automaton))
    }

    fn score(&self, listing: &Listing, values: Numbers) -> PyResult<Score> {
        of_entries(listing, score::tabulated(self.0.clone(), values, self.1)?)
    }
}

/// `indices` has the row and column of each symbol.
#[pyfunction]
pub fn adjacent(
    listing: &Listing,
    table: Numbers,
    side: usize,
    indices: Vec<usize>,
    is_cyclic: bool,
) -> PyResult<Score> {
    let length = (listing.outline.width, !listing.outline.padded());
    of_entries(listing, score::adjacent((table, side, indices), is_cyclic, length)?)
}

/// See [`score::before`].
#[pyfunction]
pub fn before(listing: &Listing, symbols: Vec<[u32; 2]>, pairs: Vec<[u32; 2]>) -> PyResult<Score> {
    of_entries(listing, score::before(symbols, pairs))
}

/// For a rule that has no table. `admits(symbols, is_whole)` takes the entries of x, or their beginning.
#[pyfunction]
pub fn where_asked(
    parent: &Bound<'_, Listing>,
    admits: Py<PyAny>,
    text: &str,
) -> PyResult<Listing> {
    let callback = Arc::new(Callback(admits));
    let Score(score) = of_entries(parent.get(), Arc::new(Asked(callback.clone())))?;
    let condition =
        Condition { test: Test::Native(score, Interval::between(1, 1)), text: text.into() };
    Ok(Listing::filtered(parent, condition, Some(callback))?)
}

/// It is 1 for a word that passes, and serves only as that condition.
struct Asked(Arc<Callback>);

impl score::Score for Asked {
    fn of(&self, word: &[u32], _: &mut score::Workspace) -> crate::base::error::Result<i64> {
        self.0.admits(word, true).map(i64::from)
    }

    fn rule(&self, _: Interval) -> Option<score::Rule> {
        let callback = self.0.clone();
        Some(score::Rule::Asked(Some(Arc::new(move |word| callback.admits(word, false)))))
    }
}
