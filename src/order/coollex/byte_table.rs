//! Ranks of bitmasks, a byte at a time.
//!
//! By [`super::bit_rank`], a rank is the count of the word's sorted prefix, less one, and a term for
//! each later one that depends only on its position and on the ones before it. A leading one's term
//! would be -1, so the terms of all the ones are added, and the leading ones are made up for.

use crate::list::{MaskTable, with_byte_count};
use crate::machine::Content;

/// Marks a byte that no member has there. Ranks and sums of terms stay far below it.
const STRANGER: i64 = 1 << 62;

pub struct ByteTable {
    length: usize,
    ones: usize,
    /// By byte of the word, then by the ones before it, then by its value.
    terms: Vec<i64>,
    /// By the ones and zeros of a sorted prefix: its count less one, with the leading ones added.
    prefixes: Vec<[i64; 65]>,
}

impl ByteTable {
    /// `None` unless the content has just ones and zeros, up to 64 in all.
    pub fn new(content: &Content) -> Option<Self> {
        let (&[zeros, ones], [0, 1], ..=64) =
            (&content.counts[..], &content.symbols[..], content.length)
        else {
            return None;
        };
        let mut counts = vec![[0i64; 65]; ones + 1];
        for (t, s) in (0..=ones).flat_map(|t| (0..=zeros).map(move |s| (t, s))) {
            if t as i64 * content.slope.rise(1) + s as i64 * content.slope.rise(0) >= 0 {
                let ending_in_one = if t > 0 { counts[t - 1][s] } else { i64::from(s == 0) };
                counts[t][s] = ending_in_one + if s > 0 { counts[t][s - 1] } else { 0 };
            }
        }
        let term = |start: usize, before: usize, byte: usize| {
            let (mut t, mut s, mut term) = (before, start.checked_sub(before)?, 0);
            for bit in 0..8.min(content.length - start) {
                let one = byte >> bit & 1;
                (t, s) = (t + one, s + 1 - one);
                counts.get(t).filter(|counts| counts[s] > 0)?;
                term += one as i64 * (if s > 0 { counts[t][s - 1] } else { 0 } - 1);
            }
            Some(term)
        };
        let places = (0..content.length)
            .step_by(8)
            .flat_map(|start| (0..=ones).map(move |before| (start, before)));
        let terms = places
            .flat_map(|(start, before)| {
                (0..256).map(move |byte| term(start, before, byte).unwrap_or(STRANGER))
            })
            .collect();
        let prefixes =
            (0..).zip(&counts).map(|(t, counts)| counts.map(|count| count - 1 + t)).collect();
        Some(Self { length: content.length, ones, terms, prefixes })
    }

    #[inline(always)]
    fn sum_of_terms<const BYTES: usize>(&self, mask: u64) -> Option<i64> {
        let (mut before, mut sum, mut largest) = (0, 0i64, 0);
        for (index, &byte) in mask.to_le_bytes()[..BYTES].iter().enumerate() {
            // Too many ones have shown in the byte that passed the limit.
            let term = self.terms
                [(index * (self.ones + 1) + before.min(self.ones)) * 256 + usize::from(byte)];
            (sum, largest) = (sum.wrapping_add(term), largest.max(term));
            before += usize::from(ONES_OF[usize::from(byte)]);
        }
        (largest != STRANGER && mask.unbounded_shr(self.length as u32) == 0).then_some(sum)
    }

    #[inline(always)]
    fn rank<const BYTES: usize>(&self, mask: u64) -> Option<u64> {
        let sum = self.sum_of_terms::<BYTES>(mask)?;
        let ones = mask.trailing_ones() as usize;
        let zeros = ((mask >> ones).trailing_zeros() as usize).min(self.length - ones);
        Some((sum + self.prefixes[ones][zeros]) as u64)
    }
}

/// Not every CPU counts bits in one instruction.
static ONES_OF: [u8; 256] = {
    let (mut ones, mut byte) = ([0; 256], 0);
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};

impl MaskTable for ByteTable {
    fn has_all(&self, masks: &[u64]) -> bool {
        with_byte_count!(self.length, BYTES => {
            masks.iter().all(|&mask| self.sum_of_terms::<BYTES>(mask).is_some())
        })
    }

    fn rank_masks(&self, masks: &[u64], ranks: &mut [u64]) -> bool {
        with_byte_count!(self.length, BYTES => {
            masks.iter().zip(ranks).all(|(&mask, rank)| {
                self.rank::<BYTES>(mask).map(|it| *rank = it).is_some()
            })
        })
    }
}
