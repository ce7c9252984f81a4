//! The native base of the tree classes: a word, and the arrays that follow from it.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyTuple, PyType};

use super::convert::{NotMember, extract_word};
use super::cpython::{int_tuple, new_int, new_tuple};
use crate::base::interrupt::cached;
use crate::base::limits::{check_length, check_working_room};
use crate::machine::Slope;
use crate::trees::{NONE, NodeArray, TreeKind, degrees_to_dyck};

#[pyclass(frozen, eq, from_py_object, name = "TreeKind", module = "coollex._core")]
#[derive(Clone, Copy, PartialEq)]
pub struct Kind(pub TreeKind);

#[pymethods]
impl Kind {
    #[classattr]
    const ORDERED: Self = Self(TreeKind::Ordered);
    #[classattr]
    const BINARY: Self = Self(TreeKind::Binary);

    #[staticmethod]
    fn kary(k: std::num::NonZeroUsize) -> Self {
        Self(TreeKind::Kary(k.get()))
    }

    #[getter]
    fn symbols_per_node(&self) -> usize {
        self.0.arity()
    }

    /// The slots of each node; `None` for ordered trees, which have no slots.
    #[getter]
    fn k(&self) -> Option<usize> {
        (self.0 != TreeKind::Ordered).then(|| self.0.arity())
    }
}

#[pyclass(subclass, module = "coollex._core")]
pub struct Tree {
    word: Vec<u8>,
    kind: TreeKind,
    derived: OnceLock<Box<Derived>>,
}

/// What follows from the word, kept from its first use: `tree.parents[node]` in a loop is common.
#[derive(Default)]
struct Derived {
    /// Children by slot; for an ordered tree, each non-root node's first child and next sibling.
    links: OnceLock<Box<[i32]>>,
    tuples: [OnceLock<Py<PyTuple>>; 4],
}

#[derive(Clone, Copy)]
enum Kept {
    Word,
    Parents,
    Degrees,
    LukasiewiczWord,
}

/// Refuses work on a word of this length, if its arrays might not fit.
fn check_room(length: usize) -> crate::base::error::Result<()> {
    crate::base::memory::check_reserve()?;
    check_working_room(length, 20)
}

fn new_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |new| {
        new.copy_from_slice(bytes);
        Ok(())
    })
}

impl Tree {
    /// An instance of the subclass `class`, without running that class's own checks.
    pub fn create<'py>(
        class: &Bound<'py, PyType>,
        kind: TreeKind,
        word: Vec<u8>,
    ) -> PyResult<Bound<'py, Self>> {
        static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = class.py();
        let new = NEW
            .get_or_try_init(py, || py.get_type::<Self>().getattr("__new__").map(Bound::unbind))?;
        let tree = new.bind(py).call1((class,))?.cast_into::<Self>()?;
        *tree.try_borrow_mut()? = Self { word, kind, derived: OnceLock::new() };
        Ok(tree)
    }

    /// Becomes another tree of the same size. Only for an instance that nobody else can see.
    #[inline]
    pub fn overwrite(&mut self, py: Python<'_>, word: &[u8]) {
        self.word.copy_from_slice(word);
        if let Some(derived) = self.derived.take() {
            // A plain drop would only queue them, in an iterator that PyO3 did not enter.
            let tuples = derived.tuples.into_iter().filter_map(OnceLock::into_inner);
            tuples.for_each(|tuple| tuple.drop_ref(py));
        }
    }

    fn derived(&self) -> &Derived {
        self.derived.get_or_init(Box::default)
    }

    fn kept<'py>(&self, py: Python<'py>, which: Kept) -> PyResult<Bound<'py, PyTuple>> {
        let describe = |array| self.kind.describe(array, &self.word);
        let make = || {
            check_room(self.word.len())?;
            let tuple = match which {
                Kept::Word => int_tuple(py, self.word.iter().copied()),
                Kept::Parents => int_tuple(py, describe(NodeArray::Parents)),
                Kept::Degrees => int_tuple(py, describe(NodeArray::Degrees)),
                Kept::LukasiewiczWord => {
                    let mut degrees = describe(NodeArray::Degrees);
                    degrees.pop();
                    int_tuple(py, degrees)
                }
            };
            Ok(tuple?.unbind())
        };
        Ok(cached(&self.derived().tuples[which as usize], make)?.bind(py).clone())
    }
}

