//! Blocks for two symbols.
//!
//! The list of `t` ones and `s` zeros is: for `j` from 1 to `s`, the list of `t - 1` ones and `j`
//! zeros followed by a one and zeros; and last the sorted word. So lists with equally many ones all
//! start alike, and one table per number of ones serves every number of zeros.
//!
//! For example, with two ones the prefixes `0110 1010` for one scut, and `0101 0011 1001` for the
//! second, start the list for two zeros; with a zero added, they start the list for three.

use std::ops::Range;

use super::painter::Painter;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{Alphabet, ContentEngine, Layout, List, Parts, Sink};
use crate::machine::Word;
use crate::order::coollex::steps;

/// The common start of the lists with one number of ones.
#[derive(Default)]
struct RowLead {
    /// By `j`: the rows that the first `j` scuts hold, for as many scuts as fit a table.
    rows: Vec<usize>,
    /// Those rows in the direction of travel; made on first use.
    table: Vec<u8>,
}

/// A sorted prefix. Its entries, in list order, are its scuts `1..=scuts` and then itself.
#[derive(Clone, Copy)]
struct Frame {
    ones: usize,
    zeros: usize,
    scuts: usize,
    /// The entry that comes next; outside `1..=scuts + 1` once all are passed.
    next: usize,
}

pub struct BitBlocks {
    painter: Painter,
    parts: Parts,
    /// In the plain list.
    backward: bool,
    /// A sorted prefix, followed by its suffix and any padding.
    word: Vec<u8>,
    /// Without the padding.
    length: usize,
    symbols: [u8; 2],
    max_rows: usize,
    /// By number of ones, as far as has been needed.
    leads: Vec<RowLead>,
    frame: Frame,
    /// Rows of the present frame's table that are yet to be painted.
    block: Range<usize>,
    finished: bool,
}

impl BitBlocks {
    pub fn new(parts: Parts, layout: Layout, backward: bool, expected_rows: usize) -> Self {
        let Alphabet::Two(symbols) = parts.alphabet else { unreachable!("the plan has checked") };
        let painter = Painter::new(layout, parts.transform);
        Self {
            max_rows: painter.table_rows(expected_rows),
            painter,
            parts,
            backward: backward != parts.reversed,
            word: Vec::new(),
            length: 0,
            symbols: symbols.map(|symbol| symbol as u8),
            leads: vec![RowLead { rows: vec![0], table: Vec::new() }],
            frame: Frame { ones: 0, zeros: 0, scuts: 0, next: 0 },
            block: 0..0,
            finished: true,
        }
    }

    /// How many scuts of these ones and zeros leave a valid prefix.
    #[inline]
    fn scuts(&self, ones: usize, zeros: usize) -> usize {
        let [fall, rise] = self.symbols.map(|symbol| self.parts.slope.rise(symbol.into()));
        match (ones as i64 - 1) * rise {
            _ if ones == 0 => 0,
            height if height + zeros as i64 * fall >= 0 => zeros,
            height => (height / -fall) as usize,
        }
    }

    #[inline]
    fn frame(&self, ones: usize, zeros: usize, next: impl FnOnce(usize) -> usize) -> Frame {
        let scuts = self.scuts(ones, zeros);
        Frame { ones, zeros, scuts, next: next(scuts) }
    }

    /// How many scuts the table for `ones` holds.
    #[inline]
    fn tabled_scuts(&mut self, ones: usize) -> usize {
        // The first scut alone has nearly a row for each one.
        if ones > self.max_rows {
            return 0;
        }
        while self.leads.len() <= ones {
            self.count_next_lead();
        }
        self.leads[ones].rows.len() - 1
    }

    #[cold]
    fn count_next_lead(&mut self) {
        let ones = self.leads.len();
        let mut rows = vec![0];
        for zeros in 1..=self.scuts(ones, self.length - ones) {
            let before_sorted = self.leads[ones - 1].rows.get(self.scuts(ones - 1, zeros));
            match before_sorted.map(|more| rows[zeros - 1] + more + 1) {
                Some(total) if total <= self.max_rows => rows.push(total),
                _ => break,
            }
        }
        self.leads.push(RowLead { rows, table: Vec::new() });
    }

    /// Where the first `scuts` scuts lie in the table for `ones`.
    #[inline]
    fn span(&self, ones: usize, scuts: usize) -> Range<usize> {
        let rows = &self.leads[ones].rows;
        let (used, all) = (rows[scuts], rows[rows.len() - 1]);
        if self.backward { all - used..all } else { 0..used }
    }

