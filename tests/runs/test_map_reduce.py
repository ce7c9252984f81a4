"""`map_reduce` in this process and on `concurrent.futures` executors."""

import functools
import importlib.util
import json
import multiprocessing
import operator
import pickle
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import coollex as cl
import long_run_jobs as jobs
import reference

FAMILIES = [
    cl.DyckWords(6),
    cl.DyckWords(6)[100:3:-7],
    cl.DyckWords(0),
    cl.DyckWords(100)[10**50 :][:40],
    cl.DyckWords(8000)[-20:],
    cl.Combinations(7, 3),
    cl.SchroderWords(4),
    cl.Subsets("abcdefg", 3),
    cl.MultisetPermutations([None, "a", "a", 2.5]),
    cl.BinaryTrees(5),
    cl.Necklaces(12, ones=6),
    cl.LyndonWords(12, ones=5)[50:4:-2],
    cl.BubbleWords(8, ones=4, contains=jobs.necktie),
    cl.BubbleWords(8, ones=4, contains=jobs.necktie)[3:30],
]


@pytest.fixture(scope="module", params=["here", "1 thread", "5 threads", "fork", "spawn"])
def executor(request):
    if request.param == "here":
        yield None
    elif "thread" in request.param:
        with ThreadPoolExecutor(int(request.param[0])) as pool:
            yield pool
    else:
        if request.param not in multiprocessing.get_all_start_methods():
            pytest.skip(f"no {request.param} on this platform")
        with ProcessPoolExecutor(2, multiprocessing.get_context(request.param)) as pool:
            yield pool


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: repr(family)[:30])
def test_every_row_comes_once_in_order_with_its_rank(family, executor):
    expected = list(enumerate(family.to_numpy().tolist()))
    for rows in (None, 1, 7, 10**30):
        assert family.map_reduce(jobs.listed, jobs.extend, rows=rows, executor=executor) == expected


def test_rows_are_those_of_the_reference(executor):
    found = cl.DyckWords(5).map_reduce(jobs.listed, operator.add, rows=4, executor=executor)
    assert [tuple(row) for _, row in found] == reference.dyck_words(5)


