//! The iterator of every family: rows are made a chunk at a time, and handed out as objects.

use std::ops::Range;
use std::sync::OnceLock;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyGenericAlias, PyType};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use super::allocate::{bytes_mut, truncated};
use super::arguments::{at_least, brief_rank, integer};
use super::cpython::{Exclusive, QuickIterator};
use super::encoding::{Encoding, NativeRows};
use super::format::RowFormat;
use super::host::package;
use super::listing::Listing;
use super::recycler::Recycler;
use crate::base::error::Result;
use crate::base::interrupt::cached;
use crate::formula::Rank;
use crate::list::{Chunk, Fill};
use crate::plan::effort::Effort;
use crate::rows::Rows;

/// Chunks double up to this size, so the first object comes at once and the rest stay in cache.
const CHUNK_BYTES: usize = 8 << 10;
/// Strided rows may each cost an unranking or a walk, so few are made ahead.
const STRIDED_CHUNK_ROWS: usize = 64;
/// So many rows of a list with ranks take no longer than setting out does.
const FIRST_CHUNK_ROWS: usize = 16;
/// So many objects earn back a table of the items.
const LONG_LOOP: usize = 32;
/// Larger pools get no table of their items.
const MOST_ITEMS: u128 = 1 << 20;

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
    state: Exclusive<Progress>,
}

/// The `repr` of something that stands in a family.
pub fn describe(what: &str, family: &Bound<'_, PyAny>, position: &Rank) -> PyResult<String> {
    let name = package(family.py())?.brief.call1(family.py(), (family,))?;
    Ok(format!("<{what} of {name} at position {}>", brief_rank(position)))
}

struct Supply {
    /// The position of the next row that it gives.
    position: Rank,
    /// Dropped after a failure, and opened again when needed.
    stream: Option<(Encoding, Box<dyn Fill>)>,
}

impl Supply {
    fn read(
        &mut self,
        listing: &Listing,
        encoding: Encoding,
        out: &mut [u8],
        rows: usize,
    ) -> Result<usize> {
        let mut stream = match self.stream.take() {
            Some((made_for, stream)) if made_for == encoding => stream,
            _ => {
                let native = NativeRows::of(listing, encoding).expect("the format has been made");
                native.open(listing.selection.after(&self.position))?
            }
        };
        let filled = stream.fill(out, rows)?;
        *self =
            Self { position: &self.position + &filled.into(), stream: Some((encoding, stream)) };
        Ok(filled)
    }
}

pub struct Progress {
    supply: Supply,
    chunk: Chunk,
    /// The rows of the chunk that are still to come.
    unread: Range<usize>,
    rows_made: u128,
    recycler: Recycler,
}

// SAFETY: `Recycler::recycled` only rewrites an object that exists.
unsafe impl QuickIterator for FamilyIterator {
    type State = Progress;

    fn state(&self) -> &Exclusive<Progress> {
        &self.state
    }

    #[inline(always)]
    fn next_quickly<'py>(state: &mut Progress, py: Python<'py>) -> Option<Bound<'py, PyAny>> {
        let index = state.unread.clone().next()?;
        let object = state.recycler.recycled(py, state.chunk.row(index))?;
        state.unread.start += 1;
        Some(object)
    }
}

impl Progress {
    fn position(&self) -> Rank {
        &self.supply.position - &self.unread.len().into()
    }

    fn move_to(&mut self, position: Rank) {
        (self.supply, self.unread) = (Supply { position, stream: None }, 0..0);
    }

