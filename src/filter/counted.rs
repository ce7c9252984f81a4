//! Local conditions on a ranked list, and the tables that are made for them once that pays.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::staked::Staked;
use crate::base::error::Result;
use crate::base::interrupt::{cached, warn_once};
use crate::base::log::note;
use crate::count::{Reach, Reading, Stretch, Tables, by_frames, by_law};
use crate::diagram::{Budget, Include, MAX_SPAN, unless_too_costly};
use crate::formula::Rank;
use crate::list::{Form, Slice};
use crate::machine::End;
use crate::order::{PathTable, Spelling};
use crate::plan::counting::{MOMENT, RANK_TABLE_BYTES, before_scanning, sums_are_dense};
use crate::score::scan_time;

pub struct Counted {
    pub reading: Arc<Reading>,
    pub tables: Staked<Tables>,
    /// Smaller ones, which know nothing of the order.
    pub unordered: Staked<(Reading, Tables)>,
    /// With every condition built in, so that a rank is one look-up for each symbol.
    pub ranks: Staked<PathTable>,
    /// Of the size of the list.
    pub bits: f64,
    /// The time after which a scan is the better way.
    pub patience: f64,
    has_warned: AtomicBool,
    /// It is asked for each rank, and to tell takes a pass over the diagram.
    is_dense: OnceLock<bool>,
}

fn all_tables(reading: &Reading, include: Include, budget: &mut Budget) -> Result<Tables> {
    Tables::new(reading, Reach::all(reading)?, include, budget)
}

fn path_table(reading: &Reading, budget: &mut Budget) -> Result<Option<PathTable>> {
    *budget = budget.clone().with_room(RANK_TABLE_BYTES);
    let (tables, sorting) = (all_tables(reading, Include::All, budget)?, reading.sorting.as_ref());
    if !tables.constrained().carried.is_empty() {
        return Ok(None);
    }
    let least_count =
        sorting.and_then(|it| if let Form::Counts(least) = it.form { Some(least) } else { None });
    let spelling =
        Spelling { parts: reading.parts(), outline: reading.list.outline(), least_count };
    PathTable::new(
        tables.diagram(),
        sorting.map(|it| it.scored()),
        spelling,
        &tables.segments,
        budget,
    )
}

impl Counted {
    pub fn new(reading: Reading) -> Result<Self> {
        let bits = reading.list.log2_size()?.map_or(0.0, |size| size.high);
        // Of hundreds of conditions, a few tell enough.
        let (all, few) =
            (reading.conditions().count(), reading.conditions().take(8).map(|it| &it.0));
        let each =
            scan_time(&Slice::whole(reading.list.clone()), few)? * (all as f64 / 8.0).max(1.0);
        let (patience, reading) = (before_scanning(bits.exp2() * each), Arc::new(reading));
        let [a, b, c] = [(); 3].map(|()| reading.clone());
        let unordered = move |budget: &mut _| {
            let with_tables =
                |it| all_tables(&it, Include::AllButWidest, budget).map(|tables| (it, tables));
            b.in_any_order()?.map(with_tables).transpose()
        };
        Ok(Self {
            tables: Staked::new("diagram", patience, move |budget| {
                all_tables(&a, Include::AllButWidest, budget).map(Some)
            }),
            unordered: Staked::new("diagram in no order", patience, unordered),
            ranks: Staked::new("tables of ranks", f64::INFINITY, move |budget| {
                path_table(&c, budget)
            }),
            reading,
            bits,
            patience,
            is_dense: OnceLock::new(),
            has_warned: AtomicBool::new(false),
        })
    }

    /// Whether a scan is short, and even the smaller diagram has cost too much beside it.
    pub fn is_better_scanned(&self) -> Result<bool> {
        Ok(self.patience < MOMENT
            && self.reading.in_any_order()?.is_some()
            && self.unordered.within(f64::INFINITY)?.is_none())
    }

    /// The size, if there is a better way to it than a descent.
    pub fn size(&self) -> Result<Option<Rank>> {
        let budget = &mut Budget::new(self.patience);
        if let Some(ranks) = self.ranks.get() {
            return Ok(Some(ranks.size().into()));
        } else if let Some(counts) = unless_too_costly(by_law(&self.reading, budget))? {
            note!("size: by a formula");
            return Ok(Some(counts.iter().map(|it| &it.1).sum::<num_bigint::BigUint>().into()));
        }
        let unordered = self.reading.in_any_order()?.filter(|it| !it.ruled.is_empty());
        let (reading, when_full) =
            (unordered.as_ref().unwrap_or(&self.reading), || self.warn_of_search());
        let has_tables = self.tables.get().is_some() || self.unordered.get().is_some();
        if !has_tables
            && let Some(size) = unless_too_costly(by_frames(reading, budget, &when_full))?
        {
            note!("size: by a search that keeps counts, as all conditions are rules");
            return Ok(Some(size));
        }
        let Some((_, tables)) = self.unordered.within(f64::INFINITY)?.map(|it| &**it) else {
            if self.is_better_scanned()? {
                self.tables.give_up();
            }
            return self.in_one_pass(End::First, None);
        };
        match tables.constrained().root_at(0) {
            Some((root, length)) => {
                tables.counter.count(&root, length, &mut Budget::new(self.patience))
            }
            None => Ok(Some(Rank::ZERO)),
        }
    }

    /// The members from an end to `last`, or all, where the lists of sums are too many to keep and
    /// too dense to gain by meeting in the middle, as in a knapsack of integers.
    pub fn in_one_pass(&self, from: End, last: Option<&[u32]>) -> Result<Option<Rank>> {
        let Some(tables) = self.tables.after(f64::INFINITY)? else { return Ok(None) };
        let is_dense = || match &tables.constrained().carried[..] {
            [only] => {
                only.span <= MAX_SPAN
                    && sums_are_dense(only.span, self.bits)
                    && !tables.counter.is_small(self.bits)
            }
            _ => false,
        };
        if !*cached(&self.is_dense, || Ok(is_dense()))? {
            return Ok(None);
        }
        note!("counts: in one pass, as they are too many to keep");
        let stretch = Stretch::up_to(self.reading.clone(), tables.clone(), from, last)?;
        unless_too_costly(stretch.size(&mut Budget::new(self.patience)))
    }

    /// Whether new tables give the count in a moment. Nothing that is cached has a say in that.
    pub fn is_quick_from_scratch(&self) -> Result<bool> {
        let budget = &mut Budget::new(MOMENT);
        let tables =
            unless_too_costly(all_tables(&self.reading, Include::AllButWidest, budget).map(Some))?;
        let Some(tables) = tables else { return Ok(false) };
        for (root, length) in
            (0..tables.diagram().roots.len()).filter_map(|it| tables.constrained().root_at(it))
        {
            if tables.counter.count(&root, length, budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn warn_of_search(&self) -> Result<()> {
        warn_once(&self.has_warned, || {
            "the tables for these conditions do not fit in memory (at most 1 GiB), so this is a \
             search, which may take very long; it goes on, and Ctrl-C ends it"
                .into()
        })
    }
}
