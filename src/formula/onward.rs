//! Counts for reading a path of two symbols from the left: the ways to go on to its end.

use super::closed_form::ClosedForm;
use super::counters::BitCounter;
use super::number::Count;
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// Going on to the end is a prefix of the path that is read backwards, with its bits flipped.
pub struct Backwards<N> {
    flipped: Box<dyn BitCounter<N>>,
    split: [N; 2],
}

impl<N: Count> Backwards<N> {
    pub fn new(flipped: impl BitCounter<N> + 'static) -> Self {
        Self { flipped: Box::new(flipped), split: Default::default() }
    }
}

impl<N: Count> BitCounter<N> for Backwards<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        let ((all, with_one), [count, with_zero]) = (self.flipped.split()?, &mut self.split);
        count.clone_from(all);
        with_zero.clone_from(all);
        *with_zero -= with_one;
        Ok((count, with_zero))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        self.flipped.strip(!one)
    }
}

/// Steps of one up and one down. By reflection, those ways that dip are as many as all the ways with
/// `end + 1` fewer ones, if the path ends at height `end`.
pub struct Reflected<N> {
    length: usize,
    /// For all the ways and for the reflected ones: their ones, and how many they are.
    binomials: [(usize, N); 2],
    split: [N; 2],
}

impl<N: Count> Reflected<N> {
    /// There is a zero, and as many ones at least.
    pub fn new(ones: usize, zeros: usize) -> Result<Self> {
        let length = ones + zeros;
        let of = |ones| {
            Result::Ok((
                ones,
                N::from_rank(ClosedForm::multinomial(&[ones, length - ones]).exact()?),
            ))
        };
        Ok(Self { length, binomials: [of(ones)?, of(zeros - 1)?], split: Default::default() })
    }
}

impl<N: Count> BitCounter<N> for Reflected<N> {
    fn split(&mut self) -> Result<(&N, &N)> {
        let ([(ones, all), (fewer, dipping)], [count, with_zero]) =
            (&self.binomials, &mut self.split);
        tick(4 * all.cost())?;
        count.clone_from(all);
        *count -= dipping;
        *with_zero = all.scaled(self.length - ones, self.length);
        *with_zero -= &dipping.scaled(self.length - fewer, self.length);
        Ok((count, with_zero))
    }

    fn strip(&mut self, one: bool) -> Result<()> {
        for (ones, count) in &mut self.binomials {
            count.scale(if one { *ones } else { self.length - *ones }, self.length);
            *ones = ones.saturating_sub(one.into());
        }
        self.length -= 1;
        Ok(())
    }
}
