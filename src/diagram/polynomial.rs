//! Counts of consecutive values, side by side in one long integer, so that one pass adds them all.

use std::rc::Rc;

use num_bigint::BigUint;

use super::budget::Budget;
use crate::base::error::Result;
use crate::formula::from_digits;

pub struct Polynomial {
    /// `width` digits in base 2^64 for each count, the least first.
    digits: Vec<u64>,
    width: usize,
    /// The logarithm of the sum of the counts, which says how wide one can get.
    log2_total: f64,
}

/// A polynomial, and the value that its first count is for.
pub type Shifted = (Rc<Polynomial>, i64);

/// Adds `source` to the start of `sum`, which has room for the carry.
#[inline]
fn add_digits(sum: &mut [u64], source: &[u64]) {
    let mut carry = 0;
    for (digit, &amount) in sum.iter_mut().zip(source) {
        let total = u128::from(*digit) + u128::from(amount) + carry;
        (*digit, carry) = (total as u64, total >> 64);
    }
    for digit in &mut sum[source.len()..] {
        if carry == 0 {
            break;
        }
        let overflowed;
        (*digit, overflowed) = digit.overflowing_add(1);
        carry = overflowed.into();
    }
    debug_assert_eq!(carry, 0);
}

impl Polynomial {
    pub fn one() -> Self {
        Self { digits: vec![1], width: 1, log2_total: 0.0 }
    }

    fn len(&self) -> usize {
        self.digits.len() / self.width
    }

    pub fn bytes(&self) -> usize {
        96 + 8 * self.digits.len()
    }

    /// The sum of one or more, which it takes out. The budget holds each new polynomial until its last use here.
    pub fn sum(terms: &mut Vec<Shifted>, budget: &mut Budget) -> Result<Shifted> {
        if terms.len() == 1 {
            return Ok(terms.swap_remove(0));
        }
        let low = terms.iter().map(|term| term.1).min().unwrap_or(0);
        let length = terms.iter().map(|(it, at)| (at - low) as usize + it.len()).max().unwrap_or(0);
        let most = terms.iter().fold(0.0, |most, term| term.0.log2_total.max(most));
        let log2_total =
            most + terms.iter().map(|term| (term.0.log2_total - most).exp2()).sum::<f64>().log2();
        // The margin covers the rounding of the logarithms.
        let width = (log2_total + 0.01) as usize / 64 + 1;
        budget.hold(96 + 8 * length * width)?;
        let mut digits = vec![0; length * width];
        for (number, (term, at)) in terms.drain(..).enumerate() {
            let sum = &mut digits[(at - low) as usize * width..];
            if term.width != width {
                let counts = sum.chunks_exact_mut(width).zip(term.digits.chunks_exact(term.width));
                counts.for_each(|(sum, count)| add_digits(sum, count));
            } else if number == 0 {
                sum[..term.digits.len()].copy_from_slice(&term.digits);
            } else if width == 1 {
                sum.iter_mut().zip(&term.digits).for_each(|(sum, count)| *sum += count);
            } else {
                add_digits(sum, &term.digits);
            }
            budget.spend(32 + length * width)?;
            if let Some(unused) = Rc::into_inner(term) {
                budget.release(unused.bytes());
            }
        }
        Ok((Rc::new(Self { digits, width, log2_total }), low))
    }

    /// Each count that is not zero, with its place.
    pub fn counts(&self) -> impl Iterator<Item = (i64, BigUint)> {
        let counts = (0..).zip(self.digits.chunks_exact(self.width));
        counts
            .filter(|(_, count)| count.iter().any(|&digit| digit != 0))
            .map(move |(place, count)| (place, from_digits(count)))
    }
}
