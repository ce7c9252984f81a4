"""A long search for the best objects, in runs between which it reports and saves its progress.

That is a tuple of a floor, the best words so far, a value with too many ties, and a list of tasks,
each of which begins with its share of the work. See `src/search/run.rs`.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from .._base.progress import progress_bar
from .._core import Best
from .._runs.executors import Workers
from .._runs.fold import Job
from .._runs.pace import Pace
from .._runs.run import Means

_RUN_SECONDS = 0.2
# A task works this many times as long as it takes to set out.
_WORK_PER_START = 4
#: The bar counts these, since a search cannot tell how many objects it has ruled out.
_PARTS = 10**15

Winners = list[tuple[Any, Any, Any]]


def _run_task(start: Callable[[], Best], progress: Any) -> tuple[Any, float]:
    began, best = time.perf_counter(), start()
    best.resume([progress], 0)
    best.work(max(_RUN_SECONDS, _WORK_PER_START * (time.perf_counter() - began)))
    return best.progress(), time.perf_counter() - began


def _share_out(pool: Workers, start: Callable[[], Best], best: Best, progress: Any) -> None:
    *found, tasks = progress
    count, futures = min(len(tasks), pool.count()), []
    try:
        for first in range(count):
            futures.append(pool.submit(_run_task, start, (*found, tasks[first::count])))
        results, seconds = zip(*(future.result() for future in futures), strict=True)
    except BaseException as error:
        pool.cancel_after(error, futures)
        raise
    best.resume(results, sum(seconds))


def search(job: Job, start: Callable[[], Best], best: Best, means: Means) -> Winners | None:
    """`None` if a scan proves the better way. `start` makes a `best` for a worker."""
    pool, checkpoint, done = means.pool, means.checkpoint, 0
    pace = Pace(job.spec, job.name, size=_PARTS)
    with progress_bar(means.progress, _PARTS, unit=None) as advance:
        while best.is_searching():
            progress = best.progress()
            if checkpoint:
                checkpoint.keep_search(progress)
            before, done = done, max(0, round(_PARTS * (1 - sum(it[0] for it in progress[3]))))
            pace.advance(done - before)
            advance(done - before)
            if pool and len(progress[3]) > 1:
                _share_out(pool, start, best, progress)
            elif (winners := best.advance(_RUN_SECONDS)) is not None:
                advance(_PARTS - done)
                return winners
    return None
