//! The choice of an engine for a stream of rows, made once, before any word is.

use super::Layout;
use super::blocks::{Cut, SortedBlocks};
use super::progressions::Progressions;
use crate::counting::Rank;
use crate::error::Result;
use crate::list::{Alphabet, Moves, Parts, RowSource, Selection};
use crate::switch;

/// Fewer words than this are stepped, which needs no tables.
const FEW_WORDS: u128 = 1024;
/// Up to this width, tables pay for any content.
const MAX_WIDTH: usize = 512;
/// Rows of positions are short however long the word, but each block costs a pass over the word.
const MAX_POOL: usize = 4096;
const SPARSE: usize = 32;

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
    /// A sieve's own.
    Sieve,
}

fn lists_positions(parts: &Parts, layout: Layout) -> bool {
    parts.transform.positions || matches!(layout, Layout::Positions { .. })
}

impl Engine {
    /// Those that any list without conditions may have.
    pub const ALL: [Self; 9] = {
        use Engine::*;
        [BitBlocks, Blocks, SortedBlocks, Relabelled, Progressions, Moves, Rule, Unrank, Through]
    };

    /// Whether this engine can make these rows at all.
    pub fn fits(self, selection: &Selection, layout: Layout) -> bool {
        let tabled = |parts: &Parts| parts.largest_symbol() <= 0xff && layout.row_bytes() > 0;
        match (self, selection.list.row_source()) {
            // Tables shared between numbers of zeros need rows to which a zero adds nothing.
            (Self::BitBlocks, RowSource::Parts(parts)) => {
                tabled(&parts)
                    && matches!(parts.alphabet, Alphabet::Two(_))
                    && !(lists_positions(&parts, layout) && parts.transform.complement)
            }
            (Self::Blocks, RowSource::Parts(parts)) => tabled(&parts) && parts.width <= MAX_WIDTH,
            (Self::SortedBlocks, _) => {
                SortedBlocks::sorting_for(&*selection.list, layout).is_ok_and(|it| it.is_some())
            }
            (Self::Relabelled, _) => cut_of(selection, layout).is_some(),
            (Self::Progressions, _) => {
                Progressions::new(&*selection.list, layout, selection.backward).is_some()
            }
            (Self::Moves, _) => {
                selection.list.outline().moves == Moves::OnWord && !selection.backward
            }
            (Self::Sieve, _) => selection.list.sieve().is_some(),
            (Self::Through, RowSource::Through(..)) | (Self::Rule | Self::Unrank, _) => true,
            _ => false,
        }
    }
}

/// Roughly how many rows the selection has, without counting them.
pub fn expected_rows(selection: &Selection) -> Result<usize> {
    let count = selection.count.as_ref().map_or(u128::MAX, Rank::saturated);
    let bound = selection.list.log2_size()?.map_or(f64::MAX, |size| size.high.exp2());
    Ok(switch::rows().unwrap_or((count as f64).min(bound) as usize))
}

pub(super) fn cut_of(selection: &Selection, layout: Layout) -> Option<Cut> {
    Cut::of(&*selection.list, layout, expected_rows(selection).ok()?)
}

/// The fastest engine that fits.
pub fn plan(selection: &Selection, layout: Layout) -> Result<Engine> {
    let fits = |engine: Engine| engine.fits(selection, layout);
    let (outline, stride) = (selection.list.outline(), selection.stride.saturated());
    let words = (expected_rows(selection)? as u128).saturating_mul(stride);
    let moves = fits(Engine::Moves);
    if fits(Engine::Sieve) {
        return Ok(Engine::Sieve);
    } else if let Some(engine) = switch::forced(&Engine::ALL, fits).filter(|_| stride < 1 << 20) {
        return Ok(engine);
    }
    let tables = match selection.list.row_source() {
        RowSource::Through(..) => return Ok(Engine::Through),
        _ if words >= FEW_WORDS && fits(Engine::Relabelled) => Some(Engine::Relabelled),
        _ if fits(Engine::Progressions) => Some(Engine::Progressions),
        RowSource::Sorted(_) => Some(Engine::SortedBlocks).filter(|&engine| fits(engine)),
        // A few choices from a large pool are better read as such than as bits.
        RowSource::Parts(parts)
            if words >= FEW_WORDS
                && parts.transform.positions
                && parts.width > SPARSE * outline.width =>
        {
            Some(Engine::SortedBlocks).filter(|&engine| fits(engine))
        }
        RowSource::Parts(parts) if words >= FEW_WORDS => {
            // With hardly a table, two symbols still go backwards faster than by the rule.
            let widest = match (lists_positions(&parts, layout), moves) {
                (true, _) => MAX_POOL,
                (false, true) => MAX_WIDTH,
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
    let farthest = farthest.max((selection.list.rank_cost() / per_word) as u128);
    Ok(match tables {
        _ if stride > farthest => Engine::Unrank,
        Some(tables) => tables,
        None if moves => Engine::Moves,
        None => Engine::Rule,
    })
}
