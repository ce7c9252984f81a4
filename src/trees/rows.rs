//! A stream of trees as rows of parents, degrees, depths or children.

use super::flat::{Flat, MAX_NODES};
use super::kind::{NodeArray, Scratch, TreeKind};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::list::{Chunk, Fill, Layout, Slice, cells, cells_mut, with_cell};
use crate::rows::Rows;

/// The positions of this many bytes of words are made at a time, so that they stay in cache.
const CHUNK_BYTES: usize = 16 << 10;

pub struct TreeRows {
    positions: Rows,
    cell: usize,
    chunk: Chunk,
    kind: TreeKind,
    array: NodeArray,
    width: usize,
    scratch: Scratch,
    flat: Option<Flat>,
}

impl TreeRows {
    pub fn new(selection: Slice, kind: TreeKind, array: NodeArray) -> Result<Self> {
        let length = selection.list.outline().width;
        let cell = Layout::cell_for(length);
        let width = kind.cells(array, length);
        let small = cell == 1 && (2..=MAX_NODES).contains(&kind.nodes(length));
        let ones = if small { kind.nodes(length) } else { length / kind.arity() };
        let positions = Rows::new(selection, Layout::Positions { cell, width: ones })?;
        Ok(Self {
            positions,
            cell,
            chunk: Chunk::default(),
            kind,
            array,
            width,
            scratch: Scratch::default(),
            flat: small.then(Flat::default),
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
        self.chunk.relay(&mut self.positions, rows, CHUNK_BYTES, |chunk, done| {
            let (buffer, out) = (chunk.bytes(), &mut out[done * width..][..chunk.rows() * width]);
            match &mut self.flat {
                Some(flat) => vectorised(
                    #[inline(always)]
                    || flat.write(self.kind, self.array, word_bytes, buffer, out),
                ),
                None => with_cell!(self.cell, C => {
                    let (positions, ones) = (cells::<C>(buffer)?, word_bytes / self.cell);
                    for (row, out) in out.chunks_exact_mut(width.max(1)).enumerate() {
                        let ones = &positions[row * ones..][..ones];
                        self.kind.encode(self.array, ones, &mut self.scratch, out);
                    }
                }),
            }
            tick(2 * out.len())
        })
    }
}
