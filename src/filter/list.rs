//! A filtered list. Each job is tried by counts, if it has them, and is else left to a scan.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::condition::{Condition, Test};
use super::counted::Counted;
use super::draw::sampler;
use super::members::Members;
use super::scanned::{Scanned, ScannedRows};
use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::{cached, within};
use crate::count::Reading;
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, Census, Layout, List, Moves, Outline, RankTable, Recoded, RowSource,
    Seeker, Sink, Start, Stream,
};
use crate::machine::{Draws, End, Sampler, Word};
use crate::plan::counting::{MOST_IN_A_CENSUS, rank_time, stake_on_ranks, table_time};
use crate::plan::effort::QUICK_COUNT;
use crate::score::{inside, on_list};

/// The words of `base` that meet all the conditions, in its order. It does no real work.
pub fn filtered(base: &AnyList, conditions: &[Condition]) -> Result<AnyList> {
    let is_ranked = !base.outline().walks();
    if conditions.is_empty() || (is_ranked && base.log2_size()?.is_some_and(|size| size.high < 0.0))
    {
        return Ok(base.clone());
    }
    let (mut local, mut others) = (Vec::new(), Vec::new());
    for condition in conditions {
        match as_local(base, condition)? {
            Some(condition) => local.push(condition),
            None => others.push(condition.clone()),
        }
    }
    let list = match base.row_source() {
        _ if local.is_empty() => base.clone(),
        RowSource::Through(inner, code) => {
            Arc::new(Recoded::new(Filtered::list(&inner, local, true)?, code))
        }
        RowSource::Joined(pieces) => pieces.narrowed(&|piece| filtered(piece, &local))?,
        _ => Filtered::list(base, local, true)?,
    };
    if others.is_empty() { Ok(list) } else { Filtered::list(&list, others, false) }
}

/// The condition as it can be counted on a list, or on what that is made of.
fn as_local(list: &AnyList, condition: &Condition) -> Result<Option<Condition>> {
    let Some((score, interval)) = condition.bounded().filter(|_| !list.outline().walks()) else {
        return Ok(None);
    };
    let (list, score) = match list.row_source() {
        RowSource::Through(inner, code) => (inner.clone(), inside(&*inner, &*code, &score)?),
        RowSource::Joined(pieces) => {
            for piece in pieces.all() {
                if !is_one_word(piece)? && as_local(piece, condition)?.is_none() {
                    return Ok(None);
                }
            }
            return Ok(Some(condition.clone()));
        }
        _ => (list.clone(), Some(on_list(&**list, &score)?)),
    };
    let score = score.filter(|score| Reading::takes(&*list, &(score.clone(), interval)));
    Ok(score.map(|it| Condition { test: Test::Native(it, interval), text: condition.text.clone() }))
}

fn is_one_word(list: &AnyList) -> Result<bool> {
    Ok(list.log2_size()?.is_some_and(|size| size.high < 0.5))
}

#[derive(Clone)]
pub(super) struct Filtered {
    scanned: Arc<Scanned>,
    pub(super) counted: Option<Arc<Counted>>,
    outline: Outline,
    size: Arc<OnceLock<Rank>>,
    is_slow_to_count: Arc<AtomicBool>,
}

impl Filtered {
    fn list(parent: &AnyList, conditions: Vec<Condition>, are_local: bool) -> Result<AnyList> {
        Ok(Arc::new(Self::new(parent, conditions, are_local)?))
    }

    pub(super) fn new(
        parent: &AnyList,
        conditions: Vec<Condition>,
        are_local: bool,
    ) -> Result<Self> {
        let outline = parent.outline();
        let access = if outline.calls_host() || conditions.iter().any(|it| it.bounded().is_none()) {
            Access::WalkedByHost
        } else if are_local || (!outline.walks() && is_one_word(parent)?) {
            Access::Searched
        } else {
            Access::Walked
        };
        let reading = if are_local {
            Reading::new(parent, &[], Condition::merged(&conditions))?
        } else {
            None
        };
        Ok(Self {
            counted: reading
                .filter(Reading::merges_words)
                .map(Counted::new)
                .transpose()?
                .map(Arc::new),
            scanned: Arc::new(Scanned::new(parent.clone(), conditions)),
            outline: Outline { access, moves: Moves::None, ..outline },
            size: Arc::default(),
            is_slow_to_count: Arc::default(),
        })
    }

