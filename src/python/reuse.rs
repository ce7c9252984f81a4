//! Rewrites tuples that nobody else holds, which is several times faster than making new ones.
//!
//! This depends on how CPython lays out tuples, so it is enabled only for the versions that the
//! tests have run on, and never where another thread could take a reference meanwhile.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub const ENABLED: bool = cfg!(not(any(Py_3_15, Py_GIL_DISABLED, Py_LIMITED_API, PyPy, GraalPy)));

/// Whether the caller's reference to `object` is the only one.
#[inline]
pub fn is_unshared(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: `object` is alive, and the interpreter is attached.
    ENABLED && unsafe { ffi::Py_REFCNT(object.as_ptr()) } == 1
}

/// A tuple that may be rewritten.
pub struct Unshared<'a, 'py> {
    tuple: &'a Bound<'py, PyTuple>,
    slots: &'a mut [*mut ffi::PyObject],
}

impl<'a, 'py> Unshared<'a, 'py> {
    #[cfg(any(Py_LIMITED_API, PyPy, GraalPy))]
    pub fn new(_: &'a Bound<'py, PyTuple>) -> Option<Self> {
        None
    }

    #[cfg(not(any(Py_LIMITED_API, PyPy, GraalPy)))]
    #[inline]
    pub fn new(tuple: &'a Bound<'py, PyTuple>) -> Option<Self> {
        if !is_unshared(tuple) {
            return None;
        }
        let raw = tuple.as_ptr().cast::<ffi::PyTupleObject>();
        // SAFETY: nobody else holds the tuple, so its slots, of which it has `len`, are ours. A
        // cached hash would go stale, and -1 means none.
        let slots = unsafe {
            #[cfg(Py_3_14)]
            ((*raw).ob_hash = -1);
            std::slice::from_raw_parts_mut((&raw mut (*raw).ob_item).cast(), tuple.as_slice().len())
        };
        Some(Self { tuple, slots })
    }

    /// Points the slots from `start` at `items[symbol]`, with no change to any reference count.
    ///
    /// # Safety
    /// Before any Python code runs, the tuple must again hold each item as often as it did.
    #[inline(always)]
    pub unsafe fn rearrange(&mut self, start: usize, symbols: &[u8], items: &[Py<PyAny>; 256]) {
        for (slot, &symbol) in self.slots[start..][..symbols.len()].iter_mut().zip(symbols) {
            *slot = items[usize::from(symbol)].as_ptr();
        }
    }

    /// The old items must be ints, or be held elsewhere, so that releasing them runs no Python code.
    #[inline(always)]
    pub fn replace<S: Copy>(
        &mut self,
        start: usize,
        symbols: &[S],
        item: impl Fn(S) -> Bound<'py, PyAny>,
    ) {
        for (slot, &symbol) in self.slots[start..][..symbols.len()].iter_mut().zip(symbols) {
            let old = std::mem::replace(slot, item(symbol).into_ptr());
            // SAFETY: the tuple owned this reference.
            unsafe { ffi::Py_DECREF(old) };
        }
    }

    /// The collector stops tracking a tuple of untracked items; a replacement may undo that reason.
    #[inline]
    pub fn track(&self) {
        // SAFETY: the tuple is whole, and is tracked only if it was not.
        unsafe {
            if ffi::PyObject_GC_IsTracked(self.tuple.as_ptr()) == 0 {
                ffi::PyObject_GC_Track(self.tuple.as_ptr().cast());
            }
        }
    }
}
