"""The simple layouts: bars and triangulated polygons."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Sequence

from .scene import Box, Dot, Label, Line, Pen, Point, Scene, cut_note, text_width

MOST_BARS = 60
MOST_BOXES = 30
_MOST_DIAGONALS = 500
_MOST_CORNER_LABELS = 32
_BAR = 1.5
_BENEATH = -0.5


def bars_scene(
    symbols: Sequence[int],
    largest: int,
    marked: Collection[int] = (),
    gap: int | None = None,
    entering: Collection[int] = (),
) -> Scene:
    """A bar per symbol, as high as the symbol is large.

    What moves has a dot beneath it, and a line from there to its `gap`. What enters has a ring.
    """
    scene = Scene(-0.1, -0.8, len(symbols) + 0.1, _BAR + 0.1)
    for position, symbol in enumerate(symbols):
        pen: Pen = "mark" if position in marked else "ink"
        height = _BAR * (0.12 + 0.88 * symbol / max(largest, 1))
        scene.boxes.append(Box((position + 0.1, 0), 0.8, height, pen))
        if position in marked:
            scene.dots.append(Dot((position + 0.5, _BENEATH), 0.22, "mark"))
            if gap is not None and gap <= len(symbols):
                way = [(position + 0.5, _BENEATH), (gap, _BENEATH), (gap, -0.15)]
                scene.lines.append(Line(way, "mark"))
    scene.dots += [Dot((place + 0.5, _BENEATH), 0.25, "mark", False) for place in entering]
    return scene


def name_bars(scene: Scene, names: Sequence[str], has_marks: bool) -> None:
    """Under each bar if they fit, or else under every few, if that names two or more."""
    size = max(0.9, len(names) / 33)
    width, y = size * max(map(text_width, names), default=0), -0.9 * size - 0.6 * has_marks
    step = 1 if width < 1 else 5 * math.ceil((width + 1) / 5)
    if step < len(names):
        scene.labels += [Label((at + 0.5, y), names[at], size) for at in range(0, len(names), step)]
        scene.left, scene.bottom = min(scene.left, 0.5 - width / 2), y - 0.7 * size
        scene.right = max(scene.right, scene.labels[-1].at[0] + width / 2)


def young_scene(parts: Sequence[int]) -> Scene:
    """A row of boxes for each part, from the top. Parts that are too long for that are bars."""
    shown, each = parts[:MOST_BOXES], -(-max(parts, default=1) // MOST_BOXES)
    scene = Scene(-0.1, -len(shown) - 0.1, max(parts, default=1) / each + 0.1, 0.1)
    for row, part in enumerate(shown):
        widths = [0.85] * part if each == 1 else [part / each]
        scene.boxes += [Box((at, -row - 0.925), width, 0.85) for at, width in enumerate(widths)]
    scene.note = cut_note(len(shown), len(parts), "parts")
    scene.scale = "each part is a bar, as long as the part is large" * (each > 1)
    return scene


def on_circle(radius: float, turns: float) -> Point:
    """Clockwise from the top."""
    return radius * math.sin(math.tau * turns), radius * math.cos(math.tau * turns)


def polygon_scene(corners: int, diagonals: Sequence[tuple[int, int]]) -> Scene:
    """Corners run anticlockwise from the top left, which puts the root's side on top."""
    radius = max(1.5, min(corners, _MOST_CORNER_LABELS) / 8)
    reach = radius + 0.65

    def corner(number: int, distance: float = radius) -> Point:
        return on_circle(distance, -(number + 0.5) / corners)

    shown = heapq.nlargest(_MOST_DIAGONALS, diagonals, key=lambda ends: ends[1] - ends[0])
    note = cut_note(len(shown), len(diagonals), "diagonals")
    scene = Scene(-reach, -reach, reach, reach, note=note)
    outline = {corners - 1, *range(0, corners, 1 + corners // 1000)}.union(*shown)
    scene.lines.append(Line([corner(number) for number in [*sorted(outline), 0]]))
    scene.lines += [Line([corner(start), corner(end)]) for start, end in shown]
    if corners <= _MOST_CORNER_LABELS:
        scene.dots = [Dot(corner(number), 0.08) for number in range(corners)]
        scene.labels = [Label(corner(n, radius + 0.35), str(n)) for n in range(corners)]
    return scene
