"""Every row of the benchmark, except those that need Sage."""

from __future__ import annotations

import itertools
import math
import os
import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import more_itertools
import networkx as nx
import numpy as np

import coollex as cl
from harness import Case, Pair

FILL = "`np.empty(...).fill(1)`"
COMBINATIONS = "`combinations(range(24), 12)`"
LUKASIEWICZ_19 = "LukasiewiczWords({0: 9, 1: 4, 2: 4, 3: 1, 4: 1})"
LUKASIEWICZ_100 = "LukasiewiczWords({0: 60, 1: 16, 2: 8, 3: 6, 4: 4, 5: 3, 6: 2, 7: 1})"


def build(source: str) -> Any:
    """Families are written as source text, so that the table shows just what was run."""
    return eval(source, {**vars(cl), "deep": deep})


def deep(family: Any) -> Any:
    """The part of a family from three sevenths of the way through it."""
    return family[family.size * 3 // 7 :]


def loop(objects: Iterable[object]) -> None:
    for _ in objects:
        pass


def plain_fill(shape: tuple[int, ...], dtype: Any) -> object:
    array = np.empty(shape, dtype)
    array.fill(1)
    return array


def beside_fill(source: str, method: str = "to_numpy", **options: Any) -> Pair:
    family = build(source)
    first = getattr(family[:1], method)(**options)
    shape = (family.size, *first.shape[1:])
    ours = partial(getattr(family, method), threads=1, **options)
    return Pair(ours, partial(plain_fill, shape, first.dtype), family.size, family.size)


def array_cases() -> Iterator[Case]:
    for source in (
        "Combinations(26, 13)",
        "DyckWords(15)",
        "DyckWords(11, k=3)",
        'DyckWords(11, k=3, order="coolk")',
        "MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 3, 4: 2})",
        "MultisetPermutations(range(11))",
        LUKASIEWICZ_19,
        "Subsets(28, 13)",
        "MotzkinWords(19)",
        "BinaryStrings(23)",
        "Combinations(33, 8)",
        "Combinations(65, 5)",
        "Combinations(300, 3)[:10**6]",
        "Combinations(1000, 2)",
        "deep(Combinations(65, 32))[:4 * 10**6]",
        "deep(DyckWords(100))[:10**6]",
        "deep(DyckWords(150))[:10**6]",
        "deep(DyckWords(5000))[:30_000]",
        "deep(MultisetPermutations(range(65)))[:4 * 10**6]",
        "Combinations(26, 13)[::-1]",
        "deep(DyckWords(150))[:10**6][::-1]",
        "Combinations(1000, 2)[::-1]",
    ):
        yield Case("Arrays", f"`{source}`", FILL, 1.15, partial(beside_fill, source))
    masks = partial(beside_fill, "Combinations(30, 15)", "to_bitmasks")
    yield Case("Arrays", "`Combinations(30, 15).to_bitmasks()`", FILL, 1.15, masks)
    for source in ("OrderedTrees(15)", "BinaryTrees(14)"):
        parents = partial(beside_fill, source, encoding="parents")
        yield Case("Arrays", f"`{source}` as parents", FILL, 4, parents)
    for source in (
        "Combinations(28, 14)[::7]",
        "Combinations(34, 17)[::1000]",
        "Combinations(40, 20)[::100_000]",
    ):
        yield Case("Arrays", f"`{source}`", FILL, None, partial(beside_fill, source))
    for source, target in (
        ("OrderedTrees(20, allowed_degrees={1, 2})[:3 * 10**6]", 3),
        ("Subsets(range(100, 124), 12)", 1.5),
    ):
        yield Case("Arrays", f"`{source}`", FILL, target, partial(beside_fill, source))


def two_threads() -> Pair:
    family = cl.Combinations(28, 14)
    return Pair(partial(family.to_numpy, threads=2), partial(family.to_numpy, threads=1))


def plain_fill_on_two_threads() -> Pair:
    from concurrent.futures import ThreadPoolExecutor

    shape = (math.comb(28, 14), 28)

    def halves() -> object:
        array = np.empty(shape, np.uint8)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda half: np.copyto(half, np.uint8(1)), np.array_split(array, 2)))
        return array

    return Pair(halves, partial(plain_fill, shape, np.uint8))


def small_array() -> Pair:
    words = list(cl.DyckWords(5))
    return Pair(lambda: cl.DyckWords(5).to_numpy(), lambda: np.array(words, np.uint8))


def small_batches() -> Pair:
    family = cl.DyckWords(12)
    count = family.size // 100

    def fills() -> None:
        for _ in range(count):
            plain_fill((100, 24), np.uint8)

    return Pair(lambda: loop(family.batches(100)), fills, count, count)


