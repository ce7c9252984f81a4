//! What a member must meet.

use std::sync::Arc;

use crate::error::Result;
use crate::rows::{Chunk, Layout};
use crate::score::count::Bounded;
use crate::score::{AnyScore, Interval, Workspace};

/// A user's function.
pub trait Judge: Send + Sync {
    /// Whether each of these rows of symbols passes.
    fn verdicts(&self, rows: &Chunk) -> Result<Vec<bool>>;
}

#[derive(Clone)]
pub enum Test {
    Native(AnyScore, Interval),
    Host(Arc<dyn Judge>),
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

    /// Takes a member of the list that has this layout.
    pub fn admits(&self, word: &[u32], layout: Layout, workspace: &mut Workspace) -> Result<bool> {
        match &self.test {
            Test::Native(score, interval) => Ok(interval.contains(score.of(word, workspace)?)),
            Test::Host(judge) => {
                let mut row = Chunk::default();
                layout.write(word, row.resize(1, layout.row_bytes()));
                Ok(judge.verdicts(&row)? == [true])
            }
        }
    }
}
