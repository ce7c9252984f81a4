//! One constructor per language. Sizes may be of any magnitude.

use std::sync::Arc;

use pyo3::prelude::*;

use super::arguments::{Size, in_order};
use super::callback::Callback;
use super::listing::Listing;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::families;
use crate::formula::Rank;
use crate::list::{AnyList, Joined, Measure, Order, empty};
use crate::machine::{Caps, End};

fn words(list: Result<AnyList>) -> PyResult<Listing> {
    Ok(Listing::new(list?, None, None))
}

fn bit_words(list: Result<AnyList>, most_ones: usize) -> PyResult<Listing> {
    Ok(Listing::new(list?, Some(most_ones), None))
}

fn with_repeats(caps: Caps, chosen: usize, order: Order) -> PyResult<Listing> {
    let (picks, counts) = families::selections(caps, chosen, order)?;
    let mut listing = words(Ok(picks))?;
    (listing.choices, listing.has_repeats) = (Some(counts), true);
    Ok(listing)
}

/// Any other name stands for the family's Gray code.
impl FromPyObject<'_, '_> for Order {
    type Error = PyErr;

    fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(match name.extract::<&str>()? {
            "lex" => Self::Lex,
            "colex" => Self::Colex,
            _ => Self::CoolLex,
        })
    }
}

#[pyclass(frozen, module = "coollex._core")]
pub struct Languages;

#[pymethods]
impl Languages {
    #[staticmethod]
    fn empty(width: Size) -> PyResult<Listing> {
        words(Ok(empty(width.0)))
    }

    #[staticmethod]
    fn combinations(n: Rank, ones: Rank) -> PyResult<Listing> {
        let (n, ones) = in_order(&n, &ones);
        bit_words(families::combinations(n, ones), ones)
    }

    #[staticmethod]
    fn subsets(pool: Rank, chosen: Rank) -> PyResult<Listing> {
        let (n, ones) = in_order(&pool, &chosen);
        let list =
            if ones > n { Ok(empty(Size::from(&chosen).0)) } else { families::subsets(n, ones) };
        let mut listing = words(list)?;
        listing.choices = Some(families::combinations(n, ones)?);
        Ok(listing)
    }

    #[staticmethod]
    fn multiset_permutations(runs: Vec<(u32, usize)>) -> PyResult<Listing> {
        words(families::multiset_permutations(&runs))
    }

    #[staticmethod]
    fn partial_permutations(
        runs: Vec<(u32, usize)>,
        length: Size,
        order: Order,
    ) -> PyResult<Listing> {
        words(families::partial_permutations(&runs, length.0, order))
    }

    /// `length` is at most `pool`.
    #[staticmethod]
    fn permutations(pool: Size, length: Size, order: Order) -> PyResult<Listing> {
        check_length(pool.0)?;
        let runs: Vec<_> = (0..pool.0 as u32).map(|symbol| (symbol, 1)).collect();
        Self::partial_permutations(runs, length, order)
    }

    #[staticmethod]
    fn multisets(pool: Size, chosen: Size, order: Order) -> PyResult<Listing> {
        with_repeats(Caps::Uniform { items: pool.0, cap: chosen.0.max(1) }, chosen.0, order)
    }

    /// Each count is positive.
    #[staticmethod]
    fn submultisets(counts: Vec<usize>, chosen: Size, order: Order) -> PyResult<Listing> {
        with_repeats(Caps::of_each(counts.into_iter()), chosen.0, order)
    }

    /// There is one, and it has a part.
    #[staticmethod]
    fn compositions(
        parts: Size,
        spare: Size,
        least: Size,
        cap: Size,
        order: Order,
    ) -> PyResult<Listing> {
        words(families::compositions(parts.0, spare.0, least.0, cap.0, order))
    }

    /// Likewise, with a least part and a cap for each.
    #[staticmethod]
    fn bounded_compositions(
        least: Vec<Size>,
        caps: Vec<Size>,
        spare: Size,
        order: Order,
    ) -> PyResult<Listing> {
        let [least, caps] = [least, caps].map(|all| all.iter().map(|it| it.0).collect::<Vec<_>>());
        words(families::bounded_compositions(&least, &caps, spare.0, order))
    }

    /// See [`families::PartRules`]. `distinct` is `None` for compositions.
    #[staticmethod]
    fn sums(
        total: usize,
        numbers: (usize, usize, usize),
        bounds: (usize, usize),
        allowed: Option<Vec<usize>>,
        distinct: Option<bool>,
        order: Order,
    ) -> PyResult<Listing> {
        use families::Kind::{Compositions, Distinct, Partitions};
        let kind = distinct.map_or(Compositions, |it| if it { Distinct } else { Partitions });
        let (numbers, (least, most)) = ((numbers.0..numbers.1, numbers.2), bounds);
        let rules = families::PartRules { kind, total, numbers, least, most, allowed };
        words(families::sums(rules, order.from()))
    }

    /// Two or more whole listings of one kind, none empty, whose words get longer.
    #[staticmethod]
    fn joined(pieces: Vec<PyRef<'_, Listing>>, are_parts: bool) -> PyResult<Listing> {
        let sizes: Arc<[_]> = pieces.iter().map(|it| it.outline.width).collect();
        let lists = pieces.iter().map(|it| it.base.clone()).collect();
        let measure = if are_parts { Measure::Parts } else { Measure::Items };
        let mut listing = words(Joined::list(lists, sizes.clone(), measure))?;
        let choices: Option<_> = pieces.iter().map(|it| it.choices.clone()).collect();
        listing.choices = choices.map(|it| Joined::list(it, sizes, Measure::Sum)).transpose()?;
        listing.has_repeats = pieces.iter().any(|it| it.has_repeats);
        Ok(listing)
    }

