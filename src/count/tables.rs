//! The diagram of a reading, with a root for each part, and the counts of its members.

use std::ops::RangeInclusive;

use super::reading::Reading;
use super::scored::local_of;
use crate::base::error::{Error, Result};
use crate::base::keys::Keys;
use crate::diagram::{Budget, Constrained, Diagram, Include, MemberCounter};
use crate::list::Alphabet;
use crate::machine::{End, Fold, Machine, State, Word};
use crate::order::Segment;
use crate::plan::counting::{Pruning, compiling};

/// As a machine it has the members, and far fewer dead ends than the scores alone would leave.
pub struct Tables {
    pub counter: MemberCounter,
    /// In the order of the list, leaving out the single words that are no members.
    pub segments: Vec<Segment>,
    /// The number of each content's root, unless there is one root for all.
    contents: Option<Keys>,
}

/// The parts from that of the word `first`, away from an end, to that of `last` or to the other end.
pub struct Reach<'a> {
    pub from: End,
    pub first: Option<Word>,
    pub last: Option<&'a Word>,
}

impl Reach<'_> {
    pub fn all(reading: &Reading) -> Result<Self> {
        Ok(Self { from: End::First, first: reading.word_at_end(End::First)?, last: None })
    }

    fn segments(self, reading: &Reading, budget: &mut Budget) -> Result<Vec<Segment>> {
        if reading.sorting.is_some() {
            return Ok(vec![Segment::Part(0, Word::new())]);
        }
        let last_sorted = self.last.and_then(|last| reading.sorted(last));
        let (mut segments, mut parts, mut next) = (Vec::new(), 0, self.first);
        while let Some(word) = next {
            budget.spend(1000 + 64 * word.len())?;
            budget.hold(128 + 8 * word.len())?;
            let sorted = reading.sorted(&word);
            let is_last =
                if sorted.is_some() { sorted == last_sorted } else { self.last == Some(&word) };
            match sorted {
                Some(sorted) => {
                    segments.push(Segment::Part(parts, sorted));
                    parts += 1;
                }
                None => segments
                    .extend(reading.state_after(&word)?.map(|_| Segment::Single(word.clone()))),
            }
            next = if is_last { None } else { reading.after_part(word, self.from)? };
        }
        Ok(segments)
    }
}

/// Each symbol of a sorted word, followed by its count.
fn runs(sorted: &[u32]) -> Vec<u32> {
    sorted.chunk_by(|a, b| a == b).flat_map(|run| [run[0], run.len() as u32]).collect()
}

fn pruning(reading: &Reading) -> Pruning {
    let has_few_symbols =
        matches!(reading.parts().alphabet, Alphabet::Two(_) | Alphabet::UpTo(..=2));
    let mut scores = reading.scores.iter();
    let has_ceiling =
        scores.clone().any(|(score, it)| !local_of(score).may_fall() && it.high < i64::MAX);
    if !reading.ruled.is_empty() || (has_few_symbols && has_ceiling) {
        Pruning::Likely
    } else if scores.any(|(_, interval)| interval.is_bounded()) {
        Pruning::Possible
    } else {
        Pruning::None
    }
}

impl Tables {
    pub fn new(
        reading: &Reading,
        reach: Reach<'_>,
        include: Include,
        budget: &mut Budget,
    ) -> Result<Self> {
        let segments = reach.segments(reading, budget)?;
        let sorted_words = || {
            segments.iter().filter_map(|segment| match segment {
                Segment::Part(_, sorted) => Some(sorted),
                Segment::Single(_) => None,
            })
        };
        let prefixes = |sorted: &Word| {
            sorted.chunk_by(|a, b| a == b).map(|it| it.len() as f64 + 1.0).product()
        };
        let states = sorted_words().map(prefixes).fold(reading.machine.most_states(), f64::max);
        let (most, least) = compiling(states, pruning(reading));
        let diagram = budget.capped(most, |budget| {
            budget.expect(least.max(1.0))?;
            let machine = reading.scored()?;
            if !reading.rules()?.others.is_empty() {
                return Err(Error::Limit("a rule has too many states".into()));
            }
            Diagram::compile(&**machine, sorted_words().map(|it| machine.root_of(it)), budget)
        })?;
        let intervals: Vec<_> = reading.scores.iter().map(|it| it.1).collect();
        let counter =
            MemberCounter::new(Constrained::new(diagram, &intervals, include, budget)?, budget)?;
        let mut contents = reading.sorting.is_none().then(Keys::default);
        if let Some(contents) = &mut contents {
            sorted_words().for_each(|sorted| _ = contents.number_of(&runs(sorted)));
        }
        Ok(Self { counter, segments, contents })
    }

    pub fn constrained(&self) -> &Constrained {
        &self.counter.constrained
    }

    pub fn diagram(&self) -> &Diagram {
        &self.counter.constrained.diagram
    }
}

impl Machine for Tables {
    fn root(&self) -> State {
        self.diagram().root()
    }

    fn root_of(&self, sorted: &[u32]) -> Option<State> {
        let number = self.contents.as_ref().map_or(Some(0), |it| it.find(&runs(sorted)))?;
        let (place, length) = self.constrained().root_at(number)?;
        self.counter
            .may_have_member(&place, length)
            .then(|| self.diagram().state_at(&place, length))
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.diagram().symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.diagram().symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        self.diagram().step(state, symbol)
            && (self.constrained().carried.is_empty()
                || self.counter.may_have_member(&self.diagram().place_of(state), state.left))
    }

    fn from(&self) -> End {
        self.diagram().from
    }

    fn folds(&self) -> Vec<Fold> {
        self.diagram().folds()
    }
}
