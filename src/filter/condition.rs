//! What a member must meet.

use std::sync::Arc;

use super::gather::gather;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::count::{Bounded, Question};
use crate::diagram::Interval;
use crate::list::{AnyList, Chunk, Layout, Outline, Slice};
use crate::machine::Word;
use crate::score::{AnyScore, Workspace};

/// A user's function.
pub trait Predicate: Send + Sync {
    /// Whether each of these rows of symbols passes.
    fn verdicts(&self, rows: &Chunk) -> Result<Vec<bool>>;
}

#[derive(Clone)]
pub enum Test {
    Native(AnyScore, Interval),
    Host(Arc<dyn Predicate>),
}

#[derive(Clone)]
pub struct Condition {
    pub test: Test,
    /// As the user wrote it.
    pub text: Arc<str>,
}

impl Condition {
    /// `None` for a user's function.
    pub fn bounded(&self) -> Option<Bounded> {
        match &self.test {
            Test::Native(score, interval) => Some((score.clone(), *interval)),
            Test::Host(_) => None,
        }
    }

    /// The native ones, with one interval for each score.
    pub fn merged(conditions: &[Self]) -> Vec<Bounded> {
        let mut merged: Vec<Bounded> = Vec::new();
        for (score, Interval { low, high }) in conditions.iter().filter_map(Self::bounded) {
            match merged.iter_mut().find(|(other, _)| Arc::ptr_eq(other, &score)) {
                Some((_, both)) => {
                    *both = Interval::between(low.max(both.low), high.min(both.high))
                }
                None => merged.push((score, Interval { low, high })),
            }
        }
        merged
    }

    /// Takes a word of a list with this outline.
    pub fn admits(&self, word: &[u32], outline: Outline) -> Result<bool> {
        match &self.test {
            Test::Native(score, interval) => {
                Ok(interval.contains(score.of(word, &mut Workspace::default())?))
            }
            Test::Host(function) => {
                let (mut row, layout) = (Chunk::default(), Layout::symbols(outline));
                layout.write(word, row.resize(1, layout.row_bytes()));
                Ok(function.verdicts(&row)? == [true])
            }
        }
    }

    fn verdicts(&self, rows: &Chunk, outline: Outline) -> Result<Vec<bool>> {
        match &self.test {
            Test::Host(function) => {
                tick(50_000 + 8 * rows.bytes().len()).and_then(|()| function.verdicts(rows))
            }
            Test::Native(score, interval) => {
                let (mut word, mut workspace) = (Word::new(), Workspace::default());
                let verdict = |row| {
                    Layout::symbols(outline).read(rows.row(row), &mut word)?;
                    tick(16 + word.len())?;
                    Ok(interval.contains(score.of(&word, &mut workspace)?))
                };
                (0..rows.rows()).map(verdict).collect()
            }
        }
    }
}

/// What tables can be asked of `slice`, which the conditions leave of `base`. None know a user's function.
pub fn question<'a>(
    slice: &'a Slice,
    base: &'a AnyList,
    conditions: &[Condition],
) -> Option<Question<'a>> {
    let are_native = conditions.iter().all(|it| it.bounded().is_some());
    are_native.then(|| Question {
        slice,
        base,
        conditions: Condition::merged(conditions),
        room: None,
    })
}

/// Keeps the rows that meet all the conditions, and returns the numbers that those had.
/// Users' functions see only what the scores have left.
pub fn keep_members(
    conditions: &[Condition],
    outline: Outline,
    rows: &mut Chunk,
) -> Result<Vec<u32>> {
    let (natives, functions): (Vec<_>, Vec<_>) =
        conditions.iter().partition(|it| it.bounded().is_some());
    let (mut numbers, zeros): (Vec<u32>, _) =
        ((0..rows.rows() as u32).collect(), vec![0; Layout::symbols(outline).row_bytes()]);
    for condition in natives.into_iter().chain(functions) {
        if !numbers.is_empty() {
            // Each row is noted, and stays if it passes: a branch would be guessed wrong.
            let (mut chosen, mut count) = (vec![0; numbers.len()], 0);
            for (row, passes) in (0..numbers.len() as u32).zip(condition.verdicts(rows, outline)?) {
                (chosen[count], count) = (row, count + usize::from(passes));
            }
            chosen.truncate(count);
            let mut kept = Chunk::default();
            gather(rows.bytes(), &chosen, &zeros, kept.resize(chosen.len(), zeros.len()));
            (*rows, numbers) = (kept, chosen.iter().map(|&row| numbers[row as usize]).collect());
        }
    }
    Ok(numbers)
}
