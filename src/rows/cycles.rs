//! Universal cycles: one period of each necklace, in the reverse of their order (Ruskey, Sawada and
//! Williams for a weight; Sawada and Williams for a content; Sawada, Stevens and Williams for several).
//!
//! A necklace takes a few tests on average, each of them one pass over it at most. So a symbol takes
//! constant amortised time, if there are two. Cycles are written from their end.

use num_integer::gcd;

use super::stream::Rows;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::families::{divisors, necklaces, necklaces_with_content};
use crate::list::{AnyList, Cell, Chunk, Layout, Slice, cells_mut, with_cell};

const CHUNK_BYTES: usize = 16 << 10;

/// The part of a cycle that is yet to be written.
struct Front<'a>(&'a mut [u8]);

impl Front<'_> {
    /// Puts one period of a necklace last. `periods` are those that it may have, in bytes, ascending.
    #[inline]
    fn prepend(&mut self, necklace: &[u8], periods: &[usize]) {
        let repeats_after =
            |&period: &usize| necklace[period..].iter().zip(necklace).all(|(a, b)| a == b);
        let period = periods.iter().copied().find(repeats_after).unwrap_or(necklace.len());
        let out = self.0.split_off_mut(self.0.len() - period..).unwrap_or_default();
        out.copy_from_slice(&necklace[..period]);
    }

    /// The same for each necklace of a list, whose counts have this greatest common divisor.
    /// The last is a sorted word, and may be left out.
    fn prepend_all(&mut self, list: AnyList, common: usize, has_last: bool) -> Result<()> {
        let layout = Layout::symbols(list.outline());
        let periods: Vec<_> = divisors(common)
            .iter()
            .skip(1)
            .rev()
            .map(|repeats| layout.row_bytes() / repeats)
            .collect();
        let count = list.size()?.saturated() as usize - usize::from(!has_last);
        let mut rows = Rows::new(Slice::whole(list), layout)?;
        let take = |chunk: &Chunk, _| {
            (0..chunk.rows()).for_each(|row| self.prepend(chunk.row(row), &periods));
            Ok(())
        };
        Chunk::default().relay(&mut rows, count, CHUNK_BYTES, take).map(drop)
    }
}

/// `out` has a cell of the symbols' narrowest type for each arrangement. The content is not empty.
pub fn universal_cycle(runs: &[(u32, usize)], out: &mut [u8]) -> Result<()> {
    let common = runs.iter().fold(0, |common, run| gcd(common, run.1));
    let mut front = Front(out);
    front.prepend_all(necklaces_with_content(runs, false)?, common, true)?;
    debug_assert!(front.0.is_empty());
    Ok(())
}

/// From the necklaces of this length and these weights, which ascend. `out` has just the room.
/// The sorted ones come first, by rising weight, and then the others by falling weight.
pub fn de_bruijn(length: usize, weights: &[usize], out: &mut [u8]) -> Result<()> {
    let mut front = Front(out);
    for &ones in weights {
        front.prepend_all(necklaces(length, ones, false)?, gcd(length, ones), false)?;
    }
    for &ones in weights.iter().rev() {
        let sorted: Vec<u8> =
            (0..length).map(|position| (position + ones >= length).into()).collect();
        front.prepend(&sorted, &[1]);
    }
    debug_assert!(front.0.is_empty());
    Ok(())
}

/// The least cycle with every word of this length over so many symbols: the Lyndon words whose lengths
/// divide that, in lex order. `out` has just the room, and the length is not 0.
pub fn least_de_bruijn(length: usize, symbols: u32, out: &mut [u8]) -> Result<()> {
    with_cell!(Layout::cell_for(symbols as usize - 1), C => {
        let (mut out, mut word) = (cells_mut::<C>(out)?, vec![C::from_symbol(0)]);
        while !word.is_empty() {
            let period = word.len();
            if length.is_multiple_of(period) {
                out.split_off_mut(..period).unwrap_or_default().copy_from_slice(&word);
            }
            // Duval's step: repeat the word, and raise the last symbol that can be raised.
            (period..length).for_each(|position| word.push(word[position - period]));
            while word.pop_if(|last| Into::<u32>::into(*last) == symbols - 1).is_some() {}
            word.last_mut().into_iter().for_each(|last| *last += 1);
            tick(16 + length)?;
        }
    });
    Ok(())
}
