//! Rows that are put together a symbol at a time, from one end.
//!
//! Each symbol changes cells of its own, by XOR. So the row of a word is that of its prefix XOR that
//! of its suffix, and a table of prefixes serves every suffix. Picks of one item share a cell of counts,
//! so the third of them changes it by 2 XOR 3.

use crate::list::Layout;
use crate::machine::End;

/// Where a symbol stands in its word and, in a row of positions, among the ones. In a row of counts it
/// is the item that was read last, and how often.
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
    /// The layout has symbols, positions, a bitmask or counts.
    pub fn new(layout: Layout, from: End) -> Self {
        Self { layout, from, blank: layout.blank() }
    }

    /// For counts that start at `least`, which has to be one byte over and over.
    pub fn of_counts(cell: usize, width: usize, least: u32, from: End) -> Option<Self> {
        let blank = u8::try_from(least).ok().filter(|_| cell == 1 || least == 0)?;
        Some(Self { layout: Layout::Counts { cell, width }, from, blank })
    }

    #[inline]
    fn has_counts(&self) -> bool {
        matches!(self.layout, Layout::Counts { .. })
    }

    pub fn row_bytes(&self) -> usize {
        self.layout.row_bytes()
    }

    /// That of the first symbol to be read, in any word with this content.
    pub fn first(&self, word: &[u32]) -> Spot {
        let ones = word.iter().map(|&symbol| self.ones(symbol)).sum::<u32>();
        match self.from {
            End::Last if !self.has_counts() => {
                Spot { position: (word.len() as u32).wrapping_sub(1), one: ones.wrapping_sub(1) }
            }
            _ => Spot { position: 0, one: 0 },
        }
    }

    #[inline]
    fn ones(&self, symbol: u32) -> u32 {
        if matches!(self.layout, Layout::Positions { .. }) { symbol } else { 0 }
    }

    #[inline]
    pub fn after(&self, Spot { position, one }: Spot, symbol: u32) -> Spot {
        if self.has_counts() {
            return Spot { position: symbol, one: if symbol == position { one + 1 } else { 1 } };
        }
        let step = if self.from == End::First { u32::wrapping_add } else { u32::wrapping_sub };
        Spot { position: step(position, 1), one: step(one, self.ones(symbol)) }
    }

    /// Whether a row is the same with this symbol as without.
    #[inline]
    pub fn is_blank(&self, symbol: u32) -> bool {
        match self.layout {
            Layout::Symbols { .. } => symbol == u32::from(self.blank),
            _ => symbol == 0 && !self.has_counts(),
        }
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
            Layout::Counts { .. } => {
                let count = u64::from(self.blank) + u64::from(self.after(spot, symbol).one);
                (symbol, count ^ (count - 1))
            }
            _ => (0, 1 << spot.position),
        };
        let cell = &mut row[index as usize * self.layout.cell()..][..self.layout.cell()];
        let bytes = value.to_ne_bytes();
        let bytes = if cfg!(target_endian = "big") { &bytes[8 - cell.len()..] } else { &bytes };
        cell.iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    }
}
