"""Partitions and compositions, against other libraries and known counts."""

import math
import pickle
from collections import Counter

import more_itertools
import numpy as np
import pytest
import sympy
from sympy.functions.combinatorial.numbers import nT, stirling
from sympy.utilities.iterables import multiset_partitions, partitions

import coollex as cl
import reference as ref
from catalogue import build
from laws import check_arrays, check_listing, check_sequence


def test_reversed_partitions_are_those_of_sympy():
    for limits, theirs in [({}, {}), ({"parts": range(5), "max_part": 7}, {"m": 4, "k": 7})]:
        expected = [tuple(sorted(Counter(it).elements())[::-1]) for it in partitions(18, **theirs)]
        assert list(cl.Partitions(18, **limits)[::-1]) == expected


def test_set_partitions_are_those_of_other_libraries():
    def as_sets(all_of_them):
        return Counter(frozenset(map(frozenset, it)) for it in all_of_them)

    assert [list(map(list, it)) for it in cl.SetPartitions(6)] == list(multiset_partitions(6))
    for blocks, limits in [(None, {}), (3, {}), (None, {"min_size": 2, "max_size": 3})]:
        theirs = more_itertools.set_partitions("abcdefg", blocks, **limits)
        assert as_sets(cl.SetPartitions("abcdefg", blocks, **limits)) == as_sets(theirs)


@pytest.mark.parametrize(
    ("source", "size"),
    [
        ("Partitions(1000)", 24061467864032622473692149727991),
        ("Partitions(2000)", int(sympy.partition(2000))),
        ("Partitions(400, 20)", int(nT(400, 20))),
        # Euler's theorem, and OEIS A000009.
        ("Partitions(100, distinct=True)", 444793),
        ("Partitions(100, allowed=range(1, 100, 2))", 444793),
        # The ways to change two pounds.
        ("Partitions(200, allowed={1, 2, 5, 10, 20, 50, 100, 200})", 73682),
        ("Partitions(3000, 3)", 3000**2 // 12),
        ("Compositions(300)", 2**299),
        ("Compositions(300, order='colex')", 2**299),
        ("Compositions(200, max_part=2, order='lex')", int(sympy.fibonacci(201))),
        (
            "Compositions(200, range(3, 6), order='lex')",
            sum(math.comb(199, it) for it in (2, 3, 4)),
        ),
        ("SetPartitions(200)", int(sympy.bell(200))),
        ("SetPartitions(100, 7)", int(stirling(100, 7))),
        ("SetPartitions(60, sizes=[4] * 15)", math.factorial(60) // 24**15 // math.factorial(15)),
        ("SetPartitions(40, min_size=2, max_size=2)", math.prod(range(1, 40, 2))),
    ],
)
def test_known_sizes_and_far_ranks(source, size):
    family, rank = build(source), size // 3
    assert family.size == size
    assert family.rank(family[rank]) == rank
    assert list(family[rank:][:3]) == [family[rank + it] for it in range(3)]
    assert family.successor(family[rank]) == family[rank + 1]
    assert (family.rank(family[0]), family.rank(next(reversed(family)))) == (0, size - 1)
    assert all(it in family for it in family.sample(3, rng=0))


@pytest.mark.parametrize("distinct", [False, True])
def test_colex_ranks_without_kept_layers(distinct):
    family = cl.Partitions(1300, distinct=distinct, order="colex")
    assert family.size == cl.Partitions(1300, distinct=distinct).size
    rank = family.size // 7
    assert [family.rank(it) for it in family[rank:][:3]] == [rank, rank + 1, rank + 2]


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_random_bounds_on_each_part(order):
    rng = np.random.default_rng(0)
    for _ in range(60):
        least = rng.integers(0, 3, rng.integers(1, 7)) * rng.integers(2)
        most, total = least + rng.integers(0, 5, len(least)), int(least.sum() + rng.integers(9))
        family = cl.Compositions(total, len(least), min_part=least, max_part=most, order=order)
        words = ref.bounded_compositions(total, least.tolist(), most.tolist())
        if order != "coollex":
            words.sort(key=lambda word: word[:: 1 if order == "lex" else -1])
        for check in (check_listing, check_sequence, check_arrays):
            check(family, words)
        assert pickle.loads(pickle.dumps(family)) == family


def test_a_family_too_large_to_count_is_still_listed():
    family = cl.Partitions(10**6, 3)
    with pytest.raises(cl.LimitError, match="1,000,000,000"):
        family.rank(family.sample(1)[0])
    assert list(family[:2]) == [(333334, 333333, 333333), (333334, 333334, 333332)]
    assert family[-1] == (999998, 1, 1)
    assert "999998" in str(family)


def test_conditions_are_counted_past_any_listing():
    # By conjugation, as many have at most 10 parts as have no part above 10.
    assert cl.Partitions(120).where("length", max=10).size == cl.Partitions(120, max_part=10).size
    lengths = cl.Compositions(80).distribution("length")
    assert lengths == {parts: math.comb(79, parts - 1) for parts in range(1, 81)}
    assert cl.SetPartitions(30).distribution("length")[4] == stirling(30, 4)


def test_teams():
    friendship = np.random.default_rng(0).integers(10, size=(9, 9))
    teams = cl.SetPartitions("abcdefghi", sizes=[3, 3, 3])
    totals = [sum(friendship[np.ix_(it, it)].sum() for it in split) for split in teams.indices]
    [best] = teams.largest(cl.Quadratic(friendship))
    assert (best.score, best.rank) == (max(totals), np.argmax(totals))
    assert teams.rank([set(block) for block in reversed(best.object)]) == best.rank


@pytest.mark.parametrize(
    ("source", "error", "cause"),
    [
        ("Partitions(5, order='coollex')", ValueError, "'lex' or 'colex'"),
        ("Partitions(5, min_part=0)", ValueError, "min_part"),
        ("Partitions(5, allowed=[0, 1])", ValueError, "allowed"),
        ("Partitions(5, allowed=3)", TypeError, "allowed"),
        ("Partitions(5, distinct='no')", TypeError, "distinct"),
        ("Partitions(5).rank((2, 3))", ValueError, "descend"),
        ("Partitions(6, distinct=True).rank((3, 3))", ValueError, "repeated"),
        ("Partitions(10**30)", cl.LimitError, "10,000,000"),
        ("Compositions(5, min_part=0)", ValueError, "min_part must be at least 1"),
        ("Compositions(5, min_part=[1, 2])", TypeError, "a bound for each part"),
        ("Compositions(5, 3, max_part=[1, 2])", ValueError, "each of the 3 parts"),
        ("Compositions(5, 2, min_part=[0, 3]).rank((3, 2))", ValueError, "not from 0 to 2"),
        ("SetPartitions(5, sizes=[2, 2])", ValueError, "add up to 4"),
        ("SetPartitions(4, 2, sizes=[2, 2])", TypeError, "leave out"),
        ("SetPartitions('abc').rank(['ab', 'bc'])", ValueError, "'b' occurs twice"),
        ("SetPartitions('abc').rank([['a', 'b']])", ValueError, "'c' is in no block"),
        ("SetPartitions(10**5).size", cl.LimitError, "1 GiB"),
    ],
)
def test_bad_arguments(source, error, cause):
    with pytest.raises(error, match=cause):
        build(source)
