"""A checkpoint never costs a run its work: failing disks, second runs, and awkward values."""

import errno
import os
import signal
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import coollex as cl
import long_run_jobs as jobs
from coollex._runs import checkpoint, lock

WORDS = cl.DyckWords(6)
STARTS = list(range(0, 132, 10))


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_WRITES", 0)
    monkeypatch.setattr(checkpoint, "_WORK_PER_WRITE", 0)
    return tmp_path / "run"


def run(path, func=jobs.starts, family=WORDS, **options):
    return family.map_reduce(func, jobs.extend, rows=10, checkpoint=path, **options)


def failing(number):
    def fail(*args, **keywords):
        raise OSError(number, os.strerror(number))

    return fail


def python(code, *arguments, **options):
    prelude = "import os, sys, coollex as cl, long_run_jobs as jobs\n"
    command = [sys.executable, "-c", prelude + code, *map(str, arguments)]
    return subprocess.Popen(command, cwd=Path(jobs.__file__).parent, text=True, **options)


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("first", [0, 50, 130])
def test_a_failed_write_warns_once_and_the_run_goes_on(path, call, first, monkeypatch):
    def fill_the_disk(rows, start):
        if start == first:
            monkeypatch.setattr(os, call, failing(errno.ENOSPC))
        return [start]

    with pytest.warns(RuntimeWarning, match="could not be updated.*No space") as caught:
        assert run(path, fill_the_disk) == STARTS
    assert len(caught) == 1
    assert not list(path.parent.iterdir())


def test_writing_starts_again_when_it_can(path, monkeypatch):
    real = os.replace

    def hold_the_file(rows, start):
        monkeypatch.setattr(os, "replace", failing(errno.EACCES) if 20 <= start < 50 else real)
        return [start]

    with pytest.warns(RuntimeWarning), pytest.raises(KeyboardInterrupt):
        run(path, jobs.Failing(hold_the_file, 8))
    watched = jobs.Failing(hold_the_file)
    assert (run(path, watched), watched.calls) == (STARTS, STARTS[8:])


def test_a_failed_delete_keeps_the_result_even_where_warnings_are_errors(path, monkeypatch, capsys):
    def forbid_deleting(rows, start):
        monkeypatch.setattr(Path, "unlink", failing(errno.EROFS))
        return [start]

    with warnings.catch_warnings(action="error"):
        assert run(path, forbid_deleting) == STARTS
    assert "could not be deleted" in capsys.readouterr().err


class Unloadable:
    def __reduce__(self):
        return int, ("no number",)


@pytest.mark.parametrize("bad", [lambda: 0, Unloadable()], ids=["dump", "load"])
def test_results_that_would_not_resume_are_never_written(path, bad):
    with pytest.raises(TypeError, match="results of func and combine to pickle and load"):
        run(path, lambda rows, start: [bad])
    assert not list(path.parent.iterdir())

    def bad_from_50(rows, start):
        return [bad if start >= 50 else start]

    with pytest.warns(RuntimeWarning, match="to pickle"), pytest.raises(KeyboardInterrupt):
        run(path, jobs.Failing(bad_from_50, 8))
    watched = jobs.Failing(bad_from_50)
    with pytest.warns(RuntimeWarning, match="to pickle"):
        assert run(path, watched) == [*STARTS[:5], *[bad] * 9]
    assert watched.calls == STARTS[5:]


def test_a_second_run_is_refused_from_any_thread_or_process(path):
    watched = jobs.Failing(jobs.starts)
    code = "cl.DyckWords(6).map_reduce(jobs.starts, jobs.extend, checkpoint=sys.argv[1])"

    def start_others(rows, start):
        if start == 20:
            with ThreadPoolExecutor(1) as thread, pytest.raises(ValueError, match="in use"):
                thread.submit(run, path, watched).result()
            # After that refusal, which must not have released anything.
            with python(code, path, stderr=subprocess.PIPE) as child:
                assert "in use by another run" in child.communicate()[1]
        return [start]

    assert run(path, start_others) == STARTS
    assert not watched.calls
    assert not list(path.parent.iterdir())


