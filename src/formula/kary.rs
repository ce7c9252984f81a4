//! Counts of k-ary Dyck prefixes, which have no closed form, from their table or one line of it.
//!
//! The table obeys `N(t, s) = N(t - 1, s) + N(t, s - 1)` for `t` ones and `s <= (k - 1) t` zeros
//! (Durocher, Li, Mondal, Ruskey and Williams, Lemma 2), so each line gives the one before it.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::closed_form::ClosedForm;
use super::counters::BitCounter;
use super::number::{Count, Rank};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};
use crate::base::limits::check_table;

/// The whole table, with which a rank takes one addition for each symbol (their Theorem 8).
pub struct KaryTable<N> {
    rows: Arc<Vec<Vec<N>>>,
    ones: usize,
    zeros: usize,
    none: N,
}

/// Makes that table once the ranks that were found without it have cost as much.
#[derive(Default)]
pub struct KaryStake {
    ranks: AtomicUsize,
    rows: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl KaryStake {
    const MOST_BYTES: f64 = (256 << 20) as f64;

    /// Is called once for each rank.
    pub fn table<N: Count>(
        &self,
        ones: usize,
        zeros: usize,
        k: usize,
    ) -> Result<Option<KaryTable<N>>> {
        let each = 48.0 + ClosedForm::multinomial(&[ones, zeros]).log2() / 16.0;
        let cells = ones as f64
            * zeros as f64
            * (1.0 - 0.5 * zeros as f64 / ((k - 1) * ones.max(1)) as f64);
        // A band is about as wide as the square root of the ones.
        if cells * each > Self::MOST_BYTES || self.ranks.fetch_add(1, Relaxed) <= ones.isqrt() {
            return Ok(None);
        }
        let make = || {
            let mut rows = vec![vec![N::from(1)]];
            for t in 1..=ones {
                let (mut row, mut count) = (Vec::new(), N::zero());
                for s in 0..=zeros.min((k - 1) * t) {
                    rows[t - 1].get(s).inspect(|&fewer| count += fewer);
                    row.push(count.clone());
                    tick(32 + count.cost())?;
                }
                rows.push(row);
            }
            Ok(Arc::new(rows) as _)
        };
        let rows = cached(&self.rows, make)?.clone().downcast().ok();
        Ok(rows.map(|rows| KaryTable { rows, ones, zeros, none: N::zero() }))
    }
}

impl<N: Count> BitCounter<N> for KaryTable<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        let row = &self.rows[self.ones];
        tick(row[self.zeros].cost())?;
        Ok((&row[self.zeros], self.zeros.checked_sub(1).map_or(&self.none, |s| &row[s])))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        *(if one { &mut self.ones } else { &mut self.zeros }) -= 1;
        Ok(())
    }
}

/// Keeps the row `N(t, 0..=s)`. Suits prefixes, whose zeros may be few.
pub struct KaryRow<N> {
    row: Vec<N>,
    none: N,
}

impl<N: Count> KaryRow<N> {
    /// A prefix with `t` ones may have `most_zeros(t)` zeros.
    pub fn new(ones: usize, zeros: usize, most_zeros: impl Fn(usize) -> usize) -> Result<Self> {
        check_table(zeros as f64, ClosedForm::multinomial(&[ones, zeros]).log2())?;
        let mut row = vec![N::zero(); zeros + 1];
        row[0] = N::from(1);
        for t in 0..=ones {
            for s in 1..=zeros.min(most_zeros(t)) {
                let (left, right) = row.split_at_mut(s);
                right[0] += &left[s - 1];
                tick(right[0].cost() / 4)?;
            }
        }
        Ok(Self { row, none: N::zero() })
    }
}

impl<N: Count> BitCounter<N> for KaryRow<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        let zeros = self.row.len() - 1;
        Ok((&self.row[zeros], zeros.checked_sub(1).map_or(&self.none, |s| &self.row[s])))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        if !one {
            self.row.pop();
            return Ok(());
        }
        for s in (1..self.row.len()).rev() {
            let (left, right) = self.row.split_at_mut(s);
            right[0] -= &left[s - 1];
            tick(right[0].cost() / 4)?;
        }
        Ok(())
    }
}

/// Keeps the diagonal of one length, from height 0 up to the present height only. Suits complete
/// words, whose height is typically the square root of their length.
pub struct KaryBand<N> {
    k: usize,
    length: usize,
    band: VecDeque<N>,
    count: N,
    /// The complete words of the last length that `k` divided, and their number.
    complete: (ClosedForm, Rank),
}

impl<N: Count> KaryBand<N> {
    /// `size` counts the complete words with `ones` ones.
    pub fn new(ones: usize, k: usize, size: &ClosedForm) -> Result<Self> {
        check_table(ones as f64, size.log2())?;
        let value = size.exact()?;
        Ok(Self {
            k,
            length: k * ones,
            band: [N::from_rank(value)].into(),
            count: N::zero(),
            complete: (size.clone(), value.clone()),
        })
    }
}

impl<N: Count> BitCounter<N> for KaryBand<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        self.count.clone_from(&self.band[self.band.len() - 1]);
        self.length -= 1;
        if self.length.is_multiple_of(self.k) {
            let ones = self.length / self.k;
            let zeros = self.length - ones;
            let shorter = ClosedForm::complete(&[ones, zeros], zeros);
            let value = shorter.exact_from(&self.complete.0, &self.complete.1)?;
            self.band.push_front(N::from_rank(&value));
            self.complete = (shorter, value);
        }
        let band = self.band.make_contiguous();
        for index in 1..band.len() {
            let (lower, higher) = band.split_at_mut(index);
            higher[0] -= &lower[index - 1];
            tick(higher[0].cost() / 4)?;
        }
        tick(self.count.cost())?;
        Ok((&self.count, &band[band.len() - 1]))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        if one {
            self.band.pop_back();
        }
        Ok(())
    }
}
