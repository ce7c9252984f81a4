//! Binary necklaces and Lyndon words of fixed weight. Greatest rotations form a bubble language,
//! and their complements are the least rotations.

use std::sync::Arc;

use num_integer::Integer;

use super::bubble::bubble_words;
use super::membership::Membership;
use crate::counting::{ClosedForm, Rank};
use crate::error::Result;
use crate::limits::{check_length, check_size_bits};
use crate::list::{AnyList, Bounds, Code, List, Move, Outline, Recoded, empty};
use crate::set::{Content, Sampler, Slope, Weights, Word, shuffled};

/// Least rotations with this many ones; `aperiodic` keeps only the Lyndon words.
pub fn necklaces(length: usize, ones: usize, aperiodic: bool) -> Result<AnyList> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(empty(length)) };
    if aperiodic && length > 1 && (ones == 0 || zeros == 0) {
        return Ok(empty(length));
    }
    check_length(length)?;
    let rotations = GreatestRotations { ones: zeros, zeros: ones, aperiodic };
    let inner = bubble_words(length, zeros, Arc::new(rotations), true)?;
    Ok(Recoded::list(inner, Complement(Content::of_bits(ones, zeros, Slope::FREE))))
}

struct GreatestRotations {
    ones: usize,
    zeros: usize,
    aperiodic: bool,
}

/// The period of `bits` if it is its own greatest rotation (Duval's scan).
fn period_if_greatest(bits: &[u8]) -> Option<usize> {
    let mut period = 1;
    for (position, &bit) in bits.iter().enumerate().skip(1) {
        let earlier = bits[position - period];
        if bit > earlier {
            return None;
        }
        period = if bit < earlier { position + 1 } else { period };
    }
    bits.len().is_multiple_of(period).then_some(period)
}

/// The same test for a word that fits a machine word. Only rotations that start with as many ones
/// as the word does can compete with it, and there are few.
#[inline]
fn is_greatest_packed(word: u64, length: usize, strictly: bool) -> bool {
    let (length, leading) = (length as u32, word.leading_ones());
    if leading == 0 || word << (length - 1) != 0 {
        return (word == 0 || leading == length) && (!strictly || length == 1);
    }
    let mut rivals =
        (1..leading).fold(word, |starts, shift| starts & word << shift) & u64::MAX >> 1;
    while rivals != 0 {
        let shift = 63 - rivals.trailing_zeros();
        let rotation = (word << shift | word >> (length - shift)) & u64::MAX << (64 - length);
        if rotation > word || (strictly && rotation == word) {
            return false;
        }
        rivals &= rivals - 1;
    }
    true
}

/// Where the greatest rotation of `word` starts, by elimination between two candidates.
fn greatest_rotation(word: &[u32]) -> usize {
    let length = word.len();
    let at = |position: usize| word[if position < length { position } else { position - length }];
    let (mut best, mut rival, mut matched) = (0, 1, 0);
    while rival < length && matched < length {
        match at(best + matched).cmp(&at(rival + matched)) {
            std::cmp::Ordering::Equal => matched += 1,
            std::cmp::Ordering::Greater => (rival, matched) = (rival + matched + 1, 0),
            std::cmp::Ordering::Less => {
                best = rival.max(best + matched + 1);
                (rival, matched) = (best + 1, 0);
            }
        }
    }
    best
}

