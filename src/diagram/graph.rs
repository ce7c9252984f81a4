//! The words of a machine as the paths of a graph in layers.
//!
//! These are the words with two ones and one zero. A node is a content that is yet to be read.
//!
//! ```text
//! {0 1 1} --0--> {1 1} --1--> {1} --1--> END
//!    \---1--> {0 1} --0--> {1}
//!                \---1--> {0} --0--> END
//! ```
//!
//! An edge also has a *term* for each score that the machine tracks.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use super::budget::Budget;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::machine::{End, Fold, Machine, State, Tracked};

/// The end of every path.
pub const END: u32 = u32::MAX;
/// The range of a node that no path goes through.
pub const UNREACHED: [i64; 2] = [i64::MAX, i64::MIN];

#[derive(Clone, Copy)]
pub struct Edge {
    pub symbol: u32,
    /// A node of a later layer, or [`END`].
    pub target: u32,
}

/// A node, with the value of each score on some path to it.
#[derive(Clone, Default)]
pub struct Place {
    pub node: u32,
    pub values: SmallVec<[i64; 4]>,
}

/// Every edge leads on to the end.
pub struct Diagram {
    pub from: End,
    pub folds: Vec<Fold>,
    /// By node, where its edges start; they ascend by symbol.
    pub(super) starts: Vec<u32>,
    pub edges: Vec<Edge>,
    /// By edge, then by score.
    pub(super) terms: Vec<i64>,
    /// By how much is unread, the nodes that have so much. Longer ones come first.
    pub layers: Vec<Range<u32>>,
    /// Each with its length; `None` if it has no path.
    pub roots: Vec<Option<(Place, usize)>>,
    /// Whether some symbols are wider than one.
    pub(super) skips_layers: bool,
    /// By node, whether its state is reflected. It ends after the last that is.
    pub reflected: Vec<bool>,
}

