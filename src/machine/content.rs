//! A multiset of symbols, and the rule that says which of its arrangements are words.

use super::state::Word;
use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::tick;

/// Reads a word as a lattice path: a symbol rises by `symbol * gain - fall`, and a valid word never
/// dips below zero. Only the symbol 0 may fall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    pub gain: i64,
    pub fall: i64,
}

impl Slope {
    /// Every arrangement is valid.
    pub const FREE: Self = Self { gain: 0, fall: 0 };
    pub const LUKASIEWICZ: Self = Self { gain: 1, fall: 1 };

    pub fn kary(k: usize) -> Self {
        Self { gain: k as i64, fall: 1 }
    }

    pub fn reciprocal(k: usize) -> Self {
        Self { gain: k as i64, fall: k as i64 - 1 }
    }

    #[inline]
    pub fn rise(self, symbol: u32) -> i64 {
        i64::from(symbol) * self.gain - self.fall
    }

    /// The height at which `word` ends; fails if it dips on the way.
    pub fn final_height(self, word: &[u32]) -> Result<i64> {
        let mut height = 0;
        for (position, &symbol) in word.iter().enumerate() {
            height += self.rise(symbol);
            if height < 0 {
                reject!("the path dips below zero at position {position}");
            }
        }
        Ok(height)
    }
}

fn stranger(symbol: u32, position: usize) -> Error {
    Error::NotMember(format!("the symbol {symbol} at position {position} does not belong"))
}

/// Fails if `word` has another length than the one given, or a symbol above `largest`.
pub fn check_symbols(word: &[u32], length: Option<usize>, largest: u32) -> Result<()> {
    if let Some(length) = length.filter(|&length| length != word.len()) {
        reject!("the length is {}, not {length}", word.len());
    }
    let found = word.iter().position(|&symbol| symbol > largest);
    found.map_or(Ok(()), |position| Err(stranger(word[position], position)))
}

/// Distinct symbols, ascending, each with a positive count. A symbol's index is its class.
#[derive(Clone, Debug)]
pub struct Content {
    pub symbols: Vec<u32>,
    pub counts: Vec<usize>,
    pub slope: Slope,
    pub length: usize,
}

impl Content {
    /// `runs` has each symbol at most once.
    pub fn new(runs: impl IntoIterator<Item = (u32, usize)>, slope: Slope) -> Self {
        let mut runs: Vec<_> = runs.into_iter().filter(|&(_, count)| count > 0).collect();
        runs.sort_unstable();
        let (symbols, counts): (Vec<_>, Vec<usize>) = runs.into_iter().unzip();
        let length = counts.iter().fold(0usize, |total, &count| total.saturating_add(count));
        Self { symbols, counts, slope, length }
    }

    pub fn of_bits(ones: usize, zeros: usize, slope: Slope) -> Self {
        Self::new([(0, zeros), (1, ones)], slope)
    }

    pub fn of_word(word: &[u32], slope: Slope) -> Self {
        let mut sorted = word.to_vec();
        sorted.sort_unstable();
        Self::new(sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())), slope)
    }

    /// Each symbol with its count, ascending.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (u32, usize)> {
        self.symbols.iter().copied().zip(self.counts.iter().copied())
    }

    pub fn class(&self, symbol: u32) -> Option<usize> {
        self.symbols.binary_search(&symbol).ok()
    }

    pub fn count(&self, symbol: u32) -> usize {
        self.class(symbol).map_or(0, |class| self.counts[class])
    }

    pub fn rises(&self) -> Vec<i64> {
        self.symbols.iter().map(|&symbol| self.slope.rise(symbol)).collect()
    }

    /// The height at which every arrangement ends.
    pub fn height(&self) -> i64 {
        self.runs().map(|(symbol, count)| self.slope.rise(symbol) * count as i64).sum()
    }

    /// The non-increasing word, which is the last in cool-lex order.
    pub fn sorted(&self) -> Word {
        let mut word = Vec::with_capacity(self.length);
        for (symbol, count) in self.runs().rev() {
            word.resize(word.len() + count, symbol);
        }
        word
    }

    pub fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.length), u32::MAX)?;
        let mut found = vec![0; self.counts.len()];
        for (position, &symbol) in word.iter().enumerate() {
            found[self.class(symbol).ok_or_else(|| stranger(symbol, position))?] += 1;
            if position % 4096 == 4095 {
                tick(4096 * 8)?;
            }
        }
        if let Some(((symbol, count), found)) =
            self.runs().zip(found).find(|&((_, count), found)| found > count)
        {
            reject!("the symbol {symbol} occurs {found} times, not {count}");
        }
        self.slope.final_height(word).map(drop)
    }
}
