"""Checkpoints: resuming after errors, Ctrl-C and kills, and refusing other files."""

import contextlib
import errno
import functools
import hashlib
import itertools
import operator
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import coollex as cl
import long_run_jobs as jobs
from coollex._runs import checkpoint, executors, fold, map_reduce
from coollex._runs import run as run_module

STORED = Path(__file__).parents[1] / "stored"
WORDS = cl.DyckWords(6)
STARTS = list(range(0, 132, 10))


class Token:
    """An item that equals only itself."""

    def __init__(self, name):
        self.name = name


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.checkpoint"


@pytest.fixture
def write_always(monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_WRITES", 0)
    monkeypatch.setattr(checkpoint, "_WORK_PER_WRITE", 0)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


def run(path, family=WORDS, func=jobs.starts, combine=jobs.extend, rows=10, **options):
    return family.map_reduce(func, combine, rows=rows, checkpoint=path, **options)


def interrupt(path, at=5, func=jobs.starts, **options):
    with pytest.raises(KeyboardInterrupt):
        run(path, func=jobs.Failing(func, at), **options)


def batches_in(path):
    return pickle.loads(path.read_bytes())["parts"][-1][1] if path.exists() else 0


def assert_refused(path, reason, **options):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"cannot resume from .*{reason}"):
        run(path, **options)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_success_leaves_no_file_and_says_nothing(path, capsys):
    assert run(str(path)) == STARTS
    assert not list(path.parent.iterdir())
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError, SystemExit])
@pytest.mark.parametrize("at", [1, 5, 8, 13])
def test_a_resume_starts_at_the_batch_that_failed(path, at, error, capsys):
    with pytest.raises(error):
        run(path, func=jobs.Failing(jobs.starts, at, error))
    watched = jobs.Failing(jobs.starts)
    assert run(path, func=watched) == STARTS
    assert watched.calls == STARTS[at:]
    assert f"resumed from {path} at rank {10 * at}\n" in capsys.readouterr().err
    assert not list(path.parent.iterdir())


def test_a_failure_in_the_first_batch_leaves_nothing_to_resume(path):
    interrupt(path, at=0)
    assert not list(path.parent.iterdir())


@pytest.mark.parametrize("at", range(len(STARTS)))
@pytest.mark.parametrize("executor", [None, jobs.Recorder()], ids=["here", "executor"])
def test_a_combine_that_mutates_and_then_fails_counts_nothing_twice(path, at, executor):
    initial = ["first"]
    with pytest.raises(KeyboardInterrupt):
        run(path, combine=jobs.Failing(jobs.extend, at), initial=initial, executor=executor)
    assert run(path, initial=initial) == ["first", *STARTS]


@pytest.mark.usefixtures("write_always")
@pytest.mark.parametrize("executor", [None, jobs.Recorder], ids=["here", "executor"])
# An interrupt can fall between opening a file and the `with` that would close it.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_ctrl_c_at_every_line_counts_nothing_twice(path, executor):
    files = {
        module.__file__ for module in (fold, map_reduce, run_module, checkpoint, executors, jobs)
    }

    def trace(frame, event, argument):
        if frame.f_code.co_filename not in files:
            return None
        if event == "line" and next(lines) == moment:
            raise KeyboardInterrupt
        return trace

    def interrupted():
        with contextlib.suppress(KeyboardInterrupt):
            sys.settrace(trace)
            try:
                attempt(executor=executor and executor())
            finally:
                sys.settrace(None)

    initial = ["first"]
    attempt = functools.partial(run, path, rows=30, initial=initial)
    for moment in itertools.count():
        lines = itertools.count()
        # Raising from a tracer can leave a stale "current exception", so the thread is thrown away.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(interrupted).result()
        assert attempt() == ["first", 0, 30, 60, 90, 120]
        if next(lines) <= moment:
            break
    assert moment > 100


