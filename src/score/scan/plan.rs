//! The choice of a route from a selection to its scores, made once.

use crate::error::Result;
use crate::list::{Alphabet, Form, PAD, Parts, RowSource, Selection, Sorting};
use crate::rows::expected_rows;
use crate::score::interface::Score;
use crate::score::masks::MaskScorer;
use crate::score::plain::scans_sorted;
use crate::set::{Shape, Slope};
use crate::switch;

/// Fewer words than this are scored one by one, which needs no tables.
const FEW_WORDS: f64 = 1024.0;
/// Past this stride, making only the wanted rows is cheaper than passing over blocks.
const FARTHEST: u128 = 1024;
/// The most entries that the frames of a traversal may hold.
const MAX_FRAME_ENTRIES: f64 = (1 << 20) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    /// Tables of a linear or quadratic form on two symbols.
    Form,
    /// Tables of a local score on any content.
    Local,
    /// Tables of a local score in lex or colex order.
    Sorted,
    /// Tables of a quadratic form on bit words in lex or colex order.
    SortedForm,
    /// Running gains of a linear or quadratic form on so many ones, in lex or colex order.
    SparseForm,
    /// Rows as arrays over the nodes of trees.
    Nodes,
    /// Rows as bitmasks.
    Masks,
    /// Each word by itself.
    Words,
}

/// The parts of the list, if they are the words that the score's structure is about.
pub fn parts_for(selection: &Selection, score: &dyn Score) -> Option<Parts> {
    match selection.list.row_source() {
        RowSource::Parts(parts) if parts.transform.positions == score.is_of_choices() => {
            Some(parts)
        }
        _ => None,
    }
}

/// The tree of the list, if the score reads bit words in it.
fn sorted_bits(selection: &Selection, score: &dyn Score) -> Option<Sorting> {
    let RowSource::Sorted(sorting) = selection.list.row_source() else { return None };
    let has_bits = match sorting.form {
        Form::Plain => {
            sorting.outline.largest_symbol == 1
                && !sorting.outline.padded()
                && !score.is_of_choices()
        }
        Form::WithBits(_) => score.is_of_choices(),
        Form::Counts(_) => false,
    };
    has_bits.then_some(sorting)
}

/// The number of ones, if the bit words are all those that have so many.
fn free_ones(sorting: &Sorting) -> Option<usize> {
    match &*sorting.scored().shape {
        Shape::Content(content) if content.slope == Slope::FREE => {
            Some(content.count(1)).filter(|&ones| ones > 0)
        }
        _ => None,
    }
}

impl Route {
    pub const ALL: [Self; 8] = {
        use Route::*;
        [Form, Local, Sorted, SortedForm, SparseForm, Nodes, Masks, Words]
    };

    /// Whether this route can make these scores at all.
    pub fn fits(self, selection: &Selection, score: &dyn Score) -> bool {
        let parts = parts_for(selection, score);
        match self {
            Self::Form => {
                score.terms().is_some()
                    && parts.is_some_and(|it| {
                        matches!(it.alphabet, Alphabet::Two(_)) && it.filler == PAD
                    })
            }
            Self::Local => score.local().is_some() && parts.is_some(),
            Self::Sorted => {
                matches!(selection.list.row_source(), RowSource::Sorted(it) if scans_sorted(&it, score))
            }
            Self::SortedForm => {
                score.terms().is_some_and(|terms| terms.has_pairs())
                    && sorted_bits(selection, score).is_some()
            }
            Self::SparseForm => {
                score.terms().is_some()
                    && sorted_bits(selection, score).is_some_and(|it| free_ones(&it).is_some())
            }
            Self::Nodes => score.of_nodes().is_some(),
            Self::Masks => MaskScorer::new(&*selection.list, score).is_some(),
            Self::Words => true,
        }
    }
}

/// The fastest route that fits.
pub fn plan(selection: &Selection, score: &dyn Score) -> Result<Route> {
    let (rows, fits) =
        (expected_rows(selection)? as f64, |route: Route| route.fits(selection, score));
    let is_near = selection.stride.saturated() <= FARTHEST;
    if let Some(route) = switch::forced(&Route::ALL, |route| is_near && fits(route)) {
        return Ok(route);
    }
    if let Some(parts) = parts_for(selection, score).filter(|_| rows >= FEW_WORDS && is_near) {
        let (width, bits) =
            (parts.width as f64, selection.list.log2_size()?.map_or(0.0, |size| size.high));
        let heads = match parts.alphabet {
            Alphabet::Two(_) => 1.0,
            Alphabet::UpTo(largest) => f64::from(largest).min(width).min(bits),
        };
        // A word has about as many scuts as its rank has bits, at most.
        let frames_fit = width * heads * bits.min(width / 2.0) <= MAX_FRAME_ENTRIES;
        // A few items of a large pool make contents of a few words each.
        let has_tiny_parts = parts.width <= 5 && !selection.list.is_one_part();
        // The table of pairs is as large as the matrix, and the gains of all frames at most that.
        let is_linear = score.terms().is_some_and(|terms| !terms.has_pairs());
        if fits(Route::Form) && (is_linear || rows >= width * width / 8.0) {
            return Ok(Route::Form);
        } else if fits(Route::Local) && frames_fit && !has_tiny_parts {
            return Ok(Route::Local);
        }
    }
    // In a large pool, a pass over the bits costs more than the choices do. And tables must be reused.
    let pays = |sorting: &Sorting| {
        let states = score.local().map_or(1.0, |local| local.most_states() as f64);
        // A node of counts has a branch for each, so few large ones make no table that is used twice.
        let branches = match *sorting.scored().shape {
            Shape::Counts { .. } => f64::from(sorting.outline.largest_symbol) / 4.0,
            _ => 1.0,
        };
        let nodes = match sorting.outline.largest_symbol {
            // With so few symbols, a short slice of long words meets few nodes, and those often.
            ..=2 if matches!(sorting.form, Form::Plain) => 4.0 * rows.log2().powi(2),
            _ => f64::INFINITY,
        };
        let nodes = nodes.min(sorting.scored().branches.most_nodes());
        sorting.parts().width <= 32 * sorting.outline.width
            && states * branches * nodes <= rows.min(1e12) / 4.0
    };
    if let RowSource::Sorted(sorting) = selection.list.row_source()
        && rows >= FEW_WORDS
        && is_near
    {
        let width = sorting.parts().width;
        let has_pairs = score.terms().is_some_and(|terms| terms.has_pairs());
        let form_pays = rows >= if has_pairs { width * width / 8 } else { width } as f64;
        let is_sparse = free_ones(&sorting).is_some_and(|ones| width > 5 * ones);
        if fits(Route::Sorted) && pays(&sorting) {
            return Ok(Route::Sorted);
        } else if fits(Route::SparseForm) && form_pays && is_sparse {
            return Ok(Route::SparseForm);
        } else if fits(Route::SortedForm) && form_pays && width <= 8 * sorting.outline.width {
            return Ok(Route::SortedForm);
        }
    }
    let in_bulk = [Route::Nodes, Route::Masks].into_iter().find(|&route| fits(route));
    Ok(in_bulk.filter(|_| rows >= FEW_WORDS).unwrap_or(Route::Words))
}
