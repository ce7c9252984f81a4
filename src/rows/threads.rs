//! Scoped threads for one call. There is no pool, so a forked child inherits nothing.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use super::Fill;
use super::scattered::answers_changed;
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::list::Selection;
use crate::memory::room_for_threads;
use crate::switch;

/// Below this much work (in bytes written, or about as long) a thread costs more than it saves.
const WORK_PER_THREAD: u128 = 2 << 20;
const NANOSECONDS_PER_WORK: f64 = 0.2;
const MAX_THREADS: usize = 256;

/// How many threads to use for `work`, given that `allowed` may be (by default, all the cores).
pub fn threads_for(selection: &Selection, work: u128, allowed: Option<usize>) -> usize {
    if !selection.list.outline().walks() && switch::takes("Threads") {
        return allowed.unwrap_or(3);
    }
    let useful = (work / WORK_PER_THREAD).min(MAX_THREADS as u128) as usize;
    if useful < 2 || selection.list.outline().walks() {
        1
    } else {
        useful.min(allowed.unwrap_or_else(cores))
    }
}

/// The same for work on the first `rows` rows in order, where each thread must first find its start.
pub fn threads_for_run(
    selection: &Selection,
    rows: &Rank,
    work: u128,
    allowed: Option<usize>,
) -> Result<usize> {
    let threads = threads_for(selection, work, allowed);
    if threads == 1 || *rows <= Rank::ONE {
        return Ok(1);
    }
    let last_start = &(rows - &Rank::ONE) - &rows.div_rem(&threads.into()).0.min(rows - &Rank::ONE);
    let seek = |position: &Rank| selection.seek_cost(position);
    let slowest = seek(&last_start)?.max(seek(&rows.div_rem(&2u64.into()).0)?);
    let extra = slowest - seek(&Rank::ZERO)?;
    let affordable = switch::threshold(work as f64 * NANOSECONDS_PER_WORK / 4.0, f64::INFINITY);
    Ok(if extra < affordable { threads } else { 1 })
}

/// The cores that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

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
        finish().inspect_err(|_| stop.store(true, Ordering::Relaxed))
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

/// Fills `out` with the first `rows` rows of `selection`, which has that many.
pub fn fill_parallel(
    selection: &Selection,
    rows: usize,
    out: &mut [u8],
    allowed_threads: Option<usize>,
    open: impl Fn(Selection) -> Result<Box<dyn Fill>> + Sync,
) -> Result<()> {
    let threads = threads_for_run(selection, &rows.into(), out.len() as u128, allowed_threads)?;
    write_shared(rows, out, threads, |range, piece| {
        let mut stream = open(selection.piece(&range.start.into(), range.len().into()))?;
        if stream.row_bytes() * range.len() != piece.len() {
            return Err(Error::Invalid("the array has the wrong number of bytes".into()));
        }
        if stream.fill(piece, range.len())? < range.len() { Err(answers_changed()) } else { Ok(()) }
    })
}
