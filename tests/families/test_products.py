"""Products of users' items, and tables of every family."""

import itertools
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import coollex as cl
from catalogue import KINDS, build, noting

GRID = {"rate": [0.1, 0.01], "depth": range(2, 5), "loss": ["l1", "l2"], "cap": [None, 3]}
POOLS = [
    ("ab", [1.5, 2], [None]),
    ([3, 4], "xyz", range(5, 7)),
    (np.array([2, 7], np.int16), np.array([1, 9, 4], np.int16)),
    ([[1], [2]], [(), (0,)]),
    (range(2), range(300)),
]


@pytest.mark.parametrize("pools", POOLS)
@pytest.mark.parametrize("repeat", [0, 1, 2])
def test_it_is_itertools_rank_for_rank(pools, repeat):
    family = cl.Product(*pools, repeat=repeat)[:5000]
    expected = list(itertools.islice(itertools.product(*pools, repeat=repeat), 5000))
    assert list(family) == list(pickle.loads(pickle.dumps(family))) == expected
    assert family.to_numpy().tolist() == list(map(list, expected))
    for given in (expected, family.to_numpy(), family.to_pandas()):
        assert family.rank_many(given).tolist() == list(range(len(expected)))


def test_named_pools_give_dicts():
    family = cl.Product(GRID)
    expected = [dict(zip(GRID, row, strict=True)) for row in itertools.product(*GRID.values())]
    assert list(family) == expected == list(pickle.loads(pickle.dumps(family)))
    assert family.rank(dict(reversed(expected[7].items()))) == 7
    assert family.rank(tuple(expected[7].values())) == 7
    assert family.indices[7] == {"rate": 0, "depth": 1, "loss": 1, "cap": 1}
    assert (family.names, family.pools[2]) == (tuple(GRID), ("l1", "l2"))
    assert {**expected[0], "other": 1} not in family
    deep = family.where(cl.Each(lambda params: params["depth"] > 3))
    assert list(deep) == [it for it in expected if it["depth"] > 3]


def test_a_table_has_each_pool_s_type_and_is_read_by_name():
    family = cl.Product(GRID)
    table = family.to_pandas()
    assert table.to_dict("records") == list(family)
    assert list(map(str, table.dtypes)) == ["float64", "int64", "category", "object"]
    shuffled = table.assign(result=0.5)[["loss", "result", "cap", "depth", "rate"]].iloc[::-1]
    assert family.rank_many(shuffled).tolist() == list(range(24))[::-1]
    assert family.rank_many(pl.DataFrame(list(family))).tolist() == list(range(24))
    with pytest.raises(ValueError, match="no column 'loss'"):
        family.rank_many(table.drop(columns="loss"))


@pytest.mark.parametrize("group", KINDS)
def test_every_family_reads_its_table_back(group):
    for source in KINDS[group]:
        with noting(source):
            family = build(source)[:500]
            table, rows = family.to_pandas(), family.to_numpy()
            assert np.array_equal(table.isna(), rows == family._spec.listing.pad)
            assert family.rank_many(table).tolist() == list(range(len(rows)))


@pytest.mark.parametrize(
    "items",
    [
        "abc",
        [0.5, 2.0],
        [2**60 + 1, -3],
        [True, False],
        [(1, 2), "x"],
        np.array([3, 9], "M8[D]"),
        np.eye(2),
    ],
)
def test_padding_is_missing_in_a_table_of_items(items):
    for family in (cl.Subsets(items), cl.Product(items, repeat=range(3))):
        table = family.to_pandas()
        assert table.notna().sum(axis=1).tolist() == list(map(len, family))
        assert family.rank_many(table).tolist() == list(range(family.size))


@pytest.mark.parametrize(
    ("pools", "dtype"),
    [
        ((3, 300), "uint16"),
        (([1, 2], [0.5]), "float64"),
        (("ab", ["xyz"]), "<U3"),
        (([2**60 + 1], [0.5]), "object"),
        (("ab", [1]), "object"),
    ],
)
def test_an_array_has_a_type_that_changes_no_value(pools, dtype):
    assert cl.Product(*pools).to_numpy().dtype == dtype


