//! The successor of a necklace of any content, and its inverse.
//!
//! After the sorted prefix comes a higher level. The level after that is taken if it is no higher than
//! the last of the prefix and the two may change places; else the higher one is. It slides left while
//! the word stays a necklace. For two symbols that is Table 2 of the k-ary paper.

use std::ops::Range;
use std::sync::Arc;

use super::beads::{Beads, Packed, is_greatest};
use super::subtrees::rest_of_parent;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::list::{Move, Stepper};
use crate::machine::Word;
use crate::order::coollex::steps;

/// The largest distance up to `most` that `reaches`. All shorter ones do too, and 0 does.
#[inline(always)]
fn farthest(most: usize, mut reaches: impl FnMut(usize) -> Result<bool>) -> Result<usize> {
    let (mut good, mut bad) = (0, most + 1);
    while bad - good > 1 {
        // Small strides first, since most distances are short.
        let trial = (good + 1 + good / 3).min(good.midpoint(bad));
        if reaches(trial)? { good = trial } else { bad = trial }
    }
    Ok(good)
}

/// The leftmost place that a level may slide to from `source`, if it may get to `reached`.
#[inline(always)]
pub fn slide(
    beads: &mut impl Beads,
    source: usize,
    reached: usize,
    strictly: bool,
) -> Result<usize> {
    Ok(reached
        - farthest(
            reached,
            #[inline(always)]
            |distance| beads.allows_shift(source, reached - distance, strictly),
        )?)
}

/// Its swaps are those of the levels, and mean nothing unless there are two.
#[inline(always)]
fn step(beads: &mut impl Beads, strictly: bool) -> Result<Option<Move>> {
    let rise = beads.sorted_prefix();
    if rise == beads.length() {
        return Ok(None);
    } else if beads.length() > 64 {
        tick(rise)?;
    }
    let takes_next = rise + 1 < beads.length()
        && beads.at(rise + 1) <= beads.at(rise - 1)
        && beads.allows_shift(rise + 1, rise, strictly)?;
    let (source, ones) =
        (rise + usize::from(takes_next), beads.count_above(beads.at(rise - 1), rise));
    // It passes all that is no higher without a test.
    let target = slide(beads, source, beads.count_above(beads.at(source), rise), strictly)?;
    beads.shift(source, target);
    Ok(Some(if takes_next {
        Move::zero_leaves(ones, rise, target)
    } else {
        Move::one_joins(ones, rise, target)
    }))
}

/// As [`steps::retreat`].
pub fn retreat(levels: &mut [u32], strictly: bool) -> Result<bool> {
    steps::retreat_by(levels, |levels, mut start, prefix| {
        while start < prefix {
            let end =
                start + levels[start..prefix].partition_point(|&level| level == levels[start]);
            let distance = farthest(prefix - end, |distance| {
                levels[end - 1..end + distance].rotate_left(1);
                let is_member = is_greatest(levels, strictly);
                levels[end - 1..end + distance].rotate_right(1);
                is_member
            })?;
            if distance > 0 {
                levels[end - 1..end + distance].rotate_left(1);
                return Ok(true);
            }
            start = end;
        }
        Ok(false)
    })
}

struct Slides<B> {
    beads: B,
    /// By level.
    symbols: Arc<[u32]>,
    strictly: bool,
}

impl<B: Beads> Stepper for Slides<B> {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let has_bits = self.symbols.len() == 2;
        let shown = |step: Move| match has_bits {
            true => step.complemented(),
            false => Move::shift(step.source as usize, step.target as usize),
        };
        Ok(step(&mut self.beads, self.strictly)?.map(shown))
    }

    fn word(&self) -> Word {
        (0..self.beads.length())
            .map(|position| self.symbols[self.beads.at(position) as usize])
            .collect()
    }
}

/// Spells whole rows from the packed word, a few levels at a time.
struct PackedSlides<const BITS: usize> {
    slides: Slides<Packed<BITS>>,
    /// By `LEVELS` levels, their symbols as bytes. It is made when rows are first wanted.
    spellings: Vec<[u8; 8]>,
}

impl<const BITS: usize> PackedSlides<BITS> {
    const LEVELS: usize = [8, 4, 3, 2][BITS - 1];
    /// The bytes that are written for a row, however short it is.
    const SPAN: usize = 64 / BITS + 8;

