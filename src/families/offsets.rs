//! Compositions with a least part for each position: those from 0, with that added.

use super::selections::counts_under;
use crate::base::error::{Error, Result, reject};
use crate::base::limits::{MAX_SYMBOL, check_length};
use crate::list::{AnyList, Code, List, Order, Outline, Recoded};
use crate::machine::{Caps, Word, check_symbols};

/// Each part is its least, and gets up to its cap of `spare`. There is a way, and a part.
pub fn bounded_compositions(
    least: &[usize],
    caps: &[usize],
    spare: usize,
    order: Order,
) -> Result<AnyList> {
    check_length(least.len())?;
    if least.iter().any(|it| it.saturating_add(spare) > MAX_SYMBOL as usize) {
        let limit = "what the other least parts leave of the total may be at most 4,294,967,295";
        return Err(Error::Limit(limit.into()));
    }
    let most: Word = least.iter().zip(caps).map(|(least, cap)| (least + cap) as u32).collect();
    // The machine needs a place in its pool, even if nothing is to be shared out.
    let caps = Caps::of_each(caps.iter().map(|&cap| cap.max(usize::from(spare == 0))));
    if least.iter().all(|&it| it == least[0]) {
        return counts_under(caps, spare, least[0], order);
    }
    let total = spare + least.iter().sum::<usize>();
    let least = least.iter().map(|&it| it as u32).collect();
    Ok(Recoded::list(counts_under(caps, spare, 0, order)?, Offsets { least, most, total }))
}

struct Offsets {
    least: Word,
    most: Word,
    total: usize,
}

impl Code for Offsets {
    fn encode(&self, inner: &[u32]) -> Word {
        inner.iter().zip(&self.least).map(|(count, least)| count + least).collect()
    }

    fn encode_rows(&self, inner: &[u8], width: usize, _: bool, out: &mut [u8]) -> bool {
        let rows = (inner.len() / width).min(256 / width + 1);
        let least = self.least.iter().map(|&it| it as u8).collect::<Vec<_>>().repeat(rows.max(1));
        for (out, inner) in out.chunks_mut(least.len()).zip(inner.chunks(least.len())) {
            out.iter_mut().zip(inner).zip(&least).for_each(|((out, a), b)| *out = a + b);
        }
        true
    }

    fn decode(&self, word: &[u32]) -> Word {
        word.iter().zip(&self.least).map(|(part, least)| part - least).collect()
    }

    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.least.len()), u32::MAX)?;
        let sum: usize = word.iter().map(|&part| part as usize).sum();
        if sum != self.total {
            reject!("the sum is {sum}, not {}", self.total);
        }
        for (position, (part, (least, most))) in
            word.iter().zip(self.least.iter().zip(&self.most)).enumerate()
        {
            if !(least..=most).contains(&part) {
                reject!("the part {part} at position {position} is not from {least} to {most}");
            }
        }
        inner.check(&self.decode(word))
    }

    fn outline(&self, inner: Outline) -> Outline {
        Outline { largest_symbol: self.most.iter().copied().max().unwrap_or(0), ..inner }
    }

    fn offsets(&self) -> Option<&[u32]> {
        Some(&self.least)
    }
}
