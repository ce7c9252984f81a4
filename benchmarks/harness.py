"""Times two pieces of work side by side."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from typing import NamedTuple

Work = Callable[[], object]

ROUNDS = 9
#: A slow pair gets fewer rounds, but at least three.
SECONDS_PER_ROW = 3.0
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


def measure(case: Case) -> tuple[float, float]:
    """The best time per unit of each side, over rounds in which the two take turns."""
    pair = case.prepare()
    if not isinstance(pair, Pair):
        return pair
    sides = (pair.ours, pair.theirs)
    gc.collect()
    repeats = [max(1, int(SECONDS_PER_TIMING / _seconds(side, 1))) for side in sides]
    timings: list[list[float]] = []
    deadline = time.perf_counter() + SECONDS_PER_ROW
    while len(timings) < 3 or (len(timings) < ROUNDS and time.perf_counter() < deadline):
        timings.append(list(map(_seconds, sides, repeats)))
    ours, theirs = map(min, zip(*timings, strict=True))
    return ours / pair.our_units, theirs / pair.their_units
