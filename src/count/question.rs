//! The distribution of some scores and the best objects, where counting beats a scan.

use std::sync::Arc;

use super::best::{Winner, best};
use super::laws::by_law;
use super::reading::Reading;
use super::scored::Bounded;
use super::stretch::Stretch;
use super::tables::{Reach, Tables};
use crate::base::error::Result;
use crate::base::log::note;
use crate::diagram::{
    Budget, Distribution, Include, distribution, of_largest_term, unless_too_costly,
};
use crate::formula::Rank;
use crate::list::{AnyList, Chunk, Code, Layout, RowSource, Slice, is_quick_to_count};
use crate::machine::{Fold, Word};
use crate::plan::counting::{MOST_LISTED, in_place_of_scan};
use crate::rows::Rows;
use crate::score::{AnyScore, Workspace, compared, inside, on_list, scan_time, whole};

/// A slice of those words of `base` that meet some conditions.
pub struct Question<'a> {
    pub slice: &'a Slice,
    pub base: &'a AnyList,
    pub conditions: Vec<Bounded>,
    /// The bytes that it may take, if its caller sees to the time.
    pub room: Option<usize>,
}

/// A score of decimals in whole steps of 10^-`digits`. An object with more steps has a larger score.
#[derive(Clone, Copy)]
pub struct InSteps<'a> {
    pub score: &'a AnyScore,
    pub digits: u32,
}

/// A question in the terms that are counted.
struct Prepared {
    slice: Slice,
    /// Its first scores are those that are asked for.
    reading: Arc<Reading>,
    budget: Budget,
    /// If other words are counted, such as the child counts of trees, the way back.
    code: Option<Arc<dyn Code>>,
}

fn noted<T>(what: &str, answer: Result<Option<T>>) -> Result<Option<T>> {
    let answer = unless_too_costly(answer)?;
    match answer {
        Some(_) => note!("{what}: counted, as that is quicker than a scan"),
        None => note!("{what}: by a scan, as counting would cost more"),
    }
    Ok(answer)
}

