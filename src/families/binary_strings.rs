//! All bit words whose weight lies in a range, in the cycle of Stevens and Williams.
//!
//! The words `0...01...1` come first, by rising weight. Then, by falling weight, come the others:
//! the complements of the combinations, in reverse and without the sorted one.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::combinations::combinations;
use super::flips::Flips;
use crate::base::error::{Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{check_length, check_size_bits};
use crate::formula::{ClosedForm, Count, Rank};
use crate::list::{
    Access, Alphabet, AnyList, Bounds, Contents, List, Move, Moves, Outline, Parts, RowSource,
    Stepper, Transform, empty, operation_cost,
};
use crate::machine::{
    AnyMachine, Bits, Draws, End, Sampler, Slope, Weights, Word, check_symbols, shuffled,
};
use crate::order::coollex::steps;

pub fn binary_strings(length: usize, fewest: usize, most: usize) -> Result<AnyList> {
    let most = most.min(length);
    if fewest > most {
        return Ok(empty(length));
    }
    check_length(length)?;
    Ok(Arc::new(BinaryStrings { length, fewest, most, size: OnceLock::new() }))
}

struct BinaryStrings {
    length: usize,
    fewest: usize,
    most: usize,
    size: OnceLock<Rank>,
}

fn complement(word: &[u32]) -> Word {
    word.iter().map(|bit| bit ^ 1).collect()
}

fn weight(word: &[u32]) -> usize {
    word.iter().filter(|&&bit| bit == 1).count()
}

impl BinaryStrings {
    fn rising(&self, ones: usize) -> Word {
        (0..self.length).map(|position| u32::from(position + ones >= self.length)).collect()
    }

    fn count(&self, ones: usize) -> ClosedForm {
        ClosedForm::multinomial(&[ones, self.length - ones])
    }

    /// The combinations whose complements have this weight.
    fn complements(&self, ones: usize) -> Result<AnyList> {
        combinations(self.length, self.length - ones)
    }

    /// The weights that have more words than the rising one.
    fn mixed(&self) -> std::ops::Range<usize> {
        self.fewest.max(1)..(self.most + 1).min(self.length)
    }

    fn last_of_weight(&self, ones: usize) -> Result<Option<Word>> {
        Ok(self.complements(ones)?.first()?.map(|word| complement(&word)))
    }

    /// The first weight, from the most down, that `is_wanted(weight, end)` accepts, with `end`, the
    /// rank after its last word. If none is accepted, the lightest.
    fn find_weight(&self, is_wanted: impl Fn(usize, &Rank) -> bool) -> Result<(usize, Rank)> {
        let mut count = self.count(self.most).exact()?.clone();
        let mut end = Rank::from(self.most - self.fewest + 1);
        let mut ones = self.most;
        loop {
            end = &(&end + &count) - &Rank::ONE;
            if ones == self.fewest || is_wanted(ones, &end) {
                return Ok((ones, end));
            }
            let (factor, divisor) = (ones, self.length - ones + 1);
            tick(count.bits() as usize / 8)?;
            count = match count {
                Rank::Small(count) if count >> 100 == 0 => {
                    count.scaled(factor, divisor).into_rank()
                }
                count => BigUint::from_rank(&count).scaled(factor, divisor).into(),
            };
            ones -= 1;
        }
    }
}

impl List for BinaryStrings {
    fn outline(&self) -> Outline {
        Outline {
            width: self.length,
            largest_symbol: 1,
            contents: Contents::Several,
            access: Access::Ranked,
            moves: Moves::None,
        }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        let weights = self.most - self.fewest + 1;
        if weights > self.length {
            return Ok(Some(Bounds::between(self.length as f64, self.length as f64)));
        }
        let largest = self.count((self.length / 2).clamp(self.fewest, self.most)).log2();
        let all = (largest + (weights as f64).log2()).min(self.length as f64);
        Ok(Some(Bounds::between(largest, all)))
    }

    fn size(&self) -> Result<Rank> {
        let size = cached(&self.size, || {
            check_size_bits(self.log2_size()?.map_or(0.0, |bounds| bounds.low))?;
            let size = match self.most - self.fewest == self.length {
                true if self.length < 128 => Rank::Small(1 << self.length),
                true => (BigUint::from(1u8) << self.length).into(),
                false => self.find_weight(|_, _| false)?.1,
            };
            check_size_bits(size.bits() as f64).map(|()| size)
        });
        size.cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.length), 1)?;
        if !(self.fewest..=self.most).contains(&weight(word)) {
            reject!("it has {} ones, not {} to {}", weight(word), self.fewest, self.most);
        }
        Ok(())
    }

    fn first(&self) -> Result<Option<Word>> {
        Ok(Some(self.rising(self.fewest)))
    }

    fn last(&self) -> Result<Option<Word>> {
        self.mixed()
            .next()
            .map_or(Ok(Some(self.rising(self.most))), |ones| self.last_of_weight(ones))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        let ones = weight(word);
        let rising = word.is_sorted();
        if rising && ones < self.most {
            *word = self.rising(ones + 1);
            return Ok(true);
        }
        // One step back from the sorted complement, which a rising word is, starts a weight.
        let mut inner = complement(word);
        if !steps::retreat(&mut inner, Slope::FREE) {
            if ones == 0 || !self.mixed().contains(&(ones - 1)) {
                return Ok(false);
            }
            inner = complement(&self.rising(ones - 1));
            steps::retreat(&mut inner, Slope::FREE);
        }
        *word = complement(&inner);
        Ok(true)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let ones = weight(word);
        let before = if word.is_sorted() {
            (ones > self.fewest).then(|| self.rising(ones - 1))
        } else {
            let mut inner = complement(word);
            self.complements(ones)?.advance(&mut inner)?;
            match complement(&inner) {
                before if !before.is_sorted() => Some(before),
                _ if self.mixed().contains(&(ones + 1)) => self.last_of_weight(ones + 1)?,
                _ => Some(self.rising(self.most)),
            }
        };
        Ok(before.map(|before| *word = before).is_some())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let ones = weight(word);
        if word.is_sorted() {
            return Ok((ones - self.fewest).into());
        }
        self.size()?;
        let (_, end) = self.find_weight(|weight, _| weight == ones)?;
        Ok(&(&end - &Rank::ONE) - &self.complements(ones)?.rank(&complement(word))?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        if rank.saturated() <= (self.most - self.fewest) as u128 {
            return Ok(self.rising(self.fewest + rank.saturated() as usize));
        }
        let (ones, end) = self.find_weight(|_, end| rank < end)?;
        Ok(complement(&self.complements(ones)?.unrank(&(&(&end - &Rank::ONE) - rank))?))
    }

    fn rank_cost(&self) -> f64 {
        let bits = self.length.min(24 * self.most.min(self.length - self.fewest));
        (self.length + 4 * (self.most - self.fewest)) as f64 * operation_cost(bits as f64)
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(Some(Box::new(Flips::new(word, self.fewest..=self.most))))
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        let last = self.last()?.filter(|last| *last != self.rising(self.fewest));
        Ok(last.map(|last| Flips::new(&last, self.fewest..=self.most).closing_move()))
    }

    fn row_source(&self) -> RowSource {
        let plain = Parts::plain(Slope::FREE, Alphabet::Two([0, 1]), self.length);
        let transform = Transform { complement: true, ..plain.transform };
        RowSource::Parts(Parts { transform, reversed: true, ..plain })
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        let Self { length, fewest, most, .. } = *self;
        Ok(Some(Arc::new(Bits { length, fewest, most, from })))
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        (!word.is_sorted()).then(|| complement(word))
    }

    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        let weights = Weights::new(self.most - self.fewest + 1, |at| self.count(self.fewest + at))?;
        Ok(Some(Box::new(move |rng| {
            shuffled(self.rising(self.fewest + weights.choose(rng)?), rng).map(Some)
        })))
    }
}
