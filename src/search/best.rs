//! The best objects of a family, by whichever of the search and the tables is done first.

use super::problem::Problem;
use super::run::Search;
use crate::base::error::Result;
use crate::base::interrupt::{advising, within};
use crate::base::log::note;
use crate::count::{InSteps, Question, Winner};
use crate::filter::{Condition, nearest_to_bound, question};
use crate::formula::Rank;
use crate::list::{AnyList, Slice};
use crate::machine::Word;
use crate::plan::search::{may_build_in, room_beside_search, searches, turns};
use crate::score::{AnyScore, scan_time};

pub struct Asked<'a> {
    pub selection: &'a Slice,
    /// The list before any conditions, and whether its words are picks.
    pub base: (&'a AnyList, bool),
    pub conditions: &'a [Condition],
    pub score: &'a AnyScore,
    pub steps: Option<InSteps<'a>>,
    pub keep: usize,
    pub largest: bool,
    pub needs_ranks: bool,
}

pub enum Found {
    Winners(Vec<Winner>),
    /// It has begun, and will take a while.
    Search(Box<Search>),
    /// A scan is the better way.
    Nothing,
}

impl Asked<'_> {
    /// `None` unless the score has a bound, and a scan is not too short to beat.
    pub fn search(&self) -> Result<Option<Search>> {
        let (base, outline) = (self.base.0, self.selection.list.outline());
        // Ranks would take the walk that the search saves.
        let is_plain = self.selection.is_whole()
            && !outline.calls_host()
            && !(self.needs_ranks && outline.walks());
        let Some(size) = base.log2_size()?.filter(|_| is_plain && !base.outline().walks()) else {
            return Ok(None);
        };
        let scan =
            size.high.exp2() * scan_time(&Slice::whole(base.clone()), [self.score].into_iter())?;
        let side = if self.base.1 { outline.largest_symbol as usize + 1 } else { outline.width };
        let has_pairs = self.score.entry_terms().is_some_and(|it| it.has_pairs());
        if !searches(scan, self.keep, if has_pairs { side.saturating_mul(side) } else { side }) {
            return Ok(None);
        }
        let problem =
            Problem::new(self.base, Condition::merged(self.conditions), self.score, self.largest)?;
        Ok(problem.map(|it| Search::new(it, self.keep, scan)).transpose()?.flatten())
    }

    /// With no `room`, they get the share of a scan's time that they usually do.
    fn by_tables(&self, room: Option<usize>) -> Result<Option<Vec<Winner>>> {
        let Self { selection, base: (base, _), conditions, score, steps, keep, largest, .. } =
            *self;
        let Some(question) = question(selection, base, conditions) else { return Ok(None) };
        match nearest_to_bound((selection, base, conditions), score, keep, largest, steps)? {
            None => Question { room, ..question }.best(score, keep, largest, steps),
            winners => Ok(winners),
        }
    }

    /// Nobody can tell beforehand which is the quicker, so the two take turns of growing length.
    pub fn find(&self) -> Result<Found> {
        let Some(mut search) = self.search()? else {
            return Ok(self.by_tables(None)?.map_or(Found::Nothing, Found::Winners));
        };
        let conditions = Condition::merged(self.conditions);
        let may_build_in = may_build_in(conditions.iter().map(|it| it.0.unit().is_some()));
        let (room, (is_guided, is_tour)) =
            (Some(room_beside_search(may_build_in)), search.outline());
        for (turn, (for_search, for_tables)) in turns(search.scan_time, may_build_in).enumerate() {
            // A bound knows little of what only a machine can tell.
            if (turn > 0 || !is_guided)
                && let Some(winners) = search.advance(for_search)?
            {
                return Ok(Found::Winners(winners));
            } else if is_tour && !is_guided {
                break;
            }
            let tried = match search.gives_up() {
                true => Some(self.by_tables(None)?),
                false => within(for_tables as usize, || self.by_tables(room))?,
            };
            match tried {
                Some(Some(winners)) => return Ok(Found::Winners(winners)),
                Some(None) => break,
                None => {}
            }
        }
        if search.gives_up() {
            note!("best: by a scan, as bounds rule out too little");
            return Ok(Found::Nothing);
        }
        Ok(Found::Search(Box::new(search)))
    }
}

/// The positions of some winners, in one pass if that is what it takes.
pub fn ranks_of(selection: &Slice, words: &[Word]) -> Result<Vec<Rank>> {
    let advice =
        "The best objects have been found, and only their ranks take so long: pass ranks=False";
    advising(advice, || {
        if let Some(seeker) = selection.list.seeker()
            && selection.is_whole()
            && words.len() > 1
            && let Some(ranks) = seeker.ranks_in_one_pass(words)?
        {
            return Ok(ranks);
        }
        words.iter().map(|word| selection.position_of(word)).collect()
    })
}
