"""Results as lines for the terminal, as a saved file, and as the tables and chart of the docs."""

from __future__ import annotations

import itertools
import json
import os
import platform
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness import Case

DOCS = Path(__file__).parent.parent / "docs"
START, END = "<!-- table: written by benchmarks/run.py -->", "<!-- end of table -->"

_MOVES, _ORDERS = "Moves, necklaces and cycles", "Orders, permutations and multisets"
_WHERE = "Conditions and counts"

#: The rows of docs/performance.md and of its chart, by heading: each is a case's section and work.
LEADING = {
    "Arrays, per row": (
        ("Arrays", "`Combinations(26, 13)`"),
        ("Arrays", "`MultisetPermutations(range(11))`"),
        (_ORDERS, '`Subsets(28, 13, order="lex").to_numpy()`'),
        ("Arrays", "`Combinations(28, 14)[::7]`"),
    ),
    "Python loops, per object": (
        ("Python loops", "`Subsets(26, 13)`"),
        (_ORDERS, 'a loop over `Permutations(12, 7, order="lex")`'),
        ("Python loops", '`MultisetPermutations("aaabbbcccddd")`'),
        ("Beside Sage", "loop over `DyckWords(12)`"),
        ("Python loops", "`Necklaces(28, ones=14)`"),
    ),
    "Ranks and samples, per object": (
        ("Ranks and samples", "`unrank` of C(60, 30)"),
        ("Ranks and samples", "`rank_many` of C(60, 30)"),
        ("Beside Sage", "`DyckWords(30).sample`"),
    ),
    "Scores, per object": (
        ("Scores", "`Combinations(28, 14).scores(Linear(w))`"),
        ("Scores", '`DyckWords(16).scores("dinv")`'),
    ),
    "Conditions and counts, per call": (
        (_WHERE, "`Subsets(44, 22).where(Linear(reals), min=b).size`"),
        (_WHERE, "`to_numpy` of 16 of 32 weights whose sum is half the total"),
        (_WHERE, '`Subsets(range(1, 61), 30).distribution("sum")`'),
    ),
    "Rules, searches and symmetries, per call": (
        ("Rules", "count the orders of 20 tasks under 30 precedences"),
        ("Search", "the best 20 of 100 items, 5 real budgets"),
        ("Search", "`Quadratic` of distances on 9 of 56 items"),
        ("Search", "the best of 100 by 100 real assignments"),
        ("Symmetry", "list 9 of 36 sites of a torus as `Subsets`"),
    ),
    "Moves, per move": (
        (_MOVES, "all moves of `Combinations(28, 14).cursor()` in one batch"),
        (_MOVES, "all moves of `OrderedTrees(16).cursor()` in one batch"),
    ),
}

#: The docs add the library to a peer that starts with one of these functions.
LIBRARIES = {
    "combinations": "itertools",
    "combinations_with_replacement": "itertools",
    "permutations": "itertools",
    "combination_index": "more-itertools",
    "distinct_permutations": "more-itertools",
    "nth_combination": "more-itertools",
    "Generator": "NumPy",
    "random_element": "Sage",
}


class Result(NamedTuple):
    section: str
    work: str
    beside: str
    unit: str
    ours: float
    theirs: float

    @classmethod
    def of(cls, case: Case, ours: float, theirs: float) -> Result:
        return cls(case.section, case.work, case.beside, case.unit, float(ours), float(theirs))

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    @property
    def peer(self) -> str:
        function = re.match(r"`(\w+)", self.beside)
        library = LIBRARIES.get(function[1]) if function else None
        return f"{self.beside} in {library}" if library else self.beside

    def figures(self) -> tuple[str, str, str]:
        return _amount(self.ours, self.unit), _amount(self.theirs, self.unit), _figure(self.ratio)


Groups = list[tuple[str, list[Result]]]


def key(row: Case | Result) -> tuple[str, str, str]:
    return row.section, row.work, row.beside


def _plain(text: str) -> str:
    return text.replace("`", "")


def _figure(value: float) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _amount(value: float, unit: str) -> str:
    for prefix, scale in (("n", 1e-9), ("µ", 1e-6), ("m", 1e-3)) if unit == "s" else ():
        if value < 1000 * scale:
            return f"{_figure(value / scale)} {prefix}s"
    return f"{_figure(value)} {unit}"


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    described = cpuinfo.read_text() if cpuinfo.exists() else ""
    model = re.search(r"model name\s*: (.*)", described)
    vectors = [name for name in ("avx512bw", "avx2") if name in described.split()][:1]
    return ", ".join(
        [
            model[1] if model else platform.machine(),
            *vectors,
            f"{os.cpu_count()} cores",
            platform.system(),
            f"CPython {platform.python_version()}",
            f"NumPy {np.__version__}",
        ]
    )


