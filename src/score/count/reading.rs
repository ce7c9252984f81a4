//! A list as local scores read it: one part after another, and a few words that are in none.

use std::sync::Arc;

use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{AnyList, Code, End, Form, PAD, Parts, RowSource, Sorting, Transform};
use crate::order::coollex::scuts;
use crate::score::Interval;
use crate::score::interface::{AnyScore, Local, Score, State, Workspace};
use crate::score::plain::{PlainReader, counts_sorted};
use crate::set::{Content, Place, Shape, Word};

/// A score, and the values that a word must have.
pub type Bounded = (AnyScore, Interval);

pub struct Reading {
    pub list: AnyList,
    pub scores: Vec<Bounded>,
    pub reader: PlainReader,
    /// Unless it is in cool-lex order.
    pub sorting: Option<Sorting>,
    /// For trees that are listed by their child counts: the list of those, and the way back.
    degrees: Option<(AnyList, Arc<dyn Code>)>,
}

fn local_of(score: &dyn Score, has_degrees: bool) -> Option<&dyn Local> {
    if has_degrees { score.of_degrees() } else { score.local() }
}

impl Reading {
    /// Whether the score is local on this list.
    pub fn fits(list: &AnyList, score: &dyn Score) -> bool {
        match list.row_source() {
            RowSource::Parts(parts) => {
                parts.transform.positions == score.is_of_choices() && score.local().is_some()
            }
            RowSource::Sorted(sorting) => counts_sorted(&sorting, score),
            RowSource::Through(..) => score.of_degrees().is_some(),
            RowSource::Words => false,
        }
    }

    /// `None` unless every score fits.
    pub fn new(list: &AnyList, scores: Vec<Bounded>) -> Result<Option<Self>> {
        let (source, degrees) = match list.row_source() {
            RowSource::Through(inner, code) => (inner.row_source(), Some((inner, code))),
            source => (source, None),
        };
        let all_fit = scores.iter().all(|(score, _)| Self::fits(list, &**score));
        let (parts, sorting) = match source {
            RowSource::Parts(parts) if all_fit => (parts, None),
            RowSource::Sorted(sorting) if all_fit && sorting.parts().width > 0 => {
                let mut locals =
                    scores.iter().filter_map(|(score, _)| local_of(&**score, degrees.is_some()));
                let sorting = sorting.for_counting(locals.any(|local| local.reads_inversions()));
                (sorting.parts(), Some(sorting))
            }
            _ => return Ok(None),
        };
        let needs_total = parts.transform.mirror || parts.filler != PAD;
        let word = if needs_total { list.last()? } else { None };
        let plain = word.and_then(|word| list.word_in_part(&word)).unwrap_or_default();
        let reader = match sorting.is_some() && list.outline().padded() {
            true => PlainReader::padded(parts),
            false => PlainReader::new(parts, &plain),
        };
        Ok(Some(Self { list: list.clone(), scores, reader, sorting, degrees }))
    }

    /// Whether a graph is smaller than the list. It is not for a few large parts of a total, if the
    /// scores must remember those that they have read.
    pub fn merges_words(&self) -> bool {
        let Some(Sorting { tree, form, outline, .. }) = &self.sorting else { return true };
        let chosen = match (&*tree.shape, form) {
            (Shape::Counts { chosen, .. }, _) | (Shape::Picks(_, chosen), Form::Counts(_)) => {
                *chosen
            }
            _ => return true,
        };
        let remembered = |local: &dyn Local| match local.reads_inversions() {
            true => 6,
            false if local.most_states() == State::MAX => 4,
            false => 0,
        };
        chosen <= 4 * outline.width || self.locals().all(|local| outline.width > remembered(local))
    }

    pub fn parts(&self) -> Parts {
        self.reader.parts
    }

    #[inline]
    pub fn locals(&self) -> impl Iterator<Item = &dyn Local> {
        self.scores.iter().filter_map(|(score, _)| local_of(&**score, self.degrees.is_some()))
    }

    /// Whether each cell of a row depends on the prefix alone or on the suffix alone.
    pub fn has_blocks(&self, is_plain: bool) -> bool {
        let is_apart = self.sorting.as_ref().is_none_or(|sorting| match sorting.form {
            // A count depends on both, as does the cell of a one among an unknown number.
            Form::Counts(_) => false,
            _ if sorting.outline.padded() => sorting.tree.from == End::First,
            _ => is_plain || sorting.outline.has_one_content(),
        });
        self.degrees.is_none() && is_apart
    }

    /// The symbols of its paths, if those need no contents to be read by these scores.
    pub fn path_symbols(&self) -> Option<&[u32]> {
        let fits = self.parts().width > 0 && !self.locals().any(|local| local.reads_inversions());
        self.degrees.as_ref().map_or(&self.list, |(inner, _)| inner).path_symbols().filter(|_| fits)
    }

    /// `None` for a word that is in no part.
    pub fn plain(&self, word: &[u32]) -> Option<Word> {
        self.list.word_in_part(word).filter(|plain| !plain.is_empty())
    }

    /// Writes a plain word as it appears in the list.
    pub fn show(&self, plain: &[u32], word: &mut Word) {
        self.parts().show(plain, word);
        if let Some(sorting) = &self.sorting {
            if sorting.outline.padded() {
                word.retain(|&symbol| symbol != PAD);
            }
            *word = sorting.in_list(std::mem::take(word));
        }
        if let Some((_, code)) = &self.degrees {
            *word = code.encode(word);
        }
    }

    /// The values of a word, unless one of them is out of its bounds.
    pub fn place_of(&self, word: &[u32]) -> Result<Option<Place>> {
        let mut place = Place { node: super::END, ..Place::default() };
        for (score, interval) in &self.scores {
            place.values.push(score.of(word, &mut Workspace::default())?);
            if !interval.contains(place.values[place.values.len() - 1]) {
                return Ok(None);
            }
        }
        Ok(Some(place))
    }

    pub fn word_at_end(&self, end: End) -> Result<Option<Word>> {
        if end == End::First { self.list.first() } else { self.list.last() }
    }

    /// The word after the part of this one, going away from an end; or after it, if it is in none.
    pub fn after_part(&self, mut word: Word, from: End) -> Result<Option<Word>> {
        if self.list.is_one_part() {
            return Ok(None);
        }
        tick(1000 + 64 * word.len())?;
        if let Some(plain) = self.plain(&word) {
            let parts = Parts { transform: Transform::default(), ..self.parts() };
            let backward = (from == End::Last) != parts.reversed;
            self.show(&scuts::final_word(plain, parts, backward), &mut word);
        }
        let moved = match from {
            End::First => self.list.advance(&mut word)?,
            End::Last => self.list.retreat(&mut word)?,
        };
        Ok(moved.then_some(word))
    }

    /// The content of a word's part.
    pub fn content_of(&self, word: &[u32]) -> Option<Content> {
        self.plain(word).map(|plain| Content::of_word(&plain, self.parts().slope))
    }
}
