"""The rows of the benchmark for products, powersets and partitions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import more_itertools
import numpy as np

import coollex as cl
from cases import FILL, beside_fill, beside_loop, build, loop
from harness import Case, Pair

SECTION = "Products, powersets and partitions"
GRID: dict[str, Any] = {
    "rate": np.linspace(0.01, 1, 100).tolist(),
    "depth": range(50),
    "seed": range(200),
    "loss": list("abcdefghij"),
}


def _dicts(grid: dict[str, Any]) -> Iterator[dict[str, Any]]:
    names = tuple(grid)
    return (dict(zip(names, row, strict=False)) for row in itertools.product(*grid.values()))


def _sympy_partitions(total: int) -> Any:
    from sympy.utilities.iterables import partitions  # type: ignore[import-untyped]

    return partitions(total)


def named_loop() -> Pair:
    grid = GRID | {"seed": range(10)}
    family = cl.Product(grid)
    return Pair(lambda: loop(family), lambda: loop(_dicts(grid)), family.size, family.size)


def unranks(source: str) -> Pair:
    family, count = build(source), 10**6
    ranks = np.random.default_rng(0).integers(family.size, size=count)
    theirs = partial(np.unravel_index, ranks, [len(pool) for pool in family.pools])
    return Pair(partial(family.unrank_many, ranks, threads=1), theirs, count, count)


def table() -> Pair:
    import pandas as pd  # type: ignore[import-untyped]

    def theirs() -> object:
        return pd.MultiIndex.from_product(GRID.values(), names=GRID).to_frame(index=False)

    family = cl.Product(GRID)
    return Pair(partial(family.to_pandas, threads=1), theirs, family.size, family.size)


def product_cases() -> Iterator[Case]:
    for source, target in (
        ("Product(10, repeat=7)", 1.3),
        ("Product(2, repeat=23)", 1.3),
        ("Product(300, 200, 400)", 1.3),
        ('Product(3, 7, 12, 5, 9, 40, 30, order="colex")', 1.3),
        ('Product(10, repeat=7, order="gray")', 1.3),
        ("Subsets(23)", None),
        ("Compositions(24)", None),
        ("Partitions(70)", 2),
        ('Partitions(70, order="colex")', 2),
        ("Partitions(130, distinct=True)", 2),
        ("Partitions(130, 9)", 2),
        ("SetPartitions(13)", 2),
        ("SetPartitions(14, 4)", 2),
        ("SetPartitions(15, sizes=[3] * 5)", 2),
        ("SetPartitions(16, sizes=[2] * 8)", 2),
    ):
        yield Case(SECTION, f"`{source}.to_numpy()`", FILL, target, partial(beside_fill, source))
    for source, name, peer, target in (
        ("Product(10, repeat=6)", "product", partial(itertools.product, range(10), repeat=6), 0.6),
        (
            'Product("ACGT", repeat=10)',
            "product",
            partial(itertools.product, "ACGT", repeat=10),
            0.6,
        ),
        ("Subsets(20)", "powerset", partial(more_itertools.powerset, range(20)), 0.6),
        ('Subsets(20, order="lex")', "powerset", partial(more_itertools.powerset, range(20)), 0.6),
        ("Partitions(50)", "sympy's partitions", partial(_sympy_partitions, 50), 0.2),
        (
            "SetPartitions(10)",
            "set_partitions",
            partial(more_itertools.set_partitions, range(10)),
            0.2,
        ),
    ):
        pair = partial(beside_loop, source, peer, build(source).size)
        yield Case(SECTION, f"a loop over `{source}`", f"`{name}`", target, pair)
    yield Case(SECTION, "a loop over four named pools", "`dict(zip(names, row))`", 0.6, named_loop)
    for source in ("Product(10, repeat=12)", "Product(300, 200, 400)"):
        pair = partial(unranks, source)
        yield Case(SECTION, f"`unrank_many` of `{source}`", "`np.unravel_index`", 1, pair)
    yield Case(SECTION, "`to_pandas` of a grid of 10^7 rows", "`MultiIndex.from_product`", 1, table)
