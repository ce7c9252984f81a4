//! The native half of a family: a selection of a language, and the objects that its words become.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::convert::{NotMember, read_word};
use super::languages::Callback;
use super::objects::Objects;
use super::tree::shape_of_arity;
use crate::batch::{self, Layout};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::order::{Outline, Selection, Shared, Word, predecessor, successor};

/// Ranking a shorter word is over before giving up the interpreter would pay.
const LONG_WORD: usize = 200;

/// The language's one reference to a user's function must be shown to the collector exactly once.
enum Keeps {
    Function(Option<Arc<Callback>>),
    Origin(Py<Listing>),
}

#[pyclass(frozen, module = "coollex._core")]
pub struct Listing {
    pub selection: Selection,
    pub outline: Outline,
    pub objects: Objects,
    keeps: Keeps,
}

impl Listing {
    pub fn new(language: Shared, callback: Option<Arc<Callback>>) -> Self {
        let outline = language.outline();
        let selection = Selection::whole(language);
        Self { selection, outline, objects: Objects::Ints, keeps: Keeps::Function(callback) }
    }

    fn derive(origin: &Bound<'_, Self>, selection: Selection, objects: Objects) -> Self {
        // Always the first listing, so that slices of slices make no long chain.
        let keeps = Keeps::Origin(match &origin.get().keeps {
            Keeps::Origin(first) => first.clone_ref(origin.py()),
            Keeps::Function(_) => origin.clone().unbind(),
        });
        Self { selection, outline: origin.get().outline, objects, keeps }
    }

    pub fn layout(&self) -> Layout {
        Layout::symbols(self.outline)
    }

    /// Runs work on one word.
    pub fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<R> + Send,
    ) -> Result<R> {
        let Outline { walks, width, calls_host, .. } = self.outline;
        super::run(py, !calls_host && (walks || width > LONG_WORD), work)
    }

    /// Runs work on `rows` words.
    pub fn run_on_rows<R: Send>(
        &self,
        py: Python<'_>,
        rows: usize,
        work: impl FnOnce() -> Result<R> + Send,
    ) -> Result<R> {
        let many = rows > 256 && !self.outline.calls_host;
        if many { py.detach(work) } else { self.run(py, work) }
    }

    fn member(&self, symbols: &Bound<'_, PyAny>) -> PyResult<Word> {
        let word = read_word(symbols, self.outline.padded)?;
        self.selection.language.check(&word)?;
        Ok(word)
    }
}

#[pymethods]
impl Listing {
    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        match &self.keeps {
            Keeps::Function(callback) => {
                visit.call(callback.as_ref().map(|callback| &callback.0))?
            }
            Keeps::Origin(origin) => visit.call(origin)?,
        }
        self.objects.traverse(&visit)
    }

    fn with_items(slf: &Bound<'_, Self>, items: Bound<'_, PyTuple>) -> PyResult<Self> {
        let Self { selection, outline, .. } = slf.get();
        if items.len() <= outline.largest_symbol as usize && outline.largest_symbol > 0 {
            return Err(PyValueError::new_err("there must be an item for every symbol"));
        }
        Ok(Self::derive(slf, selection.clone(), Objects::Items(items.unbind())))
    }

    /// An `arity` of 0 stands for ordered trees.
    fn with_trees(slf: &Bound<'_, Self>, cls: Py<PyType>, arity: usize) -> Self {
        Self::derive(slf, slf.get().selection.clone(), Objects::Trees(cls, shape_of_arity(arity)))
    }

    /// `count` ranks of the whole language, all of which it has.
    fn select(
        slf: &Bound<'_, Self>,
        start: Rank,
        stride: Rank,
        backward: bool,
        count: Rank,
    ) -> Self {
        let language = slf.get().selection.language.clone();
        let selection = Selection { language, start, stride, backward, count: Some(count) };
        Self::derive(slf, selection, slf.get().objects.clone_ref(slf.py()))
    }

    fn whole(slf: &Bound<'_, Self>) -> Self {
        let selection = Selection::whole(slf.get().selection.language.clone());
        Self::derive(slf, selection, slf.get().objects.clone_ref(slf.py()))
    }

    #[getter]
    fn width(&self) -> usize {
        self.outline.width
    }

    #[getter]
    fn largest_symbol(&self) -> u32 {
        self.outline.largest_symbol
    }

    /// Bytes per symbol in a row.
    #[getter]
    fn cell(&self) -> usize {
        self.layout().cell()
    }

    #[getter]
    fn padded(&self) -> bool {
        self.outline.padded
    }

    #[getter]
    fn fixed_content(&self) -> bool {
        self.outline.fixed_content
    }

    #[getter]
    fn walks(&self) -> bool {
        self.outline.walks
    }

    /// Bounds on the base-2 logarithm of the whole language's size, if they need no walk.
    fn log2_size(&self) -> PyResult<Option<(f64, f64)>> {
        Ok(self.selection.language.log2_size()?.map(|bounds| (bounds.low, bounds.high)))
    }

    fn size(&self, py: Python<'_>) -> PyResult<Rank> {
        Ok(self.run(py, || self.selection.size())?)
    }

    fn size_at_most(&self, py: Python<'_>, limit: Rank) -> PyResult<Rank> {
        Ok(self.run(py, || self.selection.size_at_most(&limit))?)
    }

    fn object_at<'py>(
        &self,
        py: Python<'py>,
        position: Rank,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let word = self.run(py, || self.selection.word_at(&position))?;
        word.map(|word| self.objects.make(py, &word)).transpose()
    }

    fn position_of(&self, symbols: &Bound<'_, PyAny>) -> PyResult<Rank> {
        let word = read_word(symbols, self.outline.padded)?;
        Ok(self.run(symbols.py(), || self.selection.position_of(&word))?)
    }

    fn contains(&self, symbols: &Bound<'_, PyAny>) -> PyResult<bool> {
        let py = symbols.py();
        let word = match read_word(symbols, self.outline.padded) {
            Err(e) if e.is_instance_of::<PyTypeError>(py) || e.is_instance_of::<NotMember>(py) => {
                return Ok(false);
            }
            word => word?,
        };
        match self.run(py, || self.selection.check(&word)) {
            Err(Error::NotMember(_)) => Ok(false),
            other => Ok(other.map(|()| true)?),
        }
    }

    /// The symbols of a member of the whole language, as plain ints.
    fn checked<'py>(&self, symbols: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(symbols.py(), self.member(symbols)?)
    }

    fn object_of<'py>(&self, symbols: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.objects.make(symbols.py(), &self.member(symbols)?)
    }

    fn neighbour<'py>(
        &self,
        symbols: &Bound<'py, PyAny>,
        backward: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (word, step) = (self.member(symbols)?, if backward { predecessor } else { successor });
        let word = self.run(symbols.py(), || step(&*self.selection.language, word))?;
        self.objects.make(symbols.py(), &word)
    }

    /// The objects of `count` rows that this listing wrote.
    fn objects_of_rows<'py>(
        &self,
        rows: PyReadonlyArray1<'py, u8>,
        count: usize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, layout, bytes) = (rows.py(), self.layout(), rows.as_slice()?);
        let (objects, mut word) = (PyList::empty(py), Word::new());
        for row in 0..count {
            let row = &bytes[row * layout.row_bytes()..][..layout.row_bytes()];
            batch::read_word(row, layout.cell(), self.outline.padded, &mut word)?;
            objects.append(self.objects.make(py, &word)?)?;
            py.check_signals()?;
        }
        Ok(objects)
    }
}
