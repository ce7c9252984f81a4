"""The rows of the benchmark for the search. Each row adds up several instances, and our side makes
its family anew."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

import coollex as cl
from coollex import _core
from harness import Case, Pair

SECTION = "Search"
SEEDS = range(3)
Solver = Callable[..., float]


def _all_of(ours: Solver, theirs: Solver, instances: Sequence[tuple[Any, ...]]) -> Pair:
    for instance in instances:
        if not math.isclose(ours(*instance), theirs(*instance), rel_tol=1e-5):
            raise AssertionError(f"the sides disagree: {ours(*instance)}, {theirs(*instance)}")
    sides = (lambda solve=solve: [solve(*it) for it in instances] for solve in (ours, theirs))
    return Pair(next(sides), next(sides), len(instances), len(instances))


def _whole(numbers: NDArray[Any], is_real: bool) -> NDArray[Any]:
    return numbers if is_real else np.rint(1000 * numbers).astype(np.int64)


def _best_affordable(count: int, k: int, points: Any, costs: Any, bounds: Any) -> float:
    family = cl.Subsets(len(points), k)
    for cost, bound in zip(costs, bounds, strict=True):
        family = family.where(cl.Linear(cost), max=bound)
    return family.largest(cl.Linear(points), count, ranks=False, threads=1)[0].score


def _by_cp_sat(k: int, points: Any, costs: Any, bounds: Any) -> float:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in points]
    total = partial(cp_model.LinearExpr.weighted_sum, x)
    model.add(sum(x) == k)
    for cost, bound in zip(costs, bounds, strict=True):
        model.add(total(cost.tolist()) <= int(bound))
    model.maximize(total(points.tolist()))
    solver.parameters.num_workers = 1
    solver.solve(model)
    return float(solver.objective_value)


def knapsacks(n: int, conditions: int, is_real: bool, count: int, by_highs: bool) -> Pair:
    from baselines import best_by_highs, knapsack

    instances = (knapsack(n, conditions, seed) for seed in SEEDS)
    scaled = [(k, *(_whole(it, is_real) for it in numbers)) for k, *numbers in instances]
    return _all_of(
        partial(_best_affordable, count), best_by_highs if by_highs else _by_cp_sat, scaled
    )


def _matrix(n: int, kind: str, seed: int) -> NDArray[Any]:
    rng = np.random.default_rng(seed)
    if kind == "distances":
        places = rng.random((n, 2))
        return np.asarray(np.linalg.norm(places[:, None] - places, axis=2))
    signed = rng.normal(size=(n, n))
    return _whole((signed + signed.T) / 100, kind == "signed reals")


def _best_pairs(matrix: NDArray[Any], k: int, costs: Any = None) -> float:
    family = cl.Subsets(len(matrix), k)
    if costs is not None:
        family = family.where(cl.Linear(costs), max=0.4 * k)
    return family.largest(cl.Quadratic(matrix), ranks=False, threads=1)[0].score


def quadratic(n: int, k: int, kind: str) -> Pair:
    from baselines import best_quadratic

    def theirs(matrix: NDArray[Any], k: int) -> float:
        return best_quadratic(matrix.astype(float), k)

    return _all_of(_best_pairs, theirs, [(_matrix(n, kind, seed), k) for seed in SEEDS])


def with_budget(n: int, k: int, kind: str) -> Pair:
    instances = [(_matrix(n, kind, it), np.random.default_rng(it + 9).random(n)) for it in SEEDS]
    return Pair(
        lambda: [_best_pairs(matrix, k, costs) for matrix, costs in instances],
        lambda: [_best_pairs(matrix, k) for matrix, _ in instances],
        len(instances),
        len(instances),
    )


def assignments(is_real: bool, count: int) -> Pair:
    from scipy.optimize import linear_sum_assignment

    def ours(costs: NDArray[Any]) -> float:
        return cl.Permutations(len(costs)).smallest(cl.Linear(costs), count, threads=1)[0].score

    def theirs(costs: NDArray[Any]) -> float:
        return float(costs[linear_sum_assignment(costs)].sum())

    tables = (np.random.default_rng(seed).random((100, 100)) for seed in SEEDS)
    return _all_of(ours, theirs, [(_whole(table, is_real),) for table in tables])


def no_pruning(family: Any, score: Any) -> Pair:
    def scan() -> object:
        # While any route is forced, there is no search.
        _core.force_route("Form", family.size)
        try:
            return family.largest(score, 3, threads=1)
        finally:
            _core.force_route(None, 0)

    return Pair(partial(family.largest, score, 3, threads=1), scan)


def _hard_to_bound() -> Iterator[tuple[str, Any, Any]]:
    rng = np.random.default_rng(0)
    yield "all ties", cl.Subsets(30, 15), cl.Quadratic(np.ones((30, 30)))
    numbers = rng.random(27)
    yield (
        "a square of a sum",
        cl.Product([-1, 1], repeat=24),
        cl.Quadratic(-np.outer(*[numbers[:24]] * 2)),
    )
    balance = numbers - numbers.mean()
    yield "an even split", cl.Subsets(27, 13), cl.Quadratic(-np.outer(balance, balance))


def search_cases() -> Iterator[Case]:
    for n, conditions in ((50, 1), (50, 3), (100, 1), (100, 5), (300, 1), (300, 3)):
        for is_real in (True, False):
            what = f"{n // 5} of {n} items, {conditions} {'real' if is_real else 'integer'} budget"
            what += "s" * (conditions > 1)
            make = partial(knapsacks, n, conditions, is_real)
            yield Case(SECTION, f"the best {what}", "HiGHS", 0.1, partial(make, 1, True))
            if is_real:
                beside = "HiGHS, for only the best"
                yield Case(SECTION, f"the 100 best {what}", beside, 0.5, partial(make, 100, True))
            elif find_spec("ortools"):
                work = f"the best {what}, again"
                yield Case(SECTION, work, "CP-SAT", 0.1, partial(make, 1, False))
    for n, k in ((56, 9), (34, 15), (100, 8)):
        for kind in ("signed reals", "signed integers", "distances"):
            work = f"`Quadratic` of {kind} on {k} of {n} items"
            yield Case(
                SECTION, work, "branch and bound in Numba", 0.5, partial(quadratic, n, k, kind)
            )
            if kind != "signed integers":
                beside = "the same with no budget"
                yield Case(
                    SECTION, f"{work}, under a budget", beside, 2, partial(with_budget, n, k, kind)
                )
    for is_real in (True, False):
        for count, target in ((1, 5), (100, 100)):
            best = "best" if count == 1 else f"{count} best"
            work = f"the {best} of 100 by 100 {'real' if is_real else 'integer'} assignments"
            beside = "`linear_sum_assignment`"
            yield Case(SECTION, work, beside, target, partial(assignments, is_real, count))
    for name, family, score in _hard_to_bound():
        work = f"a `Quadratic` that bounds cannot help: {name}"
        yield Case(SECTION, work, "the scan", 1.2, partial(no_pruning, family, score))