@pytest.mark.parametrize(("func", "combine"), [(jobs.starts, jobs.bracket), (jobs.roots, np.add)])
def test_resumes_on_other_executors_keep_the_grouping(path, func, combine):
    options = {"family": cl.DyckWords(8), "func": func, "combine": combine, "rows": 3}
    interrupt(path, at=37, **options)
    interrupt(path, at=200, executor=jobs.Recorder(3), **options)
    assert batches_in(path) > 37
    with ThreadPoolExecutor(2) as pool:
        assert run(path, executor=pool, **options) == run(None, **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: cl.DyckWords(8000)[-1:-60:-2],
        lambda: cl.Necklaces(12, ones=6),
        lambda: cl.BubbleWords(8, ones=4, contains=lambda word: word >= word[::-1]),
        lambda: cl.OrderedTrees.with_content([2, 2, 1, 0, 0, 0]),
        lambda: cl.Subsets([Token(name) for name in "abcdef"], 3),
        lambda: cl.Subsets(np.array([0.5, np.nan, 2, 3, 4, 5]), 3),
        lambda: cl.Subsets([np.arange(n) for n in range(6)], 3),
        lambda: cl.MultisetPermutations([{1}, {1}, None, float("nan")]),
    ],
)
def test_a_family_made_anew_resumes(path, make):
    interrupt(path, at=2, family=make(), rows=3, key={"weights": np.arange(3)})
    watched = jobs.Failing(jobs.starts)
    found = run(path, make(), watched, rows=3, key={"weights": np.arange(3)})
    assert found == list(range(0, make().size, 3))
    assert watched.calls == found[2:]


def test_a_family_too_large_to_count_resumes(path):
    options = {"family": cl.DyckWords(600_000), "rows": 1}
    interrupt(path, at=2, **options)
    interrupt(path, at=3, **options)
    assert batches_in(path) == 5


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"family": cl.DyckWords(7)}, r"family DyckWords\(6\), not DyckWords\(7\)"),
        ({"family": cl.BinaryTrees(6)}, "family DyckWords"),
        ({"family": WORDS[1:]}, r"ranks those of the whole family, not \[1:132\]"),
        ({"family": WORDS[::-1]}, "ranks"),
        ({"rows": 11}, "rows 10, not 11"),
        ({"encoding": "positions"}, "encoding 'word', not 'positions'"),
        ({"func": jobs.listed}, "func long_run_jobs.starts, not long_run_jobs.listed"),
        ({"func": functools.partial(jobs.starts)}, "func"),
        ({"combine": operator.add}, "combine long_run_jobs.extend, not operator.add"),
        ({"key": "second try"}, "key None, not 'second try'"),
    ],
)
def test_another_run_is_refused(path, change, reason):
    interrupt(path)
    assert_refused(path, f"another run, with {reason}", **change)
    assert run(path) == STARTS


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (cl.Subsets("abcd", 2), cl.Subsets("abce", 2)),
        (cl.Subsets([1, 2, 3], 2), cl.Subsets([1.0, 2.0, 3.0], 2)),
        (cl.Subsets(np.arange(4), 2), cl.Subsets(np.arange(4, dtype=np.int8), 2)),
        (cl.Subsets([*map(Token, "abc")], 2), cl.Subsets([*map(Token, "abd")], 2)),
        (cl.MultisetPermutations({None: 4, "a": 4}), cl.MultisetPermutations({"a": 4, None: 4})),
        (
            cl.BubbleWords(6, ones=3, contains=jobs.necktie),
            cl.BubbleWords(6, ones=3, contains=lambda word: True),
        ),
    ],
)
def test_other_items_are_another_run(path, first, second):
    interrupt(path, at=1, family=first, rows=1)
    assert_refused(path, "another run, with family", family=second, rows=1)


def test_every_damaged_byte_and_every_truncation_is_refused(path):
    interrupt(path)
    good = path.read_bytes()
    for at in range(1, len(good)):
        for bad in (good[:at], good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]):
            path.write_bytes(bad)
            assert_refused(path, "damaged")


def sealed(body):
    return body + hashlib.sha256(body).digest()


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "it is empty"),
        (b"my thesis\n" * 10, "not a checkpoint"),
        (pickle.dumps({"format": 1}), "not a checkpoint"),
        (sealed(pickle.dumps({"format": 4})), "format 4.*a later release"),
        (sealed(b"clong_run_jobs\nRenamed\n."), "cannot be loaded.*Renamed"),
    ],
)
def test_other_files_are_refused(path, data, reason):
    path.write_bytes(data)
    assert_refused(path, reason)


