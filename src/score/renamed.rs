//! A score of arrangements, for the same arrangements over other symbols.

use std::sync::Arc;

use super::interface::{AnyScore, Law, Local, Memory, Score, Step, Workspace};
use crate::base::error::Result;
use crate::machine::End;
use crate::machine::Word;

struct Renamed(AnyScore, Word);

/// `symbols` ascend, and have what the score calls each symbol. It must not look at their sums.
pub fn renamed(score: AnyScore, symbols: Word) -> AnyScore {
    Arc::new(Renamed(score, symbols))
}

impl Renamed {
    fn inner(&self) -> &dyn Local {
        self.0.local().expect("only a local score is read")
    }
}

impl Score for Renamed {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        self.0.of(&word.iter().map(|&symbol| self.1[symbol as usize]).collect::<Word>(), workspace)
    }

    fn unit(&self) -> Option<f64> {
        self.0.unit()
    }

    fn local(&self) -> Option<&dyn Local> {
        self.0.local().map(|_| self as _)
    }

    fn law(&self) -> Option<Law> {
        self.0.law()
    }
}

impl Local for Renamed {
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        self.inner().read(state, Step { symbol: self.1[step.symbol as usize], ..step }, from)
    }

    fn reads_inversions(&self) -> bool {
        self.inner().reads_inversions()
    }

    fn may_fall(&self) -> bool {
        self.inner().may_fall()
    }

    fn term_range(&self, position: usize, symbol: u32, unread: usize) -> [i64; 2] {
        self.inner().term_range(position, self.1[symbol as usize], unread)
    }
}