def test_scores_see_the_items():
    family = cl.Product({"size": [1, 5], "speed": [30, 10, 20]})
    assert family.scores("sum").tolist() == [31, 11, 21, 35, 15, 25]
    assert family.scores(cl.Linear({"speed": 1, "size": 100}))[4] == 510
    assert family.scores(cl.Linear([[0, 7], [1, 2, 3]])).tolist() == [1, 2, 3, 8, 9, 10]
    assert list(family.where("sum", max=15).indices) == [{"size": it, "speed": 1} for it in (0, 1)]
    with pytest.raises(ValueError, match="has 3 items, and its row has 2"):
        family.scores(cl.Linear([[0, 7], [1, 2]]))
    # The Fibonacci numbers count the words with no two ones in a row.
    assert cl.Product("ab", repeat=80).where(cl.Occurrences("bb"), max=0).size == 61305790721611591


@pytest.mark.parametrize("order", ["lex", "colex", "gray"])
def test_far_ranks(order):
    family, rank = cl.Product(10, repeat=1000, order=order), 7**1100
    assert family.size == 10**1000
    assert family.rank(family[rank]) == rank
    assert list(family[rank:][:2]) == [family[rank], family[rank + 1]]
    if order == "lex":
        assert "".join(map(str, family[rank])) == str(rank).zfill(1000)


def test_the_gray_code_is_a_cycle_only_if_it_closes():
    assert list(cl.Product(2, 3, order="gray").cursor(cyclic=True))[-1] == (0, 0)
    with pytest.raises(ValueError, match="no cycle"):
        cl.Product(3, 3, order="gray").cursor(cyclic=True)


@pytest.mark.parametrize(
    ("source", "error", "cause"),
    [
        ("Product({'batch': 32})", TypeError, r"write \[32\]"),
        ("Product({'loss': 'l1'})", TypeError, r"write \['l1'\]"),
        ("Product({'a': [1]}, repeat=2)", TypeError, "no repeat"),
        ("Product(2, repeat=-1)", ValueError, "repeat"),
        ("Product(2, order='coollex')", ValueError, "'gray', 'lex' or 'colex'"),
        ("Product(2, repeat=10**8)", cl.LimitError, "10,000,000"),
        ("Product([1, 1], 2).rank((1, 0))", ValueError, "indices"),
        ("Product('ab', 'c').items", AttributeError, "pools"),
        ("de_bruijn(3, items='ab', min_ones=1)", TypeError, "min_ones"),
    ],
)
def test_bad_arguments(source, error, cause):
    with pytest.raises(error, match=cause):
        build(source)


@pytest.mark.parametrize(("items", "n"), [("ACGT", 3), (2, 5), (3, 1), ("x", 4), (7, 2)])
def test_the_least_de_bruijn_cycle(items, n):
    words = list(cl.Product(items, repeat=n))
    # It is the necklaces in lex order, each cut to its period.
    necklaces = (it for it in words if it == min(it[at:] + it[:at] for at in range(n)))
    periods = (
        next(it[:at] for at in range(1, n + 1) if it == it[at:] + it[:at]) for it in necklaces
    )
    assert cl.de_bruijn(n, items=items).tolist() == [item for it in periods for item in it]


def test_kary_trees_in_the_order_of_their_words():
    trees = cl.KaryTrees(5, k=3, order="coollex")
    assert [tree.word for tree in trees] == list(cl.DyckWords(5, k=3))
    assert pickle.loads(pickle.dumps(trees)) == trees != cl.KaryTrees(5, k=3)


def test_a_table_that_has_lost_its_none_is_read():
    family = cl.Product({"max_depth": [None, 3, 5], "bag": ["x"]})
    assert family.rank_many(pd.DataFrame(list(family))).tolist() == [0, 1, 2]
    assert str(family).startswith("Product({'max_depth'")


def test_a_series_is_one_object():
    family = cl.Product(GRID)
    assert family.rank(pd.Series(family[5], dtype=object).iloc[::-1]) == 5
