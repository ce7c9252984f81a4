//! Binary trees in the order of their Dyck words: Algorithm O on the first-child, next-sibling
//! form. Left is the first child and right the next sibling; the ordered root has no node.
//!
//! The algorithm only asks for the ordered parents of first and second children, and those are one
//! and two binary parents up.

use super::kind::{NodeArray, TreeKind};
use super::links::{Links, NONE, TreeCursor, TreeMove};
use super::links::{first_branch, kary_word, leading_ones};
use crate::machine::Word;

const LEFT: i32 = 0;
const RIGHT: i32 = 1;

pub struct BinaryCursor {
    parent: Links,
    children: Links,
    root: i32,
    /// The first node in preorder that is a right child.
    second: i32,
    leftmost: i32,
}

impl BinaryCursor {
    pub fn new(word: &[u32]) -> Self {
        Self {
            parent: Links::new(TreeKind::Binary.describe(NodeArray::Parents, word)),
            children: Links::new(TreeKind::Binary.describe(NodeArray::Children, word)),
            root: if word.is_empty() { NONE } else { 0 },
            second: first_branch(word).unwrap_or(NONE),
            leftmost: leading_ones(word) - 1,
        }
    }

    #[inline(always)]
    fn child(&self, node: i32, slot: i32) -> i32 {
        self.children.get(2 * node + slot)
    }

    /// A `parent` of `NONE` makes `child` the root.
    #[inline(always)]
    fn link(&mut self, parent: i32, slot: i32, child: i32, step: &mut TreeMove) {
        if parent == NONE {
            self.root = child;
        } else {
            self.children.set(2 * parent + slot, child);
        }
        if child != NONE {
            self.parent.set(child, parent);
        }
        step.push([parent, slot, child]);
    }
}

impl TreeCursor for BinaryCursor {
    #[inline(always)]
    fn step(&mut self, step: &mut TreeMove) -> bool {
        let second = self.second;
        if second == NONE {
            return false;
        }
        let first = self.parent.get(second);
        let above = self.parent.get(first);
        let (child, sibling) = (self.child(second, LEFT), self.child(second, RIGHT));
        if child != NONE || above == NONE {
            // (6c), which here is a left rotation.
            self.link(above, LEFT, second, step);
            self.link(first, RIGHT, child, step);
            self.link(second, LEFT, first, step);
            self.second = if child != NONE { child } else { sibling };
        } else {
            // (6d): both pulls, without the links that the second would overwrite.
            self.link(self.parent.get(above), LEFT, first, step);
            self.link(above, LEFT, sibling, step);
            self.link(first, RIGHT, above, step);
            (self.second, self.leftmost) = (self.root, second);
            self.link(NONE, LEFT, second, step);
            self.link(second, RIGHT, self.second, step);
        }
        true
    }

    fn close(&mut self, step: &mut TreeMove) {
        let (leftmost, root) = (self.leftmost, self.root);
        self.link(self.parent.get(leftmost), LEFT, NONE, step);
        self.link(NONE, LEFT, leftmost, step);
        self.link(leftmost, RIGHT, root, step);
    }

    fn word(&self) -> Word {
        kary_word(self.root, 2, |node, slot| self.child(node, slot as i32))
    }

    fn root(&self) -> i32 {
        self.root
    }

    fn registers(&mut self) -> Vec<&mut i32> {
        vec![&mut self.root, &mut self.second, &mut self.leftmost]
    }

    fn links(&self) -> Vec<(&'static str, Links)> {
        vec![("parent", self.parent.clone()), ("children", self.children.clone())]
    }
}
