//! A bubble language that a Python function defines.

use pyo3::exceptions::{PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::Result;
use crate::families::Membership;

/// A user's membership function.
pub struct Callback(pub Py<PyAny>);

impl Membership for Callback {
    const FROM_HOST: bool = true;

    fn contains(&self, bits: &[u8]) -> Result<bool> {
        Python::attach(|py| {
            let answer = self.0.bind(py).call1((PyTuple::new(py, bits)?,));
            match answer.and_then(|answer| answer.is_truthy()) {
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
