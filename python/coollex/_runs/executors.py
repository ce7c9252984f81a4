"""Cuts a long run into tasks, and keeps a bounded number of them on an executor."""

from __future__ import annotations

import concurrent.futures
import functools
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._core import cores
from .fold import HORIZON, Fold, Job, Subtotal

# Long enough to hide a scheduler, short enough that a kill or a cancellation wastes little.
_TASK_SECONDS = 0.25
# A task works this many times as long as it takes to reach its first batch, which may be a walk.
_WORK_PER_SEEK = 4
# A task is at most this many times as large as the one whose speed it relies on.
_GROWTH = 8
# A task that takes this many times as long as planned hands back the rest of its batches.
_OVERRUN = 4
# Results are taken in order, so workers need spare tasks while the oldest one finishes.
_TASKS_PER_WORKER = 3
_RECOUNT_SECONDS = 2.0


@dataclass
class _Outcome:
    #: They may end before the task does.
    subtotals: list[Subtotal]
    #: How many batches the next task should have.
    length: int


def _run_task(job: Job, first: int, stop: int, milestone: tuple[int, list[int]] | None) -> _Outcome:
    if milestone:
        job.spec.listing.add_milestone(*milestone)
    fold, began = Fold(job, first), time.perf_counter()
    planned, spent = _TASK_SECONDS, 0.0
    for batch in job.batches(first, stop):
        if fold.stop == first:
            planned = max(planned, _WORK_PER_SEEK * (time.perf_counter() - began))
            began = time.perf_counter()
        fold.take(batch)
        if (spent := time.perf_counter() - began) > _OVERRUN * planned:
            break
    growth = min(_GROWTH, planned / max(spent, 1e-9))
    return _Outcome(fold.subtotals, max(1, int((fold.stop - first) * growth)))


class Workers:
    """A `concurrent.futures.Executor`."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        #: Dask's `client.get_executor()` has a cluster behind it.
        self._client: Any = getattr(executor, "_client", None)
        self._threads, self._recount_at = 0, 0.0

    def count(self) -> int:
        # Executors have no public size. Those of the standard library and loky have `_max_workers`.
        if not hasattr(self._client, "nthreads"):
            return getattr(self._executor, "_max_workers", None) or cores()
        # Workers come and go during a run.
        if time.monotonic() >= self._recount_at:
            self._threads = sum(self._client.nthreads().values())
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return max(1, self._threads)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._executor.submit(function, *arguments)

    def cancel_after(self, error: BaseException, futures: list[Any]) -> None:
        # A broken pool fails its futures itself, and before Python 3.12 trips on a cancelled one.
        if not isinstance(error, concurrent.futures.BrokenExecutor):
            self.cancel(futures)

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.cancel()


class _Cluster(Workers):
    """A Dask `Client`."""

    def __init__(self, client: Any) -> None:
        super().__init__(client)
        self._name = f"map_reduce-{uuid.uuid4().hex}"
        self._client, self._submitted = client, 0

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self._submitted += 1
        # Bound in a partial, the job is opaque to Dask, which would search it for futures.
        task = functools.partial(function, *arguments)
        key = (self._name, self._submitted)
        return self._executor.submit(task, key=key, priority=-self._submitted)

    def cancel(self, futures: list[Any]) -> None:
        if self._executor.status == "running":
            self._executor.cancel(futures)


def workers_of(executor: object, job: Job) -> Workers:
    # There is no client unless its module is loaded.
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        if executor.asynchronous:
            raise ValueError(f"{job.name} blocks, so it needs a Client with asynchronous=False")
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
                f"a process pool needs the functions and the family to pickle: {cause}; "
                "define functions at the top level of a module, or use a Dask Client"
            ) from cause
    return Workers(executor)


@dataclass
class _Stretch:
    """Consecutive batches, and their task if they have been submitted."""

    first: int
    stop: int
    future: Any = None


def _submit_front(pool: Workers, job: Job, plan: list[_Stretch], length: int, count: int) -> None:
    """Make tasks of the first `count` stretches, cutting them to `length` batches."""
    for index in range(count):
        if index == len(plan):
            return
        if (stretch := plan[index]).future is None:
            if (cut := stretch.first + length) < stretch.stop:
                plan.insert(index + 1, _Stretch(cut, stretch.stop))
                stretch.stop = cut
            # A family that walks is walked once here, and not from its start by every task.
            milestone = job.spec.listing.milestone(stretch.first * job.rows)
            stretch.future = pool.submit(_run_task, job, stretch.first, stretch.stop, milestone)


def run_on(pool: Workers, fold: Fold, report: Callable[[int], None]) -> None:
    """Add the remaining batches to `fold`, and `report` the objects of each task."""
    job = fold.job
    size = job.spec.listing.size(HORIZON)
    end = -(-size // job.rows)
    plan = [_Stretch(fold.stop, end)] if fold.stop < end else []
    length = 1
    try:
        while plan:
            workers = pool.count()
            # Even a short run is shared among all the workers.
            length = min(length, max(1, end // (2 * workers)))
            _submit_front(pool, job, plan, length, _TASKS_PER_WORKER * workers)
            head = plan[0]
            start = head.first * job.rows
            outcome = _outcome_of(job, head.future, range(start, min(head.stop * job.rows, size)))
            for subtotal in outcome.subtotals:
                fold.add(*subtotal)
            plan[:1] = [_Stretch(fold.stop, head.stop)] if fold.stop < head.stop else []
            length = outcome.length
            report(min(fold.stop * job.rows, size) - start)
    except BaseException as error:
        pool.cancel_after(error, [it.future for it in plan if it.future is not None])
        raise


def _outcome_of(job: Job, future: Any, ranks: range) -> _Outcome:
    try:
        outcome: _Outcome = future.result()
    except Exception as error:
        # A dead worker leaves no note, and some exceptions lose theirs in a pickle.
        if not any(" stopped " in note for note in getattr(error, "__notes__", ())):
            error.add_note(f"{job.name} stopped in the task for ranks {ranks[0]} to {ranks[-1]}")
        raise
    return outcome
