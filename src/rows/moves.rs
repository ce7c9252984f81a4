//! Fills rows by applying each move of the Gray code to one row, and copying that.

use super::symbol_rows::{SymbolRows, pack_bits};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{
    Chunk, ContentEngine, Layout, List, Sink, Stepper, Transform, cells_mut, with_cell,
};
use crate::machine::Word;

pub struct MoveEngine {
    layout: Layout,
    stepper: Option<Box<dyn Stepper>>,
    /// The present word, as a row of symbols.
    state: Chunk,
    /// Such rows, on their way to another layout.
    words: Chunk,
    is_offered: bool,
}

fn write_bytes(layout: Layout, word: &[u8], out: &mut [u8]) {
    layout.write_span(Transform::default(), word, 0..word.len(), true, out);
}

impl MoveEngine {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            stepper: None,
            state: Chunk::default(),
            words: Chunk::default(),
            is_offered: false,
        }
    }

    /// For every word, if its symbols are bytes.
    fn run_densely(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        let (Some(stepper), row) = (&mut self.stepper, self.state.bytes_mut()) else {
            return Ok(true);
        };
        let (layout, width) = (self.layout, row.len());
        if sink.wanted > 0 && !std::mem::replace(&mut self.is_offered, true) {
            write_bytes(layout, row, sink.take(1));
        }
        if matches!(layout, Layout::Symbols { .. }) {
            let rows = stepper.write_rows(row, sink.room())?;
            sink.take(rows);
            return Ok(sink.wanted > 0);
        }
        let rows = stepper.write_rows(row, self.words.resize(sink.wanted, width))?;
        let (bytes, out) = (&self.words.bytes()[..rows * width], sink.take(rows));
        if layout == Layout::Bitmask {
            let (words, mut masks) = (Layout::plain(1, width), Vec::new());
            pack_bits(SymbolRows { bytes, layout: words }, 0..rows, &mut masks);
            out.copy_from_slice(bytemuck::cast_slice(&masks));
        } else {
            let rows =
                bytes.chunks_exact(width).zip(out.chunks_exact_mut(layout.row_bytes().max(1)));
            rows.for_each(|(bits, out)| write_bytes(layout, bits, out));
        }
        Ok(sink.wanted > 0)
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
            _ => Layout::plain(1, word.len()),
        };
        form.write(word, self.state.resize(1, form.row_bytes()));
        (self.stepper, self.is_offered) = (list.stepper(word)?, false);
        Ok(self.stepper.is_some())
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        let is_dense = sink.gap == 0 && sink.skip == 0 && !self.state.bytes().is_empty();
        match self.layout {
            layout
                if is_dense
                    && (layout.cell() == 1 || !matches!(layout, Layout::Symbols { .. })) =>
            {
                self.run_densely(sink)
            }
            Layout::Symbols { cell, .. } => with_cell!(cell, C => {
                self.run_on::<C>(sink, |row, out| out.copy_from_slice(bytemuck::cast_slice(row)))
            }),
            layout => self.run_on(sink, |bits, out| write_bytes(layout, bits, out)),
        }
    }

    fn final_word(&self) -> Option<Word> {
        Some(self.stepper.as_ref().map(|stepper| stepper.word()).unwrap_or_default())
    }
}
