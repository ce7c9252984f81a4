"""Tidy top-down trees: no overlaps, parents centred, and a mirror image drawn as one."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from .._core import Tree
from .scene import cut_note

MOST_NODES = 500
MOST_LEVELS = 100

#: The least and the greatest x on each level of a subtree, from its root down.
_Outline = list[tuple[float, float]]


@dataclass
class Place:
    """A node, an empty slot of a k-ary tree, or a sign that more has been left out."""

    kind: Literal["node", "empty", "more"]
    #: The node's number in its tree; -1 for the other kinds.
    node: int = -1
    depth: int = 0
    #: For the only child of a binary node, -1 if it is a left child and 1 if it is a right one.
    lean: int = 0
    children: list[Place] = field(default_factory=list, repr=False, compare=False)
    x: float = 0.0


def tidy_places(tree: Tree, most: int = MOST_NODES, levels: int = MOST_LEVELS) -> list[Place]:
    """The top of the tree in level order, neighbours on a level at least 1 apart, the least x 0."""
    places = _top_of(tree, most, levels)
    outlines: dict[int, _Outline] = {}
    for place in reversed(places):
        below = [outlines.pop(id(child)) for child in place.children]
        offsets = _offsets(below)
        if len(below) == 1:
            offsets = [place.children[0].lean / 2]
        merged: _Outline = []
        for child, outline, offset in zip(place.children, below, offsets, strict=True):
            child.x = offset
            _extend(merged, outline, offset)
        outlines[id(place)] = [(0.0, 0.0), *merged]
    for place in places:
        for child in place.children:
            child.x += place.x
    least = min((place.x for place in places), default=0.0)
    for place in places:
        place.x -= least
    return places


def _top_of(tree: Tree, most: int, levels: int) -> list[Place]:
    """At most `most` nodes, and empty slots where they tell which child is which (k over 2)."""
    places = [Place("node", 0)] if len(tree) else []
    nodes, empties = most - 1, 4 * most
    # If the tree has to be cut anyway, one node's children should not take all the room.
    siblings = most + empties if len(tree) <= most else max(most // 12, 8)
    for place in places:
        if place.kind != "node":
            continue
        slots, depth = tree._children(place.node), place.depth + 1
        is_leaf = slots.count(None) == len(slots)
        for child in () if is_leaf else slots:
            if child is None and len(slots) == 2:
                continue
            room = empties if child is None else nodes
            if not room or depth >= levels or len(place.children) == siblings:
                place.children.append(Place("more", depth=depth))
                break
            if child is None:
                empties -= 1
                place.children.append(Place("empty", depth=depth))
            else:
                nodes -= 1
                place.children.append(Place("node", child, depth))
        if len(slots) == 2 and slots.count(None) == 1:
            place.children[0].lean = 1 if slots[0] is None else -1
        places += place.children
    return places


def _extend(merged: _Outline, outline: _Outline, offset: float) -> None:
    """Add a subtree to the right of those in `merged`."""
    for level, (low, high) in enumerate(outline):
        if level < len(merged):
            merged[level] = merged[level][0], high + offset
        else:
            merged.append((low + offset, high + offset))


def _packed(outlines: list[_Outline]) -> list[float]:
    """Offsets that push each subtree as far left as it goes, the first and last about 0."""
    merged: _Outline = []
    offsets = []
    for outline in outlines:
        gaps = (high + 1 - low for (_, high), (low, _) in zip(merged, outline, strict=False))
        offsets.append(max(gaps, default=0.0))
        _extend(merged, outline, offsets[-1])
    return [offset - offsets[-1] / 2 for offset in offsets]


def _offsets(outlines: list[_Outline]) -> list[float]:
    # Packing from one side leaves small subtrees huddled there. The mean of both sides spreads
    # them, and keeps every gap that both keep.
    mirrored = [[(-high, -low) for low, high in outline] for outline in reversed(outlines)]
    pairs = zip(_packed(outlines), reversed(_packed(mirrored)), strict=True)
    return [(from_left - from_right) / 2 for from_left, from_right in pairs]


def note_on(places: list[Place], tree: Tree) -> str:
    note = cut_note(sum(place.kind == "node" for place in places), len(tree), "nodes")
    is_cut = any(place.kind == "more" for place in places)
    return note or ("cut short: some empty slots left out" if is_cut else "")
