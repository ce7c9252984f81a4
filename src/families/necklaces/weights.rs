//! The binary necklaces of one length, by rising weight.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use rand::RngExt;

use super::list::{necklace_of, necklaces, of_content};
use super::{count, leap};
use crate::base::error::{Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{check_length, check_working_room};
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, Chain, Contents, Milestones, Moves, Outline, RowSource, Segments,
    Walker,
};
use crate::machine::{Content, Sampler, Slope, Word, check_symbols, random_below};

/// `aperiodic` keeps only the Lyndon words.
pub fn all_necklaces(length: usize, aperiodic: bool) -> Result<AnyList> {
    check_length(length)?;
    check_working_room(length, 12)?;
    if length == 0 {
        return necklaces(0, 0, aperiodic);
    }
    let fewest = usize::from(aperiodic && length > 1);
    let (size, milestones) = Default::default();
    Ok(Arc::new(Chain(ByWeight { length, fewest, aperiodic, size, milestones })))
}

struct ByWeight {
    length: usize,
    /// The fewest ones that a word has, and the fewest zeros.
    fewest: usize,
    aperiodic: bool,
    size: OnceLock<Rank>,
    milestones: Milestones,
}

impl ByWeight {
    /// The words that are a shorter word, `repeats` times over.
    fn repeating(&self, repeats: usize) -> BigUint {
        BigUint::from(1u8) << (self.length / repeats)
    }
}

impl Walker for ByWeight {
    fn leap(&self, word: &[u32], reach: u64) -> Result<Option<Word>> {
        let ones = self.key_of(word)?;
        match (leap::leap(&*self.list(&ones), word, reach)?, self.after(&ones)?) {
            (None, Some(more)) => self.list(&more).first(),
            (later, _) => Ok(later),
        }
    }

    fn milestones(&self) -> &Milestones {
        &self.milestones
    }
}

impl Segments for ByWeight {
    type Key = usize;

    fn first(&self) -> Result<usize> {
        Ok(self.fewest)
    }

    fn last(&self) -> Result<usize> {
        Ok(self.length - self.fewest)
    }

    fn after(&self, &ones: &usize) -> Result<Option<usize>> {
        Ok((ones < self.last()?).then_some(ones + 1))
    }

    fn before(&self, &ones: &usize) -> Result<Option<usize>> {
        Ok((ones > self.fewest).then(|| ones - 1))
    }

    fn list(&self, &ones: &usize) -> AnyList {
        of_content(Content::of_bits(ones, self.length - ones, Slope::FREE), 1, self.aperiodic)
    }

    fn key_of(&self, word: &[u32]) -> Result<usize> {
        Ok(word.iter().filter(|&&bit| bit == 1).count())
    }

    fn start(&self, &ones: &usize) -> Result<Rank> {
        (self.fewest..ones).try_fold(Rank::ZERO, |start, fewer| {
            tick(1000)?;
            Ok(&start + &self.list(&fewer).size()?)
        })
    }

    fn locate(&self, rank: &Rank) -> Result<(usize, Rank)> {
        let (mut ones, mut start) = (self.fewest, Rank::ZERO);
        while let end = &start + &self.list(&ones).size()?
            && end <= *rank
        {
            (ones, start) = (ones + 1, end);
            tick(1000)?;
        }
        Ok((ones, start))
    }

    fn outline(&self) -> Outline {
        let (contents, access, moves) = (Contents::Several, Access::Walked, Moves::OnWord);
        Outline { width: self.length, largest_symbol: 1, contents, access, moves }
    }

    fn log2_size(&self) -> Result<Bounds> {
        Ok(count::bounds(self.length as f64, self.length))
    }

    fn size(&self) -> Result<Rank> {
        let (bounds, repeats) = (self.log2_size()?, count::divisors(self.length));
        let repeating = |repeats| Ok(self.repeating(repeats).into());
        cached(&self.size, || {
            count::size((self.length, bounds), &repeats, self.aperiodic, repeating)
        })
        .cloned()
    }

    fn rank_cost(&self) -> f64 {
        f64::INFINITY
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.length), 1)?;
        match self.key_of(word)? {
            ones if (self.fewest..=self.last()?).contains(&ones) => self.list(&ones).check(word),
            _ => reject!("it repeats one symbol"),
        }
    }

    fn row_source(&self) -> RowSource {
        RowSource::Words
    }

    fn walker(&self) -> Option<&dyn Walker> {
        Some(self)
    }

    /// As for one content.
    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        let (mut total, mut ends) = (BigUint::ZERO, Vec::new());
        // From the lightest, so that the running totals are small.
        for repeats in
            if self.aperiodic { vec![1] } else { count::divisors(self.length) }.into_iter().rev()
        {
            total += self.repeating(repeats) * count::totient_and_mobius(repeats).0;
            ends.push((total.clone(), repeats));
        }
        Ok(Some(Box::new(move |rng| {
            loop {
                let draw = random_below(&total, rng);
                let repeats = ends[ends.partition_point(|(end, _)| *end <= draw)].1;
                let unit =
                    (0..self.length / repeats).map(|_| rng.random::<bool>().into()).collect();
                if let Some(levels) = necklace_of(unit, repeats, self.aperiodic)? {
                    return Ok(Some(levels.iter().map(|level| level ^ 1).collect()));
                }
            }
        })))
    }
}
