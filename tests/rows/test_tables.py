"""Rows and ranks as tables, columns, floats and masked arrays."""

import io
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import coollex as cl
import reference as ref
from coollex._symbols.pool import Pool

WORDS = cl.DyckWords(3)
ROWS = np.array(ref.dyck_words(3))
TEXTS = ["".join(map(str, row)) for row in ROWS]
RANKS = [0, 1, 2, 3, 4]


def columns(rows):
    return {f"c{place}": list(column) for place, column in enumerate(zip(*rows, strict=True))}


TABLES = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]
COLUMNS = [pd.Series, pd.Index, pl.Series, pa.array, lambda values: pa.chunked_array([values])]


def saved(rows, **options):
    np.savetxt(file := io.StringIO(), rows, **options)
    return io.StringIO(file.getvalue())


@pytest.mark.parametrize(
    "rows",
    [
        *(table(columns(ROWS.tolist())) for table in TABLES),
        *(table({"word": TEXTS}) for table in TABLES),
        *(column(TEXTS) for column in COLUMNS),
        *(column(ROWS.tolist()) for column in (pd.Series, pl.Series, pa.array)),
        pd.DataFrame(ROWS, columns=[1, 1, 0, 0, 1, 0], index=[4, 3, 2, 1, 0]),
        pd.DataFrame(ROWS).astype({0: bool, 1: float, 2: "Int8", 3: "category"}),
        pd.DataFrame(ROWS).to_records(index=False),
        pd.read_csv(saved(ROWS, delimiter=","), header=None),
        np.loadtxt(saved(ROWS)),
        saved(ROWS).readlines(),
        *(ROWS.astype(dtype) for dtype in ("f2", "f4", ">f8", object)),
        np.ma.array(ROWS, mask=False),
        ROWS.view(np.matrix),
        memoryview(ROWS),
        np.array(TEXTS),
        WORDS,
    ],
    ids=lambda rows: type(rows).__name__,
)
def test_every_form_is_taken_wherever_rows_are(rows):
    assert WORDS.rank_many(rows).tolist() == cl.BinaryTrees(3).rank_many(rows).tolist() == RANKS
    assert WORDS.statistic("height", rows).tolist() == [2, 2, 1, 2, 3]


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    "family",
    [cl.Subsets("abcd", 2), cl.Subsets(4, 2), cl.MultisetPermutations([0.5, 2.0, 2.0, 7.0])],
    ids=repr,
)
def test_tables_of_items(table, family):
    assert family.rank_many(table(columns(family))).tolist() == list(range(family.size))


@pytest.mark.parametrize("column", [*COLUMNS, np.array])
def test_columns_of_items(column):
    letters = cl.MultisetPermutations("aab")
    assert letters.rank(column(["b", "a", "a"])) == 2
    assert letters.rank_many(column(["baa", "aba"])).tolist() == [2, 0]
    assert np.array(["aba"])[0] in letters
    assert cl.Subsets(column([5, 7]), 1).to_numpy().tolist() == [[7], [5]]
    assert cl.Subsets(4, 2).rank(column([3.0, 0.0])) == ref.subsets(4, 2).index((0, 3))


@pytest.mark.parametrize("table", TABLES)
def test_the_rows_of_a_table_are_its_items(table):
    rows = [[2**60 + 1, 0.5, "a"], [2, 1.5, "b"], [2**60 + 1, 0.5, "a"]]
    assert [item.tolist() for item in cl.Subsets(table(columns(rows)), 2).items] == rows
    assert cl.MultisetPermutations(table(columns(rows))).size == 3


def test_a_table_changes_no_value():
    dates = np.array([1, 2], "M8[ns]")
    [first, _] = cl.Subsets(pd.DataFrame({"n": [1, 2], "when": dates}), 1).items
    assert [(type(cell), cell) for cell in first] == [(int, 1), (np.datetime64, dates[0])]
    for table in (pl.DataFrame, pa.table):
        family = cl.Subsets(table({"n": [2**60 + 1, None]}), 1)
        assert [item.tolist() for item in family.items] == [[2**60 + 1], [None]]


@pytest.mark.parametrize(
    "form",
    [
        *COLUMNS,
        *(lambda values, table=table: table({"n": values}) for table in TABLES),
        lambda values: pd.DataFrame([values]),
        lambda values: np.array(values, "f4"),
        lambda values: np.ma.array(values, mask=False),
        lambda values: list(map(float, values)),
    ],
)
def test_every_form_is_taken_wherever_a_line_of_numbers_is(form):
    assert WORDS.unrank_many(form([4, 3, 1])).tolist() == ROWS[[4, 3, 1]].tolist()
    tree = cl.OrderedTree("110010")
    assert cl.OrderedTree.from_parents(form([-1, 0, 1, 0])) == tree
    assert cl.OrderedTree.from_degrees(form([2, 1, 0, 0])) == tree
    assert cl.LukasiewiczWords(form([2, 1, 0])) == cl.LukasiewiczWords([2, 1, 0])
    assert cl.OrderedTrees(5, allowed_degrees=form([2])).size == 2


def test_a_path_from_a_table():
    assert cl.LatticePath(pd.DataFrame({"x": [0, 1], "y": [0.0, 1.0]})).heights == (0, 1)


