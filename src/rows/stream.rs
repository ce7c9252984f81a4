//! The rows of a selection as a stream, made by the engine that was planned for it.

use std::sync::Arc;

use super::blocks::{BitBlocks, Blocks, Relabelled, SortedBlocks};
use super::engine::ContentEngine;
use super::moves::MoveEngine;
use super::plan::{Engine, cut_of, expected_rows, plan};
use super::progressions::Progressions;
use super::sink::Sink;
use super::{Chunk, Fill, Layout, SiftedRows, SymbolRows, pack_bits, unrank_rows};
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{Code, Outline, RowSource, Selection, Spelling};
use crate::set::Word;

/// Output is made in pieces of this size, between which a call can be interrupted.
const PIECE_BYTES: usize = 1 << 20;

/// Rows that are yet to be encoded stay in cache.
const RELAY_BYTES: usize = 8 << 10;

pub struct Rows {
    selection: Selection,
    layout: Layout,
    source: Source,
    remaining: u128,
    /// A row costs at least the length of its word, however short the layout makes it.
    row_work: usize,
}

enum Source {
    InOrder(InOrder),
    /// Holds the number of rows made.
    Unrank(u64),
    Through(Box<Rows>, Arc<dyn Code>, Chunk),
    Sieve(Box<SiftedRows>),
}

/// Passes every word: those that the engine takes by the engine, and the others by the rule.
struct InOrder {
    engine: Option<Box<dyn ContentEngine>>,
    word: Word,
    place: Place,
    /// Words to pass over before the next row.
    skip: u64,
}

/// Where the stream stands in relation to `InOrder::word`.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unstarted,
    Before,
    /// The engine has taken over from it.
    Running,
    After,
    End,
}

impl Rows {
    pub fn new(selection: Selection, layout: Layout) -> Result<Self> {
        let engine = plan(&selection, layout)?;
        Self::with_engine(selection, layout, engine)
    }

    pub(super) fn with_engine(
        selection: Selection,
        layout: Layout,
        engine: Engine,
    ) -> Result<Self> {
        debug_assert!(engine.fits(&selection, layout));
        let in_order = |engine| {
            Source::InOrder(InOrder { engine, word: Word::new(), place: Place::Unstarted, skip: 0 })
        };
        let (backward, rows) = (selection.backward, expected_rows(&selection)?);
        let source = match (engine, selection.list.row_source()) {
            (Engine::BitBlocks, RowSource::Parts(parts)) => {
                in_order(Some(Box::new(BitBlocks::new(parts, layout, backward, rows))))
            }
            (Engine::Blocks, RowSource::Parts(parts)) => {
                in_order(Some(Box::new(Blocks::new(parts, layout, backward, rows))))
            }
            (Engine::SortedBlocks, _) => {
                let sorting = SortedBlocks::sorting_for(&*selection.list, layout)?;
                in_order(
                    sorting
                        .map(|it| SortedBlocks::new(it, layout, backward, rows))
                        .transpose()?
                        .map(|it| Box::new(it) as _),
                )
            }
            (Engine::Relabelled, _) => {
                let engine =
                    cut_of(&selection, layout).map(|cut| Relabelled::new(cut, layout, backward));
                in_order(engine.transpose()?.map(|it| Box::new(it) as _))
            }
            (Engine::Progressions, _) => in_order(
                Progressions::new(&*selection.list, layout, backward).map(|it| Box::new(it) as _),
            ),
            (Engine::Through, RowSource::Through(list, code)) => {
                let layout = Layout::symbols(list.outline());
                let inner = Self::new(Selection { list, ..selection.clone() }, layout)?;
                Source::Through(Box::new(inner), code, Chunk::default())
            }
            (Engine::Sieve, _) => {
                let spelling = Spelling {
                    row_bytes: layout.row_bytes(),
                    is_plain: layout == Layout::symbols(selection.list.outline()),
                    write: Arc::new(move |word, row| layout.write(word, row)),
                };
                Source::Sieve(Box::new(SiftedRows::new(selection.clone(), spelling)))
            }
            (Engine::Moves, _) => in_order(Some(Box::new(MoveEngine::new(layout)))),
            (Engine::Unrank, _) => Source::Unrank(0),
            _ => in_order(None),
        };
        let remaining = selection.count.as_ref().map_or(u128::MAX, Rank::saturated);
        let row_work = layout.row_bytes().max(selection.list.outline().width).max(1);
        Ok(Self { selection, layout, source, remaining, row_work })
    }

