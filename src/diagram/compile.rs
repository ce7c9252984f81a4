//! From a machine to its diagram, a layer at a time.
//!
//! Equal states are one node, whatever their scores have come to. A node keeps only the least and the
//! most of each, which is enough for the machine to refuse an edge that no path could pass by.

use std::collections::BTreeMap;

use super::budget::Budget;
use super::graph::{Diagram, END, Edge, Place, hull};
use crate::base::error::Result;
use crate::base::keys::Keys;
use crate::machine::{Machine, State};

/// The states that have equally much unread.
#[derive(Default)]
struct Layer {
    keys: Keys,
    /// By state, then by score.
    ranges: Vec<[i64; 2]>,
}

impl Layer {
    #[inline]
    fn number_of(&mut self, state: &State, scores: usize, key: &mut Vec<u32>) -> u32 {
        key.clear();
        state.write_key(scores, key);
        let (number, tracked) = (self.keys.number_of(key), state.tracked(scores));
        match self.ranges.get_mut(number * scores..(number + 1) * scores) {
            None => self.ranges.extend(tracked.iter().map(|it| it.range)),
            Some(ranges) => ranges.iter_mut().zip(tracked).for_each(|(range, it)| {
                *range = hull(*range, it.range);
            }),
        }
        number as u32
    }

    fn bytes(&self) -> usize {
        self.keys.bytes() + 24 * self.ranges.len()
    }
}

impl Diagram {
    /// Of the words of a machine. It has no node if they are none, or are one that is empty.
    pub fn of(machine: &dyn Machine, budget: &mut Budget) -> Result<Self> {
        Self::compile(machine, [Some(machine.root()).filter(|it| it.left > 0)].into_iter(), budget)
    }

    /// Of all that the machine can read from some states, none of which is the end of a word.
    pub fn compile(
        machine: &dyn Machine,
        roots: impl Iterator<Item = Option<State>>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut diagram = Self {
            from: machine.from(),
            folds: machine.folds(),
            starts: vec![0],
            edges: Vec::new(),
            terms: Vec::new(),
            layers: Vec::new(),
            roots: Vec::new(),
            skips_layers: false,
            reflected: Vec::new(),
        };
        let scores = diagram.folds.len();
        let (mut waiting, mut key) = (BTreeMap::<usize, Layer>::new(), Vec::new());
        let mut state = State::default();
        for root in roots {
            diagram.roots.push(root.map(|root| {
                state = root;
                let node =
                    waiting.entry(state.left).or_default().number_of(&state, scores, &mut key);
                (Place { node, ..diagram.place_of(&state) }, state.left)
            }));
            budget.spend(128 + 2 * key.len())?;
            budget.hold(96)?;
        }
        diagram.layers = vec![0..0; waiting.keys().last().map_or(1, |longest| longest + 1)];
        budget
            .hold(8 * diagram.layers.len() + waiting.values().map(Layer::bytes).sum::<usize>())?;
        // The edges that pass over a layer, each with the layer that its target is numbered in.
        let mut long_edges = Vec::new();
        // A layer that is done leaves its memory to the next but one.
        let mut spare = Layer::default();
        while let Some((left @ 1.., mut layer)) = waiting.pop_last() {
            let first = diagram.nodes() as u32;
            let after = first + layer.keys.count() as u32;
            diagram.layers[left] = first..after;
            let mut next = waiting.remove(&(left - 1)).unwrap_or(spare);
            for number in 0..layer.keys.count() {
                state.read_key(layer.keys.get(number), &layer.ranges[number * scores..][..scores]);
                if state.is_reflected {
                    diagram.reflected.resize(diagram.nodes(), false);
                    diagram.reflected.push(true);
                }
                let (mark, edges, bytes) = (state.mark(), diagram.edges.len(), next.bytes());
                let (mut start, mut tried) = (Some(0), 0);
                while let Some(symbol) = start.and_then(|it| machine.symbol_from(&state, it, false))
                {
                    if machine.read(&mut state, symbol) {
                        let target = match state.left {
                            0 => END,
                            it if it + 1 == left => {
                                after + next.number_of(&state, scores, &mut key)
                            }
                            it => {
                                long_edges.push((diagram.edges.len(), it));
                                let layer = waiting.entry(it).or_default();
                                let held = layer.bytes();
                                let number = layer.number_of(&state, scores, &mut key);
                                budget.hold(layer.bytes() - held)?;
                                number
                            }
                        };
                        diagram.skips_layers |= state.left + 1 != left;
                        diagram.terms.extend(state.tracked(scores).iter().map(|it| it.term));
                        diagram.edges.push(Edge { symbol, target });
                    }
                    state.rewind(mark);
                    (start, tried) = (symbol.checked_add(1), tried + 1);
                    // One state may have billions of symbols.
                    if tried % 4096 == 0 {
                        budget.expect(64.0 * tried as f64)?;
                        budget.check_room(tried * 8 * (1 + scores) + next.bytes() - bytes)?;
                    }
                }
                diagram.starts.push(diagram.edges.len() as u32);
                budget.spend(32 + tried * (24 + 12 * scores + key.len() / 2))?;
                let edges = diagram.edges.len() - edges;
                budget.hold(4 + edges * 8 * (1 + scores) + next.bytes() - bytes)?;
            }
            budget.release(layer.bytes());
            layer.keys.clear();
            layer.ranges.clear();
            spare = layer;
            waiting.extend((next.keys.count() > 0).then_some((left - 1, next)));
        }
        for (edge, left) in long_edges {
            diagram.edges[edge].target += diagram.layers[left].start;
        }
        for (place, left) in diagram.roots.iter_mut().flatten() {
            place.node += diagram.layers[*left].start;
        }
        budget.spend(4 * diagram.edges.len())?;
        budget.release(diagram.trim());
        Ok(diagram)
    }