#[pymethods]
impl Tree {
    #[new]
    #[pyo3(signature = (symbols=None, kind=Kind::ORDERED))]
    fn new(symbols: Option<&Bound<'_, PyAny>>, kind: Kind) -> PyResult<Self> {
        let Kind(kind) = kind;
        check_room(symbols.map_or(Ok(0), |symbols| symbols.len())?)?;
        let word = symbols.map_or(Ok(Vec::new()), |symbols| extract_word(symbols, None))?;
        check_length(word.len())?;
        kind.check(&word)?;
        Ok(Self {
            word: word.iter().map(|&bit| bit as u8).collect(),
            kind,
            derived: OnceLock::new(),
        })
    }

    /// The Dyck word of the ordered tree with these child counts, with or without the last 0.
    #[staticmethod]
    fn _word_of_degrees<'py>(degrees: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        check_room(degrees.len()?)?;
        let mut counts = extract_word(degrees, None)?;
        let sum: usize = counts.iter().map(|&count| count as usize).sum();
        if sum + 1 == counts.len() && counts.last() == Some(&0) {
            counts.pop();
        }
        match Slope::LUKASIEWICZ.final_height(&counts)? {
            0 => check_length(2 * counts.len())?,
            _ => {
                return Err(NotMember::new_err(format!(
                    "they promise {sum} children, and too few nodes follow"
                )));
            }
        }
        let word: Vec<u8> = degrees_to_dyck(&counts).into_iter().map(|bit| bit as u8).collect();
        new_bytes(degrees.py(), &word)
    }

    #[getter]
    fn _bits<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        new_bytes(py, &self.word)
    }

    #[getter]
    fn _kind(&self) -> Kind {
        Kind(self.kind)
    }

    #[getter]
    fn _word<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.kept(py, Kept::Word)
    }

    #[getter]
    fn _parents<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.kept(py, Kept::Parents)
    }

    #[getter]
    fn _degrees<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.kept(py, Kept::Degrees)
    }

    #[getter]
    fn _lukasiewicz_word<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.kept(py, Kept::LukasiewiczWord)
    }

    fn _slots<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        check_room(self.word.len())?;
        int_tuple(py, self.kind.slots(&self.word))
    }

    /// `node` is one of the tree's.
    fn _children<'py>(&self, py: Python<'py>, node: usize) -> PyResult<Bound<'py, PyTuple>> {
        let k = self.kind.arity();
        let links = cached(&self.derived().links, || {
            check_room(self.word.len())?;
            Ok(TreeKind::Kary(k).describe(NodeArray::Children, &self.word).into())
        })?;
        let present = |link: i32| (link != NONE).then_some(link as usize);
        if self.kind != TreeKind::Ordered {
            let child = |&link: &i32| match link {
                NONE => Ok(py.None().into_bound(py)),
                child => Ok(new_int(py, child.into())?.into_any()),
            };
            return new_tuple(py, links[node * k..][..k].iter().map(child));
        }
        let first =
            if node == 0 { (!links.is_empty()).then_some(0) } else { present(links[2 * node - 2]) };
        let siblings = std::iter::successors(first, |&child| present(links[2 * child + 1]));
        int_tuple(py, siblings.map(|child| child as u32 + 1).collect::<Vec<_>>())
    }

    fn __len__(&self) -> usize {
        self.kind.nodes(self.word.len())
    }

    fn __eq__(slf: &Bound<'_, Self>, other: &Bound<'_, Self>) -> bool {
        let (this, that) = (slf.borrow(), other.borrow());
        slf.get_type().is(other.get_type()) && this.kind == that.kind && this.word == that.word
    }

    fn __hash__(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(&self.word)
    }
}
