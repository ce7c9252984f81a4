//! A list as local scores read it: one part after another, and a few words that are in none.

use std::sync::{Arc, OnceLock};

use super::ruled::{Ask, Ruled};
use super::rules::Rules;
use super::scored::{Bounded, Scored, local_of};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};
use crate::diagram::{END, Interval};
use crate::list::{AnyList, Form, List, Parts, RowSource, Sorting, Transform, is_one_part};
use crate::machine::{
    AnyMachine, Arrangements, Cells, Content, Counts, Cursor, End, PAD, Picks, Prefixes, Slope,
    State, SymbolOrder, Tallied, TalliedCounts, Tracked, Word,
};
use crate::order::coollex::steps::final_word;
use crate::order::{Descent, Scuts};
use crate::plan::counting::merges_counts;
use crate::score::{AnyScore, Local, Memory, PlainReader, Rule, Score, Workspace, counts_sorted};

pub struct Reading {
    pub list: AnyList,
    /// Those that are asked for, and then the conditions that are no rules.
    pub scores: Vec<Bounded>,
    pub ruled: Vec<(Bounded, Rule)>,
    pub reader: PlainReader,
    /// Unless it goes by scuts.
    pub sorting: Option<Sorting>,
    /// Of the plain words. It tells the scores all that they ask.
    pub machine: AnyMachine,
    rules: OnceLock<Arc<Rules>>,
    scored: OnceLock<AnyMachine>,
}

fn locals(scores: &[Bounded]) -> impl Iterator<Item = &dyn Local> {
    scores.iter().map(|(score, _)| local_of(score))
}

/// The machine that scores read, with words of one length, and a tally if they need one.
fn for_scores(sorting: &Sorting, scores: &[Bounded]) -> AnyMachine {
    let (machine, outline) = (&sorting.scored().machine, sorting.outline);
    let machine =
        outline.pad().and_then(|_| machine.padded(outline.width)).unwrap_or(machine.clone());
    if machine.knows_inversions() || !locals(scores).any(Local::reads_inversions) {
        return machine;
    }
    match (machine.downcast::<Picks>(), &sorting.form) {
        (Some(picks), Form::Counts(_)) => Arc::new(TalliedCounts(picks.clone())),
        _ => Arc::new(Tallied::new(machine, outline.pad())),
    }
}

/// Writes a plain word as it appears in its list.
fn show(parts: Parts, sorting: Option<&Sorting>, plain: &[u32], word: &mut Word) {
    parts.show(plain, word);
    if let Some(sorting) = sorting {
        if let Some(pad) = sorting.outline.pad() {
            word.retain(|&symbol| symbol != pad);
        }
        *word = sorting.in_list(std::mem::take(word));
    }
}

impl Reading {
    /// Whether the score is local on this list.
    pub fn fits(list: &dyn List, score: &dyn Score) -> bool {
        match list.row_source() {
            RowSource::Parts(parts) => {
                parts.transform.positions == score.is_of_choices() && score.local().is_some()
            }
            RowSource::Sorted(sorting) => counts_sorted(&sorting, score),
            _ => false,
        }
    }

    /// Whether it can be a condition of a reading.
    pub fn takes(list: &dyn List, (score, interval): &Bounded) -> bool {
        let has_reading = matches!(list.row_source(), RowSource::Parts(_) | RowSource::Sorted(_));
        Self::fits(list, &**score) || (has_reading && score.rule(*interval).is_some())
    }