impl Question<'_> {
    /// What counting may take; `None` if a scan is too short to beat.
    fn time(&self, asked: &[AnyScore]) -> Result<Option<f64>> {
        let slice = self.slice;
        let Some(size) = slice.list.log2_size()?.filter(|_| slice.stride == Rank::ONE) else {
            return Ok(None);
        };
        if self.room.is_some() {
            return Ok(Some(f64::INFINITY));
        }
        let objects = match &slice.count {
            Some(count) => count.saturated() as f64,
            None if !self.conditions.is_empty() && is_quick_to_count(&*slice.list)? => {
                slice.size()?.saturated() as f64
            }
            None => size.high.exp2(),
        };
        Ok(in_place_of_scan(objects * scan_time(slice, asked.iter())?))
    }

    /// `None` unless the scores can be counted, and that has been `given` time or is worth some.
    fn prepare(&self, asked: &[AnyScore], given: Option<f64>) -> Result<Option<Prepared>> {
        let (mut slice, mut base, mut code) = (self.slice.clone(), self.base.clone(), None);
        if let (RowSource::Through(inner, back), RowSource::Through(list, _)) =
            (base.row_source(), slice.list.row_source())
        {
            (slice.list, base, code) = (list, inner, Some(back));
        }
        let fitted = |score: &AnyScore| match &code {
            Some(code) => inside(&*base, &**code, score),
            None => on_list(&*base, score).map(Some),
        };
        let conditions =
            self.conditions.iter().map(|(score, it)| Ok(fitted(score)?.map(|score| (score, *it))));
        let (Some(scores), Some(conditions)) = (
            asked.iter().map(fitted).collect::<Result<Option<Vec<_>>>>()?,
            conditions.collect::<Result<_>>()?,
        ) else {
            return Ok(None);
        };
        let Some(reading) = Reading::new(&base, &scores, conditions)?.filter(Reading::merges_words)
        else {
            return Ok(None);
        };
        let time = if given.is_some() { given } else { self.time(asked)? };
        let reading = Arc::new(reading);
        let budget = time.map(|time| Budget::new(time).with_room(self.room.unwrap_or(usize::MAX)));
        Ok(budget.map(|budget| Prepared { slice, reading, budget, code }))
    }

    /// For a list of several sizes, has `answer` deal with each piece in turn, in the time that it is
    /// given. `false` if a scan is better, as `answer` may find too.
    fn by_pieces(
        &self,
        asked: &[AnyScore],
        mut answer: impl FnMut(&Question<'_>, f64) -> Result<bool>,
    ) -> Result<bool> {
        let (RowSource::Joined(bases), RowSource::Joined(pieces)) =
            (self.base.row_source(), self.slice.list.row_source())
        else {
            return Ok(false);
        };
        let are_local = asked.iter().all(|score| score.local().is_some());
        let Some(time) = are_local.then(|| self.time(asked)).transpose()?.flatten() else {
            return Ok(false);
        };
        let (mut position, time) = (Rank::ZERO, time / bases.all().len() as f64);
        let mut answer = |number: usize, slice: &Slice| {
            let (base, conditions) = (&bases.all()[number], self.conditions.clone());
            answer(&Question { slice, base, conditions, room: self.room }, time)
        };
        // A whole list needs no counts.
        for (number, piece) in pieces.all().iter().enumerate().filter(|_| self.slice.is_whole()) {
            if !answer(number, &Slice::whole(piece.clone()))? {
                return Ok(false);
            }
        }
        while !self.slice.is_whole()
            && let Some((number, slice)) = self.slice.after(&position).in_first_of(&*pieces)?
        {
            if !answer(number, &slice)? {
                return Ok(false);
            }
            position = &position + &slice.size()?;
        }
        Ok(true)
    }

    /// Shows each word with its scores; `false` if there are too many for that.
    fn list(
        &self,
        scores: &[AnyScore],
        mut visit: impl FnMut(&Word, Vec<i64>) -> Result<()>,
    ) -> Result<bool> {
        let count = self.slice.size_at_most(&(MOST_LISTED + 1).into())?.saturated() as usize;
        if count > MOST_LISTED {
            return Ok(false);
        }
        let layout = Layout::symbols(self.slice.list.outline());
        let (mut rows, mut word) = (Rows::new(self.slice.clone(), layout)?, Word::new());
        Chunk::default().relay(&mut rows, count, 1 << 16, |rows, _| {
            (0..rows.rows()).try_for_each(|row| {
                layout.read(rows.row(row), &mut word)?;
                let values = scores.iter().map(|it| it.of(&word, &mut Workspace::default()));
                visit(&word, values.collect::<Result<_>>()?)
            })
        })?;
        Ok(true)
    }

    /// How many objects have each tuple of values; `None` if they are better scanned.
    pub fn distribution(&self, scores: &[AnyScore]) -> Result<Option<Distribution>> {
        let mut all = Distribution::new();
        let is_joined = self.by_pieces(scores, |piece, time| {
            if let Some(counts) = piece.distribution_within(scores, Some(time))? {
                all.extend(counts);
                return Ok(true);
            }
            piece.list(scores, |_, values| {
                let keys = values.into_iter().zip(scores);
                let keys =
                    keys.map(|(value, it)| it.unit().map_or(Ok(value), |unit| whole(value, unit)));
                all.push((keys.collect::<Result<_>>()?, 1u8.into()));
                Ok(())
            })
        })?;
        if is_joined { Ok(Some(all)) } else { self.distribution_within(scores, None) }
    }

    fn distribution_within(
        &self,
        scores: &[AnyScore],
        time: Option<f64>,
    ) -> Result<Option<Distribution>> {
        let Some(Prepared { slice, reading, mut budget, .. }) = self.prepare(scores, time)? else {
            return Ok(None);
        };
        if scores.len() == 1
            && slice.has_all()
            && let Some(counts) = unless_too_costly(by_law(&reading, &mut budget))?
        {
            note!("distribution: by a formula");
            return Ok(Some(counts));
        }
        noted("distribution", counted(&slice, reading, scores.len(), &mut budget))
    }

    /// The `keep` best, best first; `None` if they are better scanned.
    pub fn best(
        &self,
        score: &AnyScore,
        keep: usize,
        largest: bool,
        steps: Option<InSteps<'_>>,
    ) -> Result<Option<Vec<Winner>>> {
        let (mut all, scores) = (Vec::new(), std::slice::from_ref(score));
        let is_joined = self.by_pieces(scores, |piece, time| {
            if let Some(winners) = piece.best_within(score, (keep, largest, steps), Some(time))? {
                all.extend(winners);
            } else {
                let note = |word: &Word, values: Vec<i64>| {
                    all.push((values[0], word.clone()));
                    Ok(())
                };
                if !piece.list(scores, note)? {
                    return Ok(false);
                }
            }
            // The sort is stable, so ties stay in the order of their ranks.
            all.sort_by_key(|it| compared(if largest { -it.0 } else { it.0 }, score.unit()));
            all.truncate(keep);
            Ok(true)
        })?;
        if is_joined {
            Ok(Some(all))
        } else {
            self.best_within(score, (keep, largest, steps), None)
        }
    }

    fn best_within(
        &self,
        score: &AnyScore,
        (keep, largest, steps): (usize, bool, Option<InSteps<'_>>),
        time: Option<f64>,
    ) -> Result<Option<Vec<Winner>>> {
        let Some(Prepared { slice, reading, mut budget, code }) =
            self.prepare(std::slice::from_ref(score), time)?
        else {
            return Ok(None);
        };
        let steps = steps.and_then(|steps| {
            let mut sums = self.conditions.iter().filter(|it| it.0.rule(it.1).is_none());
            let condition = sums.position(|it| Arc::ptr_eq(&it.0, steps.score))?;
            // On another form of the words, a rule may be a sum.
            (reading.scores.len() == 2 + condition + sums.count()).then_some(())?;
            Some((1 + condition, -libm::ilogb(score.unit()?), 10u64.checked_pow(steps.digits)?))
        });
        let mut winners =
            noted("best", best(&slice, reading, (keep, largest, steps), &mut budget).map(Some))?;
        for (.., word) in winners.iter_mut().flatten() {
            code.iter().for_each(|code| *word = code.encode(word));
        }
        Ok(winners)
    }
}

/// The distribution of the first `asked` scores of the reading.
pub(super) fn counted(
    slice: &Slice,
    reading: Arc<Reading>,
    asked: usize,
    budget: &mut Budget,
) -> Result<Option<Distribution>> {
    let units: Vec<_> = reading.scores[..asked].iter().map(|(score, _)| score.unit()).collect();
    let (tables, sources) =
        match slice.has_all().then(|| reading.in_any_order()).transpose()?.flatten() {
            Some(reading) => {
                let tables =
                    Tables::new(&reading, Reach::all(&reading)?, Include::AllButWidest, budget)?;
                let sources =
                    tables.constrained().root_at(0).map(|root| root.0).into_iter().collect();
                (Arc::new(tables), sources)
            }
            None => {
                let stretch = Stretch::new(slice, reading, Include::AllButWidest, budget)?;
                stretch.subtrees(budget).map(|sources| (stretch.tables, sources))?
            }
        };
    // Many different real terms seldom have whole sums, and a scan finds that out at once.
    let is_key =
        |score: usize, divisor| units[score].is_none_or(|unit| whole(divisor, unit).is_ok());
    let constrained = tables.constrained();
    let is_alone = asked == 1 && constrained.carried.is_empty();
    let mut counts = match constrained.diagram.folds[..] {
        [Fold::Max, ..] if is_alone => {
            Some(of_largest_term(&constrained.diagram, &sources, budget)?)
        }
        _ => distribution(constrained, sources, asked, is_key, budget)?,
    };
    for (value, unit) in
        counts.iter_mut().flatten().flat_map(|(values, _)| values.iter_mut().zip(&units))
    {
        *value = unit.map_or(Ok(*value), |unit| whole(*value, unit))?;
    }
    Ok(counts)
}
