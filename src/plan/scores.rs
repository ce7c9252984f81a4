//! The route from a slice to its scores, chosen once.

use std::sync::Arc;

use super::counting::MOST_IN_A_CENSUS;
use super::rows::{FEW_WORDS, expected_rows, table_words};
use crate::base::error::Result;
use crate::base::log::note;
use crate::base::switch;
use crate::formula::Rank;
use crate::list::{
    Alphabet, Census, Form, List, Outline, Parts, RowSource, Slice, Sorting, is_quick_to_count,
};
use crate::machine::{Arrangements, Counts, End, Slope};

/// Past this stride, making only the wanted rows is cheaper than passing over blocks.
const FARTHEST: u128 = 1024;
/// The most scuts that may lie beside the way to a word.
const MOST_SCUTS: f64 = (1 << 20) as f64;
/// A long run may work for so long before it can report or save anything.
const UNSAVED_TIME: f64 = 2e9;
/// For the tables of all the threads and scores of a scan together.
pub const SCAN_BYTES: usize = 32 << 20;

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

/// What the planner knows of a score.
#[derive(Clone, Copy)]
pub struct Structure {
    /// 1 for a sum over positions, 2 for one over their pairs too, and else 0.
    pub degree: u8,
    /// Of its reading, if it is local.
    pub states: f64,
}

impl Route {
    pub const ALL: [Self; 8] = {
        use Route::*;
        [Form, Local, Sorted, SortedForm, SparseForm, Nodes, Masks, Words]
    };

    pub fn has_tables(self) -> bool {
        !matches!(self, Self::Nodes | Self::Masks | Self::Words)
    }

    /// The time for one word.
    pub fn time(self, score: Structure, outline: Outline) -> f64 {
        let width = outline.width as f64;
        match self {
            Self::Words if score.degree == 1 => width.min(32.0),
            Self::Words => 3.0 * width,
            Self::Nodes | Self::Masks => width / 2.0,
            // More symbols make more tables, and shorter blocks.
            Self::Local | Self::Sorted if outline.largest_symbol > 1 => 3.0,
            _ => 1.0,
        }
    }
}

/// The number of ones, if the bit words are all those that have so many.
pub fn free_ones(sorting: &Sorting) -> Option<usize> {
    let Arrangements { content, length, .. } = sorting.scored().machine.downcast()?;
    (content.slope == Slope::FREE && content.length == *length)
        .then(|| content.count(1))
        .filter(|&it| it > 0)
}

fn by_scuts(
    list: &dyn List,
    parts: Parts,
    score: Structure,
    rows: f64,
    fits: impl Fn(Route) -> bool,
) -> Result<Option<Route>> {
    let (width, bits) = (parts.width as f64, list.log2_size()?.map_or(0.0, |size| size.high));
    let heads = match parts.alphabet {
        Alphabet::Two(_) => 1.0,
        Alphabet::UpTo(largest) => f64::from(largest).min(width).min(bits),
    };
    // A word has about as many scuts as its rank has bits, at most.
    let scuts_fit = width * heads * bits.min(width / 2.0) <= MOST_SCUTS;
    // A few items of a large pool make contents of a few words each.
    let has_tiny_parts = parts.width <= 5 && !list.outline().has_one_content();
    // The table of pairs is as large as the matrix, and the gains on the way at most that.
    Ok(if fits(Route::Form) && (score.degree == 1 || rows >= width * width / 8.0) {
        Some(Route::Form)
    } else {
        (fits(Route::Local) && scuts_fit && !has_tiny_parts).then_some(Route::Local)
    })
}

fn by_symbols(
    sorting: &Sorting,
    score: Structure,
    rows: f64,
    fits: impl Fn(Route) -> bool,
) -> Option<Route> {
    let (machine, outline, width) =
        (sorting.padded()?.machine, sorting.outline, sorting.parts().width);
    // A state of counts has a branch for each, so few large ones make no table that is used twice.
    let branches = match (machine.downcast::<Counts>(), machine.downcast::<Arrangements>()) {
        (Some(_), _) => f64::from(outline.largest_symbol) / 4.0,
        // So has a state of a few symbols of a pool.
        (_, Some(some)) if !some.is_whole() => 4.0 * some.length as f64,
        _ => 1.0,
    };
    let nodes = match outline.largest_symbol {
        // With so few symbols, a short slice of long words meets few states, and those often.
        ..=2 if matches!(sorting.form, Form::Plain) => {
            machine.most_states().min(4.0 * rows.log2().powi(2))
        }
        _ => machine.most_states(),
    };
    // In a large pool, a pass over the bits costs more than the choices do. And tables must be reused.
    let tables_pay =
        width <= 32 * outline.width && score.states * branches * nodes <= rows.min(1e12) / 4.0;
    let form_pays = rows >= if score.degree == 2 { width * width / 8 } else { width } as f64;
    let is_sparse = free_ones(sorting).is_some_and(|ones| width > 5 * ones);
    let candidates = [
        (Route::Sorted, tables_pay),
        (Route::SparseForm, form_pays && is_sparse),
        (Route::SortedForm, form_pays && width <= 8 * outline.width),
    ];
    candidates.into_iter().find(|&(route, pays)| pays && fits(route)).map(|it| it.0)
}

