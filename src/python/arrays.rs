//! Rows into and out of NumPy arrays.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};
use rand::SeedableRng;

use super::allocate::{bytes_mut, flat, require_memory};
use super::arguments::Size;
use super::cpython::call_method;
use super::decode::given_rows;
use super::encoding::{Encoding, Maker};
use super::format::RowFormat;
use super::listing::Listing;
use crate::base::error::Result;
use crate::formula::Rank;
use crate::list::Fill;
use crate::machine::{Random, Word};
use crate::plan::rows::census_for;
use crate::plan::threads::{allowing, threads_for};
use crate::rows::{self, GivenRows, Ranks, run_all, share};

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
    let work = || rows::fill_parallel(selection, count, out, |piece| format.open(piece));
    Ok(listing.run_on_rows(py, count, || allowing(allowed(threads), work))?)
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
    fn new(py: Python<'_>, listing: Py<Listing>, format: Py<RowFormat>) -> PyResult<Self> {
        let stream =
            super::host::run(py, false, || format.get().open(listing.get().selection.clone()))?;
        Ok(Self { listing, format, stream })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    /// How many rows a batch needs, if so many are `wanted`.
    fn room(&self, py: Python<'_>, wanted: Rank) -> PyResult<Rank> {
        self.listing.get().available(py, Rank::ZERO, wanted)
    }

    /// Fills `out`, or as much of it as there are rows for, and returns how many.
    fn read(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.format.get().read(self.listing.get(), &mut *self.stream, out)
    }
}

/// The most that ranking or unranking `count` rows holds for each, while its vectors grow.
fn bytes_per_rank(listing: &Listing, count: usize) -> Result<usize> {
    let bits = listing.selection.list.log2_size()?.map(|size| size.high);
    // A walk remembers each distinct row.
    let distinct = bits.map_or(1.0, |bits| (bits.exp2() / count as f64).min(1.0));
    let remembered = if listing.outline.walks() {
        distinct * (128 + 4 * listing.outline.width) as f64
    } else {
        0.0
    };
    Ok(remembered as usize
        + bits.filter(|&bits| bits >= 64.0).map_or(24, |bits| 128 + bits as usize / 4))
}

/// How many threads should rank or unrank `count` words.
fn ranking_threads(listing: &Listing, count: usize) -> Result<usize> {
    let (slice, work) = (&listing.selection, 32 * count as u128 * listing.outline.width as u128);
    let threads = threads_for(slice, work);
    // Or else each thread would make the same tables.
    if threads > 1 && slice.list.seeker().is_some() && slice.list.rank_table(count)?.is_none() {
        census_for(slice, count)?;
    }
    Ok(threads)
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
    let bytes = bytes.as_slice()?;
    let shared = || {
        run_all(share(count, ranking_threads(listing, count)?).collect(), |numbers| {
            work(bytes, numbers)
        })
    };
    Ok(listing.run_on_rows(py, count, || allowing(allowed(threads), shared))?)
}

fn unrank_in_parallel<P: Clone + Into<Rank> + Sync>(
    listing: &Listing,
    positions: &[P],
    out: &mut [u8],
    threads: Threads,
) -> Result<()> {
    let selection = listing.for_ranks(positions.len())?;
    allowing(allowed(threads), || {
        rows::write_shared(
            positions.len(),
            out,
            ranking_threads(listing, positions.len())?,
            |range, piece| {
                rows::unrank_rows(&selection, &positions[range], listing.layout(), piece)
            },
        )
    })
}

/// A new array of `count` rows of symbols, which `write` fills. It and the caller take `each` more
/// bytes for each row, and `what` names the work as [`require_memory`] has it.
pub fn new_symbols<'py>(
    listing: &Bound<'py, Listing>,
    count: Rank,
    (each, what): (usize, &str),
    write: impl FnOnce(&mut [u8]) -> Result<()> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, this) = (listing.py(), listing.get());
    require_memory(count.clone(), (each + this.layout().row_bytes()).into(), what)?;
    let symbols = RowFormat::new(py, &Listing::without_items(listing), Encoding::Word, None)?
        .empty(py, count)?;
    if let count @ 1.. = symbols.len()? {
        let mut out = bytes_mut(&symbols)?;
        let out = out.as_slice_mut()?;
        this.run_on_rows(py, count, || write(out))?;
    }
    Ok(symbols)
}

fn objects_of<'py>(listing: &Listing, symbols: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
    let py = symbols.py();
    let (bytes, objects, mut word) = (bytes_mut(&symbols)?, PyList::empty(py), Word::new());
    for number in 0..symbols.len()? {
        listing.symbol_rows(bytes.as_slice()?).read(number, &mut word)?;
        objects.append(listing.objects.make(py, &word)?)?;
        py.check_signals()?;
    }
    Ok(objects)
}

