"""Uniform samples, and ranks in bulk. Every statistic is seeded, and judged by exact counts."""

from collections import Counter
from math import comb

import numpy as np
import pytest
from scipy import stats

import coollex as cl
import reference as ref

# A uniform sampler fails one test in a million seeds; a fair-coin walk scores below 1e-100.
SIGNIFICANCE = 1e-6
DRAWS = 6000


def p_value(values, weights):
    """Chi-square against exact weights, with the rare values pooled."""
    seen, total = Counter(values), sum(weights.values())
    assert all(weights.get(value) for value in seen)
    observed, expected = [0], [0.0]
    for value, weight in weights.items():
        if expected[-1] >= 10:
            observed.append(0)
            expected.append(0.0)
        observed[-1] += seen[value]
        expected[-1] += seen.total() * weight / total
    if expected[-1] < 10:
        observed[-2:], expected[-2:] = [sum(observed[-2:])], [sum(expected[-2:])]
    assert len(observed) > 1
    return stats.chisquare(observed, expected).pvalue


def assert_follows(values, weights):
    assert p_value(np.asarray(values).tolist(), weights) > SIGNIFICANCE


def words_of(objects):
    return [getattr(obj, "word", obj) for obj in objects]


SMALL = [
    (cl.Combinations(6, 3), ref.combinations(6, 3)),
    (cl.Subsets(6, 2), ref.subsets(6, 2)),
    (cl.MultisetPermutations([0, 0, 1, 2]), ref.listing([0, 0, 1, 2])),
    (cl.DyckWords(5), ref.dyck_words(5)),
    (cl.DyckWords(5)[30:3:-2], ref.dyck_words(5)[30:3:-2]),
    (cl.DyckPrefixes(4, 3), ref.dyck_prefixes(4, 3)),
    (cl.ReciprocalDyckWords(3, k=3), ref.reciprocal_dyck_words(3, 3)),
    (cl.LukasiewiczWords([3, 2, 0, 0], prefixes=True), ref.lukasiewicz_words([3, 2, 0, 0])),
    (cl.LukasiewiczWords.of_length(5), ref.lukasiewicz_of_length(5)),
    (cl.MotzkinWords(5), ref.motzkin_words(5)),
    (cl.SchroderWords(3), ref.schroder_words(3)),
    (cl.BinaryStrings(5, min_ones=1, max_ones=4), ref.binary_strings(5, 1, 4)),
    (cl.Necklaces(8, ones=4), ref.necklaces(8, 4)),
    (cl.Necklaces(12, ones=6), ref.necklaces(12, 6)),
    (cl.Necklaces(9, ones=3)[2:8], ref.necklaces(9, 3)[2:8]),
    (cl.LyndonWords(8, ones=4), ref.necklaces(8, 4, aperiodic=True)),
    (cl.BubbleWords(5, ones=2, contains=any), ref.combinations(5, 2)),
    (cl.OrderedTrees(5), ref.dyck_words(4)),
    (cl.BinaryTrees(4), ref.dyck_words(4)),
    (cl.KaryTrees(3, k=3), ref.coolk_words(3, 3)),
]
small = pytest.mark.parametrize(("family", "words"), SMALL, ids=[repr(f) for f, _ in SMALL])


def test_the_statistic_catches_a_fair_coin_walk():
    rng = np.random.default_rng(0)

    def walk(n):
        word = []
        while len(word) < 2 * n:
            ones = sum(word)
            word.append(int(ones < n and (2 * ones == len(word) or rng.random() < 0.5)))
        return tuple(word)

    uniform = dict.fromkeys(ref.dyck_words(5), 1)
    assert p_value([walk(5) for _ in range(DRAWS)], uniform) < 1e-100
    assert p_value([sum(walk(40)[:40]) for _ in range(1000)], halfway_ones(40)) < 1e-20


