"""Random rules on every kind of family, in all orders and by all routes, against the definition."""

from collections import Counter

import numpy as np
import pytest

import coollex as cl
from catalogue import KINDS, build, noting
from coollex import _core
from coollex._scores import tabulating
from laws import words
from random_rules import random_rule, random_rules, vectors
from random_scores import in_any_order

GROUPS = [name for name in KINDS if "Trees" not in name]
#: Large enough that tables are made unasked.
MIDDLING = [
    "Combinations(15, 7)",
    "Subsets(15, 6)",
    "Subsets(12)",
    "BinaryStrings(12)",
    "DyckWords(9)",
    "SchroderWords(7)",
    "LukasiewiczWords([0] * 5 + [1, 1, 2, 2, 4])",
    "Permutations('gabcdef')",
    "Permutations(70, 2)",
    "MultisetPermutations([3, 3, 9, 9, 9, 20, 20, 31, 31])",
    "MultisetPermutations('aabbbcdd', range(3, 7))",
    "Multisets(8, 7)",
    "Compositions(16, 6)",
    "Compositions(13)",
    "Partitions(30)",
    "Product('abc', [2.5, -1], range(70), 'xyz', 4)",
    "Product('abc', repeat=8, order='gray')",
    "Product('ab', 'ab', repeat=6)",
    "SetPartitions(8)",
]


@pytest.fixture(params=[None, "Tables", "Search", "Scan", "Count"])
def route(request):
    _core.force_route(request.param, 2000)
    yield request.param
    _core.force_route(None, 0)


def check(parent, rng, has_tables=True):
    xs = vectors(parent)
    family, keep = random_rules(parent, xs, rng)
    with noting(repr(family)):
        members = [word for word, is_kept in zip(words(parent), keep, strict=True) if is_kept]
        if rng.random() < 0.5:
            assert family.size == len(members)
        assert words(family) == members
        assert family.size == len(members)
        assert family.random_access or not parent.random_access or "inversions" in repr(family)
        if hasattr(family, "indices"):
            assert family.indices.size == len(members)
            assert list(family.indices) == [parent.indices[it] for it in np.flatnonzero(keep)]
        objects = list(family)
        for rank in rng.integers(max(1, len(members)), size=3 * bool(members)).tolist():
            assert family.rank(family[rank]) == rank
        assert all(it in objects for it in family.sample(min(3, len(members)), rng=0))
        score, values = random_rule(parent, xs, rng)
        with noting(repr(score)):
            assert parent.scores(score).tolist() == values.tolist()
            assert parent.statistic(score, parent[-1]) == values[-1]
            own = values[keep] + 0
            if has_tables or own.dtype != float:
                assert family.distribution(score) == Counter(own.tolist())
            for method, keys in ((family.largest, -own), (family.smallest, own)):
                ranks = np.argsort(keys, kind="stable")[:3].tolist()
                assert [it[:2] for it in method(score, 3)] == [(own[it], it) for it in ranks]


@pytest.mark.parametrize("group", GROUPS)
def test_small_families(group, route):
    rng = np.random.default_rng([len(group), len(route or "")])
    sources = [it for it in KINDS[group] if 0 < build(it).size <= 1000]
    for source in rng.choice(sources, 5):
        check(in_any_order(str(source), rng), rng)


@pytest.mark.parametrize("source", MIDDLING)
@pytest.mark.parametrize("rounds", [2, pytest.param(20, marks=pytest.mark.slow)])
def test_middling_families(source, rounds):
    rng = np.random.default_rng(len(source))
    for _ in range(rounds):
        check(in_any_order(source, rng), rng)


@pytest.mark.filterwarnings("ignore:.*do not fit")
@pytest.mark.parametrize("group", GROUPS)
def test_rules_with_no_table(group, monkeypatch):
    monkeypatch.setattr(tabulating, "_MOST_STEPS", 1)
    _core.force_route("Search", 2000)
    try:
        rng = np.random.default_rng(len(group))
        sources = [it for it in KINDS[group] if 0 < build(it).size <= 200]
        for source in rng.choice(sources, 4):
            check(in_any_order(str(source), rng), rng, has_tables=False)
    finally:
        _core.force_route(None, 0)


def test_every_kind_of_score_is_met():
    rng, family = np.random.default_rng(0), cl.Permutations(4)
    kinds = {type(random_rule(family, vectors(family), rng)[0]) for _ in range(30)}
    assert kinds == {cl.Relation, cl.Automaton, cl.Adjacent, cl.Before}
