//! Shows rows through two tuples in turn: a loop variable still holds the last one when the next is
//! asked for, but the one before it is usually free.
//!
//! Counting references costs more than rewriting the slots, so where it can the count is put off
//! until a tuple is let go. That is sound for any rows, in any order, for reasons that all lie in
//! this file: the table keeps each item alive, the spare keeps its tuple from being freed, and the
//! collector, which would notice the miscount, ignores the items.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};

use super::objects::{new_int, new_tuple, plain_tuple};
use super::slots::{Unshared, is_collected};
use crate::list::{Cell, cells, with_cell};

/// The item of each symbol, and of each byte at least.
type Table = [Py<PyAny>];

struct Spare {
    tuple: Py<PyTuple>,
    /// The row that the tuple shows.
    shown: Vec<u8>,
    /// The row whose items it holds references to, if counting is put off.
    counted: Vec<u8>,
}

pub struct Tuples {
    spares: [Option<Spare>; 2],
    turn: usize,
    /// Bytes per symbol.
    cell: usize,
    /// The user's items, if the symbols do not stand for themselves.
    items: Option<Py<PyTuple>>,
    /// Made only in a loop long enough to earn it back.
    table: Option<Box<Table>>,
    puts_off_counting: bool,
}

#[inline]
fn item_of<'py>(
    py: Python<'py>,
    items: &Option<Py<PyTuple>>,
    symbol: u32,
) -> PyResult<Bound<'py, PyAny>> {
    match items {
        Some(items) => Ok(items.bind(py).as_slice()[symbol as usize].clone()),
        None => Ok(new_int(py, symbol.into())?.into_any()),
    }
}

impl Tuples {
    pub fn new(cell: usize, items: Option<Py<PyTuple>>) -> Self {
        Self { spares: [None, None], turn: 0, cell, items, table: None, puts_off_counting: false }
    }

    /// Prepares for a long loop over symbols up to `largest`.
    pub fn tabulate(&mut self, py: Python<'_>, largest: u32) {
        let item =
            |symbol: u32| item_of(py, &self.items, largest.min(symbol)).ok().map(Bound::unbind);
        if self.table.is_none()
            && let Some(table) = (0..=largest.max(255)).map(item).collect::<Option<Box<Table>>>()
        {
            self.spares = [None, None];
            self.puts_off_counting = !table.iter().any(|item| is_collected(item.bind(py)));
            self.table = Some(table);
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.spares.iter().flatten().try_for_each(|spare| visit.call(&spare.tuple))?;
        visit.call(&self.items)?;
        self.table.iter().flat_map(|table| table.iter()).try_for_each(|item| visit.call(item))
    }

    /// The spare whose turn it is, rewritten, if it is free and that needs no new object.
    #[inline(always)]
    pub fn recycled<'py>(&mut self, py: Python<'py>, row: &[u8]) -> Option<Bound<'py, PyAny>> {
        let (table, spare) = (self.table.as_deref()?, self.spares[self.turn & 1].as_mut()?);
        let (tuple, shown) = (spare.tuple.bind(py), &mut spare.shown[..]);
        if shown.len() != row.len() {
            return None;
        }
        // SAFETY: `slots` is the only use of the tuple until the block ends. If counting is put
        // off, `release` sees to it. If not, it never was, and the table holds the old items.
        unsafe {
            let mut slots = Unshared::new(tuple)?;
            match (self.cell, table.first_chunk::<256>()) {
                (1, Some(table)) if self.puts_off_counting => {
                    for_changes::<16>(shown, row, |start, new| slots.overwrite(start, new, table))
                }
                (1, Some(table)) => replace_counting(py, slots, shown, row, table),
                (2, _) => {
                    rewrite_wide::<u16>(py, slots, (shown, row), table, self.puts_off_counting)?
                }
                _ => rewrite_wide::<u32>(py, slots, (shown, row), table, self.puts_off_counting)?,
            }
        }
        self.turn += 1;
        Some(tuple.as_any().clone())
    }

    pub fn object<'py>(&mut self, py: Python<'py>, row: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        match self.recycled(py, row) {
            Some(tuple) => Ok(tuple),
            None => with_cell!(self.cell, C => self.object_of::<C>(py, row)),
        }
    }

    fn object_of<'py, C: Cell>(
        &mut self,
        py: Python<'py>,
        row: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        let (symbols, turn) = (cells::<C>(row)?, self.turn & 1);
        let item = |symbol: C| item_of(py, &self.items, symbol.into());
        self.turn += 1;
        if self.table.is_none()
            && let Some(Spare { tuple, shown, .. }) = &mut self.spares[turn]
            && shown.len() == row.len()
            // SAFETY: `slots` is the only use of the tuple until it is returned.
            && let Some(mut slots) = unsafe { Unshared::new(tuple.bind(py)) }
        {
            for (index, (old, new)) in
                shown.chunks_exact_mut(size_of::<C>()).zip(symbols).enumerate()
            {
                if old != bytemuck::bytes_of(new) {
                    let item = item(*new)?;
                    old.copy_from_slice(bytemuck::bytes_of(new));
                    // SAFETY: without a table counting is never put off, and an old item is an
                    // int or is held by `items`.
                    unsafe { slots.replace(index, &[()], |()| item.clone()) };
                }
            }
            slots.track();
            return Ok(tuple.bind(py).as_any().clone());
        }
        let tuple = match &self.table {
            Some(table) => {
                let items =
                    symbols.iter().map(|&it| Ok(table[it.into() as usize].bind(py).clone()));
                if self.puts_off_counting { plain_tuple(py, items)? } else { new_tuple(py, items)? }
            }
            None => new_tuple(py, symbols.iter().map(|&symbol| item(symbol)))?,
        };
        let (mut shown, mut counted) = self.release(py, turn).unwrap_or_default();
        row.clone_into(&mut shown);
        row.clone_into(&mut counted);
        self.spares[turn] = Some(Spare { tuple: tuple.clone().unbind(), shown, counted });
        Ok(tuple.into_any())
    }

    /// Lets go of a spare, with its references counted. Returns its buffers for the next.
    fn release(&mut self, py: Python<'_>, turn: usize) -> Option<(Vec<u8>, Vec<u8>)> {
        let Spare { tuple, shown, counted } = self.spares[turn].take()?;
        let tuple = tuple.into_bound(py);
        if let Some(table) =
            self.table.as_deref().filter(|_| self.puts_off_counting && shown != counted)
        {
            for (item, bytes) in tuple.as_slice().iter().zip(counted.chunks_exact(self.cell)) {
                let symbol: u32 = with_cell!(self.cell, C => Into::<u32>::into(bytemuck::pod_read_unaligned::<C>(bytes)));
                // SAFETY: the reference that was taken for this slot moves to the item now in it.
                // The table holds both items, so neither is freed.
                unsafe {
                    pyo3::ffi::Py_INCREF(item.as_ptr());
                    pyo3::ffi::Py_DECREF(table[symbol as usize].as_ptr());
                }
            }
        }
        Some((shown, counted))
    }
}