/// The fastest route that `fits`.
pub fn route(slice: &Slice, score: Structure, fits: impl Fn(Route) -> bool) -> Result<Route> {
    let (rows, is_near) = (expected_rows(slice)?, slice.stride.saturated() <= FARTHEST);
    if let Some(route) = switch::forced(&Route::ALL, |route| is_near && fits(route)) {
        return Ok(route);
    } else if rows < FEW_WORDS {
        return Ok(Route::Words);
    }
    let tabled = match slice.list.row_source() {
        RowSource::Parts(parts) if is_near => {
            by_scuts(&*slice.list, parts, score, rows as f64, &fits)?
        }
        RowSource::Sorted(sorting) if is_near => by_symbols(&sorting, score, rows as f64, &fits),
        _ => None,
    };
    Ok(tabled
        .or_else(|| [Route::Nodes, Route::Masks].into_iter().find(|&it| fits(it)))
        .unwrap_or(Route::Words))
}

/// The parent of a slice's list with its census, if scores are better scanned there and chosen from.
/// `time_on` is that of one word.
pub fn census_for(
    slice: &Slice,
    time_on: impl Fn(&Slice) -> Result<f64>,
) -> Result<Option<(Slice, Arc<Census>)>> {
    let is_onward = slice.from == End::First && !slice.backward && slice.stride == Rank::ONE;
    let Some((seeker, parent)) =
        slice.list.seeker().and_then(|it| Some((it, it.parent().filter(|_| is_onward)?)))
    else {
        return Ok(None);
    };
    let (Some(bounds), parent) = (parent.log2_size()?, Slice::whole(parent.clone())) else {
        return Ok(None);
    };
    let rows = slice.count.as_ref().map_or(f64::INFINITY, |it| it.saturated() as f64);
    let (all, own, of_parent) =
        (bounds.high.exp2(), 4.0 + time_on(slice)?, 1.0 + 1.5 * time_on(&parent)?);
    let gain = |members: f64| match switch::takes("Census") {
        true => f64::INFINITY,
        false => rows.min(members) * (own - of_parent * all / members),
    };
    if !bounds.high.is_finite() || all > MOST_IN_A_CENSUS {
        return Ok(None);
    } else if slice.is_whole() && slice.list.outline().walks() {
        // Every object has to be tried anyway, and this way threads can share that.
        seeker.census(UNSAVED_TIME)?;
    }
    if gain(all) <= 0.0 {
        return Ok(None);
    }
    let members = match slice.count.is_none() && is_quick_to_count(&*slice.list)? {
        true => slice.list.size()?.saturated() as f64,
        false => all / 2.0,
    };
    let census = seeker.census(gain(members))?.filter(|it| gain(it.size as f64) > 0.0);
    Ok(census
        .inspect(|_| note!("scores: of all objects, and then chosen, as many of them pass"))
        .map(|it| (parent, it)))
}

/// The most words for a table of a local score, if all its tables have so much memory.
pub fn local_table_words(route: Route, expected_rows: usize, memory: usize) -> usize {
    // A content has far more scuts than symbols, so its tables are more, and each is used less.
    let rows = if route == Route::Local { expected_rows / 8 } else { expected_rows };
    table_words((memory / 4096).min(4096), rows)
}

pub fn note_route(route: Route) {
    let reason =
        if route.has_tables() { "its tables are used often" } else { "no tables would pay" };
    note!("scores: by {route:?}, as {reason}");
}

/// Whether the same words are scanned far faster in cool-lex order, so that work which needs no order
/// should go by that.
pub fn prefers_cool_lex(slice: &Slice, scores: &[Structure]) -> bool {
    let RowSource::Sorted(sorting) = slice.list.row_source() else { return false };
    let machine = &sorting.scored().machine;
    let has_two_symbols = machine
        .downcast::<Arrangements>()
        .map_or(sorting.outline.largest_symbol == 1, |it| it.content.symbols.len() == 2);
    let prefers = slice.is_whole()
        && !sorting.order.is_cool_lex
        && has_two_symbols
        && scores.iter().any(|it| it.degree == 2);
    if prefers {
        note!("scores: in cool-lex order, whose tables of pairs are the fastest");
    }
    prefers
}
