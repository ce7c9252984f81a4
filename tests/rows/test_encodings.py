"""Every call that gives rows takes an encoding and a dtype, and `rank_many` reads them back."""

import operator

import numpy as np
import pytest

import coollex as cl
from coollex._core import encodings_of

FAMILIES = [
    cl.Combinations(14, 6),
    cl.Combinations(64, 2),
    cl.Combinations(3, 0),
    cl.DyckWords(9),
    cl.DyckWords(6, k=3, order="coolk"),
    cl.DyckPrefixes(7, 8, k=3),
    cl.ReciprocalDyckWords(6, k=3),
    cl.BinaryStrings(11),
    cl.Necklaces(14, ones=6),
    cl.Subsets("abcdefghijklmn", 6),
    cl.Subsets(64, 2),
    cl.Subsets(300, 1),
    cl.SchroderWords(5),
    cl.MultisetPermutations([0.5, 0.5, 2, 3]),
    cl.OrderedTrees(1),
    cl.OrderedTrees(8),
    cl.OrderedTrees(9, allowed_degrees=[1, 2]),
    cl.BinaryTrees(0),
    cl.BinaryTrees(7),
    cl.KaryTrees(5, k=3)[7:200:3],
]
CASES = [(family, name) for family in FAMILIES for name in encodings_of(family._spec.listing)]
NOT_DETERMINING = ("parents", "degrees", "depths")


@pytest.mark.parametrize(("family", "encoding"), CASES, ids=repr)
@pytest.mark.parametrize("dtype", [None, object])
def test_every_call_gives_the_rows_of_to_numpy(family, encoding, dtype):
    layout = {"encoding": encoding, "dtype": dtype}
    rows = family.to_numpy(**layout)
    ranks = np.random.default_rng(0).integers(0, family.size, 50)
    iterator = iter(family)
    mixed = [rows[:3][: sum(1 for _ in zip(range(3), iterator, strict=False))]]
    mixed += [iterator.next_batch(count, **layout) for count in (5, 10**6)]
    sampled = family.rank_many(family.sample_numpy(20, rng=1, replace=True))
    for found, expected in [
        (family.unrank_many(ranks, **layout), rows[ranks]),
        (np.concatenate(mixed), rows),
        (family.sample_numpy(20, rng=1, replace=True, **layout), rows[sampled]),
        (family.to_dask(700, **layout).compute(), rows),
        (np.concatenate(family.map_reduce(lambda it, _: [it], operator.add, **layout)), rows),
        (family.to_numpy(encoding=encoding, out=np.empty_like(rows)), rows),
    ]:
        assert found.dtype == rows.dtype
        assert np.array_equal(found, expected)


@pytest.mark.parametrize(("family", "encoding"), CASES, ids=repr)
def test_rank_many_reads_what_determines_an_object(family, encoding):
    rows = family.to_numpy(encoding=encoding)[::-1]
    if encoding in NOT_DETERMINING and not isinstance(family, cl.OrderedTrees):
        with pytest.raises(ValueError, match="use 'children'"):
            family.rank_many(rows, encoding=encoding)
        return
    ranks = list(range(family.size))[::-1]
    assert family.rank_many(rows, encoding=encoding).tolist() == ranks
    if rows.size and not isinstance(family, cl.SchroderWords):
        assert family.rank_many(rows.tolist(), encoding=encoding, missing=-1).tolist() == ranks


@pytest.mark.parametrize(("family", "encoding"), CASES, ids=repr)
def test_damaged_rows_are_missing_unless_they_are_other_members(family, encoding):
    rows = family.to_numpy(encoding=encoding)
    is_readable = encoding not in NOT_DETERMINING or isinstance(family, cl.OrderedTrees)
    if not is_readable or not rows.size or rows.dtype.kind not in "iu":
        return
    rng = np.random.default_rng(1)
    damaged = rows[rng.integers(0, len(rows), 1500)]
    cells = damaged.reshape(len(damaged), -1)
    cells[np.arange(1500), rng.integers(0, cells.shape[1], 1500)] ^= rng.choice(
        [0, 1, 3], 1500
    ).astype(rows.dtype)
    is_set = encoding == "positions" or (encoding == "word" and isinstance(family, cl.Subsets))
    key = (lambda row: np.sort(row).tobytes()) if is_set else (lambda row: row.tobytes())
    known = {key(row): rank for rank, row in enumerate(rows)}
    expected = [known.get(key(row), -7) for row in damaged]
    assert family.rank_many(damaged, encoding=encoding, missing=-7).tolist() == expected
    if -7 in expected:
        with pytest.raises(ValueError, match=f"row {expected.index(-7)}:"):
            family.rank_many(damaged, encoding=encoding)


def test_the_counts_and_bitmasks_of_subsets():
    family = cl.Subsets("abcdefghijklm", 5)
    mask = family.to_numpy(encoding="counts", dtype=bool)
    assert ["".join(np.array(family.items)[row]) for row in mask] == list(map("".join, family))
    assert np.array_equal(family.to_bitmasks(), mask @ 2 ** np.arange(13))
    assert family.rank_many(mask, encoding="counts").tolist() == list(range(1287))
    assert cl.Subsets(3, 5).to_numpy(encoding="counts").shape == (0, 3)


