//! How many members go on from a place.
//!
//! Each node of the lower layers has the list of the sums that its paths add to the widest carried
//! condition; with no such condition, all sums are 0. A place in a higher layer is carried down
//! until it meets them. So small integers give the usual dynamic program, and reals meet in the middle.
//!
//! A layer is added once as much work has been spent above the layers as it costs.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::budget::{Budget, MAX_BYTES, unless_too_costly};
use super::constrained::Constrained;
use super::graph::{END, Place, Ranges};
use super::interval::Interval;
use super::sums::{Lists, Sums, Window};
use crate::base::error::Result;
use crate::formula::Rank;

/// For the diagram and its layers. The rest is for what is carried down, and for tables of rows.
const KEPT_BYTES: usize = MAX_BYTES / 8 * 5;
const CARRIED_BYTES: usize = MAX_BYTES / 16 * 5;
/// Little is lost by entering a subtree of so many words in vain.
const FEW_PATHS: u32 = 1 << 16;

pub struct MemberCounter {
    pub constrained: Constrained,
    /// By node, its number of paths, or `u32::MAX` for any more.
    paths: Vec<u32>,
    most_edges: usize,
    /// Of the widest carried condition.
    arrivals: Option<Ranges>,
    /// By the number of unread symbols. Those that are made come first.
    layers: Vec<OnceLock<Lists>>,
    made: AtomicUsize,
    held_bytes: AtomicUsize,
    /// Work that has been lost for want of the next layer.
    credit: AtomicUsize,
    is_full: AtomicBool,
}

impl MemberCounter {
    pub fn new(constrained: Constrained, budget: &mut Budget) -> Result<Self> {
        let diagram = &constrained.diagram;
        budget.hold(4 * diagram.nodes() + size_of::<OnceLock<Lists>>() * diagram.layers.len())?;
        let (mut paths, mut most_edges) = (vec![0u32; diagram.nodes()], 1);
        for node in (0..diagram.nodes()).rev() {
            let edges = &diagram.edges[diagram.edges_of(node as u32)];
            let each =
                edges.iter().map(|edge| paths.get(edge.target as usize).copied().unwrap_or(1));
            (paths[node], most_edges) =
                (each.fold(0, u32::saturating_add), most_edges.max(edges.len()));
            budget.spend(4 * edges.len())?;
        }
        let arrivals =
            constrained.carried.first().map(|it| diagram.arrivals(it.score, budget)).transpose()?;
        let mut layers: Vec<_> = diagram.layers.iter().map(|_| OnceLock::new()).collect();
        layers[0] = Lists::single(0).into();
        Ok(Self {
            constrained,
            paths,
            most_edges,
            arrivals,
            layers,
            made: 1.into(),
            held_bytes: budget.bytes().into(),
            credit: 0.into(),
            is_full: false.into(),
        })
    }

    /// Whatever the carried conditions say; `u32::MAX` stands for any more too.
    #[inline]
    pub fn paths(&self, node: u32) -> u32 {
        self.paths.get(node as usize).copied().unwrap_or(1)
    }

    /// Whether some counts have to be searched for.
    pub fn is_lacking(&self) -> bool {
        self.is_full.load(Relaxed) || self.constrained.carried.len() > 1
    }

    /// Whether all the layers are sure to fit, if the counts have at most so many bits.
    pub fn is_small(&self, bits: f64) -> bool {
        let sums = self.constrained.carried.first().map_or(1, |it| it.span + 2);
        let bytes = self.constrained.diagram.layers.iter().enumerate().map(|(length, nodes)| {
            let bits = bits.min(length as f64 * (self.most_edges as f64).log2());
            let entries = nodes.clone().map(|node| 1.0 + sums.min(self.paths(node).into()) as f64);
            entries.sum::<f64>() * (16.0 + bits / 8.0)
        });
        self.constrained.carried.len() <= 1 && bytes.sum::<f64>() <= (KEPT_BYTES / 2) as f64
    }

    fn interval(&self) -> Interval {
        self.constrained.carried.first().map_or(Interval::ALL, |it| it.interval)
    }

    /// What the lists add up, of some values or terms.
    #[inline]
    fn listed(&self, values: &[i64]) -> i64 {
        self.constrained.carried.first().map_or(0, |it| values[it.score])
    }

