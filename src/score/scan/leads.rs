//! Tables of a [`BitForm`] on *leads*: the common start of all lists with one number of ones.
//!
//! The lead of `t` ones is, for each scut `j`, some of the lead of `t - 1` ones and then its sorted
//! word, each with a one at `t - 1 + j`. So a linear score on a lead is made by copying the shorter
//! lead and adding one weight. With the weights a, b, c, d:
//!
//! ```text
//! one one:    b c d
//! two ones:   (b a) + c,  (b c a) + d
//! ```

use super::bit_form::{BitForm, LANES};
use crate::base::kernel::vectorised;

#[derive(Default)]
pub struct Lead {
    /// By `j`: the words that the first `j` scuts hold, for as many scuts as fit a table.
    pub ends: Vec<usize>,
    /// The form on those words, without its constant; made on first use.
    pub table: Vec<i64>,
    /// The same on the sorted word.
    sorted: i64,
}

pub struct Leads {
    /// By number of ones, as far as has been needed.
    pub leads: Vec<Lead>,
    /// What a one and a zero do to the height.
    rises: [i64; 2],
    width: usize,
    max_rows: usize,
    /// The result of `linear`, and its step before.
    pub scratch: [Vec<i64>; 2],
}

/// `out = source + more + add`, on whole groups of lanes.
#[inline(always)]
pub fn add_lanes(out: &mut [i64], source: &[i64], more: Option<&[i64]>, add: i64, length: usize) {
    let length = length.next_multiple_of(LANES);
    let (out, source) = (&mut out[..length], &source[..length]);
    let mut at = 0;
    while at < length {
        let mut group: [i64; LANES] = *source[at..].first_chunk().expect("it has whole groups");
        if let Some(more) = more {
            group
                .iter_mut()
                .zip(&more[at..at + LANES])
                .for_each(|(it, more)| *it = it.wrapping_add(*more));
        }
        out[at..at + LANES].copy_from_slice(&group.map(|it| it.wrapping_add(add)));
        at += LANES;
    }
}

impl Leads {
    pub fn new(rises: [i64; 2], width: usize, max_rows: usize) -> Self {
        let leads = vec![Lead { ends: vec![0], table: vec![0; LANES], sorted: 0 }];
        Self { leads, rises, width, max_rows, scratch: Default::default() }
    }

    /// How many scuts of these ones and zeros leave a valid prefix.
    #[inline(always)]
    pub fn scuts(&self, ones: usize, zeros: usize) -> usize {
        let [fall, rise] = self.rises;
        match (ones as i64 - 1) * rise {
            _ if ones == 0 => 0,
            height if height + zeros as i64 * fall >= 0 => zeros,
            height => (height / -fall) as usize,
        }
    }

    /// The lead of so many ones, with its size known but perhaps no table.
    #[inline]
    pub fn counted(&mut self, form: &BitForm, ones: usize) -> &Lead {
        while self.leads.len() <= ones {
            self.count_next(form);
        }
        &self.leads[ones]
    }

    #[cold]
    fn count_next(&mut self, form: &BitForm) {
        let (ones, mut ends) = (self.leads.len(), vec![0]);
        let shorter = &self.leads[ones - 1];
        // A table for very many ones would hold one scut, and all such would fill the memory.
        let most = match ones {
            1 => usize::MAX,
            ..=256 => self.max_rows,
            _ => 0,
        };
        for zeros in 1..=self.scuts(ones, self.width - ones) {
            match shorter
                .ends
                .get(self.scuts(ones - 1, zeros))
                .map(|more| ends[zeros - 1] + more + 1)
            {
                Some(total) if total <= most => ends.push(total),
                _ => break,
            }
        }
        let with_earlier = form.pairs_of(ones - 1).map_or(&[][..], |pairs| &pairs[..ones - 1]);
        let sorted = with_earlier
            .iter()
            .fold(shorter.sorted.wrapping_add(form.singles[ones - 1]), |sum, it| {
                sum.wrapping_add(*it)
            });
        self.leads.push(Lead { ends, table: Vec::new(), sorted });
    }

    /// The form on the sorted word of so many ones, which have been counted.
    pub fn sorted(&self, ones: usize) -> i64 {
        self.leads[ones].sorted
    }

    /// Makes the tables up to that for `last` ones, each from the one before.
    #[cold]
    pub fn build(&mut self, form: &BitForm, last: usize) {
        for ones in 1..=last {
            if !self.leads[ones].table.is_empty() {
                continue;
            }
            let mut table = Vec::new();
            for zeros in 1..self.leads[ones].ends.len() {
                let (head, scuts) = (ones - 1 + zeros, self.scuts(ones - 1, zeros));
                let mut sorted = self.sorted(ones - 1);
                if let Some(pairs) = form.pairs_of(head) {
                    self.with_gains(pairs, ones - 1, scuts);
                    sorted = pairs[..ones - 1].iter().fold(sorted, |sum, it| sum.wrapping_add(*it));
                }
                let shorter = &self.leads[ones - 1];
                let entries = if form.has_pairs() { &self.scratch[0] } else { &shorter.table };
                let entries = entries[..shorter.ends[scuts]].iter().copied().chain([sorted]);
                table.extend(entries.map(|it| it.wrapping_add(form.singles[head])));
            }
            table.extend([0; LANES]);
            self.leads[ones].table = table;
        }
    }

    /// Leaves in `scratch[0]` the first `scuts` scuts of the table for `ones`, with the linear score
    /// of `gains` added.
    pub fn with_gains(&mut self, gains: &[i64], ones: usize, scuts: usize) {
        let room = self.leads[ones].ends[scuts] + 2 * LANES;
        for buffer in self.scratch.iter_mut().filter(|buffer| buffer.len() < room) {
            buffer.resize(room, 0);
        }
        let [mut out, mut shorter] = std::mem::take(&mut self.scratch);
        vectorised(
            #[inline(always)]
            || {
                let mut sorted = 0i64;
                for level in 1..=ones {
                    std::mem::swap(&mut out, &mut shorter);
                    let Lead { ends, table, .. } = &self.leads[level];
                    let ends = &ends[..=self.scuts(level, scuts)];
                    let heads = &gains[level..];
                    if level == 1 {
                        add_lanes(
                            &mut out,
                            heads,
                            (level == ones).then_some(table),
                            0,
                            ends.len() - 1,
                        );
                    } else if level < ones {
                        for (span, &head) in ends.windows(2).zip(heads) {
                            add_lanes(
                                &mut out[span[0]..],
                                &shorter,
                                None,
                                head,
                                span[1] - span[0] - 1,
                            );
                            out[span[1] - 1] = sorted.wrapping_add(head);
                        }
                    } else {
                        for (span, &head) in ends.windows(2).zip(heads) {
                            let (start, last) = (span[0], span[1] - 1);
                            add_lanes(
                                &mut out[start..],
                                &shorter,
                                Some(&table[start..]),
                                head,
                                last - start,
                            );
                            out[last] = sorted.wrapping_add(head).wrapping_add(table[last]);
                        }
                    }
                    sorted = sorted.wrapping_add(gains[level - 1]);
                }
            },
        );
        self.scratch = [out, shorter];
    }
}
