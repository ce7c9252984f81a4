"""The rows of the benchmark that hold a family, an order or an input to the speed of its twin."""

from __future__ import annotations

import timeit
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import coollex as cl
from cases import build
from harness import Case, Pair

SECTION = "Twins"
COUNT = 200_000


def _bulk(source: str, encoding: str, method: str, count: int) -> Any:
    family = build(source)
    given = rows = family.sample_numpy(count, rng=0, encoding=encoding)
    if method == "unrank_many":
        given = family.rank_many(rows, encoding=encoding)
    return partial(getattr(family, method), given, encoding=encoding, threads=1)


def twins(sources: tuple[str, str], encoding: str, method: str, count: int = COUNT) -> Pair:
    ours, theirs = (_bulk(source, encoding, method, count) for source in sources)
    return Pair(ours, theirs, count, count)


def strings(kind: str) -> Pair:
    import pandas as pd  # type: ignore[import-untyped]
    import polars as pl

    family = cl.Subsets([f"name {number}" for number in range(30)], 6)
    cells, index = family.sample_numpy(COUNT, rng=0).astype(object), pd.Index(family.items)
    columns = {str(number): column.tolist() for number, column in enumerate(cells.T)}
    frame = pd.DataFrame(columns)
    given: Any = {"pandas": frame, "Polars": pl.DataFrame(columns), "object": cells}[kind]

    def by_hand() -> Any:
        indices = np.column_stack([index.get_indexer(frame[name]) for name in frame])
        return family.indices.rank_many(indices, threads=1)

    return Pair(partial(family.rank_many, given, threads=1), by_hand, COUNT, COUNT)


def shuffles() -> Pair:
    rows = np.tile(np.arange(12, dtype=np.uint8), (COUNT, 1))
    ours = partial(cl.Permutations(12).sample_numpy, COUNT, rng=0, threads=1)
    return Pair(ours, partial(np.random.default_rng(0).permuted, rows, axis=1), COUNT, COUNT)


def heights() -> tuple[float, float]:
    return min(
        timeit.repeat(lambda: cl.DyckWords(500).distribution("height"), number=1, repeat=3)
    ), 1


def in_lex_order(name: str) -> Pair:
    lex, cool = cl.SchroderWords(10, order="lex"), cl.SchroderWords(10)
    ours, theirs = (partial(it.scores, name, threads=1) for it in (lex, cool))
    return Pair(ours, theirs, lex.size, lex.size)


def twin_cases() -> Iterator[Case]:
    twin = "Combinations(28, 14)"
    for method in ("rank_many", "unrank_many"):
        for source, encoding, target in (
            ('Combinations(28, 14, order="colex")', "bitmask", 1.5),
            ('Subsets(28, 14, order="lex")', "bitmask", 1.5),
            ("Permutations(14)", "word", 8),
            ("MotzkinWords(22)", "word", 8),
            ("BinaryStrings(28)", "word", 8),
            ("SchroderWords(12)", "word", 8),
            ("LukasiewiczWords.of_length(16)", "word", 8),
            ('MultisetPermutations([0, 1, 2, 3, 4] * 3, order="lex")', "word", 8),
        ):
            work = f"`{method}` of {encoding}s of `{source}`"
            prepare = partial(twins, (source, twin), encoding, method)
            yield Case(SECTION, work, f"`{twin}`", target, prepare)
        prepare = partial(twins, ("DyckWords(400, k=3)", "DyckWords(600)"), "word", method, 300)
        yield Case(
            SECTION, f"`{method}` of `DyckWords(400, k=3)`", "`DyckWords(600)`", 1.5, prepare
        )
    for kind in ("pandas", "Polars", "object"):
        work = f"`rank_many` of a table of strings: {kind}"
        yield Case(SECTION, work, "`Index.get_indexer`", 1.2, partial(strings, kind))
    yield Case(SECTION, "`Permutations(12).sample_numpy`", "`Generator.permuted`", 2, shuffles)
    yield Case(SECTION, '`DyckWords(500).distribution("height")`', "a second", 1, heights)
    for name in ("height", "peaks", "inversions"):
        work = f'`SchroderWords(10, order="lex").scores("{name}")`'
        yield Case(SECTION, work, "in cool-lex order", 3, partial(in_lex_order, name))
