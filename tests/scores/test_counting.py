"""Answers that no listing could give, against published values and independent programs."""

from collections import Counter
from functools import cache
from itertools import accumulate, combinations
from math import comb, factorial

import numpy as np
import pytest
from scipy import stats

import coollex as cl

HAIRPINS = cl.Occurrences("()", "(.)", "(..)")


@cache
def q_catalan(n, q, t=1):
    """The sum of q^area t^peaks, by the first return."""
    inner = (t if k == 0 else q**k * q_catalan(k, q, t) for k in range(n))
    return sum(it * q_catalan(n - 1 - k, q, t) for k, it in enumerate(inner)) if n else 1


def paths_within(n, height):
    ways = [1] + [0] * height
    for _ in range(2 * n):
        ways = [a + b for a, b in zip([0, *ways[:-1]], [*ways[1:], 0], strict=True)]
    return ways[0]


def rna_structures(n):
    """The last base is free, or closes a loop of three or more."""
    counts = [1]
    for length in range(1, n + 1):
        paired = (counts[loop] * counts[length - 2 - loop] for loop in range(3, length - 1))
        counts.append(counts[-1] + sum(paired))
    return counts[n]


def derangements(n):
    return sum((-1) ** k * (factorial(n) // factorial(k)) for k in range(n + 1))


def test_dyck_words_of_a_hundred_pairs():
    words = cl.DyckWords(100)
    areas = words.distribution("area")
    for q in (1, 2, -3):
        assert sum(count * q**area for area, count in areas.items()) == q_catalan(100, q)
    narayana = {k: comb(100, k) * comb(100, k - 1) // 100 for k in range(1, 101)}
    assert words.distribution("peaks") == narayana
    within = [paths_within(100, height) for height in range(1, 101)]
    assert list(accumulate(words.distribution("height").values())) == within


def test_a_joint_distribution():
    joint = cl.DyckWords(28).distribution("area", "peaks")
    assert sum(n * 2**area * 7**peaks for (area, peaks), n in joint.items()) == q_catalan(28, 2, 7)
    low = cl.DyckWords(28).where("area", min=100, max=200).where("peaks", max=12)
    kept = {key: n for key, n in joint.items() if 100 <= key[0] <= 200 and key[1] <= 12}
    assert low.distribution("area", "peaks") == kept
    assert low.size == low.distribution("height").total() == sum(kept.values())


def test_slices_of_a_huge_family_add_up():
    words = cl.DyckWords(60)
    parts = [part.distribution("area") for part in words.split(3)]
    assert sum(parts, Counter()) == words.distribution("area")
    assert [part.total() for part in parts] == [part.size for part in words.split(3)]


def test_the_mann_whitney_test():
    values = np.random.default_rng(0).normal(size=150)
    result = stats.mannwhitneyu(values[:30], values[30:], alternative="less", method="exact")
    counts = cl.Combinations(150, 30).distribution("inversions")
    tail = sum(count for u, count in counts.items() if u <= result.statistic)
    assert tail / comb(150, 30) == pytest.approx(result.pvalue, rel=1e-9)


def test_rna_structures():
    assert cl.MotzkinWords(20).where(HAIRPINS, max=0).size == rna_structures(20) == 106_633
    family = cl.MotzkinWords(500).where(HAIRPINS, max=0)
    assert family.size == rna_structures(500)
    rows = family.sample_numpy(1000, rng=0)
    assert not cl.MotzkinWords(500).statistic(HAIRPINS, rows).any()
    free = np.count_nonzero(rows[:, -1] == 1)
    assert stats.binomtest(free, 1000, rna_structures(499) / rna_structures(500)).pvalue > 1e-3
    check_ranks(cl.MotzkinWords(100), HAIRPINS, rna_structures(100))


def check_ranks(parent, score, size):
    """Neighbours in rank have no member between them in the parent."""
    family = parent.where(score, max=0)
    for rank in (0, size // 3, size - 2):
        word, following = family[rank], family[rank + 1]
        assert (family.rank(word), family.successor(word)) == (rank, following)
        start, stop = parent.rank(word), parent.rank(following)
        assert start < stop
        if stop - start > 1:
            assert parent[start + 1 : stop].smallest(score)[0].score > 0
    assert family[size - 1] == family[-1]
    assert family[: size + 1].size == size


def test_derangements():
    parent = cl.MultisetPermutations(range(100))
    family = parent.where("fixed_points", max=0)
    assert family.size == derangements(100)
    assert (family.sample_numpy(100, rng=0) != np.arange(100)).all()
    assert (np.array(family[0]) != np.arange(100)).all()
    assert family.rank(family[0]) == 0
    check_ranks(cl.MultisetPermutations(range(18)), "fixed_points", derangements(18))


def test_the_best_of_a_thousand():
    weights = np.random.default_rng(0).integers(-(10**9), 10**9, 1000)
    best = cl.Combinations(1000, 500).largest(cl.Linear(weights), 10)
    ascending = np.sort(weights).tolist()
    near = (sum(ascending[510:]) + sum(it) for it in combinations(ascending[490:510], 10))
    assert [it.score for it in best] == sorted(near, reverse=True)[:10]
    assert all(cl.Combinations(1000, 500)[it.rank] == it.object for it in best)


def test_the_cheapest_paths():
    weights = np.random.default_rng(0).integers(-(10**6), 10**6, 600).tolist()
    cheapest = {0: [0]}
    for weight in weights:
        rises = {h + 1: [cost + weight for cost in costs] for h, costs in cheapest.items()}
        falls = {h - 1: costs for h, costs in cheapest.items() if h}
        cheapest = {h: sorted(rises.get(h, []) + falls.get(h, []))[:10] for h in rises | falls}
    assert [it.score for it in cl.DyckWords(300).smallest(cl.Linear(weights), 10)] == cheapest[0]


def halves(weights):
    """By size, the sums of the subsets of each half."""
    middle = len(weights) // 2
    for half in (weights[:middle], weights[middle:]):
        bits = np.arange(2 ** len(half))[:, None] >> np.arange(len(half)) & 1
        yield [bits[bits.sum(axis=1) == size] @ half for size in range(middle + 1)]


@pytest.mark.parametrize("scale", [10**3, 10**6, 10**15])
def test_sums_meet_in_the_middle(scale):
    weights = np.random.default_rng(0).integers(-scale, scale, 36)
    left, right = halves(weights)

    def at_most(bound):
        pairs = zip(left, right[::-1], strict=True)
        return sum(int(np.searchsorted(np.sort(a), bound - b, "right").sum()) for a, b in pairs)

    where, tie = cl.Subsets(36, 18).where, int(weights[::2].sum())
    assert where(cl.Linear(weights), max=tie).size == at_most(tie)
    assert where(cl.Linear(weights), min=tie).size == comb(36, 18) - at_most(tie - 1)
    assert where(cl.Linear(weights), equals=tie).size == at_most(tie) - at_most(tie - 1)
    between = where(cl.Linear(weights), min=tie - scale, max=tie)
    assert between.size == at_most(tie) - at_most(tie - scale - 1)
    assert between.rank(between[between.size // 3]) == between.size // 3


def test_a_knapsack_of_reals():
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, 40)
    values = weights + rng.random(40) * 200
    best = np.zeros(9001)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    # The noise is too small to matter, and makes all sums differ.
    noisy = cl.Linear(weights + rng.random(40) / 100)
    [found] = cl.BinaryStrings(40).where(noisy, max=9000.5).largest(cl.Linear(values))
    assert found.score == pytest.approx(best[-1], rel=1e-12)


def test_an_unreachable_sum_is_found_out_without_a_search():
    assert not cl.Subsets(range(2, 202, 2), 50).where("sum", equals=5001)


@pytest.mark.parametrize("most_ones", [100, 99])
def test_a_knapsack_of_integers(most_ones):
    weights, values = np.random.default_rng(0).integers(1, 1000, (2, 100))
    counts, best = np.array([1] + [0] * 15_000, object), np.zeros(15_001, int)
    for weight, value in zip(weights, values, strict=True):
        counts[weight:] = counts[weight:] + counts[:-weight]
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    family = cl.BinaryStrings(100, max_ones=most_ones).where(cl.Linear(weights), max=15_000)
    assert family.size == counts.sum()
    [found] = family.largest(cl.Linear(values))
    assert found.score == best[-1]
    assert family.rank(family.successor(found.object)) == found.rank + 1
    assert family[::-1].rank(found.object) == family.size - 1 - found.rank


@pytest.mark.parametrize("unit", [1, 0.5**40])
def test_the_sums_nearest_to_a_bound(unit):
    weights = np.random.default_rng(0).integers(-(2**40), 2**40, 34)
    left, right = halves(weights)
    near = []
    for a, b in zip(left, map(np.sort, right[::-1]), strict=True):
        places = np.searchsorted(b, -a)[:, None] + np.arange(-3, 3)
        near += (a[:, None] + b[places.clip(0, len(b) - 1)]).ravel().tolist()
    near, parent = np.unique(near), cl.Subsets(weights * unit, 17)
    below, above = (parent.where("sum", **{end: 0}, tolerance=0) for end in ("max", "min"))
    assert [it.score for it in below.largest("sum", 3)] == list(near[near <= 0][:-4:-1] * unit)
    found = above.smallest("sum", 3)
    assert [it.score for it in found] == list(near[near >= 0][:3] * unit)
    assert above[found[0].rank] == found[0].object


def test_whole_sums_of_halves_are_counted():
    counts = cl.Subsets([0.5, -0.5] * 20, 20).distribution("sum")
    assert counts == {k - 10: comb(20, k) ** 2 for k in range(21)}
    counts = cl.Subsets([0.5, -0.5] * 20, 19).distribution("sum")
    assert counts == {k - 9.5: comb(20, k) * comb(20, 19 - k) for k in range(20)}


def test_heights_of_long_paths_follow_the_reflection_principle():
    n = 150

    def within(height):
        steps = range(n % (height + 2), 2 * n + 1, height + 2)
        return sum(comb(2 * n, ups) - comb(2 * n, ups + 1) for ups in steps) - (
            (n + 1) % (height + 2) == 0
        )

    expected = {height: within(height) - within(height - 1) for height in range(1, n + 1)}
    assert cl.DyckWords(n).distribution("height") == expected
