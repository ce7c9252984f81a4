//! Rows into and out of NumPy arrays, which the Python package allocates and passes as flat bytes.

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};
use rand::SeedableRng;

use super::listing::Listing;
use super::objects::Objects;
use super::tree::encoding_named;
use crate::batch::{self, Fill, Layout, Ranks, Rows, run_all, share, threads_for};
use crate::counting::Rank;
use crate::error::Result;
use crate::order::{Random, Selection};
use crate::trees::{Encoding, Shape, TreeRows};

#[derive(Clone, Copy)]
enum RowKind {
    Words(Layout),
    Trees(Shape, Encoding),
}

impl RowKind {
    /// `width` is the number of cells in a row of positions.
    fn named(listing: &Listing, name: &str, width: usize) -> PyResult<Self> {
        Ok(match (name, &listing.objects) {
            ("word", _) => Self::Words(listing.layout()),
            ("positions", _) => Self::Words(Layout::Positions { cell: 4, width }),
            ("bitmask", _) => Self::Words(Layout::Bitmask),
            (_, Objects::Trees(_, shape)) => Self::Trees(*shape, encoding_named(name)?),
            _ => return Err(PyValueError::new_err(format!("unknown encoding {name}"))),
        })
    }

    fn open(self, selection: Selection) -> Result<Box<dyn Fill>> {
        Ok(match self {
            Self::Words(layout) => Box::new(Rows::new(selection, layout)?),
            Self::Trees(shape, encoding) => Box::new(TreeRows::new(selection, shape, encoding)?),
        })
    }
}

/// Fills `out` with the first `rows` rows. `threads` of 0 means the cores available.
#[pyfunction]
pub fn fill(
    listing: &Listing,
    encoding: &str,
    width: usize,
    mut out: PyReadwriteArray1<'_, u8>,
    rows: usize,
    threads: usize,
) -> PyResult<()> {
    let (py, kind) = (out.py(), RowKind::named(listing, encoding, width)?);
    let out = out.as_slice_mut()?;
    let work =
        || batch::fill_parallel(&listing.selection, rows, out, threads, |piece| kind.open(piece));
    Ok(listing.run_on_rows(py, rows, work)?)
}

/// A listing's rows from the start, a batch at a time.
#[pyclass(module = "coollex._core")]
pub struct Reader {
    listing: Py<Listing>,
    stream: Box<dyn Fill>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(listing: Py<Listing>, encoding: &str, width: usize) -> PyResult<Self> {
        let stream = RowKind::named(listing.get(), encoding, width)?
            .open(listing.get().selection.clone())?;
        Ok(Self { listing, stream })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.listing)
    }

    /// Writes up to `rows` rows and returns how many.
    fn read(&mut self, mut out: PyReadwriteArray1<'_, u8>, rows: usize) -> PyResult<usize> {
        let (py, out) = (out.py(), out.as_slice_mut()?);
        Ok(self.listing.get().run_on_rows(py, rows, || self.stream.fill(out, rows))?)
    }
}

/// The work of ranking or unranking `rows` words, in the units of [`threads_for`].
pub fn ranking_work(listing: &Listing, rows: usize) -> u128 {
    32 * rows as u128 * listing.outline.width as u128
}

fn unrank_in_parallel<P: Clone + Into<Rank> + Sync>(
    listing: &Listing,
    positions: &[P],
    out: &mut [u8],
    threads: usize,
) -> Result<()> {
    let threads = threads_for(&listing.selection, ranking_work(listing, positions.len()), threads);
    batch::write_shared(positions.len(), out, threads, |range, piece| {
        batch::unrank_rows(&listing.selection, &positions[range], listing.layout(), piece)
    })
}

/// `positions` is a `uint64` array or a list of ints, all within the listing.
#[pyfunction]
pub fn unrank_rows(
    listing: &Listing,
    positions: &Bound<'_, PyAny>,
    mut out: PyReadwriteArray1<'_, u8>,
    threads: usize,
) -> PyResult<()> {
    let (py, count, out) = (out.py(), positions.len()?, out.as_slice_mut()?);
    if let Ok(list) = positions.cast::<PyList>() {
        let positions: Vec<Rank> = list.extract()?;
        return Ok(listing
            .run_on_rows(py, count, || unrank_in_parallel(listing, &positions, out, threads))?);
    }
    let positions = positions.extract::<PyReadonlyArray1<'_, u64>>()?;
    let positions = positions.as_slice()?;
    Ok(listing.run_on_rows(py, count, || unrank_in_parallel(listing, positions, out, threads))?)
}

/// The positions of `count` rows: a `uint64` array, or a list if some do not fit.
#[pyfunction]
pub fn rank_rows<'py>(
    listing: &Listing,
    rows: PyReadonlyArray1<'py, u8>,
    count: usize,
    threads: usize,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, rows, selection) = (rows.py(), rows.as_slice()?, &listing.selection);
    let jobs =
        share(count, threads_for(selection, ranking_work(listing, count), threads)).collect();
    let work =
        || run_all(jobs, |numbers| batch::rank_rows(selection, rows, listing.layout(), numbers));
    match listing.run_on_rows(py, count, work)?.into_iter().reduce(Ranks::followed_by) {
        Some(Ranks::Small(positions)) => Ok(positions.into_pyarray(py).into_any()),
        Some(Ranks::Any(positions)) => Ok(PyList::new(py, positions)?.into_any()),
        None => Ok(PyList::empty(py).into_any()),
    }
}

/// Fills `out` with `count` uniform rows; the listing has enough of them.
#[pyfunction]
pub fn sample_rows(
    listing: &Listing,
    count: usize,
    replace: bool,
    seed: [u8; 32],
    mut out: PyReadwriteArray1<'_, u8>,
    threads: usize,
) -> PyResult<()> {
    let (py, out) = (out.py(), out.as_slice_mut()?);
    let work = || {
        let mut rng = Random::from_seed(seed);
        match batch::sample(&listing.selection, count, replace, &mut rng, listing.layout(), out)? {
            Some(Ranks::Small(positions)) => unrank_in_parallel(listing, &positions, out, threads),
            Some(Ranks::Any(positions)) => unrank_in_parallel(listing, &positions, out, threads),
            None => Ok(()),
        }
    };
    Ok(listing.run_on_rows(py, count, work)?)
}