def call_cases() -> Iterator[Case]:
    section = "Threads and small calls"
    yield Case(section, "`Combinations(28, 14)`, two threads", "one thread", 1 / 1.5, two_threads)
    yield Case(section, "plain fill, two threads", "one thread", None, plain_fill_on_two_threads)
    yield Case(
        section, "`DyckWords(5).to_numpy()`", "`np.array` of a ready list", None, small_array
    )
    yield Case(section, "`DyckWords(12).batches(100)`, per batch", FILL, None, small_batches)


def beside_loop(source: str, peer: Callable[[], Iterable[object]], count: int) -> Pair:
    family = build(source)
    return Pair(lambda: loop(family), lambda: loop(peer()), family.size, count)


def loop_cases() -> Iterator[Case]:
    combinations = (COMBINATIONS, partial(itertools.combinations, range(24), 12), math.comb(24, 12))
    rows: list[tuple[str, float | None, tuple[str, Callable[[], Iterable[object]], int]]] = [
        (
            "MultisetPermutations(range(10))",
            0.5,
            ("`permutations`", partial(itertools.permutations, range(10)), math.factorial(10)),
        ),
        ("DyckWords(14)", 0.5, combinations),
        (
            "Subsets(26, 13)",
            0.5,
            ("`combinations`", partial(itertools.combinations, range(26), 13), math.comb(26, 13)),
        ),
        (
            "Subsets(2000, 2)",
            1,
            ("`combinations`", partial(itertools.combinations, range(2000), 2), math.comb(2000, 2)),
        ),
        (
            'MultisetPermutations("aaabbbcccddd")',
            0.05,
            (
                "`distinct_permutations`",
                partial(more_itertools.distinct_permutations, "aaabbbcccddd"),
                369_600,
            ),
        ),
        ("MotzkinWords(17)", 0.5, combinations),
        ("OrderedTrees(15)", 1, combinations),
        ("BinaryTrees(14)", 1, combinations),
        ("Necklaces(28, ones=14)", 2, combinations),
    ]
    for source, target, (name, peer, count) in rows:
        yield Case(
            "Python loops", f"`{source}`", name, target, partial(beside_loop, source, peer, count)
        )


def random_ranks(family: Any, count: int) -> list[int]:
    rng = random.Random(0)
    return [rng.randrange(family.size) for _ in range(count)]


def unranking(source: str, count: int) -> Callable[[], object]:
    family = build(source)
    ranks = random_ranks(family, count)
    return lambda: loop(map(family.unrank, ranks))


def ranking(source: str, count: int) -> Callable[[], object]:
    family = build(source)
    words = list(map(family.unrank, random_ranks(family, count)))
    return lambda: loop(map(family.rank, words))


