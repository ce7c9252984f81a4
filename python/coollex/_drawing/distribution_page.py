"""A distribution in a notebook: its chart, if Matplotlib is there, and its exact counts."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from . import chart, svg
from .histogram import Values, score_names, sorted_rows, written
from .scene import cut_note
from .words import counted, exact_number

_MOST_ROWS = 40
_INKS = "text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"
#: These keep saved notebooks small and stable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "coollex"}


def html(counts: Mapping[Any, Any], given_names: Sequence[str]) -> str | None:
    """`None` if it is best shown as the `Counter` that it is."""
    try:
        rows, digits = sorted_rows(counts)
    except ValueError:
        return None
    if not rows:
        return None
    names = score_names(given_names, len(digits))
    total = counted(sum(count for _, count in rows), "object")
    heading = (
        f"<div><b>{escape(', '.join(names))}</b>: {total}, {counted(len(rows), 'value')}</div>"
    )
    table = _table(rows, digits, names)
    if not (picture := _picture(counts, names)):
        return svg.page(heading, table)
    summary = '<summary style="cursor:pointer">exact counts</summary>'
    return svg.page(heading, picture, f"<details>{summary}{table}</details>")


def _picture(counts: Mapping[Any, Any], names: Sequence[str]) -> str:
    try:
        from matplotlib import colors, figure, style
    except ImportError:
        return ""
    if len(names) not in chart.SIZES or not any(counts.values()):
        return ""
    file, blue = io.StringIO(), "#1f7fe0"
    # A rare cell is faint, and so close to the page whether that is light or dark.
    fading = colors.LinearSegmentedColormap.from_list("", [f"{blue}30", blue])
    with style.context(["default", _STYLE, dict.fromkeys(_INKS, svg.INK_FOR_ANY_PAGE)]):
        page = figure.Figure(chart.SIZES[len(names)], layout="constrained")
        keywords = {"color": blue} if len(names) == 1 else {"cmap": fading}
        chart.plot(counts, names, page.subplots(), False, keywords)
        page.savefig(file, format="svg", transparent=True, metadata={"Date": None})
    return svg.image(file.getvalue(), f"the distribution of {' and '.join(names)}")


def _table(rows: Sequence[tuple[Values, int]], digits: Sequence[int], names: Sequence[str]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    half = _MOST_ROWS // 2
    shown = rows if len(rows) <= _MOST_ROWS else [*rows[:half], *rows[-half:]]
    body = [row("td", [*map(written, values, digits), exact_number(n)]) for values, n in shown]
    if len(shown) < len(rows):
        body.insert(half, row("td", ["⋮"] * (len(names) + 1)))
    note = svg.remark(cut_note(len(shown), len(rows), "values"))
    return svg.table(row("th", [*names, "count"]), body) + note
