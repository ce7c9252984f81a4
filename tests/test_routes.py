"""Small families, sent by each fast route in turn, against their definitions."""

import functools
from collections import Counter
from contextlib import contextmanager

import numpy as np
import pytest

from catalogue import KINDS, ORDERS, build, cases, noting
from coollex import _core
from coollex._core import encodings_of
from laws import check_listing, check_word_cursor, rows_of
from random_scores import check_scores, random_conditions, random_score

#: Sizes of job that give tables of a few rows, of some dozens, and of a whole small family.
JOBS = (200, 2000, 10**6)
SLICES = (slice(None), slice(None, None, -1), slice(3, -1), slice(-2, 0, -3), slice(1, None, 7))

each_order = pytest.mark.parametrize("order", ORDERS)


@contextmanager
def forced(route, rows, taken):
    _core.force_route(route, rows)
    try:
        with noting(f"route {route}, with tables for {rows} rows"):
            yield
    finally:
        taken[route] += _core.force_route(None, 0)


@functools.cache
def families(order):
    """Of each kind that has enough words to tell routes apart."""
    found = (case for sources in KINDS.values() for case in cases(sources, order))
    return [case for case in found if 6 < len(case[1]) <= 3500]


def in_orders(**routes):
    """Each route, in each order that has it."""
    pairs = [(route, order) for route, orders in routes.items() for order in orders]
    return pytest.mark.parametrize(("route", "order"), pairs)


DEFAULT, SORTED = ORDERS[:1], ORDERS[1:]


@in_orders(
    BitBlocks=DEFAULT,
    Blocks=DEFAULT,
    SortedBlocks=ORDERS,
    Relabelled=ORDERS,
    Progressions=DEFAULT,
    Moves=DEFAULT,
    Rule=ORDERS,
    Unrank=ORDERS,
    Threads=ORDERS,
)
def test_rows(route, order):
    taken = Counter()
    for source, expected in families(order):
        family = build(source)
        array = family.to_numpy()
        assert rows_of(array, family) == expected
        names = encodings_of(family._spec.listing)
        encodings = {name: family.to_numpy(encoding=name) for name in names}
        for rows in JOBS:
            with noting(source), forced(route, rows, taken):
                for key in SLICES:
                    assert np.array_equal(family[key].to_numpy(), array[key])
                assert np.array_equal(np.concatenate([*family.batches(37)]), array)
                for encoding, encoded in encodings.items():
                    assert np.array_equal(family[::-1].to_numpy(encoding=encoding), encoded[::-1])
    assert taken[route]


@pytest.mark.parametrize("rows", JOBS)
def test_moves(rows):
    for source, expected in families("default"):
        with noting(source), forced("Blocks", rows, Counter()):
            check_word_cursor(build(source), expected)
            check_word_cursor(build(source)[3:-1], expected[3:-1])


@in_orders(Formulas=ORDERS, BigIntegers=DEFAULT)
def test_ranks(route, order):
    taken = Counter()
    for source, expected in families(order):
        with noting(source), forced(route, JOBS[0], taken):
            check_listing(build(source), expected)
    assert taken[route]


@each_order
def test_ranks_by_a_diagram(order):
    taken, rng = Counter(), np.random.default_rng(0)
    for source, expected in families(order):
        family, ranks = build(source), rng.integers(len(expected), size=100)
        with noting(source), forced("RankTables", JOBS[0], taken):
            for encoding in {"word", "bitmask", "counts"} & {*encodings_of(family._spec.listing)}:
                rows = family.to_numpy(encoding=encoding)
                assert np.array_equal(family.unrank_many(ranks, encoding=encoding), rows[ranks])
                assert np.array_equal(family.rank_many(rows[ranks], encoding=encoding), ranks)
                known = {row.tobytes(): rank for rank, row in enumerate(rows)}
                if encoding == "bitmask":
                    near = rows[ranks] ^ np.uint64(1) << rng.integers(0, 20, 100, np.uint64)
                    found = family.rank_many(near, encoding=encoding, missing=-1)
                    assert found.tolist() == [known.get(it.tobytes(), -1) for it in near]
            later = family[2:].rank_many(family.unrank_many(ranks), missing=-1)
            assert np.array_equal(later, np.maximum(ranks - 2, -1))
    assert taken["RankTables"]


@pytest.mark.parametrize("source", ["DyckWords(60, k=3)", "DyckPrefixes(50, 90, k=4)"])
def test_the_table_of_k_ary_prefixes_agrees_with_its_lines(source):
    family = build(source)
    ranks = [family.size * part // 40 for part in range(40)]
    # A new family ranks its first word from one line.
    words = [build(source).unrank(rank) for rank in ranks]
    assert [family.unrank(rank) for rank in ranks] == words
    assert family.rank_many(words).tolist() == ranks


@in_orders(
    Form=DEFAULT,
    Local=DEFAULT,
    Sorted=ORDERS,
    SortedForm=SORTED,
    SparseForm=SORTED,
    Nodes=ORDERS,
    Masks=ORDERS,
    Count=ORDERS,
    Threads=ORDERS,
)
def test_scores(route, order):
    taken, rng = Counter(), np.random.default_rng(0)
    for source, _ in families(order):
        family = build(source)
        for rows in JOBS:
            score = random_score(family, rng)[0]
            # So few rows are scored one at a time, by the score's definition.
            values = family.statistic(score, family[:400].to_numpy())
            with noting((source, score)), forced(route, rows, taken):
                assert np.array_equal(family.scores(score)[:400], values)
                key = SLICES[rng.integers(len(SLICES))]
                check_answers(family[:400][key], score, values[key])
                if family.size <= 400:
                    check_answers(family, score, values)
    assert taken[route]


def check_answers(family, score, values):
    assert np.array_equal(family.scores(score), values)
    for method, keys in ((family.largest, -values), (family.smallest, values)):
        ranks = np.argsort(keys, kind="stable")[:3].tolist()
        assert [it[:2] for it in method(score, 3)] == [(values[rank], rank) for rank in ranks]
    if values.dtype == np.int64:
        assert family.distribution(score) == Counter(values.tolist())


@each_order
@pytest.mark.parametrize("route", ["Search", "Tables", "Count", "Scan", "Census"])
def test_conditions(route, order):
    taken, rng = Counter(), np.random.default_rng(1)
    for source, expected in families(order):
        parent = build(source)
        family, keep = random_conditions(parent, rng)
        members = [word for word, is_kept in zip(expected, keep, strict=True) if is_kept]
        with noting(family), forced(route, JOBS[1], taken):
            for key in SLICES:
                assert rows_of(family[key].to_numpy(), family) == members[key]
            check_listing(family, members)
            check_scores(family, parent, keep, rng)
    assert taken[route]