def test_ranks_too_wide_for_numpy_stay_exact():
    family, rank = cl.DyckWords(50), 10**25 + 1
    for ranks in (pl.Series([rank], dtype=pl.Int128), pd.read_csv(io.StringIO(f"rank\n{rank}"))):
        assert family.unrank_many(ranks).tolist() == [list(family[rank])]


def changed(value):
    rows = ROWS.astype(float)
    rows[3, 2] = value
    return rows


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("f.rank_many(changed(0.5))", ValueError, "row 3: .* 2 is 0.5, not a whole number"),
        ("f.rank_many(changed(np.nan))", ValueError, "row 3: .* 2 is nan"),
        ("f.rank_many(changed(256))", ValueError, "row 3: .*256"),
        ("f.rank_many(changed(-np.inf))", ValueError, "row 3: .*negative"),
        ("f.rank_many(pd.DataFrame(changed(np.nan), dtype='Int8'))", TypeError, "row 3.*NAType"),
        ("f.rank_many(np.ma.masked_equal(changed(256), 256))", ValueError, r"\[3, 2\] is masked"),
        ("f.statistic('area', np.ma.masked_equal(ROWS, 0))", ValueError, "is masked"),
        ("f.statistic('area', np.ma.masked_equal(ROWS[0], 0))", ValueError, "is masked"),
        ("f.rank_many(2 * ROWS - 1)", ValueError, "rises and falls"),
        ("f.rank_many(pd.read_csv(io.StringIO('w\\n101010')))", ValueError, "leading zeros"),
        ("f.rank_many(pd.Series([101010.0]))", ValueError, "leading zeros"),
        ("f[1:3].unrank_many(np.ma.masked_greater([1, 4], 1))", ValueError, r"ranks\[1\] is mask"),
        ("f.unrank_many(np.array([1, 1.5]))", ValueError, "whole number, not 1.5"),
        ("f.unrank_many(pd.Series([1, None]))", ValueError, "whole number, not nan"),
        ("f.unrank_many(pl.Series([1, None]))", TypeError, "not NoneType"),
        ("f.unrank_many(np.array([5.0]))", IndexError, "rank 5 is out of range"),
        ("f.unrank_many(np.array([2.0**53]))", ValueError, "may have been rounded"),
        ("f.unrank_many(np.array([2**24], 'f4'))", ValueError, "may have been rounded"),
        ("f.unrank_many(pd.DataFrame(ROWS))", ValueError, "one-dimensional"),
        ("f.unrank_many([True, False])", TypeError, "for a mask"),
        ("f.unrank_many(pd.Series([True, False]))", TypeError, "for a mask"),
        ("f.unrank_many(pa.array([True, None]))", TypeError, "for a mask"),
        ("f.unrank_many(pl.DataFrame({'keep': [True]}))", TypeError, "for a mask"),
        ("cl.Subsets([1, 2], 1).rank(np.ma.masked_equal([1], 1))", ValueError, "is masked"),
        ("cl.Subsets([1, 2], 1).rank_many(np.ma.masked_equal([[1]], 1))", ValueError, "is masked"),
        ("cl.LukasiewiczWords(np.ma.masked_equal([2, 0], 0))", ValueError, "is masked"),
        ("cl.LukasiewiczWords([2.5, 0])", ValueError, "whole number, not 2.5"),
        ("cl.OrderedTree.from_parents(np.ma.masked_less([-1, 0], 0))", ValueError, "is masked"),
        ("cl.plot_rows(np.ma.masked_equal(ROWS, 0))", ValueError, "is masked"),
    ],
)
def test_bad_data_is_refused_by_name(call, error, message):
    with pytest.raises(error, match=message) as caught:
        eval(call, {**globals(), "f": WORDS})
    assert type(caught.value) is error


@pytest.mark.parametrize("cells", [1, 7, 50])
@pytest.mark.parametrize("family", [cl.Subsets(7, 3), cl.Subsets("abcdefg", 3)], ids=repr)
def test_rows_read_in_pieces(family, cells, monkeypatch):
    monkeypatch.setattr("coollex._rows.given._CELLS_PER_PIECE", cells)
    rows = family.to_numpy()
    assert family.rank_many(rows[::2]).tolist() == list(range(0, 35, 2))
    rows[20] = rows[20, ::-1].copy()
    given = rows.copy()
    for form in (rows, rows.astype(object), np.asfortranarray(rows)):
        assert family.rank_many(form).tolist() == list(range(35))
    assert np.array_equal(rows, given)
    rows[33] = rows[33, 0]
    for form in (rows, rows.astype(object)):
        with pytest.raises(ValueError, match="row 33: "):
            family.rank_many(form)


def test_items_are_searched_in_pieces_between_which_ctrl_c_is_seen(monkeypatch):
    sizes, search = [], Pool.positions_of
    monkeypatch.setattr(
        Pool, "positions_of", lambda pool, cells: sizes.append(cells.size) or search(pool, cells)
    )
    family = cl.MultisetPermutations("abcdefghi")
    assert np.array_equal(family.rank_many(family.to_numpy()), np.arange(family.size))
    assert (sum(sizes), max(sizes) <= 2**18) == (9 * family.size, True)


def test_rows_of_symbols_are_not_copied():
    family = cl.DyckWords(100)[:20_000]
    rows = family.to_numpy()
    tracemalloc.start()
    try:
        family.rank_many(rows)
        assert tracemalloc.get_traced_memory()[1] < rows.nbytes / 2
    finally:
        tracemalloc.stop()