    /// Paints the tables up to that for `ones`, each from the one before.
    #[cold]
    fn build_tables(&mut self, last: usize) {
        let row_bytes = self.painter.row_bytes;
        for ones in 1..=last {
            let scuts = self.leads[ones].rows.len() - 1;
            let rows = self.leads[ones].rows[scuts];
            if self.leads[ones].table.len() == rows * row_bytes {
                continue;
            }
            let mut table = vec![0; rows * row_bytes];
            let mut sink = Sink::new(&mut table, row_bytes, rows);
            let mut word = vec![0; self.word.len()];
            word[..ones - 1].fill(1);
            for passed in 0..scuts {
                let zeros = if self.backward { scuts - passed } else { passed + 1 };
                let (head, span) =
                    (ones - 1 + zeros, self.span(ones - 1, self.scuts(ones - 1, zeros)));
                let out = sink.take(span.len() + 1);
                let (sorted, others) = match self.backward {
                    true => out.split_at_mut(row_bytes),
                    false => {
                        let (others, sorted) = out.split_at_mut(span.len() * row_bytes);
                        (sorted, others)
                    }
                };
                word[head] = 1;
                self.painter.write(&word, head + 1, false, sorted);
                if !span.is_empty() {
                    self.painter.prepare([0, 1].into_iter(), &word, head..head + 1, false);
                    let shorter = &self.leads[ones - 1].table;
                    self.painter
                        .paint(&shorter[span.start * row_bytes..span.end * row_bytes], others);
                }
                word[head] = 0;
            }
            debug_assert_eq!(sink.wanted, 0);
            self.leads[ones].table = table;
        }
    }

    /// Takes the next entry of the frame, or all that its table holds.
    #[inline]
    fn proceed(&mut self, sink: &mut Sink<'_>) {
        let Frame { ones, zeros, scuts, next } = self.frame;
        let backward = self.backward;
        let beside = |entry: usize| if backward { entry - 1 } else { entry + 1 };
        if next == 0 || next > scuts + 1 {
            return self.leave();
        }
        if next == scuts + 1 {
            if !(self.parts.reversed && ones + zeros == self.length)
                && let Some(row) = sink.offer()
            {
                self.painter.write(&self.word, self.word.len(), true, row);
            }
            self.frame.next = beside(next);
            return;
        }
        let tabled = self.tabled_scuts(ones).min(scuts);
        if next > tabled {
            self.word.swap(ones - 1, ones - 1 + next);
            self.frame = self.frame(ones - 1, next, |scuts| if backward { scuts + 1 } else { 1 });
            return;
        }
        let rest = match backward {
            true => self.span(ones, next),
            false => self.span(ones, next - 1).end..self.span(ones, tabled).end,
        };
        self.frame.next = if backward { 0 } else { tabled + 1 };
        if sink.skip >= rest.len() as u64 {
            sink.skip -= rest.len() as u64;
            return;
        }
        if self.leads[ones].table.is_empty() {
            self.build_tables(ones);
        }
        let word = &self.word;
        self.painter.prepare(self.symbols.into_iter(), word, ones + zeros..word.len(), true);
        debug_assert!(rest.end * self.painter.row_bytes <= self.leads[ones].table.len());
        self.block = rest;
    }

    /// Steps out of a finished frame. The word itself says which frame lies around it.
    #[inline]
    fn leave(&mut self) {
        let Frame { ones, zeros, .. } = self.frame;
        let word = &mut self.word[..self.length];
        if ones + zeros == word.len() {
            self.finished = true;
            return;
        }
        word.swap(ones, ones + zeros);
        let tail = steps::sorted_prefix(&word[ones + zeros..]);
        let next = if self.backward { zeros - 1 } else { zeros + 1 };
        self.frame = self.frame(ones + 1, zeros + tail - 1, |_| next);
    }
}

impl ContentEngine for BitBlocks {
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool> {
        let Some(plain) = list.word_in_part(word) else { return Ok(false) };
        (self.word, self.length) = (self.parts.as_bytes(&plain), plain.len());
        let prefix = steps::sorted_prefix(&plain);
        let ones = self.word[..prefix].partition_point(|&symbol| symbol == self.symbols[1]);
        self.frame = self.frame(ones, prefix - ones, |scuts| scuts + 1);
        (self.block, self.finished) = (0..0, false);
        Ok(true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        for turn in 1usize.. {
            if sink.wanted == 0 || self.finished {
                break;
            } else if self.block.is_empty() {
                self.proceed(sink);
            } else {
                self.painter.pour(&self.leads[self.frame.ones].table, &mut self.block, sink);
            }
            if turn.is_multiple_of(256) {
                tick(256 * (32 + self.length / 16))?;
            }
        }
        Ok(self.finished)
    }

    fn final_word(&self) -> Option<Word> {
        let plain = self.word[..self.length].iter().map(|&symbol| symbol.into()).collect();
        Some(steps::final_word(plain, self.parts, self.backward))
    }
}
