//! Motzkin and Schroder words (2 up, 1 flat, 0 down): rule (7.1) of the thesis, in an array.
//! The non-increasing prefix is three runs, so shifting it takes one write per run.

use super::contents::{ByContent, ContentList};
use super::lukasiewicz::Lukasiewicz;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::formula::{ClosedForm, Count, Counter};
use crate::list::{AnyList, Contents, Move, Stepper};
use crate::machine::{Content, Slope, Word};
use crate::order::coollex::{Cells, Definition, Fixed, steps};

pub fn motzkin_words(ups: usize, flats: usize) -> Result<AnyList> {
    let content = Content::new([(0, ups), (1, flats), (2, ups)], Slope::LUKASIEWICZ);
    check_length(content.length)?;
    Ok(of_content(content))
}

pub fn all_motzkin_words(length: usize) -> Result<AnyList> {
    check_length(length)?;
    Ok(ByContent::chain(
        by_ups(length / 2, |ups| length - 2 * ups)?,
        length,
        Contents::Several,
        of_content,
    ))
}

pub fn all_schroder_words(semilength: usize) -> Result<AnyList> {
    check_length(semilength.saturating_mul(2))?;
    Ok(ByContent::chain(
        by_ups(semilength, |ups| semilength - ups)?,
        2 * semilength,
        Contents::SeveralLengths { pad: crate::machine::PAD },
        of_content,
    ))
}

fn by_ups(most: usize, flats: impl Fn(usize) -> usize) -> Result<ContentList> {
    ContentList::check_count(most + 1)?;
    crate::base::memory::require_room(64 * most, "the list of contents")?;
    let mut contents = ContentList::default();
    (0..=most).for_each(|ups| contents.push([(2, ups), (1, flats(ups)), (0, ups)]));
    Ok(contents)
}

fn of_content(content: Content) -> AnyList {
    Fixed::list(Motzkin(Lukasiewicz::new(content)))
}

struct Motzkin(Lukasiewicz);

impl Definition for Motzkin {
    fn content(&self) -> &Content {
        self.0.content()
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        self.0.closed_form()
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        self.0.counter()
    }

    fn rank_operations(&self) -> f64 {
        self.0.rank_operations()
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        let mut runs = [0; 3];
        word[..steps::sorted_prefix(word)].iter().for_each(|&symbol| runs[symbol as usize] += 1);
        let symbols = word.iter().map(|&symbol| symbol as u8).collect();
        Box::new(ThreeRuns { symbols, length: word.len(), runs })
    }
}

struct ThreeRuns {
    symbols: Cells<u8>,
    length: usize,
    /// How often each symbol occurs in the non-increasing prefix.
    runs: [usize; 3],
}

impl Stepper for ThreeRuns {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let [downs, flats, ups] = self.runs;
        let m = ups + flats + downs;
        if m == self.length {
            return Ok(None);
        }
        let symbols = &mut self.symbols;
        let (head, last, increase) = (symbols[0], symbols[m - 1], symbols[m]);
        let beyond = (m + 1 < self.length).then(|| symbols[m + 1]);
        let tight = beyond == Some(0) && ups == downs;
        let (source, moved) = match beyond {
            Some(beyond) if beyond <= last && !tight => (m + 1, beyond), // (7.1c), (7.1d)
            _ => (m, increase),                                          // (7.1b)
        };

        // Each run moves one place right; the write for an empty run is covered by the next.
        symbols[source] = increase;
        symbols[m] = 0;
        symbols[ups + flats] = 1;
        symbols[ups] = 2;
        let target = usize::from(moved == 0);
        symbols[0] = head;
        symbols[target] = moved;

        self.runs = match moved {
            0 if ups + flats == 1 => [downs + 1, flats, ups],
            0 => [1, 0, 1],
            1 if head == 2 => [0, 1, 0],
            1 => [downs, flats + 1, 0],
            // After a tight step the path is back at zero, so the prefix gains just one down.
            _ => [downs + usize::from(tight), flats, ups + 1],
        };
        Ok(Some(Move::shift(source, target)))
    }

    fn word(&self) -> Word {
        self.symbols.word(self.length)
    }
}
