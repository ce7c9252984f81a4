//! A way into `__next__` that skips PyO3's wrapper, whose bookkeeping (a thread-local and an atomic
//! borrow) costs more than making the object does. It is used only where the GIL guards the state.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::{PyClass, ffi};

use super::exclusive::Exclusive;
use super::slots::REUSES_OBJECTS;

/// An iterator class that can often give its next object without the wrapper.
///
/// # Safety
/// `next_quickly` neither releases the GIL, nor runs Python code, nor makes a Python object.
pub unsafe trait QuickIterator: PyClass<Frozen = True> + Sync {
    type State;

    fn state(&self) -> &Exclusive<Self::State>;
    /// `None`, with nothing changed, leaves the call to `__next__`.
    fn next_quickly<'py>(state: &mut Self::State, py: Python<'py>) -> Option<Bound<'py, PyAny>>;
}

static WRAPPED_NEXT: OnceLock<ffi::iternextfunc> = OnceLock::new();

/// Puts the shortcut in front of the `__next__` of one class; later calls do nothing.
pub fn install_shortcut<I: QuickIterator>(py: Python<'_>) {
    if REUSES_OBJECTS {
        // SAFETY: the type is ours and is still being set up, and the GIL is held.
        let slot = unsafe { &mut (*py.get_type::<I>().as_type_ptr()).tp_iternext };
        if slot.is_some_and(|wrapped| WRAPPED_NEXT.set(wrapped).is_ok()) {
            *slot = Some(next::<I>);
        }
    }
}

unsafe extern "C" fn next<I: QuickIterator>(object: *mut ffi::PyObject) -> *mut ffi::PyObject {
    // SAFETY: the interpreter calls this slot with the GIL held, on an instance of its type.
    let iterator =
        unsafe { Borrowed::from_ptr(Python::assume_attached(), object).cast_unchecked::<I>() };
    let py = iterator.py();
    // SAFETY: the GIL is held, and `QuickIterator` promises the rest.
    let quickly =
        || unsafe { iterator.get().state().with_unguarded(|state| I::next_quickly(state, py)) };
    // A panic that left this function would abort the interpreter.
    match catch_unwind(AssertUnwindSafe(quickly)) {
        Ok(Some(found)) => found.into_ptr(),
        // SAFETY: this is the function that the slot held, given the same argument.
        Ok(None) => WRAPPED_NEXT.get().map_or(std::ptr::null_mut(), |next| unsafe { next(object) }),
        Err(_) => report_panic(),
    }
}

#[cold]
fn report_panic() -> *mut ffi::PyObject {
    Python::attach(|py| PanicException::new_err("the iterator has failed").restore(py));
    std::ptr::null_mut()
}
