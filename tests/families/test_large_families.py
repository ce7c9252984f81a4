"""Ranks and rows where no listing is possible, judged by the definition of the order."""

import math
import pickle
import random
from collections import Counter
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coollex as cl
import reference as ref
from catalogue import build, word_of

# Each has more than 2^128 objects, so ranks lie on both sides of 2^64 and 2^128.
HUGE = [
    "Combinations(140, 66)",
    "Subsets(400, 30)",
    "Subsets(10**6, 8)",
    "DyckWords(75)",
    "DyckWords(55, k=3)",
    "DyckWords(20, k=70)",
    "DyckWords(55, k=3, order='coolk')",
    "DyckPrefixes(80, 70)",
    "DyckPrefixes(60, 90, k=3)",
    "ReciprocalDyckWords(45, k=4)",
    "MultisetPermutations(range(40))",
    "MultisetPermutations([*range(38), 5, 5, 20])",
    "MultisetPermutations(range(300))",
    "MultisetPermutations({0: 30, 4: 25, 200: 40})",
    "LukasiewiczWords({0: 50, 1: 10, 2: 14, 3: 9, 7: 3})",
    "LukasiewiczWords({0: 51, 2: 22, 3: 5, 4: 6, 1: 9})",
    "LukasiewiczWords({0: 30, 2: 20, 3: 15, 9: 6, 1: 9}, prefixes=True)",
    "LukasiewiczWords({0: 110, 3: 55})",
    "LukasiewiczWords({0: 15, 1: 300, 2: 5, 3: 5})",
    "LukasiewiczWords({0: 12, 1: 200, 2: 5, 4: 3, 9: 2}, prefixes=True)",
    "LukasiewiczWords.of_length(110, [0, 1, 3])",
    "MotzkinWords(100, ups=30)",
    "MotzkinWords(95)",
    "SchroderWords(60)",
    "BinaryStrings(135)",
    "BinaryStrings(150, min_ones=20, max_ones=60)",
    "OrderedTrees(76)",
    "OrderedTrees(95, allowed_degrees={1, 2})",
    "KaryTrees(55, k=3)",
]


def boundaries(size):
    near = (edge + offset for edge in (2**63, 2**64, 2**100, 2**128) for offset in (-2, -1, 0))
    ranks = [0, 1, 5000, *near, size - 2, *(random.Random(0).randrange(size - 1) for _ in range(2))]
    return [rank for rank in ranks if rank < size - 1]


@pytest.mark.parametrize("source", HUGE)
def test_neighbouring_ranks_are_successors(source):
    family = build(source)
    assert family.size > 2**128
    for rank in boundaries(family.size):
        obj, following = family[rank], family[rank + 1]
        assert family.rank(obj) == rank
        assert family.successor(obj) == following
        assert family.predecessor(following) == obj
    assert family.successor(family[-1]) == family[0]


