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

/// The item of each byte.
type ItemTable = [Py<PyAny>; 256];

#[derive(Default)]
struct Spare {
    tuple: Option<Py<PyTuple>>,
    tree: Option<Py<Tree>>,
    /// The row that the tuple shows.
    row: Vec<u8>,
}

pub struct Recycler {
    spares: [Spare; 2],
    turn: usize,
    cell: usize,
    padded: bool,
    /// Made only for rows of bytes, in a loop long enough to earn it back.
    table: Option<Box<ItemTable>>,
    /// Otherwise: the user's items, if the symbols do not stand for themselves.
    items: Option<Py<PyTuple>>,
    /// The present rows and both spares are arrangements of one multiset.
    rearranges: bool,
    /// A replaced item may be one that the collector must be able to reach.
    tracks: bool,
}

impl Recycler {
    pub fn new(py: Python<'_>, listing: &Listing) -> Self {
        let items = match &listing.objects {
            Objects::Items(items) => Some(items.clone_ref(py)),
            _ => None,
        };
        Self {
            spares: Default::default(),
            turn: 0,
            cell: listing.layout().cell(),
            padded: listing.outline.padded,
            table: None,
            tracks: items.is_some(),
            items,
            rearranges: false,
        }
    }

    /// Must be told of each new chunk of rows, by its first and last.
    pub fn expect(&mut self, py: Python<'_>, listing: &Listing, ends: [&[u8]; 2], long_loop: bool) {
        let outline = listing.outline;
        if long_loop
            && self.table.is_none()
            && self.cell == 1
            && !matches!(listing.objects, Objects::Trees(..))
        {
            let item = |symbol: usize| {
                item_of(py, &self.items, outline.largest_symbol.min(symbol as u32)).unbind()
            };
            self.table = Some(Box::new(std::array::from_fn(item)));
        }
        // A chain lists each content in one stretch, so rows between two of a content have it too.
        let sorted = |row: &[u8]| {
            let mut symbols = self.unpadded(row).to_vec();
            symbols.sort_unstable();
            symbols
        };
        let one_content = || {
            let content = sorted(ends[0]);
            [ends[1], &self.spares[0].row, &self.spares[1].row]
                .iter()
                .all(|row| sorted(row) == content)
        };
        self.rearranges =
            self.table.is_some() && outline.moves_apply && (outline.fixed_content || one_content());
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        for spare in &self.spares {
            visit.call(&spare.tuple)?;
            visit.call(&spare.tree)?;
        }
        visit.call(&self.items)?;
        self.table.iter().flat_map(|table| table.iter()).try_for_each(|item| visit.call(item))
    }

    #[inline(always)]
    fn unpadded<'a>(&self, mut row: &'a [u8]) -> &'a [u8] {
        while self.padded && row.last() == Some(&(PAD as u8)) {
            row = &row[..row.len() - 1];
        }
        row
    }

    /// The spare whose turn it is, rewritten, if it is free and that needs no new object.
    #[inline(always)]
    pub fn recycled<'py>(&mut self, py: Python<'py>, row: &[u8]) -> Option<Bound<'py, PyAny>> {
        let row = self.unpadded(row);
        let spare = &mut self.spares[self.turn & 1];
        let object = if let Some(table) = &self.table {
            let tuple = spare.tuple.as_ref().filter(|_| spare.row.len() == row.len())?.bind(py);
            let mut slots = Unshared::new(tuple)?;
            if self.rearranges {
                rearrange(&mut slots, &mut spare.row, row, table);
            } else {
                replace_bytes(py, &mut slots, &mut spare.row, row, table);
                if self.tracks {
                    slots.track();
                }
            }
            tuple.as_any()
        } else {
            let tree =
                spare.tree.as_ref().map(|tree| tree.bind(py)).filter(|tree| is_unshared(tree))?;
            tree.try_borrow_mut().ok()?.overwrite(row);
            tree.as_any()
        };
        self.turn += 1;
        Some(object.clone())
    }

    pub fn object<'py>(
        &mut self,
        py: Python<'py>,
        listing: &Listing,
        row: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        if let Some(object) = self.recycled(py, row) {
            return Ok(object);
        }
        let row = self.unpadded(row);
        let spare = &mut self.spares[self.turn & 1];
        self.turn += 1;
        if self.cell > 1
            && let Some(tuple) = spare.tuple.as_ref().map(|tuple| tuple.bind(py))
            && let Some(mut slots) = Unshared::new(tuple)
        {
            with_cell!(self.cell, C => replace::<C>(py, &mut slots, &mut spare.row, row, &self.items));
            if self.tracks {
                slots.track();
            }
            return Ok(tuple.as_any().clone());
        }
        let object = with_cell!(self.cell, C => listing.objects.make(py, cells::<C>(row)?))?;
        row.clone_into(&mut spare.row);
        match object.cast::<PyTuple>() {
            Ok(tuple) => spare.tuple = Some(tuple.clone().unbind()),
            Err(_) => spare.tree = Some(object.cast::<Tree>()?.clone().unbind()),
        }
        Ok(object)
    }
}

