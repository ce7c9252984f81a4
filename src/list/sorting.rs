//! A list that goes through the tree of a set, a branch at a time.

use std::sync::Arc;

use super::{Alphabet, AnyList, End, Outline, Parts, Transform};
use crate::error::Result;
use crate::set::{
    Branches, Padded, Shape, Slope, Tallied, TalliedCounts, Word, counts_of, picks_of,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    CoolLex,
    Lex,
    Colex,
}

#[derive(Clone)]
pub struct Tree {
    pub shape: Arc<Shape>,
    pub branches: Arc<dyn Branches>,
    pub from: End,
    /// Whether larger symbols come first.
    pub descending: bool,
    /// Whether [`Branches::sorted_branch`] comes last.
    pub is_cool_lex: bool,
}

impl Tree {
    /// Only picks have a tree in cool-lex order.
    pub fn new(shape: &Shape, order: Order) -> Result<Self> {
        let from = if order == Order::Lex { End::First } else { End::Last };
        let branches = shape.branches(from == End::First)?;
        Ok(Self {
            shape: Arc::new(shape.clone()),
            branches,
            from,
            descending: false,
            is_cool_lex: order == Order::CoolLex,
        })
    }

    /// A word with its symbols as they are read, or the other way about.
    pub fn turned(&self, mut word: Word) -> Word {
        if self.from == End::Last {
            word.reverse();
        }
        word
    }
}

/// How the words of a list stand to its tree.
#[derive(Clone)]
pub enum Form {
    Plain,
    /// They are its words, and scores read these bit words, rank for rank.
    WithBits(Tree),
    /// They have the count of each item among its picks, plus this.
    Counts(u32),
}

#[derive(Clone)]
pub struct Sorting {
    pub tree: Tree,
    pub form: Form,
    pub outline: Outline,
    /// The same words in cool-lex order, if those are a list of another kind.
    pub twin: Option<AnyList>,
}

impl Sorting {
    /// The tree that scores read.
    pub fn scored(&self) -> &Tree {
        match &self.form {
            Form::WithBits(bits) => bits,
            _ => &self.tree,
        }
    }

    /// The same list with a tree that a count can read: its words have one length, and it tells of
    /// inversions if those are wanted.
    pub fn for_counting(mut self, needs_inversions: bool) -> Self {
        let (from_left, is_padded) = (self.tree.from == End::First, self.outline.padded());
        let (needs_tally, tree) =
            (needs_inversions && !self.scored().branches.knows_inversions(), &mut self.tree);
        if is_padded {
            let (paths, width) = (tree.branches.clone(), self.outline.width);
            tree.branches = Arc::new(Padded { paths, width, from_left });
        }
        if needs_tally {
            tree.branches = match (&*tree.shape, &self.form) {
                (Shape::Picks(caps, chosen), Form::Counts(_)) => {
                    Arc::new(TalliedCounts::new(caps, *chosen))
                }
                _ => Arc::new(Tallied { inner: tree.branches.clone(), from_left, is_padded }),
            };
        }
        self
    }

    /// That tree as one part, whose plain words are read from the right. It sees to any slope itself.
    pub fn parts(&self) -> Parts {
        let (alphabet, positions) = match self.form {
            Form::Plain => (Alphabet::UpTo(self.outline.largest_symbol), false),
            Form::WithBits(_) => (Alphabet::Two([0, 1]), true),
            Form::Counts(_) => (Alphabet::UpTo(self.outline.width.saturating_sub(1) as u32), false),
        };
        let transform =
            Transform { mirror: self.tree.from == End::First, complement: false, positions };
        Parts {
            transform,
            ..Parts::plain(Slope::FREE, alphabet, self.scored().branches.root().left)
        }
    }

    /// The word of the tree for a word of the list.
    pub fn in_tree(&self, word: &[u32]) -> Word {
        let Form::Counts(least) = self.form else { return word.to_vec() };
        picks_of(word, least)
    }

    pub fn in_list(&self, word: Word) -> Word {
        let Form::Counts(least) = self.form else { return word };
        counts_of(&word, self.outline.width, least)
    }
}
