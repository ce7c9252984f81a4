"""Subsets and permutations of the user's own items."""

import itertools
import pickle
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import coollex as cl
import reference as ref
from coollex import MultisetPermutations, Subsets

NAN = float("nan")


@dataclass
class Box:
    """Equal by value, and neither hashable nor sortable."""

    value: int


def test_inputs_that_trip_other_libraries():
    assert list(MultisetPermutations([])) == list(Subsets("abc", 0)) == list(Subsets([], 0)) == [()]
    assert MultisetPermutations(["x", "x", 0]).size == 3
    assert MultisetPermutations([[1], [2]]).size == 2
    assert MultisetPermutations([{1}, {2}, {3}]).size == 6
    assert sorted(map("".join, MultisetPermutations({"b": 2, "a": 1}))) == ["abb", "bab", "bba"]
    family = Subsets([1, None, 2], 1)
    assert family[family.rank((None,))] == (None,)
    assert Subsets(2000, 1000)[0] == tuple(range(1, 1001))


@pytest.mark.parametrize("pool", ["ab", range(5, 10**10)])
def test_an_impossible_choice_is_empty_at_once(pool):
    family = Subsets(pool, 10**11)
    assert (family.size, list(family), () in family) == (0, [], False)
    assert family.to_numpy().shape == (0, 10**11)
    with pytest.raises(ValueError, match="row 0"):
        family.rank_many([()])


# Each input, its distinct items in the order that the design gives them, and their counts.
ORDERS = [
    ("banana", ["a", "b", "n"], [3, 1, 2]),
    (b"aba", [97, 98], [2, 1]),
    ([300, -1, 300], [-1, 300], [1, 2]),
    ([2.5, 1, Fraction(1, 2), Decimal(2)], [Fraction(1, 2), 1, Decimal(2), 2.5], [1] * 4),
    ([1, 1.0, True, 0], [0, 1], [1, 3]),
    ({"b": 2, "z": 0, "a": 1}, ["a", "b"], [1, 2]),
    (Counter("bba"), ["a", "b"], [1, 2]),
    ({"b", "c", "a"}, ["a", "b", "c"], [1] * 3),
    (frozenset([8, 0.5]), [0.5, 8], [1, 1]),
    (["x", 0, "x", None], ["x", 0, None], [2, 1, 1]),
    ([(2,), (1,), (2,)], [(2,), (1,)], [2, 1]),
    ([2j, 1j], [2j, 1j], [1, 1]),
    ([2.0, NAN, 1.0, NAN], [2.0, NAN, 1.0], [1, 2, 1]),
    ([NAN, [1], NAN], [NAN, [1]], [2, 1]),
    ([{1, 2}, {3}, {1}, frozenset([3])], [{1, 2}, {3}, {1}], [1, 2, 1]),
    ([frozenset([3]), {1}, {3}], [{3}, {1}], [2, 1]),
    ([[1], (1,), [1.0]], [[1], (1,)], [2, 1]),
    ([{"a": [1], "b": 2}, {}, {"b": 2, "a": [1]}], [{"a": [1], "b": 2}, {}], [2, 1]),
    ([Box(2), [Box(1)], Box(2), [Box(1)]], [Box(2), [Box(1)]], [2, 2]),
    ([[[[[[1]]]]], [[[[[2]]]]], [[[[[1]]]]]], [[[[[[1]]]]], [[[[[2]]]]]], [2, 1]),
]


@pytest.mark.parametrize(("given", "items", "counts"), ORDERS)
def test_permutations(given, items, counts):
    family = MultisetPermutations(given)
    indices = ref.listing(i for i, count in enumerate(counts) for _ in range(count))
    expected = [tuple(items[i] for i in word) for word in indices]
    assert list(family.items) == items
    assert list(family) == expected
    assert list(family.indices) == indices
    assert list(family[::-2].indices) == indices[::-2]
    ranks = list(range(len(expected)))
    assert [family.rank(word) for word in expected] == ranks
    assert family.rank_many(expected).tolist() == ranks
    assert family.rank_many(family.to_numpy()).tolist() == ranks
    assert [family.successor(word) for word in expected] == expected[1:] + expected[:1]
    assert all(word in expected for word in family.sample(2, rng=0))
    stored = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(family))))
    assert (stored, hash(stored), list(stored.indices)) == (family, hash(family), indices)
    assert eval(repr(family), {**globals(), "nan": NAN}) == family


@pytest.mark.parametrize(
    "pool", ["dcba", [1, None, "x", [2]], [Box(1), {2}, {}, NAN], range(9, 0, -2), (3, 2, 1, 0)]
)
@pytest.mark.parametrize("r", range(6))
def test_subsets_go_by_position(pool, r):
    family, indices = Subsets(pool, r), ref.subsets(len(pool), r)
    expected = [tuple(pool[i] for i in chosen) for chosen in indices]
    assert list(family) == expected
    assert sorted(family.indices) == list(itertools.combinations(range(len(pool)), r))
    assert list(family[1:].indices) == indices[1:]
    assert list(family.items) == list(pool)
    ranks = list(range(len(expected)))
    assert [family.rank(chosen[::-1]) for chosen in expected] == ranks
    assert family.rank_many(family.to_numpy()[:, ::-1]).tolist() == ranks
    assert pickle.loads(pickle.dumps(family[::2])) == family[::2]
    assert eval(repr(family), {**globals(), "nan": NAN}) == family


