"""Lex and colex order: large families, and rank for rank against other libraries."""

import itertools
import pickle
import random
from math import comb

import more_itertools
import numpy as np
import pytest
from sympy.utilities.iterables import (
    multiset_combinations,
    multiset_permutations,
    subsets,
    variations,
)

import coollex as cl
from catalogue import build, in_order, sort_key
from coollex._core import encodings_of

ORDERS = ("lex", "colex")
NEW = [
    "Permutations(100, 10)",
    "Permutations(10**5, 3)",
    "MultisetPermutations({0: 20, 1: 1, 2: 9, 3: 1, 4: 9, 5: 30}, 40)",
    "MultisetPermutations({0: 1, 1: 1, 2: 300}, 300)",
    "MultisetPermutations({0: 60, 1: 2, 2: 60}, 90)",
    "Multisets(100, 80)",
    "Multisets(10**6, 4)",
    "Submultisets([*range(300), *range(0, 300, 2)], 150)",
    "Compositions(10**6, 5)",
    "Compositions(300, 100)",
    "Compositions(10**7, 3, max_part=5 * 10**6)",
    "Compositions(10**6, 9, max_part=200_000)",
    "Compositions(3000, 12, min_part=7, max_part=400)",
]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "source",
    [
        "Combinations(300, 140)",
        "Subsets(300, 140)",
        "Subsets(10**6, 3)",
        "Subsets(10**6, 9)",
        "BinaryStrings(300)",
        "BinaryStrings(200, min_ones=30, max_ones=90)",
        "MultisetPermutations(range(14))",
        "MultisetPermutations({0: 40, 3: 30, 7: 1, 200: 50})",
        "DyckWords(200)",
        "DyckWords(70, k=4)",
        "DyckPrefixes(150, 100)",
        "DyckPrefixes(70, 100, k=3)",
        "DyckPrefixes(3000, 2900)",
        "DyckPrefixes(400, 700, k=3)",
        "ReciprocalDyckWords(70, k=3)",
        "ReciprocalDyckWords(400, k=3)",
        "LukasiewiczWords({0: 12, 1: 2, **dict.fromkeys(range(2, 17), 1)}, prefixes=True)",
        "LukasiewiczWords({0: 30, 1: 12, 2: 9, 3: 7, 4: 6, 6: 1}, prefixes=True)",
        "MotzkinWords(200)",
        "MotzkinWords(150, ups=40)",
        "SchroderWords(90)",
        "LukasiewiczWords({0: 16, 1: 5, 2: 4, 3: 3, 4: 2})",
        "LukasiewiczWords({0: 51, 1: 10, 2: 15, 3: 10, 6: 3})",
        "LukasiewiczWords({0: 20, 1: 300, 3: 7, 4: 2})",
        "LukasiewiczWords({0: 20, 1: 5, 2: 9, 3: 6, 4: 3}, prefixes=True)",
        "LukasiewiczWords({1: 30, 2: 20, 5: 20}, prefixes=True)",
        "LukasiewiczWords.of_length(100, [0, 2, 5])",
        "OrderedTrees(100, allowed_degrees=[1, 3])",
        "OrderedTrees.with_content({0: 61, 1: 20, 4: 20})",
        "KaryTrees(60, k=3)",
        "Compositions(10**6, 40, max_part=10**5)",
        *NEW,
    ],
)
def test_big_ranks_agree_with_steps(source, order):
    family, rng = build(in_order(source, order)), random.Random(0)
    key = sort_key(family, order)
    ranks = sorted({0, family.size - 40, *(rng.randrange(family.size - 40) for _ in range(3))})
    objects = [family[rank] for rank in ranks]
    assert objects == sorted(objects, key=key)
    for rank, obj in zip(ranks, objects, strict=True):
        assert obj in build(source)
        assert family.rank(obj) == rank
        stepped = list(family[rank : rank + 40])
        assert [family.rank(it) for it in stepped[::13]] == list(range(rank, rank + 40, 13))
        assert key(stepped[0]) < key(stepped[1])
    assert family.rank(family.predecessor(family[0])) == family.size - 1


@pytest.mark.parametrize("source", NEW)
def test_big_ranks_in_cool_lex_order(source):
    family, rng = build(source), random.Random(0)
    assert family.size == build(in_order(source, "lex")).size
    for rank in (0, family.size - 40, *(rng.randrange(family.size - 40) for _ in range(6))):
        assert list(map(family.rank, family[rank : rank + 40])) == list(range(rank, rank + 40))


@pytest.mark.parametrize("r", [0, 1, 3, 5, 6, 10**30])
@pytest.mark.parametrize("items", ["", "a", "baaca", range(5)])
def test_the_rest_of_itertools(items, r):
    short = min(r, 99)
    assert list(cl.Permutations(items, r, order="lex")) == list(
        itertools.permutations(items, short)
    )
    distinct = more_itertools.distinct_permutations(items, short)
    assert list(cl.MultisetPermutations(items, r, order="lex")) == list(distinct)
    choices = map(tuple, multiset_combinations(sorted(items), short))
    assert list(cl.Submultisets(items, r, order="lex")) == list(choices)
    if r == short or not items:
        repeats = itertools.combinations_with_replacement(items, short)
        assert list(cl.Multisets(items, r, order="lex")) == list(repeats)


