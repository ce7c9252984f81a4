//! `up_to` and `canonical`.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::allocate::flat;
use super::arrays::{Threads, allowed, new_symbols};
use super::decode::given_rows;
use super::format::RowFormat;
use super::listing::Listing;
use super::scores::Score;
use crate::list::Slice;
use crate::machine::Word;
use crate::plan::threads::{allowing, threads_for};
use crate::rows::write_shared;
use crate::symmetry::{Action, Alphabet, Group, Orbits, Scratch, Shape};

/// For each alphabet, the symbol and the item of each digit.
type Alphabets = Vec<(Vec<u32>, Vec<u32>)>;

#[derive(FromPyObject)]
struct GivenShape {
    alphabets: Alphabets,
    kinds: Vec<usize>,
    sums: Vec<[usize; 2]>,
    copies: Option<Vec<usize>>,
    /// The number of different ones.
    items: usize,
}

fn alphabets_of(alphabets: Alphabets) -> Vec<Alphabet> {
    alphabets.into_iter().map(|(symbols, items)| Alphabet::new(symbols, items)).collect()
}

/// A group that has been checked to map a shape to itself; see [`Shape`].
#[pyclass(frozen, module = "coollex._core")]
pub struct Symmetries {
    action: Action,
    /// The numbers of the moves, and of the renamings, that earlier ones do not generate.
    #[pyo3(get)]
    needed: (Vec<usize>, Vec<usize>),
}

#[pymethods]
impl Symmetries {
    #[new]
    fn new(
        listing: &Listing,
        shape: GivenShape,
        moves: Vec<Vec<u32>>,
        renamings: Vec<Vec<u32>>,
        py: Python<'_>,
    ) -> PyResult<Self> {
        let GivenShape { alphabets, kinds, sums, copies, items } = shape;
        let (alphabets, is_selection) = (alphabets_of(alphabets), listing.choices.is_some());
        let shape = Shape { alphabets, kinds, sums, copies, is_selection };
        Ok(super::host::run(py, true, || {
            let moves = Group::new(shape.length(), moves, None)?;
            let renamings = Group::new(items, renamings, Some(&moves))?;
            let needed = (moves.needed.clone(), renamings.needed.clone());
            Ok(Self { action: Action::new(shape, moves, renamings)?, needed })
        })?)
    }

    /// The representatives of a whole listing in lex order, which may have other symbols for the digits.
    fn reduce(&self, listing: &Bound<'_, Listing>, alphabets: Option<Alphabets>) -> Listing {
        let mut action = self.action.clone();
        if let Some(alphabets) = alphabets {
            action.shape.alphabets = alphabets_of(alphabets);
        }
        let orbits = Arc::new(Orbits::new(listing.get().base.clone(), action));
        Listing::of_other_words(listing, orbits.clone(), Some(orbits))
    }
}

fn orbits_of(listing: &Listing) -> PyResult<&Arc<Orbits>> {
    listing.orbits.as_ref().ok_or_else(|| PyValueError::new_err("this family has no symmetries"))
}

/// The whole listing that `up_to` was called on.
#[pyfunction]
pub fn unreduced(listing: &Bound<'_, Listing>) -> PyResult<Listing> {
    Ok(Listing::of_other_words(listing, orbits_of(listing.get())?.parent.clone(), None))
}

#[pyfunction]
pub fn orbit_size(listing: &Listing) -> PyResult<Score> {
    Ok(Score(orbits_of(listing)?.orbit_size()))
}

/// The representative of a word of the listing that `up_to` was called on.
#[pyfunction]
pub fn canonical_object<'py>(
    py: Python<'py>,
    listing: &Listing,
    mut word: Word,
) -> PyResult<Bound<'py, PyAny>> {
    let Orbits { parent, action, .. } = &**orbits_of(listing)?;
    parent.check(&word)?;
    listing.run(py, || action.make_canonical(&mut word, &mut Scratch::default()))?;
    listing.objects.make(py, &word)
}

/// The representative of each row, which is in the native dtype of `given`, as a row of `wanted`.
#[pyfunction]
pub fn canonical_rows<'py>(
    listing: &Bound<'py, Listing>,
    rows: &Bound<'py, PyAny>,
    given: &RowFormat,
    wanted: &RowFormat,
    threads: Threads,
) -> PyResult<Bound<'py, PyAny>> {
    let (this, count, native) = (listing.get(), rows.len()?, &given.native);
    let (Orbits { parent, action, .. }, layout) = (&**orbits_of(this)?, this.layout());
    let bytes: numpy::PyReadonlyArray1<'_, u8> = flat::<u8>(rows)?.extract()?;
    let bytes = bytes.as_slice()?;
    let write = |numbers: std::ops::Range<usize>, out: &mut [u8]| {
        let rows = given_rows(this, native, bytes);
        let (mut word, mut scratch) = (Word::new(), Scratch::default());
        for (place, number) in numbers.enumerate() {
            let read = rows.read(number, &mut word).and_then(|()| parent.check(&word));
            read.map_err(|error| error.in_row(number))?;
            action.make_canonical(&mut word, &mut scratch)?;
            layout.write(&word, &mut out[place * layout.row_bytes()..][..layout.row_bytes()]);
        }
        Ok(())
    };
    let work = (count * (64 + action.size()) * action.shape.length()) as u128;
    let needs = (wanted.finishing_bytes(listing.py()), "the representatives of {} rows");
    let symbols = new_symbols(listing, count.into(), needs, |out| {
        allowing(allowed(threads), || {
            write_shared(count, out, threads_for(&Slice::whole(parent.clone()), work), write)
        })
    })?;
    wanted.of_symbols(this, symbols)
}
