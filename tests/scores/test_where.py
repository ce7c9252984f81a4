"""What `where` takes and refuses, and the families that it gives as values."""

import gc
import pickle
import warnings
import weakref
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import inf, nan
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import coollex as cl
from catalogue import build

STORED = Path(__file__).parents[1] / "stored"
WORDS = cl.DyckWords(5)


def ends_in_a_hill(rows):
    return rows[:, -2] == 1


@pytest.mark.parametrize(
    ("bounds", "areas"),
    [
        ({"min": 3, "max": 5}, {3, 4, 5}),
        ({"min": 2.5, "max": Fraction(9, 2)}, {3, 4}),
        ({"min": np.float32(9), "max": inf}, {9, 10}),
        ({"min": -(10**400), "max": Decimal("1.5")}, {0, 1}),
        ({"equals": 4.0}, {4}),
        ({"equals": np.array(4), "tolerance": 1}, {3, 4, 5}),
        ({"equals": True}, {1}),
        ({"equals": 4.5}, set()),
        ({"min": 5, "max": 4}, set()),
        ({"min": inf}, set()),
        ({"min": 10**400}, set()),
    ],
)
def test_bounds_of_any_real_type(bounds, areas):
    expected = [word for word in WORDS if WORDS.statistic("area", word) in areas]
    for score in (
        "area",
        lambda rows: WORDS.statistic("area", rows),
        lambda rows: WORDS.statistic("area", rows) * 1.0,
        cl.Linear(4 - np.arange(10.0)),
    ):
        assert list(WORDS.where(score, **bounds)) == expected


def test_huge_ints_are_compared_exactly():
    pairs = cl.Subsets([2**61, 1, 2, -(2**61)], 2)
    assert list(pairs.where("sum", equals=2**61 + 1)) == [(2**61, 1)]
    assert list(pairs.where("sum", equals=Decimal(2**61 + 1))) == [(2**61, 1)]
    assert cl.Linear([np.uint64(2**60 + 1), -1]) == cl.Linear([2**60 + 1, -1])
    assert list(pairs.where("sum", max=1 - 2**61)) == [(1, -(2**61))]


def test_a_real_score_ties_with_what_numpy_makes_of_it():
    assert cl.Subsets([0.1, 0.2, 0.3, 0.0], 2).where("sum", equals=0.3).size == 2
    assert cl.Subsets([0.1, 0.2, 0.3, 0.0], 2).where("sum", equals=0.3, tolerance=0).size == 1
    family = cl.Combinations(14, 7)
    rows = family.to_numpy()[::97]
    for dtype in (np.float64, np.float32):
        weights = np.random.default_rng(0).normal(size=14).astype(dtype)
        for row, total in zip(rows, rows @ weights, strict=True):
            assert row in family.where(cl.Linear(weights), min=total).where(
                cl.Linear(weights), max=total
            )


def test_a_huge_penalty_warns_unless_a_tolerance_is_given():
    score = cl.Linear([1e15, 0.5, 0.25, 1])
    with pytest.warns(RuntimeWarning, match="median term") as caught:
        family = cl.Subsets(4, 2).where(score, max=1)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert list(cl.Subsets(4, 2).where(score, max=1, tolerance=0)) == [(1, 2)]
        assert pickle.loads(pickle.dumps(family)) == family


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: WORDS[1:].where("area", max=1), ValueError, "slice afterwards"),
        (lambda: WORDS.where("area"), ValueError, "needs min, max or equals"),
        (lambda: WORDS.where(lambda rows: rows[:, 1]).size, ValueError, "needs min, max or"),
        (lambda: WORDS.where("area", min=1, equals=1), ValueError, "equals excludes"),
        (lambda: WORDS.where("area", min=nan), ValueError, "min must not be NaN"),
        (lambda: WORDS.where("area", max="3"), TypeError, "max must be a real number"),
        (lambda: WORDS.where("area", max=3, tolerance=-1), ValueError, "tolerance must be"),
        (lambda: WORDS.where(ends_in_a_hill, tolerance=1), ValueError, "needs a bound"),
        (lambda: WORDS.where("leaves", max=3), ValueError, "has no statistic"),
        (lambda: WORDS.where(lambda rows: True)[0], ValueError, "1-D array"),
        (lambda: list(WORDS.where(lambda rows: next(iter(())))), RuntimeError, "StopIteration"),
        (lambda: len(WORDS.where("dinv", max=3)), TypeError, "size"),
        (lambda: WORDS.where("area", max=3).cursor(), ValueError, "Gray code"),
        (lambda: WORDS.where("area", max=0).sample(2), ValueError, "which has 1"),
        (lambda: WORDS.where("dinv", max=-1).sample(1, replace=True), ValueError, "which has 0"),
        (lambda: cl.DyckWords(40).where("area", max=1).sample(41), ValueError, "which has 40"),
        (
            lambda: WORDS.where("area", max=9).where("peaks", max=4).rank("()" * 5),
            ValueError,
            r"fails the condition \('peaks', max=4\)",
        ),
        (lambda: cl.BubbleWords(4, ones=2, contains=lambda w: not w[0]), ValueError, "where"),
    ],
)
def test_errors_name_their_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_it_is_a_value():
    source = "Subsets((3, 1, 2, 5), 2).where('sum', min=4).indices"
    source += ".where(Linear([1, 0, 0, 1]), equals=1)[1:3]"
    family = build(source)
    assert repr(family) == source
    assert family == build(source) == pickle.loads(pickle.dumps(family))
    assert hash(family) == hash(build(source))
    for old, new in (("min=4", "min=3"), ("min=4", "max=4"), ("5)", "6)"), ("0, 1]", "0, 2]")):
        assert family != build(source.replace(old, new))
    assert WORDS.where(ends_in_a_hill) == WORDS.where(ends_in_a_hill) != WORDS
    assert WORDS.where(ends_in_a_hill) != WORDS.where(lambda rows: ends_in_a_hill(rows))


