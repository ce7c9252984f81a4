//! When a diagram is made, and when conditions are left to a search or a scan.
//!
//! Nobody can tell beforehand what a diagram or a search will cost. So work starts with no tables, and
//! the time that it takes is a *stake*: tables are tried for as long as has been lost without them.
//! Neither a glance nor a long run then pays for the other. A scan's time is known, and caps both.

use crate::base::error::Result;
use crate::base::switch;

/// No tables are tried for a smaller stake than this.
const LEAST_STAKE: f64 = 20_000.0;
/// Tables that fit take less time than this.
pub const AMPLE: f64 = 1e11;
pub const MOMENT: f64 = 1e8;
/// For a diagram that is small only if many sums coincide.
pub const BRIEF_TRY: f64 = 3e7;
/// Past so many states, a diagram could not fit unless conditions cut most of them off.
const MOST_STATES: f64 = 2.5e7;
/// A scan of less time is not worth trying to beat.
const SHORT_SCAN: f64 = 1e6;

/// For tables that have every condition built in.
pub const RANK_TABLE_BYTES: usize = 256 << 20;
/// For the counts of the frames of rules.
pub const FRAME_BYTES: usize = 512 << 20;
/// For the bitmaps of the members that a scan has found.
pub const CENSUS_BYTES: usize = 64 << 20;
/// The bitmaps of so many words are sure to fit.
pub const MOST_IN_A_CENSUS: f64 = (4 * CENSUS_BYTES) as f64;
/// Among several sizes, one that cannot be counted is listed if it has no more words than this.
pub const MOST_LISTED: usize = 1 << 18;
/// So many members are passed over block by block, and more by their counts.
pub const NEAR_MEMBERS: u64 = 256;

/// Whether a list with so many states ranks by its diagram, and not by a formula.
pub fn ranks_by_diagram(states: f64, formula_is_slow: bool) -> bool {
    match formula_is_slow {
        true => states <= 250_000.0,
        // So small a one is made in no time, and is then the fastest way to a rank.
        false => states <= 4096.0 && !switch::takes("Formulas"),
    }
}

/// A family that has no other way to its ranks compiles its diagram for no longer than this.
pub const LONGEST_COMPILING: f64 = 1e9;

pub fn is_quick_to_compile(states: f64) -> bool {
    states <= 100_000.0
}

/// Whether a table of counts that takes so many steps is filled as its family is made.
pub fn counts_at_once(steps: f64) -> bool {
    steps <= 20_000.0
}

pub fn is_quick_to_tabulate(steps: f64) -> bool {
    steps <= 1e7
}

/// Whether every layer on the way to it is kept.
pub fn keeps_layers(steps: f64) -> bool {
    steps <= 1.5e6
}

/// Whether the counts of a layer's frames are kept: if each takes many steps, or if to look for one
/// saves a few on average.
#[inline]
pub fn keeps_counts((counted, steps): (u64, u64), (sought, found): (u64, u64)) -> bool {
    sought < 64
        || steps as f64 * (found as f64 + sought as f64 / 32.0)
            > 4.0 * counted as f64 * sought as f64
}

/// Whether tables of ranks may have so many cells.
pub fn has_rank_tables(cells: f64) -> bool {
    cells <= 2e7
}

/// Whether a condition whose values matter over this span is built into a diagram, which would then
/// have so many `nodes`. One that `may_stay` can be counted as it is. `None` asks for a brief try.
pub fn builds_in(
    span: u64,
    may_stay: bool,
    nodes: impl FnOnce() -> Result<f64>,
) -> Result<Option<bool>> {
    Ok(match span {
        ..=4 => Some(true),
        _ if may_stay => Some(false),
        _ => (nodes()? <= 2e7).then_some(true),
    })
}

/// How much conditions can cut off a diagram while it is made.
#[derive(Clone, Copy)]
pub enum Pruning {
    None,
    Possible,
    /// As a rule does, or a ceiling on the height of a path.
    Likely,
}

