"""Finds cliffs: times each kind of work on every family and order, with a condition and without.

It prints the cells that cost more than five times the median of their kind of work, in nanoseconds
for each symbol. With words as arguments, it takes only the families whose source has one of them.
"""

from __future__ import annotations

import statistics
import sys
import time
import warnings
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import coollex as cl

STEEP = 5
CONSECUTIVE, LOOPED, SCATTERED = 2_000_000, 200_000, 50_000
SECONDS_PER_CELL = 0.1
SORTED = ("", "order='lex'", "order='colex'")

#: Each has some millions of objects. `{}` stands for an order.
FAMILIES = {
    "Combinations(26, 13, {})": SORTED,
    "BinaryStrings(23, {})": SORTED,
    "Subsets(26, 13, {})": SORTED,
    "Subsets(23, {})": SORTED,
    "Multisets(14, 12, {})": SORTED,
    "Submultisets(list(range(15)) * 3, 12, {})": SORTED,
    "Permutations(11, {})": SORTED,
    "Permutations(13, 7, {})": SORTED,
    "MultisetPermutations([0, 1, 2, 3] * 3 + [4], {})": SORTED,
    "Compositions(27, 12, {})": SORTED,
    "Compositions(24, {})": SORTED,
    "Product(4, repeat=12, {})": ("", "order='colex'", "order='gray'"),
    "Partitions(70, {})": ("", "order='colex'"),
    "SetPartitions(12, {})": ("",),
    "DyckWords(15, {})": SORTED,
    "DyckWords(11, k=3, {})": (*SORTED, "order='coolk'"),
    "DyckPrefixes(15, 12, {})": SORTED,
    "ReciprocalDyckWords(11, k=3, {})": SORTED,
    "MotzkinWords(19, {})": SORTED,
    "SchroderWords(11, {})": SORTED,
    "LukasiewiczWords.of_length(15, {})": SORTED,
    "OrderedTrees(16, {})": SORTED,
    "OrderedTrees(19, allowed_degrees=[1, 2], {})": SORTED,
    "BinaryTrees(15, {})": SORTED,
    "KaryTrees(11, k=3, {})": (*SORTED, "order='coollex'"),
    "Necklaces(30, ones=15, {})": ("",),
    "LyndonWords(27, {})": ("",),
}

Work = tuple[str, int, Callable[[], object]]


def _works(family: cl.Family[Any], score: str) -> Iterator[Work]:
    """Each with its number of objects."""
    run, size = family[:CONSECUTIVE], family.size
    yield "array", run.size, lambda: run.to_numpy(threads=1)
    yield "loop", min(size, LOOPED), lambda: deque(family[:LOOPED], 0)
    yield "scores", run.size, lambda: run.scores(score, threads=1)
    yield "sample", SCATTERED, lambda: family.sample_numpy(SCATTERED, replace=True, threads=1)
    if family.random_access:
        ranks = np.random.default_rng(0).integers(size, size=SCATTERED)
        rows = family.unrank_many(ranks)
        yield "rank_many", SCATTERED, lambda: family.rank_many(rows, threads=1)
        yield "unrank_many", SCATTERED, lambda: family.unrank_many(ranks, threads=1)


def _seconds(work: Callable[[], object]) -> float:
    times: list[float] = []
    # The first run may be the first to touch its memory.
    while len(times) < 2 or (sum(times) < SECONDS_PER_CELL and len(times) < 5):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def cells(source: str) -> Iterator[tuple[str, str, float]]:
    """The kind of work, the family, and the nanoseconds for each symbol."""
    family = eval(source, vars(cl))
    names = family.statistics
    score = next(it for it in ("height", "sum", "descents") if it in names)
    median = int(np.median(family.statistic(score, family.sample_numpy(999, rng=0))))
    width = family[:1].to_numpy().shape[1]
    for own, suffix in ((family, ""), (family.where(score, max=median), ", under a condition")):
        for kind, count, work in _works(own, score):
            yield kind + suffix, source, _seconds(work) / count / width * 1e9


def main(words: list[str]) -> None:
    warnings.simplefilter("ignore", RuntimeWarning)
    rows = defaultdict(list)
    for pattern, orders in FAMILIES.items():
        for source in (pattern.format(order).replace(", )", ")") for order in orders):
            if not words or any(word in source for word in words):
                for kind, family, cost in cells(source):
                    rows[kind].append((cost, family))
    for kind, row in sorted(rows.items()):
        median = statistics.median(cost for cost, _ in row)
        print(f"{kind}: a median of {median:.3g} ns over {len(row)} families")
        for cost, family in sorted(row, reverse=True):
            if cost > STEEP * median:
                print(f"  {cost:8.3g} ns {cost / median:6.1f} times  {family}")


if __name__ == "__main__":
    main(sys.argv[1:])