def test_a_subset_may_be_given_as_a_set_or_a_string():
    family = Subsets({"c", "a", "b"}, 2)
    assert family.items == ("a", "b", "c")
    assert family.rank({"a", "c"}) == family.rank("ca") == 1
    assert Subsets(5, 2).rank({4, 0}) == ref.subsets(5, 2).index((0, 4))


def test_equal_items_in_a_pool_make_look_ups_ambiguous():
    family = Subsets("aab", 2)
    assert Counter(family) == Counter(itertools.combinations("aab", 2))
    for look_up in (family.rank, family.__contains__, family.index, family.count, family.successor):
        with pytest.raises(ValueError, match="indices"):
            look_up(("a", "b"))
    with pytest.raises(ValueError, match="indices"):
        family.rank_many(family.to_numpy())
    assert ("a", "z") not in family
    assert family.indices.rank((0, 2)) == 1


@pytest.mark.parametrize("make", [MultisetPermutations, lambda items: Subsets(items, 1)])
def test_what_may_hold_the_items(make):
    assert make(letter for letter in "ab") == make("ab") == make({"a": 0, "b": 0}.keys())
    for unordered in ({1, "a"}, {(1,), (2,)}, {1.0, NAN}):
        with pytest.raises(TypeError, match="no stable order"):
            make(unordered)
    with pytest.raises(TypeError, match="must be iterable, not float"):
        make(2.0)
    with pytest.raises(ValueError, match="masked"):
        make(np.ma.array([1, 2], mask=[0, 1]))
    for endless in (range(10**30), cl.DyckWords(100), cl.DyckWords(20)):
        with pytest.raises(ValueError, match="at most 10,000,000"):
            make(endless)
    for source in ([1, 2], np.array([1, 2])):
        family = make(source)
        source[0] = 7
        assert set(family.to_numpy().flat) == set(family.items) == {1, 2}


@pytest.mark.parametrize(
    ("items", "dtype"),
    [
        ([-1, 2], np.int64),
        ([256, 2], np.int64),
        ([2**63, 2**63 + 1], np.uint64),
        ([2**63, -1], object),
        ([2**70, 1], object),
        ([0.5, 1.5], np.float64),
        ([True, False], bool),
        ([1j, 2j], complex),
        (["a", "bc"], "U2"),
        (["a\0", "b"], object),
        ([b"a", b"bc"], "S2"),
        ([1, 0.5], object),
        ([1, "1"], object),
        ([(1, 2), (3, 4)], object),
        ([np.float32(1), np.float32(2)], np.float32),
        (np.array([1, 2], np.int16), np.int16),
        (np.array([1, 2], ">i4"), ">i4"),
        (np.array([1, 2], object), object),
        (np.array(["a", "b"], "U5"), "U5"),
        (np.array(["2020-01-02", "2020-01-01"], "M8[D]"), "M8[D]"),
        (np.array([5, 3], "m8[s]"), "m8[s]"),
        (np.array([(1, 2.0), (0, 3.0)], "i4,f8"), "i4,f8"),
    ],
    ids=repr,
)
def test_dtypes(items, dtype):
    for family in (MultisetPermutations(items), Subsets(items, 1)):
        rows = family.to_numpy()
        assert [tuple(row) for row in rows] == list(family)
        assert family.rank_many(rows).tolist() == [0, 1]
        for other in (
            rows,
            np.concatenate(list(family.batches(1)), dtype=dtype),
            iter(family).next_batch(5),
            family.unrank_many([0, 1]),
            pickle.loads(pickle.dumps(family, 5)).to_numpy(),
        ):
            assert (other.dtype, other.tolist()) == (np.dtype(dtype), rows.tolist())
        assert family.sample_numpy(2, rng=0).dtype == np.dtype(dtype)
        assert all(other not in family for other in ([[1]], [np.ones(2)] * 2, ["?", None], 3))


def test_small_ints_and_indices_are_symbols():
    assert MultisetPermutations([0, 255]).to_numpy().dtype == np.uint8
    assert MultisetPermutations("ab").indices.to_numpy().dtype == np.uint8
    assert [Subsets(n, 1).to_numpy().dtype for n in (256, 257, 65537)] == ["u1", "u2", "u4"]
    assert Subsets([0, 1], 1).to_numpy().dtype == np.int64


def test_a_dtype_must_hold_every_item():
    assert Subsets([1.0, 2.0], 2).to_numpy(dtype=np.uint8).tolist() == [[1, 2]]
    for items, dtype in (([1, 300], np.uint8), ([0.5], int), (["ab"], "U1"), (["a"], int)):
        with pytest.raises(ValueError, match="cannot hold"):
            Subsets(items, 1).to_numpy(dtype=dtype)


