"""Necklaces of any content, and the cycles that they make."""

import pickle
from collections import Counter
from itertools import combinations_with_replacement, islice, product

import numpy as np
import pytest
from scipy.stats import chisquare
from sympy.utilities.iterables import necklaces as sympy_necklaces

import coollex as cl
import reference as ref

KINDS = [cl.Necklaces, cl.LyndonWords]


def least_rotations(counts, aperiodic):
    """By filtering all arrangements, which are in cool-lex order once the symbols are reversed."""
    rows = len(counts) - 1 - cl.MultisetPermutations(dict(enumerate(counts[::-1]))).to_numpy()
    texts = [bytes(row) for row in rows]

    def is_least(text):
        others = [text[i:] + text[:i] for i in range(1, len(text))]
        return all(text < it if aperiodic else text <= it for it in others)

    return [tuple(text) for text in texts if is_least(text)]


def contents(longest):
    for classes in range(1, longest + 1):
        for cuts in combinations_with_replacement(range(longest - classes + 1), classes):
            yield tuple(np.diff([0, *cuts]) + 1)


def check_content(kind, counts):
    family, words = (
        kind.with_content(dict(enumerate(counts))),
        least_rotations(counts, kind is cl.LyndonWords),
    )
    assert (list(family), family.size) == (words, len(words)), counts
    assert list(map(tuple, family.to_numpy().tolist())) == words, counts
    assert list(reversed(family)) == words[::-1], counts


@pytest.mark.parametrize("kind", KINDS)
def test_every_short_content(kind):
    for counts in contents(7):
        check_content(kind, counts)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_longer_content(kind):
    for counts in contents(9):
        if len(counts) <= 5:
            check_content(kind, counts)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "counts",
    # Either side of what fits one machine word, at 1, 2 and 3 bits a symbol.
    [
        (62, 2),
        (2, 62),
        (63, 2),
        (3, 63),
        (29, 2, 1),
        pytest.param((2, 28, 2), marks=pytest.mark.slow),
        pytest.param((2, 2, 29), marks=pytest.mark.slow),
        (17, 1, 1, 1, 1),
        pytest.param((1, 1, 18, 1, 1), marks=pytest.mark.slow),
        (4, 4, 2),
    ],
)
def test_long_contents(kind, counts):
    check_content(kind, counts)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [12, 15, 16, 17, 18])
def test_whole_subtrees_are_what_steps_backwards_give(kind, n):
    assert np.array_equal(kind(n).to_numpy(), kind(n)[::-1].to_numpy()[::-1])


@pytest.mark.parametrize("length", [16, 17])
def test_distinct_items_keep_the_least_in_front(length):
    rows = cl.Necklaces.with_content(range(length))[:5000].to_numpy()
    assert np.array_equal(rows[:, 1:], length - 1 - cl.Permutations(length - 1)[:5000].to_numpy())


@pytest.mark.parametrize("kind", KINDS)
def test_binary_contents_are_the_families_of_bits(kind):
    own, bits = kind.with_content("a" * 8 + "b" * 6).indices, kind(14, ones=6)
    assert list(own) == list(bits)
    assert list(own.cursor(cyclic=True)) == list(bits.cursor(cyclic=True))


def test_a_move_slides_as_far_as_it_may():
    family = cl.Necklaces.with_content([0, 0, 0, 1, 1, 2, 2, 3])
    for word, (source, target) in zip(family, family.cursor(cyclic=True), strict=True):
        further = list(word)
        further.insert(max(target - 1, 0), further.pop(source))
        assert target == 0 or further not in family


def test_published_sizes():
    # OEIS A000031 and A001037.
    assert [cl.Necklaces(n).size for n in range(9)] == [1, 2, 3, 4, 6, 8, 14, 20, 36]
    assert [cl.LyndonWords(n).size for n in range(9)] == [1, 2, 1, 2, 3, 6, 9, 18, 30]
    assert sorted(cl.Necklaces(9)) == list(sympy_necklaces(9, 2))
    assert cl.Necklaces(360).size == sum(cl.Necklaces(360, ones=k).size for k in range(361))
    assert cl.LyndonWords(360).size == sum(cl.LyndonWords(360, ones=k).size for k in range(361))


