//! How many objects have each tuple of values.

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result};
use crate::base::kernel::vectorised;
use crate::base::memory::require_room;
use crate::score::scan::{Block, Reducer};

/// Values are gathered this many at a time, and then counted.
const BATCH: usize = 2048;
const MAX_DENSE_BITS: u32 = 18;

/// The values of one score that index the dense array: `2^bits` of them from `low`.
#[derive(Clone, Copy)]
struct DenseCounts {
    low: i64,
    bits: u32,
}

impl DenseCounts {
    fn high(self) -> i64 {
        self.low.saturating_add((1 << self.bits) - 1)
    }
}

pub struct Tally {
    units: Vec<Option<f64>>,
    /// For each score, the values that are yet to be counted.
    columns: Vec<Vec<i64>>,
    windows: Vec<DenseCounts>,
    dense: Vec<u64>,
    sparse: FxHashMap<Vec<i64>, u64>,
}

pub fn whole(score: i64, unit: f64) -> Result<i64> {
    let value = score as f64 * unit;
    if value.abs() >= i64::MAX as f64 {
        return Err(Error::Limit(format!(
            "a distribution needs scores that fit int64, and one is {value:e}"
        )));
    }
    if value as i64 as f64 != value {
        return Err(Error::Invalid(format!(
            "a distribution needs whole scores, and one is {value:?}; scale the numbers and round \
             them to integers"
        )));
    }
    Ok(value as i64)
}

fn add(sparse: &mut FxHashMap<Vec<i64>, u64>, values: &[i64], count: u64) -> Result<()> {
    if let Some(total) = sparse.get_mut(values) {
        *total += count;
        return Ok(());
    }
    if sparse.len() == sparse.capacity() {
        require_room(sparse.len() * (256 + 16 * values.len()), "the distribution")?;
    }
    sparse.insert(values.to_vec(), count);
    Ok(())
}

impl Tally {
    pub fn new(units: Vec<Option<f64>>) -> Self {
        let columns = vec![Vec::new(); units.len()];
        Self {
            units,
            columns,
            windows: Vec::new(),
            dense: Vec::new(),
            sparse: FxHashMap::default(),
        }
    }

    fn empty_dense(&mut self) -> Result<()> {
        let mut values = vec![0; self.windows.len()];
        for (mut index, count) in
            std::mem::take(&mut self.dense).into_iter().enumerate().filter(|it| it.1 > 0)
        {
            for (value, window) in values.iter_mut().zip(&self.windows).rev() {
                *value = window.low + (index % (1 << window.bits)) as i64;
                index >>= window.bits;
            }
            add(&mut self.sparse, &values, count)?;
        }
        Ok(())
    }

    /// Widens the windows to hold the gathered values; `false` if they would be too large.
    fn make_room(&mut self) -> Result<bool> {
        let (mut wanted, mut fits) = (Vec::new(), !self.windows.is_empty());
        for (index, column) in self.columns.iter().enumerate() {
            let (mut low, mut high) = (0, 0);
            vectorised(
                #[inline(always)]
                || {
                    (low, high) = column
                        .iter()
                        .fold((i64::MAX, i64::MIN), |(low, high), &it| (low.min(it), high.max(it)))
                },
            );
            match self.windows.get(index) {
                Some(&window) if window.low <= low && high <= window.high() => {
                    wanted.push(window);
                    continue;
                }
                Some(window) => (low, high) = (low.min(window.low), high.max(window.high())),
                None => {}
            }
            // The slack goes on both sides, since values may drift either way.
            let (span, bits) = (high.abs_diff(low), 64 - high.abs_diff(low).leading_zeros());
            if bits > MAX_DENSE_BITS {
                return Ok(false);
            }
            wanted.push(DenseCounts {
                low: low.saturating_sub((((1 << bits) - 1 - span) / 2) as i64),
                bits,
            });
            fits = false;
        }
        let bits: u32 = wanted.iter().map(|window| window.bits).sum();
        if !fits && bits <= MAX_DENSE_BITS {
            self.empty_dense()?;
            (self.windows, self.dense) = (wanted, vec![0; 1 << bits]);
        }
        Ok(bits <= MAX_DENSE_BITS)
    }

    fn count_gathered(&mut self) -> Result<()> {
        for (column, unit) in self.columns.iter_mut().zip(&self.units) {
            if let Some(unit) = *unit {
                column
                    .iter_mut()
                    .try_for_each(|score| whole(*score, unit).map(|value| *score = value))?;
            }
        }
        let rows = self.columns[0].len();
        if rows > 0 && self.make_room()? {
            let (indices, others) = self.columns.split_first_mut().expect("there is a score");
            indices.iter_mut().for_each(|value| *value -= self.windows[0].low);
            for (column, window) in others.iter().zip(&self.windows[1..]) {
                indices.iter_mut().zip(column).for_each(|(index, value)| {
                    *index = (*index << window.bits) + (value - window.low)
                });
            }
            indices.iter().for_each(|&index| self.dense[index as usize] += 1);
        } else {
            let mut values = vec![0; self.columns.len()];
            for row in 0..rows {
                values
                    .iter_mut()
                    .zip(&self.columns)
                    .for_each(|(value, column)| *value = column[row]);
                add(&mut self.sparse, &values, 1)?;
            }
        }
        self.columns.iter_mut().for_each(Vec::clear);
        Ok(())
    }

    /// The counts of all that these have seen.
    pub fn total(all: Vec<Self>) -> Result<FxHashMap<Vec<i64>, u64>> {
        let mut total = FxHashMap::default();
        for mut tally in all {
            tally.count_gathered()?;
            tally.empty_dense()?;
            tally.sparse.iter().try_for_each(|(values, &count)| add(&mut total, values, count))?;
        }
        Ok(total)
    }
}

impl Reducer for Tally {
    fn take(&mut self, _: usize, blocks: &[Block<'_>]) -> Result<()> {
        for (column, block) in self.columns.iter_mut().zip(blocks) {
            let start = column.len();
            column.resize(start + block.table.len(), 0);
            block.write_fast(&mut column[start..], |score| score);
        }
        if self.columns[0].len() >= BATCH { self.count_gathered() } else { Ok(()) }
    }
}
