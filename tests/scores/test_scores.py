"""Every score against its plain NumPy definition, and every call against `scores`."""

import pickle
import time
import warnings
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import coollex as cl
from catalogue import FAMILIES, build, in_order, takes_order
from laws import SELECTIONS

GROUPS = {}
for source in FAMILIES:
    GROUPS.setdefault(source.partition("(")[0], []).append(source)

TREES = (cl.OrderedTrees, cl.BinaryTrees, cl.KaryTrees)
WITH_ITEMS = [
    cl.Subsets([0.5, -2, 7, 1e3, 3, 0, 0.25, 9, 11, -4, 6, 1, 2], 6),
    cl.Subsets("abcdefghijklm", 6),
    cl.MultisetPermutations([-3, -3, 400, 400, 400, 5, 5, 0, 0]),
    cl.MultisetPermutations(np.array([0.1] * 7 + [-2.5] * 6)),
    cl.MultisetPermutations(np.linspace(-1, 1, 7)),
    cl.MultisetPermutations([2, 2, 9, 9, 9, 30, 30, 31]),
]


def vectors(family):
    """x for each object with 0 for padding, its columns with -1 for padding, and their number."""
    if isinstance(family, SELECTIONS):
        x = (family.indices.to_numpy()[:, :, None] == np.arange(len(family.items))).sum(axis=1)
        return x, x, max(2, x.max(initial=0) + 1)
    rows = family.to_numpy()
    if hasattr(family, "items") and not isinstance(family, cl.SetPartitions):
        x = rows if rows.dtype.kind == "f" else rows.astype(int)
        is_pad = rows == family._spec.listing.pad
        columns = np.where(is_pad, -1, family.indices.to_numpy().astype(int))
        return np.where(is_pad, 0, x), columns, len(family.items)
    columns = np.where(rows == family._spec.listing.pad, -1, rows.astype(int))
    return columns.clip(0), columns, columns.max(initial=0) + 1


def occurrences(columns, factor):
    windows = [
        columns[:, at : at + len(factor)] for at in range(columns.shape[1] - len(factor) + 1)
    ]
    return sum(((it == factor).all(axis=1) for it in windows), np.zeros(len(columns), int))


def defined_scores(family, draw):
    x, columns, symbols = vectors(family)
    side = x.shape[1]
    weights, matrix, table = draw(side), draw(side, side), draw(side, symbols)
    yield cl.Linear(weights), x @ weights
    if isinstance(family, cl.SetPartitions):
        yield cl.Quadratic(matrix), ((x[:, :, None] == x[:, None]) * matrix).sum(axis=(1, 2))
        return
    yield cl.Quadratic(matrix), np.einsum("ri,ij,rj->r", x, matrix, x)
    if isinstance(family, cl.Product):
        rows = [table[at, : len(pool)] for at, pool in enumerate(family.pools)]
        yield (
            cl.Linear(rows or table),
            (table[np.arange(side), columns] * (columns >= 0)).sum(axis=1),
        )
        return
    has_bits = isinstance(family, cl.BinaryStrings | cl.Necklaces | cl.BubbleWords)
    if symbols < 100 and (hasattr(family, "items") or not has_bits):
        yield cl.Linear(table), (table[np.arange(side), columns] * (columns >= 0)).sum(axis=1)
    if isinstance(family, SELECTIONS) or not hasattr(family, "items"):
        expected = occurrences(columns, [1, 0]) + occurrences(columns, [0, 0, 0])
        yield cl.Occurrences([1, 0], (0, 0, 0)), expected


def check_calls(family, score, values):
    """Whatever route a call takes, it sees the same bits."""
    for method, keys in ((family.largest, -values), (family.smallest, values)):
        ranks = np.argsort(keys, kind="stable")[:5].tolist()
        assert method(score, 5) == [(values[rank], rank, family[rank]) for rank in ranks]
    assert np.array_equal(family[::-1].scores(score), values[::-1])
    assert np.array_equal(family[2::3].scores(score), values[2::3])
    assert np.array_equal(family.statistic(score, family.to_numpy()), values)
    assert family.statistic(score, family[-1]) == values[-1]
    if values.dtype == np.int64:
        assert family.distribution(score) == Counter(values.tolist())


