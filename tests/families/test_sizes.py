"""Families of several sizes, one after another."""

import io
import itertools
import math
import pickle
from collections import Counter

import more_itertools
import numpy as np
import pytest

import coollex as cl
from catalogue import build


def test_lex_order_is_that_of_itertools_size_by_size():
    assert list(cl.Subsets("abcde", order="lex")) == list(more_itertools.powerset("abcde"))
    for family, each in [
        (cl.Multisets, itertools.combinations_with_replacement),
        (cl.Permutations, itertools.permutations),
    ]:
        expected = [it for r in (1, 3, 5) for it in each("abcd", r)]
        assert list(family("abcd", range(1, 6, 2), order="lex")) == expected


def test_one_family_has_many_spellings():
    assert cl.Subsets(4) == cl.Subsets(4, range(5)) == cl.Subsets(4, range(10**30))
    assert cl.Subsets(4, range(2, 3)) == cl.Subsets(4, range(2, 9, 7)) == cl.Subsets(4, 2)
    assert cl.Product(2, repeat=range(3)) != cl.Product(2, repeat=2)
    assert cl.Partitions(6) == cl.Partitions(6, range(99), max_part=6, allowed=range(1, 9))
    assert cl.Compositions(6, 2, min_part=[1, 1], max_part=[9, 8]) == cl.Compositions(6, 2)


@pytest.mark.parametrize("items", ["abc", ["a", "b", "c"], np.array(["a", "b", "c"])])
def test_rows_of_items_are_padded_with_none(items):
    family = cl.Subsets(items, order="lex")
    rows = family.to_numpy()
    assert rows[[0, 2, 7]].tolist() == [[None] * 3, ["b", None, None], ["a", "b", "c"]]
    assert family.rank_many(rows).tolist() == family.rank_many(list(family)).tolist() == [*range(8)]
    assert family.unrank_many([5, 0]).tolist() == rows[[5, 0]].tolist()
    assert family.rank({"c", "a"}) == 5
    with pytest.raises(ValueError, match="dtype"):
        family.to_numpy(dtype="U4")


def test_none_as_an_item_leaves_only_the_indices_as_rows():
    family = cl.Subsets([None, 1], order="lex")
    assert (list(family), family.rank((None,))) == ([(), (None,), (1,), (None, 1)], 1)
    with pytest.raises(ValueError, match="indices"):
        family.to_numpy()
    for other in (family, cl.Product([np.nan, 1.0], repeat=range(3))):
        with pytest.raises(ValueError, match="indices"):
            other.to_pandas()
    assert family.scores(cl.Each(len)).tolist() == [0, 1, 1, 2]
    assert family.largest(cl.Each(len))[0].object == (None, 1)
    assert family.statistic(cl.Each(len), (None,)) == 1
    assert family.indices.to_numpy().tolist() == [[255, 255], [0, 255], [1, 255], [0, 1]]


@pytest.mark.parametrize(("n", "dtype"), [(255, "uint8"), (256, "uint16"), (65536, "uint32")])
def test_the_pad_is_the_largest_value_of_a_type_with_one_to_spare(n, dtype):
    family, pad = cl.Subsets(n, range(2), order="lex"), np.iinfo(dtype).max
    assert family.to_numpy().dtype == dtype
    assert family.to_numpy(dtype="int64").ravel().tolist() == [pad, *range(n)]
    assert list(family)[-2:] == [(n - 2,), (n - 1,)]


def test_a_function_sees_the_same_rows_under_indices():
    family = cl.MultisetPermutations([3, 7, 255], range(3)).where(lambda rows: rows[:, 1] == 65535)
    assert list(family.indices) == [(), (0,), (1,), (2,)]


@pytest.mark.parametrize(
    "source", ["Partitions(12)", "Subsets(13, range(3))", "Subsets([1, 2, 12])"]
)
def test_text_is_read_back(source):
    family = build(source)
    assert [family.parse(family.format(it)) for it in family] == list(family)


def test_an_empty_line_is_the_empty_subset():
    family = cl.Subsets(3)
    lines = io.StringIO("".join(family.format(it) + "\n" for it in family))
    assert family.rank_many(lines).tolist() == list(range(8))
    assert family.rank("()") == 0


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_a_large_powerset_is_counted(order):
    family, rank = cl.Subsets(range(1, 71), order=order), 2**69 + 12345
    assert family.rank(family[rank]) == rank
    assert family.distribution("length") == {r: math.comb(70, r) for r in range(71)}
    # The subsets with one sum are the partitions of that into distinct parts: OEIS A000009.
    exact = family.where("sum", equals=70)
    assert exact.size == 29927 == len(set(exact))
    assert set(exact.sample(50, rng=0)) <= set(pickle.loads(pickle.dumps(exact)))
    best = exact.largest("length", 60)
    by_length = sorted(enumerate(exact), key=lambda it: -len(it[1]))[:60]
    assert [(it.rank, it.object) for it in best] == by_length
    weights = cl.Linear([(-1) ** n * n for n in range(1, 71)])
    assert family.largest(weights)[0].object == tuple(range(2, 71, 2))


@pytest.mark.parametrize("source", ["Subsets(22)", "Compositions(23)", "Multisets(11, range(13))"])
@pytest.mark.parametrize("key", [slice(None), slice(1234, -77), slice(-99, 500, -1)])
def test_counting_by_pieces_agrees_with_the_scores(source, key):
    family = build(source)[key]
    side = family._spec.listing.dimension
    score = cl.Linear(np.random.default_rng(0).integers(-5, 6, side))
    scores = family.scores(score)
    assert family.distribution(score) == Counter(scores.tolist())
    ranks = np.argsort(scores, kind="stable")[:20].tolist()
    assert family.smallest(score, 20) == [(scores[it], it, family[it]) for it in ranks]


@pytest.mark.parametrize(
    ("source", "error", "cause"),
    [
        ("Subsets(4, range(3, 0, -1))", ValueError, "ascend"),
        ("Subsets(4, range(-1, 2))", ValueError, "ascend"),
        ("Subsets(4, [1, 2])", TypeError, "r must be"),
        ("Subsets(4).rank((0, 1, 2, 3, 3))", ValueError, "no member has 5 items"),
        ("Subsets(4).cursor(swaps=True)", ValueError, "Gray code"),
        ("Subsets(10**6)", cl.LimitError, "number of sizes"),
        ("Multisets(3, range(10**20))", cl.LimitError, "number of sizes"),
    ],
)
def test_bad_arguments(source, error, cause):
    with pytest.raises(error, match=cause):
        build(source)
