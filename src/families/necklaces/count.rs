//! Counts of necklaces, by Burnside's lemma, and of Lyndon words, by Mobius inversion.

use crate::base::error::Result;
use crate::base::limits::check_size_bits;
use crate::formula::Rank;
use crate::list::Bounds;

/// Euler's totient and the Mobius function.
pub fn totient_and_mobius(mut n: usize) -> (usize, i32) {
    let (mut totient, mut mobius, mut prime) = (1, 1, 2);
    while n > 1 {
        prime = if prime * prime > n { n } else { prime };
        if n.is_multiple_of(prime) {
            (n, totient, mobius) = (n / prime, totient * (prime - 1), -mobius);
            while n.is_multiple_of(prime) {
                (n, totient, mobius) = (n / prime, totient * prime, 0);
            }
        }
        prime += 1;
    }
    (totient, mobius)
}

/// Ascending; of 0, just 1.
pub fn divisors(n: usize) -> Vec<usize> {
    let small = (1..=n.max(1).isqrt()).filter(|&divisor| n.is_multiple_of(divisor));
    let large =
        small.clone().rev().map(|divisor| n / divisor).filter(|&divisor| divisor * divisor > n);
    small.chain(large).collect()
}

/// The size is within a factor of 2 of the words divided by their rotations, or else 1.
pub fn bounds(log2_words: f64, length: usize) -> Bounds {
    let typical = log2_words - (length.max(1) as f64).log2();
    Bounds::between(typical - 1.0, (typical + 1.0).max(0.0))
}

/// `repeating` counts the words that are a shorter word so many times over, for each of `repeats`.
pub fn size(
    (length, bounds): (usize, Bounds),
    repeats: &[usize],
    aperiodic: bool,
    repeating: impl Fn(usize) -> Result<Rank>,
) -> Result<Rank> {
    check_size_bits(bounds.low)?;
    let (mut added, mut removed) = (Rank::ZERO, Rank::ZERO);
    for &repeats in repeats {
        let (totient, mobius) = totient_and_mobius(repeats);
        let factor = if aperiodic { mobius.unsigned_abs() as usize } else { totient };
        let sum = if aperiodic && mobius < 0 { &mut removed } else { &mut added };
        *sum = &*sum + &(&repeating(repeats)? * &Rank::from(factor));
    }
    let size = (&added - &removed).div_rem(&length.max(1).into()).0;
    check_size_bits(size.bits() as f64).map(|()| size)
}