def test_values_that_no_row_could_hold():
    family = cl.Combinations(4, 2)
    masks = [3, -1, 2**64 + 3, 3.5, 19, 12.0]
    assert family.rank_many(masks, encoding="bitmask", missing=-1).tolist() == [
        5,
        -1,
        -1,
        -1,
        -1,
        3,
    ]
    wrapped = np.array([[0, 2**32 + 1]])
    assert family.rank_many(wrapped, encoding="positions", missing=9).tolist() == [9]
    with pytest.raises(ValueError, match="row 0: 4294967297"):
        family.rank_many(wrapped, encoding="positions")
    with pytest.raises(ValueError, match=r"shape \(count, 2\)"):
        family.rank_many([3], encoding="positions")
    assert family.rank_many(["1100", "1110", "x"], missing=10**30).tolist() == [5, 10**30, 10**30]
    assert cl.Subsets("abc", 2).rank_many(["ab", "ax"], missing=-1).tolist() == [2, -1]
    assert family[1:3].rank_many(family.to_numpy(), missing=-1).tolist() == [-1, 0, 1, -1, -1, -1]


@pytest.mark.parametrize(
    "source",
    [
        "OrderedTrees(13)",
        "OrderedTrees(40)",
        "OrderedTrees(41)",
        "BinaryTrees(12)",
        "BinaryTrees(40)",
        "KaryTrees(9, k=3)",
        "KaryTrees(30, k=8)",
        "OrderedTrees(17, allowed_degrees={1, 3})",
        "OrderedTrees(128, allowed_degrees={1, 2})",
        "OrderedTrees(129, allowed_degrees={1, 2})",
        "OrderedTrees.with_content({0: 123, 1: 3, 2: 1, 122: 1})",
        "Necklaces(19)",
        "LyndonWords(33, ones=5)",
        "Necklaces(64, ones=60)",
    ],
)
def test_rows_in_bulk_are_those_of_single_words(source):
    family = eval(source, vars(cl).copy())
    for part in (family[:3000], family[-3000:] if family.random_access else family[5000:][:3000]):
        ranks = np.arange(0, part.size, 7)
        for encoding in encodings_of(family._spec.listing):
            rows = part.to_numpy(encoding=encoding)[ranks]
            assert np.array_equal(rows, part.unrank_many(ranks, encoding=encoding)), encoding


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
@pytest.mark.parametrize("degrees", [[1, 2], [2, 3, 5], [1, 11]])
def test_many_ranks_of_trees_with_some_degrees_refuse_other_rows(degrees, order):
    family = cl.OrderedTrees(13, allowed_degrees=degrees, order=order)
    rng = np.random.default_rng(0)
    members = family.to_numpy()
    known = {row.tobytes(): rank for rank, row in enumerate(members)}
    noise = rng.integers(0, 3, (3000, members.shape[1]), np.uint8)
    shuffled = rng.permuted(members[rng.integers(len(members), size=3000)], axis=1)
    ends = np.array([[0] * 24, [1] * 24], np.uint8)
    rows = np.concatenate([members, cl.OrderedTrees(13).to_numpy(), noise, shuffled, ends])
    expected = [known.get(row.tobytes(), -1) for row in rows]
    assert family.rank_many(rows, missing=-1).tolist() == expected


@pytest.mark.parametrize(
    "source",
    [
        "OrderedTrees(40, allowed_degrees=[1, 2])",
        "OrderedTrees(40, allowed_degrees=[1, 2]).where('leaves', max=14)",
        "OrderedTrees.with_content({0: 13, 1: 9, 2: 12})",
        "Compositions(90, 12, min_part=range(12))",
        "MotzkinWords(38)",
        "KaryTrees(22, k=3)",
    ],
)
def test_scattered_rows_of_a_family_that_is_too_large_to_pass_through(source):
    """So many ranks pay for tables, after which none may be sought by a scan."""
    family = eval(source, vars(cl).copy())
    for part in family, family[::-1], family[5::3]:
        ranks = np.random.default_rng(0).integers(part.size, size=3000)
        objects = [part[rank] for rank in ranks[::30].tolist()]
        for encoding in encodings_of(family._spec.listing):
            rows = part.unrank_many(ranks, encoding=encoding)
            assert np.array_equal(rows[:1], part[ranks[0] :][:1].to_numpy(encoding=encoding))
        assert np.array_equal(part.rank_many(objects), ranks[::30])
        assert np.array_equal(part.rank_many(part.unrank_many(ranks)), ranks)
        assert len(set(part.sample(3000, rng=0))) == 3000


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8", "c16"])
@pytest.mark.parametrize("count", [16, 17, 48, 49, 256, 257])
def test_items_of_every_size(dtype, count):
    items = (
        np.random.default_rng(0)
        .integers(0, 256, count * np.dtype(dtype).itemsize, "u1")
        .view(dtype)
    )
    family = cl.Subsets(items, 4)[-5001:]
    assert family.to_numpy().tobytes() == items[family.indices.to_numpy()].tobytes()
