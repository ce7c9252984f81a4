//! Which words of a parent are the members of a list.
//!
//! With the bitmap 0110 1001, the member of rank 2 has the rank 4 in the parent. So its row, its scores
//! and its rank all come from the parent's own fast paths.

use std::ops::Range;

pub struct Batch {
    /// In the parent.
    pub ranks: Range<u64>,
    pub bitmap: Vec<u64>,
    /// The members in earlier batches, and those of its own before each word of the bitmap.
    pub before: u64,
    earlier: Vec<u32>,
}

impl Batch {
    pub fn new(ranks: Range<u64>, bitmap: Vec<u64>) -> Self {
        let mut earlier = Vec::with_capacity(bitmap.len() + 1);
        let all = bitmap.iter().fold(0, |sum, word| (earlier.push(sum), sum + word.count_ones()).1);
        earlier.push(all);
        Self { ranks, bitmap, before: 0, earlier }
    }

    pub fn members(&self) -> usize {
        self.earlier[self.bitmap.len()] as usize
    }
}

pub struct Census {
    /// Those that have a member, in order.
    batches: Vec<Batch>,
    pub size: u64,
}

impl Census {
    pub fn new(mut batches: Vec<Batch>) -> Self {
        batches.sort_unstable_by_key(|it| it.ranks.start);
        let mut size = 0;
        for batch in &mut batches {
            (batch.before, size) = (size, size + batch.members() as u64);
        }
        Self { batches, size }
    }

    /// The rank is below the size.
    #[inline]
    pub fn batch_of(&self, rank: u64) -> &Batch {
        &self.batches[self.batches.partition_point(|it| it.before <= rank) - 1]
    }

    #[inline]
    pub fn in_parent(&self, rank: u64) -> u64 {
        let batch = self.batch_of(rank);
        let within = (rank - batch.before) as u32;
        let word = batch.earlier.partition_point(|&it| it <= within) - 1;
        let later =
            (batch.earlier[word]..within).fold(batch.bitmap[word], |bits, _| bits & (bits - 1));
        batch.ranks.start + 64 * word as u64 + u64::from(later.trailing_zeros())
    }

    /// `None` if that word of the parent is no member.
    #[inline]
    pub fn rank_of(&self, in_parent: u64) -> Option<u64> {
        let batch =
            self.batches.get(self.batches.partition_point(|it| it.ranks.end <= in_parent))?;
        let at = in_parent.checked_sub(batch.ranks.start)? as usize;
        let (bits, bit) = (batch.bitmap[at / 64], 1 << (at % 64));
        let earlier = batch.earlier[at / 64] + (bits & (bit - 1)).count_ones();
        (bits & bit != 0).then_some(batch.before + u64::from(earlier))
    }
}
