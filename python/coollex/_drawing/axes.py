"""Scenes on Matplotlib axes, in the colours of the current style."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._base.arguments import import_extra
from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Scene, fitting_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS_PER_INCH = 72


def axes_for(ax: Axes | None, width: float, height: float) -> Axes:
    """`ax`, or those of a new figure of this size in inches."""
    if ax is None:
        pyplot = import_extra("matplotlib.pyplot", "plot")
        new: Axes = pyplot.subplots(figsize=(width, height), layout="constrained")[1]
        return new
    axes_class: type[Axes] = import_extra("matplotlib.axes", "plot").Axes
    if not isinstance(ax, axes_class):
        raise TypeError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    return ax


def draw(scene: Scene, ax: Axes | None) -> Axes:
    """The data coordinates are the scene's own, so that users can annotate the picture."""
    inches = fitting_unit([scene], 0.45, 8, 6)
    ax = axes_for(
        ax, max(scene.width * inches, 3.5 if scene.note else 1), max(scene.height * inches, 1)
    )
    from matplotlib import rcParams
    from matplotlib.collections import LineCollection

    ink = rcParams["text.color"]
    points_per_pixel = _POINTS_PER_INCH / ax.figure.dpi
    unit = fitting_unit([scene], 30 / points_per_pixel, *ax.bbox.bounds[2:]) * points_per_pixel
    for layer, pen in enumerate(PENS, 1):
        colour, alpha = MARK_COLOUR if pen == "mark" else ink, OPACITY[pen]
        width = min(max(unit / 14, 0.7), 1.5) * WEIGHT[pen]
        lines = [line.points for line in scene.lines if line.pen == pen]
        if len(lines) == 1:
            xs, ys = zip(*lines[0], strict=True)
            ax.plot(xs, ys, color=colour, alpha=alpha, linewidth=width, zorder=layer)
        elif lines:
            ax.add_collection(
                LineCollection(lines, colors=colour, alpha=alpha, linewidths=width, zorder=layer)
            )
        if dots := [dot for dot in scene.dots if dot.pen == pen]:
            xs, ys = zip(*(dot.at for dot in dots), strict=True)
            areas = [(2 * dot.radius * unit) ** 2 for dot in dots]
            ax.scatter(
                xs, ys, areas, color=colour, alpha=alpha, linewidths=0, zorder=layer + len(PENS)
            )
    for (x, y), text in scene.labels:
        ax.text(x, y, text, ha="center", va="center_baseline", fontsize=unit / 3)
    if scene.note:
        ax.annotate(
            scene.note,
            (0.5, 0),
            (0, -4),
            xycoords="axes fraction",
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="small",
        )
    ax.set(xlim=(scene.left, scene.right), ylim=(scene.bottom, scene.top), aspect=scene.aspect)
    ax.set_axis_off()
    return ax
