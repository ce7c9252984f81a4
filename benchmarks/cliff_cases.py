"""The rows of the benchmark for what lies beside the fast cases: other calls, encodings, pools."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import coollex as cl
from cases import FILL, beside_fill, build, loop, nth_combinations, random_ranks
from harness import Case, Pair

SECTION = "Other calls, encodings and pools"


def as_lists() -> Pair:
    return Pair(
        lambda: list(cl.Subsets(22, 11)), lambda: list(itertools.combinations(range(22), 11))
    )


def pairs_of_names() -> Pair:
    names = [f"item {number}" for number in range(2000)]
    return Pair(lambda: loop(cl.Subsets(names, 2)), lambda: loop(itertools.combinations(names, 2)))


def tiny_permutations() -> Pair:
    return Pair(
        lambda: loop(cl.Permutations("abcd", 2, order="lex")),
        lambda: loop(itertools.permutations("abcd", 2)),
    )


def tiny_family() -> Pair:
    return Pair(
        lambda: loop(cl.Subsets("abcde", 2)), lambda: loop(itertools.combinations("abcde", 2))
    )


def kept_unranks(source: str) -> Pair:
    family = build(source)
    ranks = random_ranks(family, 1000)
    return Pair(
        lambda: [family.unrank(rank) for rank in ranks], nth_combinations(60, 1000), 1000, 1000
    )


def lex_beside_coollex(pool: int, chosen: int, score: type[cl.Linear | cl.Quadratic]) -> Pair:
    weights = np.random.default_rng(0).random((pool,) if score is cl.Linear else (pool, pool))
    lex, coollex = (
        partial(cl.Subsets(pool, chosen, order=order).scores, score(weights), threads=1)
        for order in ("lex", "coollex")
    )
    size = math.comb(pool, chosen)
    return Pair(lex, coollex, size, size)


def heights_beside_depths(source: str) -> Pair:
    family = build(source)
    return Pair(
        partial(family.scores, "height", threads=1),
        partial(family.to_numpy, encoding="depths", threads=1),
        family.size,
        family.size,
    )


def beside_parents(source: str, encoding: str) -> Pair:
    family = build(source)
    rows = partial(family.to_numpy, threads=1)
    return Pair(
        partial(rows, encoding=encoding),
        partial(rows, encoding="parents"),
        family.size,
        family.size,
    )


def reused_batches(source: str) -> Pair:
    family = build(source)
    buffer = next(family.batches())

    def fills() -> None:
        for _ in range(0, family.size, len(buffer)):
            buffer.fill(1)

    return Pair(lambda: loop(family.batches(reuse=True)), fills, family.size, family.size)


def cliff_cases() -> Iterator[Case]:
    yield Case(SECTION, "`list(Subsets(22, 11))`", "`list(combinations(...))`", 1, as_lists)
    yield Case(
        SECTION, "a loop over the pairs of 2,000 strings", "`combinations`", 1, pairs_of_names
    )
    yield Case(
        SECTION, 'making `Subsets("abcde", 2)` and a loop over it', "`combinations`", 4, tiny_family
    )
    work = 'making `Permutations("abcd", 2, order="lex")` and a loop over it'
    yield Case(SECTION, work, "`permutations`", 4, tiny_permutations)
    for name, source in (
        ("C(60, 30)", "Combinations(60, 30)"),
        ("`Subsets(60, 30)`", "Subsets(60, 30)"),
    ):
        work = f"`unrank` of {name}, into a list"
        yield Case(SECTION, work, "`nth_combination`", 0.08, partial(kept_unranks, source))
    for pool, chosen, score in ((600, 3, cl.Linear), (600, 3, cl.Quadratic), (60, 6, cl.Quadratic)):
        work = f'`{score.__name__}` scores of `Subsets({pool}, {chosen}, order="lex")`'
        scores = partial(lex_beside_coollex, pool, chosen, score)
        yield Case(SECTION, work, "in cool-lex order", None, scores)
    heights = partial(heights_beside_depths, "BinaryTrees(14)")
    yield Case(SECTION, '`BinaryTrees(14).scores("height")`', "its array of depths", None, heights)
    children = partial(beside_parents, "BinaryTrees(14)", "children")
    yield Case(SECTION, "`BinaryTrees(14)` as children", "as parents", None, children)
    for source, encoding in itertools.product(
        ("OrderedTrees(15)", "BinaryTrees(14)"), ("depths", "degrees")
    ):
        trees = partial(beside_parents, source, encoding)
        yield Case(SECTION, f"`{source}` as {encoding}", "as parents", 1.3, trees)
    for source, dtype in (
        ("Subsets('abcdefghijklmnopqrstuvwxyz', 13)", None),
        ("Subsets(range(100, 126), 13)", np.uint8),
        ("Combinations(24, 12)", np.float32),
        ("Combinations(24, 12)", np.int64),
    ):
        work = f"`{source}`" + (f" as `{dtype.__name__}`" if dtype else "")
        yield Case(SECTION, work, FILL, 1.5, partial(beside_fill, source, dtype=dtype))
    for source, target in (
        ("DyckWords(16)", 2),
        ("MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 3, 4: 2})", 3),
    ):
        work, batches = f"`{source}.batches(reuse=True)`", partial(reused_batches, source)
        yield Case(SECTION, work, "filling one buffer as often", target, batches)
