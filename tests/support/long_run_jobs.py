"""Functions for `map_reduce` that worker processes can import.

Stored checkpoints name `starts` and `extend`, so those keep their names and results.
"""

import json
import operator
import os
import signal
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np

import coollex as cl


def count(rows, start):
    return len(rows)


def starts(rows, start):
    return [start]


def listed(rows, start):
    return [(start + offset, row) for offset, row in enumerate(rows.tolist())]


def kept(rows, start):
    return [rows]


def roots(rows, start):
    """Floats of many magnitudes, whose sum shows how it was grouped."""
    return float(np.sqrt(rows.argmin(axis=1).sum() + start)) * (-7.0) ** (start % 11)


def bracket(left, right):
    """Not associative: the result spells out the grouping."""
    return f"({left} {right})"


def extend(left, right):
    """Concatenation that ruins both of its arguments."""
    left.extend(right)
    right.clear()
    return left


def necktie(word):
    return word >= word[::-1]


def fail_from_70(rows, start):
    if start >= 70:
        raise ZeroDivisionError("no score")
    return len(rows)


def fail_and_lose_notes(rows, start):
    raise json.JSONDecodeError("no score", "", 0)


def die_once(flag, at, rows, start):
    """Kill the worker, the first time that it reaches rank `at`."""
    if start == at and not os.path.exists(flag):
        Path(flag).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return [start]


class Failing:
    """`function`, raising `error` after its call number `at`. It goes by the function's name."""

    def __init__(self, function, at=None, error=KeyboardInterrupt):
        self.function, self.at, self.error, self.calls = function, at, error, []
        self.__module__, self.__qualname__ = function.__module__, function.__qualname__

    def __call__(self, first, second):
        self.calls.append(second)
        result = self.function(first, second)
        if len(self.calls) - 1 == self.at:
            raise self.error
        return result


class Recorder(Executor):
    """Runs a task only when its result is wanted, so that tests see all that is in flight."""

    def __init__(self, workers=2):
        self._max_workers, self.tasks, self.futures, self.most_pending = workers, [], [], 0

    def submit(self, function, *args):
        class Lazy(Future):
            def result(self):
                self.set_result(None)
                return function(*args)

        self.tasks.append((function, args))
        self.futures.append(Lazy())
        self.most_pending = max(self.most_pending, sum(not f.done() for f in self.futures))
        return self.futures[-1]


KILLED_FAMILY, KILLED_ROWS = cl.DyckWords(9), 5


def slow_starts(rows, start):
    time.sleep(float(os.environ.get("SECONDS_PER_BATCH", "0")))
    return [start]


def run_to_be_killed(path, threads):
    executor = ThreadPoolExecutor(threads) if threads else None
    return KILLED_FAMILY.map_reduce(
        slow_starts, operator.iadd, rows=KILLED_ROWS, checkpoint=path, executor=executor
    )


def slow_area(rows):
    time.sleep(float(os.environ.get("SECONDS_PER_BATCH", "0")))
    return cl.DyckWords(14).statistic("area", rows) % 7


def ask_to_be_killed(call, path):
    family = cl.DyckWords(14)
    if call == "largest":
        return family.largest(slow_area, 30_000, checkpoint=path)
    return family.distribution(slow_area, "peaks", checkpoint=path)


def main():
    # A shell's background job starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    run_to_be_killed(sys.argv[1], int(sys.argv[2]))
