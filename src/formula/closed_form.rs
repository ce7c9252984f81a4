//! Closed-form counts: a multinomial coefficient times a small fraction.

use std::f64::consts::LN_2;
use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::One;

use super::number::INEXACT;
use super::number::{Count, Rank};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};

/// Up to this many factors, multiplying them in turn beats sieving for primes.
const FEW_FACTORS: usize = 200;

/// `multinomial(parts) * factor / divisor`, which must be whole.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    /// Descending.
    parts: Vec<usize>,
    factor: usize,
    divisor: usize,
    value: OnceLock<Rank>,
}

impl ClosedForm {
    pub fn multinomial(parts: &[usize]) -> Self {
        let mut parts = parts.to_vec();
        parts.sort_unstable_by(|a, b| b.cmp(a));
        Self { parts, factor: 1, divisor: 1, value: OnceLock::new() }
    }

    pub fn times(self, factor: usize, divisor: usize) -> Self {
        Self { factor, divisor, value: OnceLock::new(), ..self }
    }

    /// The prefixes of `ones` and `zeros` in which every zero follows `fall` ones of its own.
    pub fn ballot(ones: usize, zeros: usize, fall: usize) -> Self {
        Self::multinomial(&[ones, zeros]).times(ones - fall * zeros + 1, ones + 1)
    }

    /// The complete Lukasiewicz words of a content that has `zeros` zeros (the cycle lemma).
    pub fn complete(parts: &[usize], zeros: usize) -> Self {
        Self::multinomial(parts).times(1, zeros + 1)
    }

    fn total(&self) -> usize {
        self.parts.iter().sum()
    }

    /// The logarithm, with an absolute error below 1e-6 for words within the length limit.
    pub fn log2(&self) -> f64 {
        let ln_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
        let below: f64 = self.parts.iter().filter(|&&c| c > 1).map(|&c| ln_factorial(c)).sum();
        (ln_factorial(self.total()) - below + (self.factor as f64 / self.divisor as f64).ln())
            / LN_2
    }

    pub fn exact(&self) -> Result<&Rank> {
        cached(&self.value, || {
            let in_machine_words = self.steps().try_fold(1u128, |value, (factor, divisor)| {
                let product = value.checked_mul(factor as u128)?;
                debug_assert!(product.is_multiple_of(divisor as u128), "{INEXACT}");
                Some(product / divisor as u128)
            });
            if let Some(value) = in_machine_words {
                return Ok(Rank::Small(value));
            }
            let mut value = BigUint::one();
            if self.total() - self.parts[0] <= FEW_FACTORS {
                self.steps().for_each(|(factor, divisor)| value.scale(factor, divisor));
            } else {
                value = self.multinomial_from_primes()?.scaled(self.factor, self.divisor);
            }
            Ok(value.into())
        })
    }

    /// Fractions whose running products are all whole and end at the value.
    fn steps(&self) -> impl Iterator<Item = (usize, usize)> {
        let largest = self.parts.first().copied().unwrap_or(0);
        let divisors = self.parts.iter().skip(1).flat_map(|&part| 1..=part);
        (largest + 1..).zip(divisors).chain([(self.factor, self.divisor)])
    }

    /// Legendre's formula gives each prime's power, so nothing large is ever divided.
    fn multinomial_from_primes(&self) -> Result<BigUint> {
        let total = self.total();
        let power = |n: usize, prime: usize| {
            std::iter::successors(Some(n / prime), |&q| (q >= prime).then(|| q / prime))
                .sum::<usize>()
        };
        let mut composite = vec![false; total + 1];
        let mut factors = Vec::new();
        for prime in 2..=total {
            if composite[prime] {
                continue;
            }
            (prime * prime..=total).step_by(prime).for_each(|multiple| composite[multiple] = true);
            let parts = self.parts.iter().take_while(|&&part| part >= prime);
            let below: usize = parts.map(|&part| power(part, prime)).sum();
            factors.extend(std::iter::repeat_n(prime, power(total, prime) - below));
            tick(32 + total / prime)?;
        }
        product(&factors)
    }

    /// `other / self` as a numerator and a denominator: cheap when the two contents are close.
    pub fn ratio_to(&self, other: &Self) -> Result<(BigUint, BigUint)> {
        let mut above = vec![other.factor, self.divisor];
        let mut below = vec![self.factor, other.divisor];
        let mut factorial_ratio = |top: usize, bottom: usize| {
            above.extend(bottom + 1..=top);
            below.extend(top + 1..=bottom);
        };
        factorial_ratio(other.total(), self.total());
        let part = |form: &Self, index: usize| form.parts.get(index).copied().unwrap_or(0);
        for index in 0..self.parts.len().max(other.parts.len()) {
            factorial_ratio(part(self, index), part(other, index));
        }
        Ok((product(&above)?, product(&below)?))
    }

    /// The value, found from a neighbour's where that is the shorter way.
    pub fn exact_from(&self, neighbour: &Self, value: &Rank) -> Result<Rank> {
        let distance = self.total().abs_diff(neighbour.total());
        let factors = self.total() - self.parts.first().copied().unwrap_or(0);
        let Rank::Big(value) = value else { return self.exact().cloned() };
        if distance > factors {
            return self.exact().cloned();
        }
        let (above, below) = neighbour.ratio_to(self)?;
        tick(value.cost() * (1 + above.bits() as usize / 64))?;
        debug_assert!(value * &above % &below == BigUint::ZERO, "{INEXACT}");
        Ok((value * above / below).into())
    }
}

/// Multiplies halves of equal size, which is where fast multiplication pays.
fn product(factors: &[usize]) -> Result<BigUint> {
    if factors.len() <= 32 {
        return Ok(factors.iter().fold(BigUint::one(), |result, &factor| result * factor as u64));
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let result = product(left)? * product(right)?;
    tick(result.cost() * 16)?;
    Ok(result)
}

/// `C(n, k)`, where `k` or `n - k` is small.
pub fn binomial<N: Count>(n: usize, k: usize) -> N {
    let mut value = N::from(u64::from(k <= n));
    (1..=k.min(n.saturating_sub(k))).for_each(|i| value.scale(n + 1 - i, i));
    value
}
