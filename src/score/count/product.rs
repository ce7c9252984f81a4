//! A set with conditions, as a graph.
//!
//! A condition is built into the graph where the values that matter are few. Else it stays *loose*:
//! a descent carries its value, and prunes by the least and the most that the rest can add.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::graph::{Graph, Ranges, Root, UNREACHED};
use super::numbered::Numbered;
use super::reading::Reading;
use super::unless_too_costly;
use crate::error::Result;
use crate::list::{End, Sorting};
use crate::score::interface::Fold;
use crate::score::{Interval, Verdict};
use crate::set::{AnyWords, Arrangements, Content, Guide, Paths, Place, Slope, Unread, Word};

/// Past this many contents of prefixes, the graph could not fit.
const MAX_PREFIXES: f64 = 1e8;
/// A condition with so few values that matter is always built in.
const NARROW: u64 = 4;
/// Past this estimate of its nodes, a product is tried only briefly, since sums may still coincide.
const MAX_NODES: f64 = 2e7;
const BRIEFLY: f64 = 3e7;

pub struct Loose {
    pub score: usize,
    pub interval: Interval,
    pub rests: Ranges,
    /// Roughly how many values so far can lead to different verdicts.
    pub span: u64,
}

/// Which conditions a product takes in, where it can.
#[derive(Clone, Copy, PartialEq)]
pub enum Include {
    All,
    AllButWidest,
}

pub struct Product {
    pub graph: Graph,
    /// The widest is first.
    pub loose: Vec<Loose>,
    /// The number of each content's root, unless there is one root for all.
    contents: Option<(Arrangements, FxHashMap<u128, usize>)>,
}

impl Loose {
    /// `None` if every path of the graph passes.
    fn new(
        graph: &Graph,
        score: usize,
        interval: Interval,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let (rests, fold) = (graph.rests(score, budget)?, graph.folds[score]);
        let mut totals = UNREACHED;
        for (root, _) in graph.roots.iter().flatten().filter(|it| rests.at(it.0.node) != UNREACHED)
        {
            let [least, most] = rests.at(root.node).map(|rest| fold.join(root.values[score], rest));
            totals = [totals[0].min(least), totals[1].max(most)];
        }
        let [least, most] = totals;
        if least > most || (interval.contains(least) && interval.contains(most)) {
            budget.release(rests.bytes());
            return Ok(None);
        }
        let reach = least
            .abs_diff(interval.high.clamp(least, most))
            .min(most.abs_diff(interval.low.clamp(least, most)));
        let span = if fold == Fold::Max { 0 } else { reach / graph.divisor(score) as u64 };
        // A bound that nothing reaches is none, which spares the lists of sums one end.
        let interval = Interval {
            low: if interval.low <= least { i64::MIN } else { interval.low },
            high: if interval.high >= most { i64::MAX } else { interval.high },
        };
        Ok(Some(Self { score, interval, rests, span }))
    }

    #[inline]
    fn verdict(&self, graph: &Graph, place: &Place) -> Verdict {
        match self.rests.at(place.node) {
            UNREACHED => Verdict::Fail,
            rest => self.interval.verdict(graph.folds[self.score], place.values[self.score], rest),
        }
    }

    /// One sum so far for all that are sure to pass at this node; `None` if it is sure to fail.
    pub fn simplest(&self, node: u32, sum: i64) -> Option<i64> {
        let rest = Some(self.rests.at(node)).filter(|&rest| rest != UNREACHED)?;
        match self.interval.verdict(Fold::Sum, sum, rest) {
            Verdict::Fail => None,
            Verdict::Open => Some(sum),
            Verdict::Pass if self.interval.low > i64::MIN => {
                self.interval.low.checked_sub(rest[0]).or(Some(sum))
            }
            Verdict::Pass => self.interval.high.checked_sub(rest[1]).or(Some(sum)),
        }
    }

