"""Statistics against definitions written out here, and against known distributions."""

import functools
import math
from collections import Counter
from itertools import accumulate, combinations, pairwise

import numpy as np
import pytest

import coollex as cl
import reference


def word_statistics(word):
    descents = [place for place, (a, b) in enumerate(pairwise(word), 1) if a > b]
    return {
        "inversions": sum(a > b for a, b in combinations(word, 2)),
        "descents": len(descents),
        "descent_sum": sum(descents),
    }


def path_statistics(rise, word):
    steps = [rise(symbol) for symbol in word]
    heights = list(accumulate(steps))
    return word_statistics(word) | {
        "height": max([0, *heights]),
        "peaks": sum(a > 0 > b for a, b in pairwise(steps)),
        "returns": sum(step < 0 and end == 0 for step, end in zip(steps, heights, strict=True)),
    }


def bounce(word):
    """A ball rolls back from the end, and turns to the diagonal at each up step that it meets."""
    downs_before = [word[:place].count(0) for place, bit in enumerate(word) if bit]
    total, corner = 0, len(downs_before)
    while corner:
        corner = downs_before[corner - 1]
        total += corner
    return total


def dyck_statistics(word):
    levels = [2 * sum(word[:place]) - place for place, bit in enumerate(word) if bit]
    valleys = [place for place, pair in enumerate(pairwise(word), 1) if pair == (0, 1)]
    return path_statistics(lambda bit: 2 * bit - 1, word) | {
        "area": sum(levels),
        "valleys": len(valleys),
        "major_index": sum(valleys),
        "bounce": bounce(word),
        "dinv": sum(a - b in (0, 1) for a, b in combinations(levels, 2)),
    }


def tree_statistics(tree):
    def nodes(nested, depth):
        children = [child for child in nested if child is not None]
        yield depth, len(children)
        for child in children:
            yield from nodes(child, depth + 1)

    found = list(nodes(tree.to_nested(), 0)) if len(tree) else []
    return {
        "height": max((depth for depth, _ in found), default=0),
        "leaves": sum(degree == 0 for _, degree in found),
        "root_degree": found[0][1] if found else 0,
        "path_length": sum(depth for depth, _ in found),
    }


def k_ary(k):
    return functools.partial(path_statistics, lambda bit: k * bit - 1)


lukasiewicz = functools.partial(path_statistics, lambda symbol: symbol - 1)