/// Euler's totient and the Mobius function.
fn totient_and_mobius(mut n: usize) -> (usize, i32) {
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

impl GreatestRotations {
    fn length(&self) -> usize {
        self.ones + self.zeros
    }

    /// How many times over a word of this content can repeat.
    fn repeats(&self) -> Vec<usize> {
        let most = self.ones.gcd(&self.zeros).max(1);
        (1..=most).filter(|&repeats| most.is_multiple_of(repeats)).collect()
    }

    /// The words that are a shorter word, `repeats` times over.
    fn repeating(&self, repeats: usize) -> ClosedForm {
        ClosedForm::multinomial(&[self.ones / repeats, self.zeros / repeats])
    }
}

impl Membership for GreatestRotations {
    fn contains(&self, bits: &[u8]) -> Result<bool> {
        let fits = |period| !self.aperiodic || period == bits.len();
        Ok(bits.is_empty() || period_if_greatest(bits).is_some_and(fits))
    }

    #[inline]
    fn contains_packed(&self, word: u64, length: usize) -> Result<bool> {
        Ok(is_greatest_packed(word, length, self.aperiodic))
    }

    fn refusal(&self) -> &'static str {
        match self.aperiodic {
            true => "it is not strictly less than its other rotations",
            false => "it is not the least of its rotations",
        }
    }

    fn log2_size(&self) -> Option<Bounds> {
        // The size is within a factor of 2 of the words divided by their rotations, or else 1.
        let typical = self.repeating(1).log2() - (self.length().max(1) as f64).log2();
        Some(Bounds::between(typical - 1.0, (typical + 1.0).max(0.0)))
    }

    /// Burnside's lemma for necklaces, Mobius inversion for Lyndon words.
    fn size(&self) -> Option<Result<Rank>> {
        let count = || {
            check_size_bits(self.log2_size().map_or(0.0, |bounds| bounds.low))?;
            let (mut added, mut removed) = (Rank::ZERO, Rank::ZERO);
            for repeats in self.repeats() {
                let (totient, mobius) = totient_and_mobius(repeats);
                let factor = if self.aperiodic { mobius.unsigned_abs() as usize } else { totient };
                let sum = if self.aperiodic && mobius < 0 { &mut removed } else { &mut added };
                *sum = &*sum + &(self.repeating(repeats).exact()? * &Rank::from(factor));
            }
            let size = (&added - &removed).div_rem(&self.length().max(1).into()).0;
            check_size_bits(size.bits() as f64).map(|()| size)
        };
        Some(count())
    }

    /// A uniform pair of a rotation and a word that it fixes lies in a uniform necklace.
    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        let choices = if self.aperiodic { vec![1] } else { self.repeats() };
        let weights = Weights::new(choices.len(), {
            let choices = choices.clone();
            move |at| self.repeating(choices[at]).times(totient_and_mobius(choices[at]).0, 1)
        })?;
        Ok(Some(Box::new(move |rng| {
            loop {
                let repeats = choices[weights.choose(rng)?];
                let content =
                    Content::of_bits(self.ones / repeats, self.zeros / repeats, Slope::FREE);
                let mut unit = shuffled(content.sorted(), rng)?;
                let start = greatest_rotation(&unit);
                unit.rotate_left(start);
                let word = unit.repeat(repeats);
                if self.contains(&word.iter().map(|&bit| bit as u8).collect::<Vec<_>>())? {
                    return Ok(word);
                }
            }
        })))
    }
}

/// Holds the content of the complemented words.
struct Complement(Content);

impl Code for Complement {
    fn encode(&self, inner: &[u32]) -> Word {
        inner.iter().map(|bit| bit ^ 1).collect()
    }

    fn decode(&self, word: &[u32]) -> Word {
        self.encode(word)
    }

    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()> {
        self.0.check(word)?;
        inner.check(&self.decode(word))
    }

    fn outline(&self, inner: Outline) -> Outline {
        inner
    }

    #[inline]
    fn recode_move(&self, inner: Move) -> Move {
        inner.complemented()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_rotation_routines_agree_with_the_definition() {
        for length in 1..=13usize {
            for packed in 0..1u32 << length {
                let word: Word = (0..length).map(|position| packed >> position & 1).collect();
                let bits: Vec<u8> = word.iter().map(|&bit| bit as u8).collect();
                let rotation = |start: usize| [&word[start..], &word[..start]].concat();
                let greatest = (0..length).map(rotation).max().unwrap();
                let strictly = (1..length).all(|start| rotation(start) < word);
                assert_eq!(rotation(greatest_rotation(&word)), greatest);
                assert_eq!(
                    is_greatest_packed(u64::from(packed).reverse_bits(), length, false),
                    word == greatest
                );
                assert_eq!(
                    is_greatest_packed(u64::from(packed).reverse_bits(), length, true),
                    strictly
                );
                assert_eq!(period_if_greatest(&bits).is_some(), word == greatest);
                assert_eq!(period_if_greatest(&bits) == Some(length), strictly);
            }
        }
    }
}
