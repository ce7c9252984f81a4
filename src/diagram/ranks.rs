//! Ranks of paths in bulk, for a diagram that has fewer than 2^64.
//!
//! Each node has a row with a cell for every symbol. In the order of the symbols, a cell holds how
//! many paths of the node begin with an earlier symbol, and a rank is the sum of the cells on a path.
//!
//! In cool-lex order a word is read as scuts: some of the least symbols, and then a head. Before it
//! come the words whose scut has a smaller head, which are counted at the node where the scut begins,
//! and those with the same head and a longer tail, which are counted at the node before the head.
//!
//! Several paths go down together, so that their look-ups overlap, and no step has a branch.

use std::hint::select_unpredictable as select;

use super::budget::Budget;
use super::graph::{Diagram, END};
use crate::base::error::Result;
use crate::list::NO_RANK;

#[derive(Clone, Copy, PartialEq)]
pub enum PathOrder {
    BySymbols,
    /// The diagram reads from the right, and all the paths of a node have one content.
    ByScuts,
}

#[derive(Clone, Copy)]
struct RankCell {
    /// The paths before those whose next symbol, or next head, is this one.
    before: u64,
    /// The row of the target.
    target: u32,
    /// In cool-lex order: its own column if it ends a scut, and else 0, before which no path comes.
    head: u32,
}

/// A path is given as columns. The last column is for what follows the end of a short word.
pub struct RankTables {
    order: PathOrder,
    columns: usize,
    cells: Vec<RankCell>,
    /// By cell, in cool-lex order: the paths that have this head after one or more least symbols.
    longer: Vec<u64>,
    /// By row: its number of paths, and in cool-lex order the column of its least symbol.
    counts: Vec<u64>,
    least: Vec<u32>,
    /// By row, if there are two symbols in their own order: the paths before the second, and both targets.
    forks: Vec<[u64; 2]>,
}

impl RankTables {
    pub fn cells_for(diagram: &Diagram, symbols: usize) -> f64 {
        (diagram.nodes() + 2) as f64 * (symbols + 1) as f64
    }

    /// `symbols` has those of the diagram, in order. `None` if some node has too many paths.
    pub fn new(
        diagram: &Diagram,
        symbols: &[u32],
        order: PathOrder,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        // After the nodes' rows come that of the end, and one that no path leaves.
        let (end, columns, by_scuts) =
            (diagram.nodes(), symbols.len() + 1, order == PathOrder::ByScuts);
        budget.hold((end + 2) * (12 + columns * if by_scuts { 24 } else { 16 }))?;
        let mut by_symbol: Vec<_> = symbols.iter().copied().zip(0..).collect();
        by_symbol.sort_unstable();
        let column_of = |symbol| by_symbol[by_symbol.partition_point(|it| it.0 < symbol)].1;
        let dead = RankCell { before: 0, target: end as u32 + 1, head: 0 };
        let mut cells = vec![dead; (end + 2) * columns];
        let mut longer = vec![0; if by_scuts { cells.len() } else { 0 }];
        let (mut counts, mut least) = (vec![0u64; end + 2], vec![columns as u32 - 1; end + 2]);
        cells[end * columns + columns - 1].target = end as u32;
        counts[end] = 1;
        for node in (0..end).rev() {
            let row = node * columns;
            for edge in &diagram.edges[diagram.edges_of(node as u32)] {
                let target = if edge.target == END { end } else { edge.target as usize };
                let column: usize = column_of(edge.symbol);
                cells[row + column].target = target as u32;
                least[node] = least[node].min(least[target]).min(column as u32);
                match counts[node].checked_add(counts[target]) {
                    Some(count) => counts[node] = count,
                    None => return Ok(None),
                }
            }
            let (tail, mut before) = (least[node] as usize, 0);
            let after_tail = cells[row + tail].target as usize * columns;
            for column in 0..columns {
                cells[row + column].before = before;
                let own = counts[cells[row + column].target as usize];
                if !by_scuts {
                    before += own;
                } else if column > tail && column + 1 < columns {
                    cells[row + column].head = column as u32;
                    let below = after_tail + column;
                    longer[row + column] = cells[below + 1].before - cells[below].before;
                    before += own + longer[row + column];
                }
            }
            budget.spend(16 + 8 * columns)?;
        }
        let rows = if columns == 3 && !by_scuts { cells.as_chunks::<3>().0 } else { &[] };
        let forks = rows
            .iter()
            .map(|[a, b, _]| [b.before, u64::from(a.target) | u64::from(b.target) << 32])
            .collect();
        Ok(Some(Self { order, columns, cells, longer, counts, least, forks }))
    }

    /// The row that no path leaves, to stand for a root that is not there.
    pub fn no_root(&self) -> u32 {
        self.counts.len() as u32 - 1
    }

    pub fn count(&self, node: u32) -> u64 {
        self.counts[node as usize]
    }

    /// In the order of symbols: the paths of a node before those with this column, and its target.
    pub fn step(&self, node: u32, column: u32) -> (u64, u32) {
        match self.cells[node as usize * self.columns..][..self.columns].get(column as usize) {
            Some(cell) => (cell.before, cell.target),
            None => (0, self.no_root()),
        }
    }

