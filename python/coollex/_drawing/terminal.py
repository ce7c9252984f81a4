"""Paths and trees as lines of text."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise, zip_longest

from .._core import Tree
from .scene import cut_note
from .tree_layout import Place, note_on, tidy_places

COLUMNS = 100
_PATH_ROWS = 24
_TREE_LEVELS = 24
_TREE_NODES = 200
_BARS = "▁▂▃▄▅▆▇█"
#: Where the line from a parent meets the bar over its children, by what the bar shows there.
_JOINED = {"─": "┴", "┬": "┼", "┌": "├", "┐": "┤"}


class _Canvas:
    def __init__(self) -> None:
        self.cells: dict[int, dict[int, str]] = {}

    def write(self, row: int, column: int, text: str) -> None:
        self.cells.setdefault(row, {}).update(enumerate(text, column))

    def lines(self) -> list[str]:
        rows = [self.cells.get(row, {}) for row in range(min(self.cells), max(self.cells) + 1)]
        left = min(min(row) for row in rows if row)
        return [
            "".join(row.get(column, " ") for column in range(left, max(row, default=-1) + 1))
            for row in rows
        ]


def sparkline(values: Sequence[int], largest: int) -> str:
    top = len(_BARS) - 1
    return "".join(_BARS[round(max(value, 0) * top / max(largest, 1))] for value in values)


def path_lines(points: Sequence[tuple[int, int]], steps: int) -> tuple[list[str], str]:
    """The picture of a path of `steps` steps that starts with `points`, and a note on any cut."""
    points = [point for point in points[: COLUMNS + 1] if point[0] <= COLUMNS]
    if not steps:
        return ["·"], ""
    canvas, clipped = _Canvas(), False
    for (x0, y0), (x1, y1) in pairwise(points):
        # Row r lies between the heights r and r + 1. A long step is a post with a slanted top.
        low, high = min(y0, y1), max(y0, y1, min(y0, y1) + 1)
        tip = "_" * (x1 - x0) if y0 == y1 else "/" if y1 > y0 else "\\"
        clipped |= high > _PATH_ROWS
        for row in range(low, min(high, _PATH_ROWS)):
            canvas.write(-row, x0, tip if row == high - 1 else "|")
    note = cut_note(len(points) - 1, steps, "steps")
    if clipped:
        note = f"{note}, up to height {_PATH_ROWS}" if note else f"cut short at height {_PATH_ROWS}"
    return canvas.lines(), note


def tree_lines(tree: Tree, marked: Collection[int] = ()) -> tuple[list[str], str]:
    """The picture, with numbered nodes and marked ones in brackets, and a note on any cut."""
    if not len(tree):
        return ["·"], ""
    most = _TREE_NODES
    while True:
        places = tidy_places(tree, most, _TREE_LEVELS)
        widest = max(len(_name(place, marked)) for place in places)
        # Even, so that a parent half way between two columns of nodes has a column too.
        unit = max(4, widest + 2 - widest % 2)
        if max(place.x for place in places) * unit + widest <= COLUMNS or most == 1:
            break
        most = max(1, min(most, len(tree)) * 4 // 5)

    canvas = _Canvas()
    for place in places:
        name, column = _name(place, marked), int(place.x * unit + 0.5)
        canvas.write(2 * place.depth, column - (len(name) - 1) // 2, name)
        if ends := [int(child.x * unit + 0.5) for child in place.children]:
            canvas.write(2 * place.depth + 1, min(column, ends[0]), _branches(column, ends))
    return canvas.lines(), note_on(places, tree)


def _name(place: Place, marked: Collection[int]) -> str:
    if place.kind != "node":
        return "·" if place.kind == "empty" else "…"
    return f"[{place.node}]" if place.node in marked else str(place.node)


def _branches(parent: int, children: list[int]) -> str:
    first, last = children[0], children[-1]
    if first == last:
        bar = "─" * (abs(parent - first) - 1)
        return "│" if first == parent else f"┌{bar}┘" if first < parent else f"└{bar}┐"
    marks = dict.fromkeys(range(first, last + 1), "─") | dict.fromkeys(children, "┬")
    marks[first], marks[last] = "┌", "┐"
    marks[parent] = _JOINED[marks[parent]]
    return "".join(marks.values())


def side_by_side(headings: Sequence[list[str]], pictures: Sequence[list[str]]) -> list[str]:
    """Equal columns, as many to a band as fit. The pictures of a band start on one line."""
    width = max((len(line) for block in (*headings, *pictures) for line in block), default=0) + 3
    across = max(1, (COLUMNS + 3) // width)
    lines = []
    for start in range(0, len(headings), across):
        band = slice(start, start + across)
        above = list(zip_longest(*map(reversed, headings[band]), fillvalue=""))[::-1]
        rows = [(), *above, *zip_longest(*pictures[band], fillvalue="")]
        lines += ["".join(cell.ljust(width) for cell in row).rstrip() for row in rows]
    return lines
