//! How a word is written as a row of bytes.

use std::ops::Range;

use super::outline::Outline;
use super::parts::Transform;
use crate::base::error::{Error, Result};
use crate::machine::Word;

/// An unsigned type that symbols are stored in.
pub trait Cell: bytemuck::Pod + Ord + Into<u32> + Send + Sync {
    fn from_symbol(symbol: u32) -> Self;
}

macro_rules! cell {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            #[inline]
            fn from_symbol(symbol: u32) -> Self {
                symbol as Self
            }
        }
    )*};
}
cell!(u8, u16, u32);

/// Evaluates `$body` with `$cell` standing for the [`Cell`] of `$bytes` bytes.
#[macro_export]
macro_rules! with_cell {
    ($bytes:expr, $cell:ident => $body:expr) => {
        match $bytes {
            1 => {
                type $cell = u8;
                $body
            }
            2 => {
                type $cell = u16;
                $body
            }
            _ => {
                type $cell = u32;
                $body
            }
        }
    };
}
pub use with_cell;

fn misaligned<E>(_: E) -> Error {
    Error::Invalid("the array is not aligned for its dtype".into())
}

pub fn cells<T: bytemuck::Pod>(bytes: &[u8]) -> Result<&[T]> {
    if bytes.is_empty() { Ok(&[]) } else { bytemuck::try_cast_slice(bytes).map_err(misaligned) }
}

