//! The words of a set, read from the right by some local scores, as paths through a graph.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::reading::Reading;
use crate::error::Result;
use crate::score::interface::{Fold, State};
use crate::score::{Interval, Verdict};
use crate::set::{Place, Rules, Word};

/// The end of every path.
pub const END: u32 = u32::MAX;
/// The range of a node that no path goes through.
pub const UNREACHED: [i64; 2] = [i64::MAX, i64::MIN];
const BYTES_PER_KEY: usize = 96;

#[derive(Clone, Copy)]
pub struct Edge {
    pub symbol: u32,
    /// A node of the next layer, or [`END`].
    pub target: u32,
}

pub struct Graph {
    pub folds: Vec<Fold>,
    /// By node, where its edges start; they ascend by symbol.
    starts: Vec<u32>,
    pub edges: Vec<Edge>,
    /// By edge, then by score.
    terms: Vec<i64>,
    /// By the number of unread symbols, the nodes that have so many. Longer ones come first.
    pub layers: Vec<Range<u32>>,
    /// Each with its length; `None` if it is known to have no member.
    pub roots: Vec<Option<(Place, usize)>>,
}

/// Where the reading of some words begins.
pub struct Root<S> {
    pub state: S,
    /// Their sorted word, or any of their length if they have several contents. It is not empty.
    pub sorted: Word,
}

/// By node, the least and the most of one score.
pub struct Ranges(Vec<[i64; 2]>, [i64; 2]);

impl Ranges {
    #[inline]
    pub fn at(&self, node: u32) -> [i64; 2] {
        *self.0.get(node as usize).unwrap_or(&self.1)
    }

    fn include(&mut self, node: u32, [least, most]: [i64; 2]) {
        let range = self.0.get_mut(node as usize).unwrap_or(&mut self.1);
        *range = [range[0].min(least), range[1].max(most)];
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// The nodes of one length, in the order in which they were found.
struct Layer<K> {
    first: u32,
    keys: Vec<K>,
    numbers: FxHashMap<K, u32>,
}

impl<K: Copy + Eq + Hash> Layer<K> {
    fn new(first: u32) -> Self {
        Self { first, keys: Vec::new(), numbers: FxHashMap::default() }
    }

    fn node_of(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.first + self.keys.len() as u32 - 1
        })
    }
}

/// Numbers the tuples of the scores' states.
#[derive(Default)]
struct Tuples {
    tuples: Vec<Vec<State>>,
    numbers: FxHashMap<Vec<State>, u32>,
}

impl Tuples {
    fn number_of(&mut self, tuple: &[State]) -> u32 {
        self.numbers.get(tuple).copied().unwrap_or_else(|| {
            self.numbers.insert(tuple.to_vec(), self.tuples.len() as u32);
            self.tuples.push(tuple.to_vec());
            self.tuples.len() as u32 - 1
        })
    }
}

/// Takes an edge: its symbol, its terms and the key of its target.
type AddEdge<'a, K> = &'a mut dyn FnMut(u32, &[i64], K);

