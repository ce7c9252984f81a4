//! Scores that are bound to a family, and their values on given objects.

use numpy::{IntoPyArray, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::allocate::require_memory;
use super::arrays::{Threads, on_rows};
use super::convert::extract_word;
use super::listing::Listing;
use super::tree::Kind;
use crate::base::error::Error;
use crate::base::memory::{ask_for_large_pages, require_room};
use crate::list::RowSource;
use crate::machine::{Slope, Word};
use crate::score::{self, AnyScore, Numbers, Renaming, Runs, Vector, Workspace};

/// What the words of a family stand for, which decides its named statistics.
#[pyclass(frozen, module = "coollex._core")]
pub struct Subject(score::Subject);

#[pymethods]
impl Subject {
    #[staticmethod]
    fn words() -> Self {
        Self(score::Subject::Word)
    }

    #[staticmethod]
    fn arrangements(runs: Vec<(u32, usize)>) -> Self {
        Self(score::Subject::Arrangement(runs))
    }

    #[staticmethod]
    fn dyck_words(k: usize) -> Self {
        Self(score::Subject::DyckWord(k))
    }

    /// A symbol rises by `symbol * gain - fall`.
    #[staticmethod]
    fn paths(gain: i64, fall: i64, flat_width: i64, is_prefix: bool) -> Self {
        Self(score::Subject::Path { slope: Slope { gain, fall }, flat_width, is_prefix })
    }

    #[staticmethod]
    fn set_partitions() -> Self {
        Self(score::Subject::SetPartition)
    }

    #[staticmethod]
    fn trees(kind: Kind) -> Self {
        Self(score::Subject::Tree(kind.0))
    }

    #[getter]
    fn names(&self) -> Vec<&'static str> {
        self.0.names()
    }

    fn score(&self, listing: &Listing, name: &str) -> PyResult<Score> {
        if self.0.could_overflow(name, listing.outline.width, listing.outline.largest_symbol) {
            return Err(
                Error::Limit(format!("the {name} of these paths could overflow int64")).into()
            );
        }
        match self.0.score(name) {
            // Picks ascend, so their statistics are all 0. As a score of counts, that can be counted.
            Some(_) if listing.choices.is_some() => Score::occurrences(listing, Vec::new()),
            Some(score) => fitted(listing, score),
            None => Err(PyValueError::new_err(format!("unknown statistic {name}"))),
        }
    }
}

fn copied<T: Copy>(numbers: &[T]) -> Vec<T> {
    let mut copy = Vec::with_capacity(numbers.len());
    ask_for_large_pages(&mut copy);
    copy.extend_from_slice(numbers);
    copy
}

/// A C-contiguous array of `int64`, or of finite `float64`.
impl FromPyObject<'_, '_> for Numbers {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        require_room(2 * array.getattr("nbytes")?.extract::<usize>()?, "a copy of the score")?;
        Ok(match array.extract::<PyReadonlyArrayDyn<'_, i64>>() {
            Ok(ints) => Self::Ints(copied(ints.as_slice()?)),
            Err(_) => {
                Self::Floats(copied(array.extract::<PyReadonlyArrayDyn<'_, f64>>()?.as_slice()?))
            }
        })
    }
}

fn is_of_subsets(listing: &Listing) -> bool {
    listing.choices.is_some() && !listing.has_repeats
}

/// A score of the vector x, for a listing that may go through picks and not through x.
fn fitted(listing: &Listing, score: AnyScore) -> PyResult<Score> {
    let (items, largest) = (listing.dimension(), listing.largest_entry());
    let list = listing.orbits.as_ref().map_or(&listing.base, |it| &it.parent);
    Ok(Score(match list.row_source() {
        RowSource::Sorted(_) | RowSource::Joined(_) if listing.has_repeats => {
            score::of_runs(score, Runs { items, least: 0, largest, are_words: false })?
        }
        _ => score::on_list(&*listing.base, &score)?,
    }))
}

/// The same for one that knows nothing of subsets, and reads their bits as any other word.
pub fn of_entries(listing: &Listing, score: AnyScore) -> PyResult<Score> {
    let pool = listing.dimension();
    fitted(listing, if is_of_subsets(listing) { score::of_choices(score, pool) } else { score })
}