    /// Its counts, unless a census has made them needless.
    fn counted(&self) -> Option<&Arc<Counted>> {
        self.counted.as_ref().filter(|it| it.tables.get().is_some() || !self.scanned.has_census())
    }

    /// `None` if the work is left to a scan.
    fn by_descent<R>(
        &self,
        from: End,
        start: Option<&[u32]>,
        work: impl FnOnce(&mut Members) -> Result<R>,
    ) -> Result<Option<R>> {
        let Some(counted) = self.counted() else { return Ok(None) };
        let mut members = Members::new(counted.clone(), from, start)?;
        match work(&mut members) {
            // So much has been lost that a census is worth having for the next time.
            Err(Error::Stopped) if members.has_given_up() => self.scanned.size().map(|_| None),
            result => result.map(Some),
        }
    }

    /// The tables of ranks, if they pay once so many more ranks are asked for.
    fn ranks(&self, count: usize) -> Result<Option<&crate::order::PathTable>> {
        let Some(counted) = &self.counted else { return Ok(None) };
        if let Some(ranks) = counted.ranks.get() {
            return Ok(Some(ranks));
        }
        let census = if self.scanned.has_census() { 0.0 } else { 2.0 * counted.patience };
        let stake = stake_on_ranks(
            count,
            counted.reading.parts().width,
            (census, self.scanned.parent.rank_cost()),
            counted.bits,
        );
        Ok(counted.ranks.after(stake)?.map(Arc::as_ref))
    }

    fn known_size(&self) -> Option<Rank> {
        self.size.get().cloned().or_else(|| self.scanned.known_size().map(Rank::from))
    }

    fn step(&self, word: &mut Word, from: End) -> Result<bool> {
        let next =
            match self.by_descent(from, Some(word), |it| it.next().and_then(|_| it.next()))? {
                Some(next) => next,
                None => self.scanned.word_after(word, from)?,
            };
        Ok(next.map(|next| *word = next).is_some())
    }
}

impl Seeker for Filtered {
    fn word_at(&self, offset: &Rank, from: End) -> Result<Option<Word>> {
        if self.known_size().is_some_and(|size| *offset >= size) {
            return Ok(None);
        } else if let Some(ranks) = self.ranks(usize::from(*offset != Rank::ZERO))? {
            let offset = offset.to_u64().filter(|&offset| offset < ranks.size());
            return Ok(offset.map(|it| {
                ranks.unrank(if from == End::First { it } else { ranks.size() - 1 - it })
            }));
        }
        let found =
            self.by_descent(from, None, |it| it.pass(Some(offset), None).and_then(|_| it.next()))?;
        found.map_or_else(|| self.scanned.word_at(offset, from), Ok)
    }

    fn offset_of(&self, word: &[u32], from: End, limit: Option<&Rank>) -> Result<Option<Rank>> {
        let offset =
            if let Some((ranks, rank)) = self.ranks(1)?.and_then(|it| Some((it, it.rank(word)?))) {
                Some(if from == End::First { rank } else { ranks.size() - 1 - rank }.into())
            } else if let Some(counted) = self.counted().filter(|_| limit.is_none())
                && let Some(members) = counted.in_one_pass(from, Some(word))?
            {
                Some(&members - &Rank::ONE)
            } else {
                self.by_descent(from, None, |members| members.pass(limit, Some(word)))?
            };
        let offset = offset.map_or_else(|| self.scanned.offset_of(word, from, limit), Ok)?;
        Ok(limit.is_none_or(|limit| offset < *limit).then_some(offset))
    }

