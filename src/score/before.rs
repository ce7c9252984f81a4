//! `Before`: whether, for some pairs of items, the second never stands before the first.

use std::sync::Arc;

use super::interface::{AnyScore, Distance, Local, Memory, Rule, Score, Step, Workspace};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::diagram::Interval;
use crate::machine::End;

/// A state has a bit for each item, and one more.
const MOST_ITEMS: usize = 62;

#[derive(Clone)]
struct Before {
    /// Each symbol that is in a pair, ascending, with the number of its item.
    symbols: Arc<[[u32; 2]]>,
    /// Ascending.
    pairs: Arc<[[u32; 2]]>,
    items: usize,
    /// By the end that is read from, then by item: those that may not be read after it.
    bars: Arc<[[Memory; MOST_ITEMS]; 2]>,
}

/// Items are numbered from 0, and several symbols may stand for one.
pub fn before(mut symbols: Vec<[u32; 2]>, mut pairs: Vec<[u32; 2]>) -> AnyScore {
    symbols.sort_unstable();
    pairs.sort_unstable();
    let items = pairs.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
    let mut bars = [[0; MOST_ITEMS]; 2];
    for &[first, second] in pairs.iter().filter(|_| items <= MOST_ITEMS) {
        bars[End::First as usize][second as usize] |= 1 << first;
        bars[End::Last as usize][first as usize] |= 1 << second;
    }
    Arc::new(Before { symbols: symbols.into(), pairs: pairs.into(), items, bars: bars.into() })
}

impl Before {
    #[inline]
    fn item(&self, symbol: u32) -> Option<u32> {
        self.symbols.binary_search_by_key(&symbol, |it| it[0]).ok().map(|at| self.symbols[at][1])
    }

    fn failed(&self) -> Memory {
        1 << self.items
    }
}

/// The state has the items that may not come any more.
impl Local for Before {
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        match self.item(step.symbol).filter(|_| state != self.failed()) {
            Some(item) if state >> item & 1 == 1 => (0, self.failed()),
            Some(item) => (0, state | self.bars[from as usize][item as usize]),
            None => (0, state),
        }
    }

    fn finish(&self, state: Memory, _: End) -> i64 {
        (state != self.failed()).into()
    }

    fn reads_positions(&self) -> bool {
        false
    }

    fn most_states(&self) -> Memory {
        self.failed() + 1
    }

    fn term_range(&self, _: usize, _: u32, unread: usize) -> [i64; 2] {
        [0, (unread == 0).into()]
    }
}

impl Score for Before {
    fn of(&self, word: &[u32], Workspace { counts: spans, .. }: &mut Workspace) -> Result<i64> {
        spans.clear();
        spans.extend(std::iter::repeat_n([u32::MAX, 0], self.items).flatten());
        let spans = spans.as_chunks_mut::<2>().0;
        for (position, &symbol) in (0..).zip(word) {
            if let Some(item) = self.item(symbol) {
                spans[item as usize] = [spans[item as usize][0].min(position), position];
            }
        }
        tick(8 * word.len() + 2 * self.pairs.len())?;
        Ok(self.pairs.iter().all(|&[a, b]| spans[a as usize][1] <= spans[b as usize][0]).into())
    }

    fn local(&self) -> Option<&dyn Local> {
        (self.items <= MOST_ITEMS).then_some(self)
    }

    fn rule(&self, interval: Interval) -> Option<Rule> {
        (interval.contains(1) && !interval.contains(0)).then_some(())?;
        let this = self.clone();
        let forbids = move |left, right| {
            let pair = this.item(right).zip(this.item(left));
            pair.is_some_and(|pair| this.pairs.binary_search(&pair.into()).is_ok())
        };
        Some(Rule::Pairs(Arc::new(forbids), Distance::Any))
    }
}
