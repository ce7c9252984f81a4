//! Rank and unrank for two symbols without a branch, from a table of machine words.
//!
//! Both work with the *turned* rank, `(rank + 1) % count`, which puts the sorted word first and
//! makes "ends in a zero" a single comparison.

use std::hint::select_unpredictable as select;

use crate::list::{LANES, NO_RANK, RankTable};
use crate::machine::Content;

const MAX_ENTRIES: usize = 1 << 16;

pub struct BitTable {
    /// Valid prefixes by ones and zeros, with a border of 0 above and to the left.
    counts: Vec<u64>,
    stride: usize,
    symbols: [u32; 2],
    length: usize,
}

impl BitTable {
    /// For a content of two symbols whose size fits `u64`; `None` if the table would be large.
    pub fn new(content: &Content) -> Option<Self> {
        let (&[zeros, ones], &[low, high]) = (&content.counts[..], &content.symbols[..]) else {
            return None;
        };
        let stride = zeros + 2;
        let entries = Some(stride * (ones + 2)).filter(|&entries| entries <= MAX_ENTRIES)?;
        let mut counts = vec![0; entries];
        counts[stride + 1] = 1;
        for (t, s) in (0..=ones).flat_map(|t| (0..=zeros).map(move |s| (t, s))).skip(1) {
            if t as i64 * content.slope.rise(high) + s as i64 * content.slope.rise(low) >= 0 {
                let at = (t + 1) * stride + s + 1;
                counts[at] = counts[at - 1] + counts[at - stride];
            }
        }
        Some(Self { counts, stride, symbols: [low, high], length: content.length })
    }

    fn size(&self) -> u64 {
        self.counts[self.counts.len() - 1]
    }

    /// The rank, or `None` if `word` is not a member.
    #[inline]
    pub fn rank<T: Copy + Into<u32>>(&self, word: &[T]) -> Option<u64> {
        let [low, high] = self.symbols;
        let (mut at, mut turned, mut before) = (self.stride + 1, 0u64, 1u64);
        let mut valid = word.len() == self.length;
        for &symbol in word {
            let one = symbol.into() == high;
            at += select(one, self.stride, 1);
            // Too many zeros run into the border of the next row, too many ones off the table.
            let count = *self.counts.get(at)?;
            valid &= (one | (symbol.into() == low)) & (count != 0);
            let prefix_rank = select(turned == 0, before, turned).wrapping_sub(1);
            turned = select(one, count.wrapping_sub(before).wrapping_add(prefix_rank), turned);
            before = count;
        }
        valid.then(|| select(turned == 0, self.size(), turned) - 1)
    }

    /// Writes the words of `WORDS` ranks, interleaved so that their table look-ups overlap.
    #[inline]
    pub fn unrank<const WORDS: usize, T: Copy>(
        &self,
        ranks: [u64; WORDS],
        symbol: impl Fn(u32) -> T,
        rows: &mut [T],
    ) {
        let [low, high] = self.symbols.map(symbol);
        let mut turned = ranks.map(|rank| select(rank + 1 == self.size(), 0, rank + 1));
        let mut at = [self.counts.len() - 1; WORDS];
        for position in (0..self.length).rev() {
            for lane in 0..WORDS {
                let ending_in_zero = self.counts[at[lane] - 1];
                let ending_in_one = self.counts[at[lane] - self.stride];
                let one = turned[lane] >= ending_in_zero;
                let place = turned[lane].wrapping_sub(ending_in_zero).wrapping_add(1);
                turned[lane] = select(one, select(place == ending_in_one, 0, place), turned[lane]);
                at[lane] -= select(one, self.stride, 1);
                rows[lane * self.length + position] = select(one, high, low);
            }
        }
    }
}

impl RankTable for BitTable {
    fn rank_rows(&self, rows: &[u8], ranks: &mut [u64]) {
        for (row, rank) in rows.chunks_exact(self.length).zip(ranks) {
            *rank = self.rank(row).unwrap_or(NO_RANK);
        }
    }

    fn unrank_rows(&self, ranks: &[[u64; LANES]], rows: &mut [u8]) {
        for (&ranks, rows) in ranks.iter().zip(rows.chunks_exact_mut(LANES * self.length)) {
            self.unrank(ranks, |symbol| symbol as u8, rows);
        }
    }
}
