//! Ranks of choices in bulk, through the table of their bit words.

use super::{AnyList, LANES, RankTable};
use crate::error::Result;

/// Positions must fit a byte.
const LARGEST_POOL: usize = 256;

pub struct PositionTable {
    pub bits: AnyList,
    pub chosen: usize,
}

impl PositionTable {
    pub fn if_usable(&self) -> Result<Option<&dyn RankTable>> {
        let fits = self.bits.outline().width <= LARGEST_POOL && self.chosen > 0;
        Ok((fits && self.bits.rank_table()?.is_some()).then_some(self as _))
    }

    fn inner(&self) -> &dyn RankTable {
        self.bits.rank_table().ok().flatten().expect("the table has been made")
    }
}

impl RankTable for PositionTable {
    fn rank_row(&self, row: &[u8]) -> Option<u64> {
        let (mut bits, pool) = ([0; LARGEST_POOL], self.bits.outline().width);
        row.iter().for_each(|&position| bits[usize::from(position)] = 1);
        row.is_sorted().then(|| self.inner().rank_row(&bits[..pool])).flatten()
    }

    fn unrank_rows(&self, ranks: [u64; LANES], rows: &mut [u8]) {
        let (mut bits, pool) = ([0; LANES * LARGEST_POOL], self.bits.outline().width);
        self.inner().unrank_rows(ranks, &mut bits[..LANES * pool]);
        for (bits, row) in bits.chunks(pool).zip(rows.chunks_mut(self.chosen)) {
            // Each position is written, and is kept if it has a one.
            let (mut positions, mut count) = ([0; LARGEST_POOL], 0u8);
            for (position, &bit) in bits.iter().enumerate() {
                positions[usize::from(count)] = position as u8;
                count = count.wrapping_add(bit);
            }
            row.copy_from_slice(&positions[..self.chosen]);
        }
    }
}
