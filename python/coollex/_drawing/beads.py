"""Necklaces as rings of beads, and the key to their colours."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .colours import PLAIN, SHADES, own_colours
from .scene import Dot, Label, Line, Pen, Point, Scene, cut_note, shortened, text_width
from .shapes import on_circle

MOST_BEADS = 60
_RADIUS = 0.4
#: Pixels to a unit at which plain beads, and those with text, can be told apart.
_LEAST_UNIT, _LEAST_UNIT_WITH_TEXT = 11.0, 20.0
#: Unlike ink, these are the same in a light and a dark theme.
_PAIR = "#ffffff", "#2f6cab"
_PALE = "#ffffff", "#9cc7ee", "#f5dc7a", "#a5dbb0", "#eeb3cf", "#c3b5ee", "#c4c4c4", "#8fdede"
#: In ems: two digits.
_WIDEST_NAME = 1.3
_MOST_KEYS = 60
_KEY_WIDTH = 28


class Bead(NamedTuple):
    colour: str
    #: What is written on it, if anything.
    text: str
    name: str


def beads_for(names: dict[int, str], kinds: int) -> list[Bead]:
    """The beads of some of `kinds` symbols, numbered from 0.

    A bead that is called by a colour has it. Otherwise two kinds are light and dark. More have
    their names on them, or if those are long their numbers, since colours run out.
    """
    own = own_colours([*names.values()])
    if kinds <= len(_PAIR) and not any(own):
        return [Bead(_PAIR[number], "", name) for number, name in names.items()]
    fits = all(text_width(name) <= _WIDEST_NAME for name in names.values())
    others = (PLAIN,) if any(own) else _PALE
    return [
        Bead(colour, "", name)
        if colour
        else Bead(others[number % len(others)], name if fits else str(number), name)
        for (number, name), colour in zip(names.items(), own, strict=True)
    ]


def _draw(bead: Bead, at: Point, pen: Pen, scene: Scene) -> None:
    scene.dots.append(Dot(at, _RADIUS, pen, filled=False, colour=bead.colour))
    if bead.text:
        size = min(0.55, 1.5 * _RADIUS / text_width(bead.text))
        scene.labels.append(Label(at, bead.text, size, colour=SHADES[-1]))


def ring_scene(
    beads: Sequence[Bead], length: int, marked: Collection[int] = (), gap: int | None = None
) -> Scene:
    """The first beads of `length`, clockwise from the top.

    What moves has a spoke pointing at it, and there is a tick outside the `gap` where it goes.
    """
    # A long necklace is drawn with a gap where the rest would be.
    count = length if length == len(beads) else len(beads) + 4
    radius = max(0.9, 1.05 * count / math.tau)
    reach = radius + _RADIUS + 0.35
    scene = Scene(-reach, -reach, reach, reach, note=cut_note(len(beads), length, "beads"))
    scene.least_unit = _LEAST_UNIT_WITH_TEXT if any(it.text for it in beads) else _LEAST_UNIT
    for position, bead in enumerate(beads):
        at = on_circle(radius, position / count)
        _draw(bead, at, "mark" if position in marked else "ink", scene)
        if count > 1:
            following = on_circle(radius, (position + 1) / count)
            scene.lines.append(Line(shortened(at, following, _RADIUS, _RADIUS)))
        if position in marked:
            scene.lines.append(Line(shortened((0, 0), at, 0, _RADIUS + 0.2), "mark"))
    if gap is not None and gap <= len(beads):
        tick = [on_circle(radius + out, (gap - 0.5) / count) for out in (0.25, 0.65)]
        scene.lines.append(Line(tick, "mark"))
    for position in range(len(beads) + 1, count):
        scene.dots.append(Dot(on_circle(radius, (position - 0.5) / count), 0.12))
    return scene


def key_scene(beads: Sequence[Bead]) -> Scene | None:
    """Each bead beside its name, in lines; `None` if every bead bears its name."""
    if all(bead.text == bead.name for bead in beads):
        return None
    scene = Scene(0, 0, 0, 0.55, least_unit=_LEAST_UNIT_WITH_TEXT)
    scene.note = cut_note(_MOST_KEYS, len(beads), "entries of the key")
    x = y = 0.0
    for bead in beads[:_MOST_KEYS]:
        width = 1.15 + 0.6 * text_width(bead.name)
        if x and x + width > _KEY_WIDTH:
            x, y = 0.0, y - 1.1
        _draw(bead, (x + 0.45, y), "ink", scene)
        scene.labels.append(Label((x + 1.1, y), bead.name, 0.6, "left"))
        scene.right, scene.bottom = max(scene.right, x + width), y - 0.55
        x += width + 0.7
    return scene
