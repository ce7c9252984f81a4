"""One path or tree: as text, in a notebook and on Matplotlib axes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING

from .._core import Tree
from . import axes, svg, terminal
from .charset import printable
from .path_layout import MOST_STEPS, path_scene
from .scene import Scene, cut_note, fitting_unit
from .shapes import polygon_scene
from .tree_layout import tree_scene
from .words import counted, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Diagonals = Sequence[tuple[int, int]]

_ROOM = 720, 480
_MOST_NUMBERED = 40
_NUMBERED_UNIT = 36
#: Below this, a node's number is too small to read.
_LEAST_NUMBERED_UNIT = 27


def _with_note(lines: list[str], note: str) -> str:
    return printable("\n".join([*lines, f"({note})"] if note else lines))


def _start(xs: Sequence[int], heights: Sequence[int], steps: int) -> list[tuple[int, int]]:
    return list(zip(xs[: steps + 1], heights[: steps + 1], strict=True))


def _path_scene(xs: Sequence[int], heights: Sequence[int]) -> Scene:
    scene = path_scene(_start(xs, heights, MOST_STEPS))
    scene.note = cut_note(MOST_STEPS, len(xs) - 1, "steps")
    return scene


def path_text(xs: Sequence[int], heights: Sequence[int]) -> str:
    return _with_note(*terminal.path_lines(_start(xs, heights, terminal.COLUMNS), len(xs) - 1))


def path_html(xs: Sequence[int], heights: Sequence[int]) -> str:
    scene = _path_scene(xs, heights)
    caption = f"{counted(len(xs) - 1, 'step')}, height {max(heights):,}"
    picture = svg.render(scene, fitting_unit([scene], 24, *_ROOM), f"a path of {caption}")
    return svg.page(picture, svg.remark(caption), svg.remark(scene.note))


def plot_path(xs: Sequence[int], heights: Sequence[int], ax: Axes | None) -> Axes:
    return axes.draw(_path_scene(xs, heights), ax)


def tree_text(tree: Tree) -> str:
    return _with_note(*terminal.tree_lines(tree))


def tree_html(
    tree: Tree, call_of: Callable[[str], object], diagonals_of: Callable[[], _Diagonals | None]
) -> str:
    small = len(tree) <= _MOST_NUMBERED
    scene = tree_scene(tree, numbered=small)
    unit = fitting_unit([scene], _NUMBERED_UNIT, *_ROOM)
    if unit < _LEAST_NUMBERED_UNIT or not small:
        scene = tree_scene(tree)
        unit = fitting_unit([scene], 22, *_ROOM)
    size = counted(len(tree), "node")
    pictures = [svg.render(scene, unit, f"a tree of {size}")]
    if 0 < len(tree) <= 30 and (diagonals := diagonals_of()) is not None:
        polygon = polygon_scene(len(tree) + 2, diagonals)
        pictures.append(svg.render(polygon, _NUMBERED_UNIT, "its triangulated polygon"))
    digits = "".join(map(str, tree._bits[:61]))
    call = escape(str(call_of(shorten(digits, 60))))
    return svg.page(
        f'<div style="display:flex;flex-wrap:wrap;gap:32px;align-items:center">{"".join(pictures)}',
        f"</div><div>{svg.code(call)}, {size}</div>",
        svg.remark(scene.note),
    )


def plot_tree(tree: Tree, ax: Axes | None) -> Axes:
    return axes.draw(tree_scene(tree), ax)


def plot_polygon(nodes: int, diagonals: _Diagonals, ax: Axes | None) -> Axes:
    return axes.draw(polygon_scene(nodes + 2, diagonals), ax)
