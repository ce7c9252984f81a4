//! The words of a diagram, read from the other end.

use std::ops::RangeInclusive;

use super::graph::{Diagram, END};
use crate::machine::{End, Machine, State};

/// The counts of a state are all the nodes from which the symbols that it has read lead to the end.
pub struct Reversed {
    length: usize,
    from: End,
    /// Each edge as its target, its symbol and its source, ascending.
    edges: Vec<(u32, u32, u32)>,
}

impl Reversed {
    /// The diagram has one root, and its words have one length.
    pub fn new(diagram: &Diagram) -> Self {
        let of_node = |node| {
            diagram.edges[diagram.edges_of(node)].iter().map(move |it| (it.target, it.symbol, node))
        };
        let mut edges: Vec<_> = (0..diagram.nodes() as u32).flat_map(of_node).collect();
        edges.sort_unstable();
        Self { length: diagram.layers.len() - 1, from: diagram.from.other(), edges }
    }

    fn edges_into<'a>(&'a self, state: &'a State) -> impl Iterator<Item = &'a (u32, u32, u32)> {
        state.counts().iter().flat_map(|&node| {
            let start = self.edges.partition_point(|edge| edge.0 < node);
            self.edges[start..].iter().take_while(move |edge| edge.0 == node)
        })
    }
}

impl Machine for Reversed {
    fn root(&self) -> State {
        State::new(self.length, 0).with_counts(vec![END])
    }

    fn symbols(&self, _: &State) -> RangeInclusive<u32> {
        0..=u32::MAX
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        let symbols = self.edges_into(state).map(|edge| edge.1);
        match downward {
            true => symbols.filter(|&symbol| symbol <= start).max(),
            false => symbols.filter(|&symbol| symbol >= start).min(),
        }
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let edges = self.edges_into(state).filter(|edge| edge.1 == symbol);
        let mut sources: Vec<u32> = edges.map(|edge| edge.2).collect();
        sources.sort_unstable();
        state.replace_counts(sources);
        true
    }

    fn from(&self) -> End {
        self.from
    }
}
