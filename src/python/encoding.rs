//! The ways that a listing's objects are written as rows of integers.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::listing::Listing;
use super::objects::Objects;
use crate::base::error::Result;
use crate::list::{AnyList, Fill, Layout, RowSource, Slice};
use crate::rows::{CellType, Conversion, Converted, Rows};
use crate::trees::{NodeArray, TreeKind, TreeRows};

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Word,
    Positions,
    Bitmask,
    Counts,
    Nodes(NodeArray),
}

const ENCODINGS: [(&str, Encoding); 8] = [
    ("word", Encoding::Word),
    ("positions", Encoding::Positions),
    ("parents", Encoding::Nodes(NodeArray::Parents)),
    ("degrees", Encoding::Nodes(NodeArray::Degrees)),
    ("depths", Encoding::Nodes(NodeArray::Depths)),
    ("children", Encoding::Nodes(NodeArray::Children)),
    ("bitmask", Encoding::Bitmask),
    ("counts", Encoding::Counts),
];

impl Encoding {
    pub fn name(self) -> &'static str {
        ENCODINGS.iter().find(|(_, known)| *known == self).map_or("", |found| found.0)
    }
}

/// The names of the encodings that a listing has.
#[pyfunction]
pub fn encodings_of(listing: &Listing) -> Vec<&'static str> {
    let known = ENCODINGS.iter().filter(|(_, it)| NativeRows::of(listing, *it).is_some());
    known.map(|&(name, _)| name).collect()
}

pub fn unknown_encoding(listing: &Listing, name: &str) -> PyErr {
    let known = encodings_of(listing).join("', '");
    PyValueError::new_err(format!("this family has no encoding '{name}'; it has '{known}'"))
}

impl FromPyObject<'_, '_> for Encoding {
    type Error = PyErr;

    fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Ok(name) = name.extract::<&str>() else {
            let kind = name.get_type().name()?;
            return Err(PyTypeError::new_err(format!("encoding must be a str, not {kind}")));
        };
        let found = ENCODINGS.iter().find(|(known, _)| *known == name);
        found.map(|found| found.1).ok_or_else(|| {
            let known = ENCODINGS.map(|(name, _)| name).join("', '");
            PyValueError::new_err(format!("there is no encoding '{name}'; there are '{known}'"))
        })
    }
}

#[derive(Clone)]
pub enum Maker {
    Words(Layout),
    /// How often a word has each item. A list with no conditions has such rows as its own.
    Choices(Option<AnyList>, Layout),
    Trees(TreeKind, NodeArray),
}

/// The layout that makes these rows of counts from words of picks.
fn of_picks(counts: Layout) -> Layout {
    match counts {
        Layout::Symbols { cell, width, .. } => Layout::Counts { cell, width },
        _ => Layout::Chosen,
    }
}

/// The rows of one listing in one encoding, before any conversion.
#[derive(Clone)]
pub struct NativeRows {
    pub maker: Maker,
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
        let has_all = listing.conditions.is_empty() && listing.orbits.is_none();
        let of_counts = listing.choices.clone().filter(|_| has_all);
        Some(match (encoding, &listing.objects) {
            (Encoding::Word, _) => Self {
                maker: Maker::Words(listing.layout()),
                shape: vec![outline.width],
                cell: CellType::unsigned(listing.layout().cell())?,
                least: 0,
                largest: outline.largest_symbol.max(outline.pad().unwrap_or(0)).into(),
            },
            (Encoding::Positions, _) => {
                let width = listing.ones?;
                let maker = Maker::Words(Layout::Positions { cell: 4, width });
                indices(maker, vec![width], outline.width, !outline.has_one_content())
            }
            (Encoding::Bitmask, _) if listing.dimension() <= 64 && !listing.has_repeats => Self {
                maker: match &listing.choices {
                    Some(_) => Maker::Choices(of_counts, Layout::Bitmask),
                    None => listing.ones.map(|_| Maker::Words(Layout::Bitmask))?,
                },
                shape: Vec::new(),
                cell: CellType::U64,
                least: 0,
                largest: u64::MAX.unbounded_shr(64 - listing.dimension() as u32),
            },
            (Encoding::Counts, _) => {
                let (counts, width) = (listing.choices.clone()?, listing.dimension());
                let layout = Layout::symbols(counts.outline());
                let (cell, largest) =
                    (CellType::unsigned(layout.cell())?, listing.largest_entry().max(1).into());
                Self {
                    maker: Maker::Choices(of_counts, layout),
                    shape: vec![width],
                    cell,
                    least: 0,
                    largest,
                }
            }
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

    pub fn row_bytes(&self) -> usize {
        self.cell.bytes() * self.shape.iter().product::<usize>()
    }

    /// Writes the row of one member.
    pub fn encode(&self, word: &[u32], row: &mut [u8]) {
        match self.maker {
            Maker::Words(layout) => layout.write(word, row),
            Maker::Choices(_, layout) => of_picks(layout).write(word, row),
            Maker::Trees(kind, array) => {
                row.copy_from_slice(bytemuck::cast_slice(&kind.describe(array, word)))
            }
        }
    }

    pub fn open(&self, selection: Slice) -> Result<Box<dyn Fill>> {
        Ok(match self.maker {
            // Trees are encoded quickest as bytes, and all have equally many ones.
            Maker::Words(Layout::Positions { width, .. })
                if width < 128 && matches!(selection.list.row_source(), RowSource::Through(..)) =>
            {
                let bytes = Box::new(Rows::new(selection, Layout::Positions { cell: 1, width })?);
                Box::new(Converted::new(bytes, Conversion::Cast(CellType::U8, CellType::I32)))
            }
            Maker::Words(layout) => Box::new(Rows::new(selection, layout)?),
            Maker::Choices(None, layout) => Box::new(Rows::new(selection, of_picks(layout))?),
            Maker::Choices(Some(ref bits), layout) => {
                Box::new(Rows::new(Slice { list: bits.clone(), ..selection }, layout)?)
            }
            Maker::Trees(kind, array) => Box::new(TreeRows::new(selection, kind, array)?),
        })
    }
}
