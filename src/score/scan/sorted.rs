//! A local score in lex or colex order, from a table for each small node and state.

use super::block::{Block, PartEngine};
use crate::error::Result;
use crate::list::{Sorting, Tree};
use crate::order::sorted::{Blocks, Tabulator};
use crate::score::interface::{AnyScore, Local, State};
use crate::score::plain::PlainReader;
use crate::set::Node;

const TABLE_WORDS: usize = 4096;

struct Terms {
    score: AnyScore,
    tree: Tree,
    reader: PlainReader,
}

impl Terms {
    fn local(&self) -> &dyn Local {
        self.score.local().expect("the plan has found it local")
    }
}

impl Tabulator for Terms {
    type Cell = i64;
    type Mark = State;
    type Edge = i64;

    fn cells_per_word(&self) -> usize {
        1
    }

    fn start(&self) -> State {
        self.local().start(self.reader.from())
    }

    fn follow(&self, state: State, symbol: u32, node: &Node) -> (State, i64) {
        let unread = self.tree.branches.unread(node, symbol);
        let (term, state) = self.reader.read_to_end(self.local(), state, unread, symbol);
        (state, term)
    }

    fn extend(&mut self, table: &[i64], term: i64, out: &mut [i64]) {
        Block::new(table, self.local().fold(), term, false).write_fast(out, |score| score);
    }
}

pub struct SortedEngine {
    blocks: Blocks<Terms>,
    /// The value of the symbols that the present block's words share.
    shared: i64,
}

impl SortedEngine {
    pub fn new(score: AnyScore, sorting: &Sorting, backward: bool, expected_rows: usize) -> Self {
        let (tree, reader) = (sorting.scored(), PlainReader::new(sorting.parts(), &[]));
        let most = TABLE_WORDS.min(expected_rows / 32).max(1);
        Self {
            blocks: Blocks::new(tree, backward, Terms { score, tree: tree.clone(), reader }, most),
            shared: 0,
        }
    }
}

impl PartEngine for SortedEngine {
    fn start(&mut self, plain: &[u32]) -> Result<()> {
        let reader = &mut self.blocks.tabulator.reader;
        *reader = PlainReader::new(reader.parts, plain);
        self.blocks.start(plain.iter().rev().copied())
    }

    fn advance(&mut self) -> Result<bool> {
        let has_block = self.blocks.advance()?;
        let (_, terms, edges) = self.blocks.parts();
        let fold = terms.local().fold();
        self.shared = edges.fold(0, |value, term| fold.join(value, term));
        Ok(has_block)
    }

    fn block(&self) -> Block<'_> {
        Block::new(self.blocks.block(), self.blocks.tabulator.local().fold(), self.shared, false)
    }
}
