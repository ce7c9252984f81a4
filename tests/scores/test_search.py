"""The search for the best objects, against a stable sort of all scores and against solvers."""

import itertools
import logging
import os
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp

import coollex as cl
from catalogue import noting
from coollex import _core
from coollex._scores import searching
from random_rules import random_rules, vectors
from random_scores import in_any_order

FAMILIES = [
    "Subsets(13, 5)",
    "Subsets(12, 9)",
    "Subsets(10)",
    "Subsets(14, range(1, 4))",
    "Subsets(11, range(1, 12, 3))",
    "Combinations(12, 6)",
    "BinaryStrings(11)",
    "BinaryStrings(13, min_ones=10)",
    "BinaryStrings(12, min_ones=3, max_ones=7)",
    "Multisets(6, 6)",
    "Submultisets([0, 0, 1, 2, 2, 2, 3, 4, 4, 5])",
    "Compositions(13, 5)",
    "Compositions(15, 5, min_part=[0, 1, 2, 0, 3], max_part=[9, 1, 9, 6, 12])",
    "Product([-1, 1], repeat=10)",
    "Product([2.5, -1, 4], [10, 20], range(-3, 4), [7], repeat=2)",
    "Product(3, repeat=6, order='gray')",
    "Permutations(4)",
    "Permutations(6)",
    "Permutations(8, 3)",
    "MultisetPermutations([3, 3, 3, 9, 9, 20, 20, 31])",
    "MultisetPermutations([-1] * 5 + [1] * 6)",
    "MultisetPermutations([0, 0, 0, 1, 1, 1, 1, 2], 5)",
    "MultisetPermutations([0] * 3 + [5] * 6, 7)",
    "DyckWords(7)",
    "MotzkinWords(9)",
    "LukasiewiczWords([0, 0, 0, 0, 1, 2, 2, 3])",
    "Partitions(30, 5)",
    "SetPartitions(7)",
    "SetPartitions(8, 3)",
    "SetPartitions(9, sizes=[3, 3, 3])",
    "SetPartitions(8, min_size=2, max_size=4)",
]


def weights(rng, shape):
    """Some kinds tie often, and some only nearly."""
    kinds = [
        lambda: rng.normal(size=shape),
        lambda: rng.random(shape) + 100,
        lambda: rng.integers(-99, 99, shape),
        lambda: rng.integers(0, 2, shape),
        lambda: rng.integers(1, 4, shape) / 10,
        lambda: (rng.random(shape) < 0.1) * np.pi,
        lambda: np.full(shape, 0.1),
        lambda: 2**48 + rng.integers(0, 3, shape),
    ]
    return kinds[rng.integers(len(kinds))]()


def random_objective(family, rng):
    listing, kind = family._spec.listing, rng.integers(4)
    side = listing.dimension
    if kind == 0 and isinstance(family, cl.Permutations):
        return cl.Adjacent(weights(rng, (len(family.items),) * 2), cyclic=bool(rng.integers(2)))
    if kind <= 1 and isinstance(family, (cl.Permutations, cl.MultisetPermutations)):
        return cl.Linear(weights(rng, (side, len(family.items))))
    numbers = weights(rng, side if kind % 2 else (side, side))
    numbers = numbers if numbers.max() < 2**40 or listing.largest_symbol < 2 else numbers % 7
    return cl.Linear(numbers) if kind % 2 else cl.Quadratic(numbers)


def under_conditions(parent, rng):
    family, keep = parent, np.ones(parent.size, bool)
    if rng.random() < 0.2:
        family, keep = random_rules(parent, vectors(parent), rng)
    for _ in range(rng.choice([0, 0, 1, 1, 2, 4])):
        score = random_objective(parent, rng)
        values = parent.scores(score)
        low, high = np.sort(rng.choice(values, 2)).tolist()
        bounds = [{"min": low}, {"max": high}, {"min": low, "max": high}][rng.integers(3)]
        keep &= (values >= bounds.get("min", values)) & (values <= bounds.get("max", values))
        family = family.where(score, **bounds, tolerance=0)
    return family, keep


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("source", FAMILIES)
@pytest.mark.parametrize("rounds", [24, pytest.param(400, marks=pytest.mark.slow)])
def test_it_agrees_with_a_stable_sort(source, rounds):
    rng, searches = np.random.default_rng([len(source), rounds]), 0
    for _ in range(rounds):
        parent = in_any_order(source, rng)
        (family, keep), score = under_conditions(parent, rng), random_objective(parent, rng)
        values, count = parent.scores(score)[keep], int(rng.choice([1, 1, 3, 20, 5000]))
        objects = list(itertools.compress(parent, keep))
        for method, keys in ((family.largest, -values), (family.smallest, values)):
            ranks = np.argsort(keys, kind="stable")[:count].tolist()
            has_ranks = bool(rng.integers(2))
            _core.force_route("Bounds", 2000)
            try:
                with noting(f"{method.__name__} of {family!r} by {score!r}, {count}"):
                    found = method(score, count, ranks=has_ranks)
                    assert found == [
                        (values[it], it if has_ranks else None, objects[it]) for it in ranks
                    ]
            finally:
                searches += bool(_core.force_route(None, 0))
    assert searches >= rounds


