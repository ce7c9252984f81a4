//! How many words of each length can be made from some of the symbols of a multiset.

use num_bigint::BigUint;

use super::Count;
use crate::error::Result;
use crate::interrupt::tick;

/// By length, up to `longest`, for so many different symbols.
pub fn of_distinct(symbols: usize, longest: usize) -> Result<Vec<BigUint>> {
    let mut counts = vec![BigUint::from(1u8)];
    for length in 0..longest {
        counts.push(&counts[length] * symbols.saturating_sub(length));
        tick(counts[length].cost())?;
    }
    Ok(counts)
}

/// The words of one length that have a new symbol 0, 1, 2... times: its places, and then the others.
pub fn by_copies(
    counts: &[BigUint],
    length: usize,
) -> impl Iterator<Item = Result<(BigUint, BigUint)>> {
    let mut places = BigUint::from(1u8);
    (0..=length).map(move |copies| {
        if copies > 0 {
            places.scale(length + 1 - copies, copies);
        }
        let words = &places * &counts[length - copies];
        tick(words.cost() * (2 + places.bits() as usize / 256)).map(|()| (places.clone(), words))
    })
}

/// The counts by length with one more symbol, which may be used so often.
pub fn with_symbol(counts: &[BigUint], copies: usize) -> Result<Vec<BigUint>> {
    let of_length = |length| by_copies(counts, length).take(copies + 1).map(|it| Ok(it?.1)).sum();
    (0..counts.len()).map(of_length).collect()
}

/// The words of one length, from symbols that may each be used so often.
pub fn of_length(copies: &[usize], length: usize) -> Result<BigUint> {
    let mut counts = of_distinct(copies.iter().filter(|&&it| it == 1).count(), length)?;
    tick(copies.len())?;
    let mut repeated = copies.iter().copied().filter(|&it| it > 1);
    // The last symbol is needed at one length only, and one that is alone makes one word of each.
    let last = repeated.next_back().unwrap_or(0);
    if !copies.contains(&1)
        && let Some(alone) = repeated.next()
    {
        counts.iter_mut().take(alone + 1).for_each(|count| *count = 1u8.into());
    }
    for copies in repeated {
        counts = with_symbol(&counts, copies)?;
    }
    by_copies(&counts, length).take(last + 1).map(|it| Ok(it?.1)).sum()
}