def check_family(family, rng):
    if not isinstance(family, TREES):
        for draw in (
            lambda *shape: rng.integers(-9, 9, shape),
            lambda *shape: rng.normal(size=shape),
        ):
            for score, expected in defined_scores(family, draw):
                values = family.scores(score)
                assert values.dtype == expected.dtype, (family, score)
                scale = 1e-12 * np.abs(expected).max() if values.dtype.kind == "f" else 0
                assert np.allclose(values, expected, rtol=0, atol=scale), (family, score)
                check_calls(family, score, values)
    for name in family.statistics:
        values = family.scores(name)
        assert values[::37].tolist() == [family.statistic(name, obj) for obj in family[::37]]
        check_calls(family, name, values)


@pytest.mark.parametrize("group", GROUPS)
def test_every_score_on_every_family(group):
    rng = np.random.default_rng(0)
    families = [family for family in map(build, GROUPS[group]) if family]
    for family in families[::3] + [family for family in families if family.size > 1000]:
        check_family(family, rng)


@pytest.mark.parametrize("order", ["lex", "colex"])
def test_every_score_in_the_other_orders(order):
    for source in FAMILIES:
        if takes_order(source) and build(source).size > 1000:
            check_family(build(in_order(source, order)), np.random.default_rng(0))


@pytest.mark.parametrize("pairs", [0, 1, 9])
def test_ties_of_a_quadratic_go_by_rank_in_lex_order(pairs):
    family, score = (
        cl.Subsets(20, 10, order="lex"),
        cl.Quadratic(np.diag([1] * pairs + [0] * (19 - pairs), 1)),
    )
    ranks = np.argsort(-family.scores(score), kind="stable")[:30].tolist()
    assert [it.rank for it in family.largest(score, 30)] == ranks


@pytest.mark.parametrize("family", WITH_ITEMS, ids=range(len(WITH_ITEMS)))
def test_scores_on_items(family):
    check_family(family, np.random.default_rng(1))


def test_the_new_names():
    subsets = WITH_ITEMS[0]
    assert subsets.scores("sum").tolist() == [sum(subset) for subset in subsets]
    assert cl.Subsets(range(3, 90, 7), 5).scores("sum").dtype == np.int64
    assert "sum" not in cl.Subsets("ab", 1).statistics
    words = cl.MultisetPermutations("mississip")
    assert np.array_equal(
        words.scores("fixed_points"), (words.to_numpy() == sorted("mississip")).sum(axis=1)
    )
    rencontres = [14833, 14832, 7420, 2464, 630, 112, 28, 0, 1]
    assert cl.MultisetPermutations(range(8)).distribution("fixed_points") == +Counter(
        dict(enumerate(rencontres))
    )


@pytest.mark.parametrize(
    "family",
    [
        cl.DyckWords(8),
        cl.DyckWords(6, k=3, order="coolk"),
        cl.DyckPrefixes(9, 5, k=40),
        cl.SchroderWords(6),
        cl.MotzkinWords(10),
        cl.ReciprocalDyckWords(6, k=3),
        cl.LukasiewiczWords([0] * 7 + [1, 2, 2, 3, 3]),
    ],
    ids=repr,
)
def test_height_sum_and_area(family):
    paths = [np.array(family.path(word).points) for word in family]
    every_x = [np.interp(np.arange(path[-1, 0] + 1), *path.T).sum() for path in paths]
    assert family.scores("height_sum").tolist() == every_x
    if isinstance(family, cl.DyckWords):
        starts = [path[:-1, 1][np.diff(path[:, 1]) > 0].sum() for path in paths]
        assert family.scores("area").tolist() == starts


def test_factors_are_spelled_as_words_are():
    words = cl.MotzkinWords(9)
    texts = [words.format(word, "brackets") for word in words]
    expected = [text.count("()") + text.count("(.)") for text in texts]
    for factors in (("()", "(.)"), ("UD", "ufd"), ("20", [2, 1, 0])):
        assert words.scores(cl.Occurrences(*factors)).tolist() == expected
    letters = cl.MultisetPermutations("banana")
    assert letters.statistic(cl.Occurrences("ana", ["b"]), "banana") == 3
    assert cl.Subsets("abcde", 3).statistic(cl.Occurrences("11"), "bcd") == 2
    wide = cl.MultisetPermutations([1, 2, 12, 700])
    assert wide.statistic(cl.Occurrences([12], "700 1"), [700, 1, 2, 12]) == 2