/// The most time for compiling a machine with up to so many states, and the least that is worth a try.
pub fn compiling(states: f64, pruning: Pruning) -> (f64, f64) {
    match pruning {
        Pruning::Likely => (f64::INFINITY, 0.0),
        Pruning::Possible if states > MOST_STATES => (2.0 * MOMENT, 0.0),
        Pruning::Possible => (f64::INFINITY, (8.0 * states).min(MOMENT)),
        Pruning::None if states > MOST_STATES => (0.0, 0.0),
        Pruning::None => (f64::INFINITY, 32.0 * states),
    }
}

/// The time for one more try at some tables, after one that was given `failed` in vain.
/// Each may take four times as long as the last, so the failed ones cost little.
pub fn next_try(stake: f64, failed: f64) -> Option<f64> {
    if stake >= AMPLE || switch::takes("Tables") {
        return Some(f64::INFINITY);
    }
    (stake >= LEAST_STAKE.max(4.0 * failed) && !switch::takes("Search")).then_some(stake)
}

/// What a diagram, or one search, may take before a scan of so much time is taken in its place.
pub fn before_scanning(scan: f64) -> f64 {
    match switch::takes("Scan") {
        true => 0.0,
        false => switch::threshold(scan / 2.0, f64::INFINITY),
    }
}

/// What counting a distribution or the best objects may take, unless a scan is too short to beat.
pub fn in_place_of_scan(scan: f64) -> Option<f64> {
    if switch::takes("Count") {
        Some(f64::INFINITY)
    } else {
        (scan >= SHORT_SCAN).then_some(scan / 8.0)
    }
}

/// Whether a search that has wasted so much is worth a warning. Its steps may call a user's function.
pub fn is_long_search(wasted: usize, calls_host: impl FnOnce() -> bool) -> bool {
    wasted > 300_000_000 || (wasted > 3_000_000 && calls_host())
}

/// What one member of this length costs a descent that meets no dead end.
pub fn member_time(length: usize) -> usize {
    300 + 16 * length
}

/// What a rank costs a descent that counts the branches which it passes.
pub fn rank_time(length: usize) -> f64 {
    2000.0 + 300.0 * length as f64
}

/// What a rank costs by tables.
pub fn table_time(length: usize) -> f64 {
    100.0 + 10.0 * length as f64
}

/// What so many ranks would lose without tables, in a list of so many bits. They may go by descents,
/// or by a census and the ranks of the parent.
pub fn stake_on_ranks(
    count: usize,
    length: usize,
    (census, of_parent): (f64, f64),
    bits: f64,
) -> f64 {
    let (count, may_fit) = (count as f64, bits.exp2() <= MOST_IN_A_CENSUS);
    match count * rank_time(length) {
        by_descent if !may_fit => by_descent,
        // A path has a step for each item of a pool, however few are chosen.
        _ if 2.0 * of_parent < table_time(length) && length > 64 => 0.0,
        by_descent => by_descent.min(census + count * (100.0 + of_parent)),
    }
}

/// Whether sums over this span, in a list of so many bits, are too dense to gain by meeting in the
/// middle, as in a knapsack of integers.
pub fn sums_are_dense(span: u64, bits: f64) -> bool {
    span as f64 <= (bits / 2.0 - 8.0).exp2()
}

/// Whether a diagram has fewer nodes than its list has words. It has not for a few large parts of a
/// total, if a score must remember so many parts.
pub fn merges_counts(parts: usize, total: usize, remembered: usize) -> bool {
    total <= 4 * parts || parts > remembered
}

/// Whether members with so many parts of a total are copied from tables. In cool-lex order, a few
/// large parts make blocks so short that to find them costs more than a scan.
pub fn copies_counts(parts: usize, total: usize, is_cool_lex: bool) -> bool {
    !is_cool_lex || total <= 10 * parts
}