KILLED_WITH_A_WORKER_LEFT = """
def starts(rows, start):
    if start == 20:
        if not os.fork():
            sys.stdin.read()
            os._exit(0)
        os.kill(os.getpid(), 9)
    return [start]

starts.__module__ = "long_run_jobs"
cl.DyckWords(6).map_reduce(starts, jobs.extend, rows=10, checkpoint=sys.argv[1])
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_neither_a_killed_run_nor_its_orphans_hold_the_lock(path):
    with python(KILLED_WITH_A_WORKER_LEFT, path, stdin=subprocess.PIPE) as child:
        assert child.wait() == -signal.SIGKILL
        assert len(list(path.parent.iterdir())) == 2
        watched = jobs.Failing(jobs.starts)
        assert run(path, watched) == STARTS
    assert 0 not in watched.calls
    assert not list(path.parent.iterdir())


def test_a_file_system_without_locks(path, monkeypatch):
    monkeypatch.setattr(lock, "_lock", failing(errno.ENOLCK))
    with pytest.warns(RuntimeWarning, match="cannot lock"):
        assert run(path) == STARTS


AWKWARD = """
import collections, decimal, re, numpy as np, pandas as pd, polars as pl, pyarrow as pa

class Settings:
    def __init__(self, n):
        self.names = set("abcdefgh"[n:])

class Tensor(Settings):
    def __eq__(self, other):
        raise RuntimeError("ambiguous")

class Expression(Settings):
    def __eq__(self, other):
        return "an expression"

def loop(n):
    value = [set("abcdefgh"[n:])]
    value.append(value)
    return value

def values(n):
    nan, letters = float("nan"), set("abcdefgh"[n:])
    return [
        Settings(n), Tensor(n), Expression(n), loop(n), {Settings(n), Settings(3), Settings(4)},
        {letter: nan for letter in letters}, {nan: letters}, (decimal.Decimal("NaN"), letters),
        collections.defaultdict(list, {letter: np.arange(2) for letter in letters}),
        (np.random.default_rng(n), letters), (np.ma.masked_equal([n, 5], 5), letters),
        (re.compile("a" * n), letters),
        *((make({"x": [n / 2, nan]}), letters) for make in (pd.DataFrame, pl.DataFrame, pa.table)),
    ]

def attempt(number, value, as_item, die):
    family = cl.Subsets([value if as_item else 0, *range(1, 6)], 2)
    func = jobs.Failing(jobs.starts, 2 if die else None)
    path, key = f"{sys.argv[1]}{number}{as_item}", None if as_item else value
    try:
        assert family.map_reduce(func, jobs.extend, rows=5, checkpoint=path, key=key) == [0, 5, 10]
    except KeyboardInterrupt:
        return "stopped"
    except ValueError as error:
        return "refused" if "another run" in str(error) else repr(error)
    return "resumed" if func.calls == [10] else "repeated"

for n in map(int, sys.argv[3:]):
    print(*{
        attempt(number, value, as_item, sys.argv[2] == "die")
        for number, value in enumerate(values(n)) for as_item in (False, True)
    })
"""


def test_awkward_keys_and_items_resume_in_another_process_and_others_do_not(path):
    def outcomes(seed, *arguments):
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        with python(AWKWARD, path, *arguments, env=environment, stdout=subprocess.PIPE) as child:
            return child.communicate()[0].splitlines()

    assert outcomes("1", "die", 0) == ["stopped"]
    assert outcomes("2", "live", 1, 0) == ["refused", "resumed"]


def test_a_repeated_nan_is_not_taken_for_two(path):
    def family(*nans):
        return cl.MultisetPermutations(np.array(["a", *nans, "b"], object))

    nan = float("nan")
    with pytest.raises(KeyboardInterrupt):
        run(path, jobs.Failing(jobs.starts, 1), family(nan, nan))
    with pytest.raises(ValueError, match="another run"):
        run(path, family=family(nan, float("nan")))
    assert run(path, family=family(nan, nan)) == [0, 10]
