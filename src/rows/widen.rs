//! Short rows, filled up to the width of a layout.

use crate::list::{Chunk, Layout};

const STRETCH: usize = 32;

/// The rows have the cells of the layout.
pub fn widen(rows: &Chunk, layout: Layout, out: &mut [u8]) {
    let (bytes, row_bytes, blank) = (rows.bytes(), layout.row_bytes(), layout.blank());
    let own = bytes.len() / rows.rows().max(1);
    let (out, mut done) = (&mut out[..rows.rows() * row_bytes], 0);
    // A whole stretch is moved at once, and what runs over is overwritten by the next row.
    let kept: [u8; STRETCH] = std::array::from_fn(|at| if at < own { 0xff } else { 0 });
    while row_bytes <= STRETCH
        && let Some(row) = bytes[done * own..].first_chunk::<STRETCH>()
        && let Some(wide) = out[done * row_bytes..].first_chunk_mut::<STRETCH>()
    {
        *wide = std::array::from_fn(|at| row[at] & kept[at] | blank & !kept[at]);
        done += 1;
    }
    for row in done..rows.rows() {
        widen_row(rows.row(row), layout, &mut out[row * row_bytes..]);
    }
}

/// The same for one row, at the start of `out`.
#[inline]
pub fn widen_row(row: &[u8], layout: Layout, out: &mut [u8]) {
    let (word, rest) = out[..layout.row_bytes()].split_at_mut(row.len());
    word.copy_from_slice(row);
    rest.fill(layout.blank());
}