@pytest.mark.parametrize("kind", KINDS)
def test_samples_are_uniform_and_need_no_walk(kind):
    for family in (kind(6), kind.with_content("aabbcc")):
        seen = Counter(family.sample(8000, rng=1, replace=True))
        assert set(seen) == set(family)
        assert chisquare(list(seen.values())).pvalue > 1e-6
    for family in (kind(10**4), kind.with_content(dict.fromkeys(range(50), 60))):
        assert all(word in family for word in family.sample(3, rng=0))
        assert len(list(islice(family, 5))) == len(list(islice(reversed(family), 5))) == 5


def test_own_items():
    family = cl.Necklaces.with_content({2.5: 2, -1.0: 2, 7.0: 1})
    assert (family.items, family.to_numpy().dtype) == ((-1.0, 2.5, 7.0), np.float64)
    assert [tuple(family.items[it] for it in word) for word in family.indices] == list(family)
    score = cl.Linear(range(5))
    kept = family.where(score, min=25)
    assert list(kept) == [word for word in family if np.dot(word, range(5)) >= 25] != []
    assert kept.indices.size == kept.size
    assert pickle.loads(pickle.dumps(kept)) == kept != family
    assert not hasattr(cl.Necklaces(4), "items")
    with pytest.raises(TypeError, match="with_content"):
        cl.Necklaces("aab")


def windows(cycle, length):
    symbols = cycle.tolist() * (length + 1)
    return Counter(tuple(symbols[start : start + length]) for start in range(len(cycle)))


def test_every_arrangement_is_one_window():
    for counts in [*contents(6), (9, 9), (4, 4, 2), (70, 2)]:
        items = dict(enumerate(counts))
        cycle = cl.universal_cycle(items)
        assert windows(cycle, sum(counts) - 1) == Counter(
            it[:-1] for it in cl.MultisetPermutations(items)
        )
        assert sum(counts) > 6 or tuple(cycle) == ref.universal_cycle(Counter(items).elements())


@pytest.mark.parametrize(
    "items",
    ["banana", [0.5, 2.0, 2.0], [300, 1, 1], [None, "x", 3], range(300, 304), "", np.eye(3)],
)
def test_a_cycle_has_the_items_and_the_dtype_of_the_arrangements(items):
    family, cycle = cl.MultisetPermutations(items), cl.universal_cycle(items)
    assert cycle.dtype == family.to_numpy().dtype
    numbers = ref.universal_cycle(family.indices[0])
    assert cycle.tolist() == [np.asarray(family.items[it]).tolist() for it in numbers]


@pytest.mark.parametrize("n", [*range(8), 12])
def test_every_word_is_one_window(n):
    for low, high in product(range(n + 2), repeat=2):
        bounds = {"min_ones": low, "max_ones": high}
        if 0 < low <= high < n and (high - low) % 2 == 0:
            with pytest.raises(ValueError, match="universal_cycle" if low == high else "odd"):
                cl.de_bruijn(n, **bounds)
            continue
        cycle = cl.de_bruijn(n, **bounds)
        assert cycle.dtype == np.uint8
        assert windows(cycle, n) == Counter(cl.BinaryStrings(n, **bounds))
        assert n > 7 or tuple(cycle) == ref.de_bruijn(n, low, high)


def test_published_cycles():
    assert "".join(map(str, cl.universal_cycle([1, 1, 2, 3]))) == "112312131132"
    assert "".join(map(str, cl.de_bruijn(4, min_ones=2, max_ones=3))) == "0011101011"


@pytest.mark.parametrize("n", [50, 10**6])
def test_a_cycle_that_would_not_fit_is_refused(n):
    with pytest.raises(MemoryError, match="cycle"):
        cl.de_bruijn(n)
    with pytest.raises(MemoryError, match="cycle"):
        cl.universal_cycle({0: n, 1: n})
