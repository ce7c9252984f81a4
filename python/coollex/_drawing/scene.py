"""A picture as plain geometry: what layouts give and renderers take."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]
#: "faint" is for grids and empty slots, "mark" for what moves next.
Pen = Literal["faint", "ink", "mark"]
#: In the order of drawing.
PENS: tuple[Pen, ...] = ("faint", "ink", "mark")

#: Has a contrast of over 3.5 with both white and near-black. Marks are heavier too, so colour is
#: never the only sign.
MARK_COLOUR = "#e2590b"
WEIGHT: dict[Pen, float] = {"faint": 0.6, "ink": 1.0, "mark": 2.2}
OPACITY: dict[Pen, float] = {"faint": 0.3, "ink": 1.0, "mark": 1.0}


class Line(NamedTuple):
    points: Sequence[Point]
    pen: Pen = "ink"


class Dot(NamedTuple):
    at: Point
    radius: float
    pen: Pen = "ink"
    filled: bool = True
    #: Fills an outline with a colour that is the same on every page.
    colour: str = ""


class Box(NamedTuple):
    """A filled rectangle, from its lower left corner."""

    at: Point
    width: float
    height: float
    pen: Pen = "ink"


class Label(NamedTuple):
    """One line of plain text, centred on the height of `at`."""

    at: Point
    text: str
    #: That of the font, in units of x.
    size: float = 0.36
    align: Literal["left", "center", "right"] = "center"
    #: In place of the ink's.
    colour: str = ""


@dataclass
class Scene:
    """y points up. The bounds hold everything drawn, with a margin."""

    left: float
    bottom: float
    right: float
    top: float
    #: How long a unit of y is drawn, in units of x.
    aspect: float = 1.0
    lines: list[Line] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    #: What was left out, if anything.
    note: str = ""
    #: What a cell or a bar stands for, if not for one step or one item.
    scale: str = ""
    #: The fewest pixels to a unit of x at which it can be read.
    least_unit: float = 0.0
    #: How wide a line of ink is, in pixels.
    stroke: float = 1.5

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        """In units of x."""
        return (self.top - self.bottom) * self.aspect

    @property
    def notes(self) -> list[str]:
        return [note for note in (self.scale, self.note) if note]

    def paste(self, other: Scene, unit: float, left: float, top: float) -> None:
        """Add `other`, with `unit` for its unit of x and its top left corner at (left, top)."""
        rise = unit * other.aspect
        x0, y0 = left - other.left * unit, top - other.top * rise

        def moved(point: Point) -> Point:
            return x0 + point[0] * unit, y0 + point[1] * rise

        self.lines += [Line(list(map(moved, points)), pen) for points, pen in other.lines]
        self.dots += [it._replace(at=moved(it.at), radius=it.radius * unit) for it in other.dots]
        self.boxes += [
            box._replace(at=moved(box.at), width=box.width * unit, height=box.height * rise)
            for box in other.boxes
        ]
        self.labels += [it._replace(at=moved(it.at), size=it.size * unit) for it in other.labels]


def stroke_at(unit: float) -> float:
    return min(max(unit / 11, 1.1), 1.8)


def fitting_unit(scenes: Sequence[Scene], unit: float, width: float, height: float) -> float:
    """One length for a unit of x, at most `unit`, at which every scene fits the given room.

    A scene that could not be read so small takes more room.
    """
    fitting = min([unit, *(min(width / scene.width, height / scene.height) for scene in scenes)])
    return max([fitting, *(scene.least_unit for scene in scenes)])


def _character_width(char: str) -> float:
    if unicodedata.east_asian_width(char) in ("W", "F") or char in "mwMW@%…→":
        return 1.0
    if char in " ,.:;'()[]!|fijlrtI":
        return 0.38
    return 0.64 if char.isdigit() or char.islower() else 0.76


def text_width(text: str) -> float:
    """In ems, and on the generous side, since the font is the reader's."""
    return sum(map(_character_width, text))


def cut_note(shown: int, total: int, things: str) -> str:
    return f"cut short: {shown:,} of {total:,} {things} shown" if shown < total else ""


def shortened(
    start: Point, end: Point, before: float, after: float, aspect: float = 1.0
) -> list[Point]:
    """A segment with its ends cut off, since no paint hides them on a page of unknown colour."""
    length = math.hypot(end[0] - start[0], (end[1] - start[1]) * aspect)
    return [
        (start[0] + (end[0] - start[0]) * part, start[1] + (end[1] - start[1]) * part)
        for part in (before / length, 1 - after / length)
    ]
