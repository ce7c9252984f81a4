//! Selections with repeats, as their picks or as their counts. Compositions are such counts.
//!
//! With no caps they are subsets, rank for rank: add 0, 1, 2... to the picks (stars and bars).

use std::sync::Arc;

use super::combinations::combinations;
use super::multiset::multiset_permutations;
use super::subsets::subsets;
use crate::base::error::{Error, Result, reject};
use crate::base::limits::{MAX_SYMBOL, check_length};
use crate::formula::{ClosedForm, Rank, Selections};
use crate::list::{
    Access, AnyList, Bounds, Contents, Form, Moves, Order, Outline, Sorting, empty, operation_cost,
};
use crate::machine::{Caps, Counts, Picks, SymbolOrder, Word, check_symbols, counts_of, picks_of};
use crate::order::sorted::{Ranking, Sorted, sorted};

/// Their picks, and their counts rank for rank. A uniform cap is at most `chosen`, and at least 1.
pub fn selections(caps: Caps, chosen: usize, order: Order) -> Result<(AnyList, AnyList)> {
    let items = caps.items();
    if items == 0 || (!caps.allow_any(chosen) && chosen > caps.total()) {
        let none = |width| if chosen == 0 { multiset_permutations(&[]) } else { Ok(empty(width)) };
        return Ok((none(chosen)?, none(items)?));
    }
    check_length(items.max(chosen))?;
    let ranks = Arc::new(SelectionRanks::new(caps.clone(), chosen, order)?);
    let order = order.of(Arc::new(Picks::new(caps, chosen, order.from())));
    let sorting = Sorting::plain(order, outline(chosen, items - 1));
    Ok((Sorted::list(sorting, OfPicks(ranks.clone())), counts(ranks, 0, false)))
}

/// The ways to share out `spare` among `parts` that each have `least`, and may get `cap` more.
/// There is a way, and a part.
pub fn compositions(
    parts: usize,
    spare: usize,
    least: usize,
    cap: usize,
    order: Order,
) -> Result<AnyList> {
    check_length(parts)?;
    // A cap does not lift this, since a step adds up the parts in a `u32`.
    if least.saturating_add(spare) > MAX_SYMBOL as usize {
        let limit = "total - (parts - 1) * min_part may be at most 4,294,967,295";
        return Err(Error::Limit(limit.into()));
    }
    counts_under(Caps::Uniform { items: parts, cap: cap.min(spare).max(1) }, spare, least, order)
}

/// The same, where a cap may be 0.
pub(super) fn counts_under(
    caps: Caps,
    spare: usize,
    least: usize,
    order: Order,
) -> Result<AnyList> {
    Ok(counts(Arc::new(SelectionRanks::new(caps, spare, order)?), least, order == Order::Lex))
}

fn outline(width: usize, largest: usize) -> Outline {
    let (contents, access, moves) = (Contents::Several, Access::Ranked, Moves::None);
    Outline { width, largest_symbol: largest as u32, contents, access, moves }
}

/// Lex order on picks has the largest counts first, unless it `is_reversed`.
fn counts(ranks: Arc<SelectionRanks>, least: usize, is_reversed: bool) -> AnyList {
    let (caps, chosen, order) = (ranks.caps.clone(), ranks.chosen, ranks.order);
    let most = (0..caps.items()).map(|item| caps.of(item)).max().unwrap_or(0).min(chosen);
    let outline = outline(caps.items(), least + most);
    let (order, form) = match order {
        Order::CoolLex => {
            (order.of(Arc::new(Picks::new(caps, chosen, order.from()))), Form::Counts(least as u32))
        }
        _ => {
            let machine = Arc::new(Counts::new(caps, chosen, least, order.from()));
            let descending = order == Order::Lex && !is_reversed;
            (SymbolOrder { descending, ..order.of(machine) }, Form::Plain)
        }
    };
    Sorted::list(
        Sorting { order, form, outline },
        OfCounts { ranks, least: least as u32, is_reversed },
    )
}

enum Way {
    Subsets(AnyList),
    /// Lex order is colex order backwards, on the pool backwards.
    ByCounts(Selections),
}

struct SelectionRanks {
    caps: Caps,
    chosen: usize,
    order: Order,
    bounds: Bounds,
    way: Way,
}

