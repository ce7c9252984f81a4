//! How many words of each length can be made from some of the symbols of a multiset.

use super::{Count, Rank};
use crate::error::Result;
use crate::interrupt::tick;

fn cost(count: &Rank) -> usize {
    16 + count.bits() as usize / 16
}

/// Multiplies by `factor / divisor`; the result is whole.
fn scaled(count: &Rank, factor: usize, divisor: usize) -> Rank {
    match count.to_u64() {
        Some(count) => u128::from(count).scaled(factor, divisor).into_rank(),
        None => count.big().scaled(factor, divisor).into(),
    }
}

/// By length, up to `longest`, for so many different symbols.
pub fn of_distinct(symbols: usize, longest: usize) -> Result<Vec<Rank>> {
    let mut counts = vec![Rank::ONE];
    for length in 0..longest {
        counts.push(&counts[length] * &symbols.saturating_sub(length).into());
        tick(cost(&counts[length]))?;
    }
    Ok(counts)
}

/// The words of one length that have a new symbol 0, 1, 2... times: its places, and then the others.
pub fn by_copies(counts: &[Rank], length: usize) -> impl Iterator<Item = Result<(Rank, Rank)>> {
    let mut places = Rank::ONE;
    (0..=length).map(move |copies| {
        if copies > 0 {
            places = scaled(&places, length + 1 - copies, copies);
        }
        let words = &places * &counts[length - copies];
        tick(cost(&words) * (2 + places.bits() as usize / 256)).map(|()| (places.clone(), words))
    })
}

/// The words of one length with one more symbol, which may be used so often.
fn words_with(counts: &[Rank], copies: usize, length: usize) -> Result<Rank> {
    by_copies(counts, length).take(copies + 1).try_fold(Rank::ZERO, |sum, it| Ok(&sum + &it?.1))
}

/// The same for every length.
pub fn with_symbol(counts: &[Rank], copies: usize) -> Result<Vec<Rank>> {
    (0..counts.len()).map(|length| words_with(counts, copies, length)).collect()
}

/// The counts by length once a symbol that has so many copies has lost one.
pub fn with_one_fewer(counts: &[Rank], copies: usize) -> Result<Vec<Rank>> {
    // The words that are lost have all those copies, and others that lack the symbol.
    let (mut others, mut places, mut fewer) = (Vec::new(), Rank::ONE, counts.to_vec());
    for (rest, length) in (copies..counts.len()).enumerate() {
        others.push(Rank::ZERO);
        others[rest] = &counts[rest] - &words_with(&others, copies, rest)?;
        fewer[length] = &counts[length] - &(&places * &others[rest]);
        places = scaled(&places, length + 1, rest + 1);
    }
    Ok(fewer)
}

/// The counts by length, up to `longest`, from symbols that may each be used so often.
pub fn by_length(copies: &[usize], longest: usize) -> Result<Vec<Rank>> {
    let mut counts = of_distinct(copies.iter().filter(|&&it| it == 1).count(), longest)?;
    tick(copies.len())?;
    let mut repeated = copies.iter().copied().filter(|&it| it > 1);
    // A symbol that is alone makes one word of each length.
    if !copies.contains(&1)
        && let Some(alone) = repeated.next()
    {
        counts.iter_mut().take(alone + 1).for_each(|count| *count = Rank::ONE);
    }
    repeated.try_fold(counts, |counts, copies| with_symbol(&counts, copies))
}

/// The words of one length. The last symbol is then needed at that length only.
pub fn of_length(copies: &[usize], length: usize) -> Result<Rank> {
    let mut others = copies.to_vec();
    let last = copies.iter().rposition(|&it| it > 1).map_or(0, |last| others.remove(last));
    words_with(&by_length(&others, length)?, last, length)
}
