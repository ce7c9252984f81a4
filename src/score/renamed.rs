//! A score of some words, for the same words over other symbols.

use std::sync::Arc;

use super::interface::{AnyScore, Law, Local, Memory, Rule, Score, Step, Terms, Workspace};
use crate::base::error::Result;
use crate::diagram::Interval;
use crate::machine::{End, Fold, Word};

/// What the score calls each symbol.
pub enum Renaming {
    BySymbol(Word),
    /// By position, what is added to it; and then the largest name.
    ByPosition(Word),
}

#[derive(Clone)]
struct Renamed {
    score: AnyScore,
    names: Arc<Renaming>,
    /// If it does not, a machine would tell of other inversions than those of the names.
    keeps_order: bool,
}

/// The score must not look at the sums of symbols.
pub fn renamed(score: AnyScore, names: Renaming) -> AnyScore {
    let keeps_order =
        matches!(&names, Renaming::BySymbol(names) if names.is_sorted_by(|a, b| a < b));
    Arc::new(Renamed { score, names: Arc::new(names), keeps_order })
}

impl Renamed {
    fn inner(&self) -> &dyn Local {
        self.score.local().expect("only a local score is read")
    }

    fn names_of(&self, word: &[u32]) -> Word {
        word.iter().enumerate().map(|(position, &symbol)| self.name(position, symbol)).collect()
    }

    /// Bounds ask about symbols that a position cannot have. Those get some valid name.
    #[inline]
    fn name(&self, position: usize, symbol: u32) -> u32 {
        match &*self.names {
            Renaming::BySymbol(names) => names[symbol as usize],
            Renaming::ByPosition(added) => (symbol + added[position]).min(added[added.len() - 1]),
        }
    }
}

impl Score for Renamed {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        self.score.of(&self.names_of(word), workspace)
    }

    fn entry_terms(&self) -> Option<&dyn Terms> {
        self.score.entry_terms().filter(|terms| !terms.has_pairs()).map(|_| self as _)
    }

    fn rule(&self, interval: Interval) -> Option<Rule> {
        let this = self.clone();
        Some(match (self.score.rule(interval)?, &*self.names) {
            (Rule::Read(score, positions), _) => {
                Rule::Read(Arc::new(Self { score, ..this }), positions)
            }
            (Rule::Pairs(forbids, distance), Renaming::BySymbol(_)) => Rule::Pairs(
                Arc::new(move |a, b| forbids(this.name(0, a), this.name(0, b))),
                distance,
            ),
            (Rule::Pairs(..), _) => return None,
            (Rule::Asked(None), _) => Rule::Asked(None),
            (Rule::Asked(Some(may_begin)), _) => {
                Rule::Asked(Some(Arc::new(move |word| may_begin(&this.names_of(word)))))
            }
        })
    }

    fn unit(&self) -> Option<f64> {
        self.score.unit()
    }

    fn local(&self) -> Option<&dyn Local> {
        self.score
            .local()
            .filter(|it| self.keeps_order || !it.reads_inversions())
            .map(|_| self as _)
    }

    fn law(&self) -> Option<Law> {
        self.score.law().filter(|_| self.keeps_order)
    }
}

impl Terms for Renamed {
    fn single(&self, position: usize, symbol: u32) -> i64 {
        let terms =
            self.score.entry_terms().expect("only a score that has terms is asked for them");
        terms.single(position, self.name(position, symbol))
    }
}

impl Local for Renamed {
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        self.inner().read(
            state,
            Step { symbol: self.name(step.position, step.symbol), ..step },
            from,
        )
    }

    fn fold(&self) -> Fold {
        self.inner().fold()
    }

    fn start(&self, from: End) -> Memory {
        self.inner().start(from)
    }

    fn reads_from(&self, end: End) -> bool {
        self.inner().reads_from(end)
    }

    fn reads_inversions(&self) -> bool {
        self.inner().reads_inversions()
    }

    fn most_states(&self) -> Memory {
        self.inner().most_states()
    }

    fn may_fall(&self) -> bool {
        self.inner().may_fall()
    }

    fn term_range(&self, position: usize, symbol: u32, unread: usize) -> [i64; 2] {
        self.inner().term_range(position, self.name(position, symbol), unread)
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        self.inner().finish(state, from)
    }
}
