"""The options of `to_numpy` and `batches`."""

import numpy as np
import pytest

import coollex as cl
import reference as ref

WORDS = cl.DyckWords(5)
ROWS = np.array(ref.dyck_words(5), np.uint8)


@pytest.mark.parametrize(
    ("family", "dtype"),
    [
        (cl.Combinations(300, 1), np.uint8),
        (cl.MultisetPermutations([0, 255]), np.uint8),
        (cl.Subsets(256, 1), np.uint8),
        (cl.Subsets(257, 1), np.uint16),
        (cl.Subsets(65_537, 1), np.uint32),
        (cl.LukasiewiczWords([0, 256], prefixes=True), np.uint16),
    ],
)
def test_symbols_take_the_narrowest_unsigned_type(family, dtype):
    assert family.to_numpy().dtype == dtype
    assert family.to_numpy().tolist() == [list(word) for word in family]


@pytest.mark.parametrize("dtype", [bool, np.int8, np.int64, np.float32, object, ">u2"])
def test_other_dtypes(dtype):
    for rows in (
        WORDS.to_numpy(dtype=dtype),
        np.asarray(WORDS, dtype),
        *WORDS.batches(dtype=dtype),
    ):
        assert rows.dtype == dtype
        assert np.array_equal(rows, ROWS)


def test_a_converted_array_is_the_same_on_any_number_of_threads():
    family = cl.Combinations(20, 10)
    assert np.array_equal(family.to_numpy(dtype=np.int64, threads=3), family.to_numpy())


@pytest.mark.parametrize(
    ("family", "options"),
    [
        (cl.MotzkinWords(3), {"dtype": bool}),
        (cl.SchroderWords(2), {"dtype": np.int8}),
        (cl.Subsets(300, 1), {"dtype": np.uint8}),
        (cl.Subsets(3000, 1), {"dtype": np.float16}),
        (cl.OrderedTrees(3), {"dtype": np.uint8, "encoding": "parents"}),
        (cl.Combinations(300, 1), {"dtype": np.uint8, "encoding": "positions"}),
        (WORDS, {"dtype": str}),
    ],
)
def test_a_dtype_that_cannot_hold_a_symbol_is_refused(family, options):
    with pytest.raises(ValueError, match="cannot hold"):
        family.to_numpy(**options)


def test_out_is_filled_and_returned():
    out = np.zeros((44, 10), np.uint8)
    view = out[1:-1]
    assert WORDS.to_numpy(out=view) is view
    assert np.array_equal(out, np.pad(ROWS, ((1, 1), (0, 0))))


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        (read_only(np.full((42, 10), 7, np.uint8)), "read-only"),
        (np.full((42, 20), 7, np.uint8)[:, ::2], "contiguous"),
        (np.full((42, 10), 7, np.uint8, order="F"), "contiguous"),
        (np.full((41, 10), 7, np.uint8), "shape"),
        (np.full(420, 7, np.uint8), "shape"),
        (np.full((42, 10), 7, "m8[s]"), "dtype"),
    ],
)
def test_an_unfit_out_is_refused_and_left_alone(out, cause):
    with pytest.raises(ValueError, match=cause):
        WORDS.to_numpy(out=out)
    assert (out == out.dtype.type(7)).all()


def test_a_kept_batch_changes_only_with_reuse():
    assert np.array_equal(np.concatenate(list(WORDS.batches(7))), ROWS)
    first, second, *_ = WORDS.batches(7, reuse=True)
    assert np.shares_memory(first, second)
    assert np.array_equal(np.concatenate([b.copy() for b in WORDS.batches(8, reuse=True)]), ROWS)


def test_default_batches_are_at_most_a_mebibyte():
    for options in ({}, {"dtype": np.float64}, {"encoding": "parents"}):
        assert 2**18 < next(cl.OrderedTrees(40).batches(**options)).nbytes <= 2**20


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: WORDS.to_numpy(encoding="parents"), ValueError, "'word', 'positions'"),
        (lambda: WORDS.to_numpy(threads=0), ValueError, "threads must be at least 1"),
        (lambda: WORDS.to_numpy(out=[]), TypeError, "NumPy array"),
        (lambda: WORDS.batches(0), ValueError, "rows must be at least 1"),
        (lambda: iter(WORDS).next_batch(-1), ValueError, "rows must be at least 0"),
        (lambda: iter(WORDS).seek(43), IndexError, "43 is out of range"),
        (lambda: cl.Combinations(65, 1).to_bitmasks(), ValueError, "64"),
        (lambda: cl.MotzkinWords(3).to_bitmasks(), ValueError, "bit words"),
        (lambda: cl.MotzkinWords(3).cursor(), ValueError, "fixed content"),
        (lambda: WORDS[::2].cursor(), ValueError, "step 1"),
        (lambda: cl.MotzkinWords(3, ups=1).cursor(swaps=True), ValueError, "bit words"),
        (lambda: cl.DyckWords(25).to_numpy(), MemoryError, "GB.*batches"),
    ],
)
def test_bad_requests_name_their_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.slow
def test_an_output_of_more_than_two_to_the_31_cells():
    family = cl.Combinations(29, 14)
    rows = family.to_numpy()
    assert rows.size > 2**31
    ranks = [0, 2**31 // 29, 2**31 // 29 + 1, family.size - 1]
    assert family.rank_many(rows[ranks]).tolist() == ranks
    assert np.count_nonzero(rows) == 14 * family.size


def test_an_empty_family_of_any_width_has_an_empty_batch_and_then_ends():
    iterator = iter(cl.Combinations(10**12, 10**13))
    assert iterator.next_batch(1).shape == (0, 10**12)
    assert list(iterator) == []
    assert cl.DyckPrefixes(1, 10**30).to_numpy(encoding="positions", dtype="i8").shape == (0, 1)


def test_a_large_array_of_objects_is_whole():
    family = cl.Subsets([None, *range(2999)], 2)
    rows = family.to_numpy()
    assert rows.flags.owndata
    assert np.array_equal(rows[::1009], np.array(family.items, object)[family.indices[::1009]])


def test_times_keep_their_values_in_another_dtype():
    days = np.array(["1500-01-01", "NaT", "2020-05-05"], "M8[D]")
    family = cl.Subsets(days, 3)
    assert np.array_equal(family.to_numpy(dtype="M8[s]")[0], days, equal_nan=True)
    for lossy in ("M8[ns]", "M8[Y]"):
        with pytest.raises(ValueError, match="cannot hold"):
            family.to_numpy(dtype=lossy)
    instants = np.array([1, 2], "M8[ns]")
    assert [repr(it) for it in cl.Subsets(instants, 2).to_numpy(dtype=object)[0]] == [
        repr(it) for it in instants
    ]


@pytest.mark.parametrize(
    "source",
    [
        "Compositions(70, 2)",
        "Compositions(90, 3, min_part=0)",
        "Compositions(130, 4, min_part=2)",
        "Compositions(400, 4, max_part=150)",
        "Compositions(400, 8)",
        "Compositions(400, 9)",
        "Compositions(70_000, 4)",
        "Compositions(70_000, 5)",
    ],
)
def test_long_runs_of_compositions_are_their_ranks(source):
    family = eval(source, vars(cl))
    for start in (0, family.size // 3, max(0, family.size - 9000)):
        ranks = range(family.size)[start : start + 9000]
        rows = family.unrank_many(ranks)
        for step in (1, 3, -1):
            assert np.array_equal(family[start : start + 9000][::step].to_numpy(), rows[::step])
