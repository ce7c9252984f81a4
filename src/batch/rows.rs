//! The rows of a selection as a stream, made by whichever engine is fastest for it.

use std::sync::Arc;

use super::sink::Sink;
use super::walk::{BlockWalk, block_walk};
use super::{Layout, cells_mut, read_word, unrank_rows, with_cell};
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::order::{Code, Language, Outline, Selection, Stepper, Word};

/// Output is made in pieces of this size, between which a call can be interrupted.
const PIECE_BYTES: usize = 1 << 20;
/// Fewer rows than this are stepped, which needs no tables.
const FEW_ROWS: u128 = 1024;

/// A stream of rows. After a failure it must not be used again.
pub trait Fill: Send + Sync {
    fn row_bytes(&self) -> usize;
    /// Writes the next `rows` rows to the start of `out`, or all that are left; returns how many.
    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize>;
}

enum Engine {
    /// Block tables, made for the first part and kept for the others; if none suit it, steps.
    Blocks(Option<Box<dyn BlockWalk>>),
    /// A loopless step applied to a row, which is then copied.
    Moves(Option<Box<dyn Stepper>>, Vec<u32>),
    /// The successor or predecessor rule on a plain word.
    Rule,
    /// Each row from its rank; holds the number of rows made.
    Unrank(u64),
    /// The rows of another language, encoded.
    Through(Box<Rows>, Arc<dyn Code>),
}

/// Where the stream stands in relation to `Rows::word`.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unstarted,
    Before,
    /// The engine has taken over from it.
    Running,
    After,
    End,
}

pub struct Rows {
    selection: Selection,
    outline: Outline,
    layout: Layout,
    engine: Engine,
    word: Word,
    place: Place,
    remaining: u128,
    expected_rows: usize,
    skip: u64,
}

impl Rows {
    pub fn new(selection: Selection, layout: Layout) -> Result<Self> {
        let outline = selection.language.outline();
        let remaining = selection.count.as_ref().map_or(u128::MAX, Rank::saturated);
        let bound = selection.language.log2_size()?.map_or(f64::MAX, |size| size.high.exp2());
        let expected_rows = (remaining as f64).min(bound) as usize;
        let engine = match selection.language.listed_through() {
            Some((language, code)) => {
                let layout = Layout::symbols(language.outline());
                Engine::Through(
                    Box::new(Self::new(Selection { language, ..selection.clone() }, layout)?),
                    code,
                )
            }
            None => {
                let words = (expected_rows as u128).saturating_mul(selection.stride.saturated());
                choose_engine(
                    &selection,
                    outline.has_parts && layout.row_bytes() > 0 && words >= FEW_ROWS,
                )
            }
        };
        let place = if remaining == 0 { Place::End } else { Place::Unstarted };
        Ok(Self {
            selection,
            outline,
            layout,
            engine,
            word: Vec::new(),
            place,
            remaining,
            expected_rows,
            skip: 0,
        })
    }

    fn fill_piece(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let row_bytes = self.layout.row_bytes();
        match &mut self.engine {
            Engine::Unrank(done) => {
                let positions: Vec<u64> = (*done..).take(rows).collect();
                unrank_rows(&self.selection, &positions, self.layout, out)?;
                *done += rows as u64;
                Ok(rows)
            }
            Engine::Through(inner, code) => {
                let (inner_bytes, cell) = (inner.row_bytes(), inner.layout.cell());
                let mut buffer = vec![0u32; (rows * inner_bytes).div_ceil(4)];
                let filled = inner.fill(bytemuck::cast_slice_mut(&mut buffer), rows)?;
                let mut sink = Sink::new(out, row_bytes, filled, 0, 0);
                for row in 0..filled {
                    let bytes = &bytemuck::cast_slice(&buffer)[row * inner_bytes..][..inner_bytes];
                    read_word(bytes, cell, false, &mut self.word)?;
                    self.layout.write(&code.encode(&self.word), sink.take(1));
                    tick(8 * inner_bytes)?;
                }
                Ok(filled)
            }
            _ => {
                let gap = self.selection.stride.to_u64().unwrap_or(u64::MAX) - 1;
                let mut sink = Sink::new(out, row_bytes, rows, self.skip, gap);
                while sink.wanted > 0 && self.place != Place::End {
                    self.place = self.proceed(&mut sink)?;
                    // Tables are found unsuitable at the very first word, so nothing is written yet.
                    if matches!(self.engine, Engine::Unrank(_)) {
                        return self.fill_piece(out, rows);
                    }
                }
                self.skip = sink.skip;
                Ok(rows - sink.wanted)
            }
        }
    }

