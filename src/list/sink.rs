//! The unfilled part of an output array, and what writes to it.

use std::ops::Range;
use std::sync::Arc;

use super::layout::Layout;
use crate::base::error::Result;
use crate::formula::Rank;
use crate::machine::End;

/// The words of a list from one of them on. After a failure it must not be used again.
pub trait Stream: Send + Sync {
    /// Writes rows until the sink is full or the list ends.
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<()>;
}

/// Where a stream begins: at an offset from an end, which may lie past the other.
#[derive(Clone)]
pub struct Start {
    pub from: End,
    pub offset: Rank,
    /// Whether it runs towards the list's first word.
    pub backward: bool,
}

pub type OpenStream = Arc<dyn Fn(Start, Layout) -> Result<Box<dyn Stream>> + Send + Sync>;

impl Start {
    /// The end that it runs away from.
    pub fn heading(&self) -> End {
        if self.backward { End::Last } else { End::First }
    }

    /// So many words later. One that runs towards the end that it is counted from stops there.
    pub fn after(&self, words: &Rank) -> Self {
        let offset = if self.heading() == self.from {
            &self.offset + words
        } else {
            &self.offset - words.min(&self.offset)
        };
        Self { offset, ..*self }
    }
}

pub struct Sink<'a> {
    out: &'a mut [u8],
    row_bytes: usize,
    /// Rows still wanted.
    pub wanted: usize,
    /// Words to pass over before the next row, and after each row.
    pub skip: u64,
    pub gap: u64,
}

impl<'a> Sink<'a> {
    pub fn new(out: &'a mut [u8], row_bytes: usize, wanted: usize) -> Self {
        debug_assert!(out.len() >= wanted * row_bytes);
        Self { out, row_bytes, wanted, skip: 0, gap: 0 }
    }

    /// The space for the next `rows` rows, which the caller must fill.
    #[inline]
    pub fn take(&mut self, rows: usize) -> &'a mut [u8] {
        debug_assert!(rows <= self.wanted && self.skip == 0);
        let (taken, rest) = std::mem::take(&mut self.out).split_at_mut(rows * self.row_bytes);
        self.out = rest;
        self.wanted -= rows;
        self.skip = self.gap;
        taken
    }

    /// The space for all the rows that are wanted, of which the caller then takes those it has filled.
    pub fn room(&mut self) -> &mut [u8] {
        &mut self.out[..self.wanted * self.row_bytes]
    }

    /// Of some consecutive words, passes over those to be skipped, and has `write` make the rows of
    /// the others, until the sink is full. `words` is left with the rest.
    #[inline]
    pub fn pour(
        &mut self,
        words: &mut Range<usize>,
        mut write: impl FnMut(Range<usize>, &mut [u8]),
    ) {
        while self.wanted > 0 {
            let skipped = self.skip.min(words.len() as u64);
            (self.skip, words.start) = (self.skip - skipped, words.start + skipped as usize);
            if words.start == words.end {
                break;
            }
            let count = if self.gap == 0 { self.wanted.min(words.len()) } else { 1 };
            write(words.start..words.start + count, self.take(count));
            words.start += count;
        }
    }

    /// The space for one word, unless that word is to be passed over.
    #[inline]
    pub fn offer(&mut self) -> Option<&'a mut [u8]> {
        if self.skip > 0 {
            self.skip -= 1;
            return None;
        }
        Some(self.take(1))
    }
}
