"""Progress bars, at every size."""

import operator
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import coollex as cl
import long_run_jobs as jobs
from coollex._base.progress import time_left
from coollex._scores import passes

pytestmark = pytest.mark.filterwarnings("error")

RATE = r"[\d.]+[kMG]?( objects/s|s/ objects)"


def last_bar(capsys):
    printed = capsys.readouterr()
    assert not printed.out
    return printed.err.strip().split("\r")[-1]


def on_threads(family):
    with ThreadPoolExecutor(2) as pool:
        return family.map_reduce(jobs.count, operator.add, rows=9, executor=pool, progress=True)


RUNS = [
    lambda family: sum(map(len, family.batches(9, progress=True))),
    lambda family: family.map_reduce(jobs.count, operator.add, rows=9, progress=True),
    on_threads,
    lambda family: family.distribution("descents", progress=True).total(),
]


@pytest.mark.parametrize("run", RUNS)
@pytest.mark.parametrize("family", [cl.DyckWords(7), cl.Necklaces(14, ones=7)], ids=repr)
def test_the_bar_ends_at_the_size(run, family, capsys):
    assert run(family) == (size := family.size)
    assert re.search(rf"100%.* {size}/{size} \[[\d:]+<00:00, {RATE}\]", last_bar(capsys))


@pytest.mark.parametrize("run", RUNS)
def test_an_unknown_size_shows_count_and_rate(run, capsys):
    assert run(cl.BubbleWords(10, ones=5, contains=lambda word: True)) == 252
    assert re.match(rf"252 objects \[[\d:]+, {RATE}\]", last_bar(capsys))


@pytest.mark.parametrize(
    ("n", "shown"),
    [
        (30, r"/3\.815e15 \[[\d:]+<[\d,.e]+ years"),
        (100, r"/8\.965e56 \[[\d:]+<\d\.\d+e\d\d years"),
        (8000, r"/\d\.\d+e4810 \[[\d:]+<\d\.\d+e\d{4} years"),
        (600_000, r" objects \[[\d:]+"),
    ],
)
def test_huge_families(n, shown, capsys):
    with pytest.raises(ZeroDivisionError):
        cl.DyckWords(n).map_reduce(jobs.fail_from_70, max, rows=10, progress=True)
    assert re.search(f"70.0{shown}, {RATE}", last_bar(capsys))


@pytest.mark.parametrize(
    ("objects", "rate", "text"),
    [
        (10, None, "?"),
        (0, 5.0, "0 s"),
        (600, 10.0, "60 s"),
        (86400 * 30, 1.0, "30 days"),
        (31557600 * 1234, 1.0, "1,234 years"),
        (31557600 * 10**5000, 0.5, "2.000e5000 years"),
    ],
    ids=range(6),
)
def testtime_left(objects, rate, text):
    assert time_left(objects, rate, lambda seconds: f"{seconds:.0f} s") == text


def test_a_resumed_bar_starts_where_the_run_stopped(tmp_path, capsys):
    words, options = cl.DyckWords(7), {"rows": 100, "checkpoint": tmp_path / "run"}
    with pytest.raises(KeyboardInterrupt):
        words.map_reduce(jobs.Failing(jobs.count, 3), operator.add, **options)
    words.map_reduce(jobs.count, operator.add, progress=True, **options)
    shown = re.findall(r"(\S+)/429", capsys.readouterr().err)
    assert (shown[0], shown[-1]) == ("300", "429")


@pytest.mark.parametrize(
    "family",
    [cl.DyckWords(7), cl.DyckWords(7)[::-3], cl.LyndonWords(22, ones=11)[5:], cl.DyckWords(3)[:0]],
    ids=repr,
)
def test_a_bar_changes_no_distribution(family, monkeypatch):
    monkeypatch.setattr(passes, "_RUN_SECONDS", 1e-4)
    for names in (["descents"], ["inversions", "descents"]):
        assert family.distribution(*names, progress=True) == family.distribution(*names)


def test_no_bar_unless_asked(capsys):
    cl.DyckWords(4).map_reduce(jobs.count, max)
    cl.DyckWords(4).distribution("area")
    assert capsys.readouterr() == ("", "")


def test_a_notebook_without_widgets_gets_a_bar_and_no_warning():
    code = """if True:
        import sys, types, coollex
        sys.modules["ipykernel.zmqshell"] = types.ModuleType("zmqshell")
        sys.modules["ipywidgets"] = None
        import IPython
        coollex.DyckWords(7).distribution("area", progress=True)
    """
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stderr
    assert b"429/429" in errors
    assert b"Warning" not in errors


def test_without_tqdm_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match=r"coollex\[progress\]"):
        cl.DyckWords(4).map_reduce(jobs.count, max, progress=True)