def test_the_rows_of_an_array_are_items():
    points = np.array([[3.0, 4.0], [1.0, 2.0], [3.0, 4.0], [NAN, 0.0]])
    for family, expected in (
        (Subsets(points[1:], 2), points[1:][np.array(ref.subsets(3, 2))]),
        (MultisetPermutations(points), points[[0, 1, 3]][np.array(ref.listing([0, 0, 1, 2]))]),
    ):
        np.testing.assert_array_equal(family.to_numpy(), expected, strict=True)
        np.testing.assert_array_equal(list(family), expected)
        assert family.rank_many(expected).tolist() == list(range(len(expected)))
        assert pickle.loads(pickle.dumps(family)) == family
        with pytest.raises(ValueError, match="read-only"):
            family[0][0][0] = 9
        with pytest.raises(ValueError, match="each row must have shape"):
            family.rank_many(expected[0])
    assert Subsets(points[:2], 1).rank([(3, 4)]) == Subsets(points[:2], 1).rank([[3, 4]]) == 1


def test_arrays_among_other_items():
    def items():
        return [np.arange(2), np.arange(3), [np.arange(2)], {"k": np.arange(2)}, np.int64(1), [1]]

    assert MultisetPermutations(items() + items()).indices == MultisetPermutations([*range(6)] * 2)


def test_many_unhashable_items_are_not_compared_in_pairs():
    class Counted(int):
        comparisons = 0
        __hash__ = int.__hash__

        def __eq__(self, other):
            Counted.comparisons += 1
            return int.__eq__(self, other)

    assert len(MultisetPermutations([Counted(i)] for i in range(1000)).items) == 1000
    assert Counted.comparisons < 5000
    points = np.arange(40_000).reshape(-1, 2)
    assert Subsets(points, 2).rank(points[:2]) == Subsets(len(points), 2).rank((0, 1))


def test_a_range_is_searched_by_arithmetic():
    family = Subsets(range(10, 10**6, 5), 2)
    assert family.rank((np.int32(20), 15.0)) == 0
    assert all((15, other) not in family for other in (21, 20.5, "20", None, NAN, [20]))


def test_separate_nans_are_separate_items():
    family = MultisetPermutations(np.array([NAN, 1.0, NAN]))
    assert [family.rank(word) for word in family] == list(range(6))
    with pytest.raises(ValueError, match=r"several items are NaN.*indices"):
        family.rank(family.to_numpy()[0])


def test_equality_and_hash():
    assert MultisetPermutations("aba") == MultisetPermutations({"b": 1, "a": 2})
    assert (
        Subsets(3, 2) == Subsets(range(3), 2) == Subsets([0, 1, 2], 2) == Subsets(np.arange(3), 2)
    )
    assert hash(Subsets([[1], [2]], 1)) == hash(Subsets("ab", 1))
    different = [Subsets("ab", 1), Subsets("ba", 1), Subsets("ab", 2), Subsets("ab", 1)[:1]]
    different += map(MultisetPermutations, ["ab", "ac", "abb", "aab", [None, 0], [0, None]])
    assert not any(a == b for a, b in itertools.combinations(different, 2))


def test_repr_of_items_too_long_to_print():
    huge = 10**5000
    for family in (
        Subsets([huge], 1),
        Subsets(range(huge, huge + 3), 1),
        MultisetPermutations([huge, 1]),
        MultisetPermutations({huge: 9}),
    ):
        assert eval(repr(family)) == family


def test_only_ints_are_read_from_text():
    assert MultisetPermutations([-1, 300]).rank("300, -1") == 1
    assert MultisetPermutations("10").rank("10") == 1
    assert "1 0" not in MultisetPermutations("10")
    assert "5 3" not in MultisetPermutations(np.array([5, 3], "m8[s]"))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("MultisetPermutations('aab').rank('abb')", ValueError, "'b' occurs 2 times, not 1"),
        ("MultisetPermutations('aab').rank('abz')", ValueError, "'z' at position 2 is not among"),
        ("MultisetPermutations('aab').rank('ab')", ValueError, "it has 2 items, not 3"),
        ("MultisetPermutations('ab').rank({'a', 'b'})", TypeError, "sequence of items, not set"),
        ("MultisetPermutations({'a': -1})", ValueError, "'a' .* at least 0, not -1"),
        ("MultisetPermutations({'a': 'b'})", TypeError, "'a' .* must be an int, not str"),
        ("MultisetPermutations({'a': 10**30})", ValueError, "at most 10,000,000"),
        ("Subsets('abc', 2).rank('aa')", ValueError, "'a' occurs 2 times, not 1"),
        ("Subsets(5, 2).rank((7, 1))", ValueError, "7 is not among the 5 items"),
        ("Subsets(10**9, 2)", ValueError, "a pool may have at most 10,000,000 items"),
        ("Subsets(-1, 2)", ValueError, "items must be at least 0"),
        ("Subsets('ab', -1)", ValueError, "r must be at least 0"),
        ("Subsets('ab', 1).rank_many(np.array([['a'], ['z']]))", ValueError, "row 1: .*'z'"),
        (
            "MultisetPermutations('aab').rank_many(np.array([[*'aba'], [*'abb']]))",
            ValueError,
            "row 1: 'b' occurs 2 times, not 1",
        ),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call)
