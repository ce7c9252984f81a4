"""The rows of the benchmark for rules of a user's own. Each call makes its tables anew."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

import coollex as cl
from harness import Case, Pair

SECTION = "Rules"
SAMPLES = 10**5

#: The parameters of a matrix product on a GPU.
POOLS: dict[str, Any] = {
    "rows": [16, 32, 64, 128],
    "columns": [16, 32, 64, 128],
    "depth": [16, 32],
    "row_threads": [8, 16, 32],
    "column_threads": [8, 16, 32],
    "row_loaders": [8, 16, 32],
    "column_loaders": [8, 16, 32],
    "unroll": [2, 8],
    "row_vector": [1, 2, 4, 8],
    "column_vector": [1, 2, 4, 8],
    "caches_rows": [0, 1],
    "caches_columns": [0, 1],
}
RULES = [
    "depth % unroll == 0",
    "rows % (row_threads * row_vector) == 0",
    "columns % (column_threads * column_vector) == 0",
    "rows % (row_loaders * row_vector) == 0",
    "columns % (column_loaders * column_vector) == 0",
    "depth % (row_threads * column_threads / row_loaders) == 0",
    "depth % (row_threads * column_threads / column_loaders) == 0",
]


def _agreeing(ours: Callable[[], Any], theirs: Callable[[], Any]) -> Pair:
    if ours() != theirs():
        raise AssertionError(f"the two sides disagree: {ours()} and {theirs()}")
    return Pair(ours, theirs)


def barcodes(length: int) -> Pair:
    from baselines import Diagram

    def step(state: Any, base: int, position: int) -> Any:
        last, run, strong = state
        run, strong = run + 1 if base == last else 1, strong + (base in (1, 2))
        return None if run > 3 or strong > 0.6 * length else (base, run, strong)

    def end(state: Any) -> bool:
        return bool(state[2] >= 0.4 * length)

    def ours() -> object:
        family = cl.Product(4, repeat=length).where(cl.Automaton((-1, 0, 0), step, end))
        return family.sample_numpy(SAMPLES, rng=0, replace=True, threads=1)

    def theirs() -> object:
        diagram = Diagram(length, 4, (-1, 0, 0), step, end)
        return diagram.unrank_many(np.random.default_rng(0).integers(diagram.size, size=SAMPLES))

    theirs()
    return Pair(ours, theirs)


def tuning(listing: Callable[[Any], Any]) -> Pair:
    from constraint import Problem

    def parameters(rule: str) -> str:
        return ", ".join(it for it in compile(rule, "", "eval").co_names)

    functions = [eval(f"lambda {parameters(rule)}: {rule}") for rule in RULES]

    def ours() -> int:
        family = cl.Product(POOLS)
        for function in functions:
            family = family.where(cl.Relation(function))
        return min(family.size, len(listing(family)))

    def theirs() -> int:
        problem = Problem()
        for name, pool in POOLS.items():
            problem.addVariable(name, pool)
        for function, rule in zip(functions, RULES, strict=True):
            problem.addConstraint(function, parameters(rule).split(", "))
        return len(problem.getSolutions())

    return _agreeing(ours, theirs)


def _apart(distance: int, a: int, b: int) -> bool:
    return abs(a - b) != distance


def queens(n: int) -> Pair:
    import baselines

    def ours() -> int:
        boards = cl.Permutations(n)
        for i, j in itertools.combinations(range(n), 2):
            boards = boards.where(cl.Relation(partial(_apart, j - i), (i, j)))
        return boards.size

    return _agreeing(ours, partial(baselines.queens, 2**n - 1, 0, 0, 0))


def tasks(n: int, precedences: int) -> Pair:
    from baselines import Diagram

    every = list(itertools.combinations(range(n), 2))
    pairs = [every[at] for at in np.random.default_rng(0).choice(len(every), precedences, False)]
    needs = [sum(1 << a for a, b in pairs if b == task) for task in range(n)]

    def step(done: int, task: int, _: int) -> int | None:
        return None if done >> task & 1 or needs[task] & ~done else done | 1 << task

    return _agreeing(
        lambda: cl.Permutations(n).where(cl.Before(*pairs)).size,
        lambda: Diagram(n, n, 0, step).size,
    )


def independent_sets(side: int) -> tuple[float, float]:
    import time

    began, family = time.perf_counter(), cl.BinaryStrings(side * side)
    cells = np.arange(side * side).reshape(side, side)
    for grid in (cells, cells.T):
        for pair in zip(grid[:, :-1].flat, grid[:, 1:].flat, strict=True):
            family = family.where(cl.Relation(lambda a, b: not (a and b), pair))
    assert family.size
    return time.perf_counter() - began, 1.0


def tour(n: int, is_symmetric: bool = True) -> Pair:
    import baselines

    rng = np.random.default_rng(n)
    places = rng.random((n, 2))
    lengths = (
        np.linalg.norm(places[:, None] - places, axis=2) if is_symmetric else rng.random((n, n))
    )
    miles = (1000 * lengths).astype(np.int64)
    return _agreeing(
        lambda: cl.Permutations(n).smallest(cl.Adjacent(miles, cyclic=True), threads=1)[0].score,
        partial(baselines.shortest_tour, miles),
    )


def rule_cases() -> Iterator[Case]:
    diagram = "a diagram in Python and Numba"
    for length in (30, 20):
        work = f"100,000 samples of DNA words of length {length}, by an `Automaton`"
        yield Case(SECTION, work, diagram, 0.7, partial(barcodes, length))
    if find_spec("constraint"):
        array = partial(cl.Family.to_numpy, threads=1)
        for name, listing, target in (("an array", array, 0.05), ("dicts", list, None)):
            work = f"count a tuning space of 12 pools and 7 relations, and list it as {name}"
            yield Case(SECTION, work, "python-constraint2", target, partial(tuning, listing))
    for n in (12, 13):
        work = f"count {n} queens, as {n * (n - 1) // 2} relations"
        yield Case(SECTION, work, "bit masks in Numba", 5, partial(queens, n))
    for n, pairs in ((20, 30), (24, 45)):
        work = f"count the orders of {n} tasks under {pairs} precedences"
        yield Case(SECTION, work, diagram, 0.2, partial(tasks, n, pairs))
    for n, is_symmetric in ((17, True), (17, False), (20, True)):
        work = f"the shortest round trip of {n} cities{', one-way' * (not is_symmetric)}"
        yield Case(SECTION, work, "Held and Karp in Numba", 2, partial(tour, n, is_symmetric))
    work = "count the independent sets of a 10 by 10 grid, as 180 relations"
    yield Case(SECTION, work, "a second", 1, partial(independent_sets, 10))
