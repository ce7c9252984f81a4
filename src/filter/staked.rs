//! Tables that are made once enough has been lost without them: see [`crate::plan::counting`].

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::base::error::Result;
use crate::base::log::note;
use crate::diagram::{Budget, unless_too_costly};
use crate::plan::counting::next_try;

type Make<T> = Box<dyn Fn(&mut Budget) -> Result<Option<T>> + Send + Sync>;

pub struct Staked<T> {
    name: &'static str,
    make: Make<T>,
    /// No try is given more time.
    most: f64,
    /// With the time that they needed; `None` inside if they cannot be made.
    made: OnceLock<Option<(Arc<T>, f64)>>,
    stake: AtomicU64,
    /// The most time that has been given in vain.
    failed: AtomicU64,
}

impl<T> Staked<T> {
    pub fn new(
        name: &'static str,
        most: f64,
        make: impl Fn(&mut Budget) -> Result<Option<T>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            make: Box::new(make),
            most,
            made: OnceLock::new(),
            stake: 0.into(),
            failed: 0.into(),
        }
    }

    /// The tables, if they have been made.
    #[inline]
    pub fn get(&self) -> Option<&Arc<T>> {
        self.made.get()?.as_ref().map(|it| &it.0)
    }

    pub fn is_out_of_reach(&self) -> bool {
        self.made.get().is_some_and(Option::is_none)
    }

    /// Unless they have been made, they never will be.
    pub fn give_up(&self) {
        self.made.get_or_init(|| None);
    }

    /// The tables, if it takes no more than this time to make them. What is cached has no say in that.
    pub fn within(&self, time: f64) -> Result<Option<&Arc<T>>> {
        let time = time.min(self.most);
        if self.made.get().is_none() && time >= self.failed.load(Relaxed) as f64 {
            let budget = &mut Budget::new(time);
            let made = unless_too_costly((self.make)(budget))?;
            if made.is_none() && budget.is_out_of_time() && time < self.most {
                self.failed.fetch_max(time as u64, Relaxed);
                return Ok(None);
            }
            let outcome = if made.is_some() {
                "made, as they now pay"
            } else {
                "none, as they would cost too much"
            };
            note!("{}: {outcome}", self.name);
            self.made.get_or_init(|| made.map(|it| (Arc::new(it), budget.time_needed())));
        }
        Ok(self.made.get().and_then(Option::as_ref).filter(|it| it.1 <= time).map(|it| &it.0))
    }

    /// The tables, if they pay once this work is added to the stake.
    pub fn after(&self, work: f64) -> Result<Option<&Arc<T>>> {
        if self.made.get().is_none() {
            let stake = self.stake.load(Relaxed) as f64 + work;
            next_try(stake, self.failed.load(Relaxed) as f64)
                .map(|time| self.within(time))
                .transpose()?;
            // Work that was called off must not make the next glance pay for the tables.
            self.stake.store(stake as u64, Relaxed);
        }
        Ok(self.get())
    }
}
