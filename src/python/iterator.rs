//! The iterator of every family: rows are made a chunk at a time, and handed out as objects.

use std::ops::Range;

use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::types::{PyGenericAlias, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::listing::Listing;
use super::recycler::Recycler;
use crate::batch::{Fill, Rows};
use crate::counting::Rank;
use crate::error::Result;

/// Chunks double up to this size, so the first object comes at once and the rest stay in cache.
const CHUNK_BYTES: usize = 8 << 10;
/// Rows that each cost an unranking or a walk are not made further ahead than this.
const SLOW_CHUNK_ROWS: usize = 64;

/// An iterator over a family that knows where it stands, can jump, and can be pickled.
///
/// >>> import coollex as cl
/// >>> words = iter(cl.DyckWords(3))
/// >>> next(words), words.position
/// ((1, 0, 1, 1, 0, 0), 1)
#[pyclass(module = "coollex._core")]
pub struct FamilyIterator {
    family: Py<PyAny>,
    listing: Py<Listing>,
    /// The position after the rows in `buffer`.
    frontier: Rank,
    /// Stands at `frontier`; dropped after a failure, and opened again when needed.
    stream: Option<Rows>,
    buffer: Vec<u32>,
    unread: Range<usize>,
    row_bytes: usize,
    recycler: Recycler,
}

impl FamilyIterator {
    fn read(
        stream: &mut Option<Rows>,
        frontier: &mut Rank,
        listing: &Listing,
        out: &mut [u8],
        rows: usize,
    ) -> Result<usize> {
        let mut open = match stream.take() {
            Some(open) => open,
            None => Rows::new(listing.selection.after(frontier), listing.layout())?,
        };
        let filled = open.fill(out, rows)?;
        *frontier = &*frontier + &filled.into();
        *stream = Some(open);
        Ok(filled)
    }

    #[cold]
    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        // Loops written in C, such as `list(iterator)`, never look for Ctrl-C themselves.
        py.check_signals()?;
        let listing = self.listing.get();
        if self.stream.is_none()
            && listing.selection.language.log2_size()?.is_some_and(|size| size.high < 0.0)
        {
            return Ok(());
        }
        let most = match listing.selection.stride.saturated() {
            _ if listing.outline.calls_host => 1,
            ..=2048 => usize::MAX,
            _ => SLOW_CHUNK_ROWS,
        };
        let rows = (2 * self.unread.end).min(CHUNK_BYTES / self.row_bytes.max(1)).clamp(1, most);
        if rows >= 32 || (self.unread.end > 0 && self.row_bytes >= 256) {
            self.recycler.prepare_for_long_loop(py, listing);
        }
        self.buffer.resize((rows * self.row_bytes).div_ceil(4), 0);
        let fresh = self.stream.is_none();
        let (stream, frontier, out) =
            (&mut self.stream, &mut self.frontier, bytemuck::cast_slice_mut(&mut self.buffer));
        let mut work = || Self::read(stream, frontier, listing, out, rows);
        self.unread = 0..if fresh { listing.run(py, work) } else { work() }?;
        Ok(())
    }

    fn family<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        Ok(slf.try_borrow()?.family.bind(slf.py()).clone())
    }
}

#[pymethods]
impl FamilyIterator {
    #[new]
    fn new(family: Py<PyAny>, listing: Py<Listing>) -> Self {
        let (row_bytes, recycler) =
            (listing.get().layout().row_bytes(), Recycler::new(listing.get()));
        Self {
            family,
            listing,
            frontier: Rank::ZERO,
            stream: None,
            buffer: Vec::new(),
            unread: 0..0,
            row_bytes,
            recycler,
        }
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
        self.recycler.traverse(&visit)
    }

    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.unread.is_empty() {
            self.refill(py)?;
        }
        let Some(index) = self.unread.next() else { return Ok(None) };
        let row = &bytemuck::cast_slice(&self.buffer)[index * self.row_bytes..][..self.row_bytes];
        self.recycler.object(py, self.listing.get(), row).map(Some)
    }

    /// The rank of the next object.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).position
    /// 0
    #[getter]
    fn position(&self) -> Rank {
        &self.frontier - &self.unread.len().into()
    }

    /// The rank of an object in the family; the iterator does not move.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).rank("()()()")
    /// 2
    fn rank<'py>(slf: &Bound<'py, Self>, obj: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Self::family(slf)?.call_method1("rank", (obj,))
    }

    /// The object of a rank in the family; the iterator does not move.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).unrank(2)
    /// (1, 0, 1, 0, 1, 0)
    fn unrank<'py>(
        slf: &Bound<'py, Self>,
        rank: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Self::family(slf)?.call_method1("unrank", (rank,))
    }

    /// Make `rank` the next position. The size of the family is allowed, and is the end.
    ///
    /// >>> import coollex as cl
    /// >>> words = iter(cl.DyckWords(3))
    /// >>> words.seek(4)
    /// >>> list(words)
    /// [(1, 1, 1, 0, 0, 0)]
    fn seek(slf: &Bound<'_, Self>, rank: &Bound<'_, PyAny>) -> PyResult<()> {
        let position = Self::family(slf)?.call_method1("_seekable", (rank,))?.extract()?;
        let mut this = slf.try_borrow_mut()?;
        (this.frontier, this.stream, this.unread) = (position, None, 0..0);
        Ok(())
    }

    /// The next `rows` objects as an array; fewer near the end, and no rows after it.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(2)).next_batch(5)
    /// array([[1, 0, 1, 0],
    ///        [1, 1, 0, 0]], dtype=uint8)
    fn next_batch<'py>(
        slf: &Bound<'py, Self>,
        rows: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Self::family(slf)?.call_method1("_next_batch", (slf, rows))
    }

    /// Writes up to `rows` rows of symbols and returns how many. A failure leaves the position as it was.
    fn _read(&mut self, mut out: PyReadwriteArray1<'_, u8>, rows: usize) -> PyResult<usize> {
        let (py, out, listing) = (out.py(), out.as_slice_mut()?, self.listing.get());
        let buffered = rows.min(self.unread.len());
        let (front, rest) = out.split_at_mut(buffered * self.row_bytes);
        front.copy_from_slice(
            &bytemuck::cast_slice(&self.buffer)[self.unread.start * self.row_bytes..]
                [..front.len()],
        );
        let (stream, frontier) = (&mut self.stream, &mut self.frontier);
        let more = listing.run_on_rows(py, rows, || {
            Self::read(stream, frontier, listing, rest, rows - buffered)
        })?;
        self.unread.start += buffered;
        Ok(buffered + more)
    }

    fn __length_hint__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let position = slf.try_borrow()?.position();
        Self::family(slf)?.call_method1("_length_hint", (position,))
    }

    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let position = slf.try_borrow()?.position();
        Self::family(slf)?.call_method1("_reduce_iterator", (position,))
    }
}
