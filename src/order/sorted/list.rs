//! A whole list from a machine, which gives its steps, and a ranking.

use std::sync::Arc;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{
    AnyList, Bounds, Form, List, Move, Moves, Outline, RankTable, RowSource, Sorting, Stepper,
};
use crate::machine::{Cursor, Draws, Sampler, Word};

/// As in [`List`].
pub trait Ranking: Send + Sync + 'static {
    fn log2_size(&self) -> Bounds;
    fn size(&self) -> Result<Rank>;
    fn check(&self, word: &[u32]) -> Result<()>;
    fn rank(&self, word: &[u32]) -> Result<Rank>;
    fn unrank(&self, rank: &Rank) -> Result<Word>;
    fn rank_cost(&self) -> f64;

    fn rank_table(&self, _ranks: usize) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }

    /// Like [`List::advance`] or `retreat`; `None` if it has no better way than through the machine.
    fn step(&self, _word: &mut Word, _backward: bool) -> Option<bool> {
        None
    }

    fn sampler(&self, _draws: Draws) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }

    fn stepper(&self, _word: &[u32]) -> Option<Box<dyn Stepper>> {
        None
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        Ok(None)
    }
}

pub struct Sorted<R> {
    sorting: Sorting,
    ranking: R,
    /// A few large counts stand for very many picks, which cost more than a rank does.
    steps_by_ranks: bool,
}

impl<R: Ranking> Sorted<R> {
    pub fn list(mut sorting: Sorting, ranking: R) -> AnyList {
        sorting.outline.moves = Moves::None;
        let steps_by_ranks = matches!(sorting.form, Form::Counts(_))
            && ranking.rank_cost() < 10.0 * sorting.order.machine.root().left as f64;
        Arc::new(Self { sorting, ranking, steps_by_ranks })
    }

    fn word_of(&self, cursor: Cursor) -> Word {
        self.sorting.in_list(self.sorting.order.turned(cursor.path))
    }

    fn end(&self, backward: bool) -> Result<Word> {
        if self.steps_by_ranks {
            return self.unrank(&if backward { &self.size()? - &Rank::ONE } else { Rank::ZERO });
        }
        let mut cursor = Cursor::new(&self.sorting.order, backward);
        cursor.go_to_first_word().map(|_| self.word_of(cursor))
    }

    /// Moves `word` up to `steps` places, and returns how many it moved.
    fn step(&self, word: &mut Word, steps: u64, backward: bool) -> Result<u64> {
        let mut taken = 0;
        while taken < steps
            && (steps == 1 || !self.steps_by_ranks)
            && let Some(has_moved) = self.ranking.step(word, backward)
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
        let mut cursor = Cursor::new(&self.sorting.order, backward);
        for symbol in self.sorting.order.turned(self.sorting.in_machine(word)) {
            cursor.push(symbol);
            tick(16)?;
        }
        for taken in 0..steps {
            if !cursor.go_to_next_word()? {
                *word = self.end(!backward)?;
                return Ok(taken);
            }
        }
        *word = self.word_of(cursor);
        Ok(steps)
    }
}

impl<R: Ranking> List for Sorted<R> {
    fn outline(&self) -> Outline {
        self.sorting.outline
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(Some(self.ranking.log2_size()))
    }

    fn size(&self) -> Result<Rank> {
        self.ranking.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.ranking.check(word)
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
        self.ranking.rank(word)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.ranking.unrank(rank)
    }

    fn rank_cost(&self) -> f64 {
        self.ranking.rank_cost()
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(self.ranking.stepper(word))
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        self.ranking.closing_move()
    }

    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        self.step(word, steps, false)
    }

    fn row_source(&self) -> RowSource {
        RowSource::Sorted(self.sorting.clone())
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        Some(self.sorting.plain_word(word))
    }

    fn sampler(&self, draws: Draws) -> Result<Option<Sampler<'_>>> {
        self.ranking.sampler(draws)
    }

    fn rank_table(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        self.ranking.rank_table(ranks)
    }
}
