"""Items are found without being compared in pairs."""

import itertools
from array import array
from collections import Counter, OrderedDict, UserDict, UserList, deque
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pytest

import coollex as cl
from coollex._symbols import item_index, pool

NAN = float("nan")
N = 300


@dataclass
class Point:
    x: object
    remark: object = field(default_factory=object, compare=False)


class NamedPoint(Point):
    pass


@dataclass(frozen=True, slots=True)
class Frozen:
    parts: list


@dataclass
class Rounded:
    x: float

    def __eq__(self, other):
        return round(self.x) == round(other.x)


@pytest.fixture
def comparisons(monkeypatch):
    made = []
    for name in ("same", "alike"):
        compare = getattr(item_index, name)
        monkeypatch.setattr(item_index, name, lambda a, b, f=compare: made.append(1) or f(a, b))
    return made


@pytest.mark.parametrize(
    "make",
    [
        Point,
        NamedPoint,
        lambda n: Frozen([Point([n])]),
        lambda n: [[[[[[[n]]]]]]],
        lambda n: [n] if n % 2 else str(n),
        lambda n: SimpleNamespace(n=n),
        lambda n: bytearray(b"%d" % n),
        lambda n: array("i", [n]),
        lambda n: np.array([n, 0], "M8[ns]"),
        lambda n: np.array([(n, 0.5)], "i4,f8")[0],
        lambda n: np.array([n, NAN]),
        lambda n: (n, float("nan")),
        lambda n: Point([n, float("nan")]),
        *(lambda n, kind=kind: kind([n]) for kind in (deque, UserList, Counter)),
        *(lambda n, kind=kind: kind(n=n) for kind in (OrderedDict, UserDict)),
    ],
)
def test_items_of_known_make(make, comparisons):
    family = cl.MultisetPermutations(map(make, range(N)))
    assert len(family.items) == N
    assert family.rank(list(map(make, range(N)))) == family.indices.rank(range(N))
    assert len(comparisons) <= 3 * N


@pytest.mark.parametrize(
    "equal",
    [
        [Rounded(1.1), Rounded(0.9)],
        [Point(1), Point(1.0)],
        [{"a": 1}, OrderedDict(a=1), UserDict(a=1), Counter("a")],
        [Counter(a=1, b=0), Counter("a")],
        [b"a", bytearray(b"a")],
        [[1], UserList([1]), np.array([1.0])],
        [({1},), (frozenset([1]),)],
    ],
)
def test_equal_items_of_any_make_are_one(equal):
    for ordered in itertools.permutations(equal):
        assert cl.MultisetPermutations(ordered).size == 1


def test_an_item_that_contains_itself():
    loop = []
    loop += [loop, loop]
    assert cl.MultisetPermutations([loop, [1], loop]).size == 3


def test_many_nans_are_not_compared_in_pairs(comparisons):
    assert len(cl.MultisetPermutations(np.full((N, 2), NAN)).items) == N
    assert len(cl.MultisetPermutations([float("nan")] for _ in range(N)).items) == N
    assert len(comparisons) <= N


@pytest.mark.parametrize("listed", [False, True])
def test_a_nan_in_rank_many(listed, comparisons):
    family = cl.Subsets([NAN, *map(float, range(N))], N)[:20]
    rows = family.to_numpy()
    assert family.rank_many(rows.tolist() if listed else rows).tolist() == list(range(20))
    assert len(comparisons) <= 20 * listed


def test_slices_share_what_is_known_of_the_items(monkeypatch):
    built = []
    for owner, name in ((pool, "ItemIndex"), (pool, "as_array"), (np, "argsort")):
        build = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda it, f=build, n=name: built.append(n) or f(it))
    for part in cl.Subsets(list(map(str, range(N))), 2)[:10].split(10):
        assert [part.rank(part[0])] == part.rank_many(part.to_numpy()).tolist() == [0]
    assert sorted(built) == ["ItemIndex", "argsort", "as_array"]