    /// `None` unless the scores that are asked for fit, and it takes the conditions.
    pub fn new(
        list: &AnyList,
        asked: &[AnyScore],
        conditions: Vec<Bounded>,
    ) -> Result<Option<Self>> {
        let mut scores: Vec<_> = asked.iter().map(|it| (it.clone(), Interval::ALL)).collect();
        let mut ruled = Vec::new();
        for condition in conditions {
            match condition.0.rule(condition.1) {
                Some(rule) => ruled.push((condition, rule)),
                None => scores.push(condition),
            }
        }
        match list.row_source() {
            _ if !scores.iter().all(|(score, _)| Self::fits(&**list, &**score)) => Ok(None),
            RowSource::Parts(parts) => Self::of(list, (scores, ruled), parts, None).map(Some),
            RowSource::Sorted(sorting) if sorting.parts().width > 0 => {
                Self::of(list, (scores, ruled), sorting.parts(), Some(sorting)).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn of(
        list: &AnyList,
        (scores, ruled): (Vec<Bounded>, Vec<(Bounded, Rule)>),
        parts: Parts,
        sorting: Option<Sorting>,
    ) -> Result<Self> {
        let reader = if let Some(pad) = list.outline().pad().filter(|_| sorting.is_some()) {
            PlainReader::padded(parts, pad)
        } else {
            let needs_total = parts.transform.mirror || parts.filler != PAD;
            let word = if needs_total { list.last()? } else { None };
            PlainReader::new(parts, &word.and_then(|it| list.word_in_part(&it)).unwrap_or_default())
        };
        let machine = match &sorting {
            Some(sorting) => for_scores(sorting, &scores),
            None => Arc::new(Prefixes(parts.slope)),
        };
        let (list, rules, scored) = (list.clone(), OnceLock::new(), OnceLock::new());
        Ok(Self { list, scores, ruled, reader, sorting, machine, rules, scored })
    }

    /// The same words as one part that is read from the left, unless they are that already.
    fn sorting_from_left(&self) -> Result<Option<Sorting>> {
        let (outline, parts) = (self.list.outline(), self.parts());
        let in_order = |machine: AnyMachine| {
            SymbolOrder::ascending(
                machine.smaller().filter(|it| it.from() == End::First).unwrap_or(machine),
            )
        };
        let (machine, form) = match &self.sorting {
            Some(Sorting { order, .. }) if order.machine.from() == End::First => return Ok(None),
            Some(Sorting { order, form, .. }) => (order.machine.read_from_left(), form.clone()),
            None => (self.list.machine(End::First)?.filter(|it| it.root().left > 0), Form::Plain),
        };
        let form = if parts.transform.positions {
            let bits = Content::of_bits(outline.width, parts.width - outline.width, Slope::FREE);
            Form::WithBits(in_order(Arc::new(Arrangements::new(bits, End::First))))
        } else {
            form
        };
        Ok(machine.map(|machine| Sorting { order: in_order(machine), form, outline }))
    }

    /// `None` if its words cannot be read from that end.
    pub fn read_from_left(self) -> Result<Option<Self>> {
        match self.sorting_from_left()? {
            Some(it) => {
                Self::of(&self.list, (self.scores, self.ruled), it.parts(), Some(it)).map(Some)
            }
            None => {
                Ok((self.sorting.is_some() && self.reader.from() == End::First).then_some(self))
            }
        }
    }

    /// The same words as one part, if that makes a smaller diagram. It has not the list's order.
    pub fn in_any_order(&self) -> Result<Option<Self>> {
        let (outline, needs_inversions) =
            (self.list.outline(), locals(&self.scores).any(Local::reads_inversions));
        let smaller = |machine: &AnyMachine| machine.smaller().filter(|_| !needs_inversions);
        // A user's function was written for that end, and may have far more states from the other.
        let is_users = |(score, _): &Bounded| score.rule(Interval::ALL).is_some();
        let has_rules = !self.ruled.is_empty() || self.scores.iter().any(is_users);
        let of = |it: Sorting| {
            Self::of(&self.list, (self.scores.clone(), self.ruled.clone()), it.parts(), Some(it))
        };
        let has_counts = matches!(self.sorting, Some(Sorting { form: Form::Counts(_), .. }));
        if has_rules
            && !(needs_inversions && has_counts)
            && let Some(sorting) = self.sorting_from_left()?
        {
            return of(sorting).map(Some);
        }
        let machine = match &self.sorting {
            Some(sorting) if matches!(sorting.form, Form::Plain) => smaller(&sorting.order.machine),
            None if !outline.has_one_content() && !self.parts().transform.positions => {
                // Positions are not known from the right until the length is.
                let machine =
                    self.list.machine(if outline.padded() { End::First } else { End::Last })?;
                let machine = machine.filter(|it| {
                    it.root().left > 0 && (it.knows_inversions() || !needs_inversions)
                });
                machine.map(|machine| smaller(&machine).unwrap_or(machine))
            }
            _ => None,
        };
        let machine = machine.filter(|it| !has_rules || it.from() == End::First);
        machine.map(|it| of(Sorting::plain(SymbolOrder::ascending(it), outline))).transpose()
    }

    /// Whether a diagram is smaller than the list.
    pub fn merges_words(&self) -> bool {
        let Some(Sorting { order, form, outline }) = &self.sorting else { return true };
        let total = match (order.machine.downcast::<Counts>(), form) {
            (Some(counts), _) => counts.chosen,
            (_, Form::Counts(_)) => order.machine.root().left,
            _ => return true,
        };
        let remembered = |local: &dyn Local| match local.reads_inversions() {
            true => 6,
            false if local.most_states() == Memory::MAX => 4,
            false => 0,
        };
        locals(&self.scores).all(|local| merges_counts(outline.width, total, remembered(local)))
            && (self.ruled.is_empty()
                || matches!(form, Form::Plain)
                || merges_counts(outline.width, total, 4))
    }

    pub fn parts(&self) -> Parts {
        self.reader.parts
    }

    /// The words as its scores read them, if they are of that kind.
    pub fn cells(&self) -> Result<Option<Cells>> {
        let machine = match &self.sorting {
            Some(sorting) => Some(sorting.scored().machine.clone()),
            None if self.list.outline().has_one_content() => self.list.machine(End::Last)?,
            None => None,
        };
        Ok(machine.filter(|it| it.downcast::<Picks>().is_none()).and_then(|it| it.cells()))
    }

    pub(super) fn rules(&self) -> Result<&Arc<Rules>> {
        cached(&self.rules, || {
            let cells = if self.ruled.is_empty() { None } else { self.cells()? };
            Rules::new(self.reader, cells.as_ref(), self.ruled.iter().map(|it| &it.1)).map(Arc::new)
        })
    }

    /// Tries these rules on whole words, and from the left also on their beginnings.
    fn asking(&self, numbers: &[usize]) -> Ask {
        let rules: Vec<_> = numbers.iter().map(|&number| self.ruled[number].clone()).collect();
        let (reader, sorting) = (self.reader, self.sorting.clone());
        let sees_beginnings = reader.from() == End::First && sorting.is_some();
        Box::new(move |mut read, is_whole| {
            let mut word = Word::new();
            if is_whole {
                read.reverse();
                show(reader.parts, sorting.as_ref(), &read, &mut word);
            }
            for ((score, interval), rule) in &rules {
                let passes = match rule {
                    _ if is_whole => interval.contains(score.of(&word, &mut Workspace::default())?),
                    Rule::Asked(Some(may_begin)) if sees_beginnings => {
                        reader.is_pad(read[read.len() - 1]) || may_begin(&read)?
                    }
                    _ => true,
                };
                if !passes {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    /// The machine of the plain words that meet its conditions.
    pub fn scored(&self) -> Result<&AnyMachine> {
        cached(&self.scored, || {
            let mut machine = self.machine.clone();
            if !self.ruled.is_empty() {
                let rules = self.rules()?.clone();
                let ask = (!rules.others.is_empty()).then(|| self.asking(&rules.others));
                machine =
                    Arc::new(Ruled { inner: machine, rules, ask, filler: self.parts().filler });
            }
            Ok(Arc::new(Scored::new(machine, self.reader, &self.scores)?))
        })
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Bounded> {
        self.scores.iter().chain(self.ruled.iter().map(|it| &it.0))
    }

    /// The tree of some of the plain words, which goes away from an end of the list.
    pub fn descent(&self, machine: AnyMachine, from: End, omits_sorted: bool) -> Descent {
        let backward = (from == End::Last) != self.parts().reversed;
        match &self.sorting {
            Some(sorting) => {
                Descent::new(Cursor::new(&sorting.scored().on(machine), backward), None)
            }
            None => {
                let scuts = Scuts::new(self.parts().slope, backward, omits_sorted);
                Descent::new(Cursor::new(&SymbolOrder::ascending(machine), backward), Some(scuts))
            }
        }
    }

    /// `None` for a word that is in no part.
    pub fn plain(&self, word: &[u32]) -> Option<Word> {
        self.list.word_in_part(word).filter(|plain| !plain.is_empty())
    }

    /// The same, sorted.
    pub fn sorted(&self, word: &[u32]) -> Option<Word> {
        let mut plain = self.plain(word)?;
        plain.sort_unstable_by(|a, b| b.cmp(a));
        Some(plain)
    }

    /// Writes a plain word as it appears in the list.
    pub fn show(&self, plain: &[u32], word: &mut Word) {
        show(self.parts(), self.sorting.as_ref(), plain, word);
    }

    /// The state after a whole word, unless one of its scores is out of its bounds.
    pub fn state_after(&self, word: &[u32]) -> Result<Option<State>> {
        let mut state = State::new(0, END.into());
        for (score, interval) in self.conditions() {
            let value = score.of(word, &mut Workspace::default())?;
            if !interval.contains(value) {
                return Ok(None);
            }
            state.scores.push(Tracked::starting_at(value, 0));
        }
        state.scores.truncate(self.scores.len());
        Ok(Some(state))
    }

    pub fn word_at_end(&self, end: End) -> Result<Option<Word>> {
        if end == End::First { self.list.first() } else { self.list.last() }
    }

    /// The word after the part of this one, going away from an end; or after it, if it is in none.
    pub fn after_part(&self, mut word: Word, from: End) -> Result<Option<Word>> {
        if is_one_part(&*self.list) {
            return Ok(None);
        }
        tick(1000 + 64 * word.len())?;
        if let Some(plain) = self.plain(&word) {
            let parts = Parts { transform: Transform::default(), ..self.parts() };
            let backward = (from == End::Last) != parts.reversed;
            self.show(&final_word(plain, parts, backward), &mut word);
        }
        let moved = match from {
            End::First => self.list.advance(&mut word)?,
            End::Last => self.list.retreat(&mut word)?,
        };
        Ok(moved.then_some(word))
    }
}
