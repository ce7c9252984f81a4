"""One path or tree: as text, in a notebook and on Matplotlib axes."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from .._trees import BinaryTree
from . import axes, svg, terminal
from .path_layout import MOST_STEPS, path_scene
from .scene import Scene, cut_note, fitting_unit
from .shapes import polygon_scene
from .tree_layout import tree_scene
from .words import counted, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._tree_base import TreeBase
    from .lattice_path import LatticePath

_ROOM = 720, 480
_MOST_NUMBERED = 40
_NUMBERED_UNIT = 36
#: Below this, a node's number is too small to read.
_LEAST_NUMBERED_UNIT = 27


def _with_note(lines: list[str], note: str) -> str:
    return "\n".join([*lines, f"({note})"] if note else lines)


def _steps(path: LatticePath) -> int:
    return len(path.heights) - 1


def _path_scene(path: LatticePath) -> Scene:
    scene = path_scene(path._start(MOST_STEPS))
    scene.note = cut_note(MOST_STEPS, _steps(path), "steps")
    return scene


def path_text(path: LatticePath) -> str:
    return _with_note(*terminal.path_lines(path._start(terminal.COLUMNS), _steps(path)))


def path_html(path: LatticePath) -> str:
    scene = _path_scene(path)
    caption = f"{counted(_steps(path), 'step')}, height {max(path.heights):,}"
    picture = svg.render(scene, fitting_unit([scene], 24, *_ROOM), f"a path of {caption}")
    return svg.page(picture, svg.remark(caption), svg.remark(scene.note))


def plot_path(path: LatticePath, ax: Axes | None) -> Axes:
    return axes.draw(_path_scene(path), ax)


def tree_text(tree: TreeBase) -> str:
    return _with_note(*terminal.tree_lines(tree))


def _polygon(tree: BinaryTree) -> Scene:
    return polygon_scene(len(tree) + 2, tree.to_triangulation())


def tree_html(tree: TreeBase) -> str:
    small = len(tree) <= _MOST_NUMBERED
    scene = tree_scene(tree, numbered=small)
    unit = fitting_unit([scene], _NUMBERED_UNIT, *_ROOM)
    if unit < _LEAST_NUMBERED_UNIT or not small:
        scene = tree_scene(tree)
        unit = fitting_unit([scene], 22, *_ROOM)
    size = counted(len(tree), "node")
    pictures = [svg.render(scene, unit, f"a tree of {size}")]
    if isinstance(tree, BinaryTree) and 0 < len(tree) <= 30:
        pictures.append(svg.render(_polygon(tree), _NUMBERED_UNIT, "its triangulated polygon"))
    digits = "".join(map(str, tree._bits[:61]))
    call = escape(str(tree._call(shorten(digits, 60))))
    return svg.page(
        f'<div style="display:flex;flex-wrap:wrap;gap:32px;align-items:center">{"".join(pictures)}',
        f"</div><div>{svg.code(call)}, {size}</div>",
        svg.remark(scene.note),
    )


def plot_tree(tree: TreeBase, ax: Axes | None, polygon: bool) -> Axes:
    if not polygon:
        return axes.draw(tree_scene(tree), ax)
    if not isinstance(tree, BinaryTree):
        raise ValueError(f"polygon=True needs a BinaryTree, not {type(tree).__name__}")
    return axes.draw(_polygon(tree), ax)
