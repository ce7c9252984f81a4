"""Weights with labels, against the same weights put in order by hand."""

import itertools
import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import coollex as cl

pytestmark = pytest.mark.filterwarnings("error")
PRICES = pd.Series({"a": 9, "b": 1, "c": 5, "d": 3})
JOBS = ["sweep", "cook", "wash"]
COSTS = np.array([[0, 9, 7], [5, 1, 8], [6, 4, 2]])


def by_definition(family, weigh):
    return [weigh(obj) for obj in family]


@pytest.mark.parametrize("kind", [cl.Subsets, cl.Multisets, cl.Submultisets])
@pytest.mark.parametrize("order", ["coollex", "lex"])
def test_weights_of_items_in_any_order(kind, order):
    family = kind(["d", "a", "c", "b"], 2, order=order)
    expected = by_definition(family, lambda pair: PRICES[list(pair)].sum())
    longer = pd.concat([PRICES, pd.Series({"z": 100})])
    for weights in (PRICES, PRICES.sort_values(), PRICES.to_dict(), longer):
        score = cl.Linear(weights)
        assert family.scores(score).tolist() == expected
        assert family.largest(score)[0].score == max(expected)
        assert family.where(score, max=8).size == sum(it <= 8 for it in expected)
        assert family.where(score, max=8).indices.size == sum(it <= 8 for it in expected)
        assert family.distribution(score)[14] == 1


def test_columns_of_items_that_get_sorted():
    family = cl.MultisetPermutations(JOBS)
    expected = by_definition(family, lambda w: sum(COSTS[range(3), list(map(JOBS.index, w))]))
    frame = pd.DataFrame(COSTS, columns=JOBS, index=[7, 8, 9])
    nested = {at: dict(zip(JOBS, COSTS[at], strict=True)) for at in (2, 0, 1)}
    for table in (frame, frame[JOBS[::-1]], pl.DataFrame(frame.to_dict("list")), nested):
        assert family.scores(cl.Linear(table)).tolist() == expected


def test_keys_of_positions_and_symbols():
    words = cl.MotzkinWords(3)
    assert words.statistic(cl.Linear({2: 100, 0: 1, 1: 10}), "201") == 102
    table = {at: {2: 5 * at, 0: 7, 1: -at} for at in range(3)}
    assert words.statistic(cl.Linear(table), "120") == 0 + 5 + 7


def test_matrices():
    family, frame = cl.Subsets(sorted(JOBS), 2), pd.DataFrame(COSTS, JOBS, JOBS)
    expected = by_definition(family, lambda pair: frame.loc[list(pair), list(pair)].sum(axis=None))
    pairs = {(a, b): frame.loc[a, b] for a, b in itertools.product(JOBS, JOBS) if frame.loc[a, b]}
    for matrix in (frame, frame[JOBS[::-1]], pairs, pl.DataFrame(frame.to_dict("list"))):
        assert family.scores(cl.Quadratic(matrix)).tolist() == expected
    # On positions, the labels only pair rows with columns.
    words = cl.Combinations(3, 2)
    assert (
        words.scores(cl.Quadratic(frame[JOBS[::-1]])) == words.scores(cl.Quadratic(COSTS))
    ).all()
    assert cl.BinaryStrings(3).smallest(cl.Quadratic({(0, 2): -4, (1, 1): 1}))[0].object == (
        1,
        0,
        1,
    )
    assert set(words.scores(cl.Quadratic({}))) == {0}


def test_dates_as_labels():
    days = pd.Series([1, 2, 3], pd.date_range("2020-01-01", periods=3))
    for items in (days.index, days.index.to_numpy()):
        assert cl.Subsets(items, 1).largest(cl.Linear(days[::-1]))[0].object == (items[2],)


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (cl.Subsets(4, 2), pd.Series([9, 1, 5, 3], [3, 1, 0, 2])),
        (cl.Subsets("wxyz", 2), PRICES),
        (cl.Subsets("abcx", 2), PRICES[::-1]),
        (cl.Subsets([1, 1, 0, 2], 2), PRICES.reset_index(drop=True)),
        (cl.Subsets("aabb", 2), PRICES.set_axis(list("aabb"))),
        (cl.Combinations(4, 2), pd.Series([9, 1, 5, 3], [3, 1, 0, 2])),
        (cl.Permutations([3, 1, 0, 2]), pd.Series([9, 1, 5, 3], [2, 3, 1, 0])),
    ],
)
def test_where_labels_change_nothing_all_is_as_without_them(family, weights):
    ours, plain = (family.where(cl.Linear(it), max=20) for it in (weights, weights.to_numpy()))
    assert (ours, repr(ours), pickle.dumps(ours)) == (plain, repr(plain), pickle.dumps(plain))


def test_scores_as_values():
    assert cl.Linear(pd.Series([1, 2])) == cl.Linear([1, 2])
    assert pickle.dumps(cl.Linear(pd.Series([1, 2]))) == pickle.dumps(cl.Linear([1, 2]))
    score = cl.Linear(PRICES)
    assert score == pickle.loads(pickle.dumps(score)) != cl.Linear(PRICES.set_axis(list("bacd")))
    assert repr(cl.Linear({"b": 1, "a": 2})) == "Linear({'b': 1, 'a': 2})"
    family = cl.Subsets("dcba", 2).where(score, max=8)
    assert pickle.loads(pickle.dumps(family)) == family


def test_row_numbers_as_labels():
    column = pd.Series([10, 20, 30, 40])
    assert cl.Subsets([3, 1], 1).largest(cl.Linear(column))[0][::2] == (40, (3,))
    with pytest.warns(RuntimeWarning, match="to_dict"):
        assert cl.Subsets([3, 1, 0, 2], 1).largest(cl.Linear(column))[0].object == (2,)
    with warnings.catch_warnings():
        assert cl.Subsets([3, 1, 0, 2], 1).largest(cl.Linear(column.to_dict()))[0].object == (3,)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        ("Subsets('ab', 1).scores(Linear({'a': 1, 'b': 2, 'x': 3}))", ValueError, "'x' names no"),
        ("Subsets('ab', 1).scores(Linear({'a': 1}))", ValueError, "no weight for the item 'b'"),
        ("Permutations('ab').scores(Linear({'a': 1, 'b': 2}))", ValueError, "names no position"),
        ("Subsets('ab', 1).scores(Quadratic({('a', 'x'): 1}))", ValueError, "'x' names no item"),
        ("Quadratic({'ab': 1})", TypeError, "must be a pair"),
        ("Permutations('ab').scores(Linear({0: {'a': 1}, 1: {'b': 1}}))", ValueError, "same keys"),
        (
            "Subsets('ab', 1).scores(Linear(pd.Series([1, 2, 3], list('baa'))))",
            ValueError,
            "several",
        ),
        ("Linear([1.5, 2.0, 'n/a'])", TypeError, r"weights\[2\] is 'n/a'"),
        ("Linear(pd.Series(['1.5', 'n/a'], ['x', 'y']))", TypeError, r"weights\['y'\] is 'n/a'"),
        ("Linear({'x': 1, 'y': None})", TypeError, r"weights\['y'\] is None"),
        ("Quadratic([[1, 2], [float('nan'), 3]])", ValueError, r"matrix\[1, 0\] is nan"),
    ],
)
def test_errors(call, error, cause):
    with pytest.raises(error, match=cause):
        eval(call, {**vars(cl), "pd": pd})
