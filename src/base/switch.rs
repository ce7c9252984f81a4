//! A switch for tests, which sends small families by the routes that are meant for large ones.
//!
//! While it is on, one named route is taken wherever it can do the work at all, and tables are sized
//! as for a job of a given number of rows. No result may depend on it. It holds for all threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Setting {
    route: String,
    rows: usize,
    times_taken: usize,
}

static IS_ON: AtomicBool = AtomicBool::new(false);
static SETTING: Mutex<Option<Setting>> = Mutex::new(None);

fn setting() -> MutexGuard<'static, Option<Setting>> {
    SETTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Forces a route, or with `None` none. Returns how often the one before was taken.
pub fn force(route: Option<String>, rows: usize) -> usize {
    IS_ON.store(route.is_some(), Relaxed);
    let next = route.map(|route| Setting { route, rows, times_taken: 0 });
    std::mem::replace(&mut *setting(), next).map_or(0, |earlier| earlier.times_taken)
}

/// Whether the route of this name is forced. The caller then takes it.
#[inline]
pub fn takes(route: &str) -> bool {
    let take = |it: &mut Setting| {
        it.times_taken += usize::from(it.route == route);
        it.route == route
    };
    IS_ON.load(Relaxed) && setting().as_mut().is_some_and(take)
}

/// The forced one of some routes, if it `fits`. They go by the names that they print.
pub fn forced<R: std::fmt::Debug + Copy>(routes: &[R], fits: impl Fn(R) -> bool) -> Option<R> {
    let routes = if IS_ON.load(Relaxed) { routes } else { &[] };
    routes.iter().copied().find(|&route| fits(route) && takes(&format!("{route:?}")))
}

/// `usual`, unless the switch is on.
#[inline]
pub fn threshold<T>(usual: T, lowered: T) -> T {
    if IS_ON.load(Relaxed) { lowered } else { usual }
}

/// The size of job that tables are to be made for, if the switch is on.
#[inline]
pub fn rows() -> Option<usize> {
    IS_ON.load(Relaxed).then(|| setting().as_ref().map(|it| it.rows))?
}
