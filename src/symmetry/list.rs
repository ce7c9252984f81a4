//! The representatives of a family's orbits, as a list that walks.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::action::{Action, Scratch};
use super::burnside::Burnside;
use super::lister::{Lister, ListerRows};
use crate::base::error::{Result, reject};
use crate::base::interrupt::cached;
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, ContentEngine, Layout, List, Milestones, Moves, Outline, Walker,
};
use crate::machine::{Draws, Sampler, Word};
use crate::score::{AnyScore, Score, Workspace};

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The digits of the greatest image of a word, and how many elements give that.
fn raised<R>(action: &Action, word: &[u32], read: impl FnOnce(&[u32], usize) -> R) -> Result<R> {
    // It is taken out, since a signal's handler may come here again.
    let mut scratch = SCRATCH.take();
    action.shape.read(word, &mut scratch.digits);
    let result = action.raise(&mut scratch).map(|ties| read(&scratch.digits, ties));
    SCRATCH.set(scratch);
    result
}

pub struct Orbits {
    /// In lex order.
    pub parent: AnyList,
    pub action: Arc<Action>,
    burnside: OnceLock<Burnside>,
    /// The lister that took the last step, since the next is often taken from there.
    resting: Mutex<Option<Lister>>,
    milestones: Milestones,
}

impl Orbits {
    pub fn new(parent: AnyList, action: Action) -> Self {
        let (burnside, resting, milestones) = Default::default();
        Self { parent, action: Arc::new(action), burnside, resting, milestones }
    }

    /// The number of words in a word's orbit.
    pub fn orbit_size(&self) -> AnyScore {
        Arc::new(OrbitSize(self.action.clone()))
    }

    fn burnside(&self) -> Result<&Burnside> {
        cached(&self.burnside, || Burnside::new(&self.action))
    }

    fn lister(&self) -> Lister {
        Lister::new(self.action.clone())
    }

    fn end(&self, backward: bool) -> Result<Option<Word>> {
        let mut lister = self.lister();
        Ok(lister.begin(backward)?.then_some(lister.word))
    }

    /// Returns how many of the steps it could take.
    fn walk(&self, word: &mut Word, steps: u64, backward: bool) -> Result<u64> {
        let resting = || self.resting.lock().unwrap_or_else(PoisonError::into_inner);
        let there = resting().take().filter(|it| it.word == *word);
        let is_there = there.is_some();
        let mut lister = there.unwrap_or_else(|| self.lister());
        if !is_there {
            lister.seek(word)?;
        }
        for taken in 0..steps {
            if !lister.step(backward)? {
                return Ok(taken);
            }
        }
        word.clone_from(&lister.word);
        *resting() = Some(lister);
        Ok(steps)
    }
}

impl List for Orbits {
    fn outline(&self) -> Outline {
        Outline { access: Access::Walked, moves: Moves::None, ..self.parent.outline() }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        let spread = (self.action.size() as f64).log2();
        Ok(self.parent.log2_size()?.map(|it| Bounds { low: it.low - spread, ..it }))
    }

    fn size(&self) -> Result<Rank> {
        // Past the limit on sizes, this is refused as the parent's is.
        match self.parent.size()? {
            Rank::ZERO => Ok(Rank::ZERO),
            _ => Ok(self.burnside()?.orbits(&self.action).into()),
        }
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.parent.check(word)?;
        let mut greatest = Word::new();
        raised(&self.action, word, |digits, _| self.action.shape.write(digits, &mut greatest))?;
        if greatest != word {
            reject!(
                "it is not the first of its orbit in lex order; canonical gives the one that is"
            );
        }
        Ok(())
    }

    fn first(&self) -> Result<Option<Word>> {
        self.end(false)
    }

    fn last(&self) -> Result<Option<Word>> {
        self.end(true)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        Ok(self.walk(word, 1, false)? == 1)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        Ok(self.walk(word, 1, true)? == 1)
    }

    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        self.walk(word, steps, false)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let (mut lister, mut rank) = (self.lister(), 0u64);
        lister.begin(false)?;
        while lister.word != word && lister.step(false)? {
            rank += 1;
        }
        Ok(rank.into())
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut word = self.first()?.unwrap_or_default();
        self.skip(&mut word, rank.to_u64().unwrap_or(u64::MAX)).map(|_| word)
    }

    fn rank_cost(&self) -> f64 {
        f64::INFINITY
    }

    fn walker(&self) -> Option<&dyn Walker> {
        Some(self)
    }

    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        if self.action.shape.sums.is_empty() {
            return Ok(None);
        }
        let (burnside, action, mut scratch) = (self.burnside()?, &self.action, Scratch::default());
        Ok(Some(Box::new(move |rng| {
            let mut word = Word::new();
            scratch.digits = burnside.draw(action, rng)?;
            action.raise(&mut scratch)?;
            action.shape.write(&scratch.digits, &mut word);
            Ok(Some(word))
        })))
    }
}

impl Walker for Orbits {
    fn leap(&self, word: &[u32], reach: u64) -> Result<Option<Word>> {
        let (rank, mut lister) = (&self.parent.rank(word)? + &reach.into(), self.lister());
        let is_found = rank < self.parent.size()? && lister.seek(&self.parent.unrank(&rank)?)?;
        Ok(is_found.then_some(lister.word))
    }

    fn milestones(&self) -> &Milestones {
        &self.milestones
    }

    fn engine(&self, layout: Layout) -> Option<Box<dyn ContentEngine>> {
        Some(Box::new(ListerRows { lister: self.lister(), layout, is_offered: false }))
    }
}

struct OrbitSize(Arc<Action>);

impl Score for OrbitSize {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        raised(&self.0, word, |_, ties| (self.0.size() / ties) as i64)
    }
}
