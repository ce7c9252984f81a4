//! New numbers and tuples. PyO3's own constructors panic where these raise `MemoryError`.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyTuple};

#[inline]
pub fn new_int(py: Python<'_>, value: i64) -> PyResult<Bound<'_, PyInt>> {
    // SAFETY: the call returns a new reference to an int, or null with an exception set.
    unsafe {
        Ok(Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromLongLong(value))?.cast_into_unchecked())
    }
}

pub fn new_float(py: Python<'_>, value: f64) -> PyResult<Bound<'_, PyAny>> {
    // SAFETY: the call returns a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyFloat_FromDouble(value)) }
}

#[inline]
pub fn new_tuple<'py>(
    py: Python<'py>,
    mut items: impl ExactSizeIterator<Item = PyResult<Bound<'py, PyAny>>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let length = items.len() as isize;
    // SAFETY: the call returns a new tuple, or null with an exception set. Each slot is filled once
    // before it is returned; freeing it with empty slots is allowed.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(length))?;
        for index in 0..length {
            let item = items.next().expect("the iterator knows its length")?;
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), index, item.into_ptr());
        }
        Ok(tuple.cast_into_unchecked())
    }
}

/// The same for items that the collector ignores. It then need not look at the tuple, to find that out.
#[inline]
pub fn plain_tuple<'py>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = PyResult<Bound<'py, PyAny>>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let tuple = new_tuple(py, items)?;
    // SAFETY: the tuple is alive, and the call does nothing to one that is not tracked.
    unsafe { ffi::PyObject_GC_UnTrack(tuple.as_ptr().cast()) };
    Ok(tuple)
}

#[inline]
pub fn int_tuple<'py>(
    py: Python<'py>,
    values: impl IntoIterator<Item: Into<i64>, IntoIter: ExactSizeIterator>,
) -> PyResult<Bound<'py, PyTuple>> {
    static SMALL: PyOnceLock<Vec<Py<PyInt>>> = PyOnceLock::new();
    let small = SMALL
        .get_or_try_init(py, || (0..256).map(|it| new_int(py, it).map(Bound::unbind)).collect())?;
    let int = |value: i64| match usize::try_from(value).ok().and_then(|index| small.get(index)) {
        Some(known) => Ok(known.bind(py).clone()),
        None => new_int(py, value),
    };
    plain_tuple(py, values.into_iter().map(|value| Ok(int(value.into())?.into_any())))
}
