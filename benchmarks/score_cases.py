"""The rows of the benchmark that score objects."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import coollex as cl
from cases import FILL, build, plain_fill
from harness import Case, Pair

SECTION = "Scores"
NOT_LOCAL = ("dinv", "bounce")


def normals(*shape: int) -> NDArray[np.float64]:
    return np.random.default_rng(0).normal(size=shape)


def symmetric(side: int) -> NDArray[np.float64]:
    matrix = normals(side, side)
    return (matrix + matrix.T) / 2


def beside_fill(source: str, score: Any) -> Pair:
    family = build(source)
    ours = partial(family.scores, score, threads=1)
    dtype = family[:1].scores(score).dtype
    return Pair(ours, partial(plain_fill, (family.size,), dtype), family.size, family.size)


def beside_running_gains(source: str, n: int, k: int) -> Pair:
    from baselines import largest_quadratic

    family, matrix = build(source), symmetric(n)
    ours = partial(family.largest, cl.Quadratic(matrix), 10, threads=1)
    theirs = partial(largest_quadratic, matrix, k)
    assert np.isclose(ours()[0].score, theirs())
    return Pair(ours, theirs, family.size, family.size)


def best_of_half(threads: int) -> Any:
    return partial(
        cl.Combinations(32, 16).largest, cl.Quadratic(symmetric(32)), 10, threads=threads
    )


def all_weights() -> Pair:
    ours = partial(cl.BinaryStrings(28).smallest, cl.Quadratic(symmetric(28)), threads=1)
    return Pair(ours, best_of_half(1), 2**28, cl.Combinations(32, 16).size)


def heights() -> Pair:
    family = cl.DyckWords(13)
    rows = family.to_numpy()

    def by_numpy() -> object:
        return np.cumsum(2 * rows.view(np.int8) - 1, axis=1, dtype=np.int8).max(axis=1)

    return Pair(
        partial(family.statistic, "height", rows, threads=1), by_numpy, len(rows), len(rows)
    )


def mask_ranks(source: str) -> Pair:
    family = build(source)
    ascending = np.sort(family.to_bitmasks())
    masks = np.random.default_rng(0).permutation(ascending)
    ours = partial(family.rank_many, masks, encoding="bitmask", threads=1)
    return Pair(ours, partial(np.searchsorted, ascending, masks), len(masks), len(masks))


def temporaries() -> Pair:
    family, weights = cl.Combinations(24, 12), normals(24)

    def run(rows: int | None) -> object:
        return family.map_reduce(lambda batch, _: (batch * weights).sum(), operator.add, rows=rows)

    return Pair(partial(run, None), partial(run, 512), family.size, family.size)


def score_cases() -> Iterator[Case]:
    for source, side in (
        ("Combinations(28, 14)", 28),
        ("Subsets(60, 6)", 60),
        ("DyckWords(16)", 32),
        ("MultisetPermutations(range(11))", 11),
    ):
        prepare = partial(beside_fill, source, cl.Linear(normals(side)))
        yield Case(SECTION, f"`{source}.scores(Linear(w))`", FILL, 1.5, prepare)
    for source, n, k, target in (
        ("Combinations(32, 16)", 32, 16, 0.12),
        ("Subsets(32, 16)", 32, 16, 0.12),
        ("Subsets(100, 5)", 100, 5, 0.7),
        ("Subsets(600, 3)", 600, 3, 0.7),
    ):
        work = f"`{source}.largest(Quadratic(Q), 10)`"
        gains = partial(beside_running_gains, source, n, k)
        yield Case(SECTION, work, "running gains in Numba", target, gains)
    work = "`BinaryStrings(28).smallest(Quadratic(Q))`"
    yield Case(SECTION, work, "`Combinations(32, 16)` above", 1.5, all_weights)
    yield Case(
        SECTION,
        "`largest`, two threads",
        "one thread",
        0.6,
        lambda: Pair(best_of_half(2), best_of_half(1)),
    )
    for source in ("DyckWords(16)", "MultisetPermutations(range(11))", "OrderedTrees(17)"):
        for name in build(source).statistics:
            limit = None if name in NOT_LOCAL else 4
            prepare = partial(beside_fill, source, name)
            yield Case(SECTION, f'`{source}.scores("{name}")`', FILL, limit, prepare)
    work = '`DyckWords(13).statistic("height", rows)`'
    yield Case(SECTION, work, "`cumsum` and `max` in `int8`", 0.2, heights)
    for source in ("Combinations(24, 12)", "Subsets(24, 12)"):
        work = f"`rank_many` of the shuffled bitmasks of `{source}`"
        yield Case(SECTION, work, "`np.searchsorted`", 0.05, partial(mask_ranks, source))
    yield Case(SECTION, "NumPy in `map_reduce`", "batches of 512 rows", None, temporaries)
