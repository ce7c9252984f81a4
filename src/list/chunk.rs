//! Streams of rows, and the buffer that holds a few of their rows at a time.

use crate::base::error::Result;

/// A stream of rows. After a failure it must not be used again.
pub trait Fill: Send + Sync {
    fn row_bytes(&self) -> usize;
    /// Writes the next `rows` rows to the start of `out`, or all that are left; returns how many.
    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize>;
}

/// Rows in memory that is aligned for any cell.
#[derive(Clone, Default)]
pub struct Chunk {
    storage: Vec<u64>,
    row_bytes: usize,
    rows: usize,
}

impl Chunk {
    /// Makes room for so many rows, for the caller to write.
    pub fn resize(&mut self, rows: usize, row_bytes: usize) -> &mut [u8] {
        self.storage.resize((rows * row_bytes).div_ceil(8), 0);
        (self.rows, self.row_bytes) = (rows, row_bytes);
        self.bytes_mut()
    }

    /// Takes the next `rows` rows of `stream`, or all that are left, and returns how many.
    pub fn refill(&mut self, stream: &mut (impl Fill + ?Sized), rows: usize) -> Result<usize> {
        self.rows = stream.fill(self.resize(rows, stream.row_bytes()), rows)?;
        Ok(self.rows)
    }

    /// Passes up to `rows` rows of `stream` through the chunk, about `bytes` at a time so that they
    /// stay in cache. `take` is also told how many came before. Returns how many there were.
    pub fn relay(
        &mut self,
        stream: &mut (impl Fill + ?Sized),
        rows: usize,
        bytes: usize,
        mut take: impl FnMut(&Self, usize) -> Result<()>,
    ) -> Result<usize> {
        let mut done = 0;
        while done < rows {
            let wanted = (bytes / stream.row_bytes().max(1)).clamp(1, rows - done);
            let filled = self.refill(stream, wanted)?;
            take(self, done)?;
            done += filled;
            if filled < wanted {
                break;
            }
        }
        Ok(done)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[u8] {
        debug_assert!(index < self.rows);
        &bytemuck::cast_slice(&self.storage)[index * self.row_bytes..][..self.row_bytes]
    }

    pub fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.storage)[..self.rows * self.row_bytes]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.storage)[..self.rows * self.row_bytes]
    }
}
