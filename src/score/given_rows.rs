//! Scores of rows that a user gives, which may not be members.

use std::ops::Range;

use super::interface::{Score, Workspace};
use super::masks::MaskScorer;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{Layout, Slice};
use crate::machine::Word;
use crate::rows::{GivenRows, SymbolRows, pack_bits, rank_rows};

/// Masks are made this many at a time; for fewer, their tables would not pay.
const PIECE: usize = 1024;

/// The values on the rows numbered `numbers`; fails, naming the row, on one that is not a member.
pub fn score_rows(
    selection: &Slice,
    score: &dyn Score,
    rows: SymbolRows<'_>,
    numbers: Range<usize>,
) -> Result<Vec<i64>> {
    let list = &*selection.list;
    // Membership of a slice takes ranks, which are found for all rows together.
    let has_all = selection.has_all();
    if !has_all {
        rank_rows(selection, &rows, numbers.clone(), false)?;
    }
    let mut by_masks = None;
    if numbers.len() >= PIECE && matches!(rows.layout, Layout::Symbols { cell: 1, .. }) {
        by_masks = MaskScorer::new(list, score).zip(list.mask_table()?);
    }
    let (mut values, mut masks) = (vec![0; numbers.len()], Vec::new());
    let (mut word, mut workspace) = (Word::new(), Workspace::default());
    for (first, values) in numbers.step_by(PIECE).zip(values.chunks_mut(PIECE)) {
        let piece = first..first + values.len();
        if let Some((scorer, table)) = &mut by_masks
            && pack_bits(rows, piece.clone(), &mut masks)
            && table.has_all(&masks)
        {
            scorer.score(score, &masks, values);
            tick(16 * PIECE)?;
            continue;
        }
        for (number, value) in piece.zip(values) {
            rows.read(number, &mut word)?;
            if has_all {
                list.check(&word).map_err(|error| error.in_row(number))?;
            }
            tick(32 + 8 * word.len())?;
            *value = score.of(&word, &mut workspace)?;
        }
    }
    Ok(values)
}
