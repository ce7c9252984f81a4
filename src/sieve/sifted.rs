//! A sieve as a list. All that it does, it does by going through its members.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::condition::Condition;
use super::counted::Counted;
use super::descending::Descending;
use super::draw::Rejection;
use super::filtered::Filtering;
use crate::counting::Rank;
use crate::error::{Result, reject};
use crate::interrupt::{cached, within};
use crate::list::{
    Access, AnyList, Bounds, Drawer, End, List, Members, Moves, Outline, Selection, Sieve, Stepper,
    member_at, offset_of,
};
use crate::rows::{Layout, answers_changed};
use crate::score::Workspace;
use crate::set::Word;

/// The work of a count that is quick.
const QUICK_COUNT: usize = 30_000_000;

pub struct Sifted {
    pub parent: AnyList,
    pub conditions: Arc<[Condition]>,
    /// `None` if it filters.
    pub counted: Option<Arc<Counted>>,
    outline: Outline,
    size: OnceLock<Rank>,
    is_slow_to_count: AtomicBool,
    has_warned: Arc<AtomicBool>,
}

impl Sifted {
    pub fn new(
        parent: AnyList,
        conditions: Vec<Condition>,
        counted: Option<Arc<Counted>>,
        are_local: bool,
    ) -> Result<Self> {
        let outline = parent.outline();
        let is_one_word = || Result::Ok(parent.log2_size()?.is_some_and(|size| size.high < 0.5));
        let access = if outline.calls_host() || conditions.iter().any(|it| it.bounded().is_none()) {
            Access::WalkedByHost
        } else if are_local || (!outline.walks() && is_one_word()?) {
            Access::Ranked
        } else {
            Access::Walked
        };
        Ok(Self {
            parent,
            conditions: conditions.into(),
            counted,
            outline: Outline { access, moves: Moves::None, ..outline },
            size: OnceLock::new(),
            is_slow_to_count: AtomicBool::new(false),
            has_warned: Arc::default(),
        })
    }

    /// The first condition that a word of the parent fails. Each has a workspace.
    pub fn failed(&self, word: &[u32], workspaces: &mut [Workspace]) -> Result<Option<&Condition>> {
        for (condition, workspace) in self.conditions.iter().zip(workspaces) {
            if !condition.admits(word, Layout::symbols(self.outline), workspace)? {
                return Ok(Some(condition));
            }
        }
        Ok(None)
    }

    pub fn workspaces(&self) -> Vec<Workspace> {
        self.conditions.iter().map(|_| Workspace::default()).collect()
    }

    /// The parent's words from `start` or an end, going away from that end.
    fn candidates(&self, from: End, start: Option<&[u32]>) -> Result<Selection> {
        let all = Selection::all_from(self.parent.clone(), from);
        if Condition::merged(&self.conditions).iter().any(|(_, it)| it.low > it.high) {
            return Ok(all.piece(&Rank::ZERO, Rank::ZERO));
        }
        let offset = start.map(|word| offset_of(&*self.parent, word, from, None)).transpose()?;
        Ok(all.after(&offset.flatten().unwrap_or(Rank::ZERO)))
    }

    fn filtering(&self, candidates: Selection) -> Result<Filtering> {
        Filtering::new(candidates, self.conditions.clone(), self.has_warned.clone())
    }

    fn step(&self, word: &mut Word, from: End) -> Result<bool> {
        let mut members = self.members(from, Some(word))?;
        Ok(members.next(word)? && members.next(word)?)
    }
}

impl Sieve for Sifted {
    fn members(&self, from: End, start: Option<&[u32]>) -> Result<Box<dyn Members>> {
        Ok(match &self.counted {
            Some(counted) => Box::new(Descending::new(counted.clone(), from, start)?),
            None => Box::new(self.filtering(self.candidates(from, start)?)?),
        })
    }

    fn offset_of(&self, word: &[u32], from: End) -> Result<Rank> {
        match &self.counted {
            Some(counted) => match counted.in_one_pass(from, Some(&word.to_vec()))? {
                Some(members) => Ok(&members - &Rank::ONE),
                None => Descending::new(counted.clone(), from, None)?.skip_to(word),
            },
            None => {
                let before = self.candidates(from, Some(word))?.start;
                self.filtering(self.candidates(from, None)?.piece(&Rank::ZERO, before))?.skip(None)
            }
        }
    }

    fn known_size(&self) -> Option<&Rank> {
        self.size.get()
    }

    fn is_quick_to_count(&self) -> Result<bool> {
        let is_worth_trying = self.size.get().is_none() && !self.outline.walks();
        if is_worth_trying && !self.is_slow_to_count.load(Ordering::Relaxed) {
            let is_slow = within(QUICK_COUNT, || self.size())?.is_none();
            self.is_slow_to_count.store(is_slow, Ordering::Relaxed);
        }
        Ok(self.size.get().is_some())
    }

    fn drawer(&self, distinct: usize) -> Result<Box<dyn Drawer + '_>> {
        Ok(Box::new(Rejection::new(self, distinct)?))
    }
}

impl List for Sifted {
    fn outline(&self) -> Outline {
        self.outline
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        if self.outline.walks() {
            return Ok(None);
        }
        Ok(self.parent.log2_size()?.map(|size| Bounds { low: f64::NEG_INFINITY, ..size }))
    }

    fn size(&self) -> Result<Rank> {
        let count = || match self.counted.as_ref().map(|it| it.size_in_any_order()).transpose()? {
            Some(Some(size)) => Ok(size),
            _ => self.members(End::First, None)?.skip(None),
        };
        cached(&self.size, count).cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.parent.check(word)?;
        match self.failed(word, &mut self.workspaces())? {
            Some(condition) => reject!("it fails the condition ({})", condition.text),
            None => Ok(()),
        }
    }

    fn first(&self) -> Result<Option<Word>> {
        member_at(self, &Rank::ZERO, End::First)
    }

    fn last(&self) -> Result<Option<Word>> {
        member_at(self, &Rank::ZERO, End::Last)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::First)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::Last)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.offset_of(word, End::First)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        member_at(self, rank, End::First)?.ok_or_else(answers_changed)
    }

    fn rank_cost(&self) -> f64 {
        match self.outline.walks() {
            true => f64::INFINITY,
            false => 2000.0 + 300.0 * self.outline.width as f64,
        }
    }

    fn stepper(&self, _: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(None)
    }

    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        let wanted = Rank::Small(u128::from(steps) + 1);
        let reached = self.members(End::First, Some(word))?.skip(Some(&wanted))?;
        let taken = reached.saturated().saturating_sub(1) as u64;
        let mut members = self.members(End::First, Some(word))?;
        members.skip(Some(&taken.into()))?;
        members.next(word).map(|_| taken)
    }

    fn sieve(&self) -> Option<&dyn Sieve> {
        Some(self)
    }
}
