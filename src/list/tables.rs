//! Ranks in bulk, for a list whose size fits `u64`.

/// So many words go through a table together, so that their look-ups overlap.
pub const LANES: usize = 8;
/// What a table gives for a row that it cannot rank, which is nearly always no member.
pub const NO_RANK: u64 = u64::MAX;

/// Its rows are the list's symbols, in their narrowest cells.
pub trait RankTable: Send + Sync {
    fn rank_rows(&self, rows: &[u8], ranks: &mut [u64]);

    fn unrank_rows(&self, ranks: &[[u64; LANES]], rows: &mut [u8]);

    /// The same table for bitmasks, if its words are bits or the positions of ones.
    fn masks(&self) -> Option<&dyn MaskTable> {
        None
    }
}

/// Ranks bitmasks, which have position i in bit i.
pub trait MaskTable {
    fn has_all(&self, masks: &[u64]) -> bool;

    /// `false` if one of them is not a member.
    fn rank_masks(&self, masks: &[u64], ranks: &mut [u64]) -> bool;
}

/// Evaluates `$body` with the constant `$bytes` standing for the bytes of a mask of `$width` bits.
macro_rules! with_byte_count {
    ($width:expr, $bytes:ident => $body:expr) => {
        with_byte_count!($width, $bytes => $body; 1 2 3 4 5 6 7)
    };
    ($width:expr, $bytes:ident => $body:expr; $($count:literal)*) => {
        match $width.div_ceil(8) {
            $($count => {
                const $bytes: usize = $count;
                $body
            })*
            _ => {
                const $bytes: usize = 8;
                $body
            }
        }
    };
}
pub(crate) use with_byte_count;
