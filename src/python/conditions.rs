//! Listings with conditions, and a look at them that takes no real time.

use std::sync::Arc;

use pyo3::prelude::*;

use super::callback::Callback;
use super::listing::Listing;
use super::scores::Score;
use crate::counting::Rank;
use crate::interrupt::within;
use crate::rows::{Chunk, Rows};
use crate::score::Interval;
use crate::set::Word;
use crate::sieve::{Condition, Test};

/// The work that a glance may take; less where it calls a function, which may be slow.
const GLANCE: usize = 40_000_000;
const GLANCE_BY_HOST: usize = 4_000_000;

/// The ends are ints that fit `int64` for a score of ints, and else floats.
#[pyfunction]
pub fn where_score(
    parent: &Bound<'_, Listing>,
    score: &Score,
    ends: Bound<'_, PyAny>,
    text: &str,
) -> PyResult<Listing> {
    let interval = match score.0.unit() {
        Some(unit) => ends.extract().map(|(low, high)| Interval::of_floats(low, high, unit))?,
        None => ends.extract().map(|(low, high)| Interval::between(low, high))?,
    };
    let test = Test::Native(score.0.clone(), interval);
    Ok(Listing::sifted(parent, Condition { test, text: text.into() }, None)?)
}

/// `judge(symbols, count)` takes the bytes of some rows, and gives a byte for each.
#[pyfunction]
pub fn where_function(
    parent: &Bound<'_, Listing>,
    judge: Py<PyAny>,
    text: &str,
) -> PyResult<Listing> {
    let callback = Arc::new(Callback(judge));
    let condition = Condition { test: Test::Host(callback.clone()), text: text.into() };
    Ok(Listing::sifted(parent, condition, Some(callback))?)
}

fn budget(listing: &Listing) -> usize {
    if listing.outline.calls_host() { GLANCE_BY_HOST } else { GLANCE }
}

#[pyfunction]
pub fn size_at_a_glance(py: Python<'_>, listing: &Listing) -> PyResult<Option<Rank>> {
    Ok(listing.run(py, || within(budget(listing), || listing.selection.size()))?)
}

/// Up to `count` objects from a position that lies in the listing, as far as they are quickly found.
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
            layout.read(row.bytes(), listing.outline.padded(), &mut word)?;
            words.push(word.clone());
        }
        Ok(())
    };
    listing.run(py, || within(budget(listing), look))?;
    words.iter().map(|word| listing.objects.make(py, word)).collect()
}
