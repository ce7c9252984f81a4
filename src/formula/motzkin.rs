//! Counts of Motzkin prefixes: by reflection, a difference of two trinomials.

use super::closed_form::ClosedForm;
use super::counters::DipCounter;
use super::number::Count;
use crate::base::error::Result;
use crate::base::interrupt::tick;

const FLAT: usize = 1;
const UP: usize = 2;

/// Follows a content with classes down, flat and up.
pub struct Reflection<N> {
    arrangements: N,
    /// The arrangements of the flats and ups alone.
    without_downs: N,
}

impl<N: Count> Reflection<N> {
    pub fn new(counts: &[usize]) -> Result<Self> {
        Ok(Self {
            arrangements: N::from_rank(ClosedForm::multinomial(counts).exact()?),
            without_downs: N::from_rank(ClosedForm::multinomial(&counts[1..]).exact()?),
        })
    }
}

impl<N: Count> DipCounter<N> for Reflection<N> {
    /// Each trinomial sums over the number of downs by the hockey-stick identity.
    fn cumulative(&mut self, counts: &[usize], head: usize, zeros: usize) -> Result<N> {
        tick(4 * self.arrangements.cost())?;
        let others = counts[FLAT] + counts[UP];
        let mut all = self.arrangements.clone();
        if zeros < counts[0] {
            all.scale(counts[0], counts[0] + others);
        }
        let ups_left = counts[UP] - usize::from(head == UP);
        let dipping = all.scaled(counts[head] * zeros, (ups_left + 1) * (others + 1));
        all.scale(counts[head], others);
        all -= &dipping;
        all -= &self.without_downs.scaled(counts[head], others);
        Ok(all)
    }

    fn remove(&mut self, counts: &[usize], class: usize) -> Result<()> {
        let others = counts[FLAT] + counts[UP];
        self.arrangements.scale(counts[class], counts[0] + others);
        if class != 0 {
            self.without_downs.scale(counts[class], others);
        }
        tick(2 * self.arrangements.cost())
    }
}