/// `positions` is a `uint64` array or a list of ints, all within the listing.
fn symbols_at<'py>(
    listing: &Bound<'py, Listing>,
    positions: &Bound<'py, PyAny>,
    bytes_per_result: usize,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    let (this, count) = (listing.get(), positions.len()?.into());
    let needs =
        (bytes_per_rank(this, positions.len()?)?.max(bytes_per_result), "unranking {} rows");
    if let Ok(list) = positions.cast::<PyList>() {
        let positions: Vec<Rank> = list.extract()?;
        return new_symbols(listing, count, needs, |out| {
            unrank_in_parallel(this, &positions, out, threads)
        });
    }
    let positions = positions.extract::<PyReadonlyArray1<'_, u64>>()?;
    let positions = positions.as_slice()?;
    new_symbols(listing, count, needs, |out| unrank_in_parallel(this, positions, out, threads))
}

#[pyfunction]
pub fn unrank_rows<'py>(
    listing: &Bound<'py, Listing>,
    format: &RowFormat,
    positions: &Bound<'py, PyAny>,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    format.of_symbols(
        listing.get(),
        symbols_at(listing, positions, format.finishing_bytes(listing.py()), threads)?,
    )
}

#[pyfunction]
pub fn objects_at<'py>(
    listing: &Bound<'py, Listing>,
    positions: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let this = listing.get();
    objects_of(
        this,
        symbols_at(listing, positions, this.objects.bytes_each(this.outline), Some(Size(1)))?,
    )
}

/// The positions of rows in the native dtype of `format`: a `uint64` array, or a list if some do
/// not fit. Then, if it `is_lenient`, the numbers of the rows that are no members.
#[pyfunction]
pub fn rank_rows<'py>(
    listing: &Listing,
    format: &RowFormat,
    rows: &Bound<'py, PyAny>,
    is_lenient: bool,
    threads: Threads,
) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
    let (py, native) = (rows.py(), &format.native);
    if matches!(native.maker, Maker::Trees(kind, array) if !kind.is_determined_by(array)) {
        let cause = "this encoding does not tell which slot a child is in; use 'children'";
        return Err(PyValueError::new_err(cause));
    }
    require_memory(
        rows.len()?.into(),
        bytes_per_rank(listing, rows.len()?)?.into(),
        "ranking {} rows",
    )?;
    let count = rows.len()?;
    let selection = listing.run_on_rows(py, count, || listing.for_ranks(count))?;
    let work = |bytes: &[u8], numbers| {
        rows::rank_rows(&selection, &*given_rows(listing, native, bytes), numbers, is_lenient)
    };
    let (pieces, absent): (Vec<_>, Vec<_>) =
        on_rows(listing, rows, threads, work)?.into_iter().unzip();
    let positions = match pieces.into_iter().reduce(Ranks::followed_by) {
        Some(Ranks::Small(positions)) => positions.into_pyarray(py).into_any(),
        Some(Ranks::Any(positions)) => PyList::new(py, positions)?.into_any(),
        None => PyList::empty(py).into_any(),
    };
    Ok((positions, absent.concat().into_pyarray(py).into_any()))
}

/// What to draw. The listing has enough objects, and `rng` is a NumPy generator.
#[derive(FromPyObject)]
pub struct Draw<'py>(Rank, bool, Bound<'py, PyAny>);

impl<'py> Draw<'py> {
    fn symbols(
        self,
        listing: &Bound<'py, Listing>,
        bytes_per_result: usize,
        threads: Threads,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (Self(count, replace, rng), this) = (self, listing.get());
        let each =
            rows::bytes_per_draw(&this.selection, replace, this.layout())?.max(bytes_per_result);
        // A refusal must leave the generator as it was.
        let needs = (each, "a sample of {} objects");
        require_memory(count.clone(), (each + this.layout().row_bytes()).into(), needs.1)?;
        let (Size(draws), seed) = ((&count).into(), call_method(&rng, "bytes", (32,))?.extract()?);
        new_symbols(listing, count, needs, |out| {
            let mut rng = Random::from_seed(seed);
            let draw =
                || rows::sample(&this.selection, draws, replace, &mut rng, this.layout(), out);
            match allowing(allowed(threads), draw)? {
                Some(Ranks::Small(positions)) => unrank_in_parallel(this, &positions, out, threads),
                Some(Ranks::Any(positions)) => unrank_in_parallel(this, &positions, out, threads),
                None => Ok(()),
            }
        })
    }
}

#[pyfunction]
pub fn sample_rows<'py>(
    listing: &Bound<'py, Listing>,
    format: &RowFormat,
    draw: Draw<'py>,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    format.of_symbols(
        listing.get(),
        draw.symbols(listing, format.finishing_bytes(listing.py()), threads)?,
    )
}

#[pyfunction]
pub fn sample_objects<'py>(
    listing: &Bound<'py, Listing>,
    draw: Draw<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let this = listing.get();
    objects_of(this, draw.symbols(listing, this.objects.bytes_each(this.outline), Some(Size(1)))?)
}
