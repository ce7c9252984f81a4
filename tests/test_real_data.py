"""Values as other libraries hand them over, files as people save them, and huge results."""

import datetime
import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import coollex as cl

DAYS = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
TIMES = [datetime.datetime(2020, 1, 1, hour, 30, 0, 7) for hour in (1, 2, 3)]
ZONED = [time.replace(tzinfo=datetime.UTC) for time in TIMES]
SPANS = [datetime.timedelta(days=days) for days in (1, 2, 3)]


@pytest.mark.parametrize("items", [DAYS, TIMES, ZONED, SPANS, np.array(DAYS, "M8[ns]")])
def test_dates_from_any_table(items):
    pairs = cl.Subsets(items, 2)
    plain = list(cl.Subsets(DAYS, 2) if isinstance(items, np.ndarray) else pairs)
    frame = pl.DataFrame(plain, orient="row")
    for rows in (plain, frame, frame.to_arrow(), frame.to_pandas(), frame.to_numpy()):
        assert pairs.rank_many(rows, missing=-1).tolist() == [0, 1, 2]
    assert (np.datetime64("2020-01-01T00:00:01"), items[1]) not in pairs


def test_a_relabelled_graph_is_not_taken_for_another_tree():
    tree = cl.OrderedTree("(())()")
    graph = nx.relabel_nodes(tree.to_networkx(directed=False), {0: 2, 2: 0})
    with pytest.raises(ValueError, match="pass root="):
        cl.OrderedTree.from_networkx(graph)
    assert cl.OrderedTree.from_networkx(graph, root=2) == tree
    kept = nx.relabel_nodes(tree.to_networkx(directed=False), {1: 3, 3: 1})
    assert cl.OrderedTree.from_networkx(kept) == tree


@pytest.mark.parametrize("dtype", [None, object, "string", "category"])
def test_a_missing_label_is_left_out(dtype):
    tree, labels = cl.OrderedTree("()()"), pd.Series([None, "a", "b"], dtype=dtype)
    for given in (labels, labels.tolist(), labels.to_dict()):
        assert tree.to_newick(given) == "(a,b);"
        assert tree.to_svg(labels=given) == tree.to_svg(labels=[None, "a", "b"])


def test_blank_lines_are_skipped():
    words, text = cl.DyckWords(2), "\n1,0,1,0\r\n \r\n1,1,0,0\n\n"
    for rows in (io.StringIO(text), text.splitlines(keepends=True)):
        assert words.rank_many(rows).tolist() == [0, 1]
    assert words.rank_many(["1010", ""], missing=-1).tolist() == [0, -1]
    assert cl.DyckWords(0).rank_many(io.StringIO("\n\n")).tolist() == [0, 0]


def test_newick_names_with_spaces():
    tree = cl.OrderedTree.from_newick("((Homo sapiens:0.1, Pan t. verus : 2)great apes,b);")
    assert tree == cl.OrderedTree("(()())()")
    with pytest.raises(ValueError, match="a length"):
        cl.OrderedTree.from_newick("(a:1 b:2);")


def test_digits_as_a_factor():
    family = cl.Compositions(13, 4)
    with pytest.raises(ValueError, match=r"\[11\] or \[1, 1\]"):
        family.where(cl.Occurrences("11"), min=1)
    assert family.where(cl.Occurrences("1 1"), min=1).size == 28
    with pytest.raises(ValueError, match=r"\[1, 0, 2\] or \[10, 2\]"):
        cl.Multisets(2, 12).scores(cl.Occurrences("10 2"))
    assert cl.Permutations([10, 20], 1).scores(cl.Occurrences("10")).tolist() == [1, 0]


def test_huge_results_print():
    words = cl.BinaryStrings(15_000)
    counts = words.distribution(cl.Linear(np.zeros(15_000, int)))
    assert eval(repr(counts), {"Counter": dict}) == {0: 2**15_000}
    assert eval(repr(cl.Scored(1, 2**15_000, ())), vars(cl)).rank == 2**15_000


def test_an_open_slice_needs_no_count():
    hard = cl.Subsets(np.random.default_rng(0).normal(size=100), 50).where("sum", min=1)
    parts = [hard[5:], hard[6:], hard[::-1], hard[::2]]
    assert len({*parts, *pickle.loads(pickle.dumps(parts))}) == 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cl.LukasiewiczWords.of_length(4).cursor(), r"with LukasiewiczWords\(content\)$"),
        (lambda: cl.MotzkinWords(4).cursor(), "with ups=$"),
        (lambda: cl.Necklaces(4).cursor(), "with ones=$"),
        (lambda: cl.Subsets([0] * (10**7 + 1), 2), "items may have at most"),
        (lambda: cl.MultisetPermutations(range(10**8), 2), "items may have at most"),
    ],
)
def test_messages(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
