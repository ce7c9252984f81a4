//! When the best objects are searched for, by which bound, and for how long. Times are in nanoseconds.

use crate::base::switch;

/// A thread works for at least so long before it shares its task.
pub const SHORTEST_TURN: f64 = 2e6;
/// A search may lose this share of the time that a scan would take.
const STAKE: f64 = 1.0 / 16.0;

/// Whether a scan of so much time is worth trying to beat, for so many winners and weights.
pub fn searches(scan: f64, keep: usize, weights: usize) -> bool {
    let start = 1e5 + 5e3 * keep as f64 + 100.0 * weights as f64;
    let pays = scan * STAKE >= switch::threshold(start, f64::INFINITY);
    pays || switch::takes("Bounds")
}

/// Whether the tables of a problem with so many cells and conditions fit.
pub fn fits(cells: usize, conditions: usize, has_pairs: bool) -> bool {
    cells.saturating_mul(1 + conditions.min(64)) <= 1 << 22 && (!has_pairs || cells <= 2048)
}

pub fn by_assignment(columns: usize) -> bool {
    columns <= 1024
}

/// Whether there is a table of the best pairs of so many items, for up to so many partners.
pub fn has_hopes(items: usize, partners: usize) -> bool {
    items * items * partners <= 1 << 23
}

/// Whether the number of picks says enough to bound a quadratic form.
pub fn by_picks(items: usize, [fewest, most]: [usize; 2]) -> bool {
    let picks = most.min(items - fewest);
    (fewest == most || 4 * picks <= items) && has_hopes(items, picks)
}

/// How many endings of a knapsack with so many rows pay, after a search of so many nodes.
pub fn most_endings(nodes: usize, rows: usize) -> usize {
    let room = (nodes / 32).min((4 << 20) / (rows + 3));
    switch::threshold(if room < 256 { 0 } else { room }, 40)
}

/// Whether the best way through each set of so many items is kept.
pub fn has_tour_table(items: usize) -> bool {
    items <= switch::threshold(21, 4)
}

/// What a bound may spend on becoming better.
pub fn time_for_bound(scan: f64) -> f64 {
    switch::threshold((scan * STAKE / 4.0).min(3e8), 2e3)
}

/// So many ties beyond the winners are kept and ranked.
pub fn most_ties(keep: usize) -> usize {
    switch::threshold(keep.saturating_add(64), 2)
}

/// By what factor the next pass looks further, after one factor has led from so many nodes to so many.
/// It aims at passes that grow threefold, so that those before the last cost less than it does.
pub fn widening(last: f64, [before, after]: [u64; 2], width: usize) -> f64 {
    match after as f64 / before.max(1) as f64 {
        _ if after <= width as u64 + 8 => 4.0,
        growth => last.powf(1.0 / growth.max(1.1).log(3.0)).clamp(1.1, 2.0),
    }
}

/// Whether tables might build in all the conditions, as they must to beat a search. For each it is told
/// whether that is real.
pub fn may_build_in(mut are_real: impl ExactSizeIterator<Item = bool>) -> bool {
    are_real.len() <= 2 && !are_real.any(|it| it)
}

/// For the search and then for the tables, in each of their turns.
pub fn turns(scan: f64, may_build_in: bool) -> impl Iterator<Item = (f64, f64)> {
    let first = (scan * STAKE).min(if may_build_in { 4e6 } else { 1e8 });
    let times = std::iter::successors(Some(switch::threshold(first, 1e9)), |it| Some(4.0 * it));
    times.map(|it| (it, switch::threshold(it / 2.0, 0.0)))
}

/// The bytes that tables may take then.
pub fn room_beside_search(may_build_in: bool) -> usize {
    if may_build_in { usize::MAX } else { switch::threshold(32 << 20, 0) }
}

/// Whether a scan is better than to go on, after so much time for this share of the search.
pub fn gives_up(spent: f64, done: f64, scan: f64) -> bool {
    let is_nearly_done = spent < done * scan / 2.0 && spent < scan / 4.0;
    spent > scan * STAKE && !is_nearly_done && !switch::takes("Bounds")
}
