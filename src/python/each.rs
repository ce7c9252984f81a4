//! A user's function of one object, called on many.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList};

use super::allocate::bytes_mut;
use super::cpython::call_on;
use super::listing::Listing;
use super::recycler::Recycler;

/// What `function` gives for the object of each row of symbols: an array if all are bools, and else
/// a list. `blame(error, object)` is told of a failure before that is raised.
#[pyfunction]
pub fn call_on_each<'py>(
    listing: &Listing,
    function: &Bound<'py, PyAny>,
    symbols: &Bound<'py, PyAny>,
    blame: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, count, row_bytes) = (function.py(), symbols.len()?, listing.layout().row_bytes());
    let bytes = bytes_mut(symbols)?;
    let (bytes, mut recycler) = (bytes.as_slice()?, Recycler::new(py, listing));
    if count > listing.outline.largest_symbol as usize {
        recycler.expect_long_loop(py, listing);
    }
    let (mut verdicts, mut others) = (Vec::with_capacity(count), None::<Bound<'py, PyList>>);
    for number in 0..count {
        // A function that is written in C never looks for Ctrl-C itself.
        if number % 256 == 0 {
            py.check_signals()?;
        }
        let row = &bytes[number * row_bytes..][..row_bytes];
        let object = match recycler.recycled(py, row) {
            Some(object) => object,
            None => recycler.object(py, listing, row)?,
        };
        let value = match call_on(function, &object) {
            Ok(value) => value,
            Err(error) => return blame.call1((error.value(py), object)).and(Err(error)),
        };
        match (&others, value.cast_exact::<PyBool>()) {
            (None, Ok(verdict)) => verdicts.push(verdict.is_true()),
            (None, _) => others.insert(PyList::new(py, &verdicts)?).append(value)?,
            (Some(others), _) => others.append(value)?,
        }
    }
    Ok(others.map_or_else(|| verdicts.into_pyarray(py).into_any(), Bound::into_any))
}
