//! Languages and conditions that a Python function defines.

use pyo3::exceptions::{PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes};

use super::cpython::{call, call_on, int_tuple};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::families::Membership;
use crate::filter::Predicate;
use crate::list::Chunk;

/// A user's membership function, or the predicate of a condition.
pub struct Callback(pub Py<PyAny>);

impl Callback {
    /// For a rule: whether it admits these symbols, which may be only the beginning of a word.
    pub fn admits(&self, symbols: &[u32], is_whole: bool) -> Result<bool> {
        tick(4000 + 32 * symbols.len())?;
        let ask = |py: Python<'_>| {
            let arguments = (int_tuple(py, symbols.iter().copied())?, is_whole);
            call(self.0.bind(py), arguments.into_pyobject(py)?)?.is_truthy()
        };
        Ok(Python::attach(ask)?)
    }
}

impl Membership for Callback {
    fn contains(&self, bits: &[u8]) -> Result<bool> {
        Python::attach(|py| {
            let ask = || {
                let answer =
                    call_on(self.0.bind(py), &int_tuple(py, bits.iter().copied())?.into_any())?;
                // Another type's `__bool__` may be Python code too.
                let plain = answer.is_instance_of::<PyBool>();
                if plain { answer } else { call_on(&py.get_type::<PyBool>(), &answer)? }.is_truthy()
            };
            match ask() {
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

/// It takes the bytes of the rows and their number, and gives a byte for each.
impl Predicate for Callback {
    fn verdicts(&self, rows: &Chunk) -> Result<Vec<bool>> {
        let ask = |py: Python<'_>| {
            let bytes = PyBytes::new_with(py, rows.bytes().len(), |out| {
                out.copy_from_slice(rows.bytes());
                Ok(())
            })?;
            let answer = call(self.0.bind(py), (bytes, rows.rows()).into_pyobject(py)?)?;
            PyResult::Ok(answer.cast::<PyBytes>()?.as_bytes().iter().map(|&it| it != 0).collect())
        };
        Ok(Python::attach(ask)?)
    }
}