    pub fn is_by_symbols(&self) -> bool {
        self.order == PathOrder::BySymbols
    }

    /// In cool-lex order, whether the sorted word is a path of this node.
    pub fn has_sorted_word(&self, node: u32) -> bool {
        self.cells[(node as usize + 1) * self.columns - 1].before < self.count(node)
    }

    /// `paths` has the first column of each path, then the second, and so on.
    #[inline(always)]
    pub fn rank<const LANES: usize>(
        &self,
        roots: [u32; LANES],
        paths: &[[u32; LANES]],
    ) -> [u64; LANES] {
        let (cells, width) = (&self.cells[..], self.columns);
        let (mut rows, mut ranks) = (roots.map(|root| root as usize * width), [0u64; LANES]);
        if self.order == PathOrder::BySymbols {
            for columns in paths {
                for lane in 0..LANES {
                    let cell = cells[rows[lane] + columns[lane] as usize];
                    (ranks[lane], rows[lane]) =
                        (ranks[lane] + cell.before, cell.target as usize * width);
                }
            }
        } else {
            // With one length, the two need only one check of bounds.
            let (longer, mut starts) = (&self.longer[..cells.len()], rows);
            for columns in paths {
                for lane in 0..LANES {
                    let at = rows[lane] + columns[lane] as usize;
                    let (cell, tails) = (cells[at], longer[at]);
                    let heads = cells[starts[lane] + cell.head as usize].before;
                    ranks[lane] = ranks[lane].wrapping_add(heads).wrapping_add(tails);
                    rows[lane] = cell.target as usize * width;
                    starts[lane] = select(cell.head != 0, rows[lane], starts[lane]);
                }
            }
            // What follows the last head is a sorted word, which comes after all others.
            for lane in 0..LANES {
                ranks[lane] = ranks[lane].wrapping_add(cells[starts[lane] + width - 1].before);
            }
        }
        let end = (self.counts.len() - 2) * width;
        std::array::from_fn(|lane| if rows[lane] == end { ranks[lane] } else { NO_RANK })
    }

    /// For each lane, the last cell of its row that has no more paths before it than its rank.
    #[inline(always)]
    fn find<const LANES: usize>(
        &self,
        rows: [usize; LANES],
        ranks: [u64; LANES],
        cells: usize,
    ) -> [usize; LANES] {
        let (mut found, mut size) = (rows, cells);
        while size > 1 {
            let half = size / 2;
            for lane in 0..LANES {
                let is_reached = self.cells[found[lane] + half].before <= ranks[lane];
                found[lane] += select(is_reached, half, 0);
            }
            size -= half;
        }
        found
    }

    /// Each rank is below the count of its root.
    /// Paths may end early only if they are `ragged`.
    #[inline(always)]
    pub fn unrank<const LANES: usize>(
        &self,
        roots: [u32; LANES],
        mut ranks: [u64; LANES],
        ragged: bool,
        paths: &mut [[u32; LANES]],
    ) {
        let width = self.columns;
        let (mut nodes, end) = (roots.map(|root| root as usize), self.counts.len() - 2);
        if !self.forks.is_empty() && !ragged {
            for columns in paths {
                for lane in 0..LANES {
                    let [before, targets] = self.forks[nodes[lane]];
                    let is_second = before <= ranks[lane];
                    ranks[lane] -= select(is_second, before, 0);
                    (columns[lane], nodes[lane]) = (
                        is_second.into(),
                        select(is_second, targets >> 32, targets & 0xffff_ffff) as usize,
                    );
                }
            }
            return;
        }
        // The head that each scut is waiting for; `u32::MAX` at the start of a scut.
        let mut heads = [u32::MAX; LANES];
        for columns in paths {
            let rows = nodes.map(|node| node * width);
            if self.order == PathOrder::BySymbols {
                let found = self.find(rows, ranks, width - 1);
                for lane in 0..LANES {
                    let at = select(nodes[lane] == end, rows[lane] + width - 1, found[lane]);
                    let cell = self.cells[at];
                    (columns[lane], nodes[lane]) = ((at - rows[lane]) as u32, cell.target as usize);
                    ranks[lane] -= cell.before;
                }
                continue;
            }
            // The last column stands for the sorted word, whose head never comes.
            let found = self.find(rows, ranks, width);
            for lane in 0..LANES {
                let is_start = heads[lane] == u32::MAX;
                let head = select(is_start, (found[lane] - rows[lane]) as u32, heads[lane]);
                ranks[lane] -= select(is_start, self.cells[found[lane]].before, 0);
                let longer = self.longer[rows[lane] + head as usize];
                let is_tail = (ranks[lane] < longer) | (head as usize + 1 == width);
                columns[lane] = select(is_tail, self.least[nodes[lane]], head);
                ranks[lane] -= select(is_tail, 0, longer);
                heads[lane] = select(is_tail, head, u32::MAX);
                nodes[lane] = self.cells[rows[lane] + columns[lane] as usize].target as usize;
            }
        }
    }
}
