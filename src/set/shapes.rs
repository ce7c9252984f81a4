//! The [`Branches`] of each kind of set.

use std::sync::Arc;

use super::branches::{Branches, Node, first_open};
use super::history::{OfLargePool, Tallied};
use super::selections::{OfCounts, OfPicks};
use super::{Caps, Content, Slope, Unread};
use crate::error::Result;
use crate::interrupt::tick;

/// What the words of a list are, whatever their order. It has at least one.
#[derive(Clone)]
pub enum Shape {
    /// The valid arrangements. If they end at height -1, only the last symbol may go there.
    Content(Content),
    /// Complete Lukasiewicz words of this width over some ascending symbols, 0 among them.
    Paths {
        width: usize,
        symbols: Vec<u32>,
        flat_width: usize,
    },
    Bits {
        length: usize,
        fewest: usize,
        most: usize,
    },
    /// So many symbols of a content, in any order.
    Partial(Content, usize),
    /// So many items, ascending.
    Picks(Caps, usize),
    /// How often each item is among so many, plus `least`.
    Counts {
        caps: Caps,
        chosen: usize,
        least: usize,
    },
}

impl Shape {
    /// How many different symbols its content has, or 0 if it has none.
    pub fn classes(&self) -> usize {
        match self {
            Self::Content(content) | Self::Partial(content, _) => content.symbols.len(),
            _ => 0,
        }
    }

    pub fn branches(&self, from_left: bool) -> Result<Arc<dyn Branches>> {
        Ok(match *self {
            Self::Content(ref content) => {
                Arc::new(OfContent { content: content.clone(), length: content.length, from_left })
            }
            Self::Partial(ref content, length) if content.symbols.len() > 16 * length => {
                let inner = Arc::new(OfLargePool { content: content.clone(), length });
                Arc::new(Tallied { inner, from_left, is_padded: false })
            }
            Self::Partial(ref content, length) => {
                Arc::new(OfContent { content: content.clone(), length, from_left })
            }
            Self::Paths { width, ref symbols, flat_width } => {
                Arc::new(OfPaths::new(width, symbols.clone(), flat_width, from_left)?)
            }
            Self::Bits { length, fewest, most } => {
                Arc::new(OfBits { length, fewest, most, from_left })
            }
            Self::Picks(ref caps, chosen) => Arc::new(OfPicks::new(caps, chosen, from_left)),
            Self::Counts { ref caps, chosen, least } => {
                Arc::new(OfCounts::new(caps, chosen, least, from_left))
            }
        })
    }
}

/// The level is the height where the read and the unread part meet.
struct OfContent {
    content: Content,
    /// Less than that of the content only if it is free.
    length: usize,
    from_left: bool,
}

impl OfContent {
    #[inline]
    fn level_after(&self, node: &Node, symbol: u32) -> i64 {
        node.level + self.content.slope.rise(symbol) * if self.from_left { 1 } else { -1 }
    }

    #[inline]
    fn class(&self, symbol: u32) -> usize {
        self.content.symbols.partition_point(|&it| it < symbol)
    }
}

impl Branches for OfContent {
    fn root(&self) -> Node {
        let (Content { counts, .. }, length) = (&self.content, &self.length);
        let level = if self.from_left { 0 } else { self.content.height() };
        let classes = 0..counts.len();
        Node { left: *length, level, counts: counts.iter().map(|&it| it as u32).collect(), classes }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        let symbols = &self.content.symbols;
        first_open(node.classes.clone(), symbols, (start, downward), |&class| {
            node.counts[class] > 0
                && (node.left == 1 || self.level_after(node, symbols[class]) >= 0)
        })
    }

    fn take(&self, node: &mut Node, symbol: u32) {
        (node.level, node.left) = (self.level_after(node, symbol), node.left - 1);
        node.counts[self.class(symbol)] -= 1;
        let is_left = |class: &usize| node.counts[*class] > 0;
        let first = node.classes.clone().find(is_left);
        node.classes = first
            .map_or(0..0, |first| first..node.classes.clone().rfind(is_left).unwrap_or(first) + 1);
    }

    fn put_back(&self, node: &mut Node, symbol: u32) {
        let (class, classes) = (self.class(symbol), &node.classes);
        let start = if classes.is_empty() { class } else { classes.start.min(class) };
        (node.classes, node.left) = (start..classes.end.max(class + 1), node.left + 1);
        node.counts[class] += 1;
    }

    fn most_nodes(&self) -> f64 {
        let contents = self.content.counts.iter().map(|&count| count as f64 + 1.0).product();
        (self.content.counts.len() as f64 + 1.0).powf(self.length as f64).min(contents)
    }

