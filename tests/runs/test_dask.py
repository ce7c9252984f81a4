"""`map_reduce` on a Dask cluster of worker processes, and `to_dask`."""

import asyncio
import functools
import operator
import sys
import threading
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster

import coollex as cl
import long_run_jobs as jobs

FAMILIES = [
    cl.DyckWords(6),
    cl.DyckWords(6)[100:3:-7],
    cl.DyckWords(0),
    cl.DyckWords(8000)[-20:],
    cl.SchroderWords(4),
    cl.Subsets("abcdefg", 3),
    cl.Subsets(np.arange(12.0).reshape(6, 2), 3),
    cl.MultisetPermutations([None, "a", "a", 2.5]),
    cl.OrderedTrees(6),
    cl.Necklaces(12, ones=6),
    cl.BubbleWords(8, ones=4, contains=lambda word: word >= word[::-1]),
]
each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: repr(family)[:18])


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves its health checks even without a dashboard.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster, set_as_default=False, timeout=120) as client:
        yield client


@each_family
def test_map_reduce_sees_every_row_in_order(client, family):
    found = family.map_reduce(jobs.listed, jobs.extend, rows=7, executor=client)
    assert found == list(enumerate(family.to_numpy().tolist()))


def test_grouping_is_that_of_one_process(client):
    run = functools.partial(cl.DyckWords(9).map_reduce, rows=3)
    assert run(jobs.starts, jobs.bracket, executor=client) == run(jobs.starts, jobs.bracket)
    assert run(jobs.roots, operator.add, executor=client) == run(jobs.roots, operator.add)


def test_lambdas_and_arrays_added_in_place(client):
    words = cl.DyckWords(9)
    found = words.map_reduce(
        lambda rows, start: rows.sum(axis=0), operator.iadd, rows=50, executor=client
    )
    np.testing.assert_array_equal(found, words.to_numpy().sum(axis=0))


def test_a_client_as_a_standard_executor(client):
    executor = client.get_executor()
    assert cl.DyckWords(6).map_reduce(jobs.count, operator.add, rows=9, executor=executor) == 132


def test_an_exception_names_its_ranks_and_leaves_no_tasks(client):
    with pytest.raises(ZeroDivisionError, match="in func, on ranks 70 to 79"):
        cl.DyckWords(8000).map_reduce(jobs.fail_from_70, operator.add, rows=10, executor=client)
    deadline = time.monotonic() + 120
    while any(client.processing().values()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(client.processing().values())


def test_a_checkpoint_moves_from_one_process_to_a_cluster(client, tmp_path, capsys):
    run = functools.partial(cl.DyckWords(8).map_reduce, combine=jobs.bracket, rows=7)
    with pytest.raises(KeyboardInterrupt):
        run(jobs.Failing(jobs.starts, 21), checkpoint=tmp_path / "run")
    found = run(jobs.starts, checkpoint=tmp_path / "run", executor=client, progress=True)
    assert found == run(jobs.starts)
    said = capsys.readouterr().err
    assert "at rank 147" in said
    assert "1.43k/1.43k" in said


def test_an_array_is_computed_on_the_cluster(client):
    for family in FAMILIES:
        found = client.compute(family.to_dask(16)).result()
        np.testing.assert_array_equal(found, family.to_numpy(), strict=True)


def test_a_worker_killed_in_mid_run_changes_nothing(client, tmp_path):
    func = functools.partial(jobs.die_once, tmp_path / "died", 2500)
    found = cl.DyckWords(9).map_reduce(func, jobs.extend, rows=10, executor=client)
    assert (tmp_path / "died").exists()
    assert found == list(range(0, 4862, 10))
    client.wait_for_workers(2, timeout=120)


def test_an_asynchronous_client_is_refused(client):
    async def attempt():
        address = client.scheduler.address
        async with Client(address, asynchronous=True, set_as_default=False) as other:
            cl.DyckWords(4).map_reduce(jobs.count, max, executor=other)

    with pytest.raises(ValueError, match="asynchronous=False"):
        asyncio.run(attempt())


@each_family
@pytest.mark.parametrize("rows", [None, 5, 10**30])
def test_to_dask_holds_the_rows(family, rows):
    lazy, expected = family.to_dask(rows), family.to_numpy()
    assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
    np.testing.assert_array_equal(lazy.compute(), expected, strict=True)


def test_to_dask_of_an_empty_family():
    assert cl.Combinations(2, 3).to_dask().compute().shape == (0, 2)


def test_to_dask_computes_only_what_is_asked():
    words = cl.DyckWords(21)
    lazy = words.to_dask()
    assert lazy.shape == (words.size, 42)
    assert lazy.chunksize == (2**25 // 42, 42)
    assert tuple(lazy[10**10].compute()) == words[10**10]


def test_arrays_share_a_name_only_if_they_are_the_same():
    words = cl.DyckWords(5)
    assert words.to_dask(4).name == cl.DyckWords(5).to_dask(4).name
    others = [
        words.to_dask(4),
        words.to_dask(5),
        words[::-1].to_dask(4),
        cl.Subsets("abc", 2).to_dask(),
        cl.Subsets("abd", 2).to_dask(),
        cl.BubbleWords(4, ones=2, contains=lambda word: True).to_dask(),
        cl.BubbleWords(4, ones=2, contains=lambda word: word[0]).to_dask(),
    ]
    assert len({lazy.name for lazy in others}) == len(others)


def test_items_that_do_not_pickle_work_on_threads():
    locks = [threading.Lock() for _ in range(3)]
    assert cl.Subsets(locks, 2).to_dask().compute()[-1].tolist() == locks[:2]


@pytest.mark.parametrize(
    ("family", "rows"),
    [
        (cl.DyckWords(30), None),
        (cl.DyckWords(8000), None),
        (cl.DyckWords(600_000), None),
        (cl.DyckWords(12)[:100_001], 1),
    ],
    ids=["large", "huge", "uncountable", "just over"],
)
def test_too_many_chunks_are_refused(family, rows):
    with pytest.raises(ValueError, match=r"more than 100,000 chunks.*slice.*map_reduce"):
        family.to_dask(rows)


def test_bad_chunk_sizes():
    with pytest.raises(ValueError, match="rows must be at least 1"):
        cl.DyckWords(4).to_dask(0)
    with pytest.raises(TypeError, match="rows must be an int"):
        cl.DyckWords(4).to_dask("auto")
    with pytest.raises(MemoryError, match="a chunk of"):
        cl.DyckWords(30).to_dask(10**15)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.array", None)
    with pytest.raises(ImportError, match=r"coollex\[dask\]"):
        cl.DyckWords(4).to_dask()


def test_the_executor_of_a_client_is_as_large_as_its_cluster(client, monkeypatch):
    from coollex._runs.executors import Workers

    monkeypatch.setattr(client, "nthreads", lambda: {"a": 40, "b": 24})
    assert Workers(client.get_executor()).count() == 64