#[inline]
fn item_of<'py>(py: Python<'py>, items: &Option<Py<PyTuple>>, symbol: u32) -> Bound<'py, PyAny> {
    match items {
        Some(items) => items.bind(py).as_slice()[symbol as usize].clone(),
        None => PyInt::new(py, symbol).into_any(),
    }
}

/// Calls `changed` on the blocks of `row` that differ from `shown`, and updates `shown`. The last
/// block may overlap the one before it. Rows are at least a block long.
#[inline(always)]
fn for_changed_blocks<const BLOCK: usize>(
    shown: &mut [u8],
    row: &[u8],
    mut changed: impl FnMut(usize, &[u8; BLOCK]),
) {
    let (mut start, last) = (0, row.len() - BLOCK);
    while let (Some(old), Some(new)) =
        (shown[start..].first_chunk_mut(), row[start..].first_chunk())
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

#[inline(always)]
fn rearrange(tuple: &mut Unshared<'_, '_>, shown: &mut [u8], row: &[u8], table: &ItemTable) {
    // SAFETY: the tuple and the row are arrangements of one multiset (see `Recycler::expect`), and
    // every slot that differs is rewritten before this returns.
    unsafe {
        match row.len() {
            ..8 => {
                tuple.rearrange(0, row, table);
                shown.copy_from_slice(row);
            }
            length @ 8..=16 => {
                for start in [0, length - 8] {
                    tuple.rearrange(start, &row[start..][..8], table);
                    shown[start..][..8].copy_from_slice(&row[start..][..8]);
                }
            }
            _ => for_changed_blocks::<16>(shown, row, |start, new| {
                tuple.rearrange(start, new, table)
            }),
        }
    }
}

#[inline(always)]
fn replace_bytes<'py>(
    py: Python<'py>,
    tuple: &mut Unshared<'_, 'py>,
    shown: &mut [u8],
    row: &[u8],
    table: &ItemTable,
) {
    let item = |symbol: u8| table[usize::from(symbol)].bind(py).clone();
    if row.len() < 8 {
        tuple.replace(0, row, item);
        shown.copy_from_slice(row);
    } else {
        for_changed_blocks::<8>(shown, row, |start, new| tuple.replace(start, new, item));
    }
}

fn replace<'py, C: Cell>(
    py: Python<'py>,
    tuple: &mut Unshared<'_, 'py>,
    shown: &mut [u8],
    row: &[u8],
    items: &Option<Py<PyTuple>>,
) {
    let pairs = shown.chunks_exact_mut(size_of::<C>()).zip(row.chunks_exact(size_of::<C>()));
    for (index, (old, new)) in pairs.enumerate().filter(|(_, (old, new))| old != new) {
        old.copy_from_slice(new);
        tuple.replace(index, &[bytemuck::pod_read_unaligned::<C>(new)], |symbol| {
            item_of(py, items, symbol.into())
        });
    }
}
