//! k-ary trees in CoolK order, by moving one or two nodes (the k-ary paper, section 3.3).
//!
//! A *k-path* is a longest run of last-slot links. Its two ends point at each other, and every
//! other node at itself. Only nodes with an empty last slot ever move, so a move changes a k-path
//! at its lower end alone.

use super::kind::{NodeArray, TreeKind};
use super::links::kary_word;
use super::links::{Links, NONE, TreeCursor, TreeMove};
use crate::machine::Word;

const ROOT: i32 = 0;

pub struct KaryCursor {
    k: i32,
    parent: Links,
    children: Links,
    /// The slot that each node has in its parent.
    label: Links,
    other_end: Links,
    /// The paper's a: the last node in preorder that is not a first child, or else the root.
    mover: i32,
    /// In preorder.
    last: i32,
}

impl KaryCursor {
    pub fn new(word: &[u32], k: usize) -> Self {
        let parents = TreeKind::Kary(k).describe(NodeArray::Parents, word);
        let children = TreeKind::Kary(k).describe(NodeArray::Children, word);
        let nodes = parents.len() as i32;
        let mut cursor = Self {
            k: k as i32,
            parent: Links::new(parents),
            children: Links::new(children.iter().copied()),
            label: Links::new((0..nodes).map(|_| NONE)),
            other_end: Links::new(0..nodes),
            mover: ROOT,
            last: nodes - 1,
        };
        // Slots are met in preorder of their owners, so each k-path grows downwards.
        for (place, &node) in children.iter().enumerate().filter(|&(_, &node)| node != NONE) {
            cursor.attach(node, (place / k) as i32, (place % k) as i32, &mut TreeMove::default());
        }
        cursor.mover = (1..nodes).rfind(|&node| cursor.label.get(node) > 0).unwrap_or(ROOT);
        cursor
    }

    #[inline(always)]
    fn join_ends(&self, top: i32, bottom: i32, inside: i32) {
        self.other_end.set(inside, inside);
        self.other_end.set(top, bottom);
        self.other_end.set(bottom, top);
    }

    #[inline(always)]
    fn detach(&self, node: i32, parent: i32, slot: i32, step: &mut TreeMove) {
        self.children.set(parent * self.k + slot, NONE);
        if slot == self.k - 1 {
            self.join_ends(self.other_end.get(node), parent, node);
        }
        step.push([parent, slot, NONE]);
    }

    #[inline(always)]
    fn attach(&self, node: i32, parent: i32, slot: i32, step: &mut TreeMove) {
        self.children.set(parent * self.k + slot, node);
        self.parent.set(node, parent);
        self.label.set(node, slot);
        if slot == self.k - 1 {
            self.join_ends(self.other_end.get(parent), node, parent);
        }
        step.push([parent, slot, node]);
    }
}

impl TreeCursor for KaryCursor {
    #[inline(always)]
    fn step(&mut self, step: &mut TreeMove) -> bool {
        let (mover, last_slot) = (self.mover, self.k - 1);
        if mover == ROOT {
            return false;
        }
        let (parent, slot) = (self.parent.get(mover), self.label.get(mover));
        let sibling = self.children.get(parent * self.k + slot - 1);
        self.detach(mover, parent, slot, step);
        if sibling != NONE {
            self.attach(mover, self.other_end.get(sibling), last_slot, step); // (6a)
        } else if slot > 1 {
            self.attach(mover, parent, slot - 1, step); // (6a)
        } else if self.other_end.get(ROOT) == parent {
            self.attach(mover, parent, 0, step); // (6b)
            self.mover = parent;
        } else {
            // (6c): the mover takes the empty slot after its parent, which goes to the very end.
            let top = self.other_end.get(parent);
            let (owner, next_slot) = (self.parent.get(top), self.label.get(top) + 1);
            self.detach(parent, self.parent.get(parent), self.label.get(parent), step);
            self.attach(mover, owner, next_slot, step);
            self.attach(parent, self.other_end.get(ROOT), last_slot, step);
            (self.mover, self.last) = (parent, parent);
        }
        true
    }

    fn close(&mut self, step: &mut TreeMove) {
        self.detach(self.last, self.parent.get(self.last), 0, step); // (6d)
        self.attach(self.last, ROOT, self.k - 1, step);
    }

    fn word(&self) -> Word {
        kary_word(self.root(), self.k as usize, |node, slot| {
            self.children.get(node * self.k + slot as i32)
        })
    }

    fn root(&self) -> i32 {
        if self.parent.as_slice().is_empty() { NONE } else { ROOT }
    }

    fn registers(&mut self) -> Vec<&mut i32> {
        vec![&mut self.mover, &mut self.last]
    }

    fn links(&self) -> Vec<(&'static str, Links)> {
        vec![
            ("parent", self.parent.clone()),
            ("children", self.children.clone()),
            ("label", self.label.clone()),
            ("other_end", self.other_end.clone()),
        ]
    }
}
