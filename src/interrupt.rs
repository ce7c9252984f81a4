//! Lets long computations be stopped: loops report their work, and now and then the host is asked.

use std::cell::{Cell, OnceCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// Units of work (each about a nanosecond) between looks at the clock.
const WORK_PER_POLL: usize = 1 << 18;
/// Asking the host may mean waiting for a lock that other threads want, so it is done rarely.
const HOST_INTERVAL: Duration = Duration::from_millis(40);

static HOST: OnceLock<fn() -> Result<()>> = OnceLock::new();

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
    static LAST_ASKED: Cell<Option<Instant>> = const { Cell::new(None) };
    static STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Installs the function that says whether the user wants to stop.
pub fn set_host(ask: fn() -> Result<()>) {
    HOST.get_or_init(|| ask);
}

/// Makes this thread a worker: it watches `stop` and never calls the host.
pub fn become_worker(stop: Arc<AtomicBool>) {
    STOP.with(|cell| drop(cell.set(stop)));
}

/// Reports `work` done, and fails if the computation should stop.
#[inline]
pub fn tick(work: usize) -> Result<()> {
    let due = WORK.with(|done| {
        let total = done.get() + work;
        done.set(if total < WORK_PER_POLL { total } else { 0 });
        total >= WORK_PER_POLL
    });
    if due { poll() } else { Ok(()) }
}

/// Fails if the computation should stop.
#[cold]
pub fn poll() -> Result<()> {
    crate::memory::check_reserve()?;
    if let Some(stopped) = STOP.with(|stop| stop.get().map(|flag| flag.load(Ordering::Relaxed))) {
        return if stopped { Err(Error::Stopped) } else { Ok(()) };
    }
    if LAST_ASKED.get().is_some_and(|asked| asked.elapsed() < HOST_INTERVAL) {
        return Ok(());
    }
    LAST_ASKED.set(Some(Instant::now()));
    HOST.get().map_or(Ok(()), |ask| ask())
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
