//! Rewrites tuples that nobody else holds, which is several times faster than making new ones.
//!
//! This depends on how CPython lays out tuples, so it is enabled only for the versions that the
//! tests have run on, and never where another thread could take a reference meanwhile.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::list::Cell;

pub const REUSES_OBJECTS: bool = cfg!(not(any(Py_3_15, Py_GIL_DISABLED)));

/// Whether the caller's reference to `object` is the only one.
#[inline]
pub fn is_unshared(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: `object` is alive, and the interpreter is attached.
    REUSES_OBJECTS && unsafe { ffi::Py_REFCNT(object.as_ptr()) } == 1
}

/// Whether the collector looks into objects of this one's type.
pub fn is_collected(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: `object` is alive, and so is its type.
    unsafe { ffi::PyType_IS_GC(ffi::Py_TYPE(object.as_ptr())) != 0 }
}

/// A tuple that may be rewritten.
pub struct Unshared<'a, 'py> {
    tuple: &'a Bound<'py, PyTuple>,
    slots: &'a mut [*mut ffi::PyObject],
}

impl<'a, 'py> Unshared<'a, 'py> {
    /// `None` if somebody else holds the tuple.
    ///
    /// # Safety
    /// While the result lives, `tuple` is not read or shared in any other way.
    #[inline]
    pub unsafe fn new(tuple: &'a Bound<'py, PyTuple>) -> Option<Self> {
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
    /// The tuple is not freed while its references are miscounted, and the collector
    /// ignores the items.
    #[inline(always)]
    pub unsafe fn overwrite<C: Cell>(&mut self, start: usize, symbols: &[C], items: &[Py<PyAny>]) {
        for (slot, &symbol) in self.slots[start..][..symbols.len()].iter_mut().zip(symbols) {
            *slot = items[symbol.into() as usize].as_ptr();
        }
    }

    /// Points the slots from `start` at `item(symbol)`, and counts the references.
    ///
    /// # Safety
    /// The tuple owns its references, and releasing them runs no Python code.
    #[inline(always)]
    pub unsafe fn replace<S: Copy>(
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