    fn unread(&self, node: &Node, symbol: u32) -> Unread {
        let mut unread = Unread { length: node.left as u32, sum: 0, larger: 0, smaller: 0 };
        if self.length < self.content.length {
            // What will be read is not known, so an inversion is told of at its second symbol.
            let class = self.class(symbol);
            let others = if self.from_left { class + 1..node.counts.len() } else { 0..class };
            let read =
                others.map(|other| self.content.counts[other] as u32 - node.counts[other]).sum();
            return Unread { larger: read, smaller: read, ..unread };
        }
        for (&other, &count) in self.content.symbols.iter().zip(&node.counts) {
            unread.sum += i64::from(other) * i64::from(count);
            unread.larger += count * u32::from(other > symbol);
            unread.smaller += count * u32::from(other < symbol);
        }
        unread
    }

    fn knows_inversions(&self) -> bool {
        true
    }
}

/// The level is the height where the read and the unread part meet.
struct OfPaths {
    width: usize,
    symbols: Vec<u32>,
    flat_width: usize,
    from_left: bool,
    /// By sum, the fewest symbols that have it, or `u32::MAX`. Zeros can make up any more.
    fewest: Vec<u32>,
}

impl OfPaths {
    fn new(width: usize, symbols: Vec<u32>, flat_width: usize, from_left: bool) -> Result<Self> {
        let mut fewest = vec![0u32];
        for sum in 1..=width {
            let before = symbols[1..].iter().filter_map(|&it| sum.checked_sub(it as usize));
            fewest.push(before.map(|it| fewest[it].saturating_add(1)).min().unwrap_or(u32::MAX));
            tick(2 * symbols.len())?;
        }
        Ok(Self { width, symbols, flat_width, from_left, fewest })
    }

    fn width_of(&self, symbol: u32) -> usize {
        if symbol == 1 { self.flat_width } else { 1 }
    }

    fn direction(&self) -> i64 {
        if self.from_left { 1 } else { -1 }
    }

    fn unread_sum(&self, left: usize, level: i64) -> i64 {
        left as i64 - level * self.direction()
    }
}

impl Branches for OfPaths {
    fn root(&self) -> Node {
        Node { left: self.width, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        first_open(0..self.symbols.len(), &self.symbols, (start, downward), |&class| {
            let symbol = self.symbols[class];
            let level = node.level + Slope::LUKASIEWICZ.rise(symbol) * self.direction();
            node.left.checked_sub(self.width_of(symbol)).is_some_and(|left| {
                let fewest = usize::try_from(self.unread_sum(left, level))
                    .ok()
                    .and_then(|sum| self.fewest.get(sum));
                level >= 0 && fewest.is_some_and(|&fewest| fewest as usize <= left)
            })
        })
    }

    fn take(&self, node: &mut Node, symbol: u32) {
        node.level += Slope::LUKASIEWICZ.rise(symbol) * self.direction();
        node.left -= self.width_of(symbol);
    }

    fn put_back(&self, node: &mut Node, symbol: u32) {
        node.left += self.width_of(symbol);
    }

    fn most_nodes(&self) -> f64 {
        (self.width as f64 + 1.0).powi(2) / if self.symbols.last() > Some(&2) { 2.0 } else { 4.0 }
    }

    fn unread(&self, node: &Node, _: u32) -> Unread {
        let sum = self.unread_sum(node.left, node.level);
        Unread { length: node.left as u32, sum, larger: 0, smaller: 0 }
    }
}

/// The level is the number of ones that have been read.
struct OfBits {
    length: usize,
    fewest: usize,
    most: usize,
    from_left: bool,
}

impl Branches for OfBits {
    fn root(&self) -> Node {
        Node { left: self.length, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        first_open(0..2, &[0, 1], (start, downward), |bit| {
            let ones = node.level as usize + bit;
            ones <= self.most && ones + node.left > self.fewest
        })
    }

    fn take(&self, node: &mut Node, bit: u32) {
        (node.level, node.left) = (node.level + i64::from(bit), node.left - 1);
    }

    fn put_back(&self, node: &mut Node, _: u32) {
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        (self.length as f64 + 1.0)
            * (self.most.min(self.length - self.fewest).min(self.length / 2) as f64 + 1.0)
    }

    /// The unread ones are not known, so an inversion is told of when its second symbol is read.
    fn unread(&self, node: &Node, bit: u32) -> Unread {
        let (ones, zeros) =
            (node.level as u32, (self.length - node.left) as u32 - node.level as u32);
        let inversions = if self.from_left { ones * (1 - bit) } else { zeros * bit };
        Unread { length: node.left as u32, sum: 0, larger: inversions, smaller: inversions }
    }

    fn knows_inversions(&self) -> bool {
        true
    }
}