@pytest.mark.filterwarnings("ignore:the largest weights")
def test_weights_of_thirty_orders_of_magnitude_keep_the_bound_on_the_error():
    weights = np.random.default_rng(2).normal(size=16) * np.logspace(-15, 15, 16)
    family, exact = cl.Combinations(16, 8), list(map(Fraction, weights))
    for scale in (1, 2.0**-1000, 2.0**900):
        values = family.scores(cl.Linear(weights * scale)) / scale
        for value, ones in zip(
            values[::50], family[::50].to_numpy(encoding="positions"), strict=True
        ):
            error = abs(Fraction(value) - sum(exact[at] for at in ones))
            assert error <= 2.0**-48 * np.abs(weights).sum()
        check_calls(family, cl.Linear(weights * scale), values * scale)


def test_ties_go_to_the_lower_rank():
    family = cl.Combinations(24, 12)
    for weight in (1, 0.1, 0.0):
        score = cl.Linear([weight] * 24)
        for method in (family.largest, family.smallest):
            assert [it.rank for it in method(score, 4, threads=2)] == [0, 1, 2, 3]
    # These differ on the grid, but are one float.
    almost = cl.Linear([1.0] * 12 + [2.0**-56] * 12)
    values = family.scores(almost)
    best = family.smallest(almost, 300)
    assert [it.rank for it in best] == np.argsort(values, kind="stable")[:300].tolist()


@pytest.mark.parametrize(
    "family", [cl.Combinations(24, 12), cl.MotzkinWords(18), cl.BinaryStrings(21)[::-1]], ids=repr
)
def test_threads_change_nothing(family):
    side = family[:1].to_numpy().shape[1]
    score = cl.Linear(np.random.default_rng(3).normal(size=side))
    values = family.scores(score, threads=1)
    assert np.array_equal(family.scores(score, threads=5), values)
    ranks = [it.rank for it in family.largest(score, 1000, threads=5)]
    assert ranks == np.argsort(-values, kind="stable")[:1000].tolist()
    pairs = np.stack([family.scores("descents"), family.scores("inversions")])
    pairs, counts = np.unique(pairs[0] * 1000 + pairs[1], return_counts=True)
    joint = family.distribution("descents", "inversions", threads=5)
    assert list(joint.items()) == [(divmod(p, 1000), n) for p, n in zip(pairs, counts, strict=True)]


def test_tables_that_outgrow_their_memory_are_made_again():
    family = cl.MultisetPermutations(range(18))[10**15 :][: 3 * 10**7]
    table = np.random.default_rng(4).integers(0, 1000, (18, 18))
    # Many threads have little memory each.
    values = family.scores(cl.Linear(table), threads=32)
    expected = table[np.arange(18), family[::9973].to_numpy()].sum(axis=1)
    assert np.array_equal(values[::9973], expected)


def test_a_slice_deep_in_a_huge_family():
    family = cl.DyckWords(150)[10**80 :][:50_000]
    heights = np.cumsum(2 * family.to_numpy().astype(int) - 1, axis=1)
    assert np.array_equal(family.scores("height"), heights.max(axis=1))
    assert family.largest("height_sum")[0].rank == heights.sum(axis=1).argmax()


def test_distributions_of_scattered_and_of_real_values():
    family = cl.Combinations(16, 8)
    for weights in (3 ** np.arange(16) * -(10**9), np.arange(16) * 2.0, 2 ** np.arange(16)):
        counts = family.distribution(cl.Linear(weights), "descents")
        values = (family.to_numpy() @ weights).astype(int).tolist()
        assert counts == Counter(zip(values, family.scores("descents").tolist(), strict=True))
        assert {type(value) for value, _ in counts} == {int}
    assert type(counts) is cl.Distribution
    assert repr(counts) == repr(Counter(counts))
    assert type(pickle.loads(pickle.dumps(counts))) is cl.Distribution