    fn read_batch<'py>(
        &mut self,
        py: Python<'py>,
        listing: &Listing,
        (encoding, format): (Encoding, &RowFormat),
        wanted: Rank,
    ) -> PyResult<Bound<'py, PyAny>> {
        if encoding != Encoding::Word && !self.unread.is_empty() {
            self.move_to(self.position());
        }
        let native = format.empty_native(py, listing.available(py, self.position(), wanted)?)?;
        let (rows, row_bytes) = (native.len()?, listing.layout().row_bytes());
        let buffered = rows.min(self.unread.len());
        let filled = {
            let mut out = bytes_mut(&native)?;
            let (front, rest) = out.as_slice_mut()?.split_at_mut(buffered * row_bytes);
            if buffered > 0 {
                front.copy_from_slice(
                    &self.chunk.bytes()[self.unread.start * row_bytes..][..front.len()],
                );
            }
            self.unread.start += buffered;
            let supply = &mut self.supply;
            listing
                .run_on_rows(py, rows, || supply.read(listing, encoding, rest, rows - buffered))?
        };
        let rows = format.finished(truncated(native, buffered + filled)?)?;
        // Left to the interpreter, a signal would be raised after the iterator had moved.
        py.check_signals().map(|()| rows)
    }

    /// Takes what is left of the rows that the listing keeps.
    fn take_kept(
        &mut self,
        py: Python<'_>,
        listing: &Listing,
        kept: &OnceLock<Chunk>,
    ) -> Result<()> {
        let all = cached(kept, || {
            let (mut all, rows) =
                (Chunk::default(), listing.selection.size()?.saturated() as usize);
            all.refill(&mut Rows::new(listing.selection.clone(), listing.layout())?, rows)?;
            Ok(all)
        })?;
        let unread = self.supply.position.saturated() as usize..all.rows();
        if unread.len() >= LONG_LOOP {
            self.recycler.expect_long_loop(py, listing);
        }
        if !unread.is_empty() {
            self.move_to(all.rows().into());
            (self.chunk, self.unread) = (all.clone(), unread);
        }
        Ok(())
    }

    #[cold]
    fn refill(&mut self, py: Python<'_>, listing: &Listing) -> PyResult<()> {
        // Loops written in C, such as `list(iterator)`, never look for Ctrl-C themselves.
        py.check_signals()?;
        crate::base::memory::check_reserve()?;
        if let Some(kept) = &listing.kept_rows {
            return Ok(self.take_kept(py, listing, kept)?);
        }
        let fresh = self.supply.stream.is_none();
        // An empty family may be wider than any buffer.
        if self.unread.end == 0
            && listing.selection.list.log2_size()?.is_some_and(|size| size.high < 0.0)
        {
            return Ok(());
        }
        let most = match listing.selection.stride.saturated() {
            _ if listing.base.outline().calls_host() => 1,
            1 => usize::MAX,
            _ => STRIDED_CHUNK_ROWS,
        };
        let row_bytes = listing.layout().row_bytes();
        let is_quick = most == usize::MAX && row_bytes <= 16 && listing.outline.is_predictable();
        let least = if is_quick { FIRST_CHUNK_ROWS } else { 1 };
        let rows =
            (2 * self.unread.end).max(least).min(CHUNK_BYTES / row_bytes.max(1)).clamp(1, most);
        let (supply, out) = (&mut self.supply, self.chunk.resize(rows, row_bytes));
        let mut work = || supply.read(listing, Encoding::Word, out, rows);
        // Under conditions, the next member may be far away.
        let may_be_long = fresh || most == STRIDED_CHUNK_ROWS || !listing.conditions.is_empty();
        self.unread = 0..if may_be_long { listing.run(py, work) } else { work() }?;
        // A table of many items waits until as many objects have been made without it.
        let largest = u128::from(listing.outline.largest_symbol);
        let is_earned = largest < 256 || (largest < MOST_ITEMS && largest < self.rows_made);
        self.rows_made += self.unread.len() as u128;
        if is_earned
            && !self.unread.is_empty()
            && (rows >= LONG_LOOP || (!fresh && row_bytes >= 256))
        {
            self.recycler.expect_long_loop(py, listing);
        }
        Ok(())
    }
}

#[pyfunction]
pub fn iterate(py: Python<'_>, listing: Py<Listing>, family: Py<PyAny>) -> FamilyIterator {
    let state = Progress {
        supply: Supply { position: Rank::ZERO, stream: None },
        chunk: Chunk::default(),
        unread: 0..0,
        rows_made: 0,
        recycler: Recycler::new(py, listing.get()),
    };
    FamilyIterator { family, listing, state: Exclusive::new(state) }
}

#[pymethods]
impl FamilyIterator {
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
        self.state.traverse(&visit, |state, visit| state.recycler.traverse(visit))
    }

    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (state, listing) = (&mut *self.state.take(py)?, self.listing.get());
        if state.unread.is_empty() {
            state.refill(py, listing)?;
        }
        let Some(index) = state.unread.clone().next() else { return Ok(None) };
        let object = state.recycler.object(py, listing, state.chunk.row(index))?;
        state.unread.start += 1;
        Ok(Some(object))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        describe("iterator", self.family.bind(py), &self.position(py)?)
    }

    /// The rank of the next object.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(3)).position
    /// 0
    #[getter]
    fn position(&self, py: Python<'_>) -> PyResult<Rank> {
        Ok(self.state.take(py)?.position())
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
        let rank = integer(rank, "a rank")?;
        if let Ok(position) = rank.extract::<Rank>()
            && self.listing.get().size_at_most(py, position.clone())? == position
        {
            self.state.take(py)?.move_to(position);
            return Ok(());
        }
        // The family words the error.
        self.unrank(&rank).and(Err(PyIndexError::new_err("the rank is out of range")))
    }

    /// The next `rows` objects as an array; fewer near the end, and no rows after it.
    ///
    /// >>> import coollex as cl
    /// >>> iter(cl.DyckWords(2)).next_batch(5)
    /// array([[1, 0, 1, 0],
    ///        [1, 1, 0, 0]], dtype=uint8)
    #[pyo3(signature = (rows, *, encoding=Encoding::Word, dtype=None), text_signature = "($self, rows, *, encoding='word', dtype=None)")]
    fn next_batch<'py>(
        &self,
        rows: &Bound<'py, PyAny>,
        encoding: Encoding,
        dtype: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, listing) = (rows.py(), self.listing.get());
        let wanted = at_least(rows, 0, "rows")?.extract()?;
        let format = RowFormat::new(py, listing, encoding, dtype)?;
        let mut state = self.state.take(py)?;
        let start = state.position();
        state
            .read_batch(py, listing, (encoding, &format), wanted)
            .inspect_err(|_| state.move_to(start))
    }

    fn __length_hint__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match self.listing.get().size(py, None, Effort::Count, None)? {
            Some(size) => (&size - &self.position(py)?).into_py_any(py),
            None => Ok(py.NotImplemented()),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        package(py)?.reduce_iterator.bind(py).call1((&self.family, self.position(py)?))
    }
}
