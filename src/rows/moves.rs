//! Fills rows by applying each move of the Gray code to one row, and copying that.

use super::engine::ContentEngine;
use super::sink::Sink;
use super::{Chunk, Layout, cells_mut, with_cell};
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{List, Stepper};
use crate::set::Word;

pub struct MoveEngine {
    layout: Layout,
    stepper: Option<Box<dyn Stepper>>,
    /// The present word: as its row if that is made of symbols, and else in 4-byte cells.
    state: Chunk,
    is_offered: bool,
}

impl MoveEngine {
    pub fn new(layout: Layout) -> Self {
        Self { layout, stepper: None, state: Chunk::default(), is_offered: false }
    }

    fn run_on<T: bytemuck::Pod>(
        &mut self,
        sink: &mut Sink<'_>,
        write: impl Fn(&[T], &mut [u8]),
    ) -> Result<bool> {
        let Some(stepper) = &mut self.stepper else { return Ok(true) };
        let state = cells_mut::<T>(self.state.bytes_mut())?;
        while sink.wanted > 0 {
            if std::mem::replace(&mut self.is_offered, true) {
                let Some(step) = stepper.step()? else { return Ok(true) };
                step.apply(state);
            }
            match sink.offer() {
                Some(out) => write(state, out),
                None => tick(8 + state.len() / 16)?,
            }
        }
        Ok(false)
    }
}

impl ContentEngine for MoveEngine {
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool> {
        let form = match self.layout {
            symbols @ Layout::Symbols { .. } => symbols,
            _ => Layout::Symbols { cell: 4, width: word.len() },
        };
        form.write(word, self.state.resize(1, form.row_bytes()));
        (self.stepper, self.is_offered) = (list.stepper(word)?, false);
        Ok(self.stepper.is_some())
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        match self.layout {
            Layout::Symbols { cell: 1, width: 1.. } if sink.gap == 0 && sink.skip == 0 => {
                let (Some(stepper), row) = (&mut self.stepper, self.state.bytes_mut()) else {
                    return Ok(true);
                };
                if sink.wanted > 0 && !std::mem::replace(&mut self.is_offered, true) {
                    sink.take(1).copy_from_slice(row);
                }
                let rows = stepper.write_rows(row, sink.room())?;
                sink.take(rows);
                Ok(sink.wanted > 0)
            }
            Layout::Symbols { cell, .. } => with_cell!(cell, C => {
                self.run_on::<C>(sink, |row, out| out.copy_from_slice(bytemuck::cast_slice(row)))
            }),
            layout => self.run_on(sink, |word, out| layout.write(word, out)),
        }
    }

    fn final_word(&self) -> Option<Word> {
        Some(self.stepper.as_ref().map(|stepper| stepper.word()).unwrap_or_default())
    }
}
