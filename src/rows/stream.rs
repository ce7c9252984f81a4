//! The rows of a selection as a stream, made by the engine that was planned for it.

use std::sync::Arc;

use super::any_content::ContentBlocks;
use super::encoded::write_encoded;
use super::moves::MoveEngine;
use super::pieces::{PieceRows, RELAY_BYTES};
use super::progressions::Progressions;
use super::ragged::RaggedBlocks;
use super::relabelled::{Cut, Relabelled};
use super::sorted::SortedBlocks;
use super::two_symbols::BitBlocks;
use super::unrank::{unrank_by_table, unrank_each};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{
    Alphabet, Chunk, Code, ContentEngine, Fill, Layout, Moves, Parts, RowSource, Sink, Slice,
    Start, Stream, step_cost,
};
use crate::machine::{End, Word};
use crate::plan::rows::{self as plan, Engine, WIDEST_TABLED, expected_rows, lists_positions};

/// Output is made in pieces of this size, between which a call can be interrupted.
const PIECE_BYTES: usize = 1 << 20;

pub struct Rows {
    selection: Slice,
    layout: Layout,
    source: Source,
    remaining: u128,
    /// Words to pass over before the next row.
    skip: u64,
    /// A row costs at least the length of its word, however short the layout makes it.
    row_work: usize,
    /// The row that ends a stretch, and a byte in which most of its rows differ from that.
    stop: Option<(Vec<u8>, usize)>,
}

enum Source {
    Pieces(Box<PieceRows>),
    InOrder(InOrder),
    /// Holds the number of rows made.
    Unrank(u64),
    Through(Box<Rows>, Arc<dyn Code>, Chunk),
    Own(Box<dyn Stream>),
}

/// Passes every word: those that the engine takes by the engine, and the others by the rule.
struct InOrder {
    engine: Option<Box<dyn ContentEngine>>,
    word: Word,
    place: Standing,
}

/// Where the stream stands in relation to `InOrder::word`.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Unstarted,
    Before,
    /// The engine has taken over from it.
    Running,
    After,
    End,
}

/// Whether an engine can make these rows at all.
pub(super) fn fits(engine: Engine, selection: &Slice, layout: Layout) -> bool {
    let list = &*selection.list;
    let tabled = |parts: &Parts| parts.largest_symbol() <= 0xff && layout.row_bytes() > 0;
    match (engine, list.row_source()) {
        // Tables shared between numbers of zeros need rows to which a zero adds nothing.
        (Engine::BitBlocks, RowSource::Parts(parts)) => {
            tabled(&parts)
                && matches!(parts.alphabet, Alphabet::Two(_))
                && !(lists_positions(&parts, layout) && parts.transform.complement)
        }
        (Engine::Blocks, RowSource::Parts(parts)) => tabled(&parts) && parts.width <= WIDEST_TABLED,
        (Engine::SortedBlocks, _) => {
            SortedBlocks::sorting_for(list, layout).is_ok_and(|it| it.is_some())
        }
        (Engine::Relabelled, _) => {
            expected_rows(selection).is_ok_and(|rows| Cut::of(list, layout, rows).is_some())
        }
        (Engine::Progressions, _) => Progressions::new(list, layout, selection.backward).is_some(),
        (Engine::Walker, _) => {
            !selection.backward && list.walker().is_some_and(|it| it.engine(layout).is_some())
        }
        (Engine::Moves, _) => list.outline().moves == Moves::OnWord && !selection.backward,
        (Engine::Through, RowSource::Through(..))
        | (Engine::Own, RowSource::Own(_))
        | (Engine::Pieces, RowSource::Joined(_)) => true,
        (engine, _) => matches!(engine, Engine::Rule | Engine::Unrank),
    }
}

/// What a row costs if only the rule can make it. Beside that, any other engine's costs nothing.
pub fn row_time(selection: &Slice) -> f64 {
    let outline = selection.list.outline();
    let is_fast = |engine| {
        !matches!(engine, Engine::Rule | Engine::Unrank | Engine::Walker)
            && fits(engine, selection, Layout::symbols(outline))
    };
    if Engine::ALL.into_iter().any(is_fast) { 0.0 } else { step_cost(outline, End::First) }
}

