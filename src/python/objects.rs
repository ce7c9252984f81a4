//! What a word becomes in Python: a tuple of ints, a tuple of the user's items, or a tree.

use std::sync::{Arc, OnceLock};

use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::cpython::{call, call_method, call_on, int_tuple, new_tuple};
use super::host::package;
use super::tree::Tree;
use crate::list::Cell;
use crate::list::Outline;
use crate::trees::TreeKind;

pub enum Objects {
    Ints,
    Items(Py<Items>),
    Trees { class: Py<PyType>, kind: TreeKind, nodes: usize },
}

/// The user's items by symbol, shared by all the slices of a family.
#[pyclass(frozen, module = "coollex._core")]
pub struct Items {
    pub tuple: Py<PyTuple>,
    /// Gives the same as an array, which only some uses need.
    make_array: Option<Py<PyAny>>,
    array: OnceLock<ItemArray>,
}

pub struct ItemArray {
    pub array: Py<PyUntypedArray>,
    /// Its memory, if copying that copies the items.
    pub bytes: Option<Arc<[u8]>>,
}

impl ItemArray {
    pub fn new(array: Bound<'_, PyAny>) -> PyResult<Self> {
        let array = array.cast_into::<PyUntypedArray>()?;
        let mut bytes = None;
        if !array.dtype().has_object() && array.dtype().itemsize() > 0 {
            crate::base::memory::require_room(
                2 * array.len() * array.dtype().itemsize(),
                "the items",
            )?;
            bytes = Some(call_method(&array, "tobytes", ())?.cast::<PyBytes>()?.as_bytes().into());
        }
        Ok(Self { array: array.unbind(), bytes })
    }
}

impl Items {
    pub fn new(tuple: Py<PyTuple>, make_array: Option<Py<PyAny>>) -> Self {
        Self { tuple, make_array, array: OnceLock::new() }
    }

    pub fn array(&self, py: Python<'_>) -> PyResult<&ItemArray> {
        let array = || match &self.make_array {
            Some(make) => call(make.bind(py), PyTuple::empty(py)),
            None => call_on(package(py)?.as_array.bind(py), self.tuple.bind(py)),
        };
        let make = || Ok(ItemArray::new(array()?)?);
        Ok(crate::base::interrupt::cached(&self.array, make)?)
    }
}

#[pymethods]
impl Items {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.tuple)?;
        visit.call(&self.make_array)
    }
}

impl Objects {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        match *self {
            Self::Ints => Self::Ints,
            Self::Items(ref items) => Self::Items(items.clone_ref(py)),
            Self::Trees { ref class, kind, nodes } => {
                Self::Trees { class: class.clone_ref(py), kind, nodes }
            }
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Ints => Ok(()),
            Self::Items(items) => visit.call(items),
            Self::Trees { class, .. } => visit.call(class),
        }
    }

    /// What Python holds for one object, with its place in a list.
    pub fn bytes_each(&self, outline: Outline) -> usize {
        match self {
            Self::Trees { .. } => 128 + outline.width,
            // Only ints up to 256 are shared.
            Self::Ints if outline.largest_symbol > 256 => 72 + 40 * outline.width,
            _ => 72 + 8 * outline.width,
        }
    }

    pub fn make<'py, C: Cell>(&self, py: Python<'py>, word: &[C]) -> PyResult<Bound<'py, PyAny>> {
        let symbols = word.iter().map(|&symbol| Into::<u32>::into(symbol));
        Ok(match self {
            Self::Ints => int_tuple(py, symbols)?.into_any(),
            Self::Items(items) => {
                let items = items.get().tuple.bind(py).as_slice();
                new_tuple(py, symbols.map(|symbol| Ok(items[symbol as usize].clone())))?.into_any()
            }
            Self::Trees { class, kind, .. } => {
                Tree::create(class.bind(py), *kind, symbols.map(|bit| bit as u8).collect())?
                    .into_any()
            }
        })
    }
}
