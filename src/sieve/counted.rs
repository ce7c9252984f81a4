//! Local conditions on a ranked list, and the tables that are made for them once that pays.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::counter::Counter;
use super::search::Search;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::{cached, warn_once};
use crate::list::End;
use crate::score::count::{
    Budget, Include, MAX_SPAN, Product, Reading, laws, members_up_to, unless_too_costly,
};
use crate::set::Word;
use crate::switch;

/// No tables are tried for fewer nanoseconds of searching than this.
const LEAST_STAKE: u64 = 20_000;
/// Tables that fit take less time than this.
const AMPLE: f64 = 1e11;
const MOMENT: f64 = 1e8;

pub struct Counted {
    pub reading: Arc<Reading>,
    search: OnceLock<Arc<Search>>,
    /// `None` inside if it does not fit.
    by_parts: OnceLock<Option<Arc<Counter>>>,
    by_paths: OnceLock<Option<Arc<Counter>>>,
    /// The nanoseconds that have gone into searches, in all and at the last try for tables.
    stake: AtomicU64,
    stake_when_tried: AtomicU64,
    has_warned: AtomicBool,
}

impl Counted {
    pub fn new(reading: Reading) -> Self {
        Self {
            reading: Arc::new(reading),
            search: OnceLock::new(),
            by_parts: OnceLock::new(),
            by_paths: OnceLock::new(),
            stake: AtomicU64::new(0),
            stake_when_tried: AtomicU64::new(0),
            has_warned: AtomicBool::new(false),
        }
    }

    pub fn search(&self) -> Result<Arc<Search>> {
        cached(&self.search, || Search::new(self.reading.clone()).map(Arc::new)).cloned()
    }

    /// Whether the tables are known not to fit.
    pub fn has_no_counter(&self) -> bool {
        self.by_parts.get().is_some_and(Option::is_none)
    }

    /// The tables, if they take no longer than all searches would have after `work` more.
    /// Each try may take four times as long as the last, so the failed ones cost little.
    pub fn counter_after(&self, work: f64) -> Result<Option<Arc<Counter>>> {
        if let Some(known) = self.by_parts.get() {
            return Ok(known.clone());
        }
        let (mut budget, mut stake) = (Budget::new(f64::INFINITY), 0);
        if work < AMPLE && switch::takes("Search") {
            return Ok(None);
        } else if work < AMPLE && !switch::takes("Tables") {
            stake = self.stake.fetch_add(work as u64, Relaxed) + work as u64;
            if stake < LEAST_STAKE.max(4 * self.stake_when_tried.load(Relaxed)) {
                return Ok(None);
            }
            budget = Budget::new(stake as f64);
        }
        let counter = self.new_counter(&mut budget)?;
        if counter.is_none() && budget.is_out_of_time() {
            self.stake_when_tried.store(stake, Relaxed);
            return Ok(None);
        }
        Ok(self.by_parts.get_or_init(|| counter.map(Arc::new)).clone())
    }

    /// Smaller tables, which know nothing of the order, if the list has them.
    pub fn counter_of_paths(&self) -> Result<Option<Arc<Counter>>> {
        let make = || {
            let budget = &mut Budget::new(f64::INFINITY);
            let product = Product::of_paths(&self.reading, Include::AllButWidest, budget);
            Ok(Counter::of(product, budget)?.map(Arc::new))
        };
        cached(&self.by_paths, make).cloned()
    }

    /// The size, if there is a better way to it than a descent.
    pub fn size_in_any_order(&self) -> Result<Option<Rank>> {
        let budget = &mut Budget::new(f64::INFINITY);
        if let Some(counts) = unless_too_costly(laws::distribution(&self.reading, budget))? {
            return Ok(Some(counts.iter().map(|it| &it.1).sum::<num_bigint::BigUint>().into()));
        }
        let Some(counter) = self.counter_of_paths()? else {
            return self.in_one_pass(End::First, None);
        };
        match counter.product.root_at(0) {
            Some((root, length)) => counter.count(&root, length, &mut Budget::new(f64::INFINITY)),
            None => Ok(Some(Rank::ZERO)),
        }
    }

    /// The members from an end to `last`, or all, where the lists of sums are too many to keep and
    /// too dense to gain by meeting in the middle, as in a knapsack of integers.
    pub fn in_one_pass(&self, from: End, last: Option<&Word>) -> Result<Option<Rank>> {
        let bits = self.reading.list.log2_size()?.map_or(0.0, |size| size.high);
        let is_dense = |counter: &Counter| match &counter.product.loose[..] {
            [loose] => loose.span <= MAX_SPAN && loose.span as f64 <= (bits / 2.0 - 8.0).exp2(),
            _ => false,
        };
        if !self.counter_after(f64::INFINITY)?.is_some_and(|it| is_dense(&it) && !it.is_small(bits))
        {
            return Ok(None);
        }
        unless_too_costly(members_up_to(
            self.reading.clone(),
            from,
            last,
            &mut Budget::new(f64::INFINITY),
        ))
    }

    /// Whether new tables give the count in a moment. Nothing that is cached has a say in that.
    pub fn is_quick_from_scratch(&self) -> Result<bool> {
        let budget = &mut Budget::new(MOMENT);
        let Some(counter) = self.new_counter(budget)? else { return Ok(false) };
        for (root, length) in
            (0..counter.product.graph.roots.len()).filter_map(|it| counter.product.root_at(it))
        {
            if counter.count(&root, length, budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn new_counter(&self, budget: &mut Budget) -> Result<Option<Counter>> {
        let ends = (self.reading.word_at_end(End::First)?, End::First, None);
        Counter::of(Product::of_parts(&self.reading, ends, Include::AllButWidest, budget), budget)
    }

    pub fn warn_of_search(&self) -> Result<()> {
        warn_once(&self.has_warned, || {
            "the tables for these conditions do not fit in memory (at most 1 GiB), so this is a \
             search, which may take very long; it goes on, and Ctrl-C ends it"
                .into()
        })
    }
}
