"""Measurements of long runs: the cost of `map_reduce`, its scaling on Dask, and its memory."""

from __future__ import annotations

import importlib
import operator
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import coollex as cl

_WEIGHTS = np.sin(np.arange(40, dtype=np.float32))
_LEAST_DASK_SECONDS = 20


def _score(rows: NDArray[Any], start: int) -> int:
    """How many rows have a positive weight. It avoids BLAS, which would start threads."""
    return int(np.count_nonzero((rows * _WEIGHTS).sum(axis=1) > 0))


def _loop(words: cl.DyckWords) -> int:
    total = start = 0
    for rows in words.batches():
        total += _score(rows, start)
        start += len(rows)
    return total


def _words_for(seconds: float) -> cl.DyckWords:
    """A slice that takes about this long to score on one core."""
    words, trial, times = cl.DyckWords(20), 500_000, []
    for _ in range(3):
        began = time.perf_counter()
        _loop(words[:trial])
        times.append(time.perf_counter() - began)
    return words[: int(trial * seconds / min(times))]


def map_reduce_and_loop() -> tuple[Callable[[], object], Callable[[], object]]:
    """The same job through `map_reduce`, and as a hand-written loop over `batches`."""
    words = _words_for(0.3)
    return lambda: words.map_reduce(_score, operator.add), lambda: _loop(words)


def _seconds_on(workers: int, words: cl.DyckWords) -> float:
    distributed = importlib.import_module("distributed")
    # With Dask's own setting the workers would mostly be timing page faults.
    setting = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"
    importlib.import_module("dask").config.set({setting: None})
    cluster = distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        # Let the workers do their imports.
        words[:100].map_reduce(_score, operator.add, rows=1, executor=client)
        began = time.perf_counter()
        words.map_reduce(_score, operator.add, executor=client)
        return time.perf_counter() - began


def dask_seconds() -> tuple[float, float]:
    """The seconds that one job takes on two Dask workers, and on one."""
    aim = 1.25 * _LEAST_DASK_SECONDS
    words = _words_for(aim)
    while (one := _seconds_on(1, words)) < _LEAST_DASK_SECONDS:
        words = cl.DyckWords(20)[: int(words.size * aim / one)]
    return _seconds_on(2, words), one


def peak_megabytes(n: int) -> float:
    """The peak RSS of a new process that runs a distribution and a `map_reduce` of Dyck words."""
    return float(subprocess.check_output([sys.executable, __file__, str(n)]))


def _own_peak_megabytes() -> float:
    if sys.platform == "linux":
        # There `ru_maxrss` starts from the peak of the parent process.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) * 1024 / 1e6
    else:
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _stream(words: cl.DyckWords) -> None:
    returns_at_once = words.map_reduce(
        lambda rows, start: len(rows) - int(np.count_nonzero(rows[:, 1])), operator.add
    )
    # With a step, it is scanned and not counted.
    assert 0 < returns_at_once < words[::2].distribution("area").total() == words[::2].size


if __name__ == "__main__":
    _stream(cl.DyckWords(int(sys.argv[1])))
    print(_own_peak_megabytes())
