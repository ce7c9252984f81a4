//! Arrays in another dtype, with every value unchanged.

use numpy::{PyArrayDescr, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyInt, PyTuple};

use super::cpython::{call, call_method};

fn is_time(dtype: &Bound<'_, PyArrayDescr>) -> bool {
    b"mM".contains(&dtype.kind())
}

fn cells<'py>(array: &Bound<'py, PyAny>, as_python: bool) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let line = call_method(array, "ravel", ())?;
    if as_python { call_method(&line, "tolist", ())? } else { line }.try_iter()?.collect()
}

fn convert<'py>(
    values: &Bound<'py, PyAny>,
    dtype: &Bound<'py, PyArrayDescr>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, own) = (values.py(), values.cast::<PyUntypedArray>()?.dtype());
    let numpy = py.import("numpy")?;
    let ignoring = [("all", "ignore")].into_py_dict(py)?;
    let errstate = py.import("functools")?.call_method(
        "partial",
        (numpy.getattr("errstate")?,),
        Some(&ignoring),
    )?;
    let quiet = call(&errstate, PyTuple::empty(py))?;
    let cast = |array: &Bound<'py, PyAny>, dtype: &Bound<'py, PyArrayDescr>| {
        let astype = call_method(&quiet, "__call__", (array.getattr("astype")?,))?;
        call(&astype, PyTuple::new(py, [dtype])?)
    };
    // A time that `datetime` cannot hold would become a plain int.
    if is_time(&own)
        && dtype.kind() == b'O'
        && cells(values, true)?.iter().any(|it| it.is_instance_of::<PyInt>())
    {
        let line = call_method(&numpy, "fromiter", (cells(values, false)?, dtype))?;
        return line.call_method1("reshape", (values.getattr("shape")?,));
    }
    let drops_imaginary = own.kind() == b'c' && b"biuf".contains(&dtype.kind());
    let converted =
        cast(&if drops_imaginary { values.getattr("real")? } else { values.clone() }, dtype)?;
    // Times of two units may overflow on their way to a common one, so they are converted back.
    let are_times = is_time(&own) && is_time(dtype);
    let compared = if are_times { cast(&converted, &own)? } else { converted.clone() };
    for (index, (old, new)) in
        cells(values, !are_times)?.iter().zip(cells(&compared, !are_times)?).enumerate()
    {
        if !(old.is(&new) || old.eq(&new)? || (old.ne(old)? && new.ne(&new)?)) {
            let new = &cells(&converted, !are_times)?[index];
            return Err(PyValueError::new_err(format!("{old:?} would become {new:?}")));
        }
    }
    Ok(converted)
}

/// `values` in another dtype, which must hold each exactly.
pub fn exactly_as<'py>(
    values: &Bound<'py, PyAny>,
    dtype: &Bound<'py, PyArrayDescr>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = values.py();
    convert(values, dtype).map_err(|error| {
        let refused = error.is_instance_of::<PyTypeError>(py)
            || error.is_instance_of::<PyValueError>(py)
            || error.is_instance_of::<PyOverflowError>(py);
        let cause = format!("dtype {dtype} cannot hold every symbol: {}", error.value(py));
        if refused { PyValueError::new_err(cause) } else { error }
    })
}
