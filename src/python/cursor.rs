//! The Gray code of a family, as an iterator of moves.

use numpy::PyReadwriteArray1;
use pyo3::exceptions::{PyAttributeError, PyIndexError};
use pyo3::prelude::*;
use pyo3::types::{PyGenericAlias, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use super::allocate::{allocate, flat, truncated};
use super::arguments::at_least;
use super::cpython::{int_tuple, new_tuple};
use super::gray_code::{Changed, GrayCode, Made, PIECE};
use super::iterator::describe;
use super::link_memory::LinkMemory;
use super::listing::Listing;
use super::objects::Objects;
use crate::base::limits::check_working_room;
use crate::formula::Rank;
use crate::list::Notation;
use crate::trees::TreeKind;

/// How a cursor describes its moves.
#[pyclass(frozen, eq, from_py_object, rename_all = "UPPERCASE", module = "coollex._core")]
#[derive(Clone, Copy, PartialEq)]
pub enum MoveKind {
    Shifts,
    Swaps,
    Flips,
    /// A position, and the index that it gets.
    Settings,
    /// Pulls in an ordered tree, link writes in others.
    Links,
}

/// One object of a family, changed in place by each move that the cursor yields.
///
/// >>> import coollex as cl
/// >>> cursor = cl.Combinations(4, 2).cursor()
/// >>> cursor.current, next(cursor), cursor.current
/// ((0, 1, 1, 0), (1, 0), (1, 0, 1, 0))
#[pyclass(module = "coollex._core")]
pub struct Cursor {
    listing: Py<Listing>,
    /// What its `repr` names.
    family: Option<Py<PyAny>>,
    code: GrayCode,
    /// The shape of one move in an array.
    move_shape: &'static [usize],
}

impl Cursor {
    fn record_into<'py>(&mut self, moves: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = moves.py();
        let mut out: PyReadwriteArray1<'_, i32> = flat::<i32>(&moves)?.extract()?;
        let (out, numbers) = (out.as_slice_mut()?, self.move_shape.iter().product::<usize>());
        let may_be_long = !self.listing.get().outline.calls_host() && moves.len()? > 16 * PIECE;
        let taken = super::host::run(py, may_be_long, || self.code.record(numbers, out))?;
        let moves = truncated(moves, taken)?;
        // Left to the interpreter, a signal would be raised after the cursor had moved.
        py.check_signals().map(|()| moves)
    }

    fn live_array<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        if let Changed::Tree(cursor, kind) = &self.code.structure
            && let Some((_, links)) = cursor.links().into_iter().find(|(known, _)| *known == name)
        {
            let (cells, k) = (links.as_slice().len(), kind.arity());
            let shape = if name == "children" { vec![cells / k, k] } else { vec![cells] };
            return py.import("numpy")?.call_method1("asarray", (LinkMemory { links, shape },));
        }
        Err(PyAttributeError::new_err(format!("this family's cursor has no {name} array")))
    }
}

#[pymethods]
impl Cursor {
    #[new]
    #[pyo3(signature = (listing, moves, cyclic=false, family=None))]
    fn new(
        py: Python<'_>,
        listing: Py<Listing>,
        moves: MoveKind,
        cyclic: bool,
        family: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let native = listing.get();
        let linked = match (moves, &native.objects) {
            (MoveKind::Links, &Objects::Trees { kind, .. }) => Some(kind),
            _ => None,
        };
        let move_shape: &[usize] = match linked {
            Some(TreeKind::Ordered) => &[2, 3],
            Some(_) => &[8, 3],
            None if moves == MoveKind::Swaps => &[2, 2],
            None => &[2],
        };
        let notation = match moves {
            MoveKind::Swaps => Notation::Swaps,
            MoveKind::Flips => Notation::Flips,
            _ => Notation::Shifts,
        };
        let code = native.run(py, || GrayCode::new(&native.selection, notation, linked, cyclic))?;
        Ok(Self { listing, family, code, move_shape })
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let family = self.family.as_ref().into_bound_py_any(py)?;
        describe("cursor", &family, &self.position().into())
    }

