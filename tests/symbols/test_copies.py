"""A pickle, a copy or an array of a family has the same items as the family."""

import copy
import operator
import pickle
from collections import OrderedDict, deque
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coollex as cl
import long_run_jobs as jobs

NAN = float("nan")
COPIERS = [
    copy.copy,
    copy.deepcopy,
    *(lambda value, n=n: pickle.loads(pickle.dumps(value, n)) for n in (0, 4, 5)),
]


@dataclass
class Box:
    value: object


SCALARS = [
    *(0, 1, 300, 2**70, True, 1.0, -0.0, 0.1, 1j, "a", "a\0", b"a", None, Fraction(1, 2)),
    *(Decimal(1), Decimal(2), np.int64(1), np.int8(2), np.float32(0.1), np.True_, np.str_("b")),
    *(NAN, float("nan"), np.float32("nan"), complex("nan"), Decimal("NaN"), np.datetime64("NaT")),
    *(np.datetime64("1500-01-01"), np.datetime64(1, "ns"), np.datetime64("2020-02")),
    *(np.timedelta64(1, "M"), np.timedelta64(3, "D"), np.timedelta64(10**6, "W")),
]
scalars = st.sampled_from(SCALARS)
CONTAINERS = [
    *(lambda item: [item], lambda item: (item, 1), lambda item: deque([item]), Box),
    *(lambda item: {"k": item}, lambda item: OrderedDict(k=item)),
    lambda item: SimpleNamespace(k=item),
]
items = st.recursive(
    scalars
    | st.builds(lambda item: {item}, scalars)
    | st.builds(lambda item: {item: 0}, scalars)
    | st.builds(lambda item: np.array([item]), scalars),
    lambda inner: st.builds(operator.call, st.sampled_from(CONTAINERS), inner),
    max_leaves=2,
)
# Drawn from a few, so that the very same object often occurs twice.
lists = st.lists(items, min_size=1, max_size=3).flatmap(
    lambda few: st.lists(st.sampled_from(few), max_size=4)
)
floats = st.lists(st.sampled_from([NAN, 0.0, 2.5]), max_size=4)
pools = st.one_of(
    lists,
    lists.map(lambda pool: np.fromiter(pool, object)),
    st.dictionaries(
        scalars.filter(lambda item: type(item) is not Decimal), st.integers(0, 2), max_size=3
    ),
    floats.map(np.array),
    floats.map(lambda pool: np.array(pool, object)),
    floats.map(lambda pool: np.array([[1, item] for item in pool], object)),
    floats.map(lambda pool: np.array([(1, item) for item in pool], "i4,f8")),
)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(pools, st.sampled_from([cl.MultisetPermutations, lambda pool: cl.Subsets(pool, 2)]))
def test_a_copy_is_equal_and_has_the_same_listing(pool, make):
    for family in (make(pool), make(pool)[1::2]):
        for copier in COPIERS:
            twin = copier(copier(family))
            assert (twin == family, family == twin, hash(twin)) == (True, True, hash(family))
            assert list(twin.indices) == list(family.indices)
            assert repr(list(twin)) == repr(list(family))
            assert repr(twin.to_numpy()) == repr(family.to_numpy())


def test_a_process_pool_keeps_a_repeated_nan_as_one_item():
    family = cl.MultisetPermutations(np.array(["a", NAN, NAN, "b"], object))
    with ProcessPoolExecutor(1) as pool:
        assert family.map_reduce(jobs.count, operator.add, executor=pool) == 12


def test_a_copy_of_one_item_is_not_another():
    for wrap in CONTAINERS:
        assert cl.Subsets([wrap([NAN, 1])], 1) != cl.Subsets([wrap([NAN, 2])], 1)
        assert cl.Subsets([wrap(object())], 1) != cl.Subsets([wrap(object())], 1)