def test_functions():
    family = cl.DyckWords(11)

    def returns(rows):
        assert rows.dtype == np.uint8
        found = (np.cumsum(2 * rows.astype(int) - 1, axis=1) == 0).sum(axis=1)
        rows[:] = 0
        return found

    check_calls(family, returns, family.scores("returns"))
    assert family.distribution(returns, "area", returns) == family.distribution(
        "returns", "area", "returns"
    )
    assert family.distribution(lambda rows: rows[:, 1] == 0) == {0: 41990, 1: 16796}
    words = cl.MultisetPermutations("abc")
    assert words.largest(lambda rows: rows[:, 0] == "c", 1) == [(1, 1, ("c", "a", "b"))]
    calls = iter([np.int8, *[np.float32] * 100])
    mixed = family.scores(lambda rows: rows[:, 3].astype(next(calls)))
    assert mixed.dtype == np.float64
    assert np.array_equal(mixed, family.to_numpy()[:, 3])


def test_out_implies_its_dtype():
    family = cl.DyckWords(9)
    for dtype in (np.int64, np.uint8, np.float32):
        out = np.zeros(family.size, dtype)
        assert family.scores("area", out=out) is out
        assert np.array_equal(out, family.scores("area"))
    with pytest.raises(ValueError, match=r"int8 cannot hold the score 1\d\d"):
        cl.DyckWords(12).scores("inversions", out=np.zeros(208012, np.int8))
    with pytest.raises(ValueError, match=r"cannot hold the score 4\.5"):
        family.scores(cl.Linear([0.5] * 18), out=np.zeros(family.size, int))