impl Rows {
    pub fn new(selection: Slice, layout: Layout) -> Result<Self> {
        let engine = plan::engine(&selection, layout, |engine| fits(engine, &selection, layout))?;
        Self::with_engine(selection, layout, engine)
    }

    /// Leaves out the next rows of a slice with the step 1, which has so many.
    pub fn pass(&mut self, rows: u64) {
        debug_assert!(self.selection.stride == Rank::ONE);
        self.remaining -= u128::from(rows);
        match &mut self.source {
            Source::Unrank(done) => *done += rows,
            Source::Pieces(pieces) => pieces.pass(rows),
            Source::Through(inner, ..) => inner.pass(rows),
            _ => self.skip += rows,
        }
    }

    pub(super) fn with_engine(selection: Slice, layout: Layout, engine: Engine) -> Result<Self> {
        debug_assert!(fits(engine, &selection, layout));
        let in_order = |engine: Option<Box<dyn ContentEngine>>| {
            Source::InOrder(InOrder { engine, word: Word::new(), place: Standing::Unstarted })
        };
        let (list, backward, rows) =
            (&*selection.list, selection.backward, expected_rows(&selection)?);
        let source = match (engine, list.row_source()) {
            (Engine::BitBlocks, RowSource::Parts(parts)) => {
                in_order(Some(Box::new(BitBlocks::new(parts, layout, backward, rows))))
            }
            (Engine::Blocks, RowSource::Parts(parts)) => {
                in_order(Some(Box::new(ContentBlocks::new(parts, layout, backward, rows))))
            }
            (Engine::SortedBlocks, _) => {
                let sorting = SortedBlocks::sorting_for(list, layout)?;
                in_order(sorting.map(|it| match layout.is_padded() {
                    true => Box::new(RaggedBlocks::new(&it.order, layout, backward, rows)) as _,
                    false => Box::new(SortedBlocks::new(it, layout, backward, rows)) as _,
                }))
            }
            (Engine::Pieces, RowSource::Joined(pieces)) => {
                let open = |part, layout| Ok(Box::new(Self::new(part, layout)?) as _);
                Source::Pieces(Box::new(PieceRows::new(pieces, selection.clone(), layout, open)))
            }
            (Engine::Relabelled, _) => {
                let engine = Cut::of(list, layout, rows)
                    .map(|cut| Relabelled::new(cut, layout, backward, Self::new));
                in_order(engine.transpose()?.map(|it| Box::new(it) as _))
            }
            (Engine::Progressions, _) => {
                in_order(Progressions::new(list, layout, backward).map(|it| Box::new(it) as _))
            }
            (Engine::Through, RowSource::Through(list, code)) => {
                let layout = Layout::symbols(list.outline());
                let inner = Self::new(Slice { list, ..selection.clone() }, layout)?;
                Source::Through(Box::new(inner), code, Chunk::default())
            }
            (Engine::Own, RowSource::Own(open)) => {
                let start =
                    Start { from: selection.from, offset: selection.start.clone(), backward };
                Source::Own(open(start, layout)?)
            }
            (Engine::Moves, _) => in_order(Some(Box::new(MoveEngine::new(layout)))),
            (Engine::Walker, _) => in_order(list.walker().and_then(|it| it.engine(layout))),
            (Engine::Unrank, _) => Source::Unrank(0),
            _ => in_order(None),
        };
        let remaining = selection.count.as_ref().map_or(u128::MAX, Rank::saturated);
        let row_work = layout.row_bytes().max(selection.list.outline().width).max(1);
        let stop = selection.stretch.as_ref().and_then(|stretch| {
            let [first, stop] = [&stretch.first, stretch.stop.as_ref()?].map(|word| {
                let mut row = vec![0; layout.row_bytes()];
                layout.write(word, &mut row);
                row
            });
            first.iter().zip(&stop).rposition(|(a, b)| a != b).map(|byte| (stop, byte))
        });
        Ok(Self { selection, layout, source, remaining, skip: 0, row_work, stop })
    }

    /// How many of these rows come before the end of a stretch, if that is among them.
    fn rows_before_stop(&self, rows: &[u8]) -> Option<usize> {
        let (stop, byte) = self.stop.as_ref()?;
        rows.chunks_exact(stop.len()).position(|row| row[*byte] == stop[*byte] && row == stop)
    }