    /// `None` if its layer is not made.
    #[inline]
    fn sums(&self, node: u32, length: usize) -> Option<Sums<'_>> {
        let list =
            if node == END { 0 } else { node - self.constrained.diagram.layers[length].start };
        self.layers[length].get().map(|lists| lists.get(list as usize))
    }

    fn make_layer(&self, length: usize, below: &Lists) -> Result<Option<Lists>> {
        let (diagram, room) =
            (&self.constrained.diagram, KEPT_BYTES.saturating_sub(self.held_bytes.load(Relaxed)));
        let (mut lists, mut sources) = (below.following(self.most_edges), Vec::new());
        let mut budget = Budget::new(f64::INFINITY).with_room(room);
        for node in diagram.layers[length].clone() {
            sources.clear();
            for edge in diagram.edges_of(node) {
                let sums = self.sums(diagram.edges[edge].target, length - 1);
                sources.extend(sums.map(|sums| sums.shifted(self.listed(diagram.terms(edge)))));
            }
            let arrivals = self.arrivals.as_ref().map_or([0; 2], |it| it.at(node));
            lists.push(&mut sources, Window::new(self.interval(), arrivals), &mut budget)?;
        }
        Ok(Some(lists.finished()))
    }

    /// Takes note of work that more layers would have saved, and makes those that it pays for.
    pub fn pay(&self, work: usize) -> Result<()> {
        let mut credit = self.credit.swap(0, Relaxed).saturating_add(work);
        while let length = self.made.load(Relaxed)
            && length < self.layers.len()
            && !self.is_full.load(Relaxed)
            && let Some(below) = self.layers[length - 1].get()
            && let Some(left) = credit.checked_sub(below.work())
        {
            credit = left;
            let Some(lists) = unless_too_costly(self.make_layer(length, below))? else {
                self.is_full.store(true, Relaxed);
                break;
            };
            let bytes = lists.bytes();
            // Another thread may have been first.
            if self.layers[length].set(lists).is_ok() {
                self.held_bytes.fetch_add(bytes, Relaxed);
            }
            self.made.fetch_max(length + 1, Relaxed);
        }
        self.credit.store(credit, Relaxed);
        Ok(())
    }

    /// Whether `count` is a look-up for a place with so many unread symbols.
    pub fn has_layer(&self, length: usize) -> bool {
        self.layers[length].get().is_some()
    }

    /// `None` if another carried condition is undecided, or the budget's time or the memory runs out.
    pub fn count(&self, place: &Place, length: usize, budget: &mut Budget) -> Result<Option<Rank>> {
        if !self.constrained.must_pass(place, 1) {
            return Ok(None);
        }
        let value = self.listed(&place.values);
        if let Some(sums) = self.sums(place.node, length) {
            return Ok(Some(sums.shifted(value).paths_in(self.interval())));
        }
        let mut own = budget.clone().with_room(CARRIED_BYTES);
        let count = unless_too_costly(self.meet(place.node, length, value, &mut own).map(Some));
        *budget = budget.with_time(own.time_left());
        count
    }

    fn meet(&self, node: u32, mut length: usize, value: i64, budget: &mut Budget) -> Result<Rank> {
        let diagram = &self.constrained.diagram;
        let (mut nodes, mut lists) = (vec![node], Lists::single(value));
        budget.hold(lists.bytes())?;
        while !self.is_near(length, &lists) {
            budget.expect(lists.work() as f64)?;
            self.pay(lists.work())?;
            if self.is_near(length, &lists) {
                break;
            }
            let edges = nodes.iter().enumerate().flat_map(|(list, &node)| {
                diagram
                    .edges_of(node)
                    .map(move |edge| (diagram.edges[edge].target, list as u32, edge))
            });
            let mut edges: Vec<_> = edges.collect();
            budget.spend(32 * edges.len())?;
            edges.sort_unstable();
            let groups = || edges.chunk_by(|a, b| a.0 == b.0);
            let (mut next, mut sources) =
                (lists.following(groups().map(<[_]>::len).max().unwrap_or(1)), Vec::new());
            for group in groups() {
                sources.clear();
                sources.extend(group.iter().map(|&(_, list, edge)| {
                    lists.get(list as usize).shifted(self.listed(diagram.terms(edge)))
                }));
                let rests =
                    self.constrained.carried.first().map_or([0; 2], |it| it.rests.at(group[0].0));
                next.push(&mut sources, Window::new(self.interval(), rests), budget)?;
            }
            // The first start of a layer is not held.
            budget.release(lists.bytes() - 8);
            (nodes, lists, length) = (groups().map(|group| group[0].0).collect(), next, length - 1);
        }
        self.credit.fetch_add(lists.work(), Relaxed);
        nodes.iter().enumerate().try_fold(Rank::ZERO, |total, (list, &node)| {
            Ok(&total + &self.join(lists.get(list), node, length)?)
        })
    }

    /// Whether these lists have come far enough. Long ones are better joined along each of a few
    /// paths than merged, which takes new memory.
    fn is_near(&self, length: usize, lists: &Lists) -> bool {
        let gap = (length + 1).saturating_sub(self.made.load(Relaxed)) as u32;
        gap == 0 || (lists.are_long() && self.most_edges.max(2).saturating_pow(gap) <= 4)
    }

    /// The members among the paths that reach a node with these sums.
    fn join(&self, arrived: Sums<'_>, node: u32, length: usize) -> Result<Rank> {
        if let Some(rests) = self.sums(node, length) {
            return arrived.pairs_in(rests, self.interval());
        }
        let diagram = &self.constrained.diagram;
        diagram.edges_of(node).try_fold(Rank::ZERO, |total, edge| {
            let arrived = arrived.shifted(self.listed(diagram.terms(edge)));
            Ok(&total + &self.join(arrived, diagram.edges[edge].target, length - 1)?)
        })
    }

    /// `false` only if no path from here is a member. So much is unread.
    #[inline]
    pub fn may_have_member(&self, place: &Place, length: usize) -> bool {
        let has_sum = |sums: Sums<'_>| {
            let is_worth_the_risk =
                self.paths(place.node) <= FEW_PATHS && sums.is_dense_for(self.interval());
            is_worth_the_risk
                || sums.shifted(self.listed(&place.values)).has_any_in(self.interval())
        };
        self.constrained.may_pass(place)
            && (self.arrivals.is_none() || self.sums(place.node, length).is_none_or(has_sum))
    }
}
