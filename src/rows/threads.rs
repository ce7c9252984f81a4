//! Scoped threads for one call. There is no pool, so a forked child inherits nothing.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use crate::base::error::{Error, Result};
use crate::base::interrupt;
use crate::base::memory::room_for_threads;
use crate::plan::threads::allowing;

/// Cuts `0..count` into at most `parts` ranges of nearly equal length; always at least one.
pub fn share(count: usize, parts: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = parts.clamp(1, count.max(1));
    let cut = move |part: usize| (count as u128 * part as u128 / parts as u128) as usize;
    (0..parts).map(move |part| cut(part)..cut(part + 1))
}

/// Runs the jobs on as many threads, or on those that can be started. This thread takes the first
/// job and watches for Ctrl-C. The failure reported is the earliest job's, whatever the timing.
pub fn run_all<J: Send, R: Send>(
    jobs: Vec<J>,
    work: impl Fn(J) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let count = jobs.len();
    if count < 2 {
        return jobs.into_iter().map(work).collect();
    }
    let threads = room_for_threads(count - 1);
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let (stop, own) = (Arc::new(AtomicBool::new(false)), take());
    let (report, reports) = mpsc::channel();
    std::thread::scope(|scope| {
        let spawn = |_: &usize| {
            let (stop, report, work) = (stop.clone(), report.clone(), &work);
            let worker = move || {
                interrupt::become_worker(stop);
                take().map(|(number, job)| report.send((number, work(job))).is_ok())
            };
            std::thread::Builder::new().spawn_scoped(scope, worker).is_ok()
        };
        let unstarted = count - 1 - (0..threads).take_while(spawn).count();
        drop(report);
        let finish = || {
            let mut results = Vec::new();
            for (number, job) in own.into_iter().chain(std::iter::from_fn(take).take(unstarted)) {
                match work(job) {
                    Err(error) if number == 0 || matches!(error, Error::Host(_)) => {
                        return Err(error);
                    }
                    result => results.push((number, result)),
                }
            }
            loop {
                match reports.recv_timeout(Duration::from_millis(20)) {
                    Ok(result) => results.push(result),
                    Err(mpsc::RecvTimeoutError::Timeout) => interrupt::poll()?,
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
            }
            results.sort_unstable_by_key(|(number, _)| *number);
            results.into_iter().map(|(_, result)| result).collect::<Result<_>>()
        };
        // The jobs have the threads, and start no more.
        allowing(Some(1), finish).inspect_err(|_| stop.store(true, Ordering::Relaxed))
    })
}

/// Shares the `rows` rows of `out` among the threads, and has each write its own.
pub fn write_shared(
    rows: usize,
    mut out: &mut [u8],
    threads: usize,
    write: impl Fn(Range<usize>, &mut [u8]) -> Result<()> + Sync,
) -> Result<()> {
    let row_bytes = out.len() / rows.max(1);
    let jobs = share(rows, threads).map(|range| {
        let piece = out.split_off_mut(..range.len() * row_bytes).unwrap_or_default();
        (range, piece)
    });
    run_all(jobs.collect(), |(range, piece)| write(range, piece)).map(drop)
}
