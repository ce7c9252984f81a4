//! Sums of one term for each symbol, over many consecutive rows.

use crate::base::error::Result;
use crate::list::{Cell, cells, with_cell};
use crate::rows::SymbolRows;

/// Up to this width, adding every term costs less than finding those that have changed.
const SHORT: usize = 16;

/// Makes each value `start`, plus the term of each position and symbol of its row.
#[inline(always)]
pub fn sum_rows(
    rows: SymbolRows<'_>,
    start: i64,
    values: &mut [i64],
    term: impl Fn(usize, u32) -> i64,
) -> Result<()> {
    values.fill(start);
    let width = rows.layout.row_bytes() / rows.layout.cell();
    with_cell!(rows.layout.cell(), C => match width {
        ..=SHORT => by_columns(cells::<C>(rows.bytes)?, width, values, term),
        _ => by_changes(cells::<C>(rows.bytes)?, width, values, term),
    });
    Ok(())
}

fn by_columns<C: Cell>(
    cells: &[C],
    width: usize,
    values: &mut [i64],
    term: impl Fn(usize, u32) -> i64,
) {
    for position in 0..width {
        for (value, row) in values.iter_mut().zip(cells.chunks_exact(width)) {
            *value = value.wrapping_add(term(position, row[position].into()));
        }
    }
}

/// Neighbours in any order differ in few places.
fn by_changes<C: Cell>(
    cells: &[C],
    width: usize,
    values: &mut [i64],
    term: impl Fn(usize, u32) -> i64,
) {
    let add = |sum: i64, (position, &symbol): (usize, &C)| {
        sum.wrapping_add(term(position, symbol.into()))
    };
    let (mut before, mut sum) = (None::<&[C]>, 0);
    for (value, row) in values.iter_mut().zip(cells.chunks_exact(width)) {
        match before.replace(row) {
            None => sum = row.iter().enumerate().fold(0, add),
            Some(before) => for_changes(before, row, |at| {
                sum = add(sum, (at, &row[at])).wrapping_sub(term(at, before[at].into()))
            }),
        }
        *value = value.wrapping_add(sum);
    }
}

/// Calls `changed` on each position at which two rows differ.
#[inline(always)]
fn for_changes<C: Cell>(old: &[C], new: &[C], mut changed: impl FnMut(usize)) {
    let [old_pieces, new_pieces] = [old, new].map(|row| row.as_chunks::<SHORT>().0);
    let pieces = old_pieces.iter().zip(new_pieces).enumerate();
    let differing = pieces.filter(|(_, (a, b))| bytemuck::bytes_of(*a) != bytemuck::bytes_of(*b));
    let mut compare = |positions: std::ops::Range<usize>| {
        let mut mask = positions
            .clone()
            .rev()
            .fold(0u32, |mask, at| mask << 1 | u32::from(old[at] != new[at]));
        while mask != 0 {
            changed(positions.start + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
    };
    differing.for_each(|(piece, _)| compare(piece * SHORT..(piece + 1) * SHORT));
    compare(old_pieces.len() * SHORT..old.len());
}
