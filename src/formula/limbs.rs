//! The big integers of the ranking loops.
//!
//! Those loops spend their time on divisions that are known to be exact. `BigUint` can only do
//! them with the CPU's divide instruction; multiplying by an inverse modulo 2^64 (Jebelean's
//! method) is several times faster, but needs the digits in place.

use std::cmp::Ordering;
use std::ops::{AddAssign, SubAssign};

use num_bigint::BigUint;

use super::number::INEXACT;
use super::number::{Count, Rank};

/// Digits in base 2^64, the least first, with no leading zero.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Limbs(Vec<u64>);

/// The number with these digits in base 2^64, the least first.
pub fn from_digits(digits: &[u64]) -> BigUint {
    BigUint::new(digits.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]).collect())
}

impl Limbs {
    #[inline]
    fn trim(&mut self) {
        while self.0.pop_if(|limb| *limb == 0).is_some() {}
    }
}

impl Clone for Limbs {
    fn clone(&self) -> Self {
        let mut limbs = Vec::with_capacity(self.0.len() + 2);
        limbs.extend_from_slice(&self.0);
        Self(limbs)
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl From<u64> for Limbs {
    fn from(value: u64) -> Self {
        Self(if value == 0 { Vec::new() } else { vec![value] })
    }
}

impl Ord for Limbs {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl PartialOrd for Limbs {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Applies `operation` digit by digit, passing on its carry; returns the last carry.
#[inline(always)]
fn ripple(limbs: &mut [u64], other: &[u64], operation: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (common, rest) = limbs.split_at_mut(other.len());
    let mut carry = false;
    for (limb, &amount) in common.iter_mut().zip(other) {
        let (partial, first) = operation(*limb, amount);
        let (result, second) = operation(partial, carry.into());
        (*limb, carry) = (result, first | second);
    }
    for limb in rest {
        if !carry {
            break;
        }
        (*limb, carry) = operation(*limb, 1);
    }
    carry
}

impl AddAssign<&Self> for Limbs {
    fn add_assign(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        if ripple(&mut self.0, &other.0, u64::overflowing_add) {
            self.0.push(1);
        }
    }
}

impl SubAssign<&Self> for Limbs {
    fn sub_assign(&mut self, other: &Self) {
        let borrowed = ripple(&mut self.0, &other.0, u64::overflowing_sub);
        assert!(!borrowed, "a count is never negative");
        self.trim();
    }
}

impl Count for Limbs {
    fn from_rank(rank: &Rank) -> Self {
        Self(rank.big().to_u64_digits())
    }

    fn into_rank(self) -> Rank {
        from_digits(&self.0).into()
    }

    fn scale(&mut self, factor: usize, divisor: usize) {
        debug_assert!(
            self.clone().into_rank().big().as_ref() * factor % divisor == BigUint::ZERO,
            "{INEXACT}"
        );
        let shift = divisor.trailing_zeros();
        let (factor, odd) = (factor as u128, divisor as u64 >> shift);
        // Newton's iteration doubles the correct bits, from five.
        let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        let inverse = (0..4).fold(odd.wrapping_mul(3) ^ 2, refine);

        // One pass multiplies, divides by the odd part, and shifts out the rest a digit behind.
        let (mut carry, mut borrow) = (0, 0);
        let mut next_digit = |limb: u64| {
            let product = u128::from(limb) * factor + carry;
            carry = product >> 64;
            let (difference, under) = (product as u64).overflowing_sub(borrow);
            let digit = difference.wrapping_mul(inverse);
            borrow = ((u128::from(digit) * u128::from(odd)) >> 64) as u64 + u64::from(under);
            digit
        };
        self.0.push(0);
        let mut low = next_digit(self.0[0]);
        for index in 1..self.0.len() {
            let high = next_digit(self.0[index]);
            self.0[index - 1] = ((u128::from(high) << 64 | u128::from(low)) >> (shift % 64)) as u64;
            low = high;
        }
        self.0.pop();
        self.0.push(low >> shift);
        self.trim();
    }

    fn cost(&self) -> usize {
        32 + 3 * self.0.len()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::machine::Random;

    #[test]
    fn arithmetic_agrees_with_num_bigint() {
        let mut rng = Random::seed_from_u64(0);
        let mut number = |digits: usize| {
            let mut digit = || [0, 1, u32::MAX, rng.random()][rng.random_range(0..4)];
            BigUint::new((0..digits).map(|_| digit()).collect())
        };
        let limbs = |value: &BigUint| Limbs::from_rank(&value.clone().into());
        for case in 0..20_000 {
            let (a, b) = (number(case % 11), number(case % 7));
            let [factor, divisor] = [number(2), number(2)].map(|n| usize::try_from(n).unwrap());
            assert_eq!(limbs(&a).cmp(&limbs(&b)), a.cmp(&b));
            let mut sum = limbs(&a);
            sum += &limbs(&b);
            assert_eq!(sum.clone().into_rank(), (&a + &b).into());
            sum -= &limbs(&a);
            assert_eq!(sum, limbs(&b));
            let divisor = divisor.max(1);
            assert_eq!(limbs(&(&a * divisor)).scaled(factor, divisor), limbs(&(&a * factor)));
            assert_eq!(limbs(&a).scaled(divisor, divisor), limbs(&a));
        }
    }
}
