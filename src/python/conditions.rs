//! Listings with conditions.

use std::sync::Arc;

use pyo3::prelude::*;

use super::callback::Callback;
use super::listing::Listing;
use super::scores::Score;
use crate::diagram::Interval;
use crate::filter::{Condition, Test};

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
    Ok(Listing::filtered(parent, Condition { test, text: text.into() }, None)?)
}

/// `predicate(symbols, count)` takes the bytes of some rows, and gives a byte for each.
#[pyfunction]
pub fn where_function(
    parent: &Bound<'_, Listing>,
    predicate: Py<PyAny>,
    text: &str,
) -> PyResult<Listing> {
    let callback = Arc::new(Callback(predicate));
    let condition = Condition { test: Test::Host(callback.clone()), text: text.into() };
    Ok(Listing::filtered(parent, condition, Some(callback))?)
}