impl Graph {
    /// All that `edges_of` leads to from some roots, each of which has a key in place of its node.
    fn explore<K: Copy + Eq + Hash>(
        folds: Vec<Fold>,
        roots: Vec<Option<(K, Place, usize)>>,
        (budget, bytes_per_key): (&mut Budget, usize),
        mut edges_of: impl FnMut(K, AddEdge<'_, K>),
    ) -> Result<Self> {
        let mut waiting: Vec<_> =
            (0..).zip(&roots).filter_map(|(n, it)| Some((n, it.as_ref()?))).collect();
        waiting.sort_by_key(|(_, root)| root.2);
        let longest = waiting.last().map_or(0, |(_, root)| root.2);
        let mut graph = Self {
            folds,
            starts: vec![0],
            edges: Vec::new(),
            terms: Vec::new(),
            layers: vec![0..0; longest + 1],
            roots: vec![None; roots.len()],
        };
        let mut layer = Layer::new(0);
        for length in (1..=longest).rev() {
            let held = layer.keys.len();
            while let Some((number, (key, place, _))) = waiting.pop_if(|it| it.1.2 == length) {
                let place = Place { node: layer.node_of(*key), values: place.values.clone() };
                graph.roots[number] = Some((place, length));
            }
            let mut next = Layer::new(layer.first + layer.keys.len() as u32);
            graph.layers[length] = layer.first..next.first;
            for &key in &layer.keys {
                let (edges, keys) = (graph.edges.len(), next.keys.len());
                edges_of(key, &mut |symbol, terms, key| {
                    let target = if length == 1 { END } else { next.node_of(key) };
                    graph.terms.extend_from_slice(terms);
                    graph.edges.push(Edge { symbol, target });
                });
                graph.starts.push(graph.edges.len() as u32);
                let (edges, scores) = (graph.edges.len() - edges, graph.folds.len());
                budget.spend(32 + edges * (48 + 16 * scores))?;
                budget.hold(
                    4 + edges * 8 * (1 + scores) + (next.keys.len() - keys) * bytes_per_key,
                )?;
            }
            budget.release(held * bytes_per_key);
            layer = next;
        }
        Ok(graph)
    }

    /// It leaves out the edges whose terms alone are out of bounds.
    pub fn new<R: Rules>(
        rules: &R,
        roots: impl Iterator<Item = Root<R::State>>,
        reading: &Reading,
        budget: &mut Budget,
    ) -> Result<Self> {
        let (locals, reader) = (reading.locals().collect::<Vec<_>>(), reading.reader);
        let (mut tuples, mut starts) = (Tuples::default(), Vec::new());
        // A final 0 may have taken 1 from a sum of heights before the first edge.
        let mut least = vec![0; locals.len()];
        for Root { state, sorted } in roots {
            let (values, states): (_, Vec<_>) =
                locals.iter().map(|local| reader.start(*local, &sorted)).unzip();
            let place = Place { node: 0, values };
            least.iter_mut().zip(&place.values).for_each(|(least, &it)| *least = it.min(*least));
            starts.push(Some(((state, tuples.number_of(&states)), place, sorted.len())));
            budget.spend(256 + 8 * sorted.len())?;
        }
        let ceilings: Vec<i64> = (locals.iter().zip(&reading.scores).zip(least))
            .map(|((local, (_, interval)), least)| match local.may_fall() {
                true => i64::MAX,
                false => interval.high.saturating_sub(least),
            })
            .collect();
        let (mut terms, mut after) = (Vec::new(), Vec::new());
        let folds = locals.iter().map(|local| local.fold()).collect();
        Self::explore(
            folds,
            starts,
            (budget, BYTES_PER_KEY + rules.bytes_per_state()),
            |(state, tuple), add| {
                rules.last_symbols(state, |symbol, unread, rest| {
                    terms.clear();
                    after.clear();
                    let before = &tuples.tuples[tuple as usize];
                    for (local, &state) in locals.iter().zip(before) {
                        let (term, state) = reader.read_to_end(*local, state, unread, symbol);
                        terms.push(term);
                        after.push(state);
                    }
                    if terms.iter().zip(&ceilings).all(|(term, ceiling)| term <= ceiling) {
                        let tuple = if *before == after { tuple } else { tuples.number_of(&after) };
                        add(symbol, &terms, (rest, tuple));
                    }
                });
            },
        )
    }

    /// The paths whose value of one score is in the interval. A new node is an old one with the
    /// value so far, for as long as that matters.
    pub fn restricted(
        &self,
        score: usize,
        interval: Interval,
        rests: &Ranges,
        budget: &mut Budget,
    ) -> Result<Self> {
        let fold = self.folds[score];
        let key_of = |node: u32, value: i64| match interval.verdict(fold, value, rests.at(node)) {
            _ if rests.at(node) == UNREACHED => None,
            Verdict::Fail => None,
            Verdict::Pass => Some((node, None)),
            // Of a maximum, all that matters is whether it is high enough yet.
            Verdict::Open if fold == Fold::Max => {
                Some((node, Some(if value >= interval.low { interval.low.max(0) } else { 0 })))
            }
            Verdict::Open => Some((node, Some(value))),
        };
        let root_of = |root: &Option<(Place, usize)>| {
            let (place, length) = root.clone()?;
            Some((key_of(place.node, place.values[score])?, place, length))
        };
        let roots = self.roots.iter().map(root_of).collect();
        Self::explore(self.folds.clone(), roots, (budget, BYTES_PER_KEY), |(node, value), add| {
            for edge in self.edges_of(node) {
                let (Edge { symbol, target }, terms) = (self.edges[edge], self.terms(edge));
                let key = match value {
                    Some(value) => key_of(target, fold.join(value, terms[score])),
                    None => (rests.at(target) != UNREACHED).then_some((target, None)),
                };
                key.inspect(|&key| add(symbol, terms, key));
            }
        })
    }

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
    pub fn terms(&self, edge: usize) -> &[i64] {
        &self.terms[edge * self.folds.len()..][..self.folds.len()]
    }

    /// The place after one more edge.
    #[inline]
    pub fn follow(&self, place: &Place, edge: usize) -> Place {
        let mut values = smallvec::SmallVec::from_slice(&place.values);
        for ((value, fold), &term) in values.iter_mut().zip(&self.folds).zip(self.terms(edge)) {
            *value = fold.join(*value, term);
        }
        Place { node: self.edges[edge].target, values }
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
                arrivals
                    .include(self.edges[edge].target, self.after(score, edge, arrivals.at(node)));
            }
            budget.spend(8 * self.edges_of(node).len())?;
        }
        Ok(arrivals)
    }
}
