//! Ranks from the count of every node of a tree. This serves any set whose nodes are not too many.

use std::collections::BTreeMap;
use std::hint::select_unpredictable as select;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Cursor;
use super::twins::Ranker;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::{cached, tick};
use crate::limits::check_table;
use crate::list::{End, LANES, RankTable, Tree, operation_cost};
use crate::set::{Node, Word};

/// The node at the end of every word, and the root.
const END: usize = 0;
const ROOT: usize = 1;

pub struct Table {
    tree: Tree,
    /// Of the size.
    bits: f64,
    nodes: OnceLock<Nodes>,
}

struct Nodes {
    /// By node, each symbol with its node, ascending.
    edges: Vec<Vec<(u32, u32)>>,
    counts: Vec<Rank>,
    forks: Option<Forks>,
}

/// The same without a branch, for bit words of one length whose number fits `u64`.
struct Forks {
    /// By node: how many words go on with a zero, and the node after each bit. The last is no node.
    nodes: Vec<(u64, [u32; 2])>,
    size: u64,
    tree: Tree,
    length: usize,
}

impl Table {
    pub fn new(tree: Tree, bits: f64) -> Self {
        Self { tree, bits, nodes: OnceLock::new() }
    }

    fn nodes(&self) -> Result<&Nodes> {
        cached(&self.nodes, || {
            check_table(self.tree.branches.most_nodes(), 800.0 + self.bits / 2.0)?;
            let mut cursor = Cursor::new(&Tree { descending: false, ..self.tree.clone() }, false);
            let (mut edges, mut order) = (vec![Vec::new(); 2], Vec::new());
            // By what is left to read, the nodes whose edges are yet to be found.
            let mut waiting = BTreeMap::<usize, FxHashMap<Node, usize>>::new();
            waiting.entry(cursor.node.left).or_default().insert(cursor.node.clone(), ROOT);
            while let Some((_, layer)) = waiting.pop_last() {
                for (node, number) in layer {
                    cursor.node = node;
                    let mut next = cursor.first_branch();
                    while let Some(symbol) = next {
                        cursor.push(symbol);
                        let target = match cursor.node.left {
                            0 => END,
                            left => *waiting
                                .entry(left)
                                .or_default()
                                .entry(cursor.node.clone())
                                .or_insert(edges.len()),
                        };
                        edges.resize(edges.len().max(target + 1), Vec::new());
                        edges[number].push((symbol, target as u32));
                        cursor.pop();
                        next = cursor.branch_after(symbol);
                        tick(200)?;
                    }
                    order.push(number);
                }
            }
            let mut counts = vec![Rank::ONE; edges.len()];
            for &node in order.iter().rev().filter(|&&node| !edges[node].is_empty()) {
                counts[node] = edges[node]
                    .iter()
                    .fold(Rank::ZERO, |sum, edge| &sum + &counts[edge.1 as usize]);
                tick(edges[node].len() * (32 + counts[node].bits() as usize / 16))?;
            }
            Ok(Nodes { forks: Forks::new(&self.tree, &edges, &counts), edges, counts })
        })
    }
}

impl Forks {
    fn new(tree: &Tree, edges: &[Vec<(u32, u32)>], counts: &[Rank]) -> Option<Self> {
        let mut nodes = vec![(0, [edges.len() as u32; 2]); edges.len() + 1];
        for (node, edges) in nodes.iter_mut().zip(edges) {
            for &(bit, target) in edges {
                *node.1.get_mut(bit as usize)? = target;
                node.0 += if bit == 0 { counts[target as usize].to_u64()? } else { 0 };
            }
        }
        let (size, length) = (counts[ROOT].to_u64()?, tree.branches.root().left);
        (size > 1).then(|| Self { nodes, size, tree: tree.clone(), length })
    }

    /// Between the order of the list and that of ascending paths.
    fn turned(&self, rank: u64) -> u64 {
        if self.tree.descending { self.size - 1 - rank } else { rank }
    }

    #[inline(always)]
    fn follow(&self, (rank, node): &mut (u64, usize)) -> u8 {
        let (zeros, next) = self.nodes[*node];
        let is_one = *rank >= zeros;
        (*rank, *node) =
            (*rank - select(is_one, zeros, 0), select(is_one, next[1], next[0]) as usize);
        is_one.into()
    }

    fn position(&self, step: usize) -> usize {
        if self.tree.from == End::First { step } else { self.length - 1 - step }
    }
}

impl RankTable for Forks {
    fn rank_row(&self, row: &[u8]) -> Option<u64> {
        let (mut rank, mut node) = (0u64, ROOT);
        for step in 0..self.length {
            let (bit, (zeros, next)) = (*row.get(self.position(step))?, self.nodes[node]);
            (rank, node) = (
                rank.wrapping_add(zeros * u64::from(bit & 1)),
                *next.get(usize::from(bit))? as usize,
            );
        }
        (node == END && row.len() == self.length).then(|| self.turned(rank))
    }

    fn unrank_rows(&self, ranks: [u64; LANES], rows: &mut [u8]) {
        let mut lanes = ranks.map(|rank| (self.turned(rank), ROOT));
        for position in (0..self.length).map(|step| self.position(step)) {
            for (lane, state) in lanes.iter_mut().enumerate() {
                rows[lane * self.length + position] = self.follow(state);
            }
        }
    }
}

impl Ranker for Table {
    fn rank(&self, path: &[u32]) -> Result<Rank> {
        let (nodes, mut rank, mut node) = (self.nodes()?, Rank::ZERO, ROOT);
        for &own in path {
            for &(symbol, target) in &nodes.edges[node] {
                if symbol == own {
                    node = target as usize;
                    break;
                }
                rank = &rank + &nodes.counts[target as usize];
            }
            tick(32 + self.bits as usize / 16)?;
        }
        Ok(rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let nodes = self.nodes()?;
        if let (Some(forks), Some(rank)) = (&nodes.forks, rank.to_u64()) {
            let mut state = (rank, ROOT);
            return Ok((0..forks.length).map(|_| forks.follow(&mut state).into()).collect());
        }
        let (mut path, mut rank, mut edges) = (Word::new(), rank.clone(), &nodes.edges[ROOT][..]);
        while let Some((&(symbol, target), later)) = edges.split_first() {
            let count = &nodes.counts[target as usize];
            if rank < *count {
                path.push(symbol);
                edges = &nodes.edges[target as usize];
            } else {
                (rank, edges) = (&rank - count, later);
            }
            tick(32 + self.bits as usize / 16)?;
        }
        Ok(path)
    }

    fn cost(&self) -> f64 {
        let nodes = if self.nodes.get().is_some() { 0.0 } else { self.tree.branches.most_nodes() };
        // A short pass is soon repaid.
        let pass = Some(500.0 * nodes).filter(|&pass| pass > 5e7).unwrap_or(0.0);
        pass + self.tree.branches.root().left as f64 * operation_cost(self.bits)
    }

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        let nodes = (self.bits < 64.0).then(|| self.nodes()).transpose()?;
        Ok(nodes.and_then(|nodes| nodes.forks.as_ref()).map(|forks| forks as _))
    }
}
