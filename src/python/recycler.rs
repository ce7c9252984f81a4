//! Turns rows into objects, rewriting one that nobody else holds where it can.

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::cpython::{Tuples, is_unshared};
use super::listing::Listing;
use super::objects::Objects;
use super::tree::Tree;
use crate::list::{Layout, cells, with_cell};

pub enum Recycler {
    Tuples {
        tuples: Tuples,
        layout: Layout,
    },
    /// Two in turn, as with tuples.
    Trees {
        spares: [Option<Py<Tree>>; 2],
        turn: usize,
    },
    /// For dicts, which a user may well change, and for nested tuples.
    Never,
}

impl Recycler {
    pub fn new(py: Python<'_>, listing: &Listing) -> Self {
        let items = match &listing.objects {
            Objects::Trees { .. } => return Self::Trees { spares: [None, None], turn: 0 },
            Objects::Items(items) if items.get().names.is_some() => return Self::Never,
            Objects::Items(items) => Some(items.get().tuple.clone_ref(py)),
            Objects::Blocks(_) => return Self::Never,
            Objects::Ints => None,
        };
        let tuples = Tuples::new(listing.layout().cell(), items);
        Self::Tuples { tuples, layout: listing.layout() }
    }

    pub fn expect_long_loop(&mut self, py: Python<'_>, listing: &Listing) {
        if let Self::Tuples { tuples, .. } = self {
            tuples.tabulate(py, listing.outline.largest_symbol);
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Tuples { tuples, .. } => tuples.traverse(visit),
            Self::Trees { spares, .. } => spares.iter().try_for_each(|tree| visit.call(tree)),
            Self::Never => Ok(()),
        }
    }

    /// The object of `row`, if that takes no more than rewriting a spare one.
    #[inline(always)]
    pub fn recycled<'py>(&mut self, py: Python<'py>, row: &[u8]) -> Option<Bound<'py, PyAny>> {
        match self {
            Self::Tuples { tuples, layout } => tuples.recycled(py, layout.unpadded(row)),
            Self::Trees { spares, turn } => {
                let tree = spares[*turn & 1]
                    .as_ref()
                    .map(|tree| tree.bind(py))
                    .filter(|tree| is_unshared(tree))?;
                tree.try_borrow_mut().ok()?.overwrite(py, row);
                *turn += 1;
                Some(tree.as_any().clone())
            }
            Self::Never => None,
        }
    }

    pub fn object<'py>(
        &mut self,
        py: Python<'py>,
        listing: &Listing,
        row: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        if let Self::Tuples { tuples, layout } = self {
            return tuples.object(py, layout.unpadded(row));
        }
        if let Some(tree) = self.recycled(py, row) {
            return Ok(tree);
        }
        let object =
            with_cell!(listing.layout().cell(), C => listing.objects.make(py, cells::<C>(row)?))?;
        if let Self::Trees { spares, turn } = self {
            spares[*turn & 1] = Some(object.cast::<Tree>()?.clone().unbind());
            *turn += 1;
        }
        Ok(object)
    }
}
