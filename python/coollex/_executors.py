"""Cuts a `map_reduce` into tasks, and keeps a bounded number of them on an executor."""

from __future__ import annotations

import concurrent.futures
import functools
import os
import pickle
import sys
import time
import uuid
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._fold import HORIZON, NOTE, Fold, Job, Part

# Long enough to hide a scheduler, short enough that a kill or a cancellation wastes little.
_TASK_SECONDS = 0.25
# A task works this many times as long as it takes to reach its first batch, which may be a walk.
_WORK_PER_SEEK = 4
# A task is at most this many times as large as the one whose speed it relies on.
_GROWTH = 8
# Results are taken in order, so workers need spare tasks while the oldest one finishes.
_TASKS_PER_WORKER = 3
_RECOUNT_SECONDS = 2.0


@dataclass
class _Outcome:
    parts: list[Part]
    seek_seconds: float
    work_seconds: float

    def next_length(self, length: int) -> int:
        """How many batches a task should have, given that this one had `length`."""
        wanted = max(_TASK_SECONDS, _WORK_PER_SEEK * self.seek_seconds)
        return max(1, int(length * min(_GROWTH, wanted / max(self.work_seconds, 1e-9))))


def _run_task(job: Job, first: int, stop: int) -> _Outcome:
    fold, began = Fold(job), time.perf_counter()
    reached = began
    for number, rows in enumerate(job.batches(first, stop), first):
        if number == first:
            reached = time.perf_counter()
        fold.score(number, rows)
    return _Outcome(fold.parts, reached - began, time.perf_counter() - reached)


class Pool:
    """A `concurrent.futures.Executor`."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor

    def workers(self) -> int:
        # Executors have no public size; those of the standard library and loky have this one.
        return getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1

    def submit(self, job: Job, first: int, stop: int) -> Any:
        return self._executor.submit(_run_task, job, first, stop)

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.cancel()


class _Cluster(Pool):
    """A Dask `Client`."""

    def __init__(self, client: Any) -> None:
        super().__init__(client)
        self._name = f"map_reduce-{uuid.uuid4().hex}"
        self._submitted = self._threads = 0
        self._recount_at = 0.0

    def workers(self) -> int:
        # Workers come and go during a run.
        if time.monotonic() >= self._recount_at:
            self._threads = sum(self._executor.nthreads().values())
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return max(1, self._threads)

    def submit(self, job: Job, first: int, stop: int) -> Any:
        self._submitted += 1
        # Bound in a partial, the job is opaque to Dask, which would search it for futures.
        task = functools.partial(_run_task, job, first, stop)
        key = (self._name, self._submitted)
        return self._executor.submit(task, key=key, priority=-self._submitted)

    def cancel(self, futures: list[Any]) -> None:
        if self._executor.status == "running":
            self._executor.cancel(futures)


def pool_for(executor: object, job: Job) -> Pool:
    # There is no client unless its module is loaded.
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        if executor.asynchronous:
            raise ValueError("map_reduce blocks, so it needs a Client with asynchronous=False")
        return _Cluster(executor)
    if not isinstance(executor, concurrent.futures.Executor):
        raise TypeError(
            "executor must be a concurrent.futures.Executor, a Dask Client or None, "
            f"not {type(executor).__name__}"
        )
    if isinstance(executor, concurrent.futures.ProcessPoolExecutor):
        try:
            pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError) as cause:
            raise TypeError(
                f"a process pool needs func, combine and the family to pickle: {cause}; "
                "define functions at the top level of a module, or use a Dask Client"
            ) from cause
    return Pool(executor)


def run_on(pool: Pool, fold: Fold, report: Callable[[int], None]) -> None:
    """Add the remaining batches to `fold`, and `report` the objects of each task."""
    job = fold.job
    size = job.family._listing.size_at_most(HORIZON)
    end = -(-size // job.rows)
    submitted, length = fold.stop, 1
    pending: deque[tuple[int, int, Any]] = deque()
    try:
        while pending or submitted < end:
            workers = pool.workers()
            while submitted < end and len(pending) < _TASKS_PER_WORKER * workers:
                stop = min(end, submitted + min(length, max(1, end // (2 * workers))))
                pending.append((submitted, stop, pool.submit(job, submitted, stop)))
                submitted = stop
            first, stop, future = pending[0]
            ranks = range(first * job.rows, min(stop * job.rows, size))
            outcome = _outcome_of(future, ranks)
            pending.popleft()
            length = outcome.next_length(stop - first)
            for part in outcome.parts:
                fold.add(*part)
            report(ranks.stop - ranks.start)
    except concurrent.futures.BrokenExecutor:
        # The pool is failing its futures itself, and before Python 3.12 trips on a cancelled one.
        raise
    except BaseException:
        pool.cancel([future for _, _, future in pending])
        raise


def _outcome_of(future: Any, ranks: range) -> _Outcome:
    try:
        outcome: _Outcome = future.result()
    except Exception as error:
        # A dead worker leaves no note, and some exceptions lose theirs in a pickle.
        if not any(note.startswith(NOTE) for note in getattr(error, "__notes__", ())):
            error.add_note(f"{NOTE} in the task for ranks {ranks[0]} to {ranks[-1]}")
        raise
    return outcome
