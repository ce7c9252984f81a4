//! What the planner needs to know to choose a route to some scores.

use crate::base::error::Result;
use crate::list::{Alphabet, Form, Parts, RowSource, Slice, Sorting};
use crate::machine::PAD;
use crate::plan::scores::{Route, Structure, free_ones, route};
use crate::rows::row_time;
use crate::score::interface::{AnyScore, Score};
use crate::score::masks::MaskScorer;
use crate::score::plain::{PlainReader, scans_sorted};

/// The parts of the list, if they are the words that the score's structure is about.
pub fn parts_for(slice: &Slice, score: &dyn Score) -> Option<Parts> {
    let RowSource::Parts(parts) = slice.list.row_source() else { return None };
    (parts.transform.positions == score.is_of_choices()).then_some(parts)
}

fn reads_bits(sorting: &Sorting, score: &dyn Score) -> bool {
    match sorting.form {
        Form::Plain => {
            sorting.outline.largest_symbol == 1
                && !sorting.outline.padded()
                && !score.is_of_choices()
        }
        Form::WithBits(_) => score.is_of_choices(),
        Form::Counts(_) => false,
    }
}

/// Whether a route can make these scores at all.
pub fn fits(route: Route, slice: &Slice, score: &dyn Score) -> bool {
    let (parts, degree) = (parts_for(slice, score), structure_of(score).degree);
    match (route, slice.list.row_source()) {
        (Route::Form, _) => {
            degree > 0
                && parts
                    .is_some_and(|it| matches!(it.alphabet, Alphabet::Two(_)) && it.filler == PAD)
        }
        (Route::Local, _) => parts
            .zip(score.local())
            .is_some_and(|(it, local)| PlainReader::new(it, &[]).can_read(local)),
        (Route::Sorted, RowSource::Sorted(sorting)) => scans_sorted(&sorting, score),
        (Route::SortedForm, RowSource::Sorted(sorting)) => {
            degree == 2 && reads_bits(&sorting, score)
        }
        (Route::SparseForm, RowSource::Sorted(sorting)) => {
            degree > 0 && reads_bits(&sorting, score) && free_ones(&sorting).is_some()
        }
        (Route::Nodes, _) => score.of_nodes().is_some(),
        (Route::Masks, _) => MaskScorer::new(&*slice.list, score).is_some(),
        (route, _) => route == Route::Words,
    }
}

pub fn structure_of(score: &dyn Score) -> Structure {
    let degree = score.terms().map_or(0, |terms| 1 + u8::from(terms.has_pairs()));
    Structure { degree, states: score.local().map_or(1.0, |local| local.likely_states()) }
}

pub fn plan(slice: &Slice, score: &dyn Score) -> Result<Route> {
    route(slice, structure_of(score), |route| fits(route, slice, score))
}

/// Roughly the nanoseconds that a scan takes for each word.
pub fn scan_time<'a>(slice: &Slice, scores: impl Iterator<Item = &'a AnyScore>) -> Result<f64> {
    let mut outline = slice.list.outline();
    match slice.list.row_source() {
        RowSource::Joined(pieces) => {
            return scan_time(&Slice::whole(pieces.largest().clone()), scores);
        }
        // Subsets are read as bits, however large their pool.
        RowSource::Sorted(Sorting { form: Form::WithBits(_), .. }) => outline.largest_symbol = 1,
        _ => {}
    }
    let time = |score: &AnyScore| {
        let route = plan(slice, &**score)?;
        let rows = if route == Route::Words { row_time(slice) } else { 0.0 };
        Ok(rows + route.time(structure_of(&**score), outline))
    };
    scores.map(time).sum()
}