/// `items` has the number of each symbol, unless symbols stand for themselves.
fn vector(listing: &Listing, items: Option<Numbers>) -> Vector {
    match items {
        _ if is_of_subsets(listing) => Vector::Choices,
        Some(items) => Vector::Items(items),
        None => Vector::Symbols(listing.largest_entry()),
    }
}

/// The shapes of the arrays have been checked.
#[pyclass(frozen, module = "coollex._core")]
pub struct Score(pub AnyScore);

/// A score as Python has it.
pub fn number(py: Python<'_>, score: i64, unit: Option<f64>) -> PyResult<Bound<'_, PyAny>> {
    Ok(match unit {
        Some(unit) => super::cpython::new_float(py, score as f64 * unit)?,
        None => super::cpython::new_int(py, score)?.into_any(),
    })
}

#[pymethods]
impl Score {
    #[staticmethod]
    fn linear(listing: &Listing, weights: Numbers, items: Option<Numbers>) -> PyResult<Self> {
        fitted(listing, score::linear(weights, vector(listing, items))?)
    }

    /// `columns` has the column of each symbol, unless that is the symbol itself.
    #[staticmethod]
    fn linear_table(
        listing: &Listing,
        table: Numbers,
        width: usize,
        columns: Option<Vec<usize>>,
    ) -> PyResult<Self> {
        // A table for no choices may lack the column that a choice would have.
        let columns = columns.unwrap_or_else(|| {
            (0..width.max(2)).map(|symbol| symbol.min(width.saturating_sub(1))).collect()
        });
        fitted(listing, score::linear_table(table, width, columns, is_of_subsets(listing))?)
    }

    #[staticmethod]
    fn quadratic(listing: &Listing, matrix: Numbers, items: Option<Numbers>) -> PyResult<Self> {
        fitted(listing, score::quadratic(matrix, listing.dimension(), vector(listing, items))?)
    }

    /// The number of items or parts.
    #[staticmethod]
    fn length(listing: &Listing) -> PyResult<Self> {
        match listing.choices {
            Some(_) => Self::linear(listing, Numbers::Ints(vec![1; listing.dimension()]), None),
            None => fitted(listing, score::length()),
        }
    }

    #[staticmethod]
    fn within_blocks(listing: &Listing, matrix: Numbers) -> PyResult<Self> {
        Ok(Self(score::quadratic(matrix, listing.dimension(), Vector::Blocks)?))
    }

    #[staticmethod]
    fn occurrences(listing: &Listing, factors: Vec<Word>) -> PyResult<Self> {
        of_entries(listing, score::occurrences(&factors)?)
    }

    /// For words whose symbols it knows by other names: see [`Renaming`].
    fn renamed(&self, names: Word, is_by_position: bool) -> Self {
        let names =
            if is_by_position { Renaming::ByPosition(names) } else { Renaming::BySymbol(names) };
        Self(score::renamed(self.0.clone(), names))
    }

    #[getter]
    fn is_real(&self) -> bool {
        self.0.unit().is_some()
    }

    fn of<'py>(
        &self,
        listing: &Listing,
        symbols: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, word) = (symbols.py(), extract_word(symbols, listing.outline.pad())?);
        let work = || {
            listing
                .selection
                .check(&word)
                .and_then(|()| self.0.of(&word, &mut Workspace::default()))
        };
        number(py, listing.run(py, work)?, self.0.unit())
    }

    fn of_rows<'py>(
        &self,
        listing: &Listing,
        rows: &Bound<'py, PyAny>,
        threads: Threads,
    ) -> PyResult<Bound<'py, PyAny>> {
        require_memory(rows.len()?.into(), 24u64.into(), "scoring {} rows")?;
        let work = |bytes: &[u8], numbers| {
            score::score_rows(&listing.selection, &*self.0, listing.symbol_rows(bytes), numbers)
        };
        let mut pieces = on_rows(listing, rows, threads, work)?;
        let scores = if pieces.len() == 1 { pieces.swap_remove(0) } else { pieces.concat() };
        Ok(match self.0.unit() {
            Some(unit) => scores
                .into_iter()
                .map(|it| it as f64 * unit)
                .collect::<Vec<_>>()
                .into_pyarray(rows.py())
                .into_any(),
            None => scores.into_pyarray(rows.py()).into_any(),
        })
    }
}
