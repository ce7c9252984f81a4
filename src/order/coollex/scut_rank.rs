//! Rank and unrank for any number of symbols, scut by scut.
//!
//! The words whose scut has a given head form one group. Its scuts are summed in closed form, so a
//! level of the tree costs one count per head and one per symbol taken off, not one per scut.
//!
//! For example, the content 2 1 0 has a group for each head, and then its sorted word:
//!
//! | Head | Words, with the scut after the dot | Ranks |
//! | --- | --- | --- |
//! | 1 | `02.1`, `20.1` | 0, 1 |
//! | 2 | `1.20`, `01.2`, `10.2` | 2 to 4 |
//!
//! To rank `012`, pass the 2 words of head 1, and the 1 word of head 2 whose tail is longer. Then
//! rank the prefix `01` in the content 1 0, where it is first: 2 + 1 + 0 = 3.

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::limits::check_table;
use crate::formula::{ClosedForm, Count, DipCounter};
use crate::machine::{Content, Word};

/// The words of the present content whose scut has one head.
struct Group<N> {
    head: usize,
    /// Those whose tail takes every fall, so that the prefix is free to be any arrangement.
    free: N,
    total: N,
}

/// A content that loses symbols from the right.
pub struct ScutCounter<'a, N> {
    content: &'a Content,
    counts: Vec<usize>,
    /// By class: how many symbols are of that class or above, and how many arrangements they have.
    upper: Vec<(usize, N)>,
    least: usize,
    dips: Option<Box<dyn DipCounter<N>>>,
}

impl<'a, N: Count> ScutCounter<'a, N> {
    pub fn new(content: &'a Content, dips: Option<Box<dyn DipCounter<N>>>) -> Result<Self> {
        let counts = content.counts.clone();
        if counts.len() > 1000 {
            check_table(counts.len() as f64, ClosedForm::multinomial(&counts).log2() / 2.0)?;
        }
        let mut upper = vec![(0, N::zero()); counts.len()];
        let (mut symbols, mut arrangements) = (0, crate::formula::Rank::ONE);
        for class in (usize::from(dips.is_some())..counts.len()).rev() {
            arrangements =
                &arrangements * ClosedForm::multinomial(&[symbols, counts[class]]).exact()?;
            symbols += counts[class];
            upper[class] = (symbols, N::from_rank(&arrangements));
            tick(upper[class].1.cost())?;
        }
        Ok(Self { content, counts, upper, least: 0, dips })
    }

    fn falls(&self) -> usize {
        if self.dips.is_some() { self.counts[0] } else { 0 }
    }

    fn dipping_sum(&mut self, head: usize, falls: usize) -> Result<N> {
        match &mut self.dips {
            Some(dips) if falls > 0 => dips.cumulative(&self.counts, head, falls),
            _ => Ok(N::zero()),
        }
    }

    /// Visits the groups by ascending head until `wanted` accepts one.
    fn find_group(
        &mut self,
        mut wanted: impl FnMut(&Group<N>) -> bool,
    ) -> Result<Option<Group<N>>> {
        let mut previous = (self.falls() == 0).then_some(self.least);
        let mut free = N::zero();
        for head in self.least + 1..self.counts.len() {
            let count = self.counts[head];
            if count == 0 {
                continue;
            }
            if let Some(below) = previous {
                // The tails that end in the class below telescope to one difference.
                let mut tails = self.upper[below].1.clone();
                tails -= &self.upper[head].1;
                tails.scale(count, self.upper[head].0);
                free.scale(count, self.counts[below]);
                free += &tails;
                tick(3 * free.cost())?;
            }
            previous = Some(head);
            let mut total = self.dipping_sum(head, self.falls())?;
            total += &free;
            let group = Group { head, free, total };
            if wanted(&group) {
                return Ok(Some(group));
            }
            free = group.free;
        }
        Ok(None)
    }

    /// The words of `group` whose tail is longer than what has been taken off so far.
    fn with_longer_tail(&mut self, group: &Group<N>) -> Result<N> {
        let mut longer = group.free.clone();
        if self.falls() > 0 {
            longer += &self.dipping_sum(group.head, self.falls() - 1)?;
        } else if self.least < group.head {
            let (symbols, arrangements) = &self.upper[self.least];
            longer -= &arrangements.scaled(self.counts[group.head], *symbols);
        }
        Ok(longer)
    }

    fn remove(&mut self, class: usize) -> Result<()> {
        if let Some(dips) = &mut self.dips
            && self.counts[0] > 0
        {
            dips.remove(&self.counts, class)?;
        }
        for below in self.least.max(usize::from(self.dips.is_some()))..=class {
            if self.counts[below] > 0 {
                let (symbols, arrangements) = &mut self.upper[below];
                arrangements.scale(self.counts[class], *symbols);
                *symbols -= 1;
                tick(arrangements.cost())?;
            }
        }
        self.counts[class] -= 1;
        while self.least + 1 < self.counts.len() && self.counts[self.least] == 0 {
            self.least += 1;
        }
        Ok(())
    }

    /// The number of words of the present content.
    pub fn count(&mut self) -> Result<N> {
        let mut count = N::from(1);
        self.find_group(|group| {
            count += &group.total;
            false
        })?;
        Ok(count)
    }

    pub fn rank(mut self, word: &[u32]) -> Result<N> {
        let mut rank = N::zero();
        let mut rest = word;
        loop {
            let smallest = (self.least..self.counts.len()).flat_map(|class| {
                std::iter::repeat_n(self.content.symbols[class], self.counts[class])
            });
            let tail = rest.iter().rev().zip(smallest).take_while(|&(&a, b)| a == b).count();
            let head = rest.len().checked_sub(tail + 1).and_then(|at| self.content.class(rest[at]));
            let found = self.find_group(|group| {
                let own = Some(group.head) == head;
                if !own {
                    rank += &group.total;
                }
                own
            })?;
            let Some(mut group) = found else { return Ok(rank) };
            for _ in 0..tail {
                if self.falls() == 0 {
                    group.free = self.with_longer_tail(&group)?;
                }
                self.remove(self.least)?;
            }
            rank += &self.with_longer_tail(&group)?;
            self.remove(group.head)?;
            rest = &rest[..rest.len() - tail - 1];
        }
    }

    pub fn unrank(mut self, mut rank: N) -> Result<Word> {
        let symbols = &self.content.symbols;
        let mut backwards = Vec::with_capacity(self.content.length);
        while let Some(mut group) = self.find_group(|group| {
            let inside = rank < group.total;
            if !inside {
                rank -= &group.total;
            }
            inside
        })? {
            loop {
                let longer = self.with_longer_tail(&group)?;
                if rank >= longer {
                    rank -= &longer;
                    break;
                }
                if self.falls() == 0 {
                    group.free = longer;
                }
                backwards.push(symbols[self.least]);
                self.remove(self.least)?;
            }
            backwards.push(symbols[group.head]);
            self.remove(group.head)?;
        }
        for (&symbol, &count) in symbols.iter().zip(&self.counts) {
            backwards.resize(backwards.len() + count, symbol);
        }
        backwards.reverse();
        Ok(backwards)
    }
}
