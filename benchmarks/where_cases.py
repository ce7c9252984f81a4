"""The rows of the benchmark that count, and that list what meets a condition.

Each of our runs starts from a new family, so that no table is kept from one to the next.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

import coollex as cl
from cases import FILL, build, plain_fill
from harness import Case, Pair
from score_cases import normals, symmetric

SECTION = "Conditions and counts"


def real_sums(name: str, n: int) -> Pair:
    from baselines import count_at_least

    weights = normals(n)
    bound = weights.sum() / 2 + 0.01

    def ours() -> object:
        return build(f"{name}({n}, {n // 2})").where(cl.Linear(weights), min=bound).size

    theirs = partial(count_at_least, weights, n // 2, bound)
    assert ours() == theirs()
    return Pair(ours, theirs)


def areas(n: int) -> Pair:
    from baselines import area_counts

    def ours() -> cl.Distribution:
        return cl.DyckWords(n).distribution("area", threads=1)

    assert list(ours().values()) == area_counts(n)
    return Pair(ours, partial(area_counts, n))


def whole_sums() -> Pair:
    from baselines import sum_counts

    def ours() -> cl.Distribution:
        return cl.Subsets(range(1, 61), 30).distribution("sum", threads=1)

    theirs = partial(sum_counts, np.arange(1, 61), 30)
    assert ours() == {total: count for total, count in enumerate(theirs()) if count}
    return Pair(ours, theirs)


def listed_sums(low: int | None, high: int) -> Pair:
    """The bounds are counted from half the total."""
    from baselines import subsets_with_sum

    weights = np.sort(np.random.default_rng(0).integers(1, 1000, 32))
    half = int(weights.sum()) // 2
    low, high = 0 if low is None else half + low, half + high

    def ours() -> np.ndarray:
        return cl.Subsets(32, 16).where(cl.Linear(weights), min=low, max=high).to_numpy(threads=1)

    shape = ours().shape

    def theirs() -> object:
        return subsets_with_sum(weights, 16, low, high, np.empty(shape, np.uint8))

    assert theirs() == shape[0]
    return Pair(ours, theirs)


def beside_fill(source: str) -> Pair:
    shape = build(source).to_numpy().shape
    return Pair(lambda: build(source).to_numpy(threads=1), partial(plain_fill, shape, np.uint8))


def filtered(source: str, score: object) -> Pair:
    family = build(source)
    bound = np.median(family[::101].scores(score))
    theirs = partial(family.scores, score, threads=1)
    return Pair(lambda: family.where(score, min=bound).size, theirs, family.size, family.size)


def prices_beside_cents() -> Pair:
    cents = np.random.default_rng(0).integers(100, 9999, 60)
    return Pair(
        lambda: cl.Subsets(cents / 100, 30).where("sum", max=1400).size,
        lambda: cl.Subsets(cents, 30).where("sum", max=140_000).size,
    )


def each_beside_filter() -> Pair:
    family = cl.Permutations(9)

    def rises(word: tuple[int, ...]) -> bool:
        return word[0] < word[1]

    def loop(words: Iterable[tuple[int, ...]]) -> None:
        for _ in words:
            pass

    return Pair(lambda: loop(family.where(cl.Each(rises))), lambda: loop(filter(rises, family)))


def where_cases() -> Iterator[Case]:
    for name, n in (("Subsets", 44), ("Combinations", 36)):
        work = f"`{name}({n}, {n // 2}).where(Linear(reals), min=b).size`"
        yield Case(
            SECTION, work, "meeting in the middle in NumPy", 0.5, partial(real_sums, name, n)
        )
    work = '`Subsets(prices, 30).where("sum", max=1400).size` on 60 prices'
    yield Case(SECTION, work, "the same in cents", 1.2, prices_beside_cents)
    work = "a loop over `Permutations(9).where(Each(f))`"
    yield Case(SECTION, work, "`filter(f, ...)`", 1.3, each_beside_filter)
    for n in (100, 50):
        work = f'`DyckWords({n}).distribution("area")`'
        yield Case(SECTION, work, "polynomials packed in ints", 0.5, partial(areas, n))
    work = '`Subsets(range(1, 61), 30).distribution("sum")`'
    yield Case(SECTION, work, "a table of counts in NumPy", 1, whole_sums)
    for text, low, high, target in (
        ("is half the total", 0, 0, 0.3),
        ("is within 10 of that", -10, 10, 0.3),
        ("is 2,200 below that or less", None, -2200, 1),
    ):
        work = f"`to_numpy` of 16 of 32 weights whose sum {text}"
        yield Case(SECTION, work, "backtracking in Numba", target, partial(listed_sums, low, high))
    for source in (
        'DyckWords(18).where("height", max=3)',
        'MotzkinWords(21).where(Occurrences("()"), max=0)',
        'MultisetPermutations(range(11)).where("fixed_points", max=0)',
    ):
        yield Case(SECTION, f"`{source}.to_numpy()`", FILL, 3, partial(beside_fill, source))
    for source, text, score in (
        ("Combinations(28, 14)", "Quadratic(Q)", cl.Quadratic(symmetric(28))),
        ("DyckWords(13)", '"dinv"', "dinv"),
    ):
        work = f"`{source}.where({text}, min=b).size`"
        yield Case(SECTION, work, "its `scores`", None, partial(filtered, source, score))