pub fn cells_mut<T: bytemuck::Pod>(bytes: &mut [u8]) -> Result<&mut [T]> {
    if bytes.is_empty() {
        Ok(&mut [])
    } else {
        bytemuck::try_cast_slice_mut(bytes).map_err(misaligned)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// One cell of this many bytes per symbol, and after a short word its pad.
    Symbols { cell: usize, width: usize, pad: Option<u32> },
    /// The positions of the ones, then -1.
    Positions { cell: usize, width: usize },
    /// A `u64` with position i in bit i.
    Bitmask,
    /// For a word of picks, how often it has each of `width` items.
    Counts { cell: usize, width: usize },
    /// For a word of different picks, a `u64` with item i in bit i.
    Chosen,
}

impl Layout {
    /// The symbols of a list, in the narrowest cells that hold them.
    pub fn symbols(outline: Outline) -> Self {
        let (width, pad) = (outline.width, outline.pad());
        let largest = outline.largest_symbol.max(pad.unwrap_or(0));
        Self::Symbols { cell: Self::cell_for(largest as usize), width, pad }
    }

    /// For words of one length.
    pub fn plain(cell: usize, width: usize) -> Self {
        Self::Symbols { cell, width, pad: None }
    }

    #[inline(always)]
    pub fn is_padded(self) -> bool {
        matches!(self, Self::Symbols { pad: Some(_), .. })
    }

    /// What a byte is where no symbol has been written.
    #[inline(always)]
    pub fn blank(self) -> u8 {
        match self {
            Self::Symbols { pad: Some(pad), .. } => pad as u8,
            Self::Positions { .. } => 0xff,
            _ => 0,
        }
    }

    /// A row without its padding.
    #[inline(always)]
    pub fn unpadded(self, row: &[u8]) -> &[u8] {
        let Self::Symbols { cell, pad: Some(pad), .. } = self else { return row };
        let (blank, mut end) = (pad as u8, row.len());
        // A symbol may end in a byte like those of the pad, so the end is rounded up to a cell.
        let up_to = |end: usize| &row[..(end + cell - 1) & !(cell - 1)];
        while let Some(&last) = row[..end].last_chunk() {
            match u64::from_le_bytes(last) ^ u64::from_le_bytes([blank; 8]) {
                0 => end -= 8,
                others => return up_to(end - others.leading_zeros() as usize / 8),
            }
        }
        up_to(row[..end].iter().rposition(|&byte| byte != blank).map_or(0, |at| at + 1))
    }

    pub fn cell_for(largest: usize) -> usize {
        match largest {
            0..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    pub fn cell(self) -> usize {
        match self {
            Self::Symbols { cell, .. }
            | Self::Positions { cell, .. }
            | Self::Counts { cell, .. } => cell,
            Self::Bitmask | Self::Chosen => 8,
        }
    }

    pub fn row_bytes(self) -> usize {
        match self {
            Self::Symbols { cell, width, .. }
            | Self::Positions { cell, width }
            | Self::Counts { cell, width } => cell * width,
            Self::Bitmask | Self::Chosen => 8,
        }
    }

    /// Reads a row of symbols into `word`, without any padding.
    pub fn read(self, row: &[u8], word: &mut Word) -> Result<()> {
        let row = self.unpadded(row);
        debug_assert!(matches!(self, Self::Symbols { .. }));
        word.clear();
        with_cell!(self.cell(), C => word.extend(cells::<C>(row)?.iter().map(|&symbol| Into::<u32>::into(symbol))));
        Ok(())
    }

    #[inline]
    pub fn write(self, word: &[u32], row: &mut [u8]) {
        self.write_span(Transform::default(), word, 0..word.len(), true, row);
    }

    /// Writes `word[span]` into its row, as if all before it were the symbol just before it, or
    /// for positions as if it were not there. A row that is not `finished` is for a block table:
    /// it leaves the padding out, and any complement that a pattern can apply.
    #[inline]
    pub fn write_span<T: Cell>(
        self,
        transform: Transform,
        word: &[T],
        span: Range<usize>,
        finished: bool,
        row: &mut [u8],
    ) {
        let flip = u32::from(transform.complement);
        let place =
            |position: usize| if transform.mirror { word.len() - 1 - position } else { position };
        match self {
            Self::Symbols { cell: 1, .. } => {
                let (flip, rest) = if finished { (flip as u8, self.blank()) } else { (0, 0) };
                if span.start > 0 {
                    row[..span.start].fill(word[span.start - 1].into() as u8 ^ flip);
                }
                if span.end < row.len() {
                    row[span.end..].fill(rest);
                }
                for (byte, &symbol) in row[span.clone()].iter_mut().zip(&word[span]) {
                    *byte = symbol.into() as u8 ^ flip;
                }
                if transform.mirror {
                    row.reverse();
                }
            }
            // Tables hold no wide symbols.
            Self::Symbols { cell, .. } => with_cell!(cell, C => {
                row[word.len() * cell..].fill(self.blank());
                for (bytes, &symbol) in row.chunks_exact_mut(size_of::<C>()).zip(word) {
                    bytes.copy_from_slice(bytemuck::bytes_of(&C::from_symbol(symbol.into())));
                }
            }),
            Self::Positions { cell, width } => with_cell!(cell, C => {
                let is_one = |position: &usize| word[*position].into() != flip;
                let mut index = (0..span.start).filter(is_one).count();
                row.fill(0);
                for position in span.filter(is_one) {
                    let at = size_of::<C>() * if transform.mirror { width - 1 - index } else { index };
                    let value = C::from_symbol(place(position) as u32);
                    row[at..at + size_of::<C>()].copy_from_slice(bytemuck::bytes_of(&value));
                    index += 1;
                }
                if finished {
                    row[index * size_of::<C>()..].fill(0xff);
                }
            }),
            Self::Bitmask => {
                let bits: u64 = span.map(|at| u64::from(word[at].into()) << place(at)).sum();
                let all = if finished && transform.complement {
                    u64::MAX >> (64 - word.len())
                } else {
                    0
                };
                row.copy_from_slice(&(bits ^ all).to_ne_bytes());
            }
            // No table has these two.
            Self::Counts { cell, .. } => with_cell!(cell, C => {
                row.fill(0);
                for run in word.chunk_by(|a, b| a == b) {
                    row.as_chunks_mut().0[run[0].into() as usize] = C::from_symbol(run.len() as u32).to_ne_bytes();
                }
            }),
            Self::Chosen => {
                let bits: u64 = word.iter().map(|&item| 1u64 << item.into()).sum();
                row.copy_from_slice(&bits.to_ne_bytes());
            }
        }
    }
}
