//! Rows into and out of NumPy arrays.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};
use rand::SeedableRng;

use super::allocate::{bytes_mut, flat, require_memory};
use super::arguments::Size;
use super::cpython::call_method;
use super::encoding::Encoding;
use super::format::RowFormat;
use super::listing::Listing;
use crate::counting::Rank;
use crate::error::Result;
use crate::rows::{self, Fill, Ranks, run_all, share, threads_for};
use crate::set::{Random, Word};

/// How many threads the caller allows; `None` for all the cores.
pub type Threads = Option<Size>;

pub fn allowed(threads: Threads) -> Option<usize> {
    threads.map(|Size(threads)| threads)
}

/// Fills `out`, which has the format and no more rows than the listing.
#[pyfunction]
pub fn fill(
    listing: &Listing,
    format: &RowFormat,
    out: &Bound<'_, PyAny>,
    threads: Threads,
) -> PyResult<()> {
    let (py, count, selection) = (out.py(), out.len()?, &listing.selection);
    if !format.is_direct() {
        return format.read(listing, &mut *format.open(selection.clone())?, out).map(drop);
    }
    let mut out = bytes_mut(out)?;
    let out = out.as_slice_mut()?;
    let work =
        || rows::fill_parallel(selection, count, out, allowed(threads), |piece| format.open(piece));
    Ok(listing.run_on_rows(py, count, work)?)
}

/// A listing's rows from the start, a batch at a time.
#[pyclass(module = "coollex._core")]
pub struct Reader {
    listing: Py<Listing>,
    format: Py<RowFormat>,
    stream: Box<dyn Fill>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(listing: Py<Listing>, format: Py<RowFormat>) -> PyResult<Self> {
        let stream = format.get().open(listing.get().selection.clone())?;
        Ok(Self { listing, format, stream })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    /// Fills `out`, or as much of it as there are rows for, and returns how many.
    fn read(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.format.get().read(self.listing.get(), &mut *self.stream, out)
    }
}

/// The most that ranking or unranking holds for each row, while its vectors grow.
fn bytes_per_rank(listing: &Listing) -> Result<usize> {
    let list = &listing.selection.list;
    let bits = list.log2_size()?.map_or(0.0, |size| size.high) as usize;
    Ok(match listing.selection.is_whole() && list.rank_table()?.is_some() {
        true => 24,
        false if listing.outline.walks() => 256 + 4 * listing.outline.width,
        false => 96 + bits / 4,
    })
}

/// How many threads should rank or unrank `count` words.
fn ranking_threads(listing: &Listing, count: usize, threads: Threads) -> usize {
    let work = 32 * count as u128 * listing.outline.width as u128;
    threads_for(&listing.selection, work, allowed(threads))
}

/// Shares an array of symbols among threads; `work` gets its bytes and some of its row numbers.
pub fn on_rows<R: Send>(
    listing: &Listing,
    rows: &Bound<'_, PyAny>,
    threads: Threads,
    work: impl Fn(&[u8], std::ops::Range<usize>) -> Result<R> + Sync,
) -> PyResult<Vec<R>> {
    let (py, count) = (rows.py(), rows.len()?);
    let bytes: PyReadonlyArray1<'_, u8> = flat::<u8>(rows)?.extract()?;
    let (bytes, jobs) =
        (bytes.as_slice()?, share(count, ranking_threads(listing, count, threads)).collect());
    Ok(listing.run_on_rows(py, count, || run_all(jobs, |numbers| work(bytes, numbers)))?)
}

fn unrank_in_parallel<P: Clone + Into<Rank> + Sync>(
    listing: &Listing,
    positions: &[P],
    out: &mut [u8],
    threads: Threads,
) -> Result<()> {
    let threads = ranking_threads(listing, positions.len(), threads);
    rows::write_shared(positions.len(), out, threads, |range, piece| {
        rows::unrank_rows(&listing.selection, &positions[range], listing.layout(), piece)
    })
}

/// A new array of `count` rows of symbols, which `write` fills.
fn symbol_rows<'py>(
    py: Python<'py>,
    listing: &Listing,
    format: &RowFormat,
    count: usize,
    write: impl FnOnce(&mut [u8]) -> Result<()> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    let native = format.empty_native(py, count.into())?;
    if count > 0 {
        let mut out = bytes_mut(&native)?;
        let out = out.as_slice_mut()?;
        listing.run_on_rows(py, count, || write(out))?;
    }
    Ok(native)
}

