//! What a word becomes in Python: a tuple of ints, a tuple or dict of the user's items, blocks of those, or a tree.

use std::sync::{Arc, OnceLock};

use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};
use smallvec::SmallVec;

use super::cpython::{call, call_method, call_on, int_tuple, new_tuple};
use super::host::package;
use super::tree::Tree;
use crate::list::Cell;
use crate::list::Outline;
use crate::trees::TreeKind;

pub enum Objects {
    Ints,
    Items(Py<Items>),
    /// A word has the block of each of these items.
    Blocks(Py<PyTuple>),
    Trees {
        class: Py<PyType>,
        kind: TreeKind,
        nodes: usize,
    },
}

/// The user's items by symbol, shared by all the slices of a family.
#[pyclass(frozen, module = "coollex._core")]
pub struct Items {
    pub tuple: Py<PyTuple>,
    /// The key of each position, if objects are dicts.
    pub names: Option<Py<PyTuple>>,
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
    pub fn new(
        tuple: Py<PyTuple>,
        make_array: Option<Py<PyAny>>,
        names: Option<Py<PyTuple>>,
    ) -> Self {
        Self { tuple, names, make_array, array: OnceLock::new() }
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
        visit.call(&self.names)?;
        visit.call(&self.make_array)
    }
}

fn in_blocks<'py, C: Cell>(
    items: &Bound<'py, PyTuple>,
    word: &[C],
) -> PyResult<Bound<'py, PyTuple>> {
    // Each block has its size and first item, and each item the next of its block.
    let mut blocks = SmallVec::<[(u32, u32); 32]>::new();
    let mut next = SmallVec::<[u32; 32]>::from_elem(0, word.len());
    for (item, &block) in word.iter().enumerate().rev() {
        let block = block.into() as usize;
        blocks.resize(blocks.len().max(block + 1), (0, 0));
        (next[item], blocks[block]) = (blocks[block].1, (blocks[block].0 + 1, item as u32));
    }
    let block = |&(size, mut item): &(u32, u32)| {
        let member = |_| {
            let present = item as usize;
            item = next[present];
            Ok(items.as_slice()[present].clone())
        };
        Ok(new_tuple(items.py(), (0..size).map(member))?.into_any())
    };
    new_tuple(items.py(), blocks.iter().map(block))
}

impl Objects {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        match *self {
            Self::Ints => Self::Ints,
            Self::Items(ref items) => Self::Items(items.clone_ref(py)),
            Self::Blocks(ref items) => Self::Blocks(items.clone_ref(py)),
            Self::Trees { ref class, kind, nodes } => {
                Self::Trees { class: class.clone_ref(py), kind, nodes }
            }
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Ints => Ok(()),
            Self::Items(items) => visit.call(items),
            Self::Blocks(items) => visit.call(items),
            Self::Trees { class, .. } => visit.call(class),
        }
    }

    /// What Python holds for one object, with its place in a list.
    pub fn bytes_each(&self, outline: Outline) -> usize {
        match self {
            Self::Blocks(_) => 72 + 64 * outline.width,
            Self::Trees { .. } => 128 + outline.width,
            // Only ints up to 256 are shared.
            Self::Ints if outline.largest_symbol > 256 => 72 + 40 * outline.width,
            Self::Items(items) if items.get().names.is_some() => 200 + 48 * outline.width,
            _ => 72 + 8 * outline.width,
        }
    }

    pub fn make<'py, C: Cell>(&self, py: Python<'py>, word: &[C]) -> PyResult<Bound<'py, PyAny>> {
        let symbols = word.iter().map(|&symbol| Into::<u32>::into(symbol));
        Ok(match self {
            Self::Ints => int_tuple(py, symbols)?.into_any(),
            Self::Items(items) => {
                let (names, items) = (&items.get().names, items.get().tuple.bind(py).as_slice());
                if let Some(names) = names {
                    let dict = PyDict::new(py);
                    for (name, symbol) in names.bind(py).as_slice().iter().zip(symbols) {
                        dict.set_item(name, &items[symbol as usize])?;
                    }
                    return Ok(dict.into_any());
                }
                new_tuple(py, symbols.map(|symbol| Ok(items[symbol as usize].clone())))?.into_any()
            }
            Self::Blocks(items) => in_blocks(items.bind(py), word)?.into_any(),
            Self::Trees { class, kind, .. } => {
                Tree::create(class.bind(py), *kind, symbols.map(|bit| bit as u8).collect())?
                    .into_any()
            }
        })
    }
}
