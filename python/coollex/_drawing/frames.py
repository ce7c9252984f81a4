"""How large scenes are on Matplotlib axes: alike within a figure, and their labels to scale.

This imports Matplotlib, so it is itself imported only once that is known to be there.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation, Text

from .scene import Scene

Kind = Literal["path", "tree", "polygon", "sheet"]

#: How much of any spare height lies above a picture. Paths share a ground, and trees a top.
_SPARE_ABOVE: dict[Kind, float] = {"path": 1.0, "tree": 0.0, "polygon": 0.5, "sheet": 0.0}
_MOST_INCHES_TO_A_UNIT = 0.75
#: A picture shrinks by no more than this for the sake of a larger one.
_MOST_SHRINKING = 3


class Frame(Artist):
    """Unseen, it keeps the bounds of all the scenes on its axes. Clearing them removes it."""

    def __init__(self, ax: Axes, scene: Scene, kind: Kind) -> None:
        super().__init__()
        self.ax, self.kind = ax, kind
        self.bounds = Scene(scene.left, scene.bottom, scene.right, scene.top, scene.aspect)
        #: Each with the size of its font in units of x.
        self.labels: list[tuple[Text, float]] = []
        #: Paths that are drawn over each other share one.
        self.grid: LineCollection | None = None
        self._cuts: dict[str, None] = {}
        self._notes: Annotation | None = None
        self._limits: tuple[tuple[float, float], tuple[float, float]] | None = None
        self.set(zorder=-1, in_layout=False)
        ax.add_artist(self)

    def widen(self, other: Scene, along: str) -> None:
        bounds = self.bounds
        if "x" in along:
            bounds.left, bounds.right = min(bounds.left, other.left), max(bounds.right, other.right)
        if "y" in along:
            bounds.bottom, bounds.top = min(bounds.bottom, other.bottom), max(bounds.top, other.top)
        self._limits = None

    def add(self, scene: Scene) -> None:
        self.widen(scene, "xy")
        self.bounds.aspect = scene.aspect
        self._cuts[scene.note] = None
        notes = "\n".join(filter(None, [scene.scale, *self._cuts]))
        if notes and self._notes is None:
            self._notes = self.ax.annotate(
                "", (0.5, 0), (0, -4), xycoords="axes fraction", textcoords="offset points"
            )
        if self._notes:
            self._notes.set(text=notes, ha="center", va="top", fontsize="small")

    def draw(self, renderer: RendererBase) -> None:
        """Only now is the size of the axes settled."""
        unit = 72 * self.ax.bbox.width / self.ax.figure.dpi / abs(self.ax.viewLim.width)
        for label, size in self.labels:
            # Matplotlib has no font below 1 point, and any change asks for another drawing.
            if label.get_fontsize() != (points := max(size * unit, 1.0)):
                label.set_fontsize(points)

    def shares(self) -> tuple[float, float]:
        """Units of x to an inch, across and up, if the bounds filled the room of the axes."""
        width, height = self._room()
        return self.bounds.width / width, self.bounds.height / height

    def _room(self) -> tuple[float, float]:
        part, figure = self.ax.get_position(original=True), self.ax.figure
        width, height = (side / figure.dpi for side in figure.bbox.size)
        return max(part.width * width, 0.01), max(part.height * height, 0.01)

    def spread(self, across: float, up: float) -> None:
        """Set the limits for so many units to an inch, unless the user has set others."""
        ax, bounds, (width, height) = self.ax, self.bounds, self._room()
        if self._limits not in (None, (ax.get_xlim(), ax.get_ylim())):
            return
        spare_x, spare_y = (
            across * width - bounds.width,
            (up * height - bounds.height) / bounds.aspect,
        )
        above = _SPARE_ABOVE[self.kind] * spare_y
        limits = (
            (bounds.left - spare_x / 2, bounds.right + spare_x / 2),
            (bounds.bottom - (spare_y - above), bounds.top + above),
        )
        if limits != self._limits:
            self._limits = limits
            ax.set(xlim=limits[0], ylim=limits[1], aspect=bounds.aspect)


def _frames_on(ax: Axes) -> list[Frame]:
    return [artist for artist in ax.artists if isinstance(artist, Frame)]


def take_grid(ax: Axes) -> tuple[int, int]:
    """Remove any grid, and give how far right and up it went."""
    for frame in _frames_on(ax):
        if frame.grid is not None and frame.grid in ax.collections:
            frame.grid.remove()
            right, top = np.concatenate(frame.grid.get_segments()).max(axis=0)
            return int(right), int(top)
    return 0, 0


def frame_for(ax: Axes, scene: Scene, kind: Kind) -> Frame:
    """The frame of these axes, widened to hold the scene, with its kin brought to one scale."""
    frame = next(iter(_frames_on(ax)), None) or Frame(ax, scene, kind)
    frame.add(scene)
    # Axes that share their limits must all have room for the largest picture.
    for along, group in ("x", ax.get_shared_x_axes()), ("y", ax.get_shared_y_axes()):
        for other in (it for axes in group.get_siblings(ax) for it in _frames_on(axes)):
            frame.widen(other.bounds, along)
            other.widen(frame.bounds, along)
    kin = [it for axes in ax.figure.axes for it in _frames_on(axes) if it.kind == frame.kind]
    _share_scales({it: it.shares() for it in [*kin, frame]})
    return frame


def _share_scales(shares: dict[Frame, tuple[float, float]]) -> None:
    waiting = sorted(shares, key=lambda frame: max(shares[frame]))
    while waiting:
        least = max(shares[waiting[-1]]) / _MOST_SHRINKING
        alike = [frame for frame in waiting if max(shares[frame]) >= least]
        del waiting[-len(alike) :]
        across, up = map(max, zip(*(shares[frame] for frame in alike), strict=True))
        margin = max(1.0, 1 / (_MOST_INCHES_TO_A_UNIT * max(across, up)))
        for frame in alike:
            frame.spread(across * margin, up * margin)
