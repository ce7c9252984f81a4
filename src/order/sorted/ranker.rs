//! Ranks in the order of symbols, and the way to them that serves any machine: its diagram.

use std::sync::OnceLock;

use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};
use crate::base::limits::check_table;
use crate::base::log::note;
use crate::diagram::{Budget, Diagram, END, unless_too_costly};
use crate::formula::Rank;
use crate::list::{Sorting, operation_cost};
use crate::machine::Word;
use crate::order::table::{PathTable, Segment, Spelling};

/// A table of so many cells is made even for one word, since it is read with no branch.
const SMALL_TABLE: f64 = 65_536.0;

/// Ranks *paths*: words with their symbols as they are read. Smaller ones come first.
pub(super) trait Ranker: Send + Sync {
    fn rank(&self, path: &[u32]) -> Result<Rank>;

    fn unrank(&self, rank: &Rank) -> Result<Word>;

    /// Roughly the nanoseconds of either.
    fn cost(&self) -> f64;

    /// For words as they appear, in the order of the list, if it pays for so many.
    fn table(&self, _ranks: usize) -> Result<Option<&PathTable>> {
        Ok(None)
    }
}

pub(super) struct ByDiagram {
    sorting: Sorting,
    /// Of the size.
    bits: f64,
    /// With the number of paths from each node. The root is the first.
    counted: OnceLock<(Diagram, Vec<Rank>)>,
    table: OnceLock<Option<PathTable>>,
}

impl ByDiagram {
    /// The machine has a word.
    pub fn new(sorting: Sorting, bits: f64) -> Self {
        Self { sorting, bits, counted: OnceLock::new(), table: OnceLock::new() }
    }

    fn counted(&self) -> Result<&(Diagram, Vec<Rank>)> {
        cached(&self.counted, || {
            let machine = &*self.sorting.scored().machine;
            check_table(machine.most_states(), 800.0 + self.bits / 2.0)?;
            let diagram = Diagram::of(machine, &mut Budget::new(f64::INFINITY))?;
            note!("ranks: by a diagram of {} nodes", diagram.nodes());
            diagram.counts().map(|counts| (diagram, counts))
        })
    }

    pub fn size(&self) -> Result<Rank> {
        Ok(self.counted()?.1.first().cloned().unwrap_or(Rank::ONE))
    }

    /// Each edge of a node with its number of paths.
    fn edges(&self, node: u32) -> Result<impl Iterator<Item = (u32, u32, &Rank)>> {
        let (diagram, counts) = self.counted()?;
        tick(32 + self.bits as usize / 16)?;
        let count = |target: u32| counts.get(target as usize).unwrap_or(&Rank::ONE);
        let edges = diagram.edges[diagram.edges_of(node)].iter();
        Ok(edges.map(move |edge| (edge.symbol, edge.target, count(edge.target))))
    }
}

impl Ranker for ByDiagram {
    fn rank(&self, path: &[u32]) -> Result<Rank> {
        let (mut rank, mut node) = (Rank::ZERO, 0);
        for &own in path {
            for (symbol, target, count) in self.edges(node)? {
                if symbol == own {
                    node = target;
                    break;
                }
                rank = &rank + count;
            }
        }
        Ok(rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let (mut path, mut rank) = (Word::new(), rank.clone());
        let mut node = if self.counted()?.1.is_empty() { END } else { 0 };
        while node != END {
            for (symbol, target, count) in self.edges(node)? {
                if rank < *count {
                    path.push(symbol);
                    node = target;
                    break;
                }
                rank = &rank - count;
            }
        }
        Ok(path)
    }

    fn cost(&self) -> f64 {
        let machine = &self.sorting.order.machine;
        let nodes = if self.counted.get().is_some() { 0.0 } else { machine.most_states() };
        // A short pass is soon repaid.
        let pass = Some(500.0 * nodes).filter(|&pass| pass > 5e7).unwrap_or(0.0);
        pass + self.sorting.outline.width as f64 * operation_cost(self.bits)
    }

    fn table(&self, ranks: usize) -> Result<Option<&PathTable>> {
        let (order, outline) = (self.sorting.scored(), &self.sorting.outline);
        if let Some(table) = self.table.get() {
            return Ok(table.as_ref());
        } else if ranks == 1
            && order.machine.most_states()
                * (2.0 + f64::from(self.sorting.parts().largest_symbol()))
                > SMALL_TABLE
        {
            return Ok(None);
        }
        let make = || {
            if self.bits >= 64.0 || outline.width == 0 {
                return Ok(None);
            }
            let spelling =
                Spelling { parts: self.sorting.parts(), outline: *outline, least_count: None };
            let (whole, budget) =
                ([Segment::Part(0, Word::new())], &mut Budget::new(f64::INFINITY));
            unless_too_costly(PathTable::new(
                &self.counted()?.0,
                Some(order),
                spelling,
                &whole,
                budget,
            ))
        };
        Ok(cached(&self.table, make)?.as_ref())
    }
}
