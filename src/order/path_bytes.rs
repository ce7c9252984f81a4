//! Ranks of bitmasks in the order of their symbols, as paths that go through a diagram a byte at a time.

use rustc_hash::FxHashMap;

use crate::diagram::RankTables;
use crate::list::{MaskTable, with_byte_count};

/// With more, the table would not stay in cache.
const MOST_ROWS: usize = 1024;

pub struct PathBytes {
    length: usize,
    /// Whether a path begins with the lowest bit.
    from_low: bool,
    /// By row and byte: the paths that come before, and the next row. No path leaves the row 0, and
    /// all begin in the row 1.
    steps: Vec<[(u64, u32); 256]>,
    /// The row of the end.
    end: u32,
}

impl PathBytes {
    /// `columns` has those of a 0 and a 1.
    pub fn new(
        (tables, root): (&RankTables, u32),
        columns: [u32; 2],
        length: usize,
        from_low: bool,
    ) -> Option<Self> {
        let (mut steps, mut layer, bytes) = (vec![[(0, 0); 256]], vec![root], length.div_ceil(8));
        for number in 0..bytes {
            let bits = 8.min(length - 8 * if from_low { number } else { bytes - 1 - number });
            let (mut rows, mut next, first) =
                (FxHashMap::default(), Vec::new(), steps.len() + layer.len());
            let mut step = |start: u32, byte: usize| {
                let (mut node, mut before) = (start, 0);
                for read in 0..bits {
                    let bit = byte >> if from_low { read } else { bits - 1 - read } & 1;
                    let (more, target) = tables.step(node, columns[bit]);
                    (node, before) = (target, before + more);
                }
                if node == tables.no_root() || byte >> bits != 0 {
                    return (0, 0);
                }
                let row = *rows.entry(node).or_insert(first + next.len());
                next.extend((row == first + next.len()).then_some(node));
                (before, row as u32)
            };
            steps.extend(layer.iter().map(|&node| std::array::from_fn(|byte| step(node, byte))));
            (first + next.len() <= MOST_ROWS).then_some(())?;
            layer = next;
        }
        Some(Self { length, from_low, end: steps.len() as u32, steps })
    }

    #[inline(always)]
    fn rank<const BYTES: usize>(&self, mask: u64) -> Option<u64> {
        let mut bytes = if self.from_low { mask } else { mask.swap_bytes() >> (64 - 8 * BYTES) };
        let (mut rank, mut row) = (0, 1);
        for _ in 0..BYTES {
            let (before, next) = self.steps[row as usize][bytes as u8 as usize];
            (rank, row, bytes) = (rank + before, next, bytes >> 8);
        }
        (row == self.end && mask.unbounded_shr(self.length as u32) == 0).then_some(rank)
    }
}

impl MaskTable for PathBytes {
    fn has_all(&self, masks: &[u64]) -> bool {
        with_byte_count!(self.length, BYTES => masks.iter().all(|&it| self.rank::<BYTES>(it).is_some()))
    }

    fn rank_masks(&self, masks: &[u64], ranks: &mut [u64]) -> bool {
        with_byte_count!(self.length, BYTES => {
            masks.iter().zip(ranks).all(|(&mask, rank)| {
                self.rank::<BYTES>(mask).map(|it| *rank = it).is_some()
            })
        })
    }
}