def test_numpy_numbers_and_decimals_compare():
    assert cl.MultisetPermutations([Decimal(2), np.int64(1)]).items == (1, 2)
    assert cl.Subsets({Decimal(2), np.int64(1)}, 1).items == (1, 2)
    for pool in ([np.int64(1), Decimal(1)], [Decimal(1), np.int64(1)]):
        assert cl.MultisetPermutations(pool).size == 1


@pytest.mark.parametrize(
    "pool",
    [
        [np.datetime64("1500-01-01"), np.datetime64(1, "ns")],
        [np.datetime64("2020-02"), np.datetime64(1, "W")],
        [np.datetime64(1, "D"), np.datetime64(1, "as")],
        [np.timedelta64(10**6, "W"), np.timedelta64(1, "ns")],
        [np.timedelta64(1, "M"), np.timedelta64(3, "D")],
        [np.str_("a\0"), np.str_("b")],
        [np.bytes_(b"a\0"), np.bytes_(b"b")],
        [np.array((2**60 + 1,), [("n", "i8")])[()], np.array((0.5,), [("n", "f8")])[()]],
    ],
    ids=repr,
)
def test_items_without_a_common_dtype_stay_as_they_are(pool):
    [row] = cl.Subsets(pool, 2).to_numpy()
    assert all(map(operator.is_, row, pool))


def test_units_that_convert_exactly_share_a_dtype():
    pool = [np.datetime64("2020-01-01"), np.datetime64(1, "s"), np.datetime64("NaT", "D")]
    assert cl.Subsets(pool, 3).to_numpy().dtype == "M8[s]"


@pytest.mark.skipif(not hasattr(np.dtypes, "StringDType"), reason="new in NumPy 2")
def test_variable_width_strings():
    a, b = "a" * 40, "b" * 300
    family = cl.MultisetPermutations(np.array([b, a, a], np.dtypes.StringDType()))
    for twin in (family, *(copier(family) for copier in (COPIERS[0], *COPIERS[2:]))):
        assert twin.to_numpy().tolist() == [[a, b, a], [a, a, b], [b, a, a]]
        assert twin.unrank_many([2]).tolist() == [[b, a, a]]
        assert twin.rank_many(twin.to_numpy()).tolist() == [0, 1, 2]
    rows = cl.MultisetPermutations(np.array([[a], [b]], np.dtypes.StringDType()))
    assert pickle.loads(pickle.dumps(rows)).to_numpy().tolist() == [[[a], [b]], [[b], [a]]]
    assert cl.Subsets([a, b], 2).to_numpy(dtype=np.dtypes.StringDType()).tolist() == [[a, b]]


class Words(cl.DyckWords):
    __slots__ = ("tag",)

    def __init__(self, pairs, tag):
        super().__init__(len(pairs))
        self.tag, self.me = tag, [self]


class Subsets(cl.Subsets):
    """It has the name of its base."""


class Ordered(cl.OrderedTree):
    pass


class Ternary(cl.KaryTree):
    def __new__(cls, word):
        return super().__new__(cls, word, k=3)


class Path(cl.LatticePath):
    pass


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize(
    "make",
    [
        lambda: Words("abc", 7),
        lambda: Words("abc", 7)[::-2],
        lambda: Subsets("abc", 2),
        lambda: Ordered("1100"),
        lambda: Ternary("100"),
        lambda: Path([(0, 0), (1, 1)]),
    ],
)
def test_a_subclass_keeps_its_class_and_attributes(make, copier):
    value = make()
    value.note = "mine"
    twin = copier(value)
    assert (type(twin), twin, twin.note) == (type(value), value, "mine")
    assert getattr(twin, "tag", None) == (7 if isinstance(value, Words) else None)


def test_a_stored_subclass_holds_no_internal_state():
    words = Words("abc", 7)
    data = pickle.dumps([words, iter(words), Path([(0, 0)])])
    assert b"_spec" not in data
    assert b"_xs" not in data
    twin, iterator, _ = pickle.loads(data)
    assert twin.me[0] is twin
    assert list(iterator) == list(words)
