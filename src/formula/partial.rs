//! How many words of each length can be made from some of the symbols of a multiset.

use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::Range;
use std::sync::OnceLock;

use super::number::{Count, Rank};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};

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
fn with_one_fewer(counts: &[Rank], copies: usize) -> Result<Vec<Rank>> {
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

/// The counts by length, up to `longest`, from symbols that may each be used so often, ascending.
fn by_length(copies: &[usize], longest: usize) -> Result<Vec<Rank>> {
    let singles = copies.partition_point(|&it| it <= 1);
    // Either the symbols that occur once, or the one that occurs most, cost nothing to begin with.
    let (counts, others) = match copies.split_last() {
        Some((&most, others)) if most.min(longest) > singles => {
            ((0..=longest).map(|length| u64::from(length <= most).into()).collect(), others)
        }
        _ => (of_distinct(singles, longest)?, &copies[singles..]),
    };
    others.iter().try_fold(counts, |counts, &copies| with_symbol(&counts, copies))
}

/// Those that are not 0.
fn ascending(copies: &[usize]) -> Vec<usize> {
    let mut copies: Vec<_> = copies.iter().copied().filter(|&it| it > 0).collect();
    copies.sort_unstable();
    copies
}

/// The words of one length. The commonest symbol is then needed at that length only.
pub fn of_length(copies: &[usize], length: usize) -> Result<Rank> {
    let mut others = ascending(copies);
    tick(others.len())?;
    let most = others.pop().unwrap_or(0);
    words_with(&by_length(&others, length)?, most, length)
}

/// Counts the words that go on with each symbol, as a word is read from either end.
pub struct ClassReader {
    /// Roughly the operations of one word.
    pub operations: f64,
    /// The counts by length at the start, if it is cheaper to keep those up than to count afresh.
    by_length: Option<OnceLock<Vec<Rank>>>,
}

impl ClassReader {
    pub fn new(copies: &[usize], length: usize) -> Self {
        let (mut copies, area) = (ascending(copies), |a: usize, b: usize| a as f64 * b as f64);
        let others = &copies[..copies.len().saturating_sub(2)];
        let each = area(length, 2 + others.iter().map(|&it| 1 + it.min(length)).sum::<usize>());
        copies.dedup();
        let rests = copies.iter().map(|&it| (length.saturating_sub(it), it));
        let kept_up: f64 =
            rests.map(|(rest, it)| area(rest, 1 + it.min(rest / 2)) + length as f64).sum();
        let afresh = each * copies.len() as f64;
        let operations = kept_up.min(afresh) * length as f64;
        Self { operations, by_length: (kept_up < afresh).then(OnceLock::new) }
    }

    /// Goes through the symbols that may be read next, in runs that each have equally many words.
    /// `find` is told how many have been read, a run and that number, and may stop at one of the run.
    /// Returns those that it stops at. The first two arguments are those of `new`.
    pub fn read(
        &self,
        copies: &[usize],
        length: usize,
        mut find: impl FnMut(usize, Range<usize>, &Rank) -> Option<usize>,
    ) -> Result<Vec<usize>> {
        let first = |kept| cached(kept, || by_length(&ascending(copies), length)).cloned();
        let mut kept = self.by_length.as_ref().map(first).transpose()?;
        let (mut copies, mut path) = (copies.to_vec(), Vec::new());
        for left in (0..length).rev() {
            // Symbols with equally many copies leave the same counts.
            let (mut known, mut run) = (BTreeMap::new(), 0..0);
            let symbol = loop {
                let own = copies[run.end];
                run = run.end
                    ..run.end + copies[run.end..].iter().take_while(|&&it| it == own).count();
                if own == 0 {
                    continue;
                }
                let (words, counts) = match known.entry(own) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => {
                        place.insert(without(&mut copies, run.start, left, &kept)?)
                    }
                };
                tick(cost(words) + run.len())?;
                if let Some(symbol) = find(path.len(), run.clone(), words) {
                    kept = counts.take();
                    break symbol;
                }
            };
            copies[symbol] -= 1;
            path.push(symbol);
        }
        Ok(path)
    }
}

/// The words of a length with one copy of a symbol fewer, and their counts by length if those are kept.
fn without(
    copies: &mut [usize],
    symbol: usize,
    length: usize,
    kept: &Option<Vec<Rank>>,
) -> Result<(Rank, Option<Vec<Rank>>)> {
    let Some(counts) = kept else {
        copies[symbol] -= 1;
        let words = of_length(copies, length);
        copies[symbol] += 1;
        return Ok((words?, None));
    };
    tick(length * cost(&counts[length]))?;
    let fewer = with_one_fewer(&counts[..=length], copies[symbol])?;
    Ok((fewer[length].clone(), Some(fewer)))
}