def nth_combinations(n: int, count: int) -> Callable[[], list[tuple[int, ...]]]:
    ranks, pool = random_ranks(cl.Combinations(n, n // 2), count), tuple(range(n))
    return lambda: [more_itertools.nth_combination(pool, n // 2, rank) for rank in ranks]


def beside_nth_combination(n: int, count: int) -> Pair:
    ours = unranking(f"Combinations({n}, {n // 2})", count)
    return Pair(ours, nth_combinations(n, count), count, count)


def unrank_many() -> Pair:
    family = cl.Combinations(60, 30)
    ranks = np.array(random_ranks(family, 100_000))
    return Pair(
        partial(family.unrank_many, ranks, threads=1), nth_combinations(60, 1000), 100_000, 1000
    )


def rank_many() -> Pair:
    family, chosen = cl.Combinations(60, 30), nth_combinations(60, 1000)()
    rows = family.sample_numpy(100_000, rng=0)
    return Pair(
        partial(family.rank_many, rows, threads=1),
        lambda: [more_itertools.combination_index(subset, range(60)) for subset in chosen],
        100_000,
        1000,
    )


def sampling() -> Pair:
    family, rng = cl.DyckWords(30), np.random.default_rng(0)
    rows = family[:100_000].to_numpy()
    ours = partial(family.sample_numpy, 100_000, rng=rng, replace=True, threads=1)
    return Pair(ours, partial(rng.permuted, rows, axis=1), 100_000, 100_000)


def beside_combinations(
    work: Callable[[str, int], Callable[[], object]], source: str, n: int
) -> Pair:
    return Pair(work(source, 4), work(f"Combinations({n}, {n // 2})", 4), 4, 4)


def rank_cases() -> Iterator[Case]:
    section, peer = "Ranks and samples", "`nth_combination`"
    yield Case(
        section, "`unrank` of C(60, 30)", peer, 0.15, partial(beside_nth_combination, 60, 1000)
    )
    yield Case(
        section, "`unrank` of C(2000, 1000)", peer, 0.35, partial(beside_nth_combination, 2000, 10)
    )
    yield Case(
        section,
        "`unrank` of C(10000, 5000)",
        peer,
        None,
        partial(beside_nth_combination, 10_000, 3),
    )
    yield Case(section, "`unrank_many` of C(60, 30)", peer, 0.02, unrank_many)
    yield Case(section, "`rank_many` of C(60, 30)", "`combination_index`", 0.02, rank_many)
    yield Case(section, "`DyckWords(30).sample_numpy`", "`Generator.permuted`", 1, sampling)
    rows: list[tuple[str, int, float | None]] = [
        ("DyckWords(1000)", 2000, 2),
        (LUKASIEWICZ_100, 2000, 100),
    ]
    for n in (100, 1000, 10_000):
        sources = (
            f"DyckWords({n // 2})",
            f"DyckWords({n // 4}, k=4)",
            f"MotzkinWords({n})",
            f"MultisetPermutations(dict.fromkeys(range(4), {n // 4}))",
            f"MultisetPermutations(range({n}))",
        )
        rows += [(source, n, None) for source in sources]
    for source, n, target in rows:
        for name, work in (("unrank", unranking), ("rank", ranking)):
            prepare = partial(beside_combinations, work, source, n)
            yield Case(
                "Ranks by length", f"`{name}` of `{source}`", f"C({n}, {n // 2})", target, prepare
            )


def to_networkx(source: str) -> Pair:
    trees = build(source).sample(100, rng=0)
    edge_lists = [list(tree.to_networkx().edges(data=True)) for tree in trees]

    def from_trees() -> None:
        for tree in trees:
            tree.to_networkx()

    def from_edges() -> None:
        for edges in edge_lists:
            nx.DiGraph(root=0).add_edges_from(edges)

    return Pair(from_trees, from_edges, 100, 100)


def distribution(*names: str) -> Pair:
    family = cl.DyckWords(16)
    ours = partial(family.distribution, *names, threads=1)
    return Pair(ours, partial(plain_fill, (family.size, 32), np.uint8), family.size, family.size)


def in_fresh_process(code: str) -> float:
    # An installed package has its bytecode cached, so that must be allowed here too.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def import_times() -> tuple[float, float]:
    code = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"
    rounds = [
        [in_fresh_process(code.format(name)) for name in ("coollex", "numpy")] for _ in range(15)
    ]
    ours, theirs = map(min, zip(*rounds, strict=True))
    return ours, theirs


def memory_beyond_output() -> tuple[float, float]:
    """The worst of the array cases whose tables are largest."""
    code = (
        "from coollex import *; import re\n"
        "peak = lambda: int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])\n"
        "family = {}; before = peak(); rows = family.to_numpy(threads=1)\n"
        "print(((peak() - before) * 1024 - rows.nbytes) / 1e6)"
    )
    sources = (
        "Combinations(26, 13)",
        "DyckWords(11, k=3)",
        "MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 3, 4: 2})",
        "MultisetPermutations(range(11))",
        LUKASIEWICZ_19,
        "MotzkinWords(19)",
    )
    return max(in_fresh_process(code.format(source)) for source in sources), 32


def other_cases() -> Iterator[Case]:
    section = "Statistics and long runs"
    for names, target in (
        (("area",), 3),
        (("height",), 3),
        (("peaks",), 3),
        (("area", "dinv"), 25),
    ):
        work = f"`DyckWords(16).distribution` of {', '.join(names)}"
        yield Case(section, work, FILL, target, partial(distribution, *names))

    def runs() -> Any:
        import long_runs

        return long_runs

    yield Case(
        section,
        "`map_reduce`",
        "a loop over `batches`",
        1.1,
        lambda: Pair(*runs().map_reduce_and_loop()),
    )
    yield Case(
        section, "`map_reduce`, two Dask workers", "one worker", 0.65, lambda: runs().dask_seconds()
    )
    peaks = lambda: (abs(runs().peak_megabytes(18) - runs().peak_megabytes(15)), 20.0)  # noqa: E731
    yield Case(
        section,
        "peak memory, `DyckWords(18)` less `DyckWords(15)`",
        "the allowance",
        1,
        peaks,
        "MB",
    )
    section = "Other"
    for source in ("OrderedTrees(15)", "OrderedTrees(1000)", "BinaryTrees(14)"):
        yield Case(
            section,
            f"`to_networkx` in `{source}`",
            "a ready edge list",
            1.3,
            partial(to_networkx, source),
        )
    yield Case(section, "`import coollex`", "`import numpy`", 1.2, import_times)
    if sys.platform == "linux":
        work = "memory beyond the output array"
        yield Case(section, work, "the allowance", 1, memory_beyond_output, "MB")


def all_cases() -> Iterator[Case]:
    for cases in (array_cases, call_cases, loop_cases, rank_cases, other_cases):
        yield from cases()
