"""The benchmark saves its figures and writes the pages. Nothing is timed here."""

import importlib
import importlib.util
import shutil
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = ("performance.md", "benchmark.md")


@pytest.fixture
def run(monkeypatch, tmp_path):
    """benchmarks/run.py on copies of the pages, with every row taking twice its peer's time."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    module = importlib.import_module("run")
    # The rows beside Sage are listed only where it is installed, and listing them imports nothing.
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util,
        "find_spec",
        lambda name, *rest: name == "passagemath_combinat" or find_spec(name, *rest),
    )
    (tmp_path / "images").mkdir()
    for page in PAGES:
        shutil.copy(ROOT / "docs" / page, tmp_path)
    monkeypatch.setattr(module.report, "DOCS", tmp_path)
    monkeypatch.setattr(module, "SAVED", tmp_path / "results.json")
    monkeypatch.setattr(module, "measure", lambda case: (2e-9, 1e-9))
    return module


def rows_of(page):
    return [line for line in page.read_text("utf-8").splitlines() if line.endswith(" | 2 |")]


def test_each_leading_row_names_one_case(run):
    cases = Counter((case.section, case.work) for case in run.every_case())
    leading = [name for names in run.report.LEADING.values() for name in names]
    assert [name for name in leading if cases[name] != 1] == []


def test_no_two_cases_are_saved_under_one_key(run):
    keys = Counter(map(run.report.key, run.every_case()))
    assert [key for key, count in keys.items() if count > 1] == []


def test_aims_reach_the_terminal_and_not_the_pages(run, tmp_path, capsys):
    run.main(["--write"])
    assert "(missed)" in capsys.readouterr().out
    leading, everything = (rows_of(tmp_path / page) for page in PAGES)
    assert len(leading) == sum(map(len, run.report.LEADING.values()))
    assert len(everything) == len(run.every_case())
    assert "| `Subsets(26, 13)` | 2 ns | `combinations` in itertools | 1 ns | 2 |" in leading
    for page in PAGES:
        old, written = ((folder / page).read_text("utf-8") for folder in (ROOT / "docs", tmp_path))
        assert "Aim" not in written
        assert "(missed)" not in written
        assert written.split(run.report.START)[0] == old.split(run.report.START)[0]
        assert written.split(run.report.END)[1] == old.split(run.report.END)[1]
    assert (tmp_path / "images" / "performance.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_that_fails_is_completed_from_what_it_saved(run, tmp_path, monkeypatch):
    def measure(case):
        if case.section == "Beside Sage":
            raise ImportError
        return 2e-9, 1e-9

    with pytest.raises(SystemExit, match="run the benchmark first"):
        run.main(["--write-saved"])
    with monkeypatch.context() as failing:
        failing.setattr(run, "measure", measure)
        with pytest.raises(ImportError):
            run.main(["--write"])
    with pytest.raises(SystemExit, match=r"no saved figure.*\n  Beside Sage"):
        run.main(["--write-saved"])
    run.main(["Beside Sage"])
    monkeypatch.setattr(run, "measure", None)
    run.main(["--write-saved"])
    assert len(rows_of(tmp_path / "benchmark.md")) == len(run.every_case())


def test_the_figures_of_two_machines_are_not_mixed(run, monkeypatch):
    run.main(["Python loops"])
    monkeypatch.setattr(run.report, "machine", lambda: "another")
    run.main(["Beside Sage"])
    machine, results = run.report.load(run.SAVED)
    assert (machine, {result.section for result in results}) == ("another", {"Beside Sage"})
