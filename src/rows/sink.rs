//! The unfilled part of an output array.

pub struct Sink<'a> {
    out: &'a mut [u8],
    row_bytes: usize,
    /// Rows still wanted.
    pub wanted: usize,
    /// Words to pass over before the next row, and after each row.
    pub skip: u64,
    pub gap: u64,
}

impl<'a> Sink<'a> {
    pub fn new(out: &'a mut [u8], row_bytes: usize, wanted: usize) -> Self {
        debug_assert!(out.len() >= wanted * row_bytes);
        Self { out, row_bytes, wanted, skip: 0, gap: 0 }
    }

    /// The space for the next `rows` rows, which the caller must fill.
    #[inline]
    pub fn take(&mut self, rows: usize) -> &'a mut [u8] {
        debug_assert!(rows <= self.wanted && self.skip == 0);
        let (taken, rest) = std::mem::take(&mut self.out).split_at_mut(rows * self.row_bytes);
        self.out = rest;
        self.wanted -= rows;
        self.skip = self.gap;
        taken
    }

    /// The space for all the rows that are wanted, of which the caller then takes those it has filled.
    pub fn room(&mut self) -> &mut [u8] {
        &mut self.out[..self.wanted * self.row_bytes]
    }

    /// The space for one word, unless that word is to be passed over.
    #[inline]
    pub fn offer(&mut self) -> Option<&'a mut [u8]> {
        if self.skip > 0 {
            self.skip -= 1;
            return None;
        }
        Some(self.take(1))
    }
}
