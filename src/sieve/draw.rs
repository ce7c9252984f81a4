//! Uniform members without ranks: drawn from the parent until one passes, or by counts of paths.
//!
//! Every choice of a way depends on the parameters and the draws alone, never on what is cached, and
//! treats all members alike.

use std::sync::Arc;

use super::counter::Counter;
use super::sifted::Sifted;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{Drawer, End, List, word_at};
use crate::score::Workspace;
use crate::score::count::{Budget, Reading};
use crate::set::{Random, Sampler, Word, random_below};

/// So many symbols may be drawn in vain, at first and for each member that is found.
const FIRST_ALLOWANCE: u64 = 1 << 21;
const ALLOWANCE: u64 = 1 << 14;
/// Where counting is out of reach, both are this many times larger.
const PATIENCE: u64 = 1 << 7;
/// A parent of fewer bits is as quickly gone through.
const SMALL_BITS: f64 = 16.0;

/// Uniform words of any list that has a way to draw them.
struct Source<'a> {
    list: &'a dyn List,
    drawer: Option<Box<dyn Drawer + 'a>>,
    sampler: Option<Sampler<'a>>,
}

impl<'a> Source<'a> {
    fn new(list: &'a dyn List) -> Result<Self> {
        let drawer = list.sieve().map(|sieve| sieve.drawer(0)).transpose()?;
        Ok(Self { list, drawer, sampler: list.sampler()? })
    }

    /// `None` if the list is empty or would have to be walked.
    fn draw(&mut self, rng: &mut Random) -> Result<Option<Word>> {
        if let Some(sampler) = &self.sampler {
            return sampler(rng).map(Some);
        }
        if let Some(drawer) = &mut self.drawer {
            match drawer.draw(rng, false)? {
                None => self.drawer = None,
                word => return Ok(word),
            }
        }
        match (!self.list.outline().walks()).then(|| self.list.size()).transpose()? {
            None | Some(Rank::ZERO) => Ok(None),
            Some(size) => word_at(self.list, &random_below(&size.big(), rng).into(), End::First),
        }
    }
}

enum Way<'a> {
    /// Holds the factor on the allowances.
    Rejection(u64),
    Paths(Arc<Counter>, &'a Reading),
    Ranks,
}

pub struct Rejection<'a> {
    sieve: &'a Sifted,
    source: Option<Source<'a>>,
    workspaces: Vec<Workspace>,
    way: Way<'a>,
    distinct: usize,
    found: u64,
    symbols_in_vain: u64,
}

impl<'a> Rejection<'a> {
    pub fn new(sieve: &'a Sifted, distinct: usize) -> Result<Self> {
        let is_small = |bits: f64| bits < SMALL_BITS.max((4.0 * distinct as f64).log2());
        let is_large = sieve.parent.log2_size()?.is_some_and(|size| !is_small(size.high));
        Ok(Self {
            sieve,
            source: is_large.then(|| Source::new(&*sieve.parent)).transpose()?,
            workspaces: sieve.workspaces(),
            way: if is_large { Way::Rejection(1) } else { Way::Ranks },
            distinct,
            found: 0,
            symbols_in_vain: 0,
        })
    }

    /// The way to go on, once the first allowance is spent.
    fn second_way(&self) -> Result<Way<'a>> {
        let bits = self.sieve.parent.log2_size()?.map_or(0.0, |size| size.high);
        let Some(counted) = &self.sieve.counted else {
            // A walk costs about as much for each word as a draw does for each symbol.
            let is_short = bits.exp2() < (FIRST_ALLOWANCE * PATIENCE) as f64;
            return Ok(if is_short { Way::Ranks } else { Way::Rejection(PATIENCE) });
        };
        let is_small = |counter: &Arc<Counter>| counter.is_small(bits);
        let (counter, is_one_graph) = match counted.counter_of_paths()?.filter(is_small) {
            Some(counter) => (counter, true),
            None => match counted.counter_after(f64::INFINITY)?.filter(is_small) {
                Some(counter) => (
                    counter,
                    counted.reading.list.is_one_part() && !counted.reading.parts().reversed,
                ),
                None if counted.is_quick_from_scratch()? => return Ok(Way::Ranks),
                None => return Ok(Way::Rejection(PATIENCE)),
            },
        };
        // With few members, repeats would be frequent, or even all that is left.
        let has_room = is_one_graph && self.sieve.size()? > Rank::Small(4 * self.distinct as u128);
        Ok(if has_room { Way::Paths(counter, &counted.reading) } else { Way::Ranks })
    }
}

/// The path of a uniform rank, in an order of the graph's own. There is one.
fn draw_path(counter: &Counter, reading: &Reading, rng: &mut Random) -> Result<Option<Word>> {
    let (product, budget) = (&counter.product, &mut Budget::new(f64::INFINITY));
    let Some((mut place, length)) = product.root_at(0) else { return Ok(None) };
    let Some(size) = counter.count(&place, length, budget)? else { return Ok(None) };
    let (mut rank, mut plain) = (Rank::from(random_below(&size.big(), rng)), vec![0; length]);
    for length in (0..length).rev() {
        for edge in product.graph.edges_of(place.node) {
            let Some(next) = product.follow(&place, edge) else { continue };
            let Some(count) = counter.count(&next, length, budget)? else { return Ok(None) };
            tick(128 + count.bits() as usize / 8)?;
            if rank < count {
                (place, plain[length]) = (next, product.graph.edges[edge].symbol);
                break;
            }
            rank = &rank - &count;
        }
    }
    let mut word = Word::new();
    reading.show(&plain, &mut word);
    Ok(Some(word))
}

impl Drawer for Rejection<'_> {
    fn draw(&mut self, rng: &mut Random, was_wasted: bool) -> Result<Option<Word>> {
        let symbols = 16 + self.sieve.outline().width as u64;
        // A call of a user's function costs as much as many symbols.
        let symbols = symbols + 1000 * u64::from(self.sieve.outline().calls_host());
        if was_wasted {
            (self.found, self.symbols_in_vain) =
                (self.found.saturating_sub(1), self.symbols_in_vain + symbols);
        }
        loop {
            let allowance = FIRST_ALLOWANCE + self.found * ALLOWANCE;
            match (&self.way, &mut self.source) {
                (Way::Paths(counter, reading), _) => return draw_path(counter, reading, rng),
                (&Way::Rejection(factor), Some(source))
                    if self.symbols_in_vain <= allowance.saturating_mul(factor) =>
                {
                    let Some(word) = source.draw(rng)? else { return Ok(None) };
                    if self.sieve.failed(&word, &mut self.workspaces)?.is_none() {
                        self.found += 1;
                        return Ok(Some(word));
                    }
                    self.symbols_in_vain += symbols;
                    tick(4 * symbols as usize)?;
                }
                (Way::Rejection(1), _) => self.way = self.second_way()?,
                _ => return Ok(None),
            }
        }
    }
}
