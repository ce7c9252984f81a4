//! Rows of a few large counts in cool-lex order. Nearly every step moves one pick to the first item
//! from the next that has any, so rows come in long runs: (0, 9, 4), (1, 8, 4), (2, 7, 4)...

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::switch;
use crate::list::{
    Cell, ContentEngine, Form, Layout, List, RowSource, Sink, Sorting, cells_mut, with_cell,
};
use crate::machine::{Picks, Word};

/// Runs pay if there are so many picks for each item.
const LONG: usize = 24;

pub struct Progressions {
    layout: Layout,
    backward: bool,
    has_no_caps: bool,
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
        let RowSource::Sorted(Sorting { order, form: Form::Counts(least), .. }) = list.row_source()
        else {
            return None;
        };
        let Picks { caps, chosen, .. } = order.machine.downcast()?;
        let has_no_caps = caps.allow_any(*chosen);
        let fits = matches!(layout, Layout::Symbols { .. })
            && caps.of(0).min(*chosen) >= switch::threshold(LONG, 0) * caps.items()
            && (!backward || has_no_caps);
        let bounds = [least, least + caps.of(0).min(*chosen) as u32];
        fits.then(|| Self {
            layout,
            backward,
            has_no_caps,
            bounds,
            word: Word::new(),
            moving: [0; 2],
            left: 0,
        })
    }

    fn pass(&mut self, words: usize) {
        self.left -= words;
        let ([rising, falling], steps) =
            (self.moving, (words - usize::from(self.left == 0)) as u32);
        self.word[rising] += steps;
        self.word[falling] -= steps;
    }

    /// Goes on from (5, 1, 4) to the run of (0, 5, 5), as most runs do, without the successor rule.
    fn start_next_run(&mut self) {
        let least = self.bounds[0];
        if let [first, second, third, ..] = &mut self.word[..]
            && self.has_no_caps
            && !self.backward
            && *second == least + 1
            && *first > least
        {
            (*first, *second, *third) = (least, *first, *third + 1);
            self.left = (*second - least) as usize;
        }
    }

    /// A short row is one number, to which each step adds the same.
    fn count_up<C: Cell>(&self, out: &mut [u8]) {
        let place = |item: usize| match cfg!(target_endian = "big") {
            true => 8 * (16 - (item + 1) * size_of::<C>()),
            false => 8 * item * size_of::<C>(),
        };
        let counts = self.word.iter().enumerate();
        let mut row: u128 = counts.map(|(item, &count)| u128::from(count) << place(item)).sum();
        let [rise, fall] = self.moving.map(|item| 1u128 << place(item));
        let (row_bytes, step, mut at) = (self.layout.row_bytes(), rise.wrapping_sub(fall), 0);
        // What is written past a row, the next one covers.
        while let Some(wide) = out[at..].first_chunk_mut() {
            (*wide, row, at) = (row.to_ne_bytes(), row.wrapping_add(step), at + row_bytes);
        }
        for last in out[at..].chunks_exact_mut(row_bytes) {
            last.copy_from_slice(&row.to_ne_bytes()[..row_bytes]);
            row = row.wrapping_add(step);
        }
    }

    fn paint(&self, out: &mut [u8]) -> Result<()> {
        let ([rising, falling], mut done) = (self.moving, self.layout.row_bytes());
        if done <= size_of::<u128>() {
            with_cell!(self.layout.cell(), C => self.count_up::<C>(out));
            return Ok(());
        }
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
            if self.left == 0 {
                tick(32)?;
                self.start_next_run();
            }
        }
        Ok(self.left == 0)
    }

    fn final_word(&self) -> Option<Word> {
        Some(self.word.clone())
    }
}