def test_mississippi():
    assert cl.MultisetPermutations("mississippi", 3).size == 53
    assert cl.Submultisets("mississippi", 3).size == 15


def test_large_pools_agree_with_more_itertools():
    rank = 10**19
    assert cl.Permutations(100, 10, order="lex")[rank] == more_itertools.nth_permutation(
        range(100), 10, rank
    )
    expected = more_itertools.nth_combination_with_replacement(range(100), 20, rank)
    assert cl.Multisets(100, 20, order="lex")[rank] == expected
    assert cl.Compositions(10**6, 5).size == comb(10**6 - 1, 4)


def test_subsets_are_those_of_itertools():
    for items, r in (("abcdefgh", 3), (range(17), 8), ("ab", 3), ("", 0), (range(400), 2)):
        assert list(cl.Subsets(items, r, order="lex")) == list(itertools.combinations(items, r))
    family = cl.Subsets(60, 30, order="lex")
    ranks = np.random.default_rng(0).integers(comb(60, 30), size=100)
    expected = [more_itertools.nth_combination(range(60), 30, rank) for rank in ranks.tolist()]
    assert list(map(tuple, family.unrank_many(ranks).tolist())) == expected
    assert np.array_equal(family.rank_many(np.array(expected)), ranks)


def test_permutations_are_those_of_sympy_and_more_itertools():
    family = cl.MultisetPermutations("mississippi", order="lex")
    assert list(map(list, family)) == list(multiset_permutations("mississippi"))
    assert list(family) == list(more_itertools.distinct_permutations("mississippi"))
    long, rank = cl.MultisetPermutations(range(100), order="lex"), 10**150
    assert long[rank] == more_itertools.nth_permutation(range(100), 100, rank)


def test_colex_bitmasks_ascend():
    masks = cl.Combinations(22, 11, order="colex").to_bitmasks()
    assert np.array_equal(masks, np.sort(cl.Combinations(22, 11).to_bitmasks()))
    assert np.array_equal(masks, cl.Subsets(22, 11, order="colex").to_bitmasks())
    in_lex = cl.Combinations(22, 11, order="lex").to_bitmasks()
    assert np.array_equal(in_lex[::-1], cl.Subsets(22, 11, order="lex").to_bitmasks())


def test_the_start_needs_no_count():
    first, second = cl.DyckWords(2_000_000, order="lex")[:2]
    assert first == (1, 0) * 2_000_000
    assert second == (1, 0) * 1_999_998 + (1, 1, 0, 0)


def test_the_default_is_left_out():
    assert repr(cl.Subsets(3, 2, order="coollex")) == "Subsets(3, 2)"
    assert pickle.dumps(cl.KaryTrees(3, k=3, order="coolk")) == pickle.dumps(cl.KaryTrees(3, k=3))
    assert repr(cl.Subsets("ab", 1, order="lex").indices) == "Subsets(2, 1, order='lex')"
    assert "[" not in str(cl.OrderedTrees(4, order="lex")) + str(
        cl.DyckWords(3, order="lex").show()
    )


@pytest.mark.parametrize(
    ("source", "error", "cause"),
    [
        ("Subsets(3, 2, order='coolk')", ValueError, "'coollex', 'lex' or 'colex', not 'coolk'"),
        ("KaryTrees(3, k=3, order='gray')", ValueError, "'coollex', 'lex' or 'colex'"),
        ("DyckWords(3, order=None)", TypeError, "order must be a str"),
        ("MotzkinWords(10**5, order='lex')[10**1000]", cl.LimitError, "table"),
    ],
)
def test_errors(source, error, cause):
    with pytest.raises(error, match=cause):
        build(source)