    fn size_at_most(&self, limit: &Rank) -> Result<Rank> {
        let has_all = self
            .scanned
            .parent
            .log2_size()?
            .is_some_and(|size| size.high < limit.bits() as f64 - 1.0);
        if let Some(size) = if has_all { Some(self.size()?) } else { self.known_size() } {
            return Ok(size.min(limit.clone()));
        }
        let count =
            match self.by_descent(End::First, None, |members| members.pass(Some(limit), None))? {
                Some(count) => count,
                None => match self.known_size() {
                    Some(size) => size.min(limit.clone()),
                    None => self.scanned.count(End::First, 0..u64::MAX, Some(limit))?,
                },
            };
        if count < *limit {
            self.size.get_or_init(|| count.clone());
        }
        Ok(count)
    }

    fn is_quick_to_count(&self) -> Result<bool> {
        if self.known_size().is_none()
            && !self.outline.walks()
            && !self.is_slow_to_count.load(Relaxed)
        {
            self.is_slow_to_count.store(within(QUICK_COUNT, || self.size())?.is_none(), Relaxed);
        }
        Ok(self.known_size().is_some())
    }

    fn ranks_in_one_pass(&self, words: &[Word]) -> Result<Option<Vec<Rank>>> {
        let Some(counted) = self.counted() else { return Ok(None) };
        if counted.tables.after(f64::INFINITY)?.is_some_and(|it| it.constrained().carried.len() < 2)
        {
            return Ok(None);
        }
        let in_parent = words.iter().map(|word| self.scanned.parent.rank(word));
        let mut in_order: Vec<_> =
            in_parent.collect::<Result<Vec<_>>>()?.into_iter().zip(0..).collect();
        in_order.sort_unstable();
        let mut ranks = vec![Rank::ZERO; words.len()];
        let by_descent = self.by_descent(End::First, None, |members| {
            in_order.iter().try_fold(Rank::ZERO, |passed, &(_, at): &(_, usize)| {
                ranks[at] = &passed + &members.pass(None, Some(&words[at]))?;
                Ok(&ranks[at] + &Rank::ONE)
            })
        })?;
        if by_descent.is_none() && self.scanned.has_census() {
            return Ok(None);
        }
        let (mut start, mut passed) = (0, Rank::ZERO);
        for (end, at) in in_order.iter().filter(|_| by_descent.is_none()) {
            let end = end.to_u64().unwrap_or(u64::MAX);
            passed = &passed + &self.scanned.count(End::First, start..end, None)?;
            (ranks[*at], start) = (passed.clone(), end);
        }
        Ok(Some(ranks))
    }

    fn parent(&self) -> Option<&AnyList> {
        Some(&self.scanned.parent)
    }

    fn census(&self, time: f64) -> Result<Option<Arc<Census>>> {
        let may_fit =
            self.scanned.parent.log2_size()?.is_some_and(|it| it.high.exp2() <= MOST_IN_A_CENSUS);
        if may_fit && !self.scanned.has_census() && self.scanned.time()? <= time {
            self.scanned.size()?;
        }
        Ok(self.scanned.census().cloned())
    }
}

impl List for Filtered {
    fn outline(&self) -> Outline {
        self.outline
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        let of_parent =
            if self.outline.walks() { None } else { self.scanned.parent.log2_size()? };
        Ok(of_parent.map(|size| Bounds { low: f64::NEG_INFINITY, ..size }))
    }

    fn size(&self) -> Result<Rank> {
        let count = || {
            if let Some(size) = self.counted().map(|it| it.size()).transpose()?.flatten() {
                return Ok(size);
            }
            self.by_descent(End::First, None, |members| members.pass(None, None))?
                .map_or_else(|| self.scanned.size(), Ok)
        };
        self.known_size().map_or_else(|| cached(&self.size, count).cloned(), Ok)
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.scanned.parent.check(word)?;
        for condition in &*self.scanned.conditions {
            if !condition.admits(word, self.outline)? {
                reject!("it fails the condition ({})", condition.text);
            }
        }
        Ok(())
    }