    fn boxed(levels: &[u32], symbols: &[u32], strictly: bool) -> Option<Box<dyn Stepper>> {
        let beads = Packed::<BITS>::new(levels, symbols.len())?;
        let unused = std::iter::repeat_n(0, (1 << BITS) - symbols.len());
        let symbols = unused.chain(symbols.iter().copied()).collect();
        Some(Box::new(Self { slides: Slides { beads, symbols, strictly }, spellings: Vec::new() }))
    }

    /// Returns the last of up to so many words after this one, and how many there were.
    #[inline(always)]
    fn spell_rows(
        mut beads: Packed<BITS>,
        strictly: bool,
        spellings: &[[u8; 8]],
        out: &mut [u8],
        rows: usize,
    ) -> Result<(Packed<BITS>, usize)> {
        let (mut words, mut taken) = (Vec::new(), 0);
        while taken < rows {
            words.clear();
            if BITS == 1
                && rest_of_parent(
                    beads.word,
                    beads.length() as u32,
                    strictly,
                    rows - taken,
                    &mut words,
                )
            {
                beads.word = words[words.len() - 1];
            } else if step(&mut beads, strictly)?.is_some() {
                words.push(beads.word);
            } else {
                break;
            }
            for word in &words {
                let row = &mut out[taken * beads.length()..][..Self::SPAN];
                let mut spell = |pieces: Range<usize>| {
                    for piece in pieces {
                        let levels =
                            word << (BITS * Self::LEVELS * piece) >> (64 - BITS * Self::LEVELS);
                        row[Self::LEVELS * piece..][..8]
                            .copy_from_slice(&spellings[levels as usize]);
                    }
                };
                // Loops of a fixed length are unrolled.
                let pieces = (64 / BITS).div_ceil(Self::LEVELS);
                spell(0..pieces / 2);
                if beads.length() > pieces / 2 * Self::LEVELS {
                    spell(pieces / 2..pieces);
                }
                taken += 1;
            }
        }
        Ok((beads, taken))
    }

    fn spelling(&self, levels: usize) -> [u8; 8] {
        std::array::from_fn(|place| {
            let level = levels >> (BITS * (Self::LEVELS - 1).saturating_sub(place))
                & Packed::<BITS>::TOP as usize;
            self.slides.symbols[level] as u8
        })
    }
}

impl<const BITS: usize> Stepper for PackedSlides<BITS> {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        self.slides.step()
    }

    fn word(&self) -> Word {
        self.slides.word()
    }

    fn write_rows(&mut self, row: &mut [u8], out: &mut [u8]) -> Result<usize> {
        // The rows that follow take what is written past the end of one.
        let (width, spare) = (row.len(), Self::SPAN.div_ceil(row.len()));
        let (rows, mut taken) = ((out.len() / width).saturating_sub(spare), 0);
        if rows >= 64 {
            if self.spellings.is_empty() {
                self.spellings =
                    (0..1 << (BITS * Self::LEVELS)).map(|levels| self.spelling(levels)).collect();
            }
            let (slides, spellings) =
                (&mut self.slides, &self.spellings[..1 << (BITS * Self::LEVELS)]);
            let (beads, strictly) = (slides.beads, slides.strictly);
            (slides.beads, taken) = vectorised(
                #[inline(always)]
                || Self::spell_rows(beads, strictly, spellings, out, rows),
            )?;
            row.iter_mut().zip(self.word()).for_each(|(cell, symbol)| *cell = symbol as u8);
        }
        Ok(taken + self.slides.write_rows(row, &mut out[taken * width..])?)
    }
}

/// `symbols` has the symbol of each level.
pub fn stepper(levels: Word, symbols: &Arc<[u32]>, strictly: bool) -> Box<dyn Stepper> {
    [
        PackedSlides::<1>::boxed,
        PackedSlides::<2>::boxed,
        PackedSlides::<3>::boxed,
        PackedSlides::<4>::boxed,
    ]
    .iter()
    .find_map(|packed| packed(&levels, symbols, strictly))
    .unwrap_or_else(|| Box::new(Slides { beads: levels, symbols: symbols.clone(), strictly }))
}
