//! The tree of a sorted list as [`Rules`], whose states are numbers.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::list::Tree;
use crate::order::sorted::Cursor;
use crate::set::{Node, Rules, Unread};

/// It is asked about one layer after another, and keeps only two.
pub struct Numbered(RefCell<Layers>);

struct Layers {
    cursor: Cursor,
    present: Vec<Node>,
    next: Vec<Node>,
    numbers: FxHashMap<Node, u32>,
}

impl Numbered {
    /// With the state of the root: how much is unread, and a number.
    pub fn new(tree: &Tree) -> (Self, (usize, u32)) {
        let cursor = Cursor::new(tree, tree.descending);
        let (root, present) = ((cursor.node.left, 0), vec![cursor.node.clone()]);
        (
            Self(RefCell::new(Layers {
                cursor,
                present,
                next: Vec::new(),
                numbers: FxHashMap::default(),
            })),
            root,
        )
    }
}

impl Rules for Numbered {
    type State = (usize, u32);

    /// Two copies of a node, in collections that may be half empty, with their counts or a tally.
    fn bytes_per_state(&self) -> usize {
        4 * size_of::<Node>() + 8 * self.0.borrow().cursor.node.counts.len().max(32)
    }

    fn last_symbols(
        &self,
        (left, number): (usize, u32),
        mut visit: impl FnMut(u32, Unread, (usize, u32)),
    ) {
        let Layers { cursor, present, next, numbers } = &mut *self.0.borrow_mut();
        if present[0].left != left {
            (*present, *numbers) = (std::mem::take(next), FxHashMap::default());
        }
        cursor.node.clone_from(&present[number as usize]);
        let mut branch = cursor.first_branch();
        while let Some(symbol) = branch {
            cursor.push(symbol);
            let number = numbers.get(&cursor.node).copied().unwrap_or_else(|| {
                numbers.insert(cursor.node.clone(), next.len() as u32);
                next.push(cursor.node.clone());
                next.len() as u32 - 1
            });
            visit(symbol, cursor.tree.branches.unread(&cursor.node, symbol), (left - 1, number));
            cursor.pop();
            branch = cursor.branch_after(symbol);
        }
    }
}