    fn first(&self) -> Result<Option<Word>> {
        self.word_at(&Rank::ZERO, End::First)
    }

    fn last(&self) -> Result<Option<Word>> {
        self.word_at(&Rank::ZERO, End::Last)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::First)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::Last)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.offset_of(word, End::First, None)?.ok_or_else(Error::answers_changed)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.word_at(rank, End::First)?.ok_or_else(Error::answers_changed)
    }

    fn rank_cost(&self) -> f64 {
        match &self.counted {
            Some(counted) if counted.ranks.get().is_some() => {
                table_time(counted.reading.parts().width)
            }
            _ if self.scanned.has_census() => 1000.0 + self.scanned.parent.rank_cost(),
            _ if self.outline.walks() => f64::INFINITY,
            _ => rank_time(self.outline.width),
        }
    }

    fn row_source(&self) -> RowSource {
        let list = self.clone();
        RowSource::Own(Arc::new(move |start, layout| {
            Ok(Box::new(FilteredRows {
                list: list.clone(),
                start,
                layout,
                source: Phase::Unopened,
            }))
        }))
    }

    fn seeker(&self) -> Option<&dyn Seeker> {
        Some(self)
    }

    fn sampler(&self, draws: Draws) -> Result<Option<Sampler<'_>>> {
        sampler(&self.scanned, self.counted.as_deref(), draws)
    }

    fn rank_table(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        Ok(self.ranks(ranks)?.map(|table| table as _))
    }
}

enum Phase {
    Unopened,
    Descent(Box<Members>),
    /// `None` past the end.
    Scan(Option<Box<ScannedRows>>),
}

struct FilteredRows {
    list: Filtered,
    /// While it goes by a descent, that of the member after its last row.
    start: Start,
    layout: Layout,
    source: Phase,
}

impl FilteredRows {
    /// Takes a descent to the start, and runs it until the sink is full or the list ends.
    fn descend(
        &mut self,
        members: &mut Members,
        mut stands_at_start: bool,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        loop {
            if !stands_at_start {
                self.start = self.start.after(&std::mem::take(&mut sink.skip).into());
                if self.start.heading() == self.start.from {
                    members.restart(None)?;
                    members.pass(Some(&self.start.offset), None)?;
                } else {
                    let word = self.list.word_at(&self.start.offset, self.start.from)?;
                    members.restart(Some(&word.ok_or_else(Error::answers_changed)?))?;
                }
            }
            let (skip, wanted) = (sink.skip, sink.wanted);
            let result = members.run(self.layout, sink);
            let passed = u128::from(skip)
                + (wanted - sink.wanted) as u128 * (u128::from(sink.gap) + 1)
                - u128::from(sink.skip);
            self.start = self.start.after(&Rank::Small(passed));
            if result? {
                return Ok(());
            }
            stands_at_start = false;
        }
    }
}

impl Stream for FilteredRows {
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let members =
            match (std::mem::replace(&mut self.source, Phase::Unopened), self.list.counted()) {
                (Phase::Unopened, Some(counted)) => Some((
                    Box::new(Members::new(counted.clone(), self.start.heading(), None)?),
                    false,
                )),
                (Phase::Descent(members), _) => Some((members, true)),
                (source, _) => {
                    self.source = source;
                    None
                }
            };
        if let Some((mut members, stands_at_start)) = members {
            match self.descend(&mut members, stands_at_start, sink) {
                Err(Error::Stopped) if members.has_given_up() => _ = self.list.scanned.size()?,
                result => return result.map(|()| self.source = Phase::Descent(members)),
            }
        }
        if matches!(self.source, Phase::Unopened) {
            self.source =
                Phase::Scan(self.list.scanned.stream(&self.start, self.layout)?.map(Box::new));
        }
        match &mut self.source {
            Phase::Scan(Some(rows)) => rows.run(sink),
            _ => Ok(()),
        }
    }
}
