"""Times two pieces of work side by side."""

from __future__ import annotations

import bisect
import gc
import time
from collections.abc import Callable
from typing import NamedTuple

Work = Callable[[], object]

#: Rounds go on for this long, and then until each side's three best times agree, or the limit.
SECONDS_PER_ROW = 1.5
SECONDS_AT_MOST = 4.0
AGREEMENT = 1.04
#: Quick work is repeated for this long, so that the clock's own cost does not count.
SECONDS_PER_TIMING = 0.01


class Pair(NamedTuple):
    """Our work and the peer's, with how many units (rows, objects, steps) each does."""

    ours: Work
    theirs: Work
    our_units: int = 1
    their_units: int = 1


class Case(NamedTuple):
    section: str
    work: str
    beside: str
    #: The largest ratio that meets the aim; `None` where the figure is only reported.
    target: float | None
    #: Returns work to time, or two figures that it has measured itself.
    prepare: Callable[[], Pair | tuple[float, float]]
    unit: str = "s"


def _seconds(work: Work, repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        result = work()
    elapsed = time.perf_counter() - start
    # A large result is freed outside the timing, on both sides.
    del result
    return elapsed / repeats


def _is_enough(timings: tuple[list[float], list[float]], elapsed: float) -> bool:
    settled = all(times[2] <= AGREEMENT * times[0] for times in timings)
    return elapsed > (SECONDS_PER_ROW if settled else SECONDS_AT_MOST)


def measure(case: Case) -> tuple[float, float]:
    """The best time per unit of each side, over rounds in which the two take turns."""
    pair = case.prepare()
    if not isinstance(pair, Pair):
        return pair
    sides = (pair.ours, pair.theirs)
    gc.collect()
    repeats = [max(1, int(SECONDS_PER_TIMING / _seconds(side, 1))) for side in sides]
    timings: tuple[list[float], list[float]] = ([], [])
    began = time.perf_counter()
    while len(timings[0]) < 3 or not _is_enough(timings, time.perf_counter() - began):
        for times, side, count in zip(timings, sides, repeats, strict=True):
            bisect.insort(times, _seconds(side, count))
    ours, theirs = (times[0] for times in timings)
    return ours / pair.our_units, theirs / pair.their_units
