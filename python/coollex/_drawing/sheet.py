"""Scenes with their captions and notes, set side by side as one scene that can be saved.

A sheet is measured in pixels, and its top left corner is (0, 0).
"""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from .scene import MARK_COLOUR, Box, Label, Scene, stroke_at, text_width
from .words import TARGET, Token, is_compact

#: Room for the strokes at the edge, which do not shrink with the scene.
_PADDING = 2
FONT, _RAISED_FONT, _NOTE_FONT = 13.0, 9.0, 11.0
_LINE = 18
COLUMN_GAP, ROW_GAP = 24, 14
#: Words and captions that are wider than this, and than their pictures, are broken into lines.
_WIDEST_WORD, _WIDEST_CAPTION = 330, 150
_WIDTH, _LEAST_NOTE_WIDTH = 700, 260


class Card(NamedTuple):
    scene: Scene
    caption: str = ""
    tokens: Sequence[Token] = ()


def in_pixels(scene: Scene, unit: float) -> Scene:
    """A sheet with nothing but this scene."""
    width, height = (side * unit + 2 * _PADDING for side in (scene.width, scene.height))
    sheet = Scene(0, -height, width, 0, stroke=stroke_at(unit))
    sheet.paste(scene, unit, _PADDING, -_PADDING)
    return sheet


def blank_for(cards: Sequence[Card]) -> float:
    return 4.0 if is_compact(card.tokens for card in cards) else 8.0


def _name_width(token: Token) -> float:
    """In a notebook the font is monospaced."""
    return max(text_width(token.text), 0.62 * len(token.text)) * FONT


def _token_width(token: Token) -> float:
    raised = text_width(str(token.repeats)) * _RAISED_FONT if token.repeats > 1 else 0
    return _name_width(token) + raised


def _word_width(tokens: Sequence[Token], blank: float) -> float:
    return sum(_token_width(token) + blank for token in tokens if token != TARGET)


def card_width(cards: Sequence[Card], unit: float, blank: float) -> int:
    """One width for all, so that they line up in columns."""
    widths = (
        max(
            scene.width * unit + 2 * _PADDING,
            min(_word_width(tokens, blank) + 8, _WIDEST_WORD) if tokens else 0,
            min(text_width(caption) * FONT, _WIDEST_CAPTION),
        )
        for scene, caption, tokens in cards
    )
    return math.ceil(max(widths, default=0))


def _wrapped(text: str, size: float, width: float) -> list[str]:
    characters = len(text)
    while True:
        lines = textwrap.wrap(text, max(characters, 1))
        if characters <= 1 or all(text_width(line) * size <= width for line in lines):
            return lines
        characters = characters * 9 // 10


def _word_lines(tokens: Sequence[Token], blank: float, width: float) -> list[list[Token]]:
    """As few as can be, and then of like lengths, so that no symbol or two is left behind."""

    def broken(width: float) -> list[list[Token]]:
        lines: list[list[Token]] = []
        used = math.inf
        for token in tokens:
            needed = _word_width([token], blank)
            if used + needed > width:
                lines.append([])
                used = 0
            lines[-1].append(token)
            used += needed
        return lines

    fewest = len(broken(width))
    while fewest > 1 and width > 20 and len(broken(width - 10)) == fewest:
        width -= 10
    return broken(width)


def _write_word(tokens: Sequence[Token], blank: float, middle: float, y: float, on: Scene) -> None:
    """Each symbol has its own place, so that the marks fit in any font."""
    x = middle - _word_width(tokens, blank) / 2
    for token in tokens:
        if token == TARGET:
            on.boxes.append(Box((x - 0.8, y - 8), 1.6, 16, "mark"))
            continue
        colour, end = MARK_COLOUR if token.marked else "", x + _token_width(token) + blank
        if token.repeats == 1:
            on.labels.append(Label(((x + end) / 2, y), token.text, FONT, colour=colour))
        else:
            joint = x + blank / 2 + _name_width(token)
            on.labels.append(Label((joint, y), token.text, FONT, "right"))
            on.labels.append(Label((joint, y + 4), str(token.repeats), _RAISED_FONT, "left"))
        if token.marked:
            on.boxes.append(Box((x + 1.5, y - 9), end - x - 3, 2, "mark"))
        x = end