    /// At most how many nodes the graph has once this condition is built in.
    fn product_nodes(&self, graph: &Graph) -> f64 {
        let (mut suffixes, span) = (vec![0f32; graph.nodes()], self.span as f32 + 2.0);
        graph.roots.iter().flatten().for_each(|(root, _)| suffixes[root.node as usize] += 1.0);
        let mut nodes = 0.0;
        for node in 0..graph.nodes() {
            let values = suffixes[node].min(span);
            for edge in &graph.edges[graph.edges_of(node as u32)] {
                suffixes.get_mut(edge.target as usize).into_iter().for_each(|it| *it += values);
            }
            nodes += f64::from(values);
        }
        nodes
    }
}

impl Product {
    /// Of every word, in no order; `None` unless the list is a chain of all the paths of a length.
    /// It is far smaller than that of the contents.
    pub fn of_paths(
        reading: &Reading,
        include: Include,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let (Some(symbols), width) = (reading.path_symbols(), reading.parts().width) else {
            return Ok(None);
        };
        let sorted = vec![1; width];
        let graph = if reading.parts().slope == Slope::FREE {
            let root = Root { state: width as u32, sorted };
            Graph::new(&AnyWords(symbols), [root].into_iter(), reading, budget)?
        } else {
            let root = Root { state: (width as u32, width as i64), sorted };
            Graph::new(&Paths(symbols), [root].into_iter(), reading, budget)?
        };
        Self::with_conditions(graph, reading, include, budget).map(Some)
    }

    /// Of the parts from that of the word `first`, away from an end, to that of `last` or to the
    /// other end. `None` if the graph would be too large.
    pub fn of_parts(
        reading: &Reading,
        (first, from, last): (Option<Word>, End, Option<&Word>),
        include: Include,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        // A ceiling on a path's height, say, may leave a small part of the nodes.
        let may_be_pruned = (reading.locals().zip(&reading.scores))
            .any(|(local, (_, interval))| !local.may_fall() && interval.high < i64::MAX);
        if let Some(tree) = reading.sorting.as_ref().map(Sorting::scored) {
            let is_narrow = may_be_pruned && tree.shape.classes() <= 3;
            let most = if is_narrow { 0.0 } else { tree.branches.most_nodes() };
            if most > MAX_PREFIXES / 4.0 {
                return Ok(None);
            }
            budget.expect(64.0 * most)?;
            let (rules, state) = Numbered::new(tree);
            let graph = Graph::new(
                &rules,
                [Root { state, sorted: vec![0; state.0] }].into_iter(),
                reading,
                budget,
            )?;
            return Self::with_conditions(graph, reading, include, budget).map(Some);
        }
        let last_content = last.and_then(|last| reading.content_of(last));
        let (mut contents, mut next) = (Vec::new(), first);
        while let Some(word) = next {
            let content = reading.content_of(&word);
            budget.spend(2000 + 64 * word.len())?;
            budget.hold(384 + 16 * content.as_ref().map_or(0, |it| it.counts.len()))?;
            let is_last = match (&content, &last_content) {
                (Some(content), Some(last)) => content.runs().eq(last.runs()),
                _ => last == Some(&word),
            };
            contents.extend(content);
            next = if is_last { None } else { reading.after_part(word, from)? };
        }
        let prefixes = |content: &Content| match content.counts.len() {
            ..=3 if may_be_pruned => 0.0,
            _ => content.counts.iter().map(|&count| count as f64 + 1.0).product(),
        };
        let most = contents.iter().map(prefixes).fold(0.0, f64::max);
        let rules = Arrangements::new(contents.iter(), reading.parts().slope);
        let Some(rules) = rules.filter(|_| most <= MAX_PREFIXES) else { return Ok(None) };
        budget.expect(32.0 * most)?;
        let roots =
            contents.iter().map(|it| Root { state: rules.state_of(it), sorted: it.sorted() });
        let graph = Graph::new(&rules, roots, reading, budget)?;
        let numbers = contents.iter().map(|it| rules.state_of(it)).zip(0..).collect();
        let product = Self::with_conditions(graph, reading, include, budget)?;
        Ok(Some(Self { contents: Some((rules, numbers)), ..product }))
    }

