"""One path or tree: as text, in a notebook, as SVG or TikZ, and on Matplotlib axes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from .._core import Tree
from . import axes, svg, terminal, tikz
from .charset import printable
from .path_layout import MOST_STEPS, path_scene
from .scene import Scene, cut_note, fitting_unit
from .shapes import polygon_scene
from .sheet import Card, sheet_of, sheet_on
from .tree_scene import LEAST_LABELLED_UNIT, tree_scene
from .words import counted, shorten, user_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .frames import Kind

_Ints = Sequence[int]
_Diagonals = Sequence[tuple[int, int]]

_ROOM = 720, 720
#: A tree has numbers unasked if it has so few nodes, and they can be read in the room.
_MOST_NUMBERED = 40
_LABELLED_UNIT = 36
_LONGEST_LABEL = 40


class Figure(NamedTuple):
    scene: Scene
    kind: Kind
    #: Pixels to a unit of x, where there is room.
    natural_unit: float
    description: str

    @property
    def unit(self) -> float:
        return fitting_unit([self.scene], self.natural_unit, *_ROOM)

    def inline(self) -> str:
        return svg.inline(self.scene, self.unit, self.description)

    def to_svg(self) -> str:
        sheet = sheet_of([Card(self.scene)], self.unit, self.scene.notes)
        return svg.document(sheet, self.description)

    def to_tikz(self) -> str:
        sheet = sheet_on(tikz.PAGE_IN_PIXELS, [Card(self.scene)], self.unit, self.scene.notes)
        return tikz.picture(sheet, self.description)

    def plot(self, ax: Axes | None, keywords: dict[str, Any]) -> Axes:
        return axes.draw(self.scene, self.kind, ax, keywords)


def _with_note(lines: list[str], note: str) -> str:
    return printable("\n".join([*lines, f"({note})"] if note else lines))


def _start(xs: _Ints, heights: _Ints, steps: int) -> list[tuple[int, int]]:
    return list(zip(xs[: steps + 1], heights[: steps + 1], strict=True))


def _path_size(xs: _Ints, heights: _Ints) -> str:
    return f"{counted(len(xs) - 1, 'step')}, height {max(heights):,}"


def of_path(xs: _Ints, heights: _Ints, reach: tuple[int, int] = (0, 0)) -> Figure:
    scene = path_scene(_start(xs, heights, MOST_STEPS), reach=reach)
    scene.note = cut_note(MOST_STEPS, len(xs) - 1, "steps")
    return Figure(scene, "path", 24, f"a path of {_path_size(xs, heights)}")


def plot_path(xs: _Ints, heights: _Ints, ax: Axes | None, keywords: dict[str, Any]) -> Axes:
    """One grid serves all the paths on the axes."""
    reach = (0, 0)
    if ax is not None:
        axes.axes_for(ax, 0, 0)
        from .frames import take_grid

        reach = take_grid(ax)
    return of_path(xs, heights, reach).plot(ax, keywords)


def path_text(xs: _Ints, heights: _Ints) -> str:
    return _with_note(*terminal.path_lines(_start(xs, heights, terminal.COLUMNS), len(xs) - 1))


def path_html(xs: _Ints, heights: _Ints) -> str:
    figure = of_path(xs, heights)
    notes = _path_size(xs, heights), *figure.scene.notes
    return svg.page(figure.inline(), *map(svg.remark, notes))


def of_tree(tree: Tree, labels: Sequence[object] | None = None) -> Figure:
    """`labels` has one for each node, or none at all. By default a small tree is numbered."""
    if labels:
        scene = tree_scene(tree, label_of=lambda node: user_text(labels[node], _LONGEST_LABEL))
    else:
        numbered = _numbered(tree) if labels is None else None
        scene = numbered or tree_scene(tree)
    unit = _LABELLED_UNIT if scene.labels else 22
    return Figure(scene, "tree", unit, f"a tree of {counted(len(tree), 'node')}")


def _numbered(tree: Tree) -> Scene | None:
    if len(tree) > _MOST_NUMBERED:
        return None
    scene, (width, height) = tree_scene(tree, label_of=str), _ROOM
    return scene if min(width / scene.width, height / scene.height) >= LEAST_LABELLED_UNIT else None


def of_polygon(nodes: int, diagonals: _Diagonals) -> Figure:
    scene = polygon_scene(nodes + 2, diagonals)
    return Figure(
        scene, "polygon", _LABELLED_UNIT, f"a triangulated polygon of {nodes + 2:,} sides"
    )


def tree_text(tree: Tree) -> str:
    return _with_note(*terminal.tree_lines(tree))


def tree_html(
    tree: Tree, call_of: Callable[[str], object], diagonals_of: Callable[[], _Diagonals | None]
) -> str:
    figure = of_tree(tree)
    pictures = figure.inline()
    if 0 < len(tree) <= 30 and (diagonals := diagonals_of()) is not None:
        pictures += of_polygon(len(tree), diagonals).inline()
    digits = "".join(map(str, tree._bits[:61]))
    call = escape(str(call_of(shorten(digits, 60))))
    return svg.page(
        f'<div style="display:flex;flex-wrap:wrap;gap:32px;align-items:center">{pictures}</div>',
        f"<div>{svg.code(call)}, {counted(len(tree), 'node')}</div>",
        svg.remark(figure.scene.note),
    )