    #[classmethod]
    fn __class_getitem__<'py>(
        cls: &Bound<'py, PyType>,
        item: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyGenericAlias>> {
        PyGenericAlias::new(cls.py(), cls.as_any(), item)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.family)?;
        visit.call(&self.listing)
    }

    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        if self.code.steps().is_multiple_of(PIECE as u64) {
            py.check_signals()?;
        }
        let described = self.code.step()?.map(|made| match made {
            Made::Word(step, Notation::Swaps) => {
                let pairs = &step.swaps[..step.swap_pairs().count()];
                new_tuple(py, pairs.iter().map(|&pair| Ok(int_tuple(py, pair)?.into_any())))
            }
            Made::Word(step, notation) => int_tuple(py, step.numbers(notation).into_iter().take(2)),
            Made::Tree(step) => new_tuple(
                py,
                step.entries().iter().map(|&entry| Ok(int_tuple(py, entry)?.into_any())),
            ),
        });
        described.transpose()
    }

    /// The object that the cursor stands on, built in linear time.
    ///
    /// >>> import coollex as cl
    /// >>> cl.DyckWords(2).cursor().current
    /// (1, 0, 1, 0)
    #[getter]
    fn current<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        check_working_room(self.listing.get().outline.width, 24)?;
        let word = self.code.word()?.ok_or_else(|| PyIndexError::new_err("the family is empty"))?;
        self.listing.get().objects.make(py, &word)
    }

    /// The rank of `current`.
    ///
    /// >>> import coollex as cl
    /// >>> cl.DyckWords(2).cursor().position
    /// 0
    #[getter]
    fn position(&self) -> u64 {
        self.code.position()
    }

    /// Make up to `count` moves and return them as an `int32` array, short moves padded with -1.
    ///
    /// >>> import coollex as cl
    /// >>> cl.Combinations(4, 2).cursor().next_batch(3).tolist()
    /// [[1, 0], [3, 0], [2, 0]]
    fn next_batch<'py>(&mut self, count: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, count): (_, Rank) = (count.py(), at_least(count, 0, "count")?.extract()?);
        let steps =
            self.listing.get().available(py, (self.code.steps() + 1).into(), count.clone())?;
        let room = count.min(&steps + &usize::from(self.code.is_yet_to_close()).into());
        let moves = allocate(&room, self.move_shape, &numpy::dtype::<i32>(py))?;
        let mark = self.code.save()?;
        self.record_into(moves)
            .map_err(|error| self.code.go_back_to(mark).map_or_else(PyErr::from, |()| error))
    }

    /// The node at the top of a tree; -1 if it has none.
    ///
    /// >>> import coollex as cl
    /// >>> cl.BinaryTrees(3).cursor().root
    /// 0
    #[getter]
    fn root(&self) -> PyResult<i32> {
        match &self.code.structure {
            Changed::Tree(cursor, _) => Ok(cursor.root()),
            _ => Err(PyAttributeError::new_err("this family's cursor has no root")),
        }
    }

    /// Each node's parent, -1 at the root: a read-only array that changes with every move.
    ///
    /// >>> import coollex as cl
    /// >>> cl.OrderedTrees(4).cursor().parent.tolist()
    /// [-1, 0, 0, 2]
    #[getter]
    fn parent<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.live_array(py, "parent")
    }

    /// Each node's first child in an ordered tree, or -1: a live read-only array.
    ///
    /// >>> import coollex as cl
    /// >>> cl.OrderedTrees(4).cursor().first_child.tolist()
    /// [1, -1, 3, -1]
    #[getter]
    fn first_child<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.live_array(py, "first_child")
    }

    /// Each node's next sibling in an ordered tree, or -1: a live read-only array.
    ///
    /// >>> import coollex as cl
    /// >>> cl.OrderedTrees(4).cursor().next_sibling.tolist()
    /// [-1, 2, -1, -1]
    #[getter]
    fn next_sibling<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.live_array(py, "next_sibling")
    }

    /// The k slots of each node in a binary or k-ary tree, -1 where empty: a live read-only array.
    ///
    /// >>> import coollex as cl
    /// >>> cl.BinaryTrees(2).cursor().children.tolist()
    /// [[-1, 1], [-1, -1]]
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.live_array(py, "children")
    }
}
