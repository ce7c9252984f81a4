//! Sets of words as trees, read a symbol at a time from one end. No branch is a dead end.

use super::Unread;

/// All that matters of the symbols that have been read.
#[derive(Clone, Default, Eq, Hash)]
#[expect(clippy::derived_hash_with_manual_eq, reason = "both read every field")]
pub struct Node {
    /// How much of the word is unread; at 0 it is whole.
    pub left: usize,
    /// A height, a count or a position, as the set needs.
    pub level: i64,
    /// The unread symbols, by class, if the set has a content. Else it may be a tally.
    pub counts: Vec<u32>,
    /// The classes from the first to the last that are left.
    pub classes: std::ops::Range<usize>,
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        // Not `==` on the counts. Given the dangling pointer of an empty `Vec`, the AVX-512 `memcmp`
        // of glibc takes longer than a whole look-up.
        let Self { left, level, counts, classes } = self;
        (left, level, classes) == (&other.left, &other.level, &other.classes)
            && counts.iter().eq(&other.counts)
    }
}

/// A node whose words are the first or the last of a wider one's.
pub struct Share {
    pub widest: Node,
    pub words: usize,
    pub is_last: bool,
}

pub trait Branches: Send + Sync {
    fn root(&self) -> Node;
    /// The first symbol that a word goes on with, from `start` upwards or downwards.
    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32>;
    fn take(&self, node: &mut Node, symbol: u32);
    /// Undoes `take`, once the caller has restored the level.
    fn put_back(&self, node: &mut Node, symbol: u32);
    /// At most how many different nodes there are, leaving aside what a tally adds.
    fn most_nodes(&self) -> f64;

    /// What scores need to know of the step that has led to this node.
    fn unread(&self, node: &Node, _symbol: u32) -> Unread {
        Unread { length: node.left as u32, sum: 0, larger: 0, smaller: 0 }
    }

    /// Whether `unread` tells of larger and smaller symbols.
    fn knows_inversions(&self) -> bool {
        false
    }

    fn share(&self, _node: &Node) -> Option<Share> {
        None
    }

    /// For picks from the right: the least branch, if it has just the one word in which all that is
    /// unread is as low as any pool allows. Cool-lex order is colex order with that branch last.
    fn sorted_branch(&self, _node: &Node) -> Option<u32> {
        None
    }
}

/// The first of some ascending symbols whose index is in the range and `is_open`,
/// from `start` upwards or downwards.
#[inline]
pub(super) fn first_open(
    range: std::ops::Range<usize>,
    symbols: &[u32],
    (start, downward): (u32, bool),
    is_open: impl Fn(&usize) -> bool,
) -> Option<u32> {
    let class =
        match downward {
            false => (symbols.partition_point(|&it| it < start).max(range.start)..range.end)
                .find(is_open),
            true => (range.start..symbols.partition_point(|&it| it <= start).min(range.end))
                .rfind(is_open),
        };
    class.map(|class| symbols[class])
}
