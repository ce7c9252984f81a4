//! A list as local scores read it: one part after another, and a few words that are in none.

use std::sync::{Arc, OnceLock};

use super::scored::{Bounded, Scored, local_of};
use crate::base::error::Result;
use crate::base::interrupt::{cached, tick};
use crate::diagram::END;
use crate::list::{AnyList, Form, List, Parts, RowSource, Sorting, Transform, is_one_part};
use crate::machine::{
    AnyMachine, Counts, Cursor, End, PAD, Picks, Prefixes, State, SymbolOrder, Tallied,
    TalliedCounts, Tracked, Word,
};
use crate::order::coollex::steps::final_word;
use crate::order::{Descent, Scuts};
use crate::plan::counting::merges_counts;
use crate::score::{Local, Memory, PlainReader, Score, Workspace, counts_sorted};

pub struct Reading {
    pub list: AnyList,
    pub scores: Vec<Bounded>,
    pub reader: PlainReader,
    /// Unless it goes by scuts.
    pub sorting: Option<Sorting>,
    /// Of the plain words. It tells the scores all that they ask.
    pub machine: AnyMachine,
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

    /// `None` unless every score fits.
    pub fn new(list: &AnyList, scores: Vec<Bounded>) -> Result<Option<Self>> {
        match list.row_source() {
            _ if !scores.iter().all(|(score, _)| Self::fits(&**list, &**score)) => Ok(None),
            RowSource::Parts(parts) => Self::of(list, scores, parts, None).map(Some),
            RowSource::Sorted(sorting) if sorting.parts().width > 0 => {
                Self::of(list, scores, sorting.parts(), Some(sorting)).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn of(
        list: &AnyList,
        scores: Vec<Bounded>,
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
        Ok(Self { list: list.clone(), scores, reader, sorting, machine, scored: OnceLock::new() })
    }

    /// The same words as one part, if that makes a smaller diagram. It has not the list's order.
    pub fn in_any_order(&self) -> Result<Option<Self>> {
        let (outline, needs_inversions) =
            (self.list.outline(), locals(&self.scores).any(Local::reads_inversions));
        let smaller = |machine: &AnyMachine| machine.smaller().filter(|_| !needs_inversions);
        let sorting = match &self.sorting {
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
        let sorting =
            sorting.map(|machine| Sorting::plain(SymbolOrder::ascending(machine), outline));
        sorting
            .map(|it| Self::of(&self.list, self.scores.clone(), it.parts(), Some(it)))
            .transpose()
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
    }

    pub fn parts(&self) -> Parts {
        self.reader.parts
    }

    /// The machine of the plain words whose scores are within their bounds.
    pub fn scored(&self) -> Result<&AnyMachine> {
        cached(&self.scored, || {
            Ok(Arc::new(Scored::new(self.machine.clone(), self.reader, &self.scores)?))
        })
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
        self.parts().show(plain, word);
        if let Some(sorting) = &self.sorting {
            if let Some(pad) = sorting.outline.pad() {
                word.retain(|&symbol| symbol != pad);
            }
            *word = sorting.in_list(std::mem::take(word));
        }
    }

    /// The state after a whole word, unless one of its scores is out of its bounds.
    pub fn state_after(&self, word: &[u32]) -> Result<Option<State>> {
        let mut state = State::new(0, END.into());
        for (score, interval) in &self.scores {
            let value = score.of(word, &mut Workspace::default())?;
            if !interval.contains(value) {
                return Ok(None);
            }
            state.scores.push(Tracked::starting_at(value, 0));
        }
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
