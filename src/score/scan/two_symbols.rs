//! Linear and quadratic scores on two symbols, a block at a time.
//!
//! A block's score is its prefix's own, from a table, and its suffix's. With pairs there is also a
//! linear score on the prefix, whose weights, the *gains*, the suffix sets as the traversal descends.

use std::ops::Range;
use std::sync::Arc;

use super::bit_form::{BitForm, LANES};
use super::block::{Block, PartEngine};
use super::leads::{Leads, add_lanes};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::list::Parts;
use crate::machine::Fold;
use crate::order::coollex::steps::sorted_prefix;

const MAX_ROWS: usize = 8192;

/// A sorted prefix. Its entries, in list order, are its scuts `1..=scuts` and then itself.
#[derive(Clone, Copy)]
struct ScoreFrame {
    ones: usize,
    scuts: usize,
    /// The entry that comes next; outside `1..=scuts + 1` once all are passed.
    next: usize,
    /// The score of the suffix.
    base: i64,
}

pub struct FormEngine {
    form: Arc<BitForm>,
    leads: Leads,
    high: u32,
    backward: bool,
    omits_sorted: bool,
    frames: Vec<ScoreFrame>,
    /// For each frame, if there are pairs.
    gains: Vec<Vec<i64>>,
    /// Of the lead of the innermost frame; `None` for its sorted word.
    span: Option<Range<usize>>,
    sorted: [i64; 1],
}

impl FormEngine {
    pub fn new(
        form: Arc<BitForm>,
        parts: Parts,
        symbols: [u32; 2],
        backward: bool,
        rows: usize,
    ) -> Self {
        let rises = symbols.map(|symbol| parts.slope.rise(symbol));
        Self {
            gains: if form.has_pairs() {
                vec![vec![0; parts.width + 2 * LANES]]
            } else {
                Vec::new()
            },
            form,
            leads: Leads::new(rises, parts.width, MAX_ROWS.min(rows / 32)),
            high: symbols[1],
            backward: backward != parts.reversed,
            omits_sorted: parts.reversed,
            frames: Vec::new(),
            span: None,
            sorted: [0],
        }
    }

    fn push(&mut self, ones: usize, zeros: usize, base: i64) {
        let scuts = self.leads.scuts(ones, zeros);
        self.frames.push(ScoreFrame {
            ones,
            scuts,
            next: if self.backward { scuts + 1 } else { 1 },
            base,
        });
    }

    /// Passes a scut of the innermost frame, and enters it.
    #[inline]
    fn enter(&mut self, scut: usize) {
        let depth = self.frames.len() - 1;
        let ScoreFrame { ones, base, .. } = self.frames[depth];
        self.frames[depth].next = if self.backward { scut - 1 } else { scut + 1 };
        let head = ones - 1 + scut;
        let mut base = base.wrapping_add(self.form.singles[head]);
        if let Some(pairs) = self.form.pairs_of(head) {
            if self.gains.len() == depth + 1 {
                self.gains.push(self.gains[0].clone());
            }
            let [outer, inner] = &mut self.gains[depth..depth + 2] else { unreachable!() };
            base = base.wrapping_add(outer[head]);
            vectorised(
                #[inline(always)]
                || add_lanes(inner, outer, Some(pairs), 0, head),
            );
        }
        self.push(ones - 1, scut, base);
    }
}

impl PartEngine for FormEngine {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        let ones = plain.iter().filter(|&&symbol| symbol == self.high).count();
        self.frames.clear();
        self.push(ones, plain.len() - ones, self.form.constant);
        self.leads.counted(&self.form, ones);
        let high = self.high;
        let heads = (sorted_prefix(plain)..plain.len()).rev().filter(|&at| plain[at] == high);
        for (passed, head) in heads.enumerate() {
            self.enter(head + 1 - (ones - passed));
            tick(16 + head / 4)?;
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.next = frame.scuts + 1;
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<bool> {
        while let Some(depth) = self.frames.len().checked_sub(1) {
            let ScoreFrame { ones, scuts, next, .. } = self.frames[depth];
            let tabled = scuts.min(self.leads.leads[ones].ends.len() - 1);
            if next == 0 || next > scuts + 1 {
                self.frames.pop();
            } else if next == scuts + 1 {
                self.frames[depth].next = if self.backward { scuts } else { next + 1 };
                if depth > 0 || !self.omits_sorted {
                    let gains = self.gains.get(depth).map_or(&[][..], |gains| &gains[..ones]);
                    self.sorted = [gains
                        .iter()
                        .fold(self.leads.sorted(ones), |sum, it| sum.wrapping_add(*it))];
                    self.span = None;
                    return Ok(true);
                }
            } else if next > tabled {
                self.enter(next);
            } else {
                let (first, last) = if self.backward { (1, next) } else { (next, tabled) };
                self.frames[depth].next = if self.backward { 0 } else { last + 1 };
                if self.leads.leads[ones].table.is_empty() {
                    self.leads.build(&self.form, ones);
                }
                if let Some(gains) = self.gains.get(depth) {
                    self.leads.with_gains(gains, ones, last);
                }
                let ends = &self.leads.leads[ones].ends;
                self.span = Some(ends[first - 1]..ends[last]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn block(&self) -> Block<'_> {
        let frame = &self.frames[self.frames.len() - 1];
        let table = match self.span.clone() {
            Some(span) if self.form.has_pairs() => &self.leads.scratch[0][span],
            Some(span) => &self.leads.leads[frame.ones].table[span],
            None => &self.sorted,
        };
        Block::new(table, Fold::Sum, frame.base, self.backward)
    }
}