    /// One of that kind with no size at all.
    #[staticmethod]
    fn none_like(other: &Listing) -> PyResult<Listing> {
        let mut listing = Self::empty(Size(0))?;
        listing.choices = other.choices.as_ref().map(|it| empty(it.outline().width));
        listing.has_repeats = other.has_repeats;
        Ok(listing)
    }

    /// Each position has the first of its symbols and their number, which is not 0.
    #[staticmethod]
    fn product(pools: Vec<(u32, u32)>, repeat: usize, order: &str) -> PyResult<Listing> {
        check_length(pools.len().saturating_mul(repeat))?;
        let symbols = pools.repeat(repeat).into_iter().map(|(first, size)| first..first + size);
        let from = if order == "colex" { End::Last } else { End::First };
        words(families::product(symbols.collect(), from, order == "gray"))
    }

    #[staticmethod]
    fn set_partitions(
        items: usize,
        numbers: Vec<usize>,
        least: usize,
        most: usize,
        sizes: Option<Vec<usize>>,
    ) -> PyResult<Listing> {
        words(families::set_partitions(families::BlockRules { items, numbers, least, most, sizes }))
    }

    #[staticmethod]
    fn dyck_words(ones: Size, k: usize) -> PyResult<Listing> {
        bit_words(families::dyck_words(ones.0, k), ones.0)
    }

    #[staticmethod]
    fn coolk_words(ones: Size, k: usize) -> PyResult<Listing> {
        bit_words(families::coolk_words(ones.0, k), ones.0)
    }

    #[staticmethod]
    fn dyck_prefixes(ones: Rank, zeros: Rank, k: usize) -> PyResult<Listing> {
        let [Size(capped_ones), Size(capped_zeros), Size(width)] =
            [&ones, &zeros, &(&ones + &zeros)].map(Size::from);
        let possible = zeros <= &ones * &(k - 1).into();
        let list = if possible {
            families::dyck_prefixes(capped_ones, capped_zeros, k)
        } else {
            Ok(empty(width))
        };
        bit_words(list, capped_ones)
    }

    #[staticmethod]
    fn reciprocal_dyck_words(zeros: Size, k: usize) -> PyResult<Listing> {
        bit_words(families::reciprocal_dyck_words(zeros.0, k), zeros.0.saturating_mul(k - 1))
    }

    #[staticmethod]
    fn lukasiewicz_words(runs: Vec<(u32, usize)>) -> PyResult<Listing> {
        words(families::lukasiewicz_words(&runs))
    }

    #[staticmethod]
    fn lukasiewicz_of_length(n: Size, symbols: Option<Vec<Size>>) -> PyResult<Listing> {
        let symbols: Option<Vec<_>> = symbols.map(|all| all.into_iter().map(|it| it.0).collect());
        words(families::lukasiewicz_of_length(n.0, symbols.as_deref()))
    }

    #[staticmethod]
    fn motzkin_words(ups: Size, flats: Size) -> PyResult<Listing> {
        words(families::motzkin_words(ups.0, flats.0))
    }

    #[staticmethod]
    fn all_motzkin_words(length: Size) -> PyResult<Listing> {
        words(families::all_motzkin_words(length.0))
    }

    #[staticmethod]
    fn all_schroder_words(semilength: Size) -> PyResult<Listing> {
        words(families::all_schroder_words(semilength.0))
    }

    /// `most` is at most `length`.
    #[staticmethod]
    fn binary_strings(length: Size, fewest: Rank, most: Rank) -> PyResult<Listing> {
        let (most, fewest) = in_order(&most, &fewest);
        bit_words(families::binary_strings(length.0, fewest, most), most)
    }

    #[staticmethod]
    fn necklaces(length: Rank, ones: Rank, aperiodic: bool) -> PyResult<Listing> {
        let (length, ones) = in_order(&length, &ones);
        bit_words(families::necklaces(length, ones, aperiodic), ones)
    }

    #[staticmethod]
    fn all_necklaces(length: Size, aperiodic: bool) -> PyResult<Listing> {
        bit_words(
            families::all_necklaces(length.0, aperiodic),
            length.0 - usize::from(aperiodic && length.0 > 1),
        )
    }

    #[staticmethod]
    fn necklaces_with_content(runs: Vec<(u32, usize)>, aperiodic: bool) -> PyResult<Listing> {
        words(families::necklaces_with_content(&runs, aperiodic))
    }

    #[staticmethod]
    fn bubble_words(
        length: Rank,
        ones: Rank,
        contains: Py<PyAny>,
        allow_empty: bool,
    ) -> PyResult<Listing> {
        let ((length, ones), callback) = (in_order(&length, &ones), Arc::new(Callback(contains)));
        let list = families::bubble_words(length, ones, callback.clone(), allow_empty)?;
        Ok(Listing::new(list, Some(ones), Some(callback)))
    }

    #[staticmethod]
    fn check_bubble(length: Rank, ones: Rank, contains: Py<PyAny>) -> PyResult<()> {
        let (length, ones) = in_order(&length, &ones);
        Ok(families::find_counterexample(length, ones, &Callback(contains))?)
    }

    /// The trees whose child counts are the words of `degrees`.
    #[staticmethod]
    fn trees_by_degrees(degrees: &Listing) -> PyResult<Listing> {
        words(Ok(crate::trees::trees_by_degrees(degrees.selection.list.clone())))
    }
}
