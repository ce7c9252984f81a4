//! The necklaces of one content.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::beads::{Beads, greatest_rotation, is_greatest};
use super::{count, leap, step};
use num_integer::Integer;

use crate::base::error::{Result, reject};
use crate::base::interrupt::cached;
use crate::base::limits::{check_length, check_working_room};
use crate::formula::{ClosedForm, Rank};
use crate::list::{
    Access, AnyList, Bounds, Contents, List, Milestones, Move, Moves, Outline, Stepper, Walker,
    empty, visit_words,
};
use crate::machine::{Content, Draws, End, Sampler, Slope, Weights, Word, shuffled};

/// Those with this many ones; `aperiodic` keeps only the Lyndon words.
pub fn necklaces(length: usize, ones: usize, aperiodic: bool) -> Result<AnyList> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(empty(length)) };
    necklaces_with_content(&[(0, zeros), (1, ones)], aperiodic)
}

/// `runs` pairs each distinct symbol with its count.
pub fn necklaces_with_content(runs: &[(u32, usize)], aperiodic: bool) -> Result<AnyList> {
    let content = Content::new(runs.iter().copied(), Slope::FREE);
    if aperiodic && content.length > 1 && content.symbols.len() == 1 {
        return Ok(empty(content.length));
    }
    check_length(content.length)?;
    check_working_room(content.length, 12)?;
    Ok(of_content(content, runs.iter().map(|run| run.0).max().unwrap_or(0), aperiodic))
}

/// It has a member.
pub fn of_content(content: Content, largest_symbol: u32, aperiodic: bool) -> AnyList {
    let symbols = content.symbols.iter().rev().copied().collect();
    let (size, milestones) = Default::default();
    Arc::new(Necklaces { content, symbols, largest_symbol, aperiodic, size, milestones })
}

/// The necklace of a unit that is repeated, in levels; `None` if it must not repeat, and does.
pub fn necklace_of(mut unit: Word, repeats: usize, aperiodic: bool) -> Result<Option<Word>> {
    let start = greatest_rotation(&unit);
    unit.rotate_left(start);
    let levels = unit.repeat(repeats);
    Ok(is_greatest(&levels, aperiodic)?.then_some(levels))
}

struct Necklaces {
    content: Content,
    /// By level.
    symbols: Arc<[u32]>,
    /// Bit words have the symbol 1, even where it does not occur.
    largest_symbol: u32,
    aperiodic: bool,
    size: OnceLock<Rank>,
    milestones: Milestones,
}

impl Necklaces {
    fn levels(&self, word: &[u32]) -> Word {
        word.iter()
            .map(|&symbol| self.symbols.partition_point(|&other| other > symbol) as u32)
            .collect()
    }

    fn spelled(&self, levels: &[u32]) -> Word {
        levels.iter().map(|&level| self.symbols[level as usize]).collect()
    }

    /// The levels of the sorted word, with each count divided by `repeats`.
    fn sorted(&self, repeats: usize) -> Word {
        let counts = self.content.counts.iter().rev().map(|count| count / repeats);
        Content::new((0..).zip(counts), Slope::FREE).sorted()
    }

    fn first_levels(&self) -> Result<Word> {
        let mut levels = self.sorted(1);
        if let Some(last) = levels.len().checked_sub(1) {
            let reached = levels.count_above(0, last);
            let target = step::slide(&mut levels, last, reached, self.aperiodic)?;
            levels.shift(last, target);
        }
        Ok(levels)
    }

    /// How many times over a word of this content can repeat.
    fn repeats(&self) -> Vec<usize> {
        count::divisors(self.content.counts.iter().fold(0, |common, count| count.gcd(&common)))
    }

    /// The words that are a shorter word, `repeats` times over.
    fn repeating(&self, repeats: usize) -> ClosedForm {
        ClosedForm::multinomial(
            &self.content.counts.iter().map(|count| count / repeats).collect::<Vec<_>>(),
        )
    }

    fn bounds(&self) -> Bounds {
        count::bounds(self.repeating(1).log2(), self.content.length)
    }
}

impl Walker for Necklaces {
    fn leap(&self, word: &[u32], reach: u64) -> Result<Option<Word>> {
        leap::leap(self, word, reach)
    }

    fn milestones(&self) -> &Milestones {
        &self.milestones
    }
}

impl List for Necklaces {
    fn outline(&self) -> Outline {
        let (contents, access, moves) = (Contents::One, Access::Walked, Moves::OnWord);
        Outline {
            width: self.content.length,
            largest_symbol: self.largest_symbol,
            contents,
            access,
            moves,
        }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(Some(self.bounds()))
    }

    fn size(&self) -> Result<Rank> {
        let repeating = |repeats| self.repeating(repeats).exact().cloned();
        cached(&self.size, || {
            count::size(
                (self.content.length, self.bounds()),
                &self.repeats(),
                self.aperiodic,
                repeating,
            )
        })
        .cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.content.check(word)?;
        match (is_greatest(&self.levels(word), self.aperiodic)?, self.aperiodic) {
            (true, _) => Ok(()),
            (false, true) => reject!("it is not strictly less than its other rotations"),
            (false, false) => reject!("it is not the least of its rotations"),
        }
    }

    fn first(&self) -> Result<Option<Word>> {
        Ok(Some(self.spelled(&self.first_levels()?)))
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(Some(self.spelled(&self.sorted(1))))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        let step = step::stepper(self.levels(word), &self.symbols, self.aperiodic).step()?;
        Ok(step.map(|step| step.apply(word)).is_some())
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let mut levels = self.levels(word);
        let has_moved = step::retreat(&mut levels, self.aperiodic)?;
        *word = self.spelled(&levels);
        Ok(has_moved)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let found = visit_words(self, End::First, |rank, met| match met == word {
            true => ControlFlow::Break(rank.into()),
            false => ControlFlow::Continue(()),
        })?;
        Ok(found.expect("every member is listed"))
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut word = self.spelled(&self.first_levels()?);
        self.skip(&mut word, rank.to_u64().unwrap_or(u64::MAX)).map(|_| word)
    }

    fn rank_cost(&self) -> f64 {
        f64::INFINITY
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(Some(step::stepper(self.levels(word), &self.symbols, self.aperiodic)))
    }

    fn walker(&self) -> Option<&dyn Walker> {
        Some(self)
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        Ok(Move::closing(&self.sorted(1), &self.first_levels()?).map(Move::complemented))
    }

    /// A uniform pair of a rotation and a word that it fixes lies in a uniform necklace.
    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        let choices = if self.aperiodic { vec![1] } else { self.repeats() };
        let weights = Weights::new(choices.len(), {
            let choices = choices.clone();
            move |at| self.repeating(choices[at]).times(count::totient_and_mobius(choices[at]).0, 1)
        })?;
        Ok(Some(Box::new(move |rng| {
            loop {
                let repeats = choices[weights.choose(rng)?];
                if let Some(levels) =
                    necklace_of(shuffled(self.sorted(repeats), rng)?, repeats, self.aperiodic)?
                {
                    return Ok(Some(self.spelled(&levels)));
                }
            }
        })))
    }
}
