"""The rows of the benchmark for a family with conditions, once its tables are made."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

import coollex as cl
from cases import build
from harness import Case, Pair

if TYPE_CHECKING:
    from baselines import Diagram

SECTION = "Ranks, samples and rows under a condition"
COUNT = 10**5


def _sum_at_most(total: int) -> Diagram:
    """Of 15 of 30 items, as bits."""
    from baselines import Diagram

    def step(state: tuple[int, int], bit: int, item: int) -> tuple[int, int] | None:
        chosen, so_far = state[0] + bit, state[1] + bit * item
        return (chosen, so_far) if chosen <= 15 and so_far <= total else None

    return Diagram(30, 2, (0, 0), step, lambda state: state[0] == 15)


def _low_paths() -> Diagram:
    from baselines import Diagram

    def step(height: int, bit: int, _: int) -> int | None:
        return after if 0 <= (after := height + 2 * bit - 1) <= 5 else None

    return Diagram(50, 2, 0, step, lambda height: height == 0)


def _derangements() -> Diagram:
    from baselines import Diagram

    def step(used: int, symbol: int, position: int) -> int | None:
        return None if symbol == position or used >> symbol & 1 else used | 1 << symbol

    return Diagram(12, 12, 0, step)


#: Each has a place for an order.
FAMILIES: dict[str, Callable[[], Diagram]] = {
    'Subsets(30, 15{}).where("sum", max=200)': partial(_sum_at_most, 200),
    'DyckWords(25{}).where("height", max=5)': _low_paths,
    'Permutations(12{}).where("fixed_points", max=0)': _derangements,
}
RARE = 'Subsets(30, 15{}).where("sum", max=150)'


def _in_order(source: str, order: str) -> str:
    return source.format("" if order == "coollex" else f', order="{order}"')


def _both(source: str, make: Callable[[], Diagram]) -> tuple[Any, Diagram, np.ndarray]:
    family, diagram = build(source), make()
    assert family.size == diagram.size
    return family, diagram, np.random.default_rng(0).integers(family.size, size=COUNT)


def unranks(source: str, make: Callable[[], Diagram]) -> Pair:
    family, diagram, ranks = _both(source, make)
    return Pair(
        partial(family.unrank_many, ranks, threads=1),
        partial(diagram.unrank_many, ranks),
        COUNT,
        COUNT,
    )


def ranks(source: str, make: Callable[[], Diagram]) -> Pair:
    family, diagram, wanted = _both(source, make)
    ours = partial(family.rank_many, family.unrank_many(wanted), threads=1)
    return Pair(ours, partial(diagram.rank_many, diagram.unrank_many(wanted)), COUNT, COUNT)


def samples(source: str, make: Callable[[], Diagram]) -> Pair:
    family, diagram, ranks = _both(source, make)
    ours = partial(family.sample_numpy, COUNT, replace=True, rng=0, threads=1)
    return Pair(ours, partial(diagram.unrank_many, ranks), COUNT, COUNT)


def half_kept(source: str, score: object) -> Pair:
    parent = build(source)
    bound = np.median(parent.scores(score))

    def ours() -> Any:
        return parent.where(score, max=bound).to_numpy(threads=1)

    def masked() -> Any:
        return parent.to_numpy(threads=1)[parent.scores(score, threads=1) <= bound]

    assert np.array_equal(ours(), masked())
    return Pair(ours, masked)


def lex_scores(source: str, score: object) -> Pair:
    lex, cool_lex = (build(_in_order(source, order)) for order in ("lex", "coollex"))
    ours, theirs = (partial(it.scores, score, threads=1) for it in (lex, cool_lex))
    return Pair(ours, theirs, lex.size, lex.size)


def filter_cases() -> Iterator[Case]:
    beside = "a diagram in Numba"
    for source, make in FAMILIES.items():
        for order, target in (("lex", 1), ("coollex", 2)):
            family = _in_order(source, order)
            for name, pair in (("rank_many", ranks), ("unrank_many", unranks)):
                yield Case(
                    SECTION, f"`{name}` of `{family}`", beside, target, partial(pair, family, make)
                )
    for order in ("lex", "coollex"):
        family = _in_order(RARE, order)
        pair = partial(samples, family, partial(_sum_at_most, 150))
        yield Case(
            SECTION, f"`sample_numpy` of `{family}`", "that diagram's `unrank_many`", 3, pair
        )
    for source, text, score in (
        ("Compositions(200, 4)", "Linear(w)", cl.Linear([3, 1, 4, 2])),
        ("Permutations(36, 4)", "Linear(w)", cl.Linear([3, 1, 4, 2])),
        ("OrderedTrees(17, allowed_degrees={1, 2})", '"height"', "height"),
    ):
        work = f"`{source}.where({text}, max=median).to_numpy()`"
        yield Case(SECTION, work, "a mask of `scores`", 1, partial(half_kept, source, score))
    source = 'Subsets(26, 13{}).where("sum", max=160)'
    pair = partial(lex_scores, source, cl.Linear(np.arange(26) % 7))
    yield Case(SECTION, f"`scores` of `{_in_order(source, 'lex')}`", "in cool-lex order", 2, pair)
