//! In cool-lex order they are a chain: the selections in colex order, each with all its arrangements.

use std::sync::OnceLock;

use super::words::Words;
use crate::base::error::Result;
use crate::base::interrupt::cached;
use crate::base::limits::check_table;
use crate::families::{combinations, multiset, selections, subsets};
use crate::formula::{ClosedForm, Rank, last_where, partial};
use crate::list::{
    Alphabet, AnyList, Bounds, Order, Outline, Parts, RowSource, Segments, operation_cost,
};
use crate::machine::{AnyMachine, Caps, Content, End, Slope, Word, some_of};
use crate::order::sorted::{Ranking, sorted};

/// A key has the classes of a content, ascending.
pub(super) struct PartialByContent {
    words: Words,
    keys: AnyList,
    /// With repeats: by the number of classes, then by length, how many words those make.
    table: OnceLock<Vec<Vec<Rank>>>,
}

impl PartialByContent {
    pub(super) fn new(words: Words) -> Result<Self> {
        let (Content { counts, .. }, length) = (&words.content, words.length);
        let keys = match words.is_distinct() {
            true => {
                sorted(
                    &subsets(counts.len(), length)?,
                    Order::Colex,
                    Some(&combinations(counts.len(), length)?),
                )?
                .0
            }
            false => selections(Caps::of_each(counts.iter().copied()), length, Order::Colex)?.0,
        };
        Ok(Self { words, keys, table: OnceLock::new() })
    }

    fn table(&self) -> Result<&Vec<Vec<Rank>>> {
        cached(&self.table, || {
            let Words { content, length, bounds, .. } = &self.words;
            check_table(content.counts.len() as f64 * *length as f64, bounds.high / 2.0)?;
            let mut table = vec![partial::of_distinct(0, *length)?];
            for (class, &copies) in content.counts.iter().enumerate() {
                table.push(partial::with_symbol(&table[class], copies)?);
            }
            Ok(table)
        })
    }

    /// Reads a key from its end. `reaches` says whether the key's entry at an index is a class or a
    /// later one, and is also told the rank at which the words start of which that is so.
    fn read(&self, reaches: impl Fn(usize, usize, &Rank) -> bool) -> Result<(Word, Rank)> {
        let (table, mut left) = (self.table()?, self.words.length);
        let (mut key, mut start, mut ways) = (Word::new(), Rank::ZERO, Rank::ONE);
        let mut class = table.len() - 1;
        while left > 0 {
            class = last_where(class, |class| {
                Ok(reaches(left - 1, class, &(&start + &(&table[class][left] * &ways))))
            })?;
            for (copies, split) in partial::by_copies(&table[class], left).enumerate() {
                let (places, words) = split?;
                let next = &start + &(&words * &ways);
                if copies == left || !reaches(left - copies - 1, class, &next) {
                    key.extend(std::iter::repeat_n(class as u32, copies));
                    (left, ways) = (left - copies, &ways * &places);
                    break;
                }
                start = next;
            }
        }
        key.reverse();
        Ok((key, start))
    }

    fn neighbour(&self, key: &Word, is_after: bool) -> Result<Option<Word>> {
        let mut key = key.clone();
        let moved =
            if is_after { self.keys.advance(&mut key)? } else { self.keys.retreat(&mut key)? };
        Ok(moved.then_some(key))
    }

    fn arrangements(&self) -> Result<Rank> {
        ClosedForm::multinomial(&vec![1; self.words.length]).exact().cloned()
    }
}

impl Segments for PartialByContent {
    type Key = Word;

    fn first(&self) -> Result<Word> {
        self.keys.first().map(Option::unwrap_or_default)
    }

    fn last(&self) -> Result<Word> {
        self.keys.last().map(Option::unwrap_or_default)
    }

    fn after(&self, key: &Word) -> Result<Option<Word>> {
        self.neighbour(key, true)
    }

    fn before(&self, key: &Word) -> Result<Option<Word>> {
        self.neighbour(key, false)
    }

    fn list(&self, key: &Word) -> AnyList {
        let runs = key
            .chunk_by(|a, b| a == b)
            .map(|run| (self.words.content.symbols[run[0] as usize], run.len()));
        multiset::of_content(Content::new(runs, Slope::FREE))
    }

    fn key_of(&self, word: &[u32]) -> Result<Word> {
        let mut key = self.words.classes(word);
        key.sort_unstable();
        Ok(key)
    }

    fn start(&self, key: &Word) -> Result<Rank> {
        self.size()?;
        if self.words.is_distinct() {
            return Ok(&self.keys.rank(key)? * &self.arrangements()?);
        }
        Ok(self.read(|index, class, _| key[index] as usize >= class)?.1)
    }

    fn locate(&self, rank: &Rank) -> Result<(Word, Rank)> {
        if self.words.is_distinct() {
            let (number, within) = rank.div_rem(&self.arrangements()?);
            return Ok((self.keys.unrank(&number)?, rank - &within));
        }
        self.read(|_, _, start| start <= rank)
    }

    fn outline(&self) -> Outline {
        self.words.outline()
    }

    fn log2_size(&self) -> Result<Bounds> {
        Ok(self.words.bounds)
    }

    fn size(&self) -> Result<Rank> {
        self.words.size()
    }

    fn rank_cost(&self) -> f64 {
        let (length, each) = (self.words.length as f64, operation_cost(self.words.bounds.high));
        2000.0 + self.keys.rank_cost() + length * length * each
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.words.check(word)
    }

    fn row_source(&self) -> RowSource {
        let Outline { width, largest_symbol, .. } = self.outline();
        RowSource::Parts(Parts::plain(Slope::FREE, Alphabet::UpTo(largest_symbol), width))
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        Ok(Some(some_of(self.words.content.clone(), self.words.length, from)))
    }
}
