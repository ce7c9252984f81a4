//! A list in which words are compared symbol by symbol: from the left in lex order, and from the
//! right in colex.

use std::sync::Arc;

use super::{Alphabet, AnyList, End, Outline, Parts, Transform};
use crate::set::{Branches, Slope};

#[derive(Clone)]
pub struct Tree {
    pub branches: Arc<dyn Branches>,
    pub from: End,
    /// Whether larger symbols come first.
    pub descending: bool,
}

#[derive(Clone)]
pub struct Sorting {
    pub words: Tree,
    /// For choices: their bit words, rank for rank.
    pub bits: Option<Tree>,
    /// The same words in cool-lex order.
    pub twin: AnyList,
}

impl Sorting {
    /// The words that scores read.
    pub fn vectors(&self) -> &Tree {
        self.bits.as_ref().unwrap_or(&self.words)
    }

    /// Those as one part whose plain words are read from the right. Their slope is the tree's affair.
    pub fn parts(&self) -> Parts {
        let (Outline { largest_symbol, .. }, tree) = (self.twin.outline(), self.vectors());
        let alphabet = if self.bits.is_some() {
            Alphabet::Two([0, 1])
        } else {
            Alphabet::UpTo(largest_symbol)
        };
        let transform = Transform {
            mirror: tree.from == End::First,
            complement: false,
            positions: self.bits.is_some(),
        };
        Parts { transform, ..Parts::plain(Slope::FREE, alphabet, tree.branches.root().left) }
    }
}
