//! What the two block engines share: the word that goes through the tree of suffixes.

use super::painter::Painter;
use crate::list::{List, Parts};
use crate::order::coollex::scuts;
use crate::rows::sink::Sink;
use crate::set::{Slope, Word};

/// A place in one part.
pub struct Traversal {
    /// A sorted prefix, followed by its suffix and any padding.
    pub word: Vec<u8>,
    /// Without the padding.
    pub length: usize,
    pub slope: Slope,
    /// In the plain list.
    pub backward: bool,
    parts: Parts,
}

impl Traversal {
    pub fn new(parts: Parts, backward: bool) -> Self {
        Self {
            word: Vec::new(),
            length: 0,
            slope: parts.slope,
            backward: backward != parts.reversed,
            parts,
        }
    }

    /// Stands on a word of the list; `false` if that is in no part.
    pub fn start(&mut self, list: &dyn List, word: &[u32]) -> bool {
        let Some(plain) = list.word_in_part(word) else { return false };
        debug_assert!(
            plain.len() <= self.parts.width && plain.iter().all(|&symbol| symbol <= 0xff)
        );
        self.word = plain.iter().map(|&symbol| symbol as u8).collect();
        self.word.resize(self.parts.width, self.parts.filler as u8);
        self.length = plain.len();
        true
    }

    /// The length of the sorted prefix.
    pub fn prefix(&self) -> usize {
        scuts::sorted_prefix(&self.word[..self.length])
    }

    /// Offers the sink the present word, whose sorted prefix has this length.
    #[inline]
    pub fn write_sorted(&self, painter: &Painter, prefix: usize, sink: &mut Sink<'_>) {
        if !(self.parts.reversed && prefix == self.length)
            && let Some(row) = sink.offer()
        {
            painter.write(&self.word, self.word.len(), true, row);
        }
    }

    /// Once the part is done, the last word that was passed, if it is not mirrored or in positions.
    pub fn final_word(&self) -> Word {
        let sorted = self.word[..self.length].iter().map(|&symbol| symbol.into()).collect();
        scuts::final_word(sorted, self.parts, self.backward)
    }
}
