//! Threads on a list that walks. Each makes a *stretch* of it, between two words that were leapt to. A
//! stretch learns its position only when all earlier ones are made, and is then handed on.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::threads::run_all;
use crate::base::error::Result;
use crate::base::interrupt::poll;
use crate::base::switch;
use crate::list::{Slice, Stretch, Walker};
use crate::machine::Word;

/// A stretch should take so long: more as the run goes on, since the last few are made in vain.
const TIMES: [Duration; 2] = [Duration::from_micros(300), Duration::from_millis(4)];
/// It cannot have more than so many.
const MOST_SYMBOLS: usize = 1 << 27;
/// So many for each thread may wait for an earlier one.
const MOST_WAITING: usize = 16;

struct Queue<Made, Claim, F> {
    /// Where the next stretch begins, its number, and how far it reaches.
    next: Option<Word>,
    begun: usize,
    reach: u64,
    /// By number: the first word, the length, and what was made.
    waiting: BTreeMap<usize, (Word, usize, Made)>,
    /// How many stretches have a position, and how many words those have.
    placed: usize,
    position: usize,
    ready: VecDeque<(usize, usize, Made, Claim)>,
    claim: F,
    has_failed: bool,
}

/// Passes the first `count` words of a slice, or all that it has, and returns how many. A thread for each
/// of the `workers` calls `make` on a stretch, which gives its length. `claim` is called on one stretch
/// after another with the number of its words that are wanted, and then `take` with its position too.
pub fn relay<Worker: Send, Made: Send, Claim: Send>(
    (slice, walker): (&Slice, &dyn Walker),
    count: usize,
    workers: Vec<Worker>,
    make: impl Fn(&mut Worker, Slice) -> Result<(usize, Made)> + Sync,
    claim: impl FnMut(usize) -> Claim + Send,
    take: impl Fn(usize, usize, Made, Claim) -> Result<()> + Sync,
) -> Result<usize> {
    let (threads, width) = (workers.len(), slice.list.outline().width.max(8));
    let queue = Mutex::new(Queue {
        next: slice.word_at(&0u64.into())?,
        begun: 0,
        reach: switch::threshold(1024, 1),
        waiting: BTreeMap::new(),
        placed: 0,
        position: 0,
        ready: VecDeque::new(),
        claim,
        has_failed: false,
    });
    let start = Instant::now();
    let (lock, moved) = (|| queue.lock().unwrap_or_else(PoisonError::into_inner), Condvar::new());
    let work = |mut worker| loop {
        let mut queue = lock();
        if let Some((position, length, made, claim)) = queue.ready.pop_front() {
            drop(queue);
            take(position, length, made, claim)?;
            continue;
        } else if queue.has_failed || queue.position == count {
            return Ok(());
        } else if queue.waiting.len() >= MOST_WAITING * threads
            || queue.waiting.values().map(|it| it.1).sum::<usize>() >= count - queue.position
        {
            drop(moved.wait_timeout(queue, TIMES[1]));
            poll()?;
            continue;
        }
        let Some(first) = queue.next.take() else { return Ok(()) };
        let (number, reach) = (queue.begun, queue.reach);
        (queue.next, queue.begun) = (walker.leap(&first, reach)?, number + 1);
        let stretch = Some(Arc::new(Stretch { first: first.clone(), stop: queue.next.clone() }));
        drop(queue);
        let began = Instant::now();
        let (length, made) =
            make(&mut worker, Slice { stretch, ..Slice::whole(slice.list.clone()) })?;
        let mut queue = lock();
        // Members may lie far closer together in the next stretch, so the reach grows slowly.
        let aim = (start.elapsed() / 16).clamp(TIMES[0], TIMES[1]);
        let growth = aim.div_duration_f64(began.elapsed()).min(1.5);
        queue.reach =
            ((reach as f64 * growth).ceil() as u64).clamp(1, (MOST_SYMBOLS / width) as u64);
        queue.waiting.insert(number, (first, length, made));
        while queue.position < count
            && let Some((first, length, made)) = {
                let next = queue.placed;
                queue.waiting.remove(&next)
            }
        {
            let (position, length) = (queue.position, length.min(count - queue.position));
            let claim = (queue.claim)(length);
            queue.ready.push_back((position, length, made, claim));
            (queue.placed, queue.position) = (queue.placed + 1, position + length);
            if queue.position == count {
                walker.milestones().add(slice.start.saturated() as u64 + position as u64, &first);
            }
            moved.notify_all();
        }
    };
    run_all(workers, |worker| work(worker).inspect_err(|_| lock().has_failed = true))?;
    Ok(lock().position)
}