impl SelectionRanks {
    fn new(caps: Caps, chosen: usize, order: Order) -> Result<Self> {
        let items = caps.items();
        let uncapped = |chosen| ClosedForm::multinomial(&[items - 1, chosen]).log2();
        let bounds = match caps.allow_any(chosen) {
            true => Bounds::between(uncapped(chosen), uncapped(chosen)),
            // As many leave out so many, and there are more the nearer that is to a half.
            false => {
                let fewer = chosen.min(caps.total() - chosen);
                let items = (0..items).filter(|&item| caps.of(item) > 0).count();
                let distinct = fewer.min(items / 2);
                Bounds::between(
                    ClosedForm::multinomial(&[distinct, items - distinct]).log2(),
                    uncapped(fewer),
                )
            }
        };
        let way = if caps.allow_any(chosen) && chosen <= 64 * items * items {
            let (pool, bits) = (items + chosen - 1, combinations(items + chosen - 1, chosen)?);
            Way::Subsets(sorted(&subsets(pool, chosen)?, order, Some(&bits))?.0)
        } else {
            let read = if order == Order::Lex { caps.reversed() } else { caps.clone() };
            let each = (0..items).map(|item| read.of(item)).collect();
            Way::ByCounts(Selections::new(
                each,
                chosen,
                order == Order::CoolLex,
                [bounds.low, bounds.high],
            ))
        };
        Ok(Self { caps, chosen, order, bounds, way })
    }

    fn size(&self) -> Result<Rank> {
        match &self.way {
            Way::Subsets(subsets) => subsets.size(),
            Way::ByCounts(selections) => selections.size(),
        }
    }

    fn reversed_if(&self, is_reversed: bool, rank: Rank) -> Result<Rank> {
        Ok(if is_reversed { &(&self.size()? - &Rank::ONE) - &rank } else { rank })
    }

    fn mirrored(&self, mut counts: Word) -> Word {
        if self.order == Order::Lex {
            counts.reverse();
        }
        counts
    }

    fn rank_of_picks(&self, picks: &[u32]) -> Result<Rank> {
        match &self.way {
            Way::Subsets(subsets) => {
                subsets.rank(&picks.iter().zip(0..).map(|(item, at)| item + at).collect::<Word>())
            }
            Way::ByCounts(_) => self.rank_of_counts(counts_of(picks, self.caps.items(), 0)),
        }
    }

    fn rank_of_counts(&self, counts: Word) -> Result<Rank> {
        match &self.way {
            Way::Subsets(_) => self.rank_of_picks(&picks_of(&counts, 0)),
            Way::ByCounts(it) => {
                self.reversed_if(self.order == Order::Lex, it.rank(&self.mirrored(counts))?)
            }
        }
    }

    fn picks_at(&self, rank: &Rank) -> Result<Word> {
        Ok(match &self.way {
            Way::Subsets(subsets) => {
                subsets.unrank(rank)?.iter().zip(0..).map(|(place, at)| place - at).collect()
            }
            Way::ByCounts(_) => picks_of(&self.counts_at(rank)?, 0),
        })
    }

    fn counts_at(&self, rank: &Rank) -> Result<Word> {
        Ok(match &self.way {
            Way::Subsets(_) => counts_of(&self.picks_at(rank)?, self.caps.items(), 0),
            Way::ByCounts(it) => self
                .mirrored(it.unrank(&self.reversed_if(self.order == Order::Lex, rank.clone())?)?),
        })
    }

    fn cost(&self) -> f64 {
        match &self.way {
            Way::Subsets(subsets) => subsets.rank_cost() + 10.0 * self.chosen as f64,
            Way::ByCounts(selections) => selections.operations() * operation_cost(self.bounds.high),
        }
    }
}

struct OfPicks(Arc<SelectionRanks>);

impl Ranking for OfPicks {
    fn log2_size(&self) -> Bounds {
        self.0.bounds
    }

    fn size(&self) -> Result<Rank> {
        self.0.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        let SelectionRanks { caps, chosen, .. } = &*self.0;
        if word.len() != *chosen {
            reject!("it has {} items, not {chosen}", word.len());
        } else if let Some(item) = word.iter().find(|&&item| item as usize >= caps.items()) {
            reject!("{item} is not among the {} items", caps.items());
        } else if !word.is_sorted() {
            reject!("the items are not in the order of the pool");
        }
        match word.chunk_by(|a, b| a == b).find(|run| run.len() > caps.of(run[0] as usize)) {
            Some(run @ &[item, ..]) => reject!(
                "item number {item} is chosen {} times, and there are {}",
                run.len(),
                caps.of(item as usize)
            ),
            _ => Ok(()),
        }
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.0.rank_of_picks(word)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.0.picks_at(rank)
    }

