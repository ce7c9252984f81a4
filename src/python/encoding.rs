//! The ways that a listing's objects are written as rows of integers.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::listing::Listing;
use super::objects::Objects;
use crate::error::Result;
use crate::list::{PAD, Selection};
use crate::rows::{CellType, Fill, Layout, Rows};
use crate::trees::{NodeArray, TreeKind, TreeRows};

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Word,
    Positions,
    Bitmask,
    Nodes(NodeArray),
}

pub const ENCODINGS: [(&str, Encoding); 7] = [
    ("word", Encoding::Word),
    ("positions", Encoding::Positions),
    ("bitmask", Encoding::Bitmask),
    ("parents", Encoding::Nodes(NodeArray::Parents)),
    ("degrees", Encoding::Nodes(NodeArray::Degrees)),
    ("depths", Encoding::Nodes(NodeArray::Depths)),
    ("children", Encoding::Nodes(NodeArray::Children)),
];

impl FromPyObject<'_, '_> for Encoding {
    type Error = PyErr;

    fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let name: &str = name.extract()?;
        let found = ENCODINGS.iter().find(|(known, _)| *known == name);
        found
            .map(|found| found.1)
            .ok_or_else(|| PyValueError::new_err(format!("unknown encoding {name}")))
    }
}

#[derive(Clone, Copy)]
enum Maker {
    Words(Layout),
    Trees(TreeKind, NodeArray),
}

/// The rows of one listing in one encoding, before any conversion.
#[derive(Clone)]
pub struct NativeRows {
    maker: Maker,
    pub shape: Vec<usize>,
    pub cell: CellType,
    pub least: i64,
    pub largest: u64,
}

impl NativeRows {
    /// `None` if the listing has no such encoding.
    pub fn of(listing: &Listing, encoding: Encoding) -> Option<Self> {
        let outline = listing.outline;
        let indices = |maker, shape, count: usize, has_gaps: bool| {
            let (least, largest) = (-i64::from(has_gaps), count.saturating_sub(1) as u64);
            Self { maker, shape, cell: CellType::I32, least, largest }
        };
        Some(match (encoding, &listing.objects) {
            (Encoding::Word, _) => Self {
                maker: Maker::Words(listing.layout()),
                shape: vec![outline.width],
                cell: CellType::unsigned(listing.layout().cell())?,
                least: 0,
                largest: if outline.padded() { PAD } else { outline.largest_symbol }.into(),
            },
            (Encoding::Positions, _) => {
                let width = listing.ones?;
                let maker = Maker::Words(Layout::Positions { cell: 4, width });
                indices(maker, vec![width], outline.width, !outline.has_one_content())
            }
            (Encoding::Bitmask, _) if listing.ones.is_some() && outline.width <= 64 => Self {
                maker: Maker::Words(Layout::Bitmask),
                shape: Vec::new(),
                cell: CellType::U64,
                least: 0,
                largest: u64::MAX.unbounded_shr(64 - outline.width as u32),
            },
            (Encoding::Nodes(array), &Objects::Trees { kind, nodes, .. }) => {
                let shape = match array {
                    NodeArray::Children if kind == TreeKind::Ordered => return None,
                    NodeArray::Children => vec![nodes, kind.arity()],
                    _ => vec![nodes],
                };
                let has_gaps = matches!(array, NodeArray::Parents | NodeArray::Children);
                indices(Maker::Trees(kind, array), shape, nodes, has_gaps)
            }
            _ => return None,
        })
    }

    pub fn open(&self, selection: Selection) -> Result<Box<dyn Fill>> {
        Ok(match self.maker {
            Maker::Words(layout) => Box::new(Rows::new(selection, layout)?),
            Maker::Trees(kind, array) => Box::new(TreeRows::new(selection, kind, array)?),
        })
    }
}
