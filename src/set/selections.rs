//! Selections from a pool, as trees: of their *picks*, which ascend, and of their counts.

use std::sync::Arc;

use super::Word;
use super::branches::{Branches, Node, Share};

/// Each item as often as its count, less `least`.
pub fn picks_of(counts: &[u32], least: u32) -> Word {
    (0..)
        .zip(counts)
        .flat_map(|(item, &count)| std::iter::repeat_n(item, (count - least) as usize))
        .collect()
}

/// How often each of so many items is picked, plus `least`.
pub fn counts_of(picks: &[u32], items: usize, least: u32) -> Word {
    let mut counts = vec![least; items];
    picks.iter().for_each(|&item| counts[item as usize] += 1);
    counts
}

/// How often each item may be chosen.
#[derive(Clone)]
pub enum Caps {
    Once {
        items: usize,
    },
    /// The same for each.
    Uniform {
        items: usize,
        cap: usize,
    },
    /// Holds 0, and then the running totals of caps that are positive.
    Each(Arc<[usize]>),
}

impl Caps {
    pub fn of_each(caps: impl Iterator<Item = usize>) -> Self {
        let totals = caps.scan(0, |total, cap| Some(std::mem::replace(total, *total + cap) + cap));
        Self::Each([0].into_iter().chain(totals).collect())
    }

    pub fn items(&self) -> usize {
        match self {
            Self::Once { items } | Self::Uniform { items, .. } => *items,
            Self::Each(totals) => totals.len() - 1,
        }
    }

    /// The caps of the items before this one, added up.
    #[inline]
    pub fn before(&self, item: usize) -> usize {
        match self {
            Self::Once { .. } => item,
            Self::Uniform { cap, .. } => item * cap,
            Self::Each(totals) => totals[item],
        }
    }

    #[inline]
    pub fn of(&self, item: usize) -> usize {
        self.before(item + 1) - self.before(item)
    }

    pub fn total(&self) -> usize {
        self.before(self.items())
    }

    /// The item at a place in the pool, where each stands as often as its cap.
    #[inline]
    fn item_at(&self, place: usize) -> usize {
        match self {
            Self::Once { .. } => place,
            Self::Uniform { cap, .. } => place / cap,
            Self::Each(totals) => totals.partition_point(|&total| total <= place) - 1,
        }
    }

    pub fn reversed(&self) -> Self {
        match self {
            Self::Each(_) => Self::of_each((0..self.items()).rev().map(|item| self.of(item))),
            same => same.clone(),
        }
    }

    /// Whether no selection of so many is held back by a cap.
    pub fn allow_any(&self, chosen: usize) -> bool {
        matches!(*self, Self::Uniform { cap, .. } if cap >= chosen)
    }
}

/// The level is the number of places in the pool that are passed, from the end that is read first.
pub(super) struct OfPicks {
    /// From that end.
    caps: Caps,
    chosen: usize,
    from_left: bool,
}

impl OfPicks {
    pub(super) fn new(caps: &Caps, chosen: usize, from_left: bool) -> Self {
        Self { caps: if from_left { caps.clone() } else { caps.reversed() }, chosen, from_left }
    }

    /// Between an item and its number from the end that is read first.
    #[inline]
    pub(super) fn turned(&self, item: usize) -> usize {
        if self.from_left { item } else { self.caps.items() - 1 - item }
    }

    /// The level after so many picks of the item that has this number.
    pub(super) fn level_at(&self, number: usize, picks: u32) -> i64 {
        let used = if self.caps.allow_any(self.chosen) { 0 } else { picks };
        self.caps.before(number) as i64 + i64::from(used)
    }
}

/// The first of `least..=most`, from `start` upwards or downwards.
#[inline]
pub(super) fn first_within(least: usize, most: usize, start: u32, downward: bool) -> Option<u32> {
    let symbol = if downward { most.min(start as usize) } else { least.max(start as usize) };
    (least..=most).contains(&symbol).then_some(symbol as u32)
}

impl Branches for OfPicks {
    fn root(&self) -> Node {
        Node { left: self.chosen, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        let [a, b] = [node.level as usize, self.caps.total() - node.left]
            .map(|place| self.turned(self.caps.item_at(place)));
        first_within(a.min(b), a.max(b), start, downward)
    }

    fn take(&self, node: &mut Node, item: u32) {
        // With no cap in reach, nodes need not differ by how often an item has been taken.
        let used = usize::from(!self.caps.allow_any(self.chosen));
        node.level =
            (self.caps.before(self.turned(item as usize)).max(node.level as usize) + used) as i64;
        node.left -= 1;
    }

    fn put_back(&self, node: &mut Node, _: u32) {
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        let levels = if self.caps.allow_any(self.chosen) {
            self.caps.items()
        } else {
            self.caps.total() - self.chosen + 1
        };
        (self.chosen as f64 + 1.0) * levels as f64
    }

    fn share(&self, node: &Node) -> Option<Share> {
        let (places, level) = match self.caps {
            Caps::Once { items } => (items - node.level as usize, self.chosen - node.left),
            ref caps if caps.allow_any(self.chosen) => {
                (caps.items() - caps.item_at(node.level as usize) + node.left - 1, 0)
            }
            _ => return None,
        };
        let mut factors = 0..node.left.min(places - node.left);
        let words = factors
            .try_fold(1usize, |words, at| Some(words.checked_mul(places - at)? / (at + 1)))?;
        Some(Share {
            widest: Node { level: level as i64, ..node.clone() },
            words,
            is_last: self.from_left,
        })
    }

    fn sorted_branch(&self, node: &Node) -> Option<u32> {
        match self.caps {
            Caps::Once { .. } => Some(node.left as u32 - 1),
            _ => self.symbol_from(node, 0, true),
        }
    }
}

/// A symbol is an item's count, plus `least`. The level is how many are still to be chosen.
pub(super) struct OfCounts {
    /// From the end that is read last.
    caps: Caps,
    chosen: usize,
    least: usize,
}

impl OfCounts {
    pub(super) fn new(caps: &Caps, chosen: usize, least: usize, from_left: bool) -> Self {
        Self { caps: if from_left { caps.reversed() } else { caps.clone() }, chosen, least }
    }
}

impl Branches for OfCounts {
    fn root(&self) -> Node {
        Node { left: self.caps.items(), level: self.chosen as i64, ..Node::default() }
    }

    fn symbol_from(&self, node: &Node, start: u32, downward: bool) -> Option<u32> {
        let (item, wanted) = (node.left - 1, node.level as usize);
        let (fewest, most) =
            (wanted.saturating_sub(self.caps.before(item)), self.caps.of(item).min(wanted));
        first_within(self.least + fewest, self.least + most, start, downward)
    }

    fn take(&self, node: &mut Node, symbol: u32) {
        (node.level, node.left) =
            (node.level - (i64::from(symbol) - self.least as i64), node.left - 1);
    }

    fn put_back(&self, node: &mut Node, _: u32) {
        node.left += 1;
    }

    fn most_nodes(&self) -> f64 {
        (self.caps.items() as f64 + 1.0) * (self.chosen as f64 + 1.0)
    }
}
