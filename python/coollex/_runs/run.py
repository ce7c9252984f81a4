"""One long run from start to end: resume, run, report and finish."""

from __future__ import annotations

import copy
from typing import Any, NamedTuple

from .._base.progress import progress_bar
from .checkpoint import Checkpoint
from .executors import Workers, run_on, workers_of
from .fold import Fold, Job
from .options import RunOptions
from .pace import Pace


class Means(NamedTuple):
    pool: Workers | None
    progress: bool
    checkpoint: Checkpoint | None


def run(job: Job, initial: tuple[Any, ...], options: RunOptions) -> Any:
    """`initial` holds the initial value, if there is one."""
    _, progress, executor, path, key = options
    if not initial and job.spec.is_empty():
        raise ValueError(f"{job.spec.brief()} is empty, so map_reduce needs initial=")
    pool = None if executor is None else workers_of(executor, job)
    fold = Fold(job)
    if path is None:
        return _complete(fold, initial, Means(pool, progress, None))
    checkpoint = Checkpoint(path, fold, key)
    with checkpoint.resumed():
        return _complete(fold, initial, Means(pool, progress, checkpoint))


def _complete(fold: Fold, initial: tuple[Any, ...], means: Means) -> Any:
    try:
        result = fold.job.shortcut(means)
        if result is None and fold.job.spec.is_empty():
            return initial[0]
        if result is None:
            initial = tuple(map(_private_copy, initial))
            _pass_over(fold, means)
    except BaseException as error:
        if means.checkpoint:
            means.checkpoint.write_after(error)
        raise
    if result is None:
        # `initial` comes in only now, so no checkpoint holds it.
        result = fold.job.combine(initial[0], fold.total()) if initial else fold.total()
    if means.checkpoint:
        means.checkpoint.delete()
    return result


def _pass_over(fold: Fold, means: Means) -> None:
    job, (pool, progress, checkpoint) = fold.job, means
    size = job.spec.listing.size(effort="count") if progress else None
    done = fold.stop * job.rows
    pace = Pace(job.spec, job.name, done)
    with progress_bar(progress, size, min(done, size or done)) as advance:

        def report(objects: int) -> None:
            advance(objects)
            if job.is_exact:
                pace.advance(objects)
            if checkpoint:
                checkpoint.write_if_due()

        if pool:
            run_on(pool, fold, report)
        else:
            for batch in job.batches(fold.stop):
                report(fold.take(batch))
    # The last calls of `combine` may fail too, and they use up the subtotals.
    if checkpoint:
        checkpoint.write()


def _private_copy(initial: Any) -> Any:
    """Keeps a mutating `combine` off the caller's value, which a second attempt will pass again."""
    if type(initial) is object:
        # A sentinel is nothing but its identity.
        return initial
    try:
        return copy.deepcopy(initial)
    except (TypeError, copy.Error):
        return initial