def test_stored_families():
    *families, iterator = pickle.loads((STORED / "where-format-2.pickle").read_bytes())
    assert families == [
        cl.DyckWords(30).where("height", max=3)[10**9 :: 7],
        cl.Subsets([0.1, 0.2, 0.3, 0.0], 2).where("sum", equals=0.3, tolerance=1e-9).indices,
        cl.MotzkinWords(9).where(cl.Occurrences("()"), max=0).where(cl.Linear(range(9)), min=30),
    ]
    assert next(iterator) == WORDS.where("dinv", min=2, max=4)[3]


@pytest.mark.parametrize(
    "items", [[7, 7, 30, 30, 2], [0.5, 0.5, -1.0, 4.0, 4.0], np.array([9, 8, 7, 7])]
)
def test_indices_keep_the_conditions_on_the_items(items):
    parent, weights = cl.MultisetPermutations(items), np.arange(len(items))
    squares = cl.Quadratic(np.diag(weights))
    bound = np.median(parent.scores(cl.Linear(weights)))
    for family in (
        parent.where(cl.Linear(weights), min=bound),
        parent.where(squares, min=np.median(parent.scores(squares))),
        parent.where(lambda rows: rows @ weights, min=bound),
        parent.where(cl.Occurrences(items[:2]), max=0).where("fixed_points", min=1),
    ):
        assert 1 < family.size < parent.size
        for part in (family, family[::-2]):
            assert [tuple(part.items[at] for at in word) for word in part.indices] == list(part)


def test_nothing_is_done_before_it_is_asked_for():
    seen = []

    def spy(rows):
        seen.append(len(rows))
        return ends_in_a_hill(rows) | (rows[:, 1] == 1)

    family = cl.DyckWords(200).where(spy)
    assert not seen
    assert list(islice(family, 5)) == list(family[:5])
    assert family[3] in family
    assert sum(seen) < 1000
    assert "not counted" in str(family)


def test_printing_gives_up_on_what_is_hard():
    weights = cl.Linear(np.cos(np.arange(90)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        needle = cl.Subsets(90, 45).where(weights, equals=0.1, tolerance=0)
        assert "take time to find" in str(needle)
        assert "size not counted" in cl.Subsets(90, 45).where(weights, min=0)._repr_html_()
    lines = str(WORDS.where("height", max=2)).splitlines()
    assert (lines[0], len(lines)) == ("DyckWords(5).where('height', max=2): 16 objects", 18)
    assert "[" not in str(WORDS.where("height", max=2).show())


@pytest.mark.parametrize(
    "source",
    [
        "Combinations(20, 10).where('inversions', max=90).where(Occurrences('11'), max=6)",
        "Combinations(40, 20).where('inversions', max=7)",
        "MotzkinWords(30).where(Occurrences('(.', '((', ')', '.('), max=2)",
        "BinaryStrings(30).where(Occurrences('0'), max=1)",
        "Combinations(20, 10).where(Quadratic([[1] * 20] + [[0] * 20] * 19), min=1)",
        "DyckWords(25).where('area', max=2).where('dinv', min=265)",
    ],
)
def test_samples_are_uniform_and_go_by_the_seed(source):
    family = build(source)
    sample = family.sample_numpy(3000, rng=0, replace=True)
    ranks = family.rank_many(sample)
    bins = min(family.size, 20)
    sizes = Counter(np.arange(family.size) * bins // family.size)
    seen = Counter(ranks * bins // family.size)
    expected = [3000 * sizes[it] / family.size for it in range(bins)]
    assert bins > 10
    assert stats.chisquare([seen[it] for it in range(bins)], expected).pvalue > 1e-3
    assert np.array_equal(family.sample_numpy(3000, rng=0, replace=True), sample)


def test_a_function_that_refers_to_its_family_is_collected():
    class Rule:
        def __call__(self, rows):
            return ends_in_a_hill(rows)

    rule = Rule()
    rule.family = cl.Subsets(5, 3).where(rule).where("sum", min=1)[1:].indices
    assert rule.family.size == 2
    watch = weakref.ref(rule)
    del rule
    gc.collect()
    assert watch() is None


def test_narrow_floats_keep_their_tolerance_in_any_container():
    values = np.float32([0.1, 0.2, 0.3, 0])
    for items in (values, [*values[:3], 0], pd.Series(values), pl.Series(values), pa.array(values)):
        family = cl.Subsets(items, 2).where("sum", equals=0.3)
        assert family.size == pickle.loads(pickle.dumps(family)).size == 2
    with pytest.warns(RuntimeWarning, match="np.round"):
        assert family != cl.Subsets(values.tolist(), 2).where("sum", equals=0.3)


def test_two_bounds_on_one_score_are_one_condition():
    parent = cl.Subsets(np.cos(np.arange(40)), 20)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        chained = parent.where("sum", min=-1).where("sum", max=1)
        assert chained.size == parent.where("sum", min=-1, max=1).size
        assert not parent.where("sum", min=1).where("sum", max=0)
        assert not parent.where(cl.Quadratic(np.eye(40)), min=1, max=0)
