"""A picture as plain geometry: what layouts give and renderers take."""

from __future__ import annotations

import math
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


class Box(NamedTuple):
    """A filled rectangle, from its lower left corner."""

    at: Point
    width: float
    height: float
    pen: Pen = "ink"


class Label(NamedTuple):
    at: Point
    text: str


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

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        """In units of x."""
        return (self.top - self.bottom) * self.aspect


def fitting_unit(scenes: Sequence[Scene], unit: float, width: float, height: float) -> float:
    """One length for a unit of x, at most `unit`, at which every scene fits the given room."""
    return min([unit, *(min(width / scene.width, height / scene.height) for scene in scenes)])


def cut_note(shown: int, total: int, things: str) -> str:
    return f"cut short: {shown:,} of {total:,} {things} shown" if shown < total else ""


def shortened(start: Point, end: Point, before: float, after: float) -> list[Point]:
    """A segment with its ends cut off, since no paint hides them on a page of unknown colour."""
    length = math.dist(start, end)
    return [
        (start[0] + (end[0] - start[0]) * part, start[1] + (end[1] - start[1]) * part)
        for part in (before / length, 1 - after / length)
    ]
