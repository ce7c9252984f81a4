//! Counts of Lukasiewicz prefixes for short words: one table entry for every sub-content.

use std::sync::Arc;

use super::counters::DipCounter;
use super::number::{Count, Rank};
use crate::base::error::Result;

const MAX_ENTRIES: usize = 1 << 19;

/// A place in the table; clones share the table.
#[derive(Clone)]
pub struct Memo {
    /// Valid prefixes, summed over all numbers of zeros up to the entry's own.
    cumulative: Arc<[u128]>,
    strides: Vec<usize>,
    /// The entry of the present content, were it to have no zeros.
    index: usize,
}

impl Memo {
    /// The table of a content whose size is small, or `None` if it has too many sub-contents.
    pub fn new(rises: &[i64], counts: &[usize]) -> Option<Self> {
        let mut strides = Vec::new();
        let mut entries = 1usize;
        for count in counts {
            strides.push(entries);
            entries = entries.checked_mul(count + 1).filter(|&total| total <= MAX_ENTRIES)?;
        }
        let mut table = vec![0u128; entries];
        table[0] = 1;
        let mut content = vec![0; counts.len()];
        let mut height = 0;
        for index in 1..entries {
            let mut class = 0;
            while content[class] == counts[class] {
                height -= rises[class] * counts[class] as i64;
                content[class] = 0;
                class += 1;
            }
            content[class] += 1;
            height += rises[class];
            if height >= 0 {
                let present = content.iter().zip(&strides).filter(|&(&count, _)| count > 0);
                table[index] = present.map(|(_, stride)| table[index - stride]).sum();
            }
        }
        for line in table.chunks_mut(counts[0] + 1) {
            for zeros in 1..line.len() {
                line[zeros] += line[zeros - 1];
            }
        }
        Some(Self { cumulative: table.into(), strides, index: entries - 1 - counts[0] })
    }
}

impl<N: Count> DipCounter<N> for Memo {
    fn cumulative(&mut self, _: &[usize], head: usize, zeros: usize) -> Result<N> {
        let line = &self.cumulative[self.index - self.strides[head]..];
        Ok(N::from_rank(&Rank::Small(line[zeros] - line[0])))
    }

    fn remove(&mut self, _: &[usize], class: usize) -> Result<()> {
        if class != 0 {
            self.index -= self.strides[class];
        }
        Ok(())
    }
}
