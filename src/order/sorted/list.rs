//! A whole list from a tree, which gives its steps, and a definition, which gives its ranks.

use std::sync::Arc;

use super::Cursor;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{
    AnyList, Bounds, End, Form, List, Moves, Outline, RankTable, RowSource, Sorting, Stepper,
};
use crate::set::{PAD, Sampler, Shape, Word};

/// As in [`List`].
pub trait Definition: Send + Sync + 'static {
    fn log2_size(&self) -> Bounds;
    fn size(&self) -> Result<Rank>;
    fn check(&self, word: &[u32]) -> Result<()>;
    fn rank(&self, word: &[u32]) -> Result<Rank>;
    fn unrank(&self, rank: &Rank) -> Result<Word>;
    fn rank_cost(&self) -> f64;

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }

    /// Like [`List::advance`] or `retreat`; `None` if it has no better way than through the tree.
    fn step(&self, _word: &mut Word, _backward: bool) -> Option<bool> {
        None
    }

    fn shape(&self) -> Option<Shape> {
        None
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }
}

pub struct Sorted<D> {
    sorting: Sorting,
    definition: D,
    /// A few large counts stand for very many picks, which cost more than a rank does.
    steps_by_ranks: bool,
}

impl<D: Definition> Sorted<D> {
    pub fn list(mut sorting: Sorting, definition: D) -> AnyList {
        sorting.outline.moves = Moves::None;
        let steps_by_ranks = matches!(sorting.form, Form::Counts(_))
            && definition.rank_cost() < 10.0 * sorting.tree.branches.root().left as f64;
        Arc::new(Self { sorting, definition, steps_by_ranks })
    }

    fn word_of(&self, cursor: Cursor) -> Word {
        self.sorting.in_list(self.sorting.tree.turned(cursor.path))
    }

    fn end(&self, backward: bool) -> Result<Word> {
        if self.steps_by_ranks {
            return self.unrank(&if backward { &self.size()? - &Rank::ONE } else { Rank::ZERO });
        }
        let mut cursor = Cursor::new(&self.sorting.tree, backward);
        cursor.complete().map(|()| self.word_of(cursor))
    }

    /// Moves `word` up to `steps` places, and returns how many it moved.
    fn step(&self, word: &mut Word, steps: u64, backward: bool) -> Result<u64> {
        let mut taken = 0;
        while taken < steps
            && (steps == 1 || !self.steps_by_ranks)
            && let Some(has_moved) = self.definition.step(word, backward)
        {
            taken += u64::from(has_moved);
            if taken == steps || !has_moved {
                return Ok(taken);
            }
            tick(8 + 2 * word.len())?;
        }
        if self.steps_by_ranks {
            let rank = self.rank(word)?;
            let room = if backward { rank.clone() } else { &(&self.size()? - &Rank::ONE) - &rank };
            let taken = room.min(steps.into());
            *word = self.unrank(&if backward { &rank - &taken } else { &rank + &taken })?;
            return Ok(taken.saturated() as u64);
        }
        let mut cursor = Cursor::new(&self.sorting.tree, backward);
        for symbol in self.sorting.tree.turned(self.sorting.in_tree(word)) {
            cursor.push(symbol);
            tick(16)?;
        }
        for taken in 0..steps {
            let Some(symbol) = cursor.climb()? else {
                *word = self.end(!backward)?;
                return Ok(taken);
            };
            cursor.push(symbol);
            cursor.complete()?;
            tick(32)?;
        }
        *word = self.word_of(cursor);
        Ok(steps)
    }
}

impl<D: Definition> List for Sorted<D> {
    fn outline(&self) -> Outline {
        self.sorting.outline
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(Some(self.definition.log2_size()))
    }

    fn size(&self) -> Result<Rank> {
        self.definition.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.definition.check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        self.end(false).map(Some)
    }

    fn last(&self) -> Result<Option<Word>> {
        self.end(true).map(Some)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        Ok(self.step(word, 1, false)? == 1)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        Ok(self.step(word, 1, true)? == 1)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.definition.rank(word)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.definition.unrank(rank)
    }

    fn rank_cost(&self) -> f64 {
        self.definition.rank_cost()
    }

    fn stepper(&self, _: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(None)
    }

    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        self.step(word, steps, false)
    }

    fn row_source(&self) -> RowSource {
        RowSource::Sorted(self.sorting.clone())
    }

    fn shape(&self) -> Option<Shape> {
        self.definition.shape()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        let mut plain = self.sorting.in_tree(word);
        if let Form::WithBits(bits) = &self.sorting.form {
            plain = vec![0; bits.branches.root().left];
            word.iter().for_each(|&position| plain[position as usize] = 1);
        }
        if self.sorting.tree.from == End::First {
            plain.reverse();
        }
        if self.sorting.outline.padded() {
            plain.splice(..0, std::iter::repeat_n(PAD, self.sorting.outline.width - word.len()));
        }
        Some(plain)
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        self.definition.sampler()
    }

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        self.definition.rank_table()
    }
}
