//! What rows become on their way out: another dtype, or the user's items.

use numpy::{PyArrayDescr, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods, dtype};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::allocate::{allocate, bytes_mut, rows_of};
use super::cpython::call_method;
use super::encoding::{Encoding, Maker, NativeRows, unknown_encoding};
use super::listing::Listing;
use super::lossless::exactly_as;
use super::objects::{ItemArray, Objects};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Fill, Layout, Slice};
use crate::machine::Word;
use crate::rows::{CellType, Conversion, Converted, GivenRows, pack_bits};

/// Fixed, so that batches are the same on every machine, and small enough to stay in cache.
const BATCH_BYTES: usize = 1 << 19;

enum Finish {
    AsIs,
    Convert(Conversion),
    /// For cells that hold references, and rare types of number. Holds the items, if any.
    ByNumpy(Option<Py<PyUntypedArray>>),
}

/// The shape and dtype of a listing's rows, and how they are made.
#[pyclass(frozen, module = "coollex._core")]
pub struct RowFormat {
    pub native: NativeRows,
    shape: Vec<usize>,
    #[pyo3(get)]
    dtype: Py<PyArrayDescr>,
    finish: Finish,
}

fn dtype_of(py: Python<'_>, number: CellType) -> Bound<'_, PyArrayDescr> {
    match number {
        CellType::U8 => dtype::<u8>(py),
        CellType::U16 => dtype::<u16>(py),
        CellType::U32 => dtype::<u32>(py),
        CellType::I32 => dtype::<i32>(py),
        CellType::U64 => dtype::<u64>(py),
        CellType::F32 => dtype::<f32>(py),
        CellType::F64 => dtype::<f64>(py),
    }
}

fn number_of(dtype: &Bound<'_, PyArrayDescr>) -> Option<CellType> {
    match (dtype.kind(), dtype.itemsize()) {
        _ if dtype.is_native_byteorder() == Some(false) => None,
        (b'b' | b'i' | b'u', bytes) => CellType::unsigned(bytes),
        (b'f', 4) => Some(CellType::F32),
        (b'f', 8) => Some(CellType::F64),
        _ => None,
    }
}

impl RowFormat {
    fn of_integers(
        native: NativeRows,
        py: Python<'_>,
        wanted: Option<Bound<'_, PyArrayDescr>>,
    ) -> PyResult<Self> {
        let (shape, own) = (native.shape.clone(), dtype_of(py, native.cell));
        let Some(dtype) = wanted.filter(|wanted| !wanted.is_equiv_to(&own)) else {
            return Ok(Self { native, shape, dtype: own.unbind(), finish: Finish::AsIs });
        };
        if !b"biufcO".contains(&dtype.kind()) {
            let cause = format!("dtype {dtype} cannot hold symbols, which are integers");
            return Err(PyValueError::new_err(cause));
        }
        // A float type that holds two neighbours holds all that is below them.
        let hardest = (native.least, native.largest, native.largest.saturating_sub(1));
        exactly_as(&call_method(&py.import("numpy")?.into_any(), "array", (hardest,))?, &dtype)?;
        let finish = match number_of(&dtype) {
            Some(number) => Finish::Convert(Conversion::Cast(native.cell, number)),
            None if dtype.kind() != b'O' && native.cell.bytes() <= 2 => {
                let numbers =
                    call_method(&py.import("numpy")?.into_any(), "arange", (native.largest + 1,))?;
                let table = ItemArray::new(call_method(&numbers, "astype", (&dtype,))?)?;
                return Self::of_items(native, py, &table);
            }
            None => Finish::ByNumpy(None),
        };
        Ok(Self { native, shape, dtype: dtype.unbind(), finish })
    }

    fn of_items(native: NativeRows, py: Python<'_>, items: &ItemArray) -> PyResult<Self> {
        let (array, cell) = (items.array.bind(py), native.cell.bytes());
        let item_bytes = array.dtype().itemsize() * array.shape()[1..].iter().product::<usize>();
        let finish = match items.bytes.clone() {
            Some(items) => Finish::Convert(Conversion::lookup(cell, items, item_bytes)),
            // Before NumPy 2.3.5, picking variable-width strings corrupts them, or crashes.
            None if array.dtype().kind() == b'T' => {
                Finish::ByNumpy(Some(call_method(array, "astype", ("O",))?.cast_into()?.unbind()))
            }
            None => Finish::ByNumpy(Some(array.clone().unbind())),
        };
        let shape = [&native.shape, &array.shape()[1..]].concat();
        Ok(Self { native, shape, dtype: array.dtype().unbind(), finish })
    }

    /// Whether the stream of `open` writes the final rows. If not, it has to go through `read`.
    pub fn is_direct(&self) -> bool {
        !matches!(self.finish, Finish::ByNumpy(_))
    }

    pub fn open(&self, selection: Slice) -> Result<Box<dyn Fill>> {
        let stream = self.native.open(selection)?;
        Ok(match &self.finish {
            Finish::Convert(conversion) => Box::new(Converted::new(stream, conversion.clone())),
            _ => stream,
        })
    }

    /// Fills `out` from the stream of `open`, or as much as there are rows for; returns how many.
    pub fn read(
        &self,
        listing: &Listing,
        stream: &mut dyn Fill,
        out: &Bound<'_, PyAny>,
    ) -> PyResult<usize> {
        let (py, rows) = (out.py(), out.len()?);
        let mut fill = |array: &Bound<'_, PyAny>, rows| {
            let mut bytes = bytes_mut(array)?;
            let bytes = bytes.as_slice_mut()?;
            PyResult::Ok(listing.run_on_rows(py, rows, || stream.fill(bytes, rows))?)
        };
        if self.is_direct() {
            return fill(out, rows);
        }
        let piece = self.batch_rows(py).min(rows);
        let (native, mut done) = (self.empty_native(py, piece.into())?, 0);
        while let filled @ 1.. = fill(&native, piece.min(rows - done))? {
            self.finish_into(&rows_of(&native, 0, filled)?, &rows_of(out, done, filled)?)?;
            done += filled;
        }
        Ok(done)
    }

    /// What `of_symbols` allocates for each row.
    pub fn finishing_bytes(&self, py: Python<'_>) -> usize {
        let is_encoded = !matches!(self.native.maker, Maker::Words(Layout::Symbols { .. }));
        let converted = if matches!(self.finish, Finish::AsIs) { 0 } else { self.row_bytes(py) };
        converted + usize::from(is_encoded) * self.native.row_bytes()
    }

    /// The final rows of an array of members' symbols.
    pub fn of_symbols<'py>(
        &self,
        listing: &Listing,
        symbols: Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if matches!(self.native.maker, Maker::Words(Layout::Symbols { .. })) {
            return self.finished(symbols);
        }
        let (py, count, row_bytes) = (symbols.py(), symbols.len()?, self.native.row_bytes());
        let native = self.empty_native(py, count.into())?;
        {
            let (symbols, mut out, mut word) =
                (bytes_mut(&symbols)?, bytes_mut(&native)?, Word::new());
            let (rows, out) = (listing.symbol_rows(symbols.as_slice()?), out.as_slice_mut()?);
            if matches!(self.native.maker, Maker::Words(Layout::Bitmask))
                && listing.outline.width > 0
            {
                for (first, out) in (0..).step_by(1024).zip(out.chunks_mut(8 * 1024)) {
                    let mut masks = Vec::new();
                    pack_bits(rows, first..first + out.len() / 8, &mut masks);
                    out.copy_from_slice(bytemuck::cast_slice(&masks));
                    tick(out.len())?;
                }
            } else {
                for number in 0..count {
                    rows.read(number, &mut word)?;
                    self.native.encode(&word, &mut out[number * row_bytes..][..row_bytes]);
                    tick(64 + 8 * word.len() + row_bytes)?;
                }
            }
        }
        self.finished(native)
    }

    /// The final rows of native ones.
    pub fn finished<'py>(&self, native: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        if matches!(self.finish, Finish::AsIs) {
            return Ok(native);
        }
        let out = self.empty(native.py(), native.len()?.into())?;
        self.finish_into(&native, &out).map(|()| out)
    }

    fn finish_into(&self, native: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, piece) = (out.py(), self.batch_rows(out.py()));
        if let Finish::Convert(conversion) = &self.finish {
            return Ok(conversion
                .apply(bytes_mut(native)?.as_slice()?, bytes_mut(out)?.as_slice_mut()?)?);
        }
        if self.shape.contains(&0) {
            return Ok(());
        }
        // In pieces, since NumPy never looks for Ctrl-C.
        for start in (0..out.len()?).step_by(piece) {
            let (native, out) = (rows_of(native, start, piece)?, rows_of(out, start, piece)?);
            match &self.finish {
                // The default mode would buffer the output, to check that symbols are in range.
                Finish::ByNumpy(Some(items)) if self.dtype.bind(py).kind() == b'O' => {
                    call_method(items.bind(py), "take", (native, 0, out, "clip"))?
                }
                // `take` cannot cast to the dtype of `out`.
                Finish::ByNumpy(Some(items)) => {
                    let taken = call_method(items.bind(py), "__getitem__", (native,))?;
                    call_method(&out, "__setitem__", (py.Ellipsis(), taken))?
                }
                _ => call_method(&out, "__setitem__", (py.Ellipsis(), native))?,
            };
            py.check_signals()?;
        }
        Ok(())
    }
}

