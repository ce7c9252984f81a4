"""A distribution in a notebook: bars or a heat map, and a table of the exact counts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from html import escape
from itertools import count, groupby
from typing import Any

import numpy as np

from . import svg
from .histogram import (
    Bins,
    Histogram,
    Values,
    histogram,
    score_names,
    short_number,
    sorted_rows,
    written,
)
from .scene import SHADES, Box, Label, Line, Scene, cut_note, text_width
from .words import counted, exact_number, user_text

#: All lengths are in pixels.
_FONT = 11.0
_BARS = 560, 150
_MAP = 320
_MOST_BARS, _MOST_CELLS = 280, 100
_WIDEST_CELL = 44
_MOST_ROWS = 40
_SHADE_COUNT = 16


def html(counts: Mapping[Any, Any], given_names: Sequence[str]) -> str | None:
    """`None` if it is best shown as the `Counter` that it is."""
    try:
        rows, digits = sorted_rows(counts)
    except ValueError:
        return None
    if not rows:
        return None
    names = [user_text(name, 40) for name in score_names(given_names, len(rows[0][0]))]
    total = counted(sum(count for _, count in rows), "object")
    heading = (
        f"<div><b>{escape(', '.join(names))}</b>: {total}, {counted(len(rows), 'value')}</div>"
    )
    table = _table(rows, digits, names)
    if len(names) > 2:
        return svg.page(heading, table)
    binned = histogram(rows, digits, names, _MOST_BARS if len(names) == 1 else _MOST_CELLS)
    if not binned.counts:
        return svg.page(heading, table)
    scene = _bars(binned) if len(names) == 1 else _heat_map(binned)
    _enclose(scene)
    return svg.page(
        heading,
        svg.inline(scene, 1, f"the distribution of {' and '.join(names)}"),
        svg.remark(binned.note),
        f'<details><summary style="cursor:pointer">exact counts</summary>{table}</details>',
    )


def _table(rows: Sequence[tuple[Values, int]], digits: Sequence[int], names: Sequence[str]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    half = _MOST_ROWS // 2
    shown = rows if len(rows) <= _MOST_ROWS else [*rows[:half], *rows[-half:]]
    write = partial(written, write_whole=exact_number)
    body = [
        row("td", [*map(write, values, digits), exact_number(total)]) for values, total in shown
    ]
    if len(shown) < len(rows):
        body.insert(half, row("td", ["⋮"] * (len(names) + 1)))
    note = svg.remark(cut_note(len(shown), len(rows), "values"))
    return svg.table(row("th", [*names, "count"]), body) + note


def _ticks(bins: Bins, cell: float, is_upright: bool = False) -> list[tuple[float, str]]:
    """Round values, far enough apart to be read, and how far along the axis each is."""
    last = bins.first + (bins.size * bins.each - 1) * bins.step
    # Rounded, values that are close together and far from 0 would look the same.
    whole = short_number if max(-bins.first, last) < 5 * (last - bins.first) else exact_number
    write = partial(written, digits=bins.digits, write_whole=whole)
    room = 2 * _FONT if is_upright else (1 + max(len(write(bins.first)), len(write(last)))) * 8
    spacings = (digit * 10**power for power in count() for digit in (1, 2, 5))
    spacing = next(
        it for it in spacings if it * round(cell * 100) >= round(room * 100) * bins.width
    )
    values = range(-(-bins.first // spacing) * spacing, last + 1, spacing)
    if bins.each == 1 and (bins.step > 1 or not values):
        # Round values might all fall between the bars.
        values = range(bins.first, last + 1, bins.step * math.ceil(room / cell))
    middle = 0.5 / bins.each
    return [(((value - bins.first) / bins.width + middle) * cell, write(value)) for value in values]


def _x_axis(bins: Bins, cell: float, scene: Scene) -> None:
    for x, text in _ticks(bins, cell):
        scene.lines.append(Line([(x, 0), (x, -3)]))
        scene.labels.append(Label((x, -11), text, _FONT))
    scene.labels.append(Label((bins.size * cell / 2, -27), bins.name, _FONT))


def _bars(binned: Histogram) -> Scene:
    (bins,), counts = binned
    cell, height = min(_WIDEST_CELL, _BARS[0] // bins.size), _BARS[1]
    low, high = min(0, *counts.values()), max(0, *counts.values())
    scene, ground = Scene(0, 0, bins.size * cell, height), -low / (high - low) * height
    has_counts = all(text_width(short_number(it)) * _FONT < cell for it in counts.values())
    blank = cell / 8 if cell > 4 else 0
    for (index,), total in counts.items():
        # No count is too small to be seen.
        rise = max(abs(total) / (high - low) * height, 1)
        bottom = ground if total > 0 else ground - rise
        scene.boxes.append(
            Box((index * cell + blank, bottom), cell - 2 * blank, rise, colour=SHADES[1])
        )
        if has_counts:
            at = (index + 0.5) * cell, bottom + rise + 8
            scene.labels.append(Label(at, short_number(total), _FONT))
    for total in () if has_counts else sorted({low, 0, high}):
        y = (total - low) / (high - low) * height
        scene.lines.append(Line([(-3, y), (scene.right, y)], "faint"))
        scene.labels.append(Label((-6, y), short_number(total), _FONT, "right"))
    scene.lines.append(Line([(0, ground), (scene.right, ground)], "faint"))
    _x_axis(bins, cell, scene)
    return scene


def _shade(level: int) -> str:
    stops = np.array([list(bytes.fromhex(shade[1:])) for shade in SHADES])
    at = level / (_SHADE_COUNT - 1) * (len(SHADES) - 1)
    return "#" + bytes(round(np.interp(at, range(len(SHADES)), it)) for it in stops.T).hex()


def _levels(binned: Histogram) -> dict[Values, int]:
    heats: Mapping[Values, float] = binned.counts
    if binned.is_logarithmic:
        heats = {cell: math.log(total) for cell, total in heats.items()}
    low, high = min(heats.values()), max(heats.values())
    return {
        cell: round((heat - low) / (high - low) * (_SHADE_COUNT - 1)) if high > low else 0
        for cell, heat in heats.items()
    }


def _heat_map(binned: Histogram) -> Scene:
    (across, up), counts = binned
    wide, high = (min(_WIDEST_CELL, _MAP // bins.size) for bins in binned.bins)
    scene = Scene(0, 0, across.size * wide, up.size * high)
    shades, levels = list(map(_shade, range(_SHADE_COUNT))), _levels(binned)
    for x in range(across.size):
        # Cells of one shade that stand on each other are one box, which keeps notebooks small.
        for level, run in groupby(range(up.size), key=lambda y: levels.get((x, y))):
            if level is not None:
                ys = list(run)
                box = Box((x * wide, ys[0] * high), wide, len(ys) * high, colour=shades[level])
                scene.boxes.append(box)
    fit = all(text_width(short_number(total)) * _FONT < wide - 2 for total in counts.values())
    for (x, y), total in counts.items() if fit and high > _FONT + 3 else ():
        ink = "#ffffff" if levels[x, y] > _SHADE_COUNT // 2 else "#000000"
        at = (x + 0.5) * wide, (y + 0.5) * high
        scene.labels.append(Label(at, short_number(total), _FONT, colour=ink))

    corners = [(0, 0), (scene.right, 0), (scene.right, scene.top), (0, scene.top), (0, 0)]
    scene.lines.append(Line(corners, "faint"))
    _x_axis(across, wide, scene)
    for height, text in _ticks(up, high, is_upright=True):
        scene.lines.append(Line([(0, height), (-3, height)]))
        scene.labels.append(Label((-6, height), text, _FONT, "right"))
    scene.labels.append(Label((0, scene.top + 10), up.name, _FONT, "right"))
    _key(binned, shades, scene)
    return scene


def _key(binned: Histogram, shades: list[str], scene: Scene) -> None:
    low, high = min(binned.counts.values()), max(binned.counts.values())
    left, rise = scene.right + 18, 5
    shades = shades if high > low else shades[:1] * 2
    scene.boxes += [Box((left, y * rise), 12, rise, colour=it) for y, it in enumerate(shades)]
    top = len(shades) * rise
    for total, y in {low: rise, high: top - rise}.items():
        scene.labels.append(Label((left + 17, y), short_number(total), _FONT, "left"))
    title = "count, log scale" if binned.is_logarithmic else "count"
    scene.labels.append(Label((left, top + 10), title, _FONT, "left"))


def _enclose(scene: Scene) -> None:
    """Widen the bounds to hold the labels."""
    for (x, y), text, size, align, _ in scene.labels:
        width = text_width(text) * size
        left = x - width * {"left": 0, "center": 0.5, "right": 1}[align]
        scene.left, scene.right = min(scene.left, left), max(scene.right, left + width)
        scene.bottom, scene.top = min(scene.bottom, y - size), max(scene.top, y + size)
