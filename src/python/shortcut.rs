//! A way into `__next__` that skips PyO3's wrapper, whose bookkeeping (a thread-local and an atomic
//! borrow) costs more than making the object does. It is used only where the GIL guards the state.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;

use super::iterator::FamilyIterator;
use super::reuse::ENABLED;

/// State that one caller at a time may change; a second gets an exception.
pub struct Exclusive<T> {
    state: UnsafeCell<T>,
    taken: AtomicBool,
}

// SAFETY: the state is reached only through a guard, of which there is one at a time, or under the
// GIL while there is none.
unsafe impl<T: Send> Sync for Exclusive<T> {}

pub struct Guard<'a, T>(&'a Exclusive<T>);

impl<T> Exclusive<T> {
    pub fn new(state: T) -> Self {
        Self { state: UnsafeCell::new(state), taken: AtomicBool::new(false) }
    }

    /// Must be called attached to the interpreter, or by the collector.
    pub fn try_take(&self) -> Option<Guard<'_, T>> {
        (!self.taken.swap(true, Ordering::Acquire)).then(|| Guard(self))
    }

    pub fn take(&self, _: Python<'_>) -> PyResult<Guard<'_, T>> {
        self.try_take().ok_or_else(|| PyRuntimeError::new_err("this iterator is already running"))
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this is the only guard.
        unsafe { &*self.0.state.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this is the only guard.
        unsafe { &mut *self.0.state.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        self.0.taken.store(false, Ordering::Release);
    }
}

static WRAPPED_NEXT: OnceLock<ffi::iternextfunc> = OnceLock::new();

/// Puts the shortcut in front of the iterator's `__next__`.
pub fn install(py: Python<'_>) {
    #[cfg(not(Py_LIMITED_API))]
    if ENABLED {
        // SAFETY: the type is ours and has no subclasses, and the GIL is held.
        let slot = unsafe { &mut (*py.get_type::<FamilyIterator>().as_type_ptr()).tp_iternext };
        if slot.is_some_and(|wrapped| WRAPPED_NEXT.set(wrapped).is_ok()) {
            *slot = Some(next);
        }
    }
}

unsafe extern "C" fn next(object: *mut ffi::PyObject) -> *mut ffi::PyObject {
    // SAFETY: the interpreter calls this slot with the GIL held, on an instance of its type.
    let iterator = unsafe {
        Borrowed::from_ptr(Python::assume_attached(), object).cast_unchecked::<FamilyIterator>()
    };
    let exclusive = &iterator.get().state;
    if !exclusive.taken.load(Ordering::Acquire) {
        // SAFETY: there is no guard, and none can be taken meanwhile: that needs the GIL, and
        // `next_recycled` neither releases it nor allocates nor runs Python code.
        let state = unsafe { &mut *exclusive.state.get() };
        if let Some(found) = state.next_recycled(iterator.py()) {
            return found.into_ptr();
        }
    }
    // SAFETY: this is the function that the slot held, given the same argument.
    WRAPPED_NEXT.get().map_or(std::ptr::null_mut(), |wrapped| unsafe { wrapped(object) })
}