@small
def test_small_families_with_replacement(family, words):
    drawn = words_of(family.sample(DRAWS, rng=1, replace=True))
    assert p_value(drawn, dict.fromkeys(words, 1)) > SIGNIFICANCE


@small
def test_small_families_without_replacement(family, words):
    rng = np.random.default_rng(2)
    assert sorted(words_of(family.sample(len(words), rng=rng))) == sorted(words)
    samples = [words_of(family.sample(3, rng=rng)) for _ in range(600)]
    assert all(len(set(sample)) == 3 for sample in samples)
    for place in zip(*samples, strict=True):
        assert p_value(place, dict.fromkeys(words, 1)) > SIGNIFICANCE
    with pytest.raises(ValueError, match=rf"which has {len(words)}; pass replace=True"):
        family.sample(len(words) + 1)


def test_every_order_of_a_sample_is_equally_likely():
    family, rng = cl.Combinations(4, 1), np.random.default_rng(3)
    orders = [tuple(word.index(1) for word in family.sample(4, rng=rng)) for _ in range(2000)]
    assert p_value(orders, dict.fromkeys(ref.arrangements(range(4)), 1)) > SIGNIFICANCE


def halfway_ones(n):
    """How many Dyck words have so many ones in their first half: a ballot number, squared."""
    return {t: (comb(n, t) - comb(n, t + 1)) ** 2 for t in range((n + 1) // 2, n + 1)}


@pytest.mark.parametrize("family", [cl.DyckWords(40), cl.OrderedTrees(41), cl.BinaryTrees(40)])
def test_large_dyck_words(family):
    rows = family.sample_numpy(DRAWS, rng=4)
    assert_follows(rows[:, :40].sum(axis=1), halfway_ones(40))
    peaks = (rows[:, :-1] > rows[:, 1:]).sum(axis=1)
    assert_follows(peaks, {p: comb(40, p) * comb(40, p - 1) for p in range(1, 41)})


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def binomials(n, weights):
    return {ones: comb(n, ones) for ones in weights}


@pytest.mark.parametrize(
    ("family", "symbol", "weights"),
    [
        (cl.MotzkinWords(60), 2, {u: comb(60, 2 * u) * catalan(u) for u in range(31)}),
        (cl.SchroderWords(40), 2, {u: comb(40 + u, 2 * u) * catalan(u) for u in range(41)}),
        (
            cl.LukasiewiczWords.of_length(40),
            0,
            {z: comb(40, z + 1) * comb(40, z) for z in range(40)},
        ),
        (cl.BinaryStrings(80), 1, binomials(80, range(81))),
        (cl.BinaryStrings(80, min_ones=41, max_ones=46), 1, binomials(80, range(41, 47))),
        (cl.BinaryStrings(200, max_ones=30), 1, binomials(200, range(31))),
    ],
    ids=lambda value: repr(value) if hasattr(value, "unrank") else "",
)
def test_large_chains_choose_a_content_by_its_weight(family, symbol, weights):
    assert family.size > 2**64
    assert_follows((family.sample_numpy(DRAWS, rng=5) == symbol).sum(axis=1), weights)


def test_large_trees_by_degree_choose_a_content_by_its_weight():
    trees = cl.OrderedTrees(61, allowed_degrees=[1, 2]).sample(2000, rng=6)
    weights = {u: comb(60, 2 * u) * catalan(u) for u in range(31)}
    assert_follows([tree.degrees.count(2) for tree in trees], weights)


LARGE = [
    cl.Combinations(80, 35),
    cl.Subsets(300, 12),
    cl.MultisetPermutations("mississippi" * 5),
    cl.DyckWords(37),
    cl.DyckWords(30, k=3),
    cl.DyckWords(30, k=3, order="coolk"),
    cl.ReciprocalDyckWords(25, k=4),
    cl.DyckPrefixes(45, 40),
    cl.LukasiewiczWords({0: 30, 1: 5, 2: 10, 3: 10}),
    cl.LukasiewiczWords({0: 31, 1: 5, 2: 10, 3: 10}),
    cl.LukasiewiczWords({0: 27, 1: 5, 2: 10, 3: 10}, prefixes=True),
    cl.MotzkinWords(60),
    cl.SchroderWords(35),
    cl.BinaryStrings(70),
    cl.OrderedTrees.with_content({0: 30, 1: 5, 2: 10, 3: 10}),
    cl.KaryTrees(30, k=3),
    cl.DyckWords(100)[10**50 : 10**40 : -7],
]


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("family", LARGE, ids=lambda family: repr(family)[:50])
def test_large_families_have_uniform_ranks(family, replace):
    assert family.size > 2**64
    ranks = family.rank_many(family.sample_numpy(1000, rng=7, replace=replace))
    assert len(set(ranks)) == 1000
    for digit in (ranks * 16 // family.size, ranks % 16):
        assert_follows(digit, dict.fromkeys(range(16), 1))


@pytest.mark.parametrize("size", [3 * 2**61, 3 * 2**62, 3 * 2**63, 3 * 2**126])
def test_sizes_near_a_word_boundary_have_no_modulo_bias(size):
    family = cl.Combinations(140, 70)[5 : 5 + size]
    ranks = family.rank_many(family.sample_numpy(1000, rng=8)).astype(object)
    assert_follows(ranks * 3 // size, dict.fromkeys(range(3), 1))


@pytest.mark.parametrize("kind", [cl.Necklaces, cl.LyndonWords])
def test_large_necklaces(kind):
    rows = kind(84, ones=42).sample_numpy(2000, rng=9)
    for word in map(bytes, rows[:100]):
        assert word == min(word[i:] + word[:i] for i in range(84))
    # Periodic words are far too rare here to show.
    runs = (rows > np.roll(rows, 1, axis=1)).sum(axis=1)
    assert_follows(runs, {r: comb(42, r) * comb(41, r - 1) for r in range(1, 43)})


@pytest.mark.parametrize("family", [cl.DyckWords(9), cl.MotzkinWords(60), cl.Necklaces(20, ones=8)])
def test_a_seed_fixes_the_sample(family):
    rows = family.sample_numpy(3000, rng=10)
    assert family.sample(3000, rng=10) == list(map(tuple, rows.tolist()))
    for seed in (np.int64(10), np.random.default_rng(10), np.random.SeedSequence(10)):
        assert np.array_equal(family.sample_numpy(3000, rng=seed, threads=1), rows)
    rng = np.random.default_rng(10)
    assert family.sample(9, rng=rng) != family.sample(9, rng=rng)
    assert family.sample(9) != family.sample(9)


def test_a_tree_of_a_million_nodes():
    n = 10**6
    (tree,) = cl.OrderedTrees(n).sample(1, rng=11)
    assert len(tree) == n
    # Degrees are geometric in the limit, and the height is near sqrt(pi n).
    shares = np.bincount(tree.degrees)[:4] / n
    np.testing.assert_allclose(shares, [1 / 2, 1 / 4, 1 / 8, 1 / 16], atol=0.003)
    assert 700 < np.cumsum(2 * np.array(tree.word) - 1).max() < 4000


def test_sample_sizes_at_the_edges():
    empty = cl.Combinations(2, 3)
    assert empty.sample(0) == cl.DyckWords(3).sample(0) == []
    assert cl.DyckWords(0).sample(2, replace=True) == [(), ()]
    assert cl.DyckWords(3).sample_numpy(0).shape == (0, 6)
    with pytest.raises(ValueError, match=r"which has 0$"):
        empty.sample(1, replace=True)
    with pytest.raises(ValueError, match="count must be at least 0"):
        empty.sample(-1)
    with pytest.raises(TypeError, match="count must be an int"):
        empty.sample(1.0)
    with pytest.raises(MemoryError, match="a sample of"):
        cl.DyckWords(100).sample_numpy(10**20)


@small
def test_ranks_in_bulk(family, words):
    ranks = np.random.default_rng(12).integers(len(words), size=50)
    rows = family.unrank_many(ranks)
    unpadded = [tuple(symbol for symbol in row if symbol != cl.PAD) for row in rows.tolist()]
    assert unpadded == [words[rank] for rank in ranks]
    for form in (rows, np.asfortranarray(rows), rows.astype(">i8"), rows.astype(object), unpadded):
        np.testing.assert_array_equal(family.rank_many(form), ranks, strict=True)
    for form in (ranks.tolist(), iter(ranks), ranks.astype(np.uint8), ranks.repeat(2)[::2]):
        assert np.array_equal(family.unrank_many(form), rows)
    assert family.rank_many([]).shape == (0,)
    assert family.unrank_many([]).shape == (0, rows.shape[1])


@pytest.mark.parametrize(
    ("size", "dtype"), [(2**63 - 1, np.int64), (2**63, object), (2**70, object)]
)
def test_ranks_are_int64_while_the_size_fits(size, dtype):
    family, ranks = cl.DyckWords(60)[10**30 :][:size], [0, size // 3, size - 1]
    rows = family.unrank_many(ranks)
    assert list(map(tuple, rows.tolist())) == [cl.DyckWords(60)[10**30 + rank] for rank in ranks]
    found = family.rank_many(rows)
    assert (found.dtype, found.tolist()) == (dtype, ranks)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("f.rank_many(['1100', '0110'])", ValueError, "row 1: the path dips below zero"),
        ("f.rank_many(np.array([[1, 1, 0, 0], [0, 1, 1, 0]]))", ValueError, "row 1: the path dips"),
        ("f.rank_many(np.array([[1, 1, 0, 0], [1, 1, 0, 256]]))", ValueError, "row 1: .* 256"),
        ("f.rank_many(np.array([[1, 1, 0, 0], [1, 1, 0, -256]]))", ValueError, "row 1: .*negative"),
        ("f.rank_many(np.array([[1, 0]]))", ValueError, "row 0: the length is 2, not 4"),
        ("f.rank_many(np.array([1, 1, 0, 0]))", ValueError, r"shape \(count, 4\), not \(4,\)"),
        ("f.rank_many(np.ones((1, 4), complex))", TypeError, "float dtype, not complex128"),
        ("f.rank_many(['1100', None])", TypeError, "row 1: a word must be"),
        ("f.rank_many('1100')", TypeError, "list of words, not str"),
        ("f.rank_many(np.array('1100'))", TypeError, "not a 0-d array"),
        ("f[:1].rank_many(['1010', '1100'])", ValueError, "row 1: .* not in this slice"),
        ("f.unrank_many([0, 2])", IndexError, "at index 1, rank 2 is out of range"),
        ("f.unrank_many(np.array([0, 1, -1], np.int8))", IndexError, "at index 2, rank -1"),
        ("f.unrank_many([0, 2**64])", IndexError, "at index 1, rank 18446744073709551616"),
        ("f.unrank_many([10**5000])", IndexError, "at index 0, rank 1.000e5000"),
        ("f[:0].unrank_many(np.zeros(1, np.uint8))", IndexError, "at index 0, rank 0"),
        ("f.unrank_many(['0'])", TypeError, "each rank must be an int, not str"),
        ("f.unrank_many(np.array([True]))", TypeError, "each rank must be an int"),
        ("f.unrank_many(np.zeros((1, 1), int))", ValueError, "one-dimensional"),
        ("f.unrank_many(1)", TypeError, "list or array of ints, not int"),
        ("f.unrank_many([0], threads=0)", ValueError, "threads must be at least 1"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, {"f": cl.DyckWords(2), "np": np})


def test_the_first_bad_row_is_named_whichever_thread_meets_it():
    family = cl.DyckWords(12)
    rows = family.to_numpy()
    rows[[100_000, 200_000], 0] = 0
    with pytest.raises(ValueError, match="row 100000:"):
        family.rank_many(rows, threads=2)
