//! Ordered trees by one or two pulls: Algorithm O of Pop & Push, with parent links.

use super::kind::{NodeArray, TreeKind};
use super::links::{Links, NONE, TreeCursor, TreeMove};
use super::links::{first_branch, kary_word, leading_ones};
use crate::machine::Word;

const ROOT: i32 = 0;

pub struct OrderedCursor {
    parent: Links,
    first_child: Links,
    next_sibling: Links,
    /// The paper's O: the first node in preorder that is a second child.
    second: i32,
    first_leaf: i32,
}

impl OrderedCursor {
    pub fn new(word: &[u32]) -> Self {
        // The binary tree of the same word is the first-child, next-sibling form, less the root.
        let binary = TreeKind::Binary.describe(NodeArray::Children, word);
        let links = |slot: usize, of_root: i32| {
            let others = binary
                .iter()
                .skip(slot)
                .step_by(2)
                .map(|&to| if to == NONE { NONE } else { to + 1 });
            Links::new([of_root].into_iter().chain(others))
        };
        Self {
            parent: Links::new(TreeKind::Ordered.describe(NodeArray::Parents, word)),
            first_child: links(0, if word.is_empty() { NONE } else { 1 }),
            next_sibling: links(1, NONE),
            second: first_branch(word).map_or(NONE, |edge| edge + 1),
            first_leaf: leading_ones(word),
        }
    }

    /// Makes the first child of `from` the first child of `to`.
    #[inline(always)]
    fn pull(&self, to: i32, from: i32, step: &mut TreeMove) {
        let node = self.first_child.get(from);
        self.first_child.set(from, self.next_sibling.get(node));
        self.next_sibling.set(node, self.first_child.get(to));
        self.first_child.set(to, node);
        self.parent.set(node, to);
        step.push([node, from, to]);
    }
}

impl TreeCursor for OrderedCursor {
    #[inline(always)]
    fn step(&mut self, step: &mut TreeMove) -> bool {
        let second = self.second;
        if second == NONE {
            return false;
        }
        let (parent, child) = (self.parent.get(second), self.first_child.get(second));
        if child != NONE || parent == ROOT {
            self.pull(second, parent, step); // (6c)
        } else {
            self.pull(self.parent.get(parent), parent, step); // (6d)
            self.pull(ROOT, parent, step);
            self.first_leaf = second;
        }
        self.second = if child != NONE { child } else { self.next_sibling.get(second) };
        true
    }

    fn close(&mut self, step: &mut TreeMove) {
        self.pull(ROOT, self.parent.get(self.first_leaf), step); // (4.2a) of the thesis
    }

    fn word(&self) -> Word {
        let links = [&self.first_child, &self.next_sibling];
        kary_word(self.first_child.get(ROOT), 2, |node, slot| links[slot].get(node))
    }

    fn root(&self) -> i32 {
        ROOT
    }

    fn registers(&mut self) -> Vec<&mut i32> {
        vec![&mut self.second, &mut self.first_leaf]
    }

    fn links(&self) -> Vec<(&'static str, Links)> {
        vec![
            ("parent", self.parent.clone()),
            ("first_child", self.first_child.clone()),
            ("next_sibling", self.next_sibling.clone()),
        ]
    }
}
