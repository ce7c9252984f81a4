"""Decimal weights, against the same weights in whole steps."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pytest

import coollex as cl

pytestmark = pytest.mark.filterwarnings("error")
RNG = np.random.default_rng(0)
CENTS = RNG.integers(-2000, 9999, 12)
MATRIX = RNG.integers(-99, 99, (6, 6))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(
    ("family", "kind", "cents"),
    [
        (cl.Subsets(12, 5), cl.Linear, CENTS),
        (cl.BinaryStrings(12, order="lex"), cl.Linear, CENTS),
        (cl.Multisets(6, 3), cl.Linear, CENTS[:6]),
        (cl.Compositions(9, 3), cl.Linear, CENTS[:3]),
        (cl.Permutations(6), cl.Linear, MATRIX),
        (cl.Subsets(6, 3), cl.Quadratic, MATRIX),
    ],
)
def test_members_and_counts_are_those_of_whole_steps(family, kind, cents, dtype):
    score, exact = kind((cents / 100).astype(dtype)), family.scores(kind(cents))
    reals, rows = family.scores(score), family.to_numpy()
    for rank in range(0, len(exact), len(exact) // 7):
        steps = exact[rank]
        for bound in (steps / 100, reals[rank], dtype(steps / 100)):
            assert (family.where(score, max=bound).to_numpy() == rows[exact <= steps]).all()
            assert family.where(score, equals=bound).size == (exact == steps).sum()
        assert family.where(score, min=(steps + 0.5) / 100).size == (exact > steps).sum()
    counts = family.distribution(score)
    assert counts == {steps / 100: count for steps, count in Counter(exact.tolist()).items()}
    assert all(counts[real] == counts.get(real) > 0 and real in counts for real in reals)
    assert pickle.loads(pickle.dumps(counts))[reals[0]] == counts.copy()[reals[0]] > 0


def test_decimal_items_times_decimal_weights():
    family, score = cl.Permutations([0.1, 0.2, 0.7]), cl.Linear([1.5, 0.25, 3])
    exact = cl.Permutations([1, 2, 7]).scores(cl.Linear([150, 25, 300]))
    assert list(family.distribution(score)) == sorted(exact / 1000)
    assert [family.where(score, equals=it / 1000).size for it in exact] == [1] * 6


@pytest.mark.parametrize("container", [np.asarray, list, pd.Series, pl.Series])
def test_float32_prices(container):
    prices = container(np.float32([19.99, 20, 20.01] + [50] * 500))
    family = cl.Subsets(prices, 1).where("sum", max=20)
    copy = pickle.loads(pickle.dumps(family))
    assert (family.size, copy.size, copy) == (2, 2, family)


def test_a_sum_that_numpy_computed_ties_with_itself():
    for scale in (1, 1e3, 1e5):
        prices = RNG.choice(int(100 * scale), 30, replace=False) / 100
        family = cl.Subsets(prices, 15)
        for subset in family.sample(20, rng=0):
            assert subset in family.where("sum", equals=np.sum(subset))
    prices = np.float32(RNG.choice(400_000, 60, replace=False) / 100)
    family = cl.Subsets(prices, 50)
    for subset in family.sample(20, rng=0):
        with pytest.warns(RuntimeWarning, match="steps of 0.01"):
            assert subset in family.where("sum", equals=np.sum(subset))


@pytest.mark.parametrize("offsets", [np.arange(1000) / 100, np.sqrt(np.arange(1000))])
def test_a_large_offset_merges_nothing(offsets):
    times = 1.7e9 + offsets
    family = cl.Subsets(times, 1).where("sum", equals=times[900])
    copy = pickle.loads(pickle.dumps(family))
    assert (family.size, copy.size, copy, repr(copy)) == (1, 1, family, repr(family))


def test_sixty_prices_are_counted_as_cents_are():
    cents = RNG.integers(100, 9999, 60)
    expected = cl.Subsets(cents, 30).where("sum", max=140_000).size
    assert cl.Subsets(cents / 100, 30).where("sum", max=1400).size == expected


def test_differences_of_readings_name_their_cure():
    changes = np.array([1013.6, 1013.0, 1013.3]) - np.array([1013.3, 1013.3, 1013.1])
    with pytest.warns(RuntimeWarning, match=r"np\.round\(weights, 1\)"):
        cl.BinaryStrings(3).where(cl.Linear(changes), min=changes.sum())
    with pytest.raises(ValueError, match=r"np\.round\(weights, 1\)"):
        cl.BinaryStrings(3).distribution(cl.Linear(changes))
    rounded = np.round(changes, 1)
    assert cl.BinaryStrings(3).where(cl.Linear(rounded), min=rounded.sum()).size == 4
    with pytest.warns(RuntimeWarning, match=r"np\.round\(min, 1\)"):
        cl.BinaryStrings(3).where(cl.Linear(rounded), min=changes.sum())


def test_tiny_weights_are_not_taken_for_zero():
    assert cl.Subsets([1.6e-19, 3.2e-19, 0.0], 1).where("sum", min=1e-19).size == 2


def test_an_explicit_tolerance_keeps_its_meaning():
    family = cl.Subsets([0.1, 0.2, 0.3, 0.0, 0.31], 2)
    sizes = [family.where("sum", equals=0.3, tolerance=it).size for it in (0, 0.005, 0.015)]
    assert sizes == [1, 2, 3]


def test_keys_stay_ints_if_all_are_whole():
    assert repr(list(cl.Subsets([0.5, 1.5, 2.5], 2).distribution("sum"))) == "[2, 3, 4]"
    joint = cl.Subsets([0.5, 1.5, 2], 2).distribution("sum", cl.Linear([1.0, 2, 4]))
    assert repr(list(joint)) == "[(2.0, 3), (2.5, 5), (3.5, 6)]"
    assert (joint[2.5 + 1e-15, 5], joint[2.51, 5]) == (1, 0)


def test_decimal_keys_are_drawn_at_their_values():
    counts = cl.Subsets([0.25, 0.5, 1.5], 2).distribution("sum")
    assert "<td>1.75</td>" in counts._repr_html_()
    bars = [bar for bar in counts.plot().patches if bar.get_height()]
    assert [bar.get_center()[0] for bar in bars] == pytest.approx([0.75, 1.75, 2])


@pytest.mark.parametrize(
    "call",
    [
        lambda family, score: family.smallest(score),
        lambda family, score: family.scores(score),
        lambda family, score: family.statistic(score, (0, 1, 2)),
        lambda family, score: family.where(score, max=4),
    ],
)
@pytest.mark.parametrize("other", [5, 1e20])
def test_a_huge_penalty_warns_in_every_call(call, other):
    table = [[1e20, 1, other], [other, 1e20, 1], [1, other, 1e20]]
    with pytest.warns(RuntimeWarning, match="huge penalty"):
        call(cl.Permutations(3), cl.Linear(table))


def test_harmless_weights_give_no_warning():
    family = cl.Subsets(4, 2)
    assert family.smallest(cl.Linear([1e12, 1, 2, 3]))[0].score == 3
    assert family.largest(cl.Linear(np.cos(np.arange(4) * np.pi / 2)))[0].object == (0, 1)


@pytest.mark.parametrize("largest", [True, False])
def test_the_best_prices_under_a_bound_on_their_own_sum(largest):
    def best(family):
        return (family.largest if largest else family.smallest)("sum", 5)

    cents, bound = np.random.default_rng(0).integers(100, 9999, 60), "max" if largest else "min"
    many = cl.Subsets(cents / 100, 30).where("sum", **{bound: 1400})
    assert [round(it.score, 2) for it in best(many)] == [1400] * 5
    few = cl.Subsets(cents[:22] / 100, 11).where("sum", **{bound: 500})
    scores = few.scores("sum")
    ranks = np.argsort(-scores if largest else scores, kind="stable")[:5]
    assert [it[:2] for it in best(few)] == [(scores[rank], rank) for rank in ranks]
