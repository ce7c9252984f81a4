//! State that one caller at a time may change, with a way in that costs no atomic write.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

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

    /// # Safety
    /// No `with_unguarded` may be running: the caller is attached, or is the collector.
    unsafe fn try_take(&self) -> Option<Guard<'_, T>> {
        (!self.taken.swap(true, Ordering::Acquire)).then(|| Guard(self))
    }

    /// A second caller gets an exception.
    pub fn take(&self, _: Python<'_>) -> PyResult<Guard<'_, T>> {
        // SAFETY: the token shows that this thread is attached.
        unsafe { self.try_take() }
            .ok_or_else(|| PyRuntimeError::new_err("this iterator is already running"))
    }

    /// Shows the state to the collector, unless it is in use and so reachable anyway.
    pub fn traverse(
        &self,
        visit: &PyVisit<'_>,
        traverse: impl FnOnce(&T, &PyVisit<'_>) -> Result<(), PyTraverseError>,
    ) -> Result<(), PyTraverseError> {
        // SAFETY: only the collector has a `PyVisit`.
        unsafe { self.try_take() }.map_or(Ok(()), |state| traverse(&state, visit))
    }

    /// Runs `work` unless the state is taken.
    ///
    /// # Safety
    /// The GIL is held, and `work` neither releases it nor runs Python code or the collector.
    #[inline(always)]
    pub unsafe fn with_unguarded<R>(&self, work: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        if self.taken.load(Ordering::Acquire) {
            return None;
        }
        // SAFETY: there is no guard, and by the contract none can be taken meanwhile.
        work(unsafe { &mut *self.state.get() })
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