    /// Drops the nodes and edges that lead to no word, and returns the bytes that they took.
    fn trim(&mut self) -> usize {
        let mut is_live = vec![false; self.nodes()];
        for node in (0..self.nodes()).rev() {
            let edges = &self.edges[self.edges_of(node as u32)];
            is_live[node] =
                edges.iter().any(|it| *is_live.get(it.target as usize).unwrap_or(&true));
        }
        if !is_live.contains(&false) {
            return 0;
        }
        let mut numbers = vec![0u32];
        is_live.iter().for_each(|&it| numbers.push(numbers[numbers.len() - 1] + u32::from(it)));
        let renumbered = |node: u32| match node {
            END => Some(END),
            _ => is_live[node as usize].then(|| numbers[node as usize]),
        };
        let (bytes, scores, mut starts, mut kept) = (self.bytes(), self.folds.len(), vec![0], 0);
        for node in (0..self.nodes() as u32).filter(|&node| is_live[node as usize]) {
            for edge in self.edges_of(node) {
                if let Some(target) = renumbered(self.edges[edge].target) {
                    self.edges[kept] = Edge { target, ..self.edges[edge] };
                    self.terms.copy_within(edge * scores..(edge + 1) * scores, kept * scores);
                    kept += 1;
                }
            }
            starts.push(kept as u32);
        }
        self.starts = starts;
        self.reflected =
            self.reflected.iter().zip(&is_live).filter(|it| *it.1).map(|it| *it.0).collect();
        self.edges.truncate(kept);
        self.terms.truncate(kept * scores);
        self.edges.shrink_to_fit();
        self.terms.shrink_to_fit();
        for layer in &mut self.layers {
            *layer = numbers[layer.start as usize]..numbers[layer.end as usize];
        }
        for root in &mut self.roots {
            *root = root.take().and_then(|(place, length)| {
                Some((Place { node: renumbered(place.node)?, ..place }, length))
            });
        }
        bytes - self.bytes()
    }
}