@pytest.mark.parametrize("source", HUGE)
def test_rows_from_any_rank_match_the_successor_rule(source):
    family = build(source)
    for start in (2**64 - 700, family.size * 3 // 7, family.size - 1500):
        part = family[start : start + 1500]
        objects = [part[0]]
        while len(objects) < 1500:
            objects.append(family.successor(objects[-1]))
        assert list(part) == objects
        assert list(reversed(part)) == objects[::-1]
        rows = part.to_numpy()
        assert all(
            tuple(row[: len(word)]) == word
            for row, word in zip(rows.tolist(), map(word_of, objects), strict=True)
        )
        for step in (-1, 7, -7, 600):
            assert np.array_equal(part[::step].to_numpy(), rows[::step])
        assert np.array_equal(np.concatenate(list(part.batches(77))), rows)


@pytest.mark.parametrize("size", [*range(62, 71), *range(100, 108), 131, 132])
def test_sizes_near_the_edges_of_machine_words(size):
    half = size // 2
    for family, expected in (
        (cl.Combinations(size, half), math.comb(size, half)),
        (cl.DyckWords(half + 4), math.comb(2 * half + 8, half + 4) // (half + 5)),
        (cl.BinaryStrings(size, min_ones=1), 2**size - 1),
        (cl.MultisetPermutations(range(size // 4 + 4)), math.factorial(size // 4 + 4)),
    ):
        assert family.size == expected
        ranks = [0, expected // 3, expected - 2, expected - 1]
        assert family.rank_many(family.unrank_many(ranks)).tolist() == ranks
        assert family.successor(family[-2]) == family[-1]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(0, 9), st.integers(1, 14), max_size=7), st.data())
def test_any_content_is_counted_and_ordered_by_the_definition(counts, data):
    content = list(Counter(counts).elements())
    arrangements = math.factorial(len(content)) // math.prod(map(math.factorial, counts.values()))
    cases = [(cl.MultisetPermutations(counts), arrangements)]
    if sum(content) >= len(content):
        prefixes = cl.LukasiewiczWords(counts, prefixes=True)
        cases.append((prefixes, ref.count_lukasiewicz_prefixes(content)))
    for family, size in cases:
        assert family.size == size
        ranks = sorted(data.draw(st.sets(st.integers(0, size - 1), min_size=1, max_size=3)))
        words = [family[rank] for rank in ranks]
        assert words == sorted(words, key=ref.coollex_key)
        assert [family.rank(word) for word in words] == ranks
        assert family.successor(words[0]) == family[(ranks[0] + 1) % size]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(*[st.none() | st.integers(-(2**140), 2**140).filter(bool)] * 3), max_size=3)
)
def test_slices_of_slices_follow_range(keys):
    whole = part = cl.Combinations(140, 70)
    ranks = range(math.comb(140, 70))
    for key in keys:
        part, ranks = part[slice(*key)], ranks[slice(*key)]
    assert part.ranks == ranks
    assert list(islice(part, 3)) == [whole[rank] for rank in ranks[:3]]
    assert pickle.loads(pickle.dumps(part)) == part == build(repr(part))
    if ranks:
        assert part.rank(whole[ranks[-1]]) == part.size - 1


@pytest.mark.parametrize(
    "source",
    [
        "Combinations(600, 2)",
        "Combinations(600, 598)",
        "Combinations(300, 3)[:400_000]",
        "Subsets(5000, 2)[-200_000:]",
        "Subsets(70_000, 3)[10**12:][:5000]",
        "DyckWords(700, order='coolk')[10**300:][:3000]",
        "MotzkinWords(600)[170_000:190_000]",
        "MultisetPermutations(dict.fromkeys(range(200), 2))[10**700:][:30_000]",
        "MultisetPermutations({0: 3, 1: 3, 2: 3, 3: 3, 4: 2})[:3 * 10**6]",
        "BinaryStrings(600, max_ones=2)",
        "SchroderWords(9)",
        "Necklaces(70, ones=4)",
        "Necklaces(64, ones=60)",
    ],
)
def test_long_rows_and_many_blocks(source):
    family = build(source)
    rows = family.to_numpy(threads=1)
    ranks = sorted({*range(0, len(rows), len(rows) // 40), len(rows) - 1})
    assert np.array_equal(rows[ranks], family.unrank_many(ranks))
    assert np.array_equal(family.to_numpy(threads=3), rows)
    assert np.array_equal(family[::-1].to_numpy(threads=2), rows[::-1])
    assert np.array_equal(family[5::5003].to_numpy(), rows[5::5003])


def test_a_few_tall_steps_among_many_zeros():
    family = cl.LukasiewiczWords({10**5: 1, 5: 2, 0: 10**5 + 7})
    for rank in (10**4, family.size // 2, family.size - 10**6):
        assert family.rank(family.successor(family[rank])) == rank + 1


def test_a_few_steps_among_many_flats():
    family = cl.LukasiewiczWords({0: 4, 1: 30_000, 2: 2, 4: 1}, prefixes=True)
    assert family.size == math.comb(30_007, 7) * len(ref.lukasiewicz_words([0, 0, 0, 0, 2, 2, 4]))
    assert family.rank(family.successor(family[family.size // 3])) == family.size // 3 + 1


def test_early_ranks_and_short_slices_do_not_walk_once_per_object():
    # Each of these would take minutes if it did.
    strings = cl.BinaryStrings(300_000)
    assert strings[300_000] == (1,) * 300_000
    trees = cl.OrderedTrees(5001, allowed_degrees=[2])[:70_001]
    assert trees.rank_many([trees[-1]] * 50).tolist() == [70_000] * 50
    necklaces = cl.Necklaces(26, ones=13)[:200_000]
    assert len(necklaces.statistic("descents", necklaces.to_numpy())) == 200_000
    subsets = cl.Subsets(10**7, 5)
    assert len(set(subsets.sample(1000, rng=0))) == 1000


def test_tables_are_dropped_and_rebuilt_without_losing_the_place():
    family = cl.MultisetPermutations({0: 150, 1: 150, 2: 3, 3: 2, 4: 150})
    part = family[: 3 * 10**6]
    for start, batch in zip(range(0, part.size, 50_000), part.batches(50_000), strict=True):
        assert family.rank(batch[-1]) == start + 49_999


def test_what_needs_no_count_works_past_the_limit_on_sizes():
    family = cl.DyckWords(2_000_000)
    first = family[0]
    assert first[:4] == (1, 0, 1, 1)
    assert family
    assert next(iter(family)) == first == family.cursor().current
    assert family[:3].to_numpy().shape == (3, 4_000_000)
    assert family[:3].rank(family.successor(first)) == 1
    assert (
        next(reversed(family)) == family.predecessor(first) == (1,) * 2_000_000 + (0,) * 2_000_000
    )
    assert repr(family[:3]) == "DyckWords(2000000)[0:3]"
    for needs_size in (lambda: family.size, lambda: family[10**20], lambda: family[:-1]):
        with pytest.raises(ValueError, match="at most 1,000,000"):
            needs_size()


def test_sizes_too_long_to_print_break_no_message():
    family = cl.DyckWords(8000)
    assert build(repr(family[::-1])) == family[::-1]
    with pytest.raises(OverflowError, match="size"):
        len(family)
    with pytest.raises(IndexError, match=r"e4810 is out of range"):
        family[family.size]
    with pytest.raises(MemoryError, match="batches"):
        np.asarray(family)
