//! Words that are sums of what some picks add. Picks share their tables, and may be far fewer.
//! Sums wrap, so a pick may also take away.

use crate::error::Result;
use crate::list::{End, Order, Tree};
use crate::set::{Caps, Shape, Slope, Word};
use crate::switch;

/// A word is read by the positions of its rare symbols if it has this many for each.
const SPARSE: usize = 16;

#[derive(Clone, Copy)]
pub enum Marks {
    /// Each pick of a position adds `step` to `base`.
    Counts { base: u32, step: u32 },
    /// Picks cut `total` into `parts`, each of which is added to `base`: 2 and 7 cut 9 into 2, 5, 2.
    Cuts { base: u32, total: u32, parts: usize, from: End },
}

impl Marks {
    /// With the tree of the picks, in the same order, if the words are better read by them.
    pub fn of(tree: &Tree) -> Result<Option<(Self, Tree)>> {
        let (caps, chosen, base, marked) = match *tree.shape {
            Shape::Content(ref content)
                if content.slope == Slope::FREE && content.symbols.len() == 2 =>
            {
                let rare = usize::from(content.counts[1] < content.counts[0]);
                let [common, marked] = [1 - rare, rare].map(|class| content.symbols[class]);
                (Caps::Once { items: content.length }, content.counts[rare], common, marked)
            }
            Shape::Counts { ref caps, chosen, least }
                if caps.allow_any(chosen) && (2..chosen / 4).contains(&caps.items()) =>
            {
                let (parts, from) = (caps.items(), tree.from);
                let cuts =
                    Shape::Picks(Caps::Uniform { items: chosen + 1, cap: parts - 1 }, parts - 1);
                let picks = Tree { descending: tree.descending, ..Tree::new(&cuts, Order::Lex)? };
                return Ok(Some((
                    Self::Cuts { base: least as u32, total: chosen as u32, parts, from },
                    picks,
                )));
            }
            Shape::Counts { ref caps, chosen, least } => {
                (caps.clone(), chosen, least as u32, (least as u32).saturating_add(1))
            }
            _ => return Ok(None),
        };
        if chosen == 0 || chosen * switch::threshold(SPARSE, 2) > caps.items() {
            return Ok(None);
        }
        // From the left, an earlier pick makes a larger word if it raises its cell.
        let order = if tree.from == End::First { Order::Lex } else { Order::Colex };
        let descending = tree.descending ^ (order == Order::Lex) ^ (marked < base);
        let picks = Tree { descending, ..Tree::new(&Shape::Picks(caps, chosen), order)? };
        Ok(Some((Self::Counts { base, step: marked.wrapping_sub(base) }, picks)))
    }

    pub fn base(self) -> u32 {
        let (Self::Counts { base, .. } | Self::Cuts { base, .. }) = self;
        base
    }

    /// Tells `add` of each position and amount for some picks, each with its number. If the word is
    /// to be `finished`, also for what all words have above the base.
    #[inline]
    pub fn mark(
        self,
        picks: impl Iterator<Item = (usize, u32)>,
        finished: bool,
        add: &mut impl FnMut(usize, u32),
    ) {
        match self {
            Self::Counts { step, .. } => picks.for_each(|(_, item)| add(item as usize, step)),
            Self::Cuts { total, parts, from, .. } => {
                let mut add = |part, amount| {
                    add(if from == End::First { part } else { parts - 1 - part }, amount)
                };
                add(parts - 1, if finished { total } else { 0 });
                for (number, cut) in picks {
                    add(number, cut);
                    add(number + 1, cut.wrapping_neg());
                }
            }
        }
    }

    pub fn picks(self, word: &[u32]) -> Word {
        match self {
            Self::Counts { base, step } => {
                let counts = word.iter().map(|symbol| symbol.wrapping_sub(base) / step);
                (0..)
                    .zip(counts)
                    .flat_map(|(at, count)| std::iter::repeat_n(at, count as usize))
                    .collect()
            }
            Self::Cuts { base, parts, from, .. } => {
                let read = (0..parts - 1).map(|part| {
                    word[if from == End::First { part } else { parts - 1 - part }] - base
                });
                read.scan(0, |cut, part| Some(std::mem::replace(cut, *cut + part) + part)).collect()
            }
        }
    }
}
