//! Paths of one width and several lengths, made equally long: a whole word is followed by [`PAD`]s.

use std::sync::Arc;

use super::branches::{Branches, Node};
use super::selections::first_within;
use super::{PAD, Unread};

/// The level has the width that is unread, and below that the height.
pub struct Padded {
    pub paths: Arc<dyn Branches>,
    pub width: usize,
    pub from_left: bool,
}

fn plain(node: &Node) -> Node {
    Node { left: (node.level >> 32) as usize, level: (node.level as u32).into(), ..Node::default() }
}

impl Branches for Padded {
    fn root(&self) -> Node {
        Node { left: self.width, level: (self.width as i64) << 32, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        match plain(node) {
            Node { left: 0, .. } => first_within(PAD as usize, PAD as usize, start, downward),
            plain => self.paths.symbol_from(&plain, start, downward),
        }
    }

    fn take(&self, node: &mut Node, symbol: u32) {
        let mut plain = plain(node);
        if symbol != PAD {
            self.paths.take(&mut plain, symbol);
        }
        (node.level, node.left) = ((plain.left as i64) << 32 | plain.level, node.left - 1);
    }

    fn put_back(&self, node: &mut Node, _: u32) {
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        self.paths.most_nodes() * self.width as f64 / 8.0
    }

    /// The sum is one that gives the true height. From the left, that of a whole word counts as 0.
    fn unread(&self, node: &Node, _: u32) -> Unread {
        let (height, left) = (plain(node).level, node.left as i64);
        let sum = if self.from_left { left - self.width as i64 - height } else { left + height };
        Unread { length: node.left as u32, sum, larger: 0, smaller: 0 }
    }
}
