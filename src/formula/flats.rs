//! Counts of Lukasiewicz prefixes that are mostly flats.
//!
//! A flat never decides whether a path dips, so a count is that of the content without flats, times
//! the ways to place them. The first factor changes only when a rising symbol is taken off.

use num_bigint::BigUint;

use super::closed_form::ClosedForm;
use super::counters::DipCounter;
use super::lukasiewicz::FirstDips;
use super::number::Count;
use crate::base::error::Result;
use crate::base::interrupt::tick;

const FLAT: usize = 1;

/// Follows a content whose classes are down, flat, and then the rising ones.
pub struct Flats {
    flatless: FirstDips,
    /// By head, then by number of zeros: the flatless prefixes without that head. Empty if stale.
    known: Vec<Vec<BigUint>>,
}

fn without_flats<T: Copy>(by_class: &[T]) -> Vec<T> {
    [&by_class[..FLAT], &by_class[FLAT + 1..]].concat()
}

impl Flats {
    /// Whether this beats [`FirstDips`], which sums over the zeros in one go but has a row per flat.
    pub fn suits(rises: &[i64], counts: &[usize]) -> bool {
        let rising: usize = counts.iter().skip(FLAT + 1).sum();
        rises[FLAT] == 0 && ((counts[FLAT] + rising) / rising.max(1)).pow(2) > counts[0]
    }

    pub fn new(rises: &[i64], counts: &[usize]) -> Result<Self> {
        let flatless = FirstDips::new(&without_flats(rises), &without_flats(counts))?;
        Ok(Self { flatless, known: Vec::new() })
    }

    fn recount(&mut self, counts: &[usize]) -> Result<()> {
        let (content, zeros) = (without_flats(counts), counts[0]);
        let mut known = vec![vec![BigUint::ZERO; zeros + 1]; counts.len()];
        for head in (FLAT + 1..counts.len()).filter(|&head| counts[head] > 0) {
            let mut others = content[1..].to_vec();
            others[head - 2] -= 1;
            known[head][0] = BigUint::from_rank(ClosedForm::multinomial(&others).exact()?);
            let mut fewer = BigUint::ZERO;
            for (y, count) in known[head].iter_mut().enumerate().skip(1) {
                let sum: BigUint = self.flatless.cumulative(&content, head - 1, y)?;
                *count = &sum - fewer;
                fewer = sum;
            }
        }
        // With a flat for a head no symbol is missing, and a prefix ends in a zero or a rise.
        let mut whole = BigUint::ZERO;
        for y in 0..=zeros {
            whole += known[FLAT + 1..].iter().map(|by_zeros| &by_zeros[y]).sum::<BigUint>();
            known[FLAT][y] = whole.clone();
        }
        self.known = known;
        Ok(())
    }
}

impl<N: Count> DipCounter<N> for Flats {
    fn cumulative(&mut self, counts: &[usize], head: usize, zeros: usize) -> Result<N> {
        if self.known.is_empty() {
            self.recount(counts)?;
        }
        let flats = counts[FLAT] - usize::from(head == FLAT);
        let rising = counts[FLAT + 1..].iter().sum::<usize>() - usize::from(head != FLAT);
        let mut placings = BigUint::from_rank(ClosedForm::multinomial(&[flats, rising]).exact()?);
        let mut sum = BigUint::ZERO;
        for (y, flatless) in self.known[head][..=zeros].iter().enumerate().skip(1) {
            placings.scale(flats + rising + y, rising + y);
            sum += flatless * &placings;
            tick(4 * sum.cost())?;
        }
        Ok(N::from_rank(&sum.into()))
    }

    fn remove(&mut self, counts: &[usize], class: usize) -> Result<()> {
        if class <= FLAT {
            return Ok(());
        }
        self.known.clear();
        DipCounter::<N>::remove(&mut self.flatless, &without_flats(counts), class - 1)
    }
}
