"""Results as lines for the terminal, and as the table and chart of the docs."""

from __future__ import annotations

import itertools
import os
import platform
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness import Case

DOCS = Path(__file__).parent.parent / "docs"
START, END = "<!-- table: written by benchmarks/run.py -->", "<!-- end of table -->"
CHARTED = ("Arrays", "Python loops", "Ranks and samples", "Beside Sage")


class Result(NamedTuple):
    case: Case
    ours: float
    theirs: float

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    def cells(self) -> tuple[str, ...]:
        case = self.case
        target = "" if case.target is None else f"{case.target:.3g}"
        if case.target is not None and self.ratio > case.target:
            target += " (missed)"
        ours, theirs = (_amount(value, case.unit) for value in (self.ours, self.theirs))
        return case.work, ours, case.beside, theirs, _figure(self.ratio), target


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


def line(result: Result) -> str:
    work, ours, beside, theirs, ratio, target = (c.replace("`", "") for c in result.cells())
    return f"{work[:62]:62} {ours:>9} {beside[:27]:>27} {theirs:>9} {ratio:>8}x  {target}"


def write(results: list[Result]) -> None:
    rows = [
        f"Measured on: {machine()}.",
        "",
        "| Work | Cost | Beside | Its cost | Ratio | Aim |",
        "| --- | --: | --- | --: | --: | --: |",
    ]
    for section, members in itertools.groupby(results, lambda result: result.case.section):
        rows.append(f"| **{section}** | | | | | |")
        rows += [f"| {' | '.join(result.cells())} |" for result in members]
    page = DOCS / "performance.md"
    before, rest = page.read_text().split(START)
    page.write_text("\n".join([before + START, *rows, END + rest.split(END)[1]]))
    _chart([result for result in results if result.case.section in CHARTED])


def _chart(results: list[Result]) -> None:
    from matplotlib.figure import Figure

    sections = [list(group) for _, group in itertools.groupby(results, lambda r: r.case.section)]
    figure = Figure(figsize=(9, 0.2 * len(results) + 2), layout="constrained")
    grid = figure.subplots(
        len(sections), sharex=True, squeeze=False, height_ratios=list(map(len, sections))
    )
    for axes, members in zip(grid[:, 0], sections, strict=True):
        places, ratios = range(len(members)), [result.ratio for result in members]
        axes.axvline(1, color="0.4", linewidth=1)
        axes.hlines(places, 1, ratios, color="#0072b2", linewidth=1)
        axes.plot(ratios, places, "o", color="#0072b2", markersize=4)
        axes.set_yticks(places, [r.case.work.replace("`", "") for r in members], fontsize=7)
        axes.set_title(members[0].case.section, loc="left", fontsize=9, fontweight="bold")
        axes.set(xscale="log", ylim=(len(members) - 0.4, -0.6))
        axes.grid(axis="x", color="0.9")
    grid[-1, 0].set_xlabel("time as a multiple of the peer's; left is faster")
    figure.savefig(DOCS / "images" / "performance.png", dpi=110)
