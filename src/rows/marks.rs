//! Words that are sums of what some picks add. Picks share their tables, and may be far fewer.
//! Sums wrap, so a pick may also take away.

use std::sync::Arc;

use crate::base::switch;
use crate::machine::{Arrangements, Caps, Counts, End, Picks, Slope, SymbolOrder, Word};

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
    /// With the picks in the same order, if the words are better read by them.
    pub fn of(order: &SymbolOrder) -> Option<(Self, SymbolOrder)> {
        let (machine, from) = (&order.machine, order.machine.from());
        let picks = |caps, chosen, from, descending| SymbolOrder {
            descending,
            ..SymbolOrder::ascending(Arc::new(Picks::new(caps, chosen, from)))
        };
        let (caps, chosen, base, marked) =
            match (machine.downcast::<Arrangements>(), machine.downcast()) {
                (Some(all @ Arrangements { content, .. }), _)
                    if all.is_whole()
                        && content.slope == Slope::FREE
                        && content.symbols.len() == 2 =>
                {
                    let rare = usize::from(content.counts[1] < content.counts[0]);
                    let [common, marked] = [1 - rare, rare].map(|class| content.symbols[class]);
                    (Caps::Once { items: content.length }, content.counts[rare], common, marked)
                }
                (_, Some(&Counts { ref caps, chosen, least, .. })) => {
                    let (parts, base) = (caps.items(), least as u32);
                    if caps.allow_any(chosen) && (2..chosen / 4).contains(&parts) {
                        let cuts = Caps::Uniform { items: chosen + 1, cap: parts - 1 };
                        let marks = Self::Cuts { base, total: chosen as u32, parts, from };
                        return Some((marks, picks(cuts, parts - 1, End::First, order.descending)));
                    }
                    (caps.clone(), chosen, base, base.saturating_add(1))
                }
                _ => return None,
            };
        let is_sparse = chosen > 0 && chosen * switch::threshold(SPARSE, 2) <= caps.items();
        // From the left, an earlier pick makes a larger word if it raises its cell.
        let descending = order.descending ^ (from == End::First) ^ (marked < base);
        let marks = Self::Counts { base, step: marked.wrapping_sub(base) };
        is_sparse.then(|| (marks, picks(caps, chosen, from, descending)))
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
