//! Every path of one node, in order, and which of them meet the carried conditions.

use std::sync::OnceLock;

use super::gather::keep_where;
use crate::diagram::Interval;
use crate::list::fill_ones;

#[derive(Default)]
pub struct PathRows {
    pub rows: usize,
    /// The rows, with zeros in the cells of what has been read before.
    pub cells: Vec<u8>,
    /// By carried condition, what each row adds to it.
    pub terms: Vec<Vec<i64>>,
    buckets: OnceLock<Buckets>,
}

/// The rows, roughly in the order of their first terms.
struct Buckets {
    least: i64,
    /// A bucket spans 2^`shift` values.
    shift: u32,
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Buckets {
    fn new(terms: &[i64]) -> Self {
        let (least, most) =
            terms.iter().fold((i64::MAX, i64::MIN), |(a, b), &it| (a.min(it), b.max(it)));
        let bits = |number: u64| u64::BITS - number.leading_zeros();
        let shift = bits(most.abs_diff(least)).saturating_sub(bits(terms.len() as u64 / 4).max(1));
        let bucket = |term: i64| (term.abs_diff(least) >> shift) as usize;
        let mut starts = vec![0; bucket(most) + 3];
        terms.iter().for_each(|&term| starts[bucket(term) + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut rows = vec![0; terms.len()];
        for (row, &term) in (0..).zip(terms) {
            let place = &mut starts[bucket(term) + 1];
            rows[*place as usize] = row;
            *place += 1;
        }
        Self { least, shift, starts, rows }
    }

    /// The rows of the bucket at each end of the interval, and those between, which are all in it.
    fn near(&self, interval: Interval) -> ([&[u32]; 2], &[u32]) {
        let start = |term: i64, after: u64| {
            let bucket =
                (term.max(self.least).abs_diff(self.least) >> self.shift).saturating_add(after);
            self.starts[bucket.min(self.starts.len() as u64 - 1) as usize] as usize
        };
        let (first, end) = (start(interval.low, 0), start(interval.high, 1));
        let inner = start(interval.low, 1).min(end);
        let last = start(interval.high, 0).max(inner);
        ([&self.rows[first.min(inner)..inner], &self.rows[last..end]], &self.rows[inner..last])
    }
}

impl PathRows {
    pub fn with_room(rows: usize, row_bytes: usize, conditions: usize) -> Self {
        let terms = (0..conditions).map(|_| Vec::with_capacity(rows)).collect();
        Self { cells: vec![0; rows * row_bytes], terms, ..Self::default() }
    }

    /// Sets the bit of each row whose terms are in these intervals. Returns the work done.
    pub fn choose(
        &self,
        mut allowed: impl Iterator<Item = Interval>,
        bitmap: &mut Vec<u64>,
    ) -> usize {
        let (Some(interval), Some(terms)) = (allowed.next(), self.terms.first()) else { return 0 };
        let (doubtful, sure) = self.buckets.get_or_init(|| Buckets::new(terms)).near(interval);
        let near = doubtful[0].len() + doubtful[1].len() + sure.len();
        let mut work = self.rows / 32 + near.min(self.rows / 2);
        if near < self.rows / 2 {
            bitmap.clear();
            bitmap.resize(self.rows.div_ceil(64), 0);
            let mut set =
                |row: u32, bit: bool| bitmap[row as usize / 64] |= u64::from(bit) << (row % 64);
            sure.iter().for_each(|&row| set(row, true));
            doubtful
                .into_iter()
                .flatten()
                .for_each(|&row| set(row, interval.contains(terms[row as usize])));
        } else {
            fill_ones(bitmap, self.rows);
            keep_where(bitmap, terms, interval);
        }
        for (interval, terms) in allowed.zip(&self.terms[1..]) {
            keep_where(bitmap, terms, interval);
            work += self.rows / 4;
        }
        work
    }
}
