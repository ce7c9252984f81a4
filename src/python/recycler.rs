//! Turns rows into objects, two objects in turn: a loop variable still holds the last one when the
//! next is asked for, but the one before it is usually free.

use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::listing::Listing;
use super::objects::Objects;
use super::reuse::{Unshared, is_unshared};
use super::tree::Tree;
use crate::batch::{Cell, cells, with_cell};
use crate::order::PAD;

/// Rows up to this long are rewritten whole; longer ones only where they differ.
const SHORT: usize = 16;

#[derive(Default)]
struct Spare {
    object: Option<Py<PyAny>>,
    /// The row that it shows.
    row: Vec<u8>,
}

pub struct Recycler {
    spares: [Spare; 2],
    turn: usize,
    cell: usize,
    /// The item of each byte, where rows are bytes and become tuples.
    items: Option<Box<[Py<PyAny>; 256]>>,
    /// Every row has the same symbols.
    rearranges: bool,
}

impl Recycler {
    pub fn new(listing: &Listing) -> Self {
        let outline = listing.outline;
        let rearranges = outline.fixed_content && outline.moves_apply;
        Self {
            spares: Default::default(),
            turn: 0,
            cell: listing.layout().cell(),
            items: None,
            rearranges,
        }
    }

    /// Pays for the table of items, which a short loop would not earn back.
    pub fn prepare_for_long_loop(&mut self, py: Python<'_>, listing: &Listing) {
        if self.items.is_none() && self.cell == 1 && !matches!(listing.objects, Objects::Trees(..))
        {
            let largest = listing.outline.largest_symbol as usize;
            let item =
                |symbol: usize| item_of(py, &listing.objects, symbol.min(largest) as u32).unbind();
            self.items = Some(Box::new(std::array::from_fn(item)));
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.spares.iter().try_for_each(|spare| visit.call(&spare.object))?;
        self.items.iter().flat_map(|items| items.iter()).try_for_each(|item| visit.call(item))
    }

    #[inline]
    pub fn object<'py>(
        &mut self,
        py: Python<'py>,
        listing: &Listing,
        mut row: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        while listing.outline.padded && row.last() == Some(&(PAD as u8)) {
            row = &row[..row.len() - 1];
        }
        self.turn ^= 1;
        let spare = &mut self.spares[self.turn & 1];
        if let Some(object) = &spare.object
            && spare.row.len() == row.len()
        {
            let object = object.bind(py);
            if let Ok(tuple) = object.cast_exact::<PyTuple>() {
                if let Some(mut tuple) = Unshared::new(tuple) {
                    match &self.items {
                        Some(items) if self.rearranges => {
                            rearrange(&mut tuple, &mut spare.row, row, items)
                        }
                        Some(items) => replace_bytes(py, &mut tuple, &mut spare.row, row, items),
                        None => {
                            with_cell!(self.cell, C => replace::<C>(py, &mut tuple, &mut spare.row, row, &listing.objects))
                        }
                    }
                    if !self.rearranges && matches!(listing.objects, Objects::Items(_)) {
                        tuple.track();
                    }
                    return Ok(object.clone());
                }
            } else if is_unshared(object) {
                object.cast::<Tree>()?.try_borrow_mut()?.overwrite(row);
                return Ok(object.clone());
            }
        }
        let object = with_cell!(self.cell, C => listing.objects.make(py, cells::<C>(row)?))?;
        row.clone_into(&mut spare.row);
        spare.object = Some(object.clone().unbind());
        Ok(object)
    }
}

fn item_of<'py>(py: Python<'py>, objects: &Objects, symbol: u32) -> Bound<'py, PyAny> {
    match objects {
        Objects::Items(items) => items.bind(py).as_slice()[symbol as usize].clone(),
        _ => PyInt::new(py, symbol).into_any(),
    }
}

/// Calls `changed(start, difference)` for blocks of 8 bytes that differ, and updates `shown`. The
/// last block may overlap the one before it. Rows are at least 8 bytes long.
#[inline(always)]
fn for_changed_blocks(shown: &mut [u8], row: &[u8], mut changed: impl FnMut(usize, u64)) {
    let mut visit = |start: usize| {
        let (Some(old), Some(new)) = (shown[start..].first_chunk_mut(), row[start..].first_chunk())
        else {
            return;
        };
        let difference = u64::from_le_bytes(*old) ^ u64::from_le_bytes(*new);
        if difference != 0 {
            *old = *new;
            changed(start, difference);
        }
    };
    (0..(row.len() - 1) / 8).for_each(|block| visit(8 * block));
    visit(row.len() - 8);
}

#[inline]
fn rearrange(tuple: &mut Unshared<'_, '_>, shown: &mut [u8], row: &[u8], items: &[Py<PyAny>; 256]) {
    // SAFETY: the rows of a fixed content are arrangements of one multiset, and the tuple shows one
    // of them. Every slot that differs is rewritten before this returns.
    let mut write =
        |start: usize, symbols: &[u8]| unsafe { tuple.rearrange(start, symbols, items) };
    if row.len() <= SHORT {
        write(0, row);
    } else {
        for_changed_blocks(shown, row, |start, _| write(start, &row[start..start + 8]));
    }
}

#[inline]
fn replace_bytes<'py>(
    py: Python<'py>,
    tuple: &mut Unshared<'_, 'py>,
    shown: &mut [u8],
    row: &[u8],
    items: &[Py<PyAny>; 256],
) {
    let mut write =
        |index: usize| tuple.replace(index, items[usize::from(row[index])].bind(py).clone());
    if row.len() < 8 {
        (0..row.len()).for_each(write);
    } else {
        for_changed_blocks(shown, row, |start, _| (start..start + 8).for_each(&mut write));
    }
}

fn replace<'py, C: Cell>(
    py: Python<'py>,
    tuple: &mut Unshared<'_, 'py>,
    shown: &mut [u8],
    row: &[u8],
    objects: &Objects,
) {
    let pairs = shown.chunks_exact_mut(size_of::<C>()).zip(row.chunks_exact(size_of::<C>()));
    for (index, (old, new)) in pairs.enumerate().filter(|(_, (old, new))| old != new) {
        old.copy_from_slice(new);
        tuple.replace(index, item_of(py, objects, bytemuck::pod_read_unaligned::<C>(new).into()));
    }
}
