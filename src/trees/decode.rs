//! From arrays over a tree's nodes back to its word.

use super::degrees::degrees_to_dyck;
use super::kind::{NodeArray, TreeKind};
use super::links::NONE;
use crate::base::error::{Result, reject};
use crate::machine::{Slope, Word};

fn word_of_depths(depths: &[i32]) -> Option<Word> {
    let mut word = Word::new();
    for (node, &depth) in depths.iter().enumerate() {
        let next = depths.get(node + 1).copied();
        let ups = usize::try_from(i64::from(depth) + 1 - i64::from(next.unwrap_or(1))).ok()?;
        word.resize(Some(word.len() + ups).filter(|&length| length < 2 * depths.len())?, 0);
        word.extend(next.map(|_| 1));
    }
    Some(word)
}

fn word_of_parents(parents: &[i32]) -> Option<Word> {
    let mut depths = vec![0];
    for &parent in parents.get(1..)? {
        depths.push(depths.get(parent as usize)? + 1);
    }
    word_of_depths(&depths)
}

fn word_of_degrees(degrees: &[i32]) -> Option<Word> {
    let degrees: Word = degrees.split_last()?.1.iter().map(|&degree| degree as u32).collect();
    (Slope::LUKASIEWICZ.final_height(&degrees).ok()? == 0).then(|| degrees_to_dyck(&degrees))
}

fn word_of_children(children: &[i32], k: usize) -> Option<Word> {
    let (mut word, mut pending) = (Word::new(), vec![if children.is_empty() { NONE } else { 0 }]);
    while word.len() < children.len() {
        let node = pending.pop()?;
        word.push((node != NONE).into());
        if node != NONE {
            pending.extend(children.chunks(k).nth(node as usize)?.iter().rev());
        }
    }
    Some(word)
}

impl TreeKind {
    /// Whether no two trees have the same array.
    pub fn is_determined_by(self, array: NodeArray) -> bool {
        (self == Self::Ordered) != (array == NodeArray::Children)
    }

    /// The inverse of `describe`, for an array that determines the tree. It is read leniently, and
    /// then has to be just what the tree that was read gives.
    pub fn word_of(self, array: NodeArray, nodes: &[i32]) -> Result<Word> {
        let word = match array {
            NodeArray::Parents => word_of_parents(nodes),
            NodeArray::Degrees => word_of_degrees(nodes),
            NodeArray::Depths => word_of_depths(nodes),
            NodeArray::Children => word_of_children(nodes, self.arity()),
        };
        match word {
            Some(word) if self.check(&word).is_ok() && self.describe(array, &word) == nodes => {
                Ok(word)
            }
            _ => reject!("it does not describe a tree whose nodes are numbered from 0 in preorder"),
        }
    }
}
