"""`largest`, `smallest` and `distribution` on executors, and across a resume."""

import operator
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster

import coollex as cl
import long_run_jobs as jobs

STORED = Path(__file__).parents[1] / "stored"
NEEDS_NUMPY_2 = pytest.mark.skipif(
    np.__version__.startswith("1."), reason="these files hold arrays that NumPy 2 pickled"
)
MATRIX = cl.Quadratic(np.random.default_rng(0).normal(size=(22, 22)))


def ends_in_a_one(rows):
    return rows[:, -1]


def answers(**options):
    subsets, necklaces = cl.Subsets(22, 11), cl.Necklaces(22, ones=11)
    return [
        subsets.largest(MATRIX, 7, **options),
        subsets[::-3].smallest("sum", 40, **options),
        necklaces.smallest(MATRIX, 3, **options),
        necklaces.distribution("descents", **options),
        cl.BubbleWords(12, ones=6, contains=any)[9:].largest(ends_in_a_one, 3, **options),
        cl.OrderedTrees(12).distribution("height", "leaves", **options),
        cl.MotzkinWords(12).distribution(ends_in_a_one, "peaks", **options),
        cl.Subsets(22, 5, order="lex")[9:].largest(MATRIX, 3, **options),
        cl.Multisets(22, 3, order="colex").smallest(MATRIX, 3, **options),
        cl.Compositions(20, 5).distribution(ends_in_a_one, **options),
        subsets.where("sum", max=100).largest(MATRIX, 3, **options),
        cl.Subsets(22, 4).where(MATRIX, min=0)[5:].distribution("sum", **options),
        cl.DyckWords(9)
        .where("height", max=4)
        .map_reduce(jobs.count, operator.add, rows=99, **options),
        cl.MotzkinWords(9)
        .where(ends_in_a_one, min=1)
        .map_reduce(jobs.count, operator.add, rows=9, **options),
    ]


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_pool_gives_the_same_answers(pool):
    with pool(2) as executor:
        assert answers(executor=executor) == answers()


def test_a_dask_cluster_gives_the_same_answers(tmp_path):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    family = cl.DyckWords(12)
    with cluster, Client(cluster) as client:
        client.run(exec, f"import sys; sys.path += {sys.path!r}", {})
        assert answers(executor=client, checkpoint=tmp_path / "run") == answers()
        best = family.largest(lambda rows: rows[:, :9].sum(axis=1), 3, executor=client)
    assert best == family.largest(cl.Linear([1] * 9 + [0] * 15), 3)


def objects_in(path):
    return pickle.loads(path.read_bytes()[:-32])["parts"][-1][1] if path.exists() else 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize("call", ["largest", "distribution"])
def test_a_killed_run_resumes(call, tmp_path, capsys):
    path = tmp_path / "run"
    code = f"import long_run_jobs as jobs; jobs.ask_to_be_killed({call!r}, {str(path)!r})"
    environment = {**os.environ, "SECONDS_PER_BATCH": "0.05"}
    folder = Path(jobs.__file__).parent
    with subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=environment) as child:
        while objects_in(path) < 1000 and child.poll() is None:
            time.sleep(0.02)
        child.kill()
    assert child.returncode == -signal.SIGKILL
    done = objects_in(path)
    assert jobs.ask_to_be_killed(call, path) == jobs.ask_to_be_killed(call, None)
    assert f"at rank {done}" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@NEEDS_NUMPY_2
def test_a_stored_checkpoint_resumes_only_the_same_question(tmp_path, capsys):
    path = tmp_path / "run"
    shutil.copy(STORED / "largest-format-2.pickle", path)
    family, weights = cl.Combinations(22, 11), np.cos(np.arange(22)).round(3)
    for other in (
        lambda: family.largest(cl.Linear(weights + 1), 3, checkpoint=path),
        lambda: family.largest(cl.Linear(weights), 4, checkpoint=path),
        lambda: family.smallest(cl.Linear(weights), 3, checkpoint=path),
        lambda: family.distribution("descents", checkpoint=path),
        lambda: family.map_reduce(jobs.count, max, rows=1, checkpoint=path),
    ):
        with pytest.raises(ValueError, match="from another run"):
            other()
    score = cl.Linear(list(weights))
    assert family.largest(score, 3, checkpoint=path) == family.largest(score, 3)
    assert "resumed" in capsys.readouterr().err


def test_a_stored_checkpoint_resumes_only_with_the_same_conditions(tmp_path, capsys):
    path = tmp_path / "run"
    shutil.copy(STORED / "checkpoint-of-where-format-2.pickle", path)

    def run(family):
        return family.map_reduce(jobs.count, operator.add, rows=10, checkpoint=path)

    words = cl.DyckWords(7)
    for other in (words, words.where("height", max=4), words.where("peaks", max=3)):
        with pytest.raises(ValueError, match="from another run, with conditions"):
            run(other)
    assert run(words.where("height", max=3)) == 233
    assert "resumed" in capsys.readouterr().err


@NEEDS_NUMPY_2
def test_stored_scores():
    assert pickle.loads((STORED / "scores-format-2.pickle").read_bytes()) == [
        cl.Linear([1, -2]),
        cl.Linear(np.float32([[0.5, 2]])),
        cl.Quadratic([[0.25]]),
        cl.Occurrences("(.)", [2, 0]),
        cl.Scored(1.5, 2, (0, 1)),
        cl.Distribution({(1, 2): 3}),
    ]
