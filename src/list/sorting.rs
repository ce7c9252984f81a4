//! A list that has the words of a machine in the order of their symbols.

use std::sync::Arc;

use super::outline::Outline;
use super::parts::{Alphabet, Parts, Transform};
use crate::machine::{AnyMachine, End, Slope, SymbolOrder, Tallied, Word, counts_of, picks_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    CoolLex,
    Lex,
    Colex,
}

impl Order {
    /// The end that decides first.
    pub fn from(self) -> End {
        if self == Self::Lex { End::First } else { End::Last }
    }

    /// The machine reads from that end. In cool-lex order it must be one of picks.
    pub fn of(self, machine: AnyMachine) -> SymbolOrder {
        SymbolOrder { machine, descending: false, is_cool_lex: self == Self::CoolLex }
    }
}

/// How the words of a list stand to those of its machine.
#[derive(Clone)]
pub enum Form {
    Plain,
    /// They are its words, and scores read these bit words, rank for rank.
    WithBits(SymbolOrder),
    /// They have the count of each item among its picks, plus this.
    Counts(u32),
}

#[derive(Clone)]
pub struct Sorting {
    pub order: SymbolOrder,
    pub form: Form,
    pub outline: Outline,
}

impl Sorting {
    pub fn plain(order: SymbolOrder, outline: Outline) -> Self {
        Self { order, form: Form::Plain, outline }
    }

    /// What scores read.
    pub fn scored(&self) -> &SymbolOrder {
        match &self.form {
            Form::WithBits(bits) => bits,
            _ => &self.order,
        }
    }

    /// The same with words of one length, unless its machine cannot pad them.
    pub fn padded(&self) -> Option<SymbolOrder> {
        let mut order = self.scored().clone();
        if self.outline.padded() {
            order.machine = order.machine.padded(self.outline.width)?;
        }
        Some(order)
    }

    /// The same that also knows inversions, if that takes a tally of only a few symbols.
    pub fn for_scans(&self, reads_inversions: bool) -> Option<SymbolOrder> {
        let mut order = self.padded()?;
        if reads_inversions && !order.machine.knows_inversions() {
            (self.outline.largest_symbol <= 2 && matches!(self.form, Form::Plain)).then_some(())?;
            order.machine = Arc::new(Tallied::new(order.machine, self.outline.pad()));
        }
        Some(order)
    }

    /// That as one part, whose plain words are read from the right. The machine sees to any slope.
    pub fn parts(&self) -> Parts {
        let (alphabet, positions) = match self.form {
            Form::Plain => (Alphabet::UpTo(self.outline.largest_symbol), false),
            Form::WithBits(_) => (Alphabet::Two([0, 1]), true),
            Form::Counts(_) => (Alphabet::UpTo(self.outline.width.saturating_sub(1) as u32), false),
        };
        let machine = &self.scored().machine;
        let transform =
            Transform { mirror: machine.from() == End::First, complement: false, positions };
        let width = if self.outline.padded() { self.outline.width } else { machine.root().left };
        Parts { transform, ..Parts::plain(Slope::FREE, alphabet, width) }
    }

    /// The plain word of a word of the list. A short one begins with its pads.
    pub fn plain_word(&self, word: &[u32]) -> Word {
        let mut plain = self.in_machine(word);
        if let Form::WithBits(bits) = &self.form {
            plain = vec![0; bits.machine.root().left];
            word.iter().for_each(|&position| plain[position as usize] = 1);
        }
        if self.order.machine.from() == End::First {
            plain.reverse();
        }
        if let Some(pad) = self.outline.pad() {
            plain.splice(..0, std::iter::repeat_n(pad, self.outline.width - word.len()));
        }
        plain
    }

    /// The word of the machine for a word of the list.
    pub fn in_machine(&self, word: &[u32]) -> Word {
        let Form::Counts(least) = self.form else { return word.to_vec() };
        picks_of(word, least)
    }

    pub fn in_list(&self, word: Word) -> Word {
        let Form::Counts(least) = self.form else { return word };
        counts_of(&word, self.outline.width, least)
    }
}