/// `positions` is a `uint64` array or a list of ints, all within the listing.
#[pyfunction]
pub fn unrank_rows<'py>(
    listing: &Listing,
    positions: &Bound<'py, PyAny>,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, count) = (positions.py(), positions.len()?);
    let format = RowFormat::new(py, listing, Encoding::Word, None)?;
    let each = bytes_per_rank(listing)? + listing.layout().row_bytes();
    require_memory(count.into(), each.into(), "unranking {} rows")?;
    format.finished(if let Ok(list) = positions.cast::<PyList>() {
        let positions: Vec<Rank> = list.extract()?;
        symbol_rows(py, listing, &format, count, |out| {
            unrank_in_parallel(listing, &positions, out, threads)
        })?
    } else {
        let positions = positions.extract::<PyReadonlyArray1<'_, u64>>()?;
        let positions = positions.as_slice()?;
        symbol_rows(py, listing, &format, count, |out| {
            unrank_in_parallel(listing, positions, out, threads)
        })?
    })
}

/// The positions of rows of symbols: a `uint64` array, or a list if some do not fit.
#[pyfunction]
pub fn rank_rows<'py>(
    listing: &Listing,
    rows: &Bound<'py, PyAny>,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    let py = rows.py();
    require_memory(rows.len()?.into(), bytes_per_rank(listing)?.into(), "ranking {} rows")?;
    let work =
        |rows: &[u8], numbers| rows::rank_rows(&listing.selection, rows, listing.layout(), numbers);
    match on_rows(listing, rows, threads, work)?.into_iter().reduce(Ranks::followed_by) {
        Some(Ranks::Small(positions)) => Ok(positions.into_pyarray(py).into_any()),
        Some(Ranks::Any(positions)) => Ok(PyList::new(py, positions)?.into_any()),
        None => Ok(PyList::empty(py).into_any()),
    }
}

/// What to draw. The listing has enough objects, and `rng` is a NumPy generator.
#[derive(FromPyObject)]
pub struct Draw<'py>(Rank, bool, Bound<'py, PyAny>);

impl<'py> Draw<'py> {
    fn symbols(
        self,
        listing: &Listing,
        format: &RowFormat,
        bytes_per_result: usize,
        threads: Threads,
    ) -> PyResult<Bound<'py, PyAny>> {
        let Self(count, replace, rng) = self;
        let drawing = rows::bytes_per_draw(&listing.selection, replace, listing.layout())?;
        let each = listing.layout().row_bytes() + drawing.max(bytes_per_result);
        require_memory(count.clone(), each.into(), "a sample of {} objects")?;
        let (Size(count), seed) = ((&count).into(), call_method(&rng, "bytes", (32,))?.extract()?);
        symbol_rows(rng.py(), listing, format, count, |out| {
            let mut rng = Random::from_seed(seed);
            match rows::sample(&listing.selection, count, replace, &mut rng, listing.layout(), out)?
            {
                Some(Ranks::Small(positions)) => {
                    unrank_in_parallel(listing, &positions, out, threads)
                }
                Some(Ranks::Any(positions)) => {
                    unrank_in_parallel(listing, &positions, out, threads)
                }
                None => Ok(()),
            }
        })
    }
}

#[pyfunction]
pub fn sample_rows<'py>(
    py: Python<'py>,
    listing: &Listing,
    draw: Draw<'py>,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    let format = RowFormat::new(py, listing, Encoding::Word, None)?;
    format.finished(draw.symbols(listing, &format, format.finishing_bytes(py), threads)?)
}

#[pyfunction]
pub fn sample_objects<'py>(
    listing: &Bound<'py, Listing>,
    draw: Draw<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, layout) = (listing.py(), listing.get().layout());
    let format = RowFormat::new(py, &Listing::without_items(listing), Encoding::Word, None)?;
    let listing = listing.get();
    let rows =
        draw.symbols(listing, &format, listing.objects.bytes_each(listing.outline), Some(Size(1)))?;
    let (bytes, objects, mut word) = (bytes_mut(&rows)?, PyList::empty(py), Word::new());
    for row in 0..rows.len()? {
        let row = &bytes.as_slice()?[row * layout.row_bytes()..][..layout.row_bytes()];
        layout.read(row, listing.outline.padded(), &mut word)?;
        objects.append(listing.objects.make(py, &word)?)?;
        py.check_signals()?;
    }
    Ok(objects)
}