@pytest.mark.parametrize("order", ["coollex", *ORDERS])
@pytest.mark.parametrize(
    "source",
    [
        "Permutations(12, 5)",
        "Permutations(256, 2)",
        "Permutations(257, 3)",
        "Permutations(70_000, 2)",
        "Permutations(300, 200)",
        "Subsets(5000, 2)",
        "Subsets(256, 3)",
        "Permutations(30, 5)",
        "Combinations(100, 3)",
        "Combinations(400, 397)",
        "MultisetPermutations({7: 3, 300: 90})",
        "Compositions(84, 80)",
        "Compositions(10**6, 2)",
        "Compositions(5000, 3, min_part=0)",
        "Compositions(4, 300, min_part=0, max_part=2)",
        "Multisets(300, 3)",
        "Compositions(700, 4)",
        "Compositions(600, 5, max_part=130)",
        "Compositions(2**17 + 60, 4, min_part=2**15)",
    ],
)
def test_rows_from_tables_are_those_of_their_ranks(source, order):
    family = build(in_order(source, order))
    for start in (0, family.size // 3):
        for key in (slice(None), slice(None, None, -1), slice(None, None, 7)):
            part = family[start : start + 400_000 // len(family[0]) * 2][key]
            ranks = [*range(0, part.size, part.size // 50), part.size - 1]
            assert list(map(tuple, part.to_numpy()[ranks].tolist())) == [part[it] for it in ranks]


def test_the_other_calls_of_the_manual():
    assert list(cl.BinaryStrings(5, order="lex")) == list(itertools.product((0, 1), repeat=5))
    assert list(cl.Subsets("cab", 2, order="lex")) == list(subsets("cab", 2))
    family = cl.Permutations("cabd", 3, order="lex")
    assert list(family) == list(variations("cabd", 3))
    assert [more_itertools.permutation_index(it, "cabd") for it in family] == list(range(24))
    partial = map(tuple, multiset_permutations("mississippi", 3))
    assert list(cl.MultisetPermutations("mississippi", 3, order="lex")) == list(partial)


@pytest.mark.parametrize("order", ["coollex", *ORDERS])
def test_a_large_multiset_whose_counts_hold_nothing_back(order):
    for n, r in ((132, 1), (300, 2)):
        family, twin = (
            cl.Submultisets([*range(n)] * 2, r, order=order),
            cl.Multisets(n, r, order=order),
        )
        assert np.array_equal(family.to_numpy(), twin.to_numpy())
        assert family.rank(twin[twin.size // 3]) == twin.size // 3


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "source",
    [
        "OrderedTrees(11)",
        "BinaryTrees(9)",
        "KaryTrees(6, k=3)",
        "OrderedTrees(11, allowed_degrees=[1, 3])",
    ],
)
def test_every_encoding_of_trees(source, order):
    family, twin = build(in_order(source, order)), build(source)
    ranks = twin.rank_many(family.to_numpy())
    for encoding in encodings_of(family._spec.listing):
        assert np.array_equal(
            family.to_numpy(encoding=encoding), twin.to_numpy(encoding=encoding)[ranks]
        )


def test_compositions_of_a_large_total_step_as_their_picks_do():
    family = cl.Compositions(2003, 3)
    counts = cl.Multisets(3, 2000)[:5000].to_numpy()[:, :, None] == np.arange(3)
    assert np.array_equal(family[:5000].to_numpy(), counts.sum(axis=1) + 1)
    assert np.array_equal(family[4999::-1].to_numpy()[::-1], family[:5000].to_numpy())


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("ones", [2, 68])
def test_positions_of_long_words(order, ones):
    family = cl.Combinations(70, ones, order=order)
    expected = np.nonzero(np.array(sorted(family, key=sort_key(family, order))))[1]
    assert np.array_equal(family.to_numpy(encoding="positions"), expected.reshape(-1, ones))


def test_a_large_cap_on_few_parts():
    # Each of three parts may be the one that is too large, and no two can be.
    expected = comb(10**7 - 1, 2) - 3 * comb(5 * 10**6 - 1, 2)
    assert cl.Compositions(10**7, 3, max_part=5 * 10**6).size == expected


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "source", ["Combinations(20, 9)", "Subsets(21, 6)", "DyckWords(11)", "BinaryStrings(18)"]
)
def test_quadratic_scores_are_those_of_numpy(source, order):
    family = build(in_order(source, order))
    rows = family.to_numpy(encoding="counts" if "Subsets" in source else "word", dtype=np.int64)
    matrix = np.random.default_rng(0).integers(-9, 10, (rows.shape[1],) * 2)
    expected = ((rows @ matrix) * rows).sum(axis=1)
    for key in (slice(None), slice(5000, None), slice(-777, 0, -3)):
        assert np.array_equal(family[key].scores(cl.Quadratic(matrix)), expected[key])


def test_a_large_choice_from_a_few_unequal_counts():
    counts, r = {"a": 150_000, "b": 70, "c": 200_000}, 190_000
    expected = sum(min(r - b, counts["a"]) + 1 for b in range(71))
    family = cl.Submultisets(counts, r, order="lex")
    assert family.size == expected
    assert family.rank(family[expected // 3]) == expected // 3


@pytest.mark.parametrize("order", ["coollex", *ORDERS])
@pytest.mark.parametrize("r", [1, 2, 3, 4])
@pytest.mark.parametrize("first", [2, *(pytest.param(it, marks=pytest.mark.slow) for it in (1, 5))])
def test_ranks_in_a_large_pool_with_repeats(order, r, first):
    rng = random.Random(r)
    counts = {0: first, **{item: rng.choice([1, 1, 2, 2, 3]) for item in range(1, 40)}}
    for cls, pool in [(cl.Submultisets, 40), (cl.MultisetPermutations, [40, 40, 20, 10][r - 1])]:
        family = cls(dict(itertools.islice(counts.items(), pool)), r, order=order)
        rows, ranks = family.to_numpy(), np.arange(family.size)
        assert (family.rank_many(rows) == ranks).all()
        assert [family.unrank(rank) for rank in ranks.tolist()] == list(map(tuple, rows.tolist()))
