//! Rows of a few large counts in cool-lex order. Nearly every step moves one pick to the first item
//! from the next that has any, so rows come in long runs: (0, 9, 4), (1, 8, 4), (2, 7, 4)...

use super::engine::ContentEngine;
use super::sink::Sink;
use super::{Cell, Layout, cells_mut, with_cell};
use crate::error::Result;
use crate::list::{Form, List, RowSource, Sorting};
use crate::set::{Shape, Word};

/// Runs pay if there are so many picks for each item.
const LONG: usize = 24;

pub struct Progressions {
    layout: Layout,
    backward: bool,
    /// The least that a count is, and the most that the first is.
    bounds: [u32; 2],
    /// The next word, or the last if none is left.
    word: Word,
    /// The counts that rise and fall.
    moving: [usize; 2],
    left: usize,
}

impl Progressions {
    /// `None` unless these rows come in long runs.
    pub fn new(list: &dyn List, layout: Layout, backward: bool) -> Option<Self> {
        let RowSource::Sorted(Sorting { tree, form: Form::Counts(least), .. }) = list.row_source()
        else {
            return None;
        };
        let Shape::Picks(caps, chosen) = &*tree.shape else { return None };
        let fits = matches!(layout, Layout::Symbols { .. })
            && caps.of(0).min(*chosen) >= LONG * caps.items()
            && (!backward || caps.allow_any(*chosen));
        let bounds = [least, least + caps.of(0).min(*chosen) as u32];
        fits.then(|| Self { layout, backward, bounds, word: Word::new(), moving: [0; 2], left: 0 })
    }

    fn pass(&mut self, words: usize) {
        self.left -= words;
        let ([rising, falling], steps) =
            (self.moving, (words - usize::from(self.left == 0)) as u32);
        self.word[rising] += steps;
        self.word[falling] -= steps;
    }

    fn paint(&self, out: &mut [u8]) -> Result<()> {
        let ([rising, falling], mut done) = (self.moving, self.layout.row_bytes());
        self.layout.write(&self.word, &mut out[..done]);
        while done < out.len() {
            let more = done.min(out.len() - done);
            out.copy_within(..more, done);
            done += more;
        }
        let (low, high) = (self.word[rising], self.word[falling]);
        with_cell!(self.layout.cell(), C => {
            for (row, steps) in cells_mut::<C>(out)?.chunks_exact_mut(self.word.len()).zip(0..) {
                (row[rising], row[falling]) = (C::from_symbol(low + steps), C::from_symbol(high - steps));
            }
        });
        Ok(())
    }
}

impl ContentEngine for Progressions {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        let [least, most] = self.bounds;
        let Some(next) = (1..word.len()).find(|&item| word[item] > least) else { return Ok(false) };
        let (moving, steps) = match self.backward {
            false => ([0, next], (most - word[0]).min(word[next] - least - 1)),
            true => ([next, 0], word[0] - least),
        };
        (self.moving, self.left) = (moving, steps as usize + 1);
        word.clone_into(&mut self.word);
        Ok(true)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        while sink.wanted > 0 && self.left > 0 {
            let mut words = sink.skip.min(self.left as u64) as usize;
            sink.skip -= words as u64;
            if words == 0 {
                words = if sink.gap == 0 { sink.wanted.min(self.left) } else { 1 };
                self.paint(sink.take(words))?;
            }
            self.pass(words);
        }
        Ok(self.left == 0)
    }

    fn final_word(&self) -> Option<Word> {
        Some(self.word.clone())
    }
}
