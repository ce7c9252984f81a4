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
use crate::diagram::{Budget, Distribution, Include, Interval, distribution, unless_too_costly};
use crate::formula::Rank;
use crate::list::{AnyList, Code, RowSource, Slice, is_quick_to_count};
use crate::plan::counting::in_place_of_scan;
use crate::score::{AnyScore, scan_time, whole};

/// A slice of those words of `base` that meet some conditions.
pub struct Question<'a> {
    pub slice: &'a Slice,
    pub base: &'a AnyList,
    pub conditions: Vec<Bounded>,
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
    /// For trees that are counted by their child counts, the way back.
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
    /// `None` unless the scores can be counted, and a scan would take a while.
    fn prepare(&self, asked: &[AnyScore]) -> Result<Option<Prepared>> {
        let unbounded = asked.iter().map(|score| (score.clone(), Interval::ALL));
        let mut scores: Vec<_> = unbounded.chain(self.conditions.clone()).collect();
        let (mut slice, mut base, mut code) = (self.slice.clone(), self.base.clone(), None);
        if let (RowSource::Through(inner, back), RowSource::Through(list, _)) =
            (base.row_source(), slice.list.row_source())
        {
            let of_degrees =
                scores.iter().map(|(score, interval)| Some((score.of_degrees()?, *interval)));
            let Some(of_degrees) = of_degrees.collect() else { return Ok(None) };
            (scores, slice.list, base, code) = (of_degrees, list, inner, Some(back));
        }
        let reading = Reading::new(&base, scores)?
            .filter(|it| it.merges_words() && slice.stride == Rank::ONE);
        let (Some(reading), Some(size)) = (reading, slice.list.log2_size()?) else {
            return Ok(None);
        };
        let objects = match &slice.count {
            Some(count) => count.saturated() as f64,
            None if !self.conditions.is_empty() && is_quick_to_count(&*slice.list)? => {
                slice.size()?.saturated() as f64
            }
            None => size.high.exp2(),
        };
        let time = in_place_of_scan(objects * scan_time(self.slice, asked.iter())?);
        Ok(time.map(|time| Prepared {
            slice,
            reading: Arc::new(reading),
            budget: Budget::new(time),
            code,
        }))
    }

    /// How many objects have each tuple of values; `None` if they are better scanned.
    pub fn distribution(&self, scores: &[AnyScore]) -> Result<Option<Distribution>> {
        let Some(Prepared { slice, reading, mut budget, .. }) = self.prepare(scores)? else {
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
        let Some(Prepared { slice, reading, mut budget, code }) =
            self.prepare(std::slice::from_ref(score))?
        else {
            return Ok(None);
        };
        let steps = steps.and_then(|steps| {
            let condition =
                self.conditions.iter().position(|it| Arc::ptr_eq(&it.0, steps.score))?;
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
    let mut counts = distribution(tables.constrained(), sources, asked, is_key, budget)?;
    for (value, unit) in
        counts.iter_mut().flatten().flat_map(|(values, _)| values.iter_mut().zip(&units))
    {
        *value = unit.map_or(Ok(*value), |unit| whole(*value, unit))?;
    }
    Ok(counts)
}
