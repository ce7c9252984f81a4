//! Rows from their ranks alone. Each position lies in its slice.

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{LANES, Layout, Sink, Slice};
use crate::machine::End;

/// So many ranks are handed to a table at a time.
const PIECE: usize = 32 * LANES;

/// `false` if the list has no table for these rows.
pub fn unrank_by_table<P: Clone + Into<Rank>>(
    slice: &Slice,
    positions: &[P],
    layout: Layout,
    out: &mut [u8],
) -> Result<bool> {
    let (row_bytes, is_whole) = (layout.row_bytes(), slice.is_whole());
    let fits = layout == Layout::symbols(slice.list.outline())
        && row_bytes > 0
        && slice.from == End::First;
    let table = (fits && positions.len() >= LANES).then(|| slice.list.rank_table(positions.len()));
    let Some(table) = table.transpose()?.flatten() else { return Ok(false) };
    let rank_at = |position: &P| match position.clone().into() {
        rank if is_whole => rank.saturated() as u64,
        position => slice.offset_at(&position).saturated() as u64,
    };
    let mut ranks = [0; PIECE];
    let mut unrank = |start: usize, count: usize| {
        ranks
            .iter_mut()
            .zip(&positions[start..][..count])
            .for_each(|(rank, position)| *rank = rank_at(position));
        table.unrank_rows(
            ranks[..count].as_chunks().0,
            &mut out[start * row_bytes..][..count * row_bytes],
        );
        tick(count * 2 * row_bytes)
    };
    let whole = positions.len() / LANES * LANES;
    (0..whole).step_by(PIECE).try_for_each(|start| unrank(start, PIECE.min(whole - start)))?;
    // The last lanes overlap those before them.
    unrank(positions.len() - LANES, LANES).map(|()| true)
}

pub fn unrank_each<P: Clone + Into<Rank>>(
    slice: &Slice,
    positions: &[P],
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let mut sink = Sink::new(out, layout.row_bytes(), positions.len());
    for position in positions {
        let word = slice.word_at(&position.clone().into())?;
        layout.write(&word.ok_or_else(Error::answers_changed)?, sink.take(1));
        tick(128 + 4 * layout.row_bytes())?;
    }
    Ok(())
}
