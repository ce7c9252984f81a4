//! A descent through every part of a list in turn.

use std::sync::Arc;

use super::reading::Reading;
use crate::error::Result;
use crate::list::End;
use crate::order::{Descent, Entry, coollex, sorted};
use crate::set::{Guide, Word};

/// Its entries are those of [`Descent`], and the words that are in no part.
pub struct Walk {
    reading: Arc<Reading>,
    guide: Arc<dyn Guide>,
    from: End,
    pub descent: Descent,
    /// A word of the present part, as it appears.
    part: Option<Word>,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    BeforePart,
    InPart,
    OnSingle,
}

/// A word of the list, to tell which entries hold it.
pub struct Target {
    word: Word,
    /// With its sorted word.
    plain: Option<(Word, Word)>,
}

fn sorted(mut word: Word) -> Word {
    word.sort_unstable_by(|a, b| b.cmp(a));
    word
}

impl Target {
    pub fn new(reading: &Reading, word: &[u32]) -> Self {
        let plain = reading.plain(word).map(|plain| (plain.clone(), sorted(plain)));
        Self { word: word.to_vec(), plain }
    }
}

impl Walk {
    /// Stands before the whole part of `word`, and goes away from an end.
    pub fn new(
        reading: Arc<Reading>,
        guide: Arc<dyn Guide>,
        from: End,
        word: Option<Word>,
    ) -> Self {
        let parts = reading.parts();
        let backward = (from == End::Last) != parts.reversed;
        let descent = match &reading.sorting {
            Some(sorting) => Descent::BySymbols(sorted::Descent::new(sorting.scored(), backward)),
            None => Descent::ByScuts(coollex::Descent::new(parts.slope, backward)),
        };
        Self { reading, guide, from, descent, part: word, stage: Stage::BeforePart }
    }

    /// On a new walk: stands before the word that it was given, or where that would be.
    pub fn seek(&mut self) -> Result<()> {
        match self.part.as_ref().and_then(|word| self.reading.plain(word)) {
            Some(plain) => self.seek_entry(&plain, 0),
            None => Ok(()),
        }
    }

    fn seek_entry(&mut self, plain: &[u32], length: usize) -> Result<()> {
        self.stage = Stage::InPart;
        self.descent.start(&*self.guide, sorted(plain.to_vec()))?;
        self.descent.seek(&*self.guide, plain, length)
    }

    /// Stands before the present entry again, with another guide to the same words.
    pub fn change_guide(&mut self, guide: Arc<dyn Guide>) -> Result<()> {
        self.guide = guide;
        if self.stage == Stage::InPart {
            return self.seek_entry(&self.descent.word.clone(), self.descent.length);
        }
        self.stage = Stage::BeforePart;
        Ok(())
    }

    /// Moves to the next entry; `false` at the end of the list.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            while self.stage == Stage::InPart && self.descent.advance(&*self.guide)? {
                let is_sorted_word = self.descent.length == 0 && self.descent.depth() == 1;
                if !(is_sorted_word && self.reading.parts().reversed) {
                    return Ok(true);
                }
            }
            if self.stage != Stage::BeforePart {
                let next = self.part.take().map(|word| self.reading.after_part(word, self.from));
                (self.part, self.stage) = (next.transpose()?.flatten(), Stage::BeforePart);
            }
            let Some(word) = &self.part else { return Ok(false) };
            self.descent.work += 1000 + 64 * word.len();
            if let Some(plain) = self.reading.plain(word) {
                self.stage = Stage::InPart;
                self.descent.start(&*self.guide, sorted(plain))?;
                continue;
            }
            self.stage = Stage::OnSingle;
            if let Some(place) = self.reading.place_of(word)? {
                (self.descent.place, self.descent.length) = (place, 0);
                return Ok(true);
            }
        }
    }

    #[inline]
    pub fn open(&mut self) -> Result<()> {
        self.descent.open(&*self.guide)
    }

    /// Shows `visit` each entry that another guide finds in this subtree, and stays where it is.
    pub fn look_into(
        &mut self,
        guide: &dyn Guide,
        mut visit: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (length, place, depth) =
            (self.descent.length, self.descent.place.clone(), self.descent.depth());
        self.descent.open(guide)?;
        while self.descent.advance_below(guide, depth)? {
            visit(self)?;
        }
        (self.descent.length, self.descent.place) = (length, place);
        Ok(())
    }

    #[inline]
    pub fn is_word(&self) -> bool {
        self.descent.length == 0
    }

    /// Whether the entry is a subtree whose sorted word the list leaves out.
    #[inline]
    pub fn lacks_sorted_word(&self) -> bool {
        self.reading.parts().reversed && !self.is_word() && self.descent.depth() == 0
    }

    /// Writes a word of the entry as it appears, be it a member or not. Which, its node decides.
    #[inline]
    pub fn show(&mut self, word: &mut Word) {
        match (self.stage, &self.part, &mut self.descent) {
            (Stage::OnSingle, Some(single), _) => word.clone_from(single),
            (.., Descent::ByScuts(descent)) if self.reading.parts().transform.positions => {
                word.clear();
                descent.ones(word);
            }
            (.., Descent::ByScuts(descent)) => self.reading.show(&descent.entry.word, word),
            (.., Descent::BySymbols(descent)) => {
                descent.complete();
                self.reading.show(&descent.entry.word, word);
            }
        }
    }

    pub fn holds(&self, target: &Target) -> bool {
        let Entry { word, length, .. } = &*self.descent;
        match &target.plain {
            None => self.stage == Stage::OnSingle && self.part.as_ref() == Some(&target.word),
            // Words of other contents may have the same suffix.
            Some((plain, content)) => {
                self.stage == Stage::InPart
                    && self.descent.holds(plain)
                    && (*length == 0
                        || self.reading.list.is_one_part()
                        || sorted(word.clone()) == *content)
            }
        }
    }
}
