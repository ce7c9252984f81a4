//! A row that is repeated, for kernels to lay over a table.

/// How far past one row a pattern must repeat: the most that a kernel reads at one go.
pub const OVERRUN: usize = 256;

/// Repeats a row a whole number of times, as a [`Pattern`] needs it.
#[inline]
pub fn repeat_row(row: &mut Vec<u8>) {
    let length = row.len() + OVERRUN;
    while (1..length).contains(&row.len()) {
        row.extend_from_within(..);
    }
}

/// What turns a table into rows.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    /// Replaces each table byte, which is below 16. With `None`, table bytes stay as they are.
    pub lookup: Option<&'a [u8; 16]>,
    /// One row, repeated for at least [`OVERRUN`] more bytes.
    pub pattern: &'a [u8],
    pub row_bytes: usize,
}

impl Pattern<'_> {
    /// The conditions that make every access of every kernel stay in bounds.
    #[inline]
    pub(super) fn assert_fits(&self, table: &[u8], out: &[u8]) {
        assert!(table.len() == out.len() && self.row_bytes > 0);
        assert!(self.pattern.len() >= self.row_bytes + OVERRUN);
    }
}
