//! Scoped threads for one call. There is no pool, so a forked child inherits nothing.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::Fill;
use super::scattered::answers_changed;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::list::Selection;

/// Below this much work (in bytes written, or about as long) a thread costs more than it saves.
const WORK_PER_THREAD: u128 = 2 << 20;
const MAX_THREADS: usize = 256;

/// How many threads to use for `work`, given that `allowed` may be (by default, all the cores).
pub fn threads_for(selection: &Selection, work: u128, allowed: Option<usize>) -> usize {
    let useful = (work / WORK_PER_THREAD).min(MAX_THREADS as u128) as usize;
    if useful < 2 || selection.list.outline().walks() {
        return 1;
    }
    useful.min(allowed.unwrap_or_else(cores))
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

/// Runs each job on a thread of its own, the first on this one, which also watches for Ctrl-C.
/// The failure reported is that of the earliest job, whatever the timing.
pub fn run_all<J: Send, R: Send>(
    jobs: Vec<J>,
    work: impl Fn(J) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if jobs.len() < 2 {
        return jobs.into_iter().map(work).collect();
    }
    let stop = Arc::new(AtomicBool::new(false));
    let (alive, all_done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let mut jobs = jobs.into_iter();
        let own = jobs.next();
        let spawn = |job| {
            let (stop, alive, work) = (stop.clone(), alive.clone(), &work);
            let worker = move || {
                let _alive = alive;
                interrupt::become_worker(stop);
                work(job)
            };
            std::thread::Builder::new().spawn_scoped(scope, worker).map_err(|cause| {
                Error::Limit(format!("cannot start a thread ({cause}); pass threads=1"))
            })
        };
        let workers: Result<Vec<_>> = jobs.map(spawn).collect();
        drop(alive);
        let finish = || {
            let workers = workers?;
            let mut results = own.map(&work).into_iter().collect::<Result<Vec<_>>>()?;
            while all_done.recv_timeout(Duration::from_millis(20))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                interrupt::poll()?;
            }
            for worker in workers {
                results
                    .push(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok(results)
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
    let threads = threads_for(selection, out.len() as u128, allowed_threads);
    write_shared(rows, out, threads, |range, piece| {
        let mut stream = open(selection.piece(&range.start.into(), range.len().into()))?;
        if stream.row_bytes() * range.len() != piece.len() {
            return Err(Error::Invalid("the array has the wrong number of bytes".into()));
        }
        if stream.fill(piece, range.len())? < range.len() { Err(answers_changed()) } else { Ok(()) }
    })
}
