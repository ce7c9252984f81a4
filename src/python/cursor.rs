//! The Gray code of a family, as an iterator of moves.

use numpy::PyReadwriteArray1;
use pyo3::exceptions::{PyAttributeError, PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyGenericAlias, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::allocate::{allocate, flat, truncated};
use super::arguments::at_least;
use super::cpython::{int_tuple, new_tuple};
use super::link_memory::LinkMemory;
use super::listing::Listing;
use super::objects::Objects;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::limits::check_working_room;
use crate::list::Stepper;
use crate::memory::require_room;
use crate::set::Word;
use crate::trees::{self, TreeCursor, TreeKind, TreeMove};

/// Moves are recorded this many at a time, between which a call can be interrupted.
const PIECE: usize = 1024;

/// How a cursor describes its moves.
#[pyclass(frozen, eq, from_py_object, rename_all = "UPPERCASE", module = "coollex._core")]
#[derive(Clone, Copy, PartialEq)]
pub enum MoveKind {
    Shifts,
    Swaps,
    /// Pulls in an ordered tree, link writes in others.
    Links,
}

enum Structure {
    Word {
        stepper: Box<dyn Stepper>,
        swaps: bool,
    },
    Tree(Box<dyn TreeCursor>, TreeKind),
    /// The family is empty.
    Nothing,
}

/// A state that a failed batch can go back to.
enum Saved {
    Word(Word),
    Links(Vec<i32>),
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
    structure: Structure,
    position: u64,
    last_position: u64,
    /// With its position.
    saved: Option<(u64, Saved)>,
    /// The shape of one move in an array.
    move_shape: &'static [usize],
}

impl Cursor {
    fn record(&mut self, out: &mut [i32]) -> Result<()> {
        let numbers: usize = self.move_shape.iter().product();
        for piece in out.chunks_mut(PIECE * numbers) {
            let taken = match &mut self.structure {
                Structure::Word { stepper, swaps } => stepper.record(*swaps, piece)?,
                Structure::Tree(cursor, _) => cursor.record(self.move_shape[0], piece),
                Structure::Nothing => 0,
            };
            self.position += taken as u64;
            if taken * numbers < piece.len() {
                break;
            }
            tick(8 * PIECE)?;
        }
        Ok(())
    }

    /// Saving takes a pass over the object, so an older state is kept while replaying is cheaper.
    fn save(&mut self) -> Result<()> {
        let outline = self.listing.get().outline;
        let lag = if outline.walks() { 0 } else { outline.width as u64 };
        if self.saved.as_ref().is_none_or(|(position, _)| self.position - position > lag) {
            self.saved = None;
            require_room(
                16 * outline.width.min(crate::limits::MAX_LENGTH),
                "a state for this cursor to go back to",
            )?;
            self.saved = match &mut self.structure {
                Structure::Word { stepper, .. } => {
                    Some((self.position, Saved::Word(stepper.word())))
                }
                Structure::Tree(cursor, _) => Some((self.position, Saved::Links(cursor.save()))),
                Structure::Nothing => None,
            };
        }
        Ok(())
    }

    /// Returns to where `save` was last called. The steps replayed are loopless, and cannot fail.
    fn go_back_to(&mut self, position: u64) -> Result<()> {
        match (&mut self.structure, &self.saved) {
            (Structure::Word { stepper, .. }, Some((saved_at, Saved::Word(word)))) => {
                if let Some(restored) = self.listing.get().selection.list.stepper(word)? {
                    *stepper = restored;
                }
                (*saved_at..position).try_for_each(|_| stepper.step().map(drop))?;
            }
            (Structure::Tree(cursor, _), Some((saved_at, Saved::Links(links)))) => {
                cursor.restore(links);
                (*saved_at..position).for_each(|_| _ = cursor.step(&mut TreeMove::default()));
            }
            _ => {}
        }
        self.position = position;
        Ok(())
    }

    fn record_into<'py>(&mut self, moves: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, start) = (moves.py(), self.position);
        let mut out: PyReadwriteArray1<'_, i32> = flat::<i32>(&moves)?.extract()?;
        let (out, numbers) = (out.as_slice_mut()?, self.move_shape.iter().product::<usize>());
        let wanted = (self.last_position - start).min(moves.len()? as u64) as usize;
        let may_be_long = !self.listing.get().outline.calls_host() && wanted > 16 * PIECE;
        super::run(py, may_be_long, || self.record(&mut out[..wanted * numbers]))?;
        let moves = truncated(moves, (self.position - start) as usize)?;
        // Left to the interpreter, a signal would be raised after the cursor had moved.
        py.check_signals().map(|()| moves)
    }

    fn live_array<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        if let Structure::Tree(cursor, kind) = &self.structure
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
    fn new(py: Python<'_>, listing: Py<Listing>, moves: MoveKind) -> PyResult<Self> {
        let (native, selection) = (listing.get(), &listing.get().selection);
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
        let structure = match (native.run(py, || selection.word_at(&Rank::ZERO))?, linked) {
            (None, _) => Structure::Nothing,
            (Some(word), Some(kind)) => {
                check_working_room(word.len(), 32)?;
                Structure::Tree(trees::cursor(kind, &word), kind)
            }
            (Some(word), None) => {
                let stepper = selection.list.stepper(&word)?;
                let stepper = stepper
                    .ok_or_else(|| PyValueError::new_err("a cursor needs a fixed content"))?;
                Structure::Word { stepper, swaps: moves == MoveKind::Swaps }
            }
        };
        let last_position =
            selection.count.as_ref().and_then(Rank::to_u64).unwrap_or(u64::MAX).saturating_sub(1);
        Ok(Self { listing, structure, position: 0, saved: None, last_position, move_shape })
    }

    #[classmethod]
    fn __class_getitem__<'py>(
        cls: &Bound<'py, PyType>,
        item: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyGenericAlias>> {
        PyGenericAlias::new(cls.py(), cls.as_any(), item)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        if self.position.is_multiple_of(PIECE as u64) {
            py.check_signals()?;
        }
        let described = match &mut self.structure {
            _ if self.position == self.last_position => return Ok(None),
            Structure::Word { stepper, swaps } => match stepper.step()? {
                Some(step) if *swaps => {
                    let pairs = &step.swaps[..step.swap_pairs().count()];
                    new_tuple(py, pairs.iter().map(|&pair| Ok(int_tuple(py, pair)?.into_any())))
                }
                Some(step) => int_tuple(py, [step.source, step.target]),
                None => return Ok(None),
            },
            Structure::Tree(cursor, _) => {
                let mut step = TreeMove::default();
                if !cursor.step(&mut step) {
                    return Ok(None);
                }
                new_tuple(
                    py,
                    step.entries().iter().map(|&entry| Ok(int_tuple(py, entry)?.into_any())),
                )
            }
            Structure::Nothing => return Ok(None),
        };
        self.position += 1;
        described.map(Some)
    }

    /// The object that the cursor stands on, built in linear time.
    ///
    /// >>> import coollex as cl
    /// >>> cl.DyckWords(2).cursor().current
    /// (1, 0, 1, 0)
    #[getter]
    fn current<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        check_working_room(self.listing.get().outline.width, 24)?;
        let word = match &self.structure {
            Structure::Word { stepper, .. } => stepper.word(),
            Structure::Tree(cursor, _) => cursor.word(),
            Structure::Nothing => return Err(PyIndexError::new_err("the family is empty")),
        };
        self.listing.get().objects.make(py, &word)
    }

    /// The rank of `current`.
    ///
    /// >>> import coollex as cl
    /// >>> cl.DyckWords(2).cursor().position
    /// 0
    #[getter]
    fn position(&self) -> u64 {
        self.position
    }

    /// Make up to `count` moves and return them as an `int32` array, short moves padded with -1.
    ///
    /// >>> import coollex as cl
    /// >>> cl.Combinations(4, 2).cursor().next_batch(3).tolist()
    /// [[1, 0], [3, 0], [2, 0]]
    fn next_batch<'py>(&mut self, count: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, start) = (count.py(), self.position);
        let count = at_least(count, 0, "count")?.extract()?;
        let room = self.listing.get().available(py, (start + 1).into(), count)?;
        let moves = allocate(&room, self.move_shape, &numpy::dtype::<i32>(py))?;
        self.save()?;
        self.record_into(moves)
            .map_err(|error| self.go_back_to(start).map_or_else(PyErr::from, |()| error))
    }

    /// The node at the top of a tree; -1 if it has none.
    ///
    /// >>> import coollex as cl
    /// >>> cl.BinaryTrees(3).cursor().root
    /// 0
    #[getter]
    fn root(&self) -> PyResult<i32> {
        match &self.structure {
            Structure::Tree(cursor, _) => Ok(cursor.root()),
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
