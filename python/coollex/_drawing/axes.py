"""Scenes on Matplotlib axes, in the colours of the current style."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from .._base.arguments import import_extra
from .colours import SHADES
from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Pen, Scene, fitting_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import LineCollection
    from matplotlib.colors import Colormap

    from .frames import Kind

_PIXELS_PER_INCH = 96
_POINTS_PER_PIXEL = 0.75
_MOST_INCHES = 40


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


def say_nothing_to_draw(ax: Axes) -> None:
    ax.text(0.5, 0.5, "nothing to draw", ha="center", va="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def fitted(text: str, ax: Axes, is_upright: bool = False) -> str:
    """A title or a label in up to three lines, each about as long as the side of the axes."""
    inches = (ax.bbox.height if is_upright else ax.bbox.width) / ax.figure.dpi
    return textwrap.fill(text, max(12, int(12 * inches)), max_lines=3, placeholder="…")


def round_ticks(axis: Axis, are_whole: bool = True) -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=are_whole, min_n_ticks=1, steps=[1, 2, 5]))


def shades_map(ax: Axes) -> Colormap:
    """From near the colour of the axes, to far from it."""
    from matplotlib.colors import LinearSegmentedColormap, to_rgba

    *parts, opacity = to_rgba(ax.get_facecolor())
    is_dark = opacity > 0 and sum(parts) < 1.5
    return LinearSegmentedColormap.from_list("coollex", SHADES[:: -1 if is_dark else 1])


def _size(scene: Scene, kind: Kind) -> tuple[float, float]:
    """That of a figure for this scene alone, in inches."""
    unit = 1.0 if kind == "sheet" else fitting_unit([scene], 43, 768, 576)
    inches = min(unit / _PIXELS_PER_INCH, _MOST_INCHES / max(scene.width, scene.height))
    width, height = scene.width * inches + 0.1, scene.height * inches + 0.1
    return max(width, 3.5 if scene.notes else 1), max(height + 0.2 * len(scene.notes), 1)


def draw(scene: Scene, kind: Kind, ax: Axes | None, keywords: dict[str, Any]) -> Axes:
    """The data coordinates are the scene's own, so that users can annotate the picture.

    `keywords` are for the lines of ink. Dots and bars take their colour and opacity too.
    """
    ax = axes_for(ax, *_size(scene, kind))
    from matplotlib import cbook, rcParams
    from matplotlib.lines import Line2D

    from .frames import frame_for

    frame = frame_for(ax, scene, kind)
    ink, given = rcParams["text.color"], cbook.normalize_kwargs(keywords, Line2D)
    for layer, pen in enumerate(PENS, 1):
        style = {
            "color": MARK_COLOUR if pen == "mark" else ink,
            "alpha": OPACITY[pen] if OPACITY[pen] < 1 else None,
            "linewidth": scene.stroke * WEIGHT[pen] * _POINTS_PER_PIXEL,
            "zorder": layer,
        }
        if pen == "ink":
            style |= {name: value for name, value in given.items() if value is not None}
        lines = _draw_lines(scene, pen, ax, style)
        if (kind, pen) == ("path", "faint"):
            frame.grid = lines
        _draw_shapes(scene, pen, ax, style)
    for (x, y), text, size, align, colour in scene.labels:
        label = ax.text(x, y, text, ha=align, va="center_baseline", color=colour or ink)
        zorder = given.get("zorder") or 0
        label.set(parse_math=False, usetex=False, in_layout=False, zorder=zorder + 2 * len(PENS))
        frame.labels.append((label, size))
    ax.set_axis_off()
    return ax


def _draw_lines(scene: Scene, pen: Pen, ax: Axes, style: dict[str, Any]) -> LineCollection | None:
    """They are one artist, so that a label is in the legend once."""
    from matplotlib.collections import LineCollection

    lines = [line.points for line in scene.lines if line.pen == pen]
    if len(lines) == 1:
        xs, ys = zip(*lines[0], strict=True)
        ax.plot(xs, ys, scalex=False, scaley=False, **style)
    elif lines:
        collection = LineCollection(lines, capstyle="round", joinstyle="round", **style)
        ax.add_collection(collection, autolim=False)
        return collection
    return None


def _draw_shapes(scene: Scene, pen: Pen, ax: Axes, style: dict[str, Any]) -> None:
    from matplotlib.collections import EllipseCollection, PolyCollection

    colour = style["color"]
    shared = {"alpha": style["alpha"], "zorder": style["zorder"] + 0.5}
    if boxes := [box for box in scene.boxes if box.pen == pen]:
        corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for (x, y), w, h, *_ in boxes]
        bars = PolyCollection(corners, facecolors=colour, linewidths=0, **shared)
        ax.add_collection(bars, autolim=False)
    if dots := [dot for dot in scene.dots if dot.pen == pen]:
        # Their sizes are in the units of the data, so edges meet rings at any size of the axes.
        widths = [2 * dot.radius for dot in dots]
        outline = style["linewidth"] / WEIGHT[pen]
        discs = EllipseCollection(
            widths,
            widths,
            0,
            units="x",
            offsets=[dot.at for dot in dots],
            offset_transform=ax.transData,
            facecolors=[colour if dot.filled else dot.colour or "none" for dot in dots],
            edgecolors=colour,
            linewidths=[0 if dot.filled else outline for dot in dots],
            **shared,
        )
        ax.add_collection(discs, autolim=False)
