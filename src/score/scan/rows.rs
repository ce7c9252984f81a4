//! Scores that no table gives: rows are made in the form that suits the score, and then read.

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{Chunk, Fill, Layout, List, Slice, cells};
use crate::machine::Word;
use crate::plan::scores::Route;
use crate::rows::{Rows, SymbolRows};
use crate::score::interface::{OfNodes, Score, Workspace};
use crate::score::masks::MaskScorer;
use crate::trees::TreeRows;

/// Rows are scored this many bytes at a time, so that they and their scores stay in cache.
const CHUNK_BYTES: usize = 8 << 10;

enum RowScores {
    Nodes(OfNodes),
    Masks(MaskScorer),
    Words(Workspace),
}

pub struct RowScorer {
    reader: RowScores,
    /// Opened when first needed.
    stream: Option<Box<dyn Fill>>,
    chunk: Chunk,
}

impl RowScorer {
    pub fn new(list: &dyn List, score: &dyn Score, route: Route) -> Self {
        let reader = match (route, score.of_nodes(), MaskScorer::new(list, score)) {
            (Route::Nodes, Some(nodes), _) => RowScores::Nodes(nodes),
            (Route::Masks, _, Some(masks)) => RowScores::Masks(masks),
            _ => RowScores::Words(Workspace::default()),
        };
        Self { reader, stream: None, chunk: Chunk::default() }
    }

    pub fn restart(&mut self) {
        self.stream = None;
    }

    /// Makes `scores` those of the next objects, up to `wanted`. There are none at the end.
    pub fn score(
        &mut self,
        selection: &Slice,
        score: &dyn Score,
        wanted: usize,
        scores: &mut Vec<i64>,
    ) -> Result<()> {
        let (outline, chunk) = (selection.list.outline(), &mut self.chunk);
        let layout = Layout::symbols(outline);
        let stream = match (&mut self.stream, &self.reader) {
            (Some(stream), _) => stream,
            (unopened, reader) => unopened.insert(match *reader {
                RowScores::Nodes(OfNodes(kind, array, _)) => {
                    Box::new(TreeRows::new(selection.clone(), kind, array)?)
                }
                RowScores::Masks(_) => Box::new(Rows::new(selection.clone(), Layout::Bitmask)?),
                RowScores::Words(_) => Box::new(Rows::new(selection.clone(), layout)?),
            }),
        };
        let rows = (CHUNK_BYTES / stream.row_bytes().max(8)).clamp(1, wanted);
        scores.resize(chunk.refill(&mut **stream, rows)?, 0);
        match &mut self.reader {
            RowScores::Nodes(OfNodes(.., value)) => {
                for (row, score) in scores.iter_mut().enumerate() {
                    *score = value(cells(chunk.row(row))?);
                }
            }
            RowScores::Masks(masks) => masks.score(score, cells(chunk.bytes())?, scores),
            RowScores::Words(workspace) => {
                let (bytes, mut word) = (chunk.bytes(), Word::new());
                if layout.is_padded() || !score.of_rows(SymbolRows { bytes, layout }, scores)? {
                    for (row, value) in scores.iter_mut().enumerate() {
                        layout.read(chunk.row(row), &mut word)?;
                        *value = score.of(&word, workspace)?;
                    }
                }
            }
        }
        tick(2 * chunk.bytes().len())
    }
}
