//! The rows of a list of several sizes, from those of its pieces.

use std::sync::Arc;

use super::convert::{CellType, Conversion, Converted};
use super::widen::widen;
use crate::base::error::Result;
use crate::list::{Chunk, Fill, Layout, Pieces, Slice};

/// Rows that pass through a chunk on their way out do so this many bytes at a time, to stay in cache.
pub const RELAY_BYTES: usize = 8 << 10;

pub type Open = fn(Slice, Layout) -> Result<Box<dyn Fill>>;

/// The layout in which a piece makes its share of these rows.
pub fn layout_of_piece(piece: &Slice, layout: Layout) -> Layout {
    match layout {
        Layout::Symbols { .. } => Layout::symbols(piece.list.outline()),
        same => same,
    }
}

/// From the cells of a piece to those of the whole, if they differ.
pub fn cast(own: Layout, layout: Layout) -> Option<Conversion> {
    let (from, to) = (CellType::unsigned(own.cell())?, CellType::unsigned(layout.cell())?);
    (from != to).then_some(Conversion::Cast(from, to))
}

pub struct PieceRows {
    joined: Arc<dyn Pieces>,
    /// What is yet to be written.
    rest: Slice,
    layout: Layout,
    open: Open,
    piece: Option<Box<dyn Fill>>,
    chunk: Chunk,
}

impl PieceRows {
    pub fn new(joined: Arc<dyn Pieces>, rest: Slice, layout: Layout, open: Open) -> Self {
        Self { joined, rest, layout, open, piece: None, chunk: Chunk::default() }
    }

    pub fn pass(&mut self, rows: u64) {
        if rows > 0 {
            (self.rest, self.piece) = (self.rest.after(&rows.into()), None);
        }
    }

    fn open_piece(&self) -> Result<Option<Box<dyn Fill>>> {
        let Some((_, part)) = self.rest.in_first_of(&*self.joined)? else { return Ok(None) };
        let own = layout_of_piece(&part, self.layout);
        let rows = (self.open)(part, own)?;
        Ok(Some(match cast(own, self.layout) {
            Some(cast) => Box::new(Converted::new(rows, cast)),
            None => rows,
        }))
    }

    /// As in [`Fill`].
    pub fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let (layout, row_bytes, mut done) = (self.layout, self.layout.row_bytes(), 0);
        while done < rows {
            let piece = self.piece.take().map_or_else(|| self.open_piece(), |it| Ok(Some(it)))?;
            let Some(mut piece) = piece else { break };
            let out = &mut out[done * row_bytes..];
            let filled = if piece.row_bytes() == row_bytes {
                piece.fill(out, rows - done)?
            } else {
                self.chunk.relay(&mut *piece, rows - done, RELAY_BYTES, |chunk, first| {
                    widen(chunk, layout, &mut out[first * row_bytes..]);
                    Ok(())
                })?
            };
            (self.rest, done) = (self.rest.after(&filled.into()), done + filled);
            self.piece = (done == rows).then_some(piece);
        }
        Ok(done)
    }
}