impl Drop for Tuples {
    fn drop(&mut self) {
        if self.puts_off_counting {
            Python::attach(|py| [0, 1].map(|turn| self.release(py, turn)));
        }
    }
}

/// # Safety
/// As for [`Unshared::replace`].
#[inline(never)]
unsafe fn replace_counting<'py>(
    py: Python<'py>,
    mut slots: Unshared<'_, 'py>,
    shown: &mut [u8],
    row: &[u8],
    table: &[Py<PyAny>; 256],
) {
    let item = |symbol: u8| table[usize::from(symbol)].bind(py).clone();
    // SAFETY: the caller's promise.
    for_changes::<8>(shown, row, |start, new| unsafe { slots.replace(start, new, item) });
    slots.track();
}

/// `None`, with nothing changed, if the row is not aligned.
///
/// # Safety
/// As for [`Unshared::overwrite`] if it `puts_off_counting`, and else for [`Unshared::replace`].
#[inline(always)]
unsafe fn rewrite_wide<'py, C: Cell>(
    py: Python<'py>,
    mut slots: Unshared<'_, 'py>,
    (shown, row): (&mut [u8], &[u8]),
    table: &Table,
    puts_off_counting: bool,
) -> Option<()> {
    let symbols: &[C] = bytemuck::try_cast_slice(row).ok()?;
    if puts_off_counting && symbols.len() <= 8 {
        // SAFETY: the caller's promise.
        unsafe { slots.overwrite(0, symbols, table) };
        shown
            .chunks_exact_mut(size_of::<C>())
            .zip(symbols)
            .for_each(|(old, new)| old.copy_from_slice(bytemuck::bytes_of(new)));
        return Some(());
    }
    // Most of a long row stays as it is, at one end or the other.
    let is_changed = |(old, new): (&[u8; 32], &[u8; 32])| old != new;
    let pieces = shown.as_chunks().0.iter().zip(row.as_chunks().0);
    let skipped = pieces.clone().take_while(|&pair| !is_changed(pair)).count() * 32;
    let pieces = shown[skipped..].as_rchunks().1.iter().zip(row[skipped..].as_rchunks().1);
    let end = row.len() - pieces.rev().take_while(|&pair| !is_changed(pair)).count() * 32;
    let cells = shown[..end].chunks_exact_mut(size_of::<C>()).zip(symbols).enumerate();
    for (index, (old, &new)) in cells.skip(skipped / size_of::<C>()) {
        // SAFETY: the caller's promise.
        unsafe {
            if puts_off_counting {
                slots.overwrite(index, &[new], table);
            } else if old != bytemuck::bytes_of(&new) {
                slots.replace(index, &[new], |it| table[it.into() as usize].bind(py).clone());
            }
        }
        old.copy_from_slice(bytemuck::bytes_of(&new));
    }
    if !puts_off_counting {
        slots.track();
    }
    Some(())
}

/// Makes `shown` equal to `row`, and calls `changed` on stretches that cover every difference.
#[inline(always)]
fn for_changes<const BLOCK: usize>(
    shown: &mut [u8],
    row: &[u8],
    mut changed: impl FnMut(usize, &[u8]),
) {
    match row.len() {
        ..8 => {
            shown.copy_from_slice(row);
            changed(0, row);
        }
        // Two blocks, which may overlap, cost less than a comparison that is hard to predict.
        length @ 8..=16 if BLOCK == 16 => {
            for start in [0, length - 8] {
                shown[start..][..8].copy_from_slice(&row[start..][..8]);
                changed(start, &row[start..][..8]);
            }
        }
        length => {
            let (mut start, last) = (0, length - BLOCK);
            while let (Some(old), Some(new)) =
                (shown[start..].first_chunk_mut::<BLOCK>(), row[start..].first_chunk())
            {
                if old != new {
                    *old = *new;
                    changed(start, new);
                }
                if start == last {
                    break;
                }
                start = last.min(start + BLOCK);
            }
        }
    }
}
