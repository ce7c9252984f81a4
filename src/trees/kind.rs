//! From a tree's word to arrays over its nodes, which are numbered in preorder.
//!
//! Each one in the word is a node, and the height of the path before it says which open place in
//! the tree the node takes. So the positions of the ones are all that is needed.

use super::links::NONE;
use crate::base::error::{Result, reject};
use crate::list::Cell;
use crate::machine::Slope;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TreeKind {
    /// The word goes down an edge with 1 and up with 0.
    Ordered,
    /// The word has 1 for a node and 0 for an empty slot, except the last.
    Kary(usize),
    /// Like `Kary(2)`, but listed in the order of Dyck words and not in CoolK order.
    Binary,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NodeArray {
    Parents,
    Degrees,
    Depths,
    /// For binary and k-ary trees: k slots per node.
    Children,
}

#[derive(Default)]
pub struct Scratch {
    open: Vec<i32>,
    marks: Vec<i32>,
}

impl TreeKind {
    /// Symbols per one.
    pub fn arity(self) -> usize {
        match self {
            Self::Ordered | Self::Binary => 2,
            Self::Kary(k) => k,
        }
    }

    pub fn nodes(self, word_length: usize) -> usize {
        word_length / self.arity() + usize::from(self == Self::Ordered)
    }

    pub fn cells(self, array: NodeArray, word_length: usize) -> usize {
        if array == NodeArray::Children { word_length } else { self.nodes(word_length) }
    }

    /// Fails with the cause if `word` is not the word of a tree.
    pub fn check(self, word: &[u32]) -> Result<()> {
        if let Some(position) = word.iter().position(|&bit| bit > 1) {
            reject!("the symbol {} at position {position} is not 0 or 1", word[position]);
        }
        match Slope::kary(self.arity().min(u32::MAX as usize)).final_height(word)? {
            0 => Ok(()),
            height => reject!("the path ends at height {height}, not 0"),
        }
    }

    /// Gives each node of a k-ary tree the `mark(parent, slot)` of its place; the root has none.
    #[inline]
    fn places<P: Cell>(
        k: usize,
        ones: &[P],
        open: &mut Vec<i32>,
        mark: impl Fn(usize, usize) -> usize,
        out: &mut [i32],
    ) {
        open.resize((k - 1) * ones.len() + 1, 0);
        let open = open.as_mut_slice();
        open[0] = NONE;
        for (node, (&position, place)) in ones.iter().zip(out).enumerate() {
            let height = k * node - position.into() as usize;
            let slots = &mut open[height..height + k];
            *place = slots[0];
            for (slot, open) in slots.iter_mut().rev().enumerate() {
                *open = mark(node, slot) as i32;
            }
        }
    }

    #[inline]
    fn parents<P: Cell>(self, ones: &[P], open: &mut Vec<i32>, out: &mut [i32]) {
        match self {
            Self::Ordered => {
                open.resize(out.len(), 0);
                let open = open.as_mut_slice();
                (open[0], out[0]) = (0, NONE);
                for (edge, (&position, parent)) in ones.iter().zip(&mut out[1..]).enumerate() {
                    let depth = 2 * edge - position.into() as usize;
                    open[depth + 1] = edge as i32 + 1;
                    *parent = open[depth];
                }
            }
            _ => Self::places(self.arity(), ones, open, |node, _| node, out),
        }
    }

    /// Describes the tree whose word has its ones at these positions.
    #[inline]
    pub fn encode<P: Cell>(
        self,
        array: NodeArray,
        ones: &[P],
        scratch: &mut Scratch,
        out: &mut [i32],
    ) {
        let Scratch { open, marks } = scratch;
        match array {
            _ if out.is_empty() => {}
            NodeArray::Parents => self.parents(ones, open, out),
            NodeArray::Depths => {
                self.parents(ones, open, out);
                out[0] = 0;
                (1..out.len()).for_each(|node| out[node] = out[out[node] as usize] + 1);
            }
            NodeArray::Degrees => {
                marks.resize(out.len(), 0);
                self.parents(ones, open, marks);
                out.fill(0);
                marks[1..].iter().for_each(|&parent| out[parent as usize] += 1);
            }
            NodeArray::Children => {
                let k = self.arity();
                marks.resize(ones.len(), 0);
                Self::places(k, ones, open, |node, slot| node * k + slot, marks);
                out.fill(NONE);
                (1..ones.len()).for_each(|node| out[marks[node] as usize] = node as i32);
            }
        }
    }

    /// Which child of its parent each node is; 0 for the root.
    pub fn slots<T: Cell>(self, word: &[T]) -> Vec<i32> {
        let mut slots = vec![0; self.nodes(word.len())];
        let k = self.arity();
        for (place, child) in
            Self::Kary(k).describe(NodeArray::Children, word).into_iter().enumerate()
        {
            match self {
                _ if child == NONE => {}
                Self::Binary | Self::Kary(_) => slots[child as usize] = (place % k) as i32,
                // In the binary tree of the same word, a right child is the next sibling.
                Self::Ordered if place % 2 == 1 => {
                    slots[child as usize + 1] = slots[place / 2 + 1] + 1
                }
                Self::Ordered => {}
            }
        }
        slots
    }

    /// Describes the tree of a valid word.
    pub fn describe<T: Cell>(self, array: NodeArray, word: &[T]) -> Vec<i32> {
        let ones: Vec<u32> =
            (0..).zip(word).filter(|&(_, &b)| b.into() == 1).map(|(at, _)| at).collect();
        let mut out = vec![0; self.cells(array, word.len())];
        self.encode(array, &ones, &mut Scratch::default(), &mut out);
        out
    }
}