    fn proceed(&mut self, sink: &mut Sink<'_>) -> Result<Place> {
        let language: &dyn Language = &*self.selection.language;
        let (word, layout, backward) = (&mut self.word, self.layout, self.selection.backward);
        let before_if = |found: bool| if found { Place::Before } else { Place::End };
        match (self.place, &mut self.engine) {
            (Place::Unstarted, _) => {
                return Ok(before_if(
                    self.selection.word_at(&Rank::ZERO)?.map(|w| *word = w).is_some(),
                ));
            }
            (Place::After, _) => {
                tick(32 + word.len())?;
                return Ok(before_if(if backward {
                    language.retreat(word)?
                } else {
                    language.advance(word)?
                }));
            }
            (Place::Before, Engine::Blocks(blocks)) => {
                if let Some(part) = language.part(word)? {
                    if blocks.is_none() {
                        *blocks =
                            block_walk(self.outline, layout, &part, backward, self.expected_rows);
                    }
                    match blocks {
                        Some(blocks) => blocks.start(&part),
                        None => self.engine = choose_engine(&self.selection, false),
                    }
                    return Ok(if matches!(self.engine, Engine::Blocks(_)) {
                        Place::Running
                    } else {
                        Place::Before
                    });
                }
            }
            (Place::Before, Engine::Moves(stepper, row)) => {
                *stepper = language.stepper(word)?;
                *row = vec![0; layout.row_bytes().div_ceil(4)];
                layout.write(word, &mut bytemuck::cast_slice_mut(row)[..layout.row_bytes()]);
            }
            (Place::Running, Engine::Blocks(Some(blocks))) => {
                if !blocks.run(sink)? {
                    return Ok(Place::Running);
                }
                *word = blocks.course().final_word();
                return Ok(if self.outline.fixed_content { Place::End } else { Place::After });
            }
            (Place::Running, Engine::Moves(Some(stepper), row)) => {
                let row = &mut bytemuck::cast_slice_mut(row)[..layout.row_bytes()];
                if !run_moves(&mut **stepper, layout, word, row, sink)? {
                    return Ok(Place::Running);
                }
                *word = stepper.word();
                return Ok(if self.outline.fixed_content { Place::End } else { Place::After });
            }
            _ => {}
        }
        if let Some(row) = sink.offer() {
            layout.write(word, row);
        }
        Ok(if matches!(self.engine, Engine::Moves(Some(_), _)) {
            Place::Running
        } else {
            Place::After
        })
    }
}

fn choose_engine(selection: &Selection, tables: bool) -> Engine {
    let outline = selection.language.outline();
    let moves = outline.moves_apply && !selection.backward;
    // Each engine passes over words at its own speed; past these strides a rank is cheaper.
    let farthest = match outline.width {
        _ if outline.walks => u128::MAX,
        ..=256 if tables => 4096,
        width if moves => 64 + width as u128,
        _ => 16,
    };
    match selection.stride.saturated() <= farthest {
        true if tables => Engine::Blocks(None),
        true if moves => Engine::Moves(None, Vec::new()),
        true => Engine::Rule,
        false => Engine::Unrank(0),
    }
}

/// Steps until the sink is full (`false`) or the content has no more words (`true`).
fn run_moves(
    stepper: &mut dyn Stepper,
    layout: Layout,
    word: &mut [u32],
    row: &mut [u8],
    sink: &mut Sink<'_>,
) -> Result<bool> {
    fn run<T: Copy>(
        stepper: &mut dyn Stepper,
        state: &mut [T],
        sink: &mut Sink<'_>,
        write: impl Fn(&[T], &mut [u8]),
    ) -> Result<bool> {
        while sink.wanted > 0 {
            let Some(step) = stepper.step()? else { return Ok(true) };
            step.apply(state);
            match sink.offer() {
                Some(out) => write(state, out),
                None => tick(8 + state.len() / 16)?,
            }
        }
        Ok(false)
    }
    match layout {
        Layout::Symbols { cell, .. } => with_cell!(cell, C => {
            run(stepper, cells_mut::<C>(row)?, sink, |row, out| out.copy_from_slice(bytemuck::cast_slice(row)))
        }),
        _ => run(stepper, word, sink, |word, out| layout.write(word, out)),
    }
}

impl Fill for Rows {
    fn row_bytes(&self) -> usize {
        self.layout.row_bytes()
    }

    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let rows = self.remaining.min(rows as u128) as usize;
        // A row costs at least the length of its word, however short the layout makes it.
        let row_work = self.row_bytes().max(self.outline.width).max(1);
        let mut done = 0;
        while done < rows {
            let wanted = (PIECE_BYTES / row_work).clamp(1, rows - done);
            let filled = self.fill_piece(&mut out[done * self.row_bytes()..], wanted)?;
            done += filled;
            if filled < wanted {
                break;
            }
            tick(filled * row_work)?;
        }
        self.remaining -= done as u128;
        Ok(done)
    }
}
