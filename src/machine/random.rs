//! Exactly uniform random choices that need no exact count.

use num_bigint::BigUint;
use rand::distr::{Distribution, Uniform};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::content::{Content, Slope};
use super::state::Word;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::ClosedForm;

pub type Random = rand::rngs::Xoshiro256PlusPlus;
/// Draws uniform words. With `None` it gives up, and ranks are to be drawn instead.
pub type Sampler<'a> = Box<dyn FnMut(&mut Random) -> Result<Option<Word>> + 'a>;

/// What a sampler is wanted for.
#[derive(Clone, Copy)]
pub struct Draws {
    pub count: usize,
    /// Whether the caller draws again for each repeat.
    pub are_distinct: bool,
}

/// A uniform integer below the positive `bound`.
pub fn random_below(bound: &BigUint, rng: &mut Random) -> BigUint {
    let digits = bound.bits().div_ceil(32);
    loop {
        let bits = BigUint::new((0..digits).map(|_| rng.next_u32()).collect());
        let candidate = bits >> (32 * digits - bound.bits());
        if candidate < *bound {
            return candidate;
        }
    }
}

pub fn shuffled(mut word: Word, rng: &mut Random) -> Result<Word> {
    if word.len() < 1 << 16 {
        word.shuffle(rng);
        return tick(4 * word.len()).map(|()| word);
    }
    // The same shuffle, in a form that can be interrupted.
    for last in (1..word.len()).rev() {
        word.swap(last, rng.random_range(0..=last));
        tick(16)?;
    }
    Ok(word)
}

/// A uniform word of a content that ends at height zero. By the cycle lemma, after one more unit
/// step is shuffled in, exactly one rotation is a word with that step at its end.
pub fn complete_word(content: &Content, rng: &mut Random) -> Result<Word> {
    let (slope, mut word) = (content.slope, content.sorted());
    if slope == Slope::FREE {
        return shuffled(word, rng);
    }
    // Where falls are longer than one unit the rises are units, and the mirror image is drawn.
    let mirrored = slope.fall != 1;
    word.push(u32::from(mirrored));
    let mut word = shuffled(word, rng)?;
    let (mut height, mut lowest, mut cut) = (0, 0, 0);
    for (position, &symbol) in word.iter().enumerate() {
        height += if mirrored { -slope.rise(symbol) } else { slope.rise(symbol) };
        if height < lowest {
            (lowest, cut) = (height, position + 1);
        }
    }
    word.rotate_left(cut);
    word.pop();
    if mirrored {
        word.reverse();
    }
    Ok(word)
}

/// Chooses an index with probability proportional to its weight, however large the weights are.
///
/// A uniform index is accepted with probability `weight / (2 * heaviest)`. Floating point decides
/// that unless the draw lands within its error, and then whole numbers do, so the choice is exact.
pub struct Weights<F> {
    weight: F,
    heaviest: ClosedForm,
    chances: Vec<f64>,
    margin: f64,
}

impl<F: Fn(usize) -> ClosedForm> Weights<F> {
    /// `count` is positive.
    pub fn new(count: usize, weight: F) -> Result<Self> {
        let logs = (0..count).map(|index| tick(256).map(|()| weight(index).log2()));
        let mut chances = logs.collect::<Result<Vec<f64>>>()?;
        let heaviest = (0..count).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(0);
        let most = chances[heaviest];
        chances.iter_mut().for_each(|log| *log = (*log - most - 1.0).exp2());
        Ok(Self { heaviest: weight(heaviest), weight, chances, margin: 1e-5 })
    }

    pub fn choose(&self, rng: &mut Random) -> Result<usize> {
        const UNIT: f64 = 1.0 / (1u64 << 53) as f64;
        let indices = Uniform::new(0, self.chances.len()).expect("there is a weight");
        loop {
            tick(16)?;
            let index = indices.sample(rng);
            let draw = rng.next_u64() >> 11;
            let chance = self.chances[index];
            if draw as f64 * UNIT > chance * (1.0 + self.margin) {
                continue;
            }
            if (draw + 1) as f64 * UNIT < chance * (1.0 - self.margin) {
                return Ok(index);
            }
            let (above, below) = self.heaviest.ratio_to(&(self.weight)(index))?;
            if &below * draw + random_below(&below, rng) < above << 52 {
                return Ok(index);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn floating_point_and_exact_decisions_both_follow_the_weights() {
        for margin in [1e-5, 1e9] {
            let binomials = Weights::new(5, |k| ClosedForm::multinomial(&[k, 4 - k])).unwrap();
            let weights = Weights { margin, ..binomials };
            let mut rng = Random::seed_from_u64(1);
            let mut seen = [0.0f64; 5];
            (0..16_000).for_each(|_| seen[weights.choose(&mut rng).unwrap()] += 1.0);
            for (seen, expected) in seen.iter().zip([1e3f64, 4e3, 6e3, 4e3, 1e3]) {
                assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "{seen} for {expected}");
            }
        }
    }
}