CASES = [
    *((cl.DyckWords(n), dyck_statistics) for n in range(8)),
    (cl.DyckWords(6, order="coolk"), dyck_statistics),
    (cl.DyckWords(7)[400:5:-3], dyck_statistics),
    # Either side of the 64 symbols that fit a machine word.
    *((cl.DyckWords(n)[:: cl.DyckWords(n).size // 40], dyck_statistics) for n in (31, 32, 33, 90)),
    (cl.DyckWords(32)[-3:], dyck_statistics),
    (cl.DyckWords(300)[-2:], dyck_statistics),
    (cl.DyckWords(4, k=3), k_ary(3)),
    (cl.DyckWords(4, k=4, order="coolk"), k_ary(4)),
    (cl.DyckPrefixes(5, 3), k_ary(2)),
    (cl.DyckPrefixes(3, 4, k=3), k_ary(3)),
    (cl.ReciprocalDyckWords(3, k=3), functools.partial(path_statistics, lambda bit: 3 * bit - 2)),
    (cl.MotzkinWords(7), lukasiewicz),
    (cl.SchroderWords(4), lukasiewicz),
    (cl.SchroderWords(4, ups=2), lukasiewicz),
    (cl.LukasiewiczWords.of_length(6), lukasiewicz),
    (cl.LukasiewiczWords([3, 2, 1, 0, 0, 0, 0]), lukasiewicz),
    (cl.LukasiewiczWords([3, 3, 1, 0, 0], prefixes=True), lukasiewicz),
    (cl.LukasiewiczWords({300: 1, 2: 1, 0: 300})[:20], lukasiewicz),
    (cl.Combinations(7, 3), word_statistics),
    (cl.BinaryStrings(6), word_statistics),
    (cl.MultisetPermutations("banana"), word_statistics),
    (cl.MultisetPermutations([255, 255, 7, 0]), word_statistics),
    (cl.MultisetPermutations(range(100))[:: 10**157], word_statistics),
    (cl.Subsets(6, 3), word_statistics),
    (cl.Necklaces(10, ones=5), word_statistics),
    (cl.LyndonWords(10, ones=4)[3:15], word_statistics),
    (cl.BubbleWords(8, ones=4, contains=lambda word: word >= word[::-1]), word_statistics),
    *((cl.OrderedTrees(n), tree_statistics) for n in (1, 2, 7)),
    (cl.OrderedTrees(8, allowed_degrees={1, 3}), tree_statistics),
    (cl.OrderedTrees.with_content([3, 2, 1, 0, 0, 0]), tree_statistics),
    *((cl.BinaryTrees(n), tree_statistics) for n in (0, 1, 6)),
    (cl.KaryTrees(4, k=3), tree_statistics),
]


@pytest.mark.parametrize(("family", "define"), CASES, ids=[repr(f)[:40] for f, _ in CASES])
def test_every_statistic_has_its_definition(family, define):
    objects, rows, names = list(family), family.to_numpy(), family.statistics
    defined = [define(obj) for obj in objects]
    # The others come last, and are tested with the scores.
    names, others = names[: len(defined[0])], names[len(defined[0]) :]
    assert sorted(names) == sorted(defined[0])
    assert set(others) <= {"height_sum", "area", "fixed_points", "sum"}
    for name in names:
        expected = [values[name] for values in defined]
        singly = [family.statistic(name, obj) for obj in objects]
        assert singly == expected
        assert {type(value) for value in singly} == {int}
        for many in (rows, objects):
            found = family.statistic(name, many)
            np.testing.assert_array_equal(found, np.array(expected, np.int64), strict=True)
        assert family.distribution(name) == Counter(expected)
    for group in (names, names[:2], names[1::-1], names[:1] * 2):
        joint = Counter(tuple(values[name] for name in group) for values in defined)
        assert family.distribution(*group) == joint


def test_the_worked_example():
    words = cl.DyckWords(4)
    expected = {"area": 2, "height": 2, "peaks": 3, "valleys": 2, "returns": 2}
    expected |= {"major_index": 9, "bounce": 4, "dinv": 4}
    assert {name: words.statistic(name, "11010010") for name in expected} == expected


def test_a_row_is_read_as_the_family_reads_it():
    assert cl.DyckWords(4).statistic("height", "10101010") == 1
    assert cl.BinaryTrees(4).statistic("height", "10101010") == 3


def product(a, b):
    return np.convolve(np.array(a, object), np.array(b, object)).tolist()


@functools.cache
def q_binomial(n, k):
    """Coefficients, by the q-Pascal rule."""
    if k in (0, n):
        return [1]
    low, high = q_binomial(n - 1, k - 1), [0] * k + q_binomial(n - 1, k)
    return [a + b for a, b in zip(low + [0] * (len(high) - len(low)), high, strict=True)]


def coefficients(counts):
    return [counts[power] for power in range(max(counts) + 1)]


@pytest.mark.parametrize("n", range(1, 12))
def test_narayana_numbers(n):
    narayana = {k: math.comb(n, k) * math.comb(n, k - 1) // n for k in range(1, n + 1)}
    assert cl.DyckWords(n).distribution("peaks") == narayana
    assert cl.OrderedTrees(n + 1).distribution("leaves") == narayana
    assert cl.DyckWords(n).distribution("valleys") == {k - 1: v for k, v in narayana.items()}


@pytest.mark.parametrize("n", range(1, 12))
def test_ballot_numbers(n):
    ballot = {k: k * math.comb(2 * n - k, n) // (2 * n - k) for k in range(1, n + 1)}
    assert cl.DyckWords(n).distribution("returns") == ballot
    assert cl.OrderedTrees(n + 1).distribution("root_degree") == ballot


@pytest.mark.parametrize("name", ["inversions", "descent_sum"])
def test_q_binomials_and_q_multinomials(name):
    for n, k in [(1, 0), (4, 2), (9, 4), (18, 9), (70, 2)]:
        assert coefficients(cl.Combinations(n, k).distribution(name)) == q_binomial(n, k)
    found = cl.MultisetPermutations("aabbbcccc").distribution(name)
    assert coefficients(found) == product(q_binomial(9, 4), q_binomial(5, 2))


def test_eulerian_numbers():
    found = cl.MultisetPermutations(range(6)).distribution("descents")
    assert coefficients(found) == [1, 57, 302, 302, 57, 1]


@pytest.mark.parametrize("n", range(1, 11))
def test_major_index_gives_macmahons_q_catalan_number(n):
    found = coefficients(cl.DyckWords(n).distribution("major_index"))
    assert product(found, [1] * (n + 1)) == q_binomial(2 * n, n)


@pytest.mark.parametrize("n", range(12))
def test_the_qt_catalan_polynomial_is_symmetric(n):
    polynomial = cl.DyckWords(n).distribution("area", "bounce")
    assert polynomial == {(t, q): count for (q, t), count in polynomial.items()}
    assert polynomial == cl.DyckWords(n).distribution("dinv", "area")
    assert polynomial.total() == math.comb(2 * n, n) // (n + 1)


def test_the_third_qt_catalan_polynomial():
    terms = [(3, 0), (2, 1), (1, 1), (1, 2), (0, 3)]
    assert cl.DyckWords(3).distribution("area", "bounce") == Counter(terms)


@pytest.mark.parametrize("threads", [2, 3, None])
def test_threads_change_nothing(threads):
    words = cl.DyckWords(12)
    one = words.distribution("area", "dinv", threads=1)
    many = words.distribution("area", "dinv", threads=threads)
    assert isinstance(many, Counter)
    assert list(many.items()) == list(one.items())
    areas = words.statistic("area", words.to_numpy(), threads=threads)
    assert Counter(areas.tolist()) == words.distribution("area", threads=1)


def test_rows_of_any_integer_dtype_and_strides():
    words, listed = cl.DyckWords(5), reference.dyck_words(5)
    rows, expected = np.array(listed), [dyck_statistics(word)["dinv"] for word in listed]
    for given in (rows, rows.astype(bool), np.asfortranarray(rows), rows.tolist()):
        assert words.statistic("dinv", given).tolist() == expected
    assert words.statistic("dinv", rows[::-2]).tolist() == expected[::-2]
    assert words.statistic("dinv", rows[3]) == expected[3]
    assert words.statistic("dinv", rows[:0]).shape == (0,)


def test_padding_is_ignored():
    words = cl.SchroderWords(2)
    assert words.statistic("inversions", np.array([2, 0, 1, cl.PAD], np.uint8)) == 2


def test_values_past_32_bits():
    n = 100_000
    word = (1,) * n + (0,) * n
    assert cl.DyckWords(n).statistic("area", word) == math.comb(n, 2)
    assert cl.DyckWords(n).statistic("inversions", word) == n * n
    assert cl.OrderedTrees(n + 1).statistic("path_length", word) == math.comb(n + 1, 2)


def test_an_empty_family_has_an_empty_distribution():
    assert cl.Combinations(2, 3).distribution("descents") == Counter()
    assert cl.DyckWords(4)[3:3].distribution("area", "dinv") == Counter()


@pytest.mark.parametrize(
    ("family", "name"),
    [
        (cl.DyckWords(3), "aera"),
        (cl.DyckWords(3), "leaves"),
        (cl.DyckWords(3, k=3), "dinv"),
        (cl.MotzkinWords(3), "area"),
        (cl.Combinations(4, 2), "height"),
        (cl.OrderedTrees(3), "peaks"),
    ],
    ids=repr,
)
def test_an_unfitting_name_lists_those_that_fit(family, name):
    message = f"no statistic '{name}'; it has {', '.join(family.statistics)}$"
    with pytest.raises(ValueError, match=message):
        family.statistic(name, family[0])
    with pytest.raises(ValueError, match=message):
        family.distribution(family.statistics[0], name)


def test_non_members_are_refused():
    words = cl.DyckWords(3)
    with pytest.raises(ValueError, match="below zero"):
        words.statistic("area", "100110")
    with pytest.raises(ValueError, match="is not in"):
        words[:2].statistic("area", words[3])
    for bad in ([0, 1, 0, 1, 0, 1], [1, 1, 1, 1, 0, 0], [2, 0, 1, 0, 0, 0], [257, 0, 1, 0, 1, 0]):
        with pytest.raises(ValueError, match="row 1"):
            words.statistic("area", np.array([words[0], bad]))
    with pytest.raises(ValueError, match="not every row"):
        words.statistic("area", cl.DyckWords(4).to_numpy())


def test_bad_arguments():
    words = cl.DyckWords(3)
    with pytest.raises(TypeError, match="at least one statistic: area"):
        words.distribution()
    with pytest.raises(TypeError, match="a function, not list"):
        words.distribution(["area", "dinv"])
    with pytest.raises(ValueError, match="threads must be at least 1"):
        words.distribution("area", threads=0)
    with pytest.raises(TypeError, match="bool or float dtype"):
        words.statistic("area", words.to_numpy(dtype=complex))
