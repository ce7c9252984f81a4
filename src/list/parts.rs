//! A *part* is a stretch of a list that is the plain cool-lex list of one content, perhaps
//! transformed. Block tables fill the rows of parts.

use crate::machine::{PAD, Slope, Word};

/// What all the parts of one list have in common.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub slope: Slope,
    pub alphabet: Alphabet,
    /// Each plain word is filled up to this length with `filler`.
    pub width: usize,
    pub filler: u32,
    pub transform: Transform,
    /// The list runs backwards through each plain list, and leaves out its sorted word.
    pub reversed: bool,
}

/// The symbols of the plain words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alphabet {
    /// Every word has both of these, which ascend, and no other.
    Two([u32; 2]),
    UpTo(u32),
}

/// How a plain word appears in its list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform {
    pub mirror: bool,
    pub complement: bool,
    /// A bit word appears as the positions of its ones.
    pub positions: bool,
}

impl Parts {
    /// Parts that appear as they are.
    pub fn plain(slope: Slope, alphabet: Alphabet, width: usize) -> Self {
        let (filler, transform) = (PAD, Transform::default());
        Self { slope, alphabet, width, filler, transform, reversed: false }
    }

    /// Writes a plain word as it appears.
    pub fn show(&self, plain: &[u32], word: &mut Word) {
        word.clear();
        word.extend(plain.iter().map(|symbol| symbol ^ u32::from(self.transform.complement)));
        if self.transform.mirror {
            word.reverse();
        }
        word.extend((self.filler != PAD).then_some(self.filler));
        if self.transform.positions {
            *word = (0..).zip(&*word).filter(|&(_, &bit)| bit == 1).map(|(at, _)| at).collect();
        }
    }

    /// A plain word of bytes, filled up to the width.
    pub fn as_bytes(&self, plain: &[u32]) -> Vec<u8> {
        debug_assert!(plain.len() <= self.width && plain.iter().all(|&symbol| symbol <= 0xff));
        let mut bytes: Vec<u8> = plain.iter().map(|&symbol| symbol as u8).collect();
        bytes.resize(self.width, self.filler as u8);
        bytes
    }

    pub fn largest_symbol(&self) -> u32 {
        let (Alphabet::Two([_, largest]) | Alphabet::UpTo(largest)) = self.alphabet;
        largest
    }
}
