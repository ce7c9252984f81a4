//! Rows that are put together a symbol at a time, from one end.
//!
//! Each symbol changes cells of its own, by XOR. So the row of a word is that of its prefix XOR that
//! of its suffix, and a table of prefixes serves every suffix.

use crate::list::Layout;
use crate::machine::End;

/// Where a symbol stands in its word and, in a row of positions, among the ones.
#[derive(Clone, Copy)]
pub struct Spot {
    pub position: u32,
    pub one: u32,
}

#[derive(Clone, Copy)]
pub struct Placing {
    layout: Layout,
    from: End,
    /// What a byte is where no symbol has been written.
    pub blank: u8,
}

impl Placing {
    /// The layout has symbols, positions or a bitmask.
    pub fn new(layout: Layout, from: End) -> Self {
        Self { layout, from, blank: layout.blank() }
    }

    pub fn row_bytes(&self) -> usize {
        self.layout.row_bytes()
    }

    /// That of the first symbol to be read, in any word with this content.
    pub fn first(&self, word: &[u32]) -> Spot {
        let ones = word.iter().map(|&symbol| self.ones(symbol)).sum::<u32>();
        match self.from {
            End::First => Spot { position: 0, one: 0 },
            End::Last => {
                Spot { position: (word.len() as u32).wrapping_sub(1), one: ones.wrapping_sub(1) }
            }
        }
    }

    #[inline]
    fn ones(&self, symbol: u32) -> u32 {
        if matches!(self.layout, Layout::Positions { .. }) { symbol } else { 0 }
    }

    #[inline]
    pub fn after(&self, Spot { position, one }: Spot, symbol: u32) -> Spot {
        let step = if self.from == End::First { u32::wrapping_add } else { u32::wrapping_sub };
        Spot { position: step(position, 1), one: step(one, self.ones(symbol)) }
    }

    /// Whether a row is the same with this symbol as without.
    #[inline]
    pub fn is_blank(&self, symbol: u32) -> bool {
        symbol == if matches!(self.layout, Layout::Symbols { .. }) { self.blank.into() } else { 0 }
    }

    /// Puts a symbol into a row, or takes it out.
    #[inline]
    pub fn toggle(&self, spot: Spot, symbol: u32, row: &mut [u8]) {
        let (index, value) = match self.layout {
            _ if self.is_blank(symbol) => return,
            Layout::Symbols { cell: 1, .. } => {
                return row[spot.position as usize] ^= symbol as u8 ^ self.blank;
            }
            Layout::Symbols { .. } => (spot.position, u64::from(symbol)),
            Layout::Positions { .. } => (spot.one, !u64::from(spot.position)),
            _ => (0, 1 << spot.position),
        };
        let cell = &mut row[index as usize * self.layout.cell()..][..self.layout.cell()];
        let bytes = value.to_ne_bytes();
        let bytes = if cfg!(target_endian = "big") { &bytes[8 - cell.len()..] } else { &bytes };
        cell.iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    }
}
