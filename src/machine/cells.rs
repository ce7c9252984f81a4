//! Sets of words whose positions may be filled in any order.

use std::ops::Range;

use super::content::{Content, Slope};

/// Each position takes any of its own symbols, and all together keep within one limit.
#[derive(Clone)]
pub struct Cells {
    pub symbols: Vec<Range<u32>>,
    pub limit: Limit,
}

#[derive(Clone, PartialEq)]
pub enum Limit {
    None,
    /// The least and the most that the symbols add up to.
    Sum([usize; 2]),
    /// By symbol, how often it may stand.
    Copies(Vec<usize>),
    /// The symbols number the blocks of a set partition, which have so few or so many items. Only its
    /// machine knows which words are members.
    Blocks([usize; 2]),
}

impl Cells {
    pub fn of_bits(length: usize, ones: [usize; 2]) -> Self {
        let limit = if ones == [0, length] { Limit::None } else { Limit::Sum(ones) };
        Self { symbols: vec![0..2; length], limit }
    }

    /// So many symbols of a content, if that is free and its symbols are small.
    pub fn of_content(content: &Content, length: usize) -> Option<Self> {
        let end = *content.symbols.last()? as usize + 1;
        (content.slope == Slope::FREE && end <= content.length + 256).then_some(())?;
        let mut copies = vec![0; end];
        content.runs().for_each(|(symbol, count)| copies[symbol as usize] = count);
        Some(Self { symbols: vec![0..end as u32; length], limit: Limit::Copies(copies) })
    }

    /// Whether no position may have it.
    pub fn lacks(&self, symbol: u32) -> bool {
        match &self.limit {
            Limit::Copies(copies) => copies.get(symbol as usize).is_none_or(|&it| it == 0),
            _ => self.symbols.iter().all(|own| !own.contains(&symbol)),
        }
    }

    /// The number of symbols, if none may stand twice.
    pub fn distinct(&self) -> Option<usize> {
        let Limit::Copies(copies) = &self.limit else { return None };
        copies.iter().all(|&it| it <= 1).then(|| copies.iter().sum())
    }

    pub fn are_permutations(&self) -> bool {
        self.distinct() == Some(self.symbols.len())
    }
}
