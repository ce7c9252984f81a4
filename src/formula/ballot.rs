//! Binomials and ballot numbers, each found from its neighbour by one product and one quotient.

use super::closed_form::ClosedForm;
use super::counters::BitCounter;
use super::number::Count;
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// Counts prefixes in which a one rises by 1 and a zero falls by `fall`; 0 allows every word.
pub struct Ballot<N> {
    ones: usize,
    zeros: usize,
    fall: usize,
    count: N,
    ending_in_zero: N,
}

impl<N: Count> Ballot<N> {
    /// `size` is `ClosedForm::ballot(ones, zeros, fall)`, passed in because it caches its value.
    pub fn new(ones: usize, zeros: usize, fall: usize, size: &ClosedForm) -> Result<Self> {
        Ok(Self {
            ones,
            zeros,
            fall,
            count: N::from_rank(size.exact()?),
            ending_in_zero: N::zero(),
        })
    }
}

impl<N: Count> BitCounter<N> for Ballot<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        tick(self.count.cost())?;
        let above = self.ones - self.fall * self.zeros + 1;
        self.ending_in_zero.clone_from(&self.count);
        self.ending_in_zero
            .scale(self.zeros * (above + self.fall), (self.ones + self.zeros) * above);
        Ok((&self.count, &self.ending_in_zero))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        if one {
            self.ones -= 1;
            self.count -= &self.ending_in_zero;
        } else {
            self.zeros -= 1;
            std::mem::swap(&mut self.count, &mut self.ending_in_zero);
        }
        Ok(())
    }
}
