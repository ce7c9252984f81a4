//! A diagram with conditions on its scores.
//!
//! A condition is *built in* where the values that matter are few: a node is split by the value so
//! far. Else it is *carried*: whoever goes down the diagram adds up its value, and turns back when the
//! least or the most that the rest can add rules out a member.

use std::ops::RangeInclusive;

use super::budget::{Budget, unless_too_costly};
use super::graph::{Diagram, Place, Ranges, UNREACHED, hull};
use super::interval::{Interval, Verdict};
use crate::base::error::Result;
use crate::machine::{End, Fold, Machine, State};
use crate::plan::counting::{BRIEF_TRY, builds_in};

const LEAST_EDGE_TIME: f64 = 16.0;

pub struct Carried {
    pub score: usize,
    pub interval: Interval,
    pub rests: Ranges,
    /// Roughly how many values so far can lead to different verdicts.
    pub span: u64,
}

/// Which conditions are built in, where they can be.
#[derive(Clone, Copy, PartialEq)]
pub enum Include {
    All,
    AllButWidest,
}

pub struct Constrained {
    pub diagram: Diagram,
    /// The widest is first.
    pub carried: Vec<Carried>,
}

impl Carried {
    /// `None` if every path of the diagram passes.
    fn new(
        diagram: &Diagram,
        score: usize,
        interval: Interval,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let (rests, fold) = (diagram.rests(score, budget)?, diagram.folds[score]);
        let mut totals = UNREACHED;
        for (root, _) in diagram.roots.iter().flatten() {
            let range = rests.at(root.node).map(|rest| fold.join(root.values[score], rest));
            totals = hull(totals, range);
        }
        let [least, most] = totals;
        if least > most || (interval.contains(least) && interval.contains(most)) {
            budget.release(rests.bytes());
            return Ok(None);
        }
        let reach = least
            .abs_diff(interval.high.clamp(least, most))
            .min(most.abs_diff(interval.low.clamp(least, most)));
        let span = if fold == Fold::Max { 0 } else { reach / diagram.divisor(score) as u64 };
        // A bound that nothing reaches is none, which spares the lists of sums one end.
        let interval = Interval {
            low: if interval.low <= least { i64::MIN } else { interval.low },
            high: if interval.high >= most { i64::MAX } else { interval.high },
        };
        Ok(Some(Self { score, interval, rests, span }))
    }

    #[inline]
    fn verdict(&self, diagram: &Diagram, place: &Place) -> Verdict {
        let (fold, value) = (diagram.folds[self.score], place.values[self.score]);
        self.interval.verdict(fold, value, self.rests.at(place.node))
    }

    /// One sum so far for all that are sure to pass at this node; `None` if it is sure to fail.
    pub fn simplest(&self, node: u32, sum: i64) -> Option<i64> {
        let rest = self.rests.at(node);
        match self.interval.verdict(Fold::Sum, sum, rest) {
            Verdict::Fail => None,
            Verdict::Open => Some(sum),
            Verdict::Pass if self.interval.low > i64::MIN => {
                self.interval.low.checked_sub(rest[0]).or(Some(sum))
            }
            Verdict::Pass => self.interval.high.checked_sub(rest[1]).or(Some(sum)),
        }
    }

    /// At most how many nodes and edges the diagram has once this condition is built in.
    pub fn size_if_built_in(&self, diagram: &Diagram, budget: &mut Budget) -> Result<[f64; 2]> {
        let (arrivals, divisor) =
            (diagram.arrivals(self.score, budget)?, diagram.divisor(self.score));
        let (mut paths, mut size) = (vec![0f32; diagram.nodes()], [0.0; 2]);
        diagram.roots.iter().flatten().for_each(|(root, _)| paths[root.node as usize] += 1.0);
        for node in 0..diagram.nodes() as u32 {
            let ([least, most], rest) = (arrivals.at(node), self.rests.at(node));
            let low = self.interval.less(rest[1]).low.max(least);
            let high = self.interval.less(rest[0]).high.min(most);
            let open = if low <= high { high.abs_diff(low) / divisor as u64 } else { continue };
            let values =
                paths[node as usize].min(open.min(self.span.saturating_add(1)) as f32 + 1.0);
            let edges = &diagram.edges[diagram.edges_of(node)];
            for edge in edges {
                paths.get_mut(edge.target as usize).into_iter().for_each(|it| *it += values);
            }
            size = [size[0] + f64::from(values), size[1] + f64::from(values) * edges.len() as f64];
        }
        budget.release(arrivals.bytes());
        budget.spend(4 * diagram.edges.len()).map(|()| size)
    }

