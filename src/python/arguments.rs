//! Ints of any size as arguments, and in messages.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyInt;

use crate::formula::Rank;
use crate::plan::effort::Effort;

/// Far past every limit, yet sums and products of a few such numbers are safe to form.
const MACHINE_CAP: usize = 1 << 48;

/// A natural number, capped to fit a machine word.
#[derive(Clone, Copy)]
pub struct Size(pub usize);

impl From<&Rank> for Size {
    fn from(number: &Rank) -> Self {
        Self(number.saturated().min(MACHINE_CAP as u128) as usize)
    }
}

impl FromPyObject<'_, '_> for Size {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self::from(&value.extract::<Rank>()?))
    }
}

impl FromPyObject<'_, '_> for Effort {
    type Error = PyErr;

    fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(match name.extract::<&str>()? {
            "quick" => Self::Quick,
            "glance" => Self::Glance,
            "formula" => Self::Formula,
            "count" => Self::Count,
            "any" => Self::Any,
            other => return Err(PyValueError::new_err(format!("there is no effort '{other}'"))),
        })
    }
}

/// Caps both, keeping whether `k` exceeds `n`: that decides between empty and too long.
pub fn in_order(n: &Rank, k: &Rank) -> (usize, usize) {
    let Size(capped) = n.into();
    (capped, if k > n { capped + 1 } else { Size::from(k).0 })
}

/// `operator.index`, with an error that names the argument.
#[pyfunction]
pub fn integer<'py>(value: &Bound<'py, PyAny>, name: &str) -> PyResult<Bound<'py, PyInt>> {
    static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if let Ok(plain) = value.cast_exact::<PyInt>() {
        return Ok(plain.clone());
    }
    match INDEX.import(value.py(), "operator", "index")?.call1((value,)) {
        Err(error) if error.is_instance_of::<PyTypeError>(value.py()) => {
            let kind = value.get_type().name()?;
            Err(PyTypeError::new_err(format!("{name} must be an int, not {kind}")))
        }
        number => Ok(number?.cast_into()?),
    }
}

#[pyfunction]
pub fn at_least<'py>(
    value: &Bound<'py, PyAny>,
    least: u8,
    name: &str,
) -> PyResult<Bound<'py, PyInt>> {
    let number = integer(value, name)?;
    if number.lt(least)? {
        let given = brief_int(&number)?;
        return Err(PyValueError::new_err(format!("{name} must be at least {least}, not {given}")));
    }
    Ok(number)
}

#[pyfunction]
pub fn check_length(length: &Bound<'_, PyAny>) -> PyResult<()> {
    let length = if length.lt(0)? { 0 } else { length.extract::<Size>()?.0 };
    Ok(crate::base::limits::check_length(length)?)
}

#[pyfunction]
pub fn cores() -> usize {
    crate::plan::threads::cores()
}

/// The number in full if it is short, else its leading digits and exponent.
#[pyfunction]
pub fn brief_int(number: &Bound<'_, PyAny>) -> PyResult<String> {
    let sign = if number.lt(0)? { "-" } else { "" };
    Ok(format!("{sign}{}", brief_rank(&number.abs()?.extract()?)))
}

pub fn brief_rank(number: &Rank) -> String {
    match number {
        Rank::Small(number) => number.to_string(),
        Rank::Big(number) => scientific(log10(number)),
    }
}

pub fn log10(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    (number >> dropped).to_f64().unwrap_or(f64::MAX).log10() + dropped as f64 * 2f64.log10()
}

#[pyfunction]
pub fn scientific(log10: f64) -> String {
    let exponent = (log10 + 1e-9).floor();
    format!("{:.3}e{exponent}", 10f64.powf(log10 - exponent).min(9.999))
}
