//! Sets of words as rules: which symbols may come last, and what is then left.

use std::hash::Hash;

use super::{Content, Slope};

/// A prefix: its length, its sum, and how many of its symbols lie either side of the next.
#[derive(Clone, Copy)]
pub struct Unread {
    pub length: u32,
    pub sum: i64,
    pub larger: u32,
    pub smaller: u32,
}

/// A state stands for a set of words of one length, and the state of length 0 for the empty word.
pub trait Rules {
    type State: Copy + Eq + Hash;

    /// What it holds for each state that is in use.
    fn bytes_per_state(&self) -> usize {
        0
    }

    /// Each symbol that a word of this state may end in, ascending, with what stands before it.
    fn last_symbols(&self, state: Self::State, visit: impl FnMut(u32, Unread, Self::State));
}

/// The valid arrangements of a content. A state has its counts, side by side in bits.
pub struct Arrangements {
    slope: Slope,
    /// Each symbol, ascending, with the place and the number of its bits.
    fields: Vec<(u32, u32, u32)>,
}

impl Arrangements {
    /// For some contents of one slope; `None` if their counts do not fit a state.
    pub fn new<'a>(contents: impl Iterator<Item = &'a Content>, slope: Slope) -> Option<Self> {
        let mut most = std::collections::BTreeMap::new();
        for (symbol, count) in contents.flat_map(Content::runs) {
            most.entry(symbol).and_modify(|most| *most = count.max(*most)).or_insert(count);
        }
        let (mut fields, mut used) = (Vec::new(), 0);
        for (symbol, count) in most {
            fields.push((symbol, used, count.ilog2() + 1));
            used += count.ilog2() + 1;
        }
        (used <= u128::BITS).then_some(Self { slope, fields })
    }

    pub fn state_of(&self, content: &Content) -> u128 {
        self.fields.iter().map(|&(symbol, place, _)| (content.count(symbol) as u128) << place).sum()
    }
}

impl Rules for Arrangements {
    type State = u128;

    fn last_symbols(&self, state: u128, mut visit: impl FnMut(u32, Unread, u128)) {
        let runs = self.fields.iter().map(|&(symbol, place, bits)| {
            (symbol, (state >> place) as u32 & ((1 << bits) - 1), place)
        });
        let (all, total) = runs.clone().fold((0, 0), |(all, sum), (symbol, count, _)| {
            (all + count, sum + i64::from(symbol) * i64::from(count))
        });
        let mut smaller = 0;
        for (symbol, count, place) in runs.filter(|run| run.1 > 0) {
            let (length, sum) = (all - 1, total - i64::from(symbol));
            if sum * self.slope.gain >= i64::from(length) * self.slope.fall {
                visit(
                    symbol,
                    Unread { length, sum, larger: all - smaller - count, smaller },
                    state - (1 << place),
                );
            }
            smaller += count;
        }
    }
}

/// The Lukasiewicz prefixes over these symbols, which ascend, whatever their content. A state is a
/// length and a sum, so there are far fewer, and it cannot tell of larger and smaller symbols.
pub struct Paths<'a>(pub &'a [u32]);

impl Rules for Paths<'_> {
    type State = (u32, i64);

    fn last_symbols(
        &self,
        (all, total): (u32, i64),
        mut visit: impl FnMut(u32, Unread, (u32, i64)),
    ) {
        let (Some(length), Some(&largest)) = (all.checked_sub(1), self.0.last()) else { return };
        for &symbol in self.0 {
            let sum = total - i64::from(symbol);
            if (length.into()..=i64::from(length) * i64::from(largest)).contains(&sum) {
                visit(symbol, Unread { length, sum, larger: 0, smaller: 0 }, (length, sum));
            }
        }
    }
}

/// Every word over these symbols, which ascend. A state is a length, and tells nothing more.
pub struct AnyWords<'a>(pub &'a [u32]);

impl Rules for AnyWords<'_> {
    type State = u32;

    fn last_symbols(&self, all: u32, mut visit: impl FnMut(u32, Unread, u32)) {
        let Some(length) = all.checked_sub(1) else { return };
        for &symbol in self.0 {
            visit(symbol, Unread { length, sum: 0, larger: 0, smaller: 0 }, length);
        }
    }
}
