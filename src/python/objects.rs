//! What a word becomes in Python: a tuple of ints, a tuple of the user's items, or a tree.

use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::tree::Tree;
use crate::batch::Cell;
use crate::trees::Shape;

pub enum Objects {
    Ints,
    /// Indexed by symbol.
    Items(Py<PyTuple>),
    Trees(Py<PyType>, Shape),
}

impl Objects {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        match self {
            Self::Ints => Self::Ints,
            Self::Items(items) => Self::Items(items.clone_ref(py)),
            Self::Trees(class, shape) => Self::Trees(class.clone_ref(py), *shape),
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Ints => Ok(()),
            Self::Items(items) => visit.call(items),
            Self::Trees(class, _) => visit.call(class),
        }
    }

    pub fn make<'py, C: Cell>(&self, py: Python<'py>, word: &[C]) -> PyResult<Bound<'py, PyAny>> {
        let symbols = word.iter().map(|&symbol| symbol.into());
        Ok(match self {
            Self::Ints => PyTuple::new(py, symbols)?.into_any(),
            Self::Items(items) => {
                let items = items.bind(py).as_slice();
                PyTuple::new(py, symbols.map(|symbol| &items[symbol as usize]))?.into_any()
            }
            Self::Trees(class, shape) => {
                Tree::create(class.bind(py), *shape, symbols.map(|bit| bit as u8).collect())?
                    .into_any()
            }
        })
    }
}