    fn fill_piece(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let (selection, layout) = (&self.selection, self.layout);
        let mut sink = Sink::new(out, layout.row_bytes(), rows);
        if matches!(self.source, Source::InOrder(_) | Source::Own(_)) {
            (sink.skip, sink.gap) = (self.skip, selection.stride.to_u64().unwrap_or(u64::MAX) - 1);
        }
        match &mut self.source {
            Source::Own(stream) => stream.run(&mut sink)?,
            Source::Pieces(pieces) => return pieces.fill(sink.room(), rows),
            Source::InOrder(source) => {
                while sink.wanted > 0 && source.place != Standing::End {
                    source.place = source.proceed(selection, layout, &mut sink)?;
                }
            }
            Source::Unrank(done) => {
                let end = selection.size_at_most(&(*done + rows as u64).into())?.saturated() as u64;
                let positions: Vec<u64> = (*done..end).collect();
                let out = sink.take(positions.len());
                if !unrank_by_table(selection, &positions, layout, out)? {
                    unrank_each(selection, &positions, layout, out)?;
                }
                *done = end;
            }
            Source::Through(inner, code, chunk) => {
                let (form, outer) = (inner.layout, (selection.list.outline(), layout));
                chunk.relay(&mut **inner, rows, RELAY_BYTES, |chunk, _| {
                    write_encoded(&**code, (chunk, form), outer, sink.take(chunk.rows()))
                })?;
            }
        }
        self.skip = sink.skip;
        Ok(rows - sink.wanted)
    }
}

impl InOrder {
    fn proceed(
        &mut self,
        selection: &Slice,
        layout: Layout,
        sink: &mut Sink<'_>,
    ) -> Result<Standing> {
        let (list, word) = (&*selection.list, &mut self.word);
        let before_if = |found: bool| if found { Standing::Before } else { Standing::End };
        Ok(match (self.place, &mut self.engine) {
            (Standing::Unstarted, _) => {
                let first = match &selection.stretch {
                    Some(stretch) => Some(stretch.first.clone()),
                    None => selection.word_at(&Rank::ZERO)?,
                };
                before_if(first.map(|first| *word = first).is_some())
            }
            (Standing::Running, Some(engine)) => {
                if !engine.run(sink)? {
                    Standing::Running
                } else if list.outline().has_one_content() {
                    Standing::End
                } else {
                    engine
                        .final_word()
                        .map(|last| *word = last)
                        .map_or(Standing::End, |()| Standing::After)
                }
            }
            (Standing::Before, engine) => {
                if let Some(engine) = engine
                    && engine.start(list, word)?
                {
                    return Ok(Standing::Running);
                }
                if let Some(row) = sink.offer() {
                    layout.write(word, row);
                }
                Standing::After
            }
            _ => {
                tick(32 + word.len())?;
                before_if(if selection.backward {
                    list.retreat(word)?
                } else {
                    list.advance(word)?
                })
            }
        })
    }
}

impl Fill for Rows {
    fn row_bytes(&self) -> usize {
        self.layout.row_bytes()
    }

    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let rows = self.remaining.min(rows as u128) as usize;
        let mut done = 0;
        while done < rows {
            let mut wanted = (PIECE_BYTES / self.row_work).clamp(1, rows - done);
            if self.stop.is_some() {
                // The rows that are made after the end are wasted, so they must be few.
                let made = (u128::MAX - self.remaining) as usize + done;
                let are_cheap = self.selection.list.outline().moves == Moves::OnWord;
                wanted = wanted.min(if are_cheap { 1024 + made / 12 } else { 4 + made / 32 });
            }
            let out = &mut out[done * self.row_bytes()..];
            let filled = self.fill_piece(out, wanted)?;
            if let Some(last) = self.rows_before_stop(&out[..filled * self.row_bytes()]) {
                self.remaining = 0;
                return Ok(done + last);
            }
            done += filled;
            if filled < wanted {
                break;
            }
            tick(filled * self.row_work)?;
        }
        self.remaining -= done as u128;
        Ok(done)
    }
}