    fn rank_cost(&self) -> f64 {
        self.0.cost()
    }
}

struct OfCounts {
    ranks: Arc<SelectionRanks>,
    least: u32,
    is_reversed: bool,
}

impl Ranking for OfCounts {
    fn log2_size(&self) -> Bounds {
        self.ranks.bounds
    }

    fn size(&self) -> Result<Rank> {
        self.ranks.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        let (SelectionRanks { caps, chosen, .. }, least) = (&*self.ranks, self.least as usize);
        check_symbols(word, Some(caps.items()), u32::MAX)?;
        let (sum, total) =
            (word.iter().map(|&part| part as usize).sum::<usize>(), chosen + least * word.len());
        if sum != total {
            reject!("the sum is {sum}, not {total}");
        }
        for (position, &part) in word.iter().enumerate() {
            match (part as usize).checked_sub(least) {
                None => reject!("the part {part} at position {position} is less than {least}"),
                Some(count) if count > caps.of(position) => {
                    reject!(
                        "the part {part} at position {position} is more than {}",
                        least + caps.of(position)
                    )
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let rank =
            self.ranks.rank_of_counts(word.iter().map(|part| part - self.least).collect())?;
        self.ranks.reversed_if(self.is_reversed, rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let counts =
            self.ranks.counts_at(&self.ranks.reversed_if(self.is_reversed, rank.clone())?)?;
        Ok(counts.into_iter().map(|count| count + self.least).collect())
    }

    /// The walk through the tree of picks, told in counts.
    fn step(&self, parts: &mut Word, backward: bool) -> Option<bool> {
        let SelectionRanks { caps, chosen, order, .. } = &*self.ranks;
        let is_irregular = || (0..caps.items()).any(|item| caps.of(item) == 0);
        if *order != Order::CoolLex
            || parts.len() < 2
            || (!caps.allow_any(*chosen) && (backward || is_irregular()))
        {
            return None;
        }
        parts.iter_mut().for_each(|part| *part -= self.least);
        let has_moved = if backward { retreat_counts(parts) } else { advance_counts(parts, caps) };
        parts.iter_mut().for_each(|part| *part += self.least);
        Some(has_moved)
    }

    fn rank_cost(&self) -> f64 {
        self.ranks.cost()
    }
}

/// The lowest pick but those of item 0 goes up an item if it is alone, and else joins those. If
/// there is no room, all of its item are taken back, as with a carry.
fn advance_counts(counts: &mut [u32], caps: &Caps) -> bool {
    let Some(lowest) = (1..counts.len()).find(|&item| counts[item] > 0) else { return false };
    let has_room = |counts: &[u32], item: usize| {
        counts.get(item).is_some_and(|&count| (count as usize) < caps.of(item))
    };
    if has_room(counts, 0) && !(counts[lowest] == 1 && has_room(counts, lowest + 1)) {
        (counts[0], counts[lowest]) = (counts[0] + 1, counts[lowest] - 1);
        return true;
    }
    let Some(raised) = (lowest + 1..counts.len()).find(|&item| has_room(counts, item)) else {
        return false;
    };
    let mut left = counts[..raised].iter().sum::<u32>() - 1;
    counts[raised] += 1;
    // The others go as low as they can, but to item 1 before item 0.
    for item in [1, 0].into_iter().chain(2..raised) {
        counts[item] = left.min(caps.of(item) as u32);
        left -= counts[item];
    }
    true
}

/// The inverse, where no cap is in reach.
fn retreat_counts(counts: &mut [u32]) -> bool {
    let lowest_from = |start: usize| (start..counts.len()).find(|&item| counts[item] > 0);
    let (from, to) = match (counts[0], lowest_from(1), lowest_from(2)) {
        (1.., lowest, _) => (0, lowest.unwrap_or(counts.len() - 1)),
        (0, _, None) => return false,
        (0, _, Some(raised)) => {
            counts.swap(0, 1);
            (raised, raised - 1)
        }
    };
    (counts[from], counts[to]) = (counts[from] - 1, counts[to] + 1);
    true
}
