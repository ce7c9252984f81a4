"""Which route some work takes, as the log and a user's function see it."""

import logging
import math

import numpy as np
import pytest

import coollex as cl


@pytest.fixture
def choices(caplog):
    caplog.set_level(logging.DEBUG, "coollex")

    def choices(work):
        caplog.clear()
        work()
        assert {(it.name, it.levelname) for it in caplog.records} == {("coollex", "DEBUG")}
        return "\n".join(caplog.messages)

    return choices


def test_each_kind_of_work_says_how_it_was_done(choices):
    words, sums = cl.DyckWords(12), cl.Subsets(30, 15).where("sum", max=150)
    assert "rows: by BitBlocks" in choices(words.to_numpy)
    assert "rows: by Unrank" in choices(words[:: 10**4].to_numpy)
    assert "rows: by BitBlocks" in choices(lambda: next(words.batches()))
    assert "scores: by Local" in choices(lambda: words.scores("area"))
    assert "distribution: counted" in choices(lambda: cl.DyckWords(30).distribution("area"))
    assert "best: counted" in choices(lambda: cl.DyckWords(30).largest("area"))
    assert "samples: by ranks" in choices(lambda: sums.sample_numpy(10**4, rng=0))
    pairs, lex = cl.Quadratic(np.eye(20, k=1)), cl.Subsets(20, 10, order="lex")
    assert "in cool-lex order" in choices(lambda: lex.largest(pairs))


def test_nothing_is_logged_unless_asked_for(caplog):
    caplog.set_level(logging.INFO)
    cl.DyckWords(12).to_numpy()
    assert not caplog.records


def test_a_function_is_given_its_draws_in_batches():
    batches = []

    def starts_low(rows):
        batches.append(len(rows))
        return rows[:, 0] < 10

    rows = cl.Permutations(100).where(starts_low).sample_numpy(2000, rng=0)
    assert (rows[:, 0] < 10).all()
    assert len(batches) < sum(batches) / 100


def test_a_function_is_asked_once_about_each_object_of_an_array():
    asked = []
    family = cl.Combinations(12, 6).where(lambda rows: asked.extend(rows) or rows[:, 0] == 1)
    assert len(family.to_numpy()) == math.comb(11, 5)
    assert len(asked) == math.comb(12, 6)


def test_a_sum_of_few_items_from_a_large_pool():
    family = cl.Permutations(range(1, 41), 6).where(cl.Linear([1] * 6), equals=40)
    assert family.size == math.factorial(6) * partitions(40 - 21, 6) == 169_200


def partitions(total, most):
    """Into at most so many parts."""
    counts = [1] + [0] * total
    for part in range(1, most + 1):
        for number in range(part, total + 1):
            counts[number] += counts[number - part]
    return counts[total]


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_sums_that_leave_most_items_unused(order):
    rows = cl.Subsets(range(1, 881), 41, order=order).where("sum", equals=880).to_numpy()
    assert len(np.unique(rows, axis=0)) == len(rows) == partitions(880 - 861, 41)
    assert (rows.sum(axis=1) == 880).all()
    family = cl.Multisets(range(201), 200, order=order).where("sum", equals=200)
    assert family.size == partitions(200, 200) == 3_972_999_029_388


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_a_few_members_of_a_family_that_has_no_diagram(order):
    rows = cl.Permutations(40, order=order).where("fixed_points", min=38).to_numpy()
    assert len(np.unique(rows, axis=0)) == len(rows) == 1 + math.comb(40, 2)
    assert ((rows != np.arange(40)).sum(axis=1) <= 2).all()


def test_a_count_that_is_called_off_does_not_burden_the_next_glance(caplog):
    family = cl.Compositions(100, 20).where("descents", max=1)
    family[::-1]
    with caplog.at_level("DEBUG", "coollex"):
        assert family[0] in family
    assert "diagram: made" not in caplog.text


def test_a_few_rare_samples_make_no_tables_of_ranks(caplog):
    weights = np.random.default_rng(1).integers(0, 10**5, 30)
    with caplog.at_level("DEBUG", "coollex"):
        sample = cl.Subsets(weights, 15).where("sum", equals=700_000).sample(30, rng=2)
    assert set(map(sum, sample)) == {700_000}
    assert "tables of ranks: made" not in caplog.text
