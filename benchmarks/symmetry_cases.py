"""The rows of the benchmark for symmetries. Our side makes its family and its group anew."""

from __future__ import annotations

import itertools
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import coollex as cl
from harness import Case, Pair

SECTION = "Symmetry"
FILTER = "a filter in Numba"


def listed(family: cl.Family[Any], side: int, theirs: Callable[[Any], int]) -> Pair:
    from baselines import torus

    group = torus(side)

    def ours() -> int:
        return len(family.up_to(group).to_numpy(threads=1))

    if ours() != theirs(group):
        raise AssertionError(f"the sides disagree on {family!r}")
    return Pair(ours, partial(theirs, group))


def sites(kind: Callable[[int, int], cl.Family[Any]], side: int, chosen: int) -> Pair:
    from baselines import orbits

    return listed(kind(side * side, chosen), side, partial(orbits, k=chosen))


def atoms(side: int, counts: tuple[int, ...]) -> Pair:
    from baselines import orbits_of_words

    word = np.repeat(range(len(counts)), counts)
    return listed(cl.MultisetPermutations(word), side, lambda group: orbits_of_words(group, word))


def representatives(kind: Callable[[int, int], cl.Family[Any]], chosen: int) -> Pair:
    from baselines import least_masks, torus

    group, parent, count = torus(6), kind(36, chosen), 10**6
    masks = parent.sample_numpy(count, rng=0, replace=True, encoding="bitmask")
    ours = partial(parent.up_to(group).canonical, masks, encoding="bitmask", threads=1)
    return Pair(ours, partial(least_masks, group, masks), count, count)


def graphs(nodes: int) -> cl.Family[Any]:
    edges = list(itertools.combinations(range(nodes), 2))
    relabellings = [1, 0, *range(2, nodes)], [*range(1, nodes), 0]
    moves = [
        [edges.index((min(p[a], p[b]), max(p[a], p[b]))) for a, b in edges] for p in relabellings
    ]
    return cl.Subsets(len(edges)).up_to(moves)


def half_of_a_lattice() -> Any:
    from baselines import torus

    family = cl.Subsets(100, 50).up_to(torus(10))
    return family.size, family.sample_numpy(1000, rng=0, threads=1)


def on_two_threads(make: Callable[[], cl.Family[Any]], work: Callable[..., Any]) -> Pair:
    family = make()
    return Pair(partial(work, family, threads=2), partial(work, family, threads=1))


def beside_a_second(work: Callable[[], object]) -> tuple[float, float]:
    return min(timeit.repeat(work, number=1, repeat=3)), 1.0


def _lattice() -> cl.Family[Any]:
    from baselines import torus

    return cl.Subsets(36, 11).up_to(torus(6))


def symmetry_cases() -> Iterator[Case]:
    for kind, target in ((cl.Subsets, 0.15), (cl.Combinations, 0.7)):
        for side, chosen in ((6, 9), (5, 12)):
            work = f"list {chosen} of {side * side} sites of a torus as `{kind.__name__}`"
            yield Case(SECTION, work, FILTER, target, partial(sites, kind, side, chosen))
    for side, counts in ((5, (4, 4, 17)), (5, (17, 4, 4)), (4, (5, 5, 6))):
        work = f"list {counts} atoms of three kinds on a torus"
        yield Case(SECTION, work, FILTER, 0.7, partial(atoms, side, counts))
    for kind, chosen in ((cl.Subsets, 9), (cl.Subsets, 18), (cl.Combinations, 9)):
        work = f"`canonical` of bitmasks of `{kind.__name__}(36, {chosen})`"
        beside = "a loop over the group in Numba"
        yield Case(SECTION, work, beside, 0.7, partial(representatives, kind, chosen))
    for work, call in (
        ("`size` and 1,000 samples of 50 of 100 sites", half_of_a_lattice),
        ("list the graphs on 7 nodes, and count those on 8", _small_graphs),
    ):
        yield Case(SECTION, work, "a second", 1, partial(beside_a_second, call))
    for name, make in (
        ("11 of 36 sites", _lattice),
        ("`Necklaces(32, ones=16)`", partial(cl.Necklaces, 32, ones=16)),
    ):
        for method, run in (
            ("to_numpy", cl.Family.to_numpy),
            ("distribution", lambda it, threads: it.distribution("descents", threads=threads)),
        ):
            work = f"`{method}` of {name}, two threads"
            yield Case(SECTION, work, "one thread", 1 / 1.7, partial(on_two_threads, make, run))


def _small_graphs() -> Any:
    return graphs(7).to_numpy(threads=1), graphs(8).size
