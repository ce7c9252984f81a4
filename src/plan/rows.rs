//! The engine for a stream of rows, chosen once, and the sizes of its tables.

use std::sync::Arc;

use super::counting::table_time;
use crate::base::error::Result;
use crate::base::log::note;
use crate::base::switch;
use crate::formula::Rank;
use crate::list::{Census, Layout, Parts, RowSource, Slice, walk_cost};
use crate::machine::End;

/// Fewer words than this are taken one by one, which needs no tables.
pub const FEW_WORDS: usize = 1024;
/// Up to this width, tables pay for any content.
pub const WIDEST_TABLED: usize = 512;
/// Rows of positions are short however long the word, but each block costs a pass over the word.
pub const LARGEST_POOL: usize = 4096;
/// A few choices are read as such, and not as bits, if the pool has this many items for each.
const SPARSE: usize = 32;
/// Past this, a stream's tables are dropped and made again as they are needed.
pub const ALL_TABLES_BYTES: usize = 16 << 20;
/// Past this cost of a rank, it pays to sort ranks and see which lie close together.
const COSTLY_RANK: f64 = 2e4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    /// Block tables for two symbols.
    BitBlocks,
    /// Block tables for any content.
    Blocks,
    /// Block tables in lex or colex order.
    SortedBlocks,
    /// One table for all the words of some different symbols.
    Relabelled,
    /// Runs in which one count rises and another falls.
    Progressions,
    /// A loopless step applied to a row, which is then copied.
    Moves,
    /// The successor or predecessor rule on a plain word.
    Rule,
    /// Each row from its rank.
    Unrank,
    /// The rows of another list, encoded.
    Through,
    /// The list's own stream.
    Own,
    /// The rows of each size in turn.
    Pieces,
    /// The engine of a list that walks.
    Walker,
}

impl Engine {
    pub const ALL: [Self; 12] = {
        use Engine::*;
        [
            BitBlocks,
            Blocks,
            SortedBlocks,
            Relabelled,
            Progressions,
            Moves,
            Rule,
            Unrank,
            Through,
            Own,
            Pieces,
            Walker,
        ]
    };
}

pub fn lists_positions(parts: &Parts, layout: Layout) -> bool {
    parts.transform.positions || matches!(layout, Layout::Positions { .. })
}

/// Roughly how many rows the slice has, without counting them.
pub fn expected_rows(slice: &Slice) -> Result<usize> {
    let count = slice.count.as_ref().map_or(u128::MAX, Rank::saturated);
    let bound = slice.list.log2_size()?.map_or(f64::MAX, |size| size.high.exp2());
    Ok(switch::rows().unwrap_or((count as f64).min(bound) as usize))
}

/// The most words for a table that has room for so many. A small job must not pay for large tables.
pub fn table_words(room: usize, expected_rows: usize) -> usize {
    room.min(expected_rows / 32).max(1)
}

