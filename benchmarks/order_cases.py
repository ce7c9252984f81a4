"""The rows of the benchmark for lex and colex order, and for the families of itertools."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

import cases
import coollex as cl
import score_cases
from cases import FILL, build, nth_combinations, random_ranks
from harness import Case, Pair

SECTION = "Orders, permutations and multisets"
FULL = ("Subsets(28, 13)", "Combinations(26, 13)", "DyckWords(15)", "Permutations(11)")
NEW = (
    "Permutations(16, 6)",
    "Permutations(30, 5)",
    "Multisets(16, 12)",
    "Compositions(40, 8)",
    "Compositions(300, 4)",
)
FEW_OF_MANY = ("Subsets(6000, 2)", "Subsets(400, 3)")
LUKASIEWICZ = "{0: 552, 1: 200, 2: 110, 3: 50, 4: 40, 5: 26, 6: 14, 7: 8}"


def in_order(source: str, order: str) -> str:
    return source if order == "coollex" else f'{source[:-1]}, order="{order}")'


def one_unrank() -> Pair:
    ours = cases.unranking('Subsets(60, 30, order="lex")', 1000)
    return Pair(ours, nth_combinations(60, 1000), 1000, 1000)


def many_unranks(source: str) -> Pair:
    family = build(source)
    ours = partial(family.unrank_many, np.array(random_ranks(family, 100_000)), threads=1)
    return Pair(ours, nth_combinations(60, 1000), 100_000, 1000)


def order_cases() -> Iterator[Case]:
    for plain, orders, target in (
        *((source, ("lex", "colex"), 1.5) for source in FULL),
        *((source, ("coollex", "lex"), 2) for source in NEW),
        *((source, ("coollex", "lex", "colex"), 2) for source in FEW_OF_MANY),
    ):
        for source in (in_order(plain, order) for order in orders):
            fill = partial(cases.beside_fill, source)
            yield Case(SECTION, f"`{source}.to_numpy()`", FILL, target, fill)
    for name, peer, n, r in (
        ("Subsets", "combinations", 26, 13),
        ("Permutations", "permutations", 12, 7),
        ("Multisets", "combinations_with_replacement", 14, 10),
    ):
        source, theirs = (
            f'{name}({n}, {r}, order="lex")',
            partial(getattr(itertools, peer), range(n), r),
        )
        loops = partial(cases.beside_loop, source, theirs, build(source).size)
        yield Case(SECTION, f"a loop over `{source}`", f"`{peer}`", 0.6, loops)
    yield Case(SECTION, "lex `unrank` of `Subsets(60, 30)`", "`nth_combination`", 0.2, one_unrank)
    for order in ("coollex", "lex", "colex"):
        source = in_order("Subsets(60, 30)", order)
        work = f"`{source}.unrank_many`"
        yield Case(SECTION, work, "`nth_combination`", 0.03, partial(many_unranks, source))
    source = f'LukasiewiczWords({LUKASIEWICZ}, order="lex")'
    ranks = partial(cases.beside_combinations, cases.ranking, source, 2000)
    work = "lex `rank` of a Łukasiewicz word of length 1,000 with 8 symbols"
    yield Case(SECTION, work, "`rank` of C(2000, 1000)", 20, ranks)
    source = 'Combinations(28, 14, order="lex")'
    scores = partial(score_cases.beside_fill, source, cl.Linear(score_cases.normals(28)))
    yield Case(SECTION, f"`{source}.scores(Linear(w))`", FILL, 1.5, scores)
    scores = partial(score_cases.beside_fill, source, cl.Quadratic(score_cases.normals(28, 28)))
    yield Case(SECTION, f"`{source}.scores(Quadratic(J))`", FILL, None, scores)