    fn fill_piece(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let (selection, layout) = (&self.selection, self.layout);
        let mut sink = Sink::new(out, layout.row_bytes(), rows);
        match &mut self.source {
            Source::Sieve(source) => return source.fill(sink.take(rows), rows),
            Source::InOrder(source) => {
                sink.skip = source.skip;
                sink.gap = selection.stride.to_u64().unwrap_or(u64::MAX) - 1;
                while sink.wanted > 0 && source.place != Place::End {
                    source.place = source.proceed(selection, layout, &mut sink)?;
                }
                source.skip = sink.skip;
            }
            Source::Unrank(done) => {
                let end = selection.size_at_most(&(*done + rows as u64).into())?.saturated() as u64;
                let positions: Vec<u64> = (*done..end).collect();
                unrank_rows(selection, &positions, layout, sink.take(positions.len()))?;
                *done = end;
            }
            Source::Through(inner, code, chunk) => {
                let (mut word, form) = (Word::new(), inner.layout);
                let positions = matches!(layout, Layout::Positions { .. });
                chunk.relay(&mut **inner, rows, RELAY_BYTES, |chunk, _| {
                    let out = sink.take(chunk.rows());
                    out.fill(0);
                    let encode = |out: &mut [u8]| {
                        form.cell() == 1
                            && code.encode_rows(chunk.bytes(), form.row_bytes(), positions, out)
                    };
                    let is_done = match layout {
                        Layout::Bitmask => as_bitmasks(selection.list.outline(), out, encode),
                        _ => layout.cell() == 1 && encode(out),
                    };
                    if !is_done {
                        for row in 0..chunk.rows() {
                            form.read(chunk.row(row), false, &mut word)?;
                            layout.write(
                                &code.encode(&word),
                                &mut out[row * layout.row_bytes()..][..layout.row_bytes()],
                            );
                        }
                    }
                    tick(8 * chunk.bytes().len())
                })?;
            }
        }
        Ok(rows - sink.wanted)
    }
}

/// Has `write` make the rows as symbols, on zeros, and packs those; `false` if it cannot.
fn as_bitmasks(outline: Outline, out: &mut [u8], write: impl Fn(&mut [u8]) -> bool) -> bool {
    let (rows, layout, mut masks) = (out.len() / 8, Layout::symbols(outline), Vec::new());
    let mut bytes = vec![0; rows * outline.width];
    let is_written = !bytes.is_empty() && write(&mut bytes);
    if is_written {
        pack_bits(SymbolRows { bytes: &bytes, layout, padded: false }, 0..rows, &mut masks);
        out.copy_from_slice(bytemuck::cast_slice(&masks));
    }
    is_written
}

impl InOrder {
    fn proceed(
        &mut self,
        selection: &Selection,
        layout: Layout,
        sink: &mut Sink<'_>,
    ) -> Result<Place> {
        let (list, word) = (&*selection.list, &mut self.word);
        let before_if = |found: bool| if found { Place::Before } else { Place::End };
        Ok(match (self.place, &mut self.engine) {
            (Place::Unstarted, _) => {
                before_if(selection.word_at(&Rank::ZERO)?.map(|first| *word = first).is_some())
            }
            (Place::Running, Some(engine)) => {
                if !engine.run(sink)? {
                    Place::Running
                } else if list.outline().has_one_content() {
                    Place::End
                } else {
                    engine
                        .final_word()
                        .map(|last| *word = last)
                        .map_or(Place::End, |()| Place::After)
                }
            }
            (Place::Before, engine) => {
                if let Some(engine) = engine
                    && engine.start(list, word)?
                {
                    return Ok(Place::Running);
                }
                if let Some(row) = sink.offer() {
                    layout.write(word, row);
                }
                Place::After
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
            let wanted = (PIECE_BYTES / self.row_work).clamp(1, rows - done);
            let filled = self.fill_piece(&mut out[done * self.row_bytes()..], wanted)?;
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
