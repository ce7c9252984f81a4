//! Lets long computations be stopped: loops report their work, and now and then the host is asked.

use std::cell::{Cell, OnceCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::base::error::{Error, Result};

/// Units of work (each about a nanosecond) between looks at the clock.
const WORK_PER_POLL: usize = 1 << 18;
/// Asking the host may mean waiting for a lock that other threads want, so it is done rarely.
const HOST_INTERVAL: Duration = Duration::from_millis(40);

static HOST: OnceLock<Host> = OnceLock::new();

pub struct Host {
    /// Fails if the user wants to stop.
    pub ask: fn() -> Result<()>,
    pub warn: fn(&str) -> Result<()>,
}

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
    static LAST_ASKED: Cell<Option<Instant>> = const { Cell::new(None) };
    /// How many more polls the work of [`within`] may reach.
    static POLLS_LEFT: Cell<Option<usize>> = const { Cell::new(None) };
    static ADVICE: Cell<Option<&'static str>> = const { Cell::new(None) };
    static FAILURE: Cell<Option<Error>> = const { Cell::new(None) };
    static STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

pub fn set_host(host: Host) {
    HOST.get_or_init(|| host);
}

/// Warns the user, unless `has_warned`. It is left for later in a worker, and in work that is cut short.
pub fn warn_once(has_warned: &AtomicBool, message: impl FnOnce() -> String) -> Result<()> {
    let is_silent = is_worker() || POLLS_LEFT.get().is_some();
    if is_silent || has_warned.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    let advice = ADVICE.get().map(|it| format!(". {it}")).unwrap_or_default();
    HOST.get().map_or(Ok(()), |host| (host.warn)(&(message() + &advice)))
}

/// Runs `work`, and adds a sentence to its warnings.
pub fn advising<T>(advice: &'static str, work: impl FnOnce() -> T) -> T {
    let outer = ADVICE.replace(Some(advice));
    (work(), ADVICE.set(outer)).0
}

/// Runs `compute`, but gives it up once it has reported about so much work.
pub fn within<T>(work: usize, compute: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    let outer = POLLS_LEFT.replace(Some(work / WORK_PER_POLL));
    let result = compute();
    match (result, POLLS_LEFT.replace(outer)) {
        (Err(Error::Stopped), Some(0)) => Ok(None),
        (result, _) => result.map(Some),
    }
}

/// Makes this thread a worker: it watches `stop` and never calls the host.
pub fn become_worker(stop: Arc<AtomicBool>) {
    STOP.with(|cell| drop(cell.set(stop)));
}

pub fn is_worker() -> bool {
    STOP.with(|stop| stop.get().is_some())
}

/// Reports `work` done, and fails if the computation should stop.
#[inline]
pub fn tick(work: usize) -> Result<()> {
    let due = WORK.with(|done| {
        let total = done.get() + work;
        done.set(if total < WORK_PER_POLL { total } else { 0 });
        total / WORK_PER_POLL
    });
    if due > 0 { poll_after(due) } else { Ok(()) }
}

/// For code that cannot fail itself, such as a machine's step: the next `tick` fails in its place.
pub fn or_at_next_tick<T>(result: Result<T>) -> Option<T> {
    let keep = |error| {
        FAILURE.set(FAILURE.take().or(Some(error)));
        WORK.set(WORK_PER_POLL);
    };
    result.map_err(keep).ok()
}

#[cold]
fn poll_after(polls: usize) -> Result<()> {
    POLLS_LEFT.set(POLLS_LEFT.get().map(|left| left.saturating_sub(polls - 1)));
    poll()
}

/// Fails if the computation should stop.
#[cold]
pub fn poll() -> Result<()> {
    FAILURE.take().map_or(Ok(()), Err)?;
    crate::base::memory::check_reserve()?;
    if let Some(left) = POLLS_LEFT.get() {
        POLLS_LEFT.set(Some(left.checked_sub(1).ok_or(Error::Stopped)?));
    }
    if let Some(stopped) = STOP.with(|stop| stop.get().map(|flag| flag.load(Ordering::Relaxed))) {
        return if stopped { Err(Error::Stopped) } else { Ok(()) };
    }
    if LAST_ASKED.get().is_some_and(|asked| asked.elapsed() < HOST_INTERVAL) {
        return Ok(());
    }
    LAST_ASKED.set(Some(Instant::now()));
    HOST.get().map_or(Ok(()), |host| (host.ask)())
}

/// `OnceLock::get_or_init` for work that can be interrupted. No lock is held while it runs, so a
/// second thread is never blocked and a forked child inherits nothing half done.
pub fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}