def line(result: Result, target: float | None) -> str:
    aim = "" if target is None else f"{target:.3g}{' (missed)' if result.ratio > target else ''}"
    work, beside = _plain(result.work), _plain(result.beside)
    ours, theirs, ratio = result.figures()
    return f"{work[:62]:62} {ours:>9} {beside[:27]:>27} {theirs:>9} {ratio:>8}x  {aim}"


def save(path: Path, measured_on: str, results: Iterable[Result]) -> None:
    record = {"machine": measured_on, "results": [result._asdict() for result in results]}
    # Through a second file, so that Ctrl-C cannot leave half of the first.
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(record, indent=1), encoding="utf-8")
    draft.replace(path)


def load(path: Path) -> tuple[str, list[Result]]:
    record = json.loads(path.read_text(encoding="utf-8"))
    return record["machine"], [Result(**fields) for fields in record["results"]]


def write(measured_on: str, results: list[Result]) -> None:
    """A leading row without a result is left out, as those beside Sage are where it is absent."""
    by_name = {(result.section, result.work): result for result in results}
    leading = [
        (heading, members)
        for heading, names in LEADING.items()
        if (members := [by_name[name] for name in names if name in by_name])
    ]
    sections = itertools.groupby(results, lambda result: result.section)
    everything = [(section, list(members)) for section, members in sections]
    _replace_table(DOCS / "performance.md", measured_on, leading)
    _replace_table(DOCS / "benchmark.md", measured_on, everything)
    _chart(DOCS / "images" / "performance.png", leading)


def _replace_table(page: Path, measured_on: str, groups: Groups) -> None:
    rows = [
        f"Measured on: {measured_on}.",
        "",
        "| Work | Cost | Beside | Its cost | Ratio |",
        "| --- | --: | --- | --: | --: |",
    ]
    for heading, members in groups:
        rows.append(f"| **{heading}** | | | | |")
        for result in members:
            ours, theirs, ratio = result.figures()
            rows.append(f"| {result.work} | {ours} | {result.peer} | {theirs} | {ratio} |")
    before, rest = page.read_text(encoding="utf-8").split(START)
    page.write_text("\n".join([before + START, *rows, END + rest.split(END)[1]]), encoding="utf-8")


def _chart(path: Path, groups: Groups) -> None:
    from matplotlib.figure import Figure

    faster, slower = "#0072b2", "#d55e00"
    heights = [len(members) for _, members in groups]
    figure = Figure(figsize=(10, 0.26 * sum(heights) + 0.3 * len(groups) + 1), layout="constrained")
    grid = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=heights)
    for axes, (heading, members) in zip(grid[:, 0], groups, strict=True):
        places, ratios = range(len(members)), [result.ratio for result in members]
        colours = [faster if ratio <= 1 else slower for ratio in ratios]
        axes.axvline(1, color="0.4", linewidth=1)
        axes.hlines(places, 1, ratios, colors=colours, linewidth=1.5)
        axes.scatter(ratios, places, s=22, c=colours, zorder=3)
        for place, ratio in zip(places, ratios, strict=True):
            axes.annotate(
                np.format_float_positional(ratio, precision=2, fractional=False, trim="-"),
                (ratio, place),
                (-6 if ratio <= 1 else 6, 0),
                textcoords="offset points",
                ha="right" if ratio <= 1 else "left",
                va="center",
                fontsize=8,
            )
        axes.set_yticks(places, [_plain(result.work) for result in members], fontsize=8.5)
        peers = axes.secondary_yaxis("right")
        peers.set_yticks(places, [f"beside {_plain(it.peer)}" for it in members], fontsize=8.5)
        axes.set_title(heading, loc="left", fontsize=9, fontweight="bold")
        axes.set(xscale="log", ylim=(len(members) - 0.4, -0.6))
        axes.margins(x=0.2)
        axes.tick_params(which="both", length=0)
        peers.tick_params(length=0)
        axes.grid(axis="x", color="0.9")
    grid[-1, 0].xaxis.set_major_formatter("{x:g}")
    grid[-1, 0].set_xlabel("time as a multiple of the peer's; left is faster")
    figure.savefig(path, dpi=110)
