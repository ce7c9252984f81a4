//! Ranks of choices in bulk, through the table of their bit words.

use super::interface::AnyList;
use super::tables::{LANES, RankTable};
use crate::base::error::Result;

/// Positions must fit a byte.
const LARGEST_POOL: usize = 256;

pub struct PositionTable {
    pub bits: AnyList,
    pub chosen: usize,
}

impl PositionTable {
    pub fn if_usable(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        let fits = self.bits.outline().width <= LARGEST_POOL && self.chosen > 0;
        Ok((fits && self.bits.rank_table(ranks)?.is_some()).then_some(self as _))
    }

    fn inner(&self) -> (&dyn RankTable, usize) {
        let table = self.bits.rank_table(usize::MAX).ok().flatten();
        (table.expect("the table has been made"), self.bits.outline().width)
    }
}

impl RankTable for PositionTable {
    fn rank_rows(&self, rows: &[u8], ranks: &mut [u64]) {
        let (table, pool) = self.inner();
        // A bad row stays all zeros, which is no member.
        let mut bits = vec![0; ranks.len() * pool];
        let is_valid = |row: &[u8]| row.is_sorted() && usize::from(row[self.chosen - 1]) < pool;
        for (number, row) in rows.chunks_exact(self.chosen).enumerate().filter(|it| is_valid(it.1))
        {
            row.iter().for_each(|&position| bits[number * pool + usize::from(position)] = 1);
        }
        table.rank_rows(&bits, ranks);
    }

    fn unrank_rows(&self, ranks: &[[u64; LANES]], rows: &mut [u8]) {
        let (table, pool) = self.inner();
        let mut bits = vec![0; ranks.len() * LANES * pool];
        table.unrank_rows(ranks, &mut bits);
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
