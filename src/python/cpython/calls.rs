//! Calls that may give up the GIL, made safe for daemon threads.
//!
//! While Python exits, a daemon thread that asks for the GIL back is ended by unwinding its stack,
//! which aborts the process if it meets Rust frames. Here the thread stops for good instead, as it
//! does by itself from Python 3.14.

use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

// PyO3 links the library; it only declares these functions as never unwinding.
#[allow(clashing_extern_declarations)]
unsafe extern "C-unwind" {
    fn PyObject_CallOneArg(callable: *mut PyObject, argument: *mut PyObject) -> *mut PyObject;
    fn PyObject_CallObject(callable: *mut PyObject, arguments: *mut PyObject) -> *mut PyObject;
}

struct StopIfUnwound;

impl Drop for StopIfUnwound {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

pub fn call<'py>(
    callable: &Bound<'py, PyAny>,
    arguments: Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    let guard = StopIfUnwound;
    // SAFETY: both objects are alive, and the thread is attached.
    let result = unsafe { PyObject_CallObject(callable.as_ptr(), arguments.as_ptr()) };
    std::mem::forget(guard);
    // SAFETY: the result is a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(callable.py(), result) }
}

/// Like [`call`], with no tuple to make.
#[inline]
pub fn call_on<'py>(
    callable: &Bound<'py, PyAny>,
    argument: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let guard = StopIfUnwound;
    // SAFETY: both objects are alive, and the thread is attached.
    let result = unsafe { PyObject_CallOneArg(callable.as_ptr(), argument.as_ptr()) };
    std::mem::forget(guard);
    // SAFETY: the result is a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(callable.py(), result) }
}

pub fn call_method<'py>(
    object: &Bound<'py, PyAny>,
    name: &str,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    call(&object.getattr(name)?, arguments.into_pyobject(object.py()).map_err(Into::into)?)
}
