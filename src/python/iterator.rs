//! The iterator of every family: rows are made a chunk at a time, and handed out as objects.

use std::ops::Range;

use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::types::{PyGenericAlias, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::listing::Listing;
use super::recycler::Recycler;
use super::shortcut::Exclusive;
use crate::batch::{Fill, Rows};
use crate::counting::Rank;
use crate::error::Result;

/// Chunks double up to this size, so the first object comes at once and the rest stay in cache.
const CHUNK_BYTES: usize = 8 << 10;
/// Strided rows may each cost an unranking or a walk, so few are made ahead.
const STRIDED_CHUNK_ROWS: usize = 64;

/// An iterator over a family that knows where it stands, can jump, and can be pickled.
///
/// >>> import coollex as cl
/// >>> words = iter(cl.DyckWords(3))
/// >>> next(words), words.position
/// ((1, 0, 1, 1, 0, 0), 1)
#[pyclass(frozen, module = "coollex._core")]
pub struct FamilyIterator {
    family: Py<PyAny>,
    listing: Py<Listing>,
    pub state: Exclusive<State>,
}

struct Source {
    /// The position of the next row that it gives.
    position: Rank,
    /// Dropped after a failure, and opened again when needed.
    stream: Option<Rows>,
}

impl Source {
    fn read(&mut self, listing: &Listing, out: &mut [u8], rows: usize) -> Result<usize> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => Rows::new(listing.selection.after(&self.position), listing.layout())?,
        };
        let filled = stream.fill(out, rows)?;
        *self = Self { position: &self.position + &filled.into(), stream: Some(stream) };
        Ok(filled)
    }
}

pub struct State {
    source: Source,
    buffer: Vec<u32>,
    /// The rows of `buffer` that are still to come.
    unread: Range<usize>,
    row_bytes: usize,
    recycler: Recycler,
}

#[inline(always)]
fn row_of(buffer: &[u32], row_bytes: usize, index: usize) -> &[u8] {
    &bytemuck::cast_slice(buffer)[index * row_bytes..][..row_bytes]
}

impl State {
    /// The next object, if that takes no more than rewriting a spare one.
    #[inline(always)]
    pub fn next_recycled<'py>(&mut self, py: Python<'py>) -> Option<Bound<'py, PyAny>> {
        let index = self.unread.clone().next()?;
        let object = self.recycler.recycled(py, row_of(&self.buffer, self.row_bytes, index))?;
        self.unread.start += 1;
        Some(object)
    }

    #[cold]
    fn refill(&mut self, py: Python<'_>, listing: &Listing) -> PyResult<()> {
        // Loops written in C, such as `list(iterator)`, never look for Ctrl-C themselves.
        py.check_signals()?;
        let fresh = self.source.stream.is_none();
        // An empty family may be wider than any buffer.
        if fresh && listing.selection.language.log2_size()?.is_some_and(|size| size.high < 0.0) {
            return Ok(());
        }
        let most = match listing.selection.stride.saturated() {
            _ if listing.outline.calls_host => 1,
            1 => usize::MAX,
            _ => STRIDED_CHUNK_ROWS,
        };
        let rows = (2 * self.unread.end).min(CHUNK_BYTES / self.row_bytes.max(1)).clamp(1, most);
        let long_loop = rows >= 32 || (!fresh && self.row_bytes >= 256);
        self.buffer.resize((rows * self.row_bytes).div_ceil(4), 0);
        let mut work =
            || self.source.read(listing, bytemuck::cast_slice_mut(&mut self.buffer), rows);
        self.unread =
            0..if fresh || most == STRIDED_CHUNK_ROWS { listing.run(py, work) } else { work() }?;
        if let Some(last) = self.unread.end.checked_sub(1) {
            let ends = [0, last].map(|index| row_of(&self.buffer, self.row_bytes, index));
            self.recycler.expect(py, listing, ends, long_loop);
        }
        Ok(())
    }
}

#[pymethods]
impl FamilyIterator {
    #[new]
    fn new(py: Python<'_>, family: Py<PyAny>, listing: Py<Listing>) -> Self {
        let state = State {
            source: Source { position: Rank::ZERO, stream: None },
            buffer: Vec::new(),
            unread: 0..0,
            row_bytes: listing.get().layout().row_bytes(),
            recycler: Recycler::new(py, listing.get()),
        };
        Self { family, listing, state: Exclusive::new(state) }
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
        visit.call(&self.listing)?;
        self.state.try_take().map_or(Ok(()), |state| state.recycler.traverse(&visit))
    }

    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (state, listing) = (&mut *self.state.take(py)?, self.listing.get());
        if state.unread.is_empty() {
            state.refill(py, listing)?;
        }
        let Some(index) = state.unread.next() else { return Ok(None) };
        state.recycler.object(py, listing, row_of(&state.buffer, state.row_bytes, index)).map(Some)
    }

    /// The rank of the next object.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).position
    /// 0
    #[getter]
    fn position(&self, py: Python<'_>) -> PyResult<Rank> {
        let state = self.state.take(py)?;
        Ok(&state.source.position - &state.unread.len().into())
    }

    /// The rank of an object in the family; the iterator does not move.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).rank("()()()")
    /// 2
    fn rank(&self, obj: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.family.call_method1(obj.py(), "rank", (obj,))
    }

    /// The object of a rank in the family; the iterator does not move.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).unrank(2)
    /// (1, 0, 1, 0, 1, 0)
    fn unrank(&self, rank: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.family.call_method1(rank.py(), "unrank", (rank,))
    }

    /// Make `rank` the next position. The size of the family is allowed, and is the end.
    ///
    /// >>> import coollex as cl
    /// >>> words = iter(cl.DyckWords(3))
    /// >>> words.seek(4)
    /// >>> list(words)
    /// [(1, 1, 1, 0, 0, 0)]
    fn seek(&self, py: Python<'_>, rank: &Bound<'_, PyAny>) -> PyResult<()> {
        let position = self.family.call_method1(py, "_seekable", (rank,))?.extract(py)?;
        let mut state = self.state.take(py)?;
        (state.source, state.unread) = (Source { position, stream: None }, 0..0);
        Ok(())
    }

    /// The next `rows` objects as an array; fewer near the end, and no rows after it.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(2)).next_batch(5)
    /// array([[1, 0, 1, 0],
    ///        [1, 1, 0, 0]], dtype=uint8)
    fn next_batch(slf: &Bound<'_, Self>, rows: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        slf.get().family.call_method1(slf.py(), "_next_batch", (slf, rows))
    }

    /// Writes up to `rows` rows of symbols and returns how many. A failure leaves the position as it was.
    fn _read(&self, mut out: PyReadwriteArray1<'_, u8>, rows: usize) -> PyResult<usize> {
        let (py, out, listing) = (out.py(), out.as_slice_mut()?, self.listing.get());
        let State { source, buffer, unread, row_bytes, .. } = &mut *self.state.take(py)?;
        let buffered = rows.min(unread.len());
        let (front, rest) = out.split_at_mut(buffered * *row_bytes);
        front.copy_from_slice(
            &bytemuck::cast_slice(buffer)[unread.start * *row_bytes..][..front.len()],
        );
        let more = listing.run_on_rows(py, rows, || source.read(listing, rest, rows - buffered))?;
        unread.start += buffered;
        Ok(buffered + more)
    }

    fn __length_hint__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.family.call_method1(py, "_length_hint", (self.position(py)?,))
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.family.call_method1(py, "_reduce_iterator", (self.position(py)?,))
    }
}