@pytest.mark.parametrize("encoding", ["word", "positions", "parents", "children"])
def test_kept_batches_are_those_of_batches(encoding, executor):
    trees = cl.BinaryTrees(6)
    found = trees.map_reduce(jobs.kept, operator.add, rows=9, encoding=encoding, executor=executor)
    for ours, theirs in zip(found, trees.batches(9, encoding=encoding), strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


def test_default_batches_are_those_of_batches(executor):
    words = cl.DyckWords(12)
    lengths = [len(batch) for batch in words.batches()]
    expected = np.cumsum([0, *lengths[:-1]]).tolist()
    assert words.map_reduce(jobs.starts, operator.add, executor=executor) == expected


def test_func_may_overwrite_its_rows():
    def vandal(rows, start):
        found = jobs.listed(rows, start)
        rows[...] = 9
        return found

    words = cl.DyckWords(7)
    assert words.map_reduce(vandal, operator.add, rows=5) == jobs.listed(words.to_numpy(), 0)


def test_grouping_is_pairwise(executor):
    found = cl.DyckWords(4).map_reduce(
        jobs.starts, jobs.bracket, rows=2, initial="i", executor=executor
    )
    assert found == "(i ((([0] [2]) ([4] [6])) (([8] [10]) [12])))"


@pytest.mark.parametrize("rows", [1, 3, 100])
def test_grouping_is_the_same_on_every_executor(rows, executor):
    run = functools.partial(cl.DyckWords(9).map_reduce, rows=rows)
    assert run(jobs.starts, jobs.bracket, executor=executor) == run(jobs.starts, jobs.bracket)
    assert run(jobs.roots, operator.add, executor=executor) == run(jobs.roots, operator.add)


def test_initial_comes_first_and_is_not_changed(executor):
    initial = ["first"]
    found = cl.DyckWords(3).map_reduce(
        jobs.starts, jobs.extend, rows=2, initial=initial, executor=executor
    )
    assert (found, initial) == (["first", 0, 2, 4], ["first"])


@pytest.mark.parametrize("initial", [None, object(), memoryview(b"no copy")])
def test_initial_may_be_a_sentinel(initial):
    def combine(left, right):
        return right if left is initial else left + right

    assert cl.DyckWords(4).map_reduce(jobs.count, combine, rows=3, initial=initial) == 14


@pytest.mark.parametrize("family", [cl.Combinations(2, 3), cl.DyckWords(4)[5:5]], ids=repr)
def test_an_empty_family_needs_initial(family, executor):
    with pytest.raises(ValueError, match=r"is empty.*initial="):
        family.map_reduce(jobs.count, operator.add, executor=executor)
    assert family.map_reduce(jobs.count, operator.add, initial=None, executor=executor) is None


def test_an_exception_names_the_ranks_of_the_first_failing_batch(executor):
    with pytest.raises(ZeroDivisionError, match="no score") as caught:
        cl.DyckWords(30)[5:].map_reduce(jobs.fail_from_70, operator.add, rows=10, executor=executor)
    assert caught.value.__notes__ == ["map_reduce stopped in func, on ranks 70 to 79"]
    assert cl.DyckWords(4).map_reduce(jobs.count, operator.add, executor=executor) == 14


def test_an_exception_that_drops_its_notes_still_names_ranks(executor):
    with pytest.raises(json.JSONDecodeError, match="ranks 0 to 4"):
        cl.DyckWords(4).map_reduce(
            jobs.fail_and_lose_notes, operator.add, rows=5, executor=executor
        )


def test_an_exception_in_combine_names_a_rank(executor):
    with pytest.raises(TypeError, match=r"in combine.*rank 5"):
        cl.DyckWords(4).map_reduce(jobs.starts, operator.sub, rows=5, executor=executor)


def test_stop_iteration_in_func_is_not_taken_for_the_end():
    with pytest.raises(StopIteration):
        cl.DyckWords(4).map_reduce(jobs.Failing(jobs.count, 1, StopIteration), max, rows=2)


def test_a_family_too_large_to_count_starts(executor):
    with pytest.raises(ZeroDivisionError, match="ranks 70 to 70"):
        cl.DyckWords(600_000).map_reduce(jobs.fail_from_70, max, executor=executor)


def test_tasks_are_small_to_send_few_in_flight_and_cancelled_on_error():
    recorder = jobs.Recorder(workers=2)
    with pytest.raises(ZeroDivisionError):
        cl.DyckWords(25).map_reduce(jobs.fail_from_70, operator.add, rows=1, executor=recorder)
    assert max(len(pickle.dumps(task)) for task in recorder.tasks) < 500
    assert 2 < recorder.most_pending <= 6
    assert all(future.done() for future in recorder.futures)
    assert sum(future.cancelled() for future in recorder.futures) == 5


def test_a_task_covers_many_cheap_batches():
    recorder = jobs.Recorder()
    assert cl.DyckWords(10).map_reduce(jobs.count, operator.add, rows=1, executor=recorder) == 16796
    assert 4 <= len(recorder.tasks) < 500


def test_a_task_that_turns_slow_hands_back_its_batches(monkeypatch):
    clock, scored = [0.0], Counter()

    def turns_slow(rows, start):
        clock[0] += 0.1 if 2000 <= start < 3000 else 1e-5
        scored[sum(future.done() for future in recorder.futures)] += start in range(2000, 3000)
        return [start]

    recorder, words = jobs.Recorder(), cl.DyckWords(9)
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])
    found = words.map_reduce(turns_slow, jobs.bracket, rows=1, executor=recorder)
    assert found == words.map_reduce(jobs.starts, jobs.bracket, rows=1)
    assert scored.total() == 1000
    assert max(scored.values()) <= 11
    assert recorder.most_pending <= 18


def test_a_bubble_language_is_walked_once_in_this_process():
    tests = Counter()

    def contains(word):
        tests[phase] += 1
        return jobs.necktie(word)

    phase = "setup"
    first, second = (cl.BubbleWords(12, ones=6, contains=contains) for _ in range(2))
    phase = "loop"
    size = sum(map(len, first.batches(10)))
    phase = "map_reduce"
    assert second.map_reduce(jobs.count, operator.add, rows=10) == size
    assert tests["map_reduce"] < 1.1 * tests["loop"]


def test_a_dead_worker_is_reported_with_ranks(tmp_path):
    func = functools.partial(jobs.die_once, tmp_path / "died", 0)
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        pytest.raises(BrokenExecutor, match="task for ranks 0 to 9"),
    ):
        cl.DyckWords(8).map_reduce(func, operator.add, rows=10, executor=pool)


def test_a_process_pool_refuses_a_lambda_at_once():
    with ProcessPoolExecutor(1) as pool, pytest.raises(TypeError, match="top level of a module"):
        cl.DyckWords(4).map_reduce(lambda rows, start: 1, operator.add, executor=pool)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"func": 3}, TypeError, "func must be a function, not int"),
        ({"combine": "sum"}, TypeError, "combine must be a function, not str"),
        ({"rows": 0}, ValueError, "rows must be at least 1"),
        ({"rows": 1.5}, TypeError, "rows must be an int"),
        ({"encoding": "parents"}, ValueError, "no encoding 'parents'"),
        ({"executor": 4}, TypeError, "executor must be .* not int"),
        ({"checkpoint": True}, TypeError, "checkpoint must be a path, not bool"),
        ({"rows": 10**15}, MemoryError, "batches"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        cl.DyckWords(40).map_reduce(**{"func": jobs.count, "combine": max, **arguments})


def test_importing_the_package_loads_none_of_the_machinery():
    heavy = {"concurrent.futures", "coollex._runs.map_reduce", "dask", "distributed", "tqdm"}
    assert all(map(importlib.util.find_spec, heavy))
    code = f"import sys, coollex; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
