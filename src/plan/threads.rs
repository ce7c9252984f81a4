//! How many threads some work takes.

use std::cell::Cell;

use crate::base::error::Result;
use crate::base::interrupt::is_worker;
use crate::base::log::note;
use crate::base::switch;
use crate::formula::Rank;
use crate::list::{Slice, walk_cost};
use crate::machine::End;

/// Below this much work (in bytes written, or about as long) a thread costs more than it saves.
const WORK_PER_THREAD: u128 = 2 << 20;
const NANOSECONDS_PER_WORK: f64 = 0.2;
const MAX_THREADS: usize = 256;

thread_local! {
    static ALLOWED: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs `work` with no more than so many threads, however deep in it they are started. `None` leaves
/// the limit as it is, which at first is all the cores.
pub fn allowing<R>(threads: Option<usize>, work: impl FnOnce() -> R) -> R {
    let outer = ALLOWED.replace(threads.or(ALLOWED.get()));
    (work(), ALLOWED.set(outer)).0
}

/// The cores that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// For work on a slice whose words can be shared out.
pub fn threads_for(slice: &Slice, work: u128) -> usize {
    let is_shared = slice.list.rank_cost().is_finite() && !slice.list.outline().calls_host();
    if is_shared { threads_worth(work) } else { 1 }
}

/// The same for so many words of a slice that walks, which are shared out in stretches.
pub fn threads_for_walk(slice: &Slice, words: usize) -> usize {
    let time = walk_cost(slice.list.outline(), &words.into(), End::First);
    threads_worth((time / NANOSECONDS_PER_WORK) as u128)
}

fn threads_worth(work: u128) -> usize {
    if is_worker() {
        return 1;
    } else if switch::takes("Threads") {
        return ALLOWED.get().unwrap_or(3);
    }
    match (work / WORK_PER_THREAD).min(MAX_THREADS as u128) as usize {
        ..2 => 1,
        useful => useful.min(ALLOWED.get().unwrap_or_else(cores)),
    }
}

/// The same for work on the first `rows` rows in order, where each thread must first find its start.
pub fn threads_for_run(slice: &Slice, rows: &Rank, work: u128) -> Result<usize> {
    let threads = threads_for(slice, work);
    if threads == 1 || *rows <= Rank::ONE {
        return Ok(1);
    }
    let last_start = &(rows - &Rank::ONE) - &rows.div_rem(&threads.into()).0.min(rows - &Rank::ONE);
    let seek = |position: &Rank| slice.seek_cost(position);
    let slowest = seek(&last_start)?.max(seek(&rows.div_rem(&2u64.into()).0)?);
    let extra = slowest - seek(&Rank::ZERO)?;
    if extra < switch::threshold(work as f64 * NANOSECONDS_PER_WORK / 4.0, f64::INFINITY) {
        note!("threads: {threads}, as there is work for them");
        return Ok(threads);
    }
    note!("threads: 1, as others would take too long to find their starts");
    Ok(1)
}

/// Threads take the pieces of a scan in turn, since some stretches of a list cost more than others.
pub fn pieces_of_scan(slice: &Slice, count: usize, threads: usize) -> Result<usize> {
    let seeks_quickly =
        threads > 1 && slice.seek_cost(&(count / 2).into())? * 1000.0 < count as f64;
    Ok(if seeks_quickly { 16 * threads } else { threads })
}
