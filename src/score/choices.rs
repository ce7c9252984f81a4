//! A score of bit words, for subsets: their words are the positions of the ones.

use std::sync::Arc;

use super::interface::{AnyScore, Local, Rule, Score, Workspace};
use crate::base::error::Result;
use crate::diagram::Interval;

/// Holds the size of the pool.
struct OfChoices(AnyScore, usize);

pub fn of_choices(score: AnyScore, pool: usize) -> AnyScore {
    Arc::new(OfChoices(score, pool))
}

impl Score for OfChoices {
    fn of(&self, positions: &[u32], workspace: &mut Workspace) -> Result<i64> {
        let mut bits = std::mem::take(&mut workspace.word);
        bits.clear();
        bits.resize(self.1, 0);
        positions.iter().for_each(|&position| bits[position as usize] = 1);
        let value = self.0.of(&bits, workspace);
        workspace.word = bits;
        value
    }

    fn unit(&self) -> Option<f64> {
        self.0.unit()
    }

    fn is_of_choices(&self) -> bool {
        true
    }

    fn local(&self) -> Option<&dyn Local> {
        self.0.local()
    }

    fn rule(&self, interval: Interval) -> Option<Rule> {
        Some(match self.0.rule(interval)? {
            Rule::Read(score, positions) => Rule::Read(of_choices(score, self.1), positions),
            rule => rule,
        })
    }
}