    /// The diagram of the paths that pass.
    pub fn build_into(&self, diagram: &Diagram, budget: &mut Budget) -> Result<Diagram> {
        let machine = BuiltIn(diagram, self);
        let roots = diagram.roots.iter().map(|root| {
            let (place, length) = root.as_ref()?;
            let mut state = diagram.state_at(place, *length).with_counts(vec![0]);
            machine.remember(&mut state, place.values[self.score]).then_some(state)
        });
        Diagram::compile(&machine, roots, budget)
    }
}

/// The intersection of a diagram and a condition. A state is a node with the value so far, for as long
/// as that matters; its one count says whether it is sure to pass.
struct BuiltIn<'a>(&'a Diagram, &'a Carried);

impl BuiltIn<'_> {
    #[inline]
    fn remember(&self, state: &mut State, value: i64) -> bool {
        let (Self(diagram, Carried { score, interval, rests, .. }), scores) =
            (self, state.scores.len());
        let fold = diagram.folds[*score];
        let kept = match interval.verdict(fold, value, rests.at(state.level as u32)) {
            Verdict::Fail => return false,
            Verdict::Pass => {
                state.set_count(0, 1);
                0
            }
            // Of a maximum, all that matters is whether it is high enough yet.
            Verdict::Open if fold == Fold::Max && value >= interval.low => interval.low.max(0),
            Verdict::Open if fold == Fold::Max => 0,
            Verdict::Open => value,
        };
        state.scores[scores - diagram.folds.len() + score].memory = kept as u64;
        true
    }
}

impl Machine for BuiltIn<'_> {
    fn root(&self) -> State {
        self.0.root()
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.0.symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.0.symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let (scores, score) = (self.0.folds.len(), self.1.score);
        let before = state.tracked(scores)[score].memory as i64;
        self.0.step(state, symbol)
            && (state.counts()[0] == 1 || {
                let value = self.0.folds[score].join(before, state.tracked(scores)[score].term);
                self.remember(state, value)
            })
    }

    fn from(&self) -> End {
        self.0.from
    }

    fn folds(&self) -> Vec<Fold> {
        self.0.folds()
    }
}

impl Constrained {
    /// There is an interval for each score.
    pub fn new(
        mut diagram: Diagram,
        intervals: &[Interval],
        include: Include,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut left: Vec<usize> =
            (0..intervals.len()).filter(|&score| intervals[score].is_bounded()).collect();
        loop {
            let mut carried = Vec::new();
            for &score in &left {
                carried.extend(Carried::new(&diagram, score, intervals[score], budget)?);
            }
            carried.sort_by_key(|it| std::cmp::Reverse(it.span));
            let Some(narrowest) = carried.last() else { return Ok(Self { diagram, carried }) };
            let may_stay = include == Include::AllButWidest && carried.len() == 1;
            let nodes = || {
                // This spares most of a try that is bound to fail.
                let [nodes, edges] = narrowest.size_if_built_in(&diagram, budget)?;
                budget.expect((LEAST_EDGE_TIME * edges).min(BRIEF_TRY)).map(|()| nodes)
            };
            let finer = match builds_in(narrowest.span, may_stay, nodes)? {
                Some(true) => Some(narrowest.build_into(&diagram, budget)?),
                Some(false) => None,
                // Sums may coincide so often that it is small after all.
                None => {
                    budget.spend(BRIEF_TRY as usize)?;
                    let brief = &mut budget.with_time(BRIEF_TRY);
                    let finer = unless_too_costly(narrowest.build_into(&diagram, brief).map(Some))?;
                    finer.iter().try_for_each(|finer| budget.hold(finer.bytes()))?;
                    finer
                }
            };
            let Some(finer) = finer else { return Ok(Self { diagram, carried }) };
            budget.release(
                diagram.bytes() + carried.iter().map(|it| it.rests.bytes()).sum::<usize>(),
            );
            carried.pop();
            (diagram, left) = (finer, carried.iter().map(|it| it.score).collect());
        }
    }

    /// The place after one more edge, unless a carried condition then fails for certain.
    #[inline]
    pub fn follow(&self, place: &Place, edge: usize) -> Option<Place> {
        Some(self.diagram.follow(place, edge)).filter(|place| self.may_pass(place))
    }

    #[inline]
    pub fn may_pass(&self, place: &Place) -> bool {
        self.carried.iter().all(|it| it.verdict(&self.diagram, place) != Verdict::Fail)
    }

    /// Whether every path from here passes the carried conditions, but for the first `skipped`.
    #[inline]
    pub fn must_pass(&self, place: &Place, skipped: usize) -> bool {
        self.carried
            .iter()
            .skip(skipped)
            .all(|it| it.verdict(&self.diagram, place) == Verdict::Pass)
    }

    /// The root of this number, with its length, unless it is known to have no member.
    pub fn root_at(&self, number: usize) -> Option<(Place, usize)> {
        self.diagram.roots[number].clone().filter(|(place, _)| self.may_pass(place))
    }
}
