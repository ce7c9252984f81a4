//! A stream of trees as rows of parents, degrees, depths or children.

use super::flat_parents::{FlatParents, MAX_NODES};
use super::{Encoding, Scratch, Shape};
use crate::batch::{Fill, Layout, Rows, cells, cells_mut, vectorised, with_cell};
use crate::error::Result;
use crate::interrupt::tick;
use crate::order::Selection;

/// The positions of this many bytes of words are made at a time, so that they stay in cache.
const CHUNK_BYTES: usize = 16 << 10;

pub struct TreeRows {
    positions: Rows,
    cell: usize,
    buffer: Vec<u32>,
    shape: Shape,
    encoding: Encoding,
    width: usize,
    scratch: Scratch,
    flat: Option<FlatParents>,
}

impl TreeRows {
    pub fn new(selection: Selection, shape: Shape, encoding: Encoding) -> Result<Self> {
        let length = selection.language.outline().width;
        let cell = Layout::cell_for(length);
        let width = shape.cells(encoding, length);
        let small = encoding == Encoding::Parents && cell == 1 && (2..=MAX_NODES).contains(&width);
        let ones = if small { width } else { length / shape.arity() };
        let positions = Rows::new(selection, Layout::Positions { cell, width: ones })?;
        Ok(Self {
            positions,
            cell,
            buffer: Vec::new(),
            shape,
            encoding,
            width,
            scratch: Scratch::default(),
            flat: small.then(FlatParents::default),
        })
    }
}

impl Fill for TreeRows {
    fn row_bytes(&self) -> usize {
        4 * self.width
    }

    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let (out, width) = (cells_mut::<i32>(out)?, self.width);
        let word_bytes = self.positions.row_bytes();
        let mut done = 0;
        while done < rows {
            let wanted = (CHUNK_BYTES / word_bytes.max(1)).clamp(1, rows - done);
            self.buffer.resize((wanted * word_bytes).div_ceil(4), 0);
            let buffer = bytemuck::cast_slice_mut(&mut self.buffer);
            let filled = self.positions.fill(buffer, wanted)?;
            let out = &mut out[done * width..][..filled * width];
            match &mut self.flat {
                Some(flat) => vectorised(
                    #[inline(always)]
                    || flat.write(self.shape, width, &buffer[..out.len()], out),
                ),
                None => with_cell!(self.cell, C => {
                    let (positions, ones) = (cells::<C>(buffer)?, word_bytes / self.cell);
                    for (row, out) in out.chunks_exact_mut(width.max(1)).enumerate() {
                        let ones = &positions[row * ones..][..ones];
                        self.shape.encode(self.encoding, ones, &mut self.scratch, out);
                    }
                }),
            }
            done += filled;
            if filled < wanted {
                break;
            }
            tick(2 * filled * width)?;
        }
        Ok(done)
    }
}