def affordable(n, conditions, seed, scale=None):
    rng = np.random.default_rng(seed)
    points, *costs = (
        rng.random((1 + conditions, n))
        if scale is None
        else rng.integers(1, scale, (1 + conditions, n))
    )
    family, bound = cl.Subsets(n, n // 5), 0.08 * n * (scale or 1)
    for cost in costs:
        family = family.where(cl.Linear(cost), max=bound)
    return family, points, np.array(costs), bound


@pytest.mark.parametrize(
    ("n", "conditions", "scale"), [(100, 1, None), (150, 4, None), (200, 2, 5)]
)
def test_a_knapsack_agrees_with_highs(n, conditions, scale):
    family, points, costs, bound = affordable(n, conditions, n, scale)
    rules = [LinearConstraint(costs, ub=bound), LinearConstraint(np.ones(n), n // 5, n // 5)]
    exact = {"mip_rel_gap": 0}
    solved = milp(-points, constraints=rules, integrality=np.ones(n), bounds=(0, 1), options=exact)
    best = family.largest(cl.Linear(points), 50, ranks=False)
    assert best[0].score == pytest.approx(-solved.fun, rel=1e-9)
    assert len({it.object for it in best if it.object in family and it.rank is None}) == 50
    assert [it.score for it in best] == [
        family.statistic(cl.Linear(points), it.object) for it in best
    ]


@pytest.mark.parametrize("scale", [3, 30, 10**9])
@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_an_assignment_agrees_with_scipy(scale, order):
    costs = np.random.default_rng(scale).integers(scale, size=(60, 60))
    family = cl.Permutations(60, order=order)
    best = family.smallest(cl.Linear(costs), 5)
    assert best[0].score == costs[linear_sum_assignment(costs)].sum()
    assert best == sorted(best)
    assert [family[it.rank] for it in best] == [it.object for it in best]


@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
def test_ties_without_number_go_to_the_first_ranks(order):
    for family, score in (
        (cl.Subsets(200, 40, order=order), cl.Quadratic(np.ones((200, 200)) / 10)),
        (cl.BinaryStrings(150, order=order), cl.Quadratic(np.zeros((150, 150)))),
        (cl.Permutations(40, order=order), cl.Linear(np.ones((40, 40)))),
        (cl.Permutations(16, order=order), cl.Adjacent(np.ones((16, 16)), cyclic=True)),
    ):
        assert [it[1:] for it in family.largest(score, 3)] == list(enumerate(family[:3]))


@pytest.mark.parametrize("source", ["Compositions(13, 5", "Multisets(5, 8", "Subsets(12, 5"])
@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
@pytest.mark.parametrize("name", ["inversions", "descents"])
def test_a_condition_on_counts_that_are_read_as_picks(source, order, name):
    family = eval(f"cl.{source}, order={order!r})").where(name, max=2)
    side = family._spec.listing.dimension
    score = cl.Quadratic(np.random.default_rng(0).random((side, side)))
    _core.force_route("Bounds", 2000)
    try:
        [best] = family.largest(score, ranks=False)
    finally:
        _core.force_route(None, 0)
    assert best.score == family.scores(score).max()


def test_decimals_that_tie_are_no_harder_than_ints():
    costs = np.random.default_rng(0).integers(1, 10, (100, 100))
    [best] = cl.Permutations(100).smallest(cl.Linear(costs / 10))
    assert best.score == pytest.approx(costs[linear_sum_assignment(costs)].sum() / 10)


def test_small_relations_bound_a_search_as_sums_do():
    rng = np.random.default_rng(0)
    costs, points = rng.random((100, 100)), cl.Linear(rng.random(60))
    pinned = cl.Permutations(100).where(cl.Relation(lambda item: item == 7, 50))
    [best] = pinned.smallest(cl.Linear(costs), ranks=False)
    costs[50, np.arange(100) != 7] = 1000
    assert list(best.object) == linear_sum_assignment(costs)[1].tolist()
    ruled = summed = cl.Subsets(60)
    for pair in (rng.choice(60, 2, replace=False) for _ in range(100)):
        ruled = ruled.where(cl.Relation(lambda a, b: a + b < 2, pair))
        summed = summed.where(cl.Linear(np.isin(range(60), pair)), max=1)
    assert ruled.largest(points, 3, ranks=False) == summed.largest(points, 3, ranks=False)


def test_planted_optima_are_found():
    rng = np.random.default_rng(0)
    spins = rng.choice([-1, 1], 70)
    qubo = np.outer(spins, spins) * rng.random((70, 70))
    assert cl.BinaryStrings(70).largest(
        cl.Quadratic(qubo - np.diag(qubo.sum(0) + qubo.sum(1)) / 2 + 1e-6 * np.diag(spins))
    )[0].object == tuple(spins > 0)
    teams = rng.permutation(24).reshape(8, 3)
    likes = rng.random((24, 24)) + sum(np.outer(*[np.isin(range(24), team)] * 2) for team in teams)
    [best] = cl.SetPartitions(24, sizes=[3] * 8).largest(cl.Quadratic(likes))
    assert set(map(frozenset, best.object)) == set(map(frozenset, teams.tolist()))
    for cities in (17, 30):
        tour, miles = rng.permutation(cities), rng.integers(10, 99, (cities, cities))
        miles[tour, np.roll(tour, -1)] = 9
        best = cl.Permutations(cities).smallest(cl.Adjacent(miles, cyclic=True), cities + 1)
        assert [it.score == 9 * cities for it in best] == [True] * cities + [False]


@pytest.mark.parametrize("score", [cl.Linear(np.arange(300.0)), cl.Quadratic(np.eye(300))])
def test_conditions_that_exclude_each_other_give_nothing(score):
    a, b = np.random.default_rng(0).random((2, 300))
    family = cl.Subsets(300, 60).where(cl.Linear(a), max=25).where(cl.Linear(b), max=25)
    assert family.where(cl.Linear(a + b), min=51).largest(score) == []


def test_the_warning_about_ranks_names_the_keyword():
    family, points, *_ = affordable(100, 3, 0)
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises(RuntimeWarning, match="ranks=False"),
    ):
        family.largest(cl.Linear(points))
    with pytest.raises(TypeError, match="ranks must be True or False"):
        family.largest(cl.Linear(points), ranks="no")


def test_winners_with_no_ranks_are_drawn():
    family = cl.Subsets([4, 1, 3], 2)
    assert "score 7\n" in str(family.gallery(family.largest("sum", ranks=False)))


class TestLongSearches:
    """They are cut into many runs of a millisecond."""

    family = cl.Subsets(48, 10)
    score = cl.Quadratic(np.random.default_rng(0).integers(-9, 10, (48, 48)))

    @pytest.fixture(scope="class")
    @classmethod
    def wanted(cls):
        return cls.family.largest(cls.score, 10, threads=1)

    @pytest.fixture(autouse=True)
    def short_runs(self, wanted, monkeypatch):
        def begun(job, means):
            best = job.start()
            best.resume([(-(2**63), [], None, [(1.0, [])])], 0)
            if means.checkpoint and means.checkpoint.search:
                best.resume([means.checkpoint.search], 0)
            return searching.search(job, job.start, best, means)

        monkeypatch.setattr(searching, "_RUN_SECONDS", 1e-3)
        monkeypatch.setattr("coollex._scores.jobs.BestJob.shortcut", begun)

    @pytest.mark.parametrize("threads", [1, 2, 5])
    def test_threads_change_nothing(self, wanted, threads):
        assert self.family.largest(self.score, 10, threads=threads) == wanted

    @pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
    def test_it_runs_on_an_executor(self, wanted, kind, monkeypatch):
        with kind(2) as executor:
            submit, tasks = executor.submit, []
            monkeypatch.setattr(executor, "submit", lambda *it: tasks.append(it) or submit(*it))
            assert self.family.largest(self.score, 10, executor=executor) == wanted
        assert len(tasks) >= 2

    def test_it_shows_progress(self, wanted, capsys):
        assert self.family.largest(self.score, 10, progress=True) == wanted
        assert "100%" in capsys.readouterr().err

    def test_it_resumes(self, wanted, tmp_path, monkeypatch, capsys):
        path, runs = tmp_path / "search", itertools.count(1)

        def interrupt(*_):
            if next(runs) % 5 == 0:
                raise KeyboardInterrupt

        monkeypatch.setattr(searching.Pace, "advance", interrupt)
        with pytest.raises(KeyboardInterrupt):
            self.family.largest(self.score, 10, checkpoint=path)
        stored = pickle.loads(path.read_bytes())
        assert (stored["format"], stored["parts"]) == (3, [])
        assert 0 < sum(task[0] for task in stored["search"][3]) < 1
        monkeypatch.undo()
        assert self.family.largest(self.score, 10, checkpoint=path) == wanted
        assert "resumed the search" in capsys.readouterr().err
        assert not os.listdir(tmp_path)


def test_a_search_that_will_take_very_long_says_so(monkeypatch):
    monkeypatch.setattr("coollex._runs.pace._WINDOW_SECONDS", 0.05)
    score = cl.Quadratic(np.random.default_rng(0).normal(size=(200, 200)))
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match="take hours"):
        cl.Subsets(200, 100).largest(score)


def test_where_bounds_do_not_help_it_scans(caplog):
    numbers = np.random.default_rng(0).normal(size=24)
    family, score = cl.Subsets(24, 12), cl.Quadratic(np.outer(numbers, numbers))
    with caplog.at_level(logging.DEBUG, "coollex"):
        assert family.smallest(score)[0].rank == family.scores(score).argmin()
    assert "bounds rule out too little" in caplog.text
