//! Ordered trees as Lukasiewicz words: the child counts in preorder, without the last leaf's 0.

use super::{Encoding, Shape};
use crate::error::{Error, Result, reject};
use crate::order::{Code, Language, Outline, Recoded, Shared, Word};

/// The Dyck word of a complete Lukasiewicz word.
pub fn degrees_to_dyck(degrees: &[u32]) -> Word {
    let mut word = vec![0; 2 * degrees.len()];
    // The depths of the nodes that are promised but not yet met, the next on top.
    let mut promised = vec![0u32; degrees.len() + 4];
    let (mut top, mut depth) = (0, 0);
    for (edge, &degree) in degrees.iter().enumerate() {
        // Writing four regardless of the degree saves a branch that could not be predicted.
        promised[top..top + 4].fill(depth + 1);
        if degree > 4 {
            promised[top..top + degree as usize].fill(depth + 1);
        }
        top = top + degree as usize - 1;
        depth = promised[top];
        word[2 * edge + 1 - depth as usize] = 1;
    }
    word
}

pub fn dyck_to_degrees(word: &[u32]) -> Word {
    let degrees = Shape::Ordered.describe(Encoding::Degrees, word);
    degrees[..degrees.len() - 1].iter().map(|&degree| degree as u32).collect()
}

/// The Dyck words of the trees of a language of complete Lukasiewicz words.
pub fn trees_by_degrees(language: Shared) -> Shared {
    Recoded::shared(language, AsDyckWords)
}

struct AsDyckWords;

impl Code for AsDyckWords {
    fn encode(&self, inner: &[u32]) -> Word {
        degrees_to_dyck(inner)
    }

    fn decode(&self, word: &[u32]) -> Word {
        dyck_to_degrees(word)
    }

    fn check(&self, inner: &dyn Language, word: &[u32]) -> Result<()> {
        Shape::Ordered.check(word)?;
        let (nodes, wanted) = (Shape::Ordered.nodes(word.len()), inner.outline().width + 1);
        if nodes != wanted {
            reject!("it has {nodes} nodes, not {wanted}");
        }
        inner.check(&dyck_to_degrees(word)).map_err(|error| match error {
            Error::NotMember(cause) => Error::NotMember(format!("in its child counts, {cause}")),
            other => other,
        })
    }

    fn outline(&self, inner: Outline) -> Outline {
        Outline {
            width: 2 * inner.width,
            largest_symbol: 1,
            moves_apply: false,
            has_parts: false,
            ..inner
        }
    }
}
