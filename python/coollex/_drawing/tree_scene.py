"""A tree's nodes and edges at their tidy places, with no edge touching a node but its own two."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from itertools import pairwise

from .._core import Tree
from .scene import Dot, Label, Line, Pen, Point, Scene, shortened, text_width
from .tree_layout import MOST_LEVELS, MOST_NODES, Place, note_on, tidy_places

#: Below this many pixels to a unit, a label is too small to read.
LEAST_LABELLED_UNIT = 27.0
_FONT = 0.36
_DOT, _MARKED_DOT, _RING = 0.18, 0.27, 0.3
#: In ems: two digits.
_WIDEST_IN_A_RING = 1.3
_HALF_LINE = 0.25
_CLEARANCE = 0.09
_MARGIN = 0.45


class _Nodes:
    """Dots; or rings, for short labels; or else the labels by themselves, further apart."""

    def __init__(self, labels: dict[int, str], marked: Collection[int]) -> None:
        self.labels, self.marked = labels, marked
        widest = max(map(text_width, labels.values()), default=0.0)
        self.in_rings = 0 < widest <= _WIDEST_IN_A_RING
        self.are_bare = widest > _WIDEST_IN_A_RING
        self.radius = _RING if self.in_rings else _MARKED_DOT if marked else _DOT
        self.half_width = widest * _FONT / 2 if self.are_bare else self.radius
        #: The length of a unit of the tidy layout.
        self.pitch = max(1.0, 2 * self.half_width + 0.25)

    def at(self, place: Place) -> Point:
        return place.x * self.pitch, -place.depth

    def is_text(self, place: Place) -> bool:
        return self.are_bare and place.node in self.labels

    def least_rise(self, end: Place, run: float, neighbour: Place | None) -> float:
        """How high an edge that is `run` wide must be, to pass the neighbour of one of its ends."""
        if self.is_text(end):
            # It stops short of the line of text, and only has to look like a slope.
            return 2 * _HALF_LINE + run / 6
        if neighbour is None:
            return 0.0
        distance = abs(neighbour.x - end.x) * self.pitch
        if self.are_bare:
            return _HALF_LINE + run * _HALF_LINE / (distance - self.half_width)
        room = self.radius + _CLEARANCE
        return run * room / math.sqrt(distance**2 - room**2)

    def gap(self, place: Place) -> float:
        """How far from its middle an edge stops."""
        if place.kind != "node":
            return 0.08 if place.kind == "empty" else 0.25
        return _RING if self.in_rings else _HALF_LINE if self.is_text(place) else 0.0

    def draw(self, place: Place, scene: Scene) -> None:
        x, y = at = self.at(place)
        if place.kind == "more":
            scene.dots += [Dot((x + step, y), 0.05) for step in (-0.2, 0, 0.2)]
        elif place.kind == "empty":
            scene.dots.append(Dot(at, 0.08, "faint"))
        elif place.node in self.marked:
            scene.dots.append(Dot(at, _MARKED_DOT, "mark"))
        elif self.in_rings:
            scene.dots.append(Dot(at, _RING, filled=False))
        elif not self.is_text(place):
            scene.dots.append(Dot(at, _DOT / 2 if self.are_bare else _DOT))
        if place.node in self.labels:
            scene.labels.append(Label(at, self.labels[place.node], _FONT))

    def edge(self, parent: Place, child: Place, aspect: float, is_bent: bool) -> list[Point]:
        """A bent edge runs level half way down, where there are no nodes."""
        (x0, y0), (x1, y1) = self.at(parent), self.at(child)
        before, after = self.gap(parent), self.gap(child)
        if is_bent or self.is_text(parent):
            y0, before = y0 - before / aspect, 0.0
        if is_bent or self.is_text(child):
            y1, after = y1 + after / aspect, 0.0
        if is_bent:
            return [(x0, y0), (x0, 0.5 - child.depth), (x1, 0.5 - child.depth), (x1, y1)]
        return shortened((x0, y0), (x1, y1), before, after, aspect)


def _least_rises(places: list[Place], nodes: _Nodes) -> list[float]:
    """For each place, how far apart levels must be for straight edges to its children."""
    beside: dict[tuple[int, bool], Place] = {}
    for left, right in pairwise(places):
        if left.depth == right.depth:
            beside[id(left), True], beside[id(right), False] = right, left

    def rise(parent: Place, child: Place) -> float:
        run, rightward = abs(child.x - parent.x) * nodes.pitch, child.x > parent.x
        return max(
            nodes.least_rise(parent, run, beside.get((id(parent), rightward))),
            nodes.least_rise(child, run, beside.get((id(child), not rightward))),
        )

    return [max((rise(place, child) for child in place.children), default=0.0) for place in places]


def tree_scene(
    tree: Tree,
    *,
    most: int = MOST_NODES,
    marked: Collection[int] = (),
    label_of: Callable[[int], str] | None = None,
) -> Scene:
    """Each node stands at y = -depth. A marked node is drawn with the edge to its parent."""
    places = tidy_places(tree, most, min(MOST_LEVELS, most // 5))
    drawn = [place.node for place in places if place.kind == "node"]
    labels = {node: text for node in drawn if label_of and (text := label_of(node))}
    nodes = _Nodes(labels, marked)
    right = max((place.x for place in places), default=0.0) * nodes.pitch
    depth = places[-1].depth if places else 0

    # Levels move apart until the edges are clear. One wide node must not make a tower of a deep
    # tree, so past a limit its edges bend instead.
    rises, limit = _least_rises(places, nodes), max(2.5, 1.5 * right / max(depth, 1))
    aspect = max([1.0, *(rise for rise in rises if rise <= limit)])
    if not labels:
        # A very wide tree would be a thin stripe.
        aspect = max(aspect, right / (2 * (depth + 1)))

    side, end = max(_MARGIN, nodes.half_width + 0.1), _MARGIN / aspect
    scene = Scene(-side, -depth - end, right + side, end, aspect, note=note_on(places, tree))
    scene.least_unit = LEAST_LABELLED_UNIT if labels else 0.0
    for place, rise in zip(places, rises, strict=True):
        nodes.draw(place, scene)
        for child in place.children:
            pen: Pen = "mark" if child.node in marked else "ink" if child.node >= 0 else "faint"
            scene.lines.append(Line(nodes.edge(place, child, aspect, rise > aspect), pen))
    return scene