/// The fastest engine that `fits`.
pub fn engine(slice: &Slice, layout: Layout, fits: impl Fn(Engine) -> bool) -> Result<Engine> {
    let (outline, stride, rows) =
        (slice.list.outline(), slice.stride.saturated(), expected_rows(slice)?);
    let may_be_forced = stride < 1 << 20 && slice.stretch.is_none();
    if let Some(engine) = switch::forced(&Engine::ALL, &fits).filter(|_| may_be_forced) {
        return Ok(engine);
    }
    let (are_many, moves) =
        ((rows as u128).saturating_mul(stride) >= FEW_WORDS as u128, fits(Engine::Moves));
    let tables = match slice.list.row_source() {
        RowSource::Through(..) => return Ok(Engine::Through),
        RowSource::Joined(_) => return Ok(Engine::Pieces),
        _ if fits(Engine::Walker) => return Ok(Engine::Walker),
        // No walk gets as far as the longest step that a stream can take.
        RowSource::Own(_) if stride <= u64::MAX.into() || outline.walks() => {
            return Ok(Engine::Own);
        }
        _ if are_many && fits(Engine::Relabelled) => Some(Engine::Relabelled),
        _ if fits(Engine::Progressions) => Some(Engine::Progressions),
        RowSource::Sorted(_) => Some(Engine::SortedBlocks).filter(|&engine| fits(engine)),
        RowSource::Parts(parts)
            if are_many && parts.transform.positions && parts.width > SPARSE * outline.width =>
        {
            Some(Engine::SortedBlocks).filter(|&engine| fits(engine))
        }
        RowSource::Parts(parts) if are_many => {
            // With hardly a table, two symbols still go backwards faster than by the rule.
            let widest = match (lists_positions(&parts, layout), moves) {
                (true, _) => LARGEST_POOL,
                (false, true) => WIDEST_TABLED,
                (false, false) => usize::MAX,
            };
            let candidates = [Engine::BitBlocks, Engine::Blocks];
            candidates.into_iter().find(|&engine| fits(engine) && parts.width <= widest)
        }
        _ => None,
    };
    // Each engine passes over words at its own speed; past these strides a rank is cheaper.
    let farthest = match outline.width {
        ..=256 if tables.is_some() => 4096,
        width if moves => 64 + width as u128,
        _ => 16,
    };
    let per_word = (16 + outline.width / 8) as f64 * if moves { 1.0 } else { 8.0 };
    let farthest = farthest.max((slice.list.rank_cost() / per_word) as u128);
    let (engine, reason) = match tables {
        _ if stride > farthest => (Engine::Unrank, "the step is too long to pass over words"),
        Some(tables) => (tables, "it is the fastest that fits"),
        None if moves => (Engine::Moves, "no tables would pay"),
        None => (Engine::Rule, "no tables would pay, and it has no Gray code this way"),
    };
    note!("rows: by {engine:?}, as {reason}");
    Ok(engine)
}

/// Whether scattered ranks are better taken in ascending order.
pub fn sorts_ranks(slice: &Slice) -> bool {
    // A list that finds words in its own way has no cheap ranks, until it has tables of them.
    let (list, by_table) = (&slice.list, table_time(slice.list.outline().width));
    list.rank_cost() > if list.seeker().is_some() { by_table } else { COSTLY_RANK }
}

/// The parent of a slice's list with its census, if so many ranks are better found there.
pub fn census_for(slice: &Slice, ranks: usize) -> Result<Option<(Slice, Arc<Census>)>> {
    let Some(seeker) = slice.list.seeker().filter(|_| slice.from == End::First) else {
        return Ok(None);
    };
    // Ranks that walk may all lie near the start, so they are taken to cost little.
    let each = if slice.list.outline().walks() { 2000.0 } else { slice.list.rank_cost() };
    let census =
        seeker.census(if switch::takes("Census") { f64::INFINITY } else { ranks as f64 * each })?;
    let found = seeker.parent().map(|it| Slice::whole(it.clone())).zip(census);
    Ok(found.inspect(|_| note!("ranks: among all objects, as it is known which of them pass")))
}

/// Whether a stream should pass over so many words, where to seek the next would take this time.
pub fn passes_over(slice: &Slice, gap: u64, seeking: impl FnOnce() -> Result<f64>) -> Result<bool> {
    // A list that finds words in its own way passes over them in that way too.
    Ok(gap <= 16
        || slice.list.seeker().is_some()
        || walk_cost(slice.list.outline(), &gap.into(), slice.from) <= seeking()?)
}

/// Whether so many rows are better ranked by one walk that looks each word up among them.
pub fn ranks_by_one_walk(slice: &Slice, rows: usize) -> bool {
    let (outline, rows) = (slice.list.outline(), rows as f64);
    let reach = slice.offset_limit().map_or(f64::INFINITY, |limit| limit.saturated() as f64);
    let per_word = crate::list::step_cost(outline, slice.from) + (64 + 2 * outline.width) as f64;
    reach * per_word + rows * (1000 + 8 * outline.width) as f64 <= rows * slice.list.rank_cost()
}

/// Whether some of `all` consecutive words are better unranked than chosen from the rows of all.
pub fn unranks_some(slice: &Slice, some: usize, all: usize) -> bool {
    some as f64 * slice.list.rank_cost() <= (all * (1 + slice.list.outline().width / 16)) as f64
}