def _heading(card: Card, blank: float, width: float) -> Scene:
    """Its caption over its word."""
    heading = Scene(0, 0, width, 0)
    for line in _wrapped(card.caption, FONT, width):
        heading.labels.append(Label((width / 2, heading.bottom - _LINE / 2), line, FONT))
        heading.bottom -= _LINE
    for tokens in _word_lines(card.tokens, blank, width):
        _write_word(tokens, blank, width / 2, heading.bottom - _LINE / 2, heading)
        heading.bottom -= _LINE
    heading.bottom -= 6 * bool(heading.labels)
    return heading


def _columns(count: int, width: float, height: float) -> int:
    """As many as fit a page, or more if the sheet would be much higher than it is wide."""
    fitting = (_WIDTH + COLUMN_GAP) // (width + COLUMN_GAP)
    upright = math.sqrt(count * (height + ROW_GAP) / (1.5 * (width + COLUMN_GAP)))
    return max(1, int(fitting), round(upright))


def sheet_of(
    cards: Sequence[Card],
    unit: float,
    notes: Sequence[str],
    key: Scene | None = None,
    columns: int | None = None,
    blank: float | None = None,
) -> Scene:
    """In each row the pictures start at one height, however long the captions over them are."""
    blank = blank or blank_for(cards)
    width = card_width(cards, unit, blank)
    sheet = Scene(0, -_PADDING, 0, 0, stroke=stroke_at(unit))
    pairs = [(_heading(card, blank, width), card.scene) for card in cards]
    highest = max((above.height + scene.height * unit for above, scene in pairs), default=0)
    across = min(columns or _columns(len(cards), width, highest), max(len(cards), 1))
    sheet.right = across * (width + COLUMN_GAP) - COLUMN_GAP
    for start in range(0, len(pairs), across):
        row = pairs[start : start + across]
        top = sheet.bottom - ROW_GAP * bool(start) - max(above.height for above, _ in row)
        for column, (above, scene) in enumerate(row):
            left = column * (width + COLUMN_GAP)
            sheet.paste(above, 1, left, top + above.height)
            sheet.paste(scene, unit, left + (width - scene.width * unit) / 2, top)
        sheet.bottom = top - max(scene.height for _, scene in row) * unit - _PADDING
    if key:
        sheet.paste(key, key.least_unit, _PADDING, sheet.bottom - 6)
        sheet.right = max(sheet.right, key.width * key.least_unit + 2 * _PADDING)
        sheet.bottom -= key.height * key.least_unit + 6
    room = max(sheet.right, _LEAST_NOTE_WIDTH) - _PADDING
    for line in (line for note in notes for line in _wrapped(note, _NOTE_FONT, room)):
        sheet.labels.append(Label((_PADDING, sheet.bottom - _LINE / 2), line, _NOTE_FONT, "left"))
        sheet.right = max(sheet.right, text_width(line) * _NOTE_FONT + _PADDING)
        sheet.bottom -= _LINE
    return sheet


def sheet_on(
    page: tuple[float, float],
    cards: Sequence[Card],
    unit: float,
    notes: Sequence[str],
    key: Scene | None = None,
    columns: int | None = None,
) -> Scene:
    """The layout that has to shrink least. Pictures give way first, so that text keeps its size."""
    least = max([unit / 2, *(card.scene.least_unit for card in cards)])
    blank, sheets = blank_for(cards) - 2.5, []
    for smaller in unit, (unit + least) / 2, least:
        across = int(page[0] // (card_width(cards, smaller, blank) + COLUMN_GAP))
        for tried in [columns] if columns else [across + 1, across, None]:
            sheets.append(sheet_of(cards, smaller, notes, key, tried, blank))
    return min(sheets, key=lambda it: max(it.width / page[0], it.height / page[1], 1))