/// The least range that holds both.
#[inline]
pub fn hull(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// By node, the least and the most of one score.
pub struct Ranges(Vec<[i64; 2]>, [i64; 2]);

impl Ranges {
    #[inline]
    pub fn at(&self, node: u32) -> [i64; 2] {
        *self.0.get(node as usize).unwrap_or(&self.1)
    }

    fn include(&mut self, node: u32, more: [i64; 2]) {
        let range = self.0.get_mut(node as usize).unwrap_or(&mut self.1);
        *range = hull(*range, more);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

impl Diagram {
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn bytes(&self) -> usize {
        4 * self.nodes() + 8 * (self.edges.len() + self.terms.len())
    }

    #[inline]
    pub fn edges_of(&self, node: u32) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub fn edge_of(&self, node: u32, symbol: u32) -> Option<usize> {
        let edges = self.edges_of(node);
        let found = self.edges[edges.clone()].binary_search_by_key(&symbol, |edge| edge.symbol);
        found.ok().map(|index| edges.start + index)
    }

    #[inline]
    pub fn terms(&self, edge: usize) -> &[i64] {
        &self.terms[edge * self.folds.len()..][..self.folds.len()]
    }

    /// The place after one more edge.
    #[inline]
    pub fn follow(&self, place: &Place, edge: usize) -> Place {
        let mut values = SmallVec::from_slice(&place.values);
        for ((value, fold), &term) in values.iter_mut().zip(&self.folds).zip(self.terms(edge)) {
            *value = fold.join(*value, term);
        }
        Place { node: self.edges[edge].target, values }
    }

    /// Its state as a machine, at a place that has so much unread.
    pub fn state_at(&self, place: &Place, length: usize) -> State {
        let mut state = State::new(length, place.node.into());
        state.is_reflected = self.reflected.get(place.node as usize) == Some(&true);
        state.scores.extend(place.values.iter().map(|&value| Tracked::starting_at(value, 0)));
        state
    }

    #[inline]
    pub fn place_of(&self, state: &State) -> Place {
        let values = state.tracked(self.folds.len()).iter().map(|it| it.range[0]).collect();
        Place { node: state.level as u32, values }
    }

    /// By node, its number of paths.
    pub fn counts(&self) -> Result<Vec<Rank>> {
        let mut counts = vec![Rank::ZERO; self.nodes()];
        for node in (0..self.nodes()).rev() {
            let edges = &self.edges[self.edges_of(node as u32)];
            let each = edges.iter().map(|edge| counts.get(edge.target as usize));
            counts[node] = each.fold(Rank::ZERO, |sum, count| &sum + count.unwrap_or(&Rank::ONE));
            tick(edges.len() * (16 + counts[node].bits() as usize / 16))?;
        }
        Ok(counts)
    }

    /// The largest number that divides every term of a score; 1 if all are zero.
    pub fn divisor(&self, score: usize) -> i64 {
        let mut divisor = 0;
        for edge in 0..self.edges.len() {
            divisor = num_integer::gcd(self.terms(edge)[score], divisor);
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1)
    }

    fn after(&self, score: usize, edge: usize, range: [i64; 2]) -> [i64; 2] {
        match range {
            UNREACHED => range,
            _ => range.map(|value| self.folds[score].join(value, self.terms(edge)[score])),
        }
    }

    /// What one score can still add from each node.
    pub fn rests(&self, score: usize, budget: &mut Budget) -> Result<Ranges> {
        budget.hold(16 * self.nodes())?;
        let mut rests = Ranges(vec![UNREACHED; self.nodes()], [0; 2]);
        for node in (0..self.nodes() as u32).rev() {
            for edge in self.edges_of(node) {
                rests.include(node, self.after(score, edge, rests.at(self.edges[edge].target)));
            }
            budget.spend(8 * self.edges_of(node).len())?;
        }
        Ok(rests)
    }

    /// What one score can have come to at each node.
    pub fn arrivals(&self, score: usize, budget: &mut Budget) -> Result<Ranges> {
        budget.hold(16 * self.nodes())?;
        let mut arrivals = Ranges(vec![UNREACHED; self.nodes()], UNREACHED);
        for (root, _) in self.roots.iter().flatten() {
            arrivals.include(root.node, [root.values[score]; 2]);
        }
        for node in 0..self.nodes() as u32 {
            for edge in self.edges_of(node) {
                let range = self.after(score, edge, arrivals.at(node));
                arrivals.include(self.edges[edge].target, range);
            }
            budget.spend(8 * self.edges_of(node).len())?;
        }
        Ok(arrivals)
    }
}

/// A diagram is a machine again, with no dead ends. The level is the node.
impl Machine for Diagram {
    fn root(&self) -> State {
        let root = self.roots.first().and_then(Option::as_ref);
        root.map_or_else(State::default, |(place, length)| self.state_at(place, *length))
    }

    fn symbols(&self, _: &State) -> RangeInclusive<u32> {
        0..=u32::MAX
    }

    #[inline]
    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let edges = &self.edges[self.edges_of(state.level as u32)];
        let split =
            edges.partition_point(|it| it.symbol < start || (downward && it.symbol == start));
        if downward { edges[..split].last() } else { edges.get(split) }.map(|edge| edge.symbol)
    }

    #[inline]
    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let Some(edge) = self.edge_of(state.level as u32, symbol) else { return false };
        let target = self.edges[edge].target;
        state.level = target.into();
        state.is_reflected = self.reflected.get(target as usize) == Some(&true);
        while self.skips_layers && state.left > 0 && !self.layers[state.left].contains(&target) {
            state.left -= 1;
        }
        for (&fold, &term) in self.folds.iter().zip(self.terms(edge)) {
            let before = state.scores[state.scores.len() - self.folds.len()];
            state.scores.push(before.after(fold, term, 0));
        }
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn folds(&self) -> Vec<Fold> {
        self.folds.clone()
    }

    fn most_states(&self) -> f64 {
        self.nodes() as f64
    }
}