@pytest.mark.parametrize(
    "family", [cl.Combinations(2, 5), cl.Subsets(10**30, 10**31), cl.DyckWords(3)[2:2]], ids=repr
)
def test_an_empty_family(family):
    for score in (*family.statistics, lambda rows: 1 // 0):
        assert family.scores(score).shape == (0,)
        assert family.largest(score) == []
        assert family.distribution(score) == {}


def test_more_or_fewer_winners_than_objects():
    assert [it.rank for it in cl.DyckWords(3).largest("area", 10**30)] == [4, 1, 0, 3, 2]
    assert cl.DyckWords(30).smallest("area", 0) == []


def test_scores_are_values():
    weights = np.array([1.5, -0.0])
    scores = [cl.Linear(weights), cl.Quadratic(np.eye(30)), cl.Occurrences("()", [[1], {}])]
    weights[0] = 9
    assert scores[0] == cl.Linear([1.5, 0]) != cl.Linear([[1.5, 0]])
    assert cl.Linear([1, 2]) == cl.Linear(np.uint8([1, 2])) != cl.Linear([1.0, 2.0])
    copies = pickle.loads(pickle.dumps(scores))
    assert copies == scores
    assert list(map(hash, copies)) == list(map(hash, scores))
    assert list(map(repr, scores)) == [
        "Linear([1.5, 0.0])",
        "Quadratic(<30x30 float64>)",
        "Occurrences('()', ([1], {}))",
    ]
    with pytest.raises(ValueError, match="WRITEABLE"):
        scores[0].weights.flags.writeable = True
    with pytest.raises(AttributeError):
        scores[0].weights = weights


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("Combinations(40, 20).largest(Linear([1, 2]))", ValueError, r"shape \(40,\).*\(2,\)"),
        ("Subsets(40, 20).largest(Quadratic(np.eye(20)))", ValueError, r"shape \(40, 40\)"),
        ("MotzkinWords(40).scores(Linear(np.ones((40, 2))))", ValueError, r"shape \(40, 3\)"),
        ("Quadratic(np.ones((2, 3)))", ValueError, "square"),
        ("Linear(np.ones((2, 2, 2)))", ValueError, "shape"),
        ("Combinations(2, 1).scores(Linear([[1], [1, 2]]))", ValueError, "same length"),
        ("Linear([1, float('nan')])", ValueError, r"weights\[1\] is nan.*where"),
        ("Quadratic([[np.inf]])", ValueError, "finite.*where"),
        ("Linear(np.ma.masked_less([1, 2], 2))", ValueError, "masked"),
        ("Linear(['1', 2])", TypeError, "real numbers, not str"),
        ("Linear([1j])", TypeError, "real numbers"),
        ("Linear(3)", TypeError, "list of numbers"),
        ("Linear([-1, 2**63])", OverflowError, "overflow int64"),
        ("Combinations(40, 20).largest(Linear([2**58] * 40))", OverflowError, "could overflow"),
        ("Subsets([2**62, 2**62], 2).scores('sum')", OverflowError, "could overflow"),
        ("Subsets([2**70, 1], 2).scores('sum')", OverflowError, "items overflow"),
        ("Combinations(2, 1).scores(Linear([1e308] * 2))", OverflowError, "overflow float64"),
        (
            "MultisetPermutations([0, 2**32]).scores(Quadratic([[1, 0], [0, 0]]))",
            OverflowError,
            "int",
        ),
        ("MultisetPermutations('ab').scores(Linear([1, 2]))", ValueError, "real numbers.*column"),
        ("Subsets('ab', 1).largest('sum')", ValueError, "'sum' needs items that are real"),
        ("Subsets([1, np.nan], 1).largest('sum')", ValueError, r"items\[1\] is nan"),
        ("BinaryTrees(30).largest(Linear([1] * 60))", ValueError, "trees take only"),
        ("DyckWords(30).largest([1] * 60)", TypeError, r"pass Linear\(weights\)"),
        ("DyckWords(30).largest('area', -1)", ValueError, "count must be at least 0"),
        ("Occurrences('')", ValueError, "empty"),
        ("Occurrences()", ValueError, "at least one"),
        ("Occurrences(11)", TypeError, "text or a sequence"),
        ("DyckWords(3).scores(Occurrences('[]'))", ValueError, "empty"),
        ("Subsets('abc', 2).scores(Occurrences('ab'))", ValueError, "counts"),
        ("MultisetPermutations('ab').scores(Occurrences('ax'))", ValueError, "'x' at position 1"),
        (
            "Combinations(40, 20).distribution(Linear([1] + [1 / 3] * 39))",
            ValueError,
            "scale.*round",
        ),
        ("DyckWords(30).distribution(lambda rows: rows[:, 0] / 2)", ValueError, "scale.*round"),
        ("DyckWords(3).scores(lambda rows: rows)", ValueError, r"ranks 0 to 4.*\(5, 6\)"),
        ("DyckWords(3).scores(lambda rows: rows.sum())", ValueError, "ranks 0 to 4"),
        ("DyckWords(3).largest(lambda rows: rows[:, 0] * np.nan)", ValueError, "0 to 4.*NaN"),
        ("DyckWords(3).largest(lambda rows: rows[:, 0].astype(str))", ValueError, "dtype"),
        ("DyckWords(3).scores(lambda rows: rows[:, 1].astype('u8') - 1)", ValueError, "wrap"),
        ("DyckWords(3).statistic(lambda rows: rows[:, 0], '010101')", ValueError, "not in"),
        ("DyckWords(30).scores('area')", MemoryError, "take a slice"),
    ],
)
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, {**vars(cl), "np": np})


def test_a_bad_row_among_many_is_named():
    family = cl.DyckWords(9)
    for value in (2, 0):
        rows = family.to_numpy()
        rows[3000, 0] = value
        with pytest.raises(ValueError, match="row 3000"):
            family.statistic("height", rows)


def test_a_pass_of_hours_warns_once_and_a_short_one_never():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sum(cl.DyckWords(16).distribution("dinv", threads=1).values()) == 35357670
        with pytest.raises(RuntimeWarning, match=r"largest on DyckWords\(30\) will take about"):
            cl.DyckWords(30).largest("dinv")

    calls = []

    def slow(rows):
        calls.append(len(caught))
        if calls.count(1) == 40:
            raise ZeroDivisionError
        time.sleep(0.05)
        return rows[:, 0]

    with pytest.warns(RuntimeWarning, match="years") as caught, pytest.raises(ZeroDivisionError):
        cl.DyckWords(40).smallest(slow)
    assert [warning.filename for warning in caught] == [__file__]


def test_endless_weights_are_refused():
    with pytest.raises(cl.LimitError):
        cl.Linear(range(2**48))
    with pytest.raises(cl.LimitError):
        cl.Quadratic([range(2**31)] * 2)
    with pytest.raises(ValueError, match="dimensions"):
        cl.Linear([[range(2**31)]])