def test_a_path_that_cannot_be_written_fails_before_any_work(tmp_path):
    watched = jobs.Failing(jobs.starts)
    with pytest.raises(FileNotFoundError, match=r"cannot write the checkpoint.*missing"):
        run(tmp_path / "missing" / "run", func=watched)
    with pytest.raises(IsADirectoryError):
        run(tmp_path, func=watched)
    assert not watched.calls


def test_what_does_not_pickle_fails_early(path):
    with pytest.raises(TypeError, match="needs key and the family's items to pickle"):
        run(path, key=lambda: 0)
    watched = jobs.Failing(lambda rows, start: [lambda: 0])
    with pytest.raises(TypeError, match="needs the results of func and combine to pickle"):
        run(path, func=watched)
    assert watched.calls == [0]
    assert not list(path.parent.iterdir())


def test_a_full_disk_keeps_the_last_file_and_the_first_exception(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left")

    def fill_the_disk(rows, start):
        if start == 10:
            patch.setattr(os, "fsync", full)
            patch.setattr(time, "monotonic", lambda: 0.0)
        return [start]

    with monkeypatch.context() as patch, pytest.raises(KeyError, match="could not be updated"):
        run(path, func=jobs.Failing(fill_the_disk, 3, KeyError))
    assert list(path.parent.iterdir()) == [path]
    assert batches_in(path) == 1


def test_it_is_written_once_a_second(path, monkeypatch):
    seen = []

    def quarter_second(rows, start):
        seen.append(batches_in(path))
        return [start]

    monkeypatch.setattr(time, "monotonic", lambda: len(seen) / 4)
    run(path, func=quarter_second)
    assert seen == [0, 1, 1, 1, 1, 5, 5, 5, 5, 9, 9, 9, 9, 13]


@pytest.mark.parametrize("threads", [0, 2])
@pytest.mark.alone
def test_real_kills_and_a_real_ctrl_c(path, threads):
    command = [sys.executable, "-c", "import long_run_jobs as j; j.main()", path, str(threads)]
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        before = batches_in(path)
        environment = {**os.environ, "SECONDS_PER_BATCH": "0.03"}
        with subprocess.Popen(
            command, cwd=Path(jobs.__file__).parent, env=environment, stderr=subprocess.PIPE
        ) as child:
            try:
                # Past the write that follows the first result.
                while batches_in(path) <= before + 1 and child.poll() is None:
                    time.sleep(0.02)
                child.send_signal(number)
                errors = child.communicate(timeout=120)[1]
            finally:
                child.kill()
        assert child.returncode == -number, errors
        assert (b"resumed" in errors) == (before > 0)
    expected = list(range(0, jobs.KILLED_FAMILY.size, jobs.KILLED_ROWS))
    assert jobs.run_to_be_killed(path, 0) == expected
    assert not list(path.parent.iterdir())


def test_format_1_resumes(path):
    shutil.copy(STORED / "checkpoint-format-1.pickle", path)
    watched = jobs.Failing(jobs.starts)
    family = cl.DyckWords(50, k=3)[10**30 : 10**30 + 200 : 2]
    found = run(path, family, watched, rows=7, encoding="positions", key=("stored", 1))
    assert found == list(range(0, 100, 7))
    assert watched.calls == [77, 84, 91, 98]


def test_the_file_holds_only_parameters_ranks_and_results(path):
    interrupt(path, at=3, family=WORDS[2:100], key="k")
    assert path.read_bytes() == sealed(path.read_bytes()[:-32])
    assert pickle.loads(path.read_bytes()) == {
        "format": 1,
        "run": {
            "family": ("DyckWords", (6,), {}),
            "ranks": range(2, 100),
            "rows": 10,
            "encoding": "word",
            "func": "long_run_jobs.starts",
            "combine": "long_run_jobs.extend",
            "key": "k",
        },
        "parts": [(0, 2, [0, 10]), (2, 3, [20])],
    }


def test_a_stored_checkpoint_that_names_one_of_our_methods_resumes(path):
    def func(rows, start):
        return [start]

    func.__module__, func.__qualname__ = "stored", "func"
    shutil.copy(STORED / "checkpoint-of-a-method-format-1.pickle", path)
    words = cl.BubbleWords(8, ones=4, contains=cl.DyckWords(4).__contains__)
    # The stored run negated its results.
    assert words.map_reduce(func, operator.add, rows=3, checkpoint=path) == [0, -3, 6, 9, 12]
