//! Errors, ranks and words on their way across the boundary.

use std::convert::Infallible;

use num_bigint::BigUint;
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyInt, PyList, PyTuple, PyType};

use crate::base::error::Error;
use crate::formula::Rank;
use crate::machine::Word;

pyo3::create_exception!(coollex._core, NotMember, PyValueError, "An object is not in a family.");

const LIMIT_ERROR_DOC: &str = "A request passes one of the stated limits.

>>> import coollex as cl
>>> cl.DyckWords(10**9)
Traceback (most recent call last):
coollex.LimitError: a word may have at most 10,000,000 symbols
";

/// A limit is met by a parameter or by a number that grows too large, so either `except` catches it.
pub fn limit_error(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let create = || {
        let bases = (py.get_type::<PyValueError>(), py.get_type::<PyOverflowError>());
        let members = PyDict::new(py);
        members.set_item("__module__", "coollex")?;
        members.set_item("__doc__", LIMIT_ERROR_DOC)?;
        let class = py.get_type::<PyType>().call1(("LimitError", bases, members))?;
        PyResult::Ok(class.cast_into::<PyType>()?.unbind())
    };
    Ok(CLASS.get_or_try_init(py, create)?.bind(py))
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self::Host(Box::new(error))
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(cause) => PyValueError::new_err(cause),
            Error::NotMember(cause) => NotMember::new_err(cause),
            Error::NotMemberInRow(row, cause) => Python::attach(|py| {
                let error = NotMember::new_err(format!("row {row}: {cause}"));
                error.value(py).setattr("row", row).err().unwrap_or(error)
            }),
            Error::Memory(cause) => PyMemoryError::new_err(cause),
            Error::Limit(cause) => Python::attach(|py| {
                limit_error(py).map_or_else(|e| e, |class| Self::from_type(class.clone(), cause))
            }),
            Error::Host(error) => match error.downcast::<Self>() {
                Ok(error) => *error,
                Err(other) => PyRuntimeError::new_err(other.to_string()),
            },
            Error::Stopped => PyRuntimeError::new_err("the work was stopped"),
        }
    }
}

impl FromPyObject<'_, '_> for Rank {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        value
            .extract::<u64>()
            .map(Self::from)
            .or_else(|_| value.extract::<BigUint>().map(Self::from))
    }
}

impl<'py> IntoPyObject<'py> for Rank {
    type Target = PyInt;
    type Output = Bound<'py, PyInt>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let certain = |result: Result<_, Infallible>| Ok(result?);
        match (self.to_u64(), self) {
            (Some(value @ ..=0x7fff_ffff_ffff_ffff), _) => {
                super::cpython::new_int(py, value as i64)
            }
            (_, Self::Small(value)) => certain(value.into_pyobject(py)),
            (_, Self::Big(value)) => value.into_pyobject(py),
        }
    }
}

/// The symbols of a tuple, list or `bytes`, less any final pads.
pub fn extract_word(symbols: &Bound<'_, PyAny>, pad: Option<u32>) -> PyResult<Word> {
    let mut word = Word::with_capacity(symbols.len()?);
    if let Ok(tuple) = symbols.cast::<PyTuple>() {
        for symbol in tuple.iter_borrowed() {
            word.push(read_symbol(&symbol, word.len())?);
        }
    } else if let Ok(bytes) = symbols.cast::<PyBytes>() {
        word.extend(bytes.as_bytes().iter().map(|&symbol| u32::from(symbol)));
    } else {
        for symbol in symbols.cast::<PyList>()? {
            word.push(read_symbol(&symbol, word.len())?);
        }
    }
    while word.pop_if(|symbol| Some(*symbol) == pad).is_some() {}
    Ok(word)
}

#[inline]
fn read_symbol(symbol: &Bound<'_, PyAny>, position: usize) -> PyResult<u32> {
    symbol.extract().or_else(|error: PyErr| {
        let py = symbol.py();
        if error.is_instance_of::<PyOverflowError>(py) {
            return Err(out_of_range(position));
        }
        if !error.is_instance_of::<PyTypeError>(py) {
            return Err(error);
        }
        read_other_symbol(symbol, position)
    })
}

/// NumPy's booleans have no `__index__`, and readers of tables make floats of ints.
#[cold]
fn read_other_symbol(symbol: &Bound<'_, PyAny>, position: usize) -> PyResult<u32> {
    let is_real = symbol.is_instance_of::<PyFloat>() || symbol.hasattr("as_integer_ratio")?;
    if !is_real {
        return symbol.extract::<bool>().map(u32::from).or_else(|_| {
            let kind = symbol.get_type().name()?;
            Err(PyTypeError::new_err(format!(
                "the symbol at position {position} is a {kind}, not an int"
            )))
        });
    }
    let nearest = symbol.extract::<f64>().unwrap_or(f64::INFINITY);
    if nearest < 0.0 || nearest > f64::from(u32::MAX) {
        return Err(out_of_range(position));
    }
    // By the object's own `==`, since it may be more precise than a float.
    if !nearest.is_nan() && symbol.eq(nearest as u32)? {
        return Ok(nearest as u32);
    }
    let shown = if nearest.is_nan() { "nan".into() } else { format!("{nearest:?}") };
    Err(NotMember::new_err(format!(
        "the symbol at position {position} is {shown}, not a whole number"
    )))
}

fn out_of_range(position: usize) -> PyErr {
    NotMember::new_err(format!("the symbol at position {position} is negative or too large"))
}