#[pymethods]
impl RowFormat {
    #[new]
    #[pyo3(signature = (listing, encoding=Encoding::Word, dtype=None))]
    pub fn new(
        py: Python<'_>,
        listing: &Listing,
        encoding: Encoding,
        dtype: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let native = NativeRows::of(listing, encoding)
            .ok_or_else(|| unknown_encoding(listing, encoding.name()))?;
        let wanted = dtype.map(|dtype| PyArrayDescr::new(py, dtype)).transpose()?;
        let (Encoding::Word, Objects::Items(items)) = (encoding, &listing.objects) else {
            return Self::of_integers(native, py, wanted);
        };
        let own = items.get().array(py)?;
        match wanted.filter(|wanted| !wanted.is_equiv_to(&own.array.bind(py).dtype())) {
            Some(wanted) if listing.outline.padded() => Err(PyValueError::new_err(format!(
                "short rows are padded with None, which dtype {wanted} cannot hold; take the rows \
                 of the family's indices instead"
            ))),
            Some(wanted) => {
                let converted = ItemArray::new(exactly_as(own.array.bind(py), &wanted)?)?;
                Self::of_items(native, py, &converted)
            }
            None => Self::of_items(native, py, own),
        }
    }

    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.shape)
    }

    /// The rows of an array of symbols that the caller has checked.
    #[pyo3(name = "of_symbols")]
    fn of_checked_symbols<'py>(
        &self,
        listing: &Listing,
        symbols: Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.of_symbols(listing, call_method(&symbols, "copy", ())?)
    }

    #[getter]
    fn row_bytes(&self, py: Python<'_>) -> usize {
        self.shape
            .iter()
            .fold(self.dtype.bind(py).itemsize(), |bytes, &side| bytes.saturating_mul(side))
    }

    #[getter]
    fn batch_rows(&self, py: Python<'_>) -> usize {
        (BATCH_BYTES / self.row_bytes(py).max(1)).max(1)
    }

    pub fn empty<'py>(&self, py: Python<'py>, rows: Rank) -> PyResult<Bound<'py, PyAny>> {
        allocate(&rows, &self.shape, self.dtype.bind(py))
    }

    pub fn empty_native<'py>(&self, py: Python<'py>, rows: Rank) -> PyResult<Bound<'py, PyAny>> {
        allocate(&rows, &self.native.shape, &dtype_of(py, self.native.cell))
    }
}
