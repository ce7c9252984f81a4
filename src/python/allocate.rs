//! New NumPy arrays, and the refusal of what would not fit in memory.

use numpy::{PyArrayDescr, PyArrayDescrMethods, PyReadwriteArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PySlice, PyTuple};

use super::arguments::{brief_rank, log10, scientific};
use super::cpython::call_method;
use crate::base::memory::has_room_for;
use crate::formula::Rank;

const PIECE_BYTES: u128 = 32 << 20;
const STREAM: &str = "take a slice, or stream the rows with batches()";

fn amount(bytes: &Rank) -> String {
    if bytes.saturated() >= 10u128.pow(15) {
        return format!("{} bytes", scientific(log10(&bytes.big())));
    }
    let mut gigabytes = format!("{:.1}", bytes.saturated() as f64 / 1e9);
    if let Some(thousands @ 1..) = gigabytes.len().checked_sub("000.0".len()) {
        gigabytes.insert(thousands, ',');
    }
    format!("{gigabytes} GB")
}

#[pyfunction]
#[pyo3(signature = (what, advice=STREAM))]
pub fn too_large(what: &str, advice: &str) -> PyErr {
    PyMemoryError::new_err(format!("{what}, more than there is room for; {advice}"))
}

/// `what` has a `{}` for `count`, the number of things that take `each` bytes.
#[pyfunction]
pub fn require_memory(count: Rank, each: Rank, what: &str) -> PyResult<()> {
    let bytes = &count * &each;
    if has_room_for(bytes.saturated()) {
        return Ok(());
    }
    let what = what.replace("{}", &brief_rank(&count));
    Err(too_large(&format!("{what} would take {}", amount(&bytes)), "ask for fewer"))
}

fn shape_of<'py>(py: Python<'py>, rows: Rank, shape: &[usize]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(
        py,
        [rows].into_iter().chain(shape.iter().map(|&side| side.into())).collect::<Vec<_>>(),
    )
}

/// NumPy writes every cell of a new array of objects, and never looks for Ctrl-C meanwhile.
fn grown<'py>(
    array: Bound<'py, PyAny>,
    rows: u128,
    shape: &[usize],
    bytes: u128,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, pieces) = (array.py(), bytes.div_ceil(PIECE_BYTES).min(64));
    let unchecked = [("refcheck", false)].into_py_dict(py)?;
    for piece in 1..=pieces {
        let shape = shape_of(py, Rank::Small(rows * piece / pieces), shape)?;
        array.call_method("resize", (shape,), Some(&unchecked))?;
        py.check_signals()?;
    }
    Ok(array)
}

/// An array of `rows` rows of this shape, not yet written.
pub fn allocate<'py>(
    rows: &Rank,
    shape: &[usize],
    dtype: &Bound<'py, PyArrayDescr>,
) -> PyResult<Bound<'py, PyAny>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = dtype.py();
    let sides = || [rows.clone()].into_iter().chain(shape.iter().map(|&side| side.into()));
    let bytes = sides().fold(Rank::from(dtype.itemsize()), |bytes, side| &bytes * &side);
    if has_room_for(bytes.saturated()) {
        let make = |rows: Rank| {
            EMPTY.import(py, "numpy", "empty")?.call1((shape_of(py, rows, shape)?, dtype))
        };
        let in_pieces = dtype.kind() == b'O' && bytes.saturated() > PIECE_BYTES;
        let array = match in_pieces {
            true => make(Rank::ZERO)
                .and_then(|array| grown(array, rows.saturated(), shape, bytes.saturated())),
            false => make(rows.clone()),
        };
        match array {
            Err(error) if error.is_instance_of::<PyMemoryError>(py) => {}
            array => return array,
        }
    }
    let shape = sides().map(|side| brief_rank(&side)).collect::<Vec<_>>().join(", ");
    Err(too_large(&format!("an array of shape ({shape}) would take {}", amount(&bytes)), STREAM))
}

/// The memory of a C-contiguous array, as an array of `T`.
pub fn flat<'py, T: numpy::Element>(array: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = array.py();
    let line = array.call_method1(intern!(py, "reshape"), (-1,))?;
    line.call_method1(intern!(py, "view"), (numpy::dtype::<T>(py),))
}

pub fn bytes_mut<'py>(array: &Bound<'py, PyAny>) -> PyResult<PyReadwriteArray1<'py, u8>> {
    flat::<u8>(array)?.extract()
}

pub fn rows_of<'py>(
    array: &Bound<'py, PyAny>,
    start: usize,
    count: usize,
) -> PyResult<Bound<'py, PyAny>> {
    array.get_item(PySlice::new(array.py(), start as isize, (start + count) as isize, 1))
}

/// The first `rows` rows, without the memory of the others.
pub fn truncated(array: Bound<'_, PyAny>, rows: usize) -> PyResult<Bound<'_, PyAny>> {
    if array.len()? == rows {
        Ok(array)
    } else {
        call_method(&rows_of(&array, 0, rows)?, "copy", ())
    }
}

/// A 1-D array, not yet written.
#[pyfunction]
pub fn new_array<'py>(
    length: Rank,
    dtype: &Bound<'py, PyArrayDescr>,
) -> PyResult<Bound<'py, PyAny>> {
    allocate(&length, &[], dtype)
}