    fn with_conditions(
        mut graph: Graph,
        reading: &Reading,
        include: Include,
        budget: &mut Budget,
    ) -> Result<Self> {
        let bounded =
            |(_, (_, it)): &(usize, &(_, Interval))| it.low > i64::MIN || it.high < i64::MAX;
        let mut left: Vec<usize> =
            reading.scores.iter().enumerate().filter(bounded).map(|it| it.0).collect();
        loop {
            let mut loose = Vec::new();
            for &score in &left {
                loose.extend(Loose::new(&graph, score, reading.scores[score].1, budget)?);
            }
            loose.sort_by_key(|it| std::cmp::Reverse(it.span));
            let keeps_one = include == Include::AllButWidest && loose.len() == 1;
            let mut product = None;
            if let Some(it) = loose.last().filter(|it| it.span <= NARROW || !keeps_one) {
                let restrict =
                    |budget: &mut _| graph.restricted(it.score, it.interval, &it.rests, budget);
                product = match it.span <= NARROW || it.product_nodes(&graph) <= MAX_NODES {
                    true => Some(restrict(budget)?),
                    false => {
                        budget.spend(BRIEFLY as usize)?;
                        let mut brief = budget.with_time(BRIEFLY);
                        let product = unless_too_costly(restrict(&mut brief).map(Some))?;
                        product.iter().try_for_each(|graph| budget.hold(graph.bytes()))?;
                        product
                    }
                };
            }
            let Some(product) = product else { return Ok(Self { graph, loose, contents: None }) };
            budget.release(graph.bytes() + loose.iter().map(|it| it.rests.bytes()).sum::<usize>());
            loose.pop();
            (graph, left) = (product, loose.iter().map(|it| it.score).collect());
        }
    }

    /// The place after one more edge, unless a loose condition then fails for certain.
    #[inline]
    pub fn follow(&self, place: &Place, edge: usize) -> Option<Place> {
        Some(self.graph.follow(place, edge)).filter(|place| self.may_pass(place))
    }

    #[inline]
    pub fn edge_of(&self, place: &Place, symbol: u32) -> Option<usize> {
        let edges = self.graph.edges_of(place.node);
        let found = self.graph.edges[edges.clone()].iter().position(|edge| edge.symbol == symbol);
        found.map(|index| edges.start + index)
    }

    #[inline]
    fn may_pass(&self, place: &Place) -> bool {
        self.loose.iter().all(|loose| loose.verdict(&self.graph, place) != Verdict::Fail)
    }

    /// Whether every path from here passes the loose conditions, but for the first `skipped`.
    #[inline]
    pub fn must_pass(&self, place: &Place, skipped: usize) -> bool {
        self.loose.iter().skip(skipped).all(|it| it.verdict(&self.graph, place) == Verdict::Pass)
    }

    /// The root of this number, with its length, unless it is known to have no member.
    pub fn root_at(&self, number: usize) -> Option<(Place, usize)> {
        self.graph.roots[number].clone().filter(|(place, _)| self.may_pass(place))
    }
}

impl Guide for Product {
    fn root(&self, sorted: &[u32]) -> Result<Option<Place>> {
        let number = self.contents.as_ref().map_or(Some(&0), |(rules, numbers)| {
            numbers.get(&rules.state_of(&Content::of_word(sorted, Slope::FREE)))
        });
        Ok(number.and_then(|&number| self.root_at(number)).map(|root| root.0))
    }

    #[inline]
    fn step(&self, place: &Place, _: Unread, symbol: u32) -> Result<Option<Place>> {
        Ok(self.edge_of(place, symbol).and_then(|edge| self.follow(place, edge)))
    }
}
