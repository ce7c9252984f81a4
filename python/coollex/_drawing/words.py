"""Words of any length in one line, with what moves marked, and users' items made safe to show."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from .._base.arguments import Brief
from .._core import brief_int
from .charset import can_print
from .scene import MARK_COLOUR

#: Longer words are written in runs, as in the papers: 1 0 1^99 0^99.
_MOST_PLAIN = 32
_MOST_CHARACTERS = 72
_MOST_RUNS = 24
_MARK_STYLE = f"color:{MARK_COLOUR};outline:1.5px solid;border-radius:2px"
_BAR_STYLE = f"border-left:2px solid {MARK_COLOUR}"


class Token(NamedTuple):
    text: str
    repeats: int = 1
    marked: bool = False

    def __str__(self) -> str:
        return self.text if self.repeats == 1 else f"{self.text}^{self.repeats}"


_GAP = Token("…")
_EMPTY = Token("ε")
#: Stands where the marked symbol goes. An item that is a bar has quotes in its name.
TARGET = Token("|")


class _Quoter(Brief):
    def __init__(self) -> None:
        super().__init__()
        self.maxtuple = self.maxlist = self.maxdict = 12
        self.maxstring = self.maxother = 60
        self.maxlevel, self.fillvalue = 3, "…"

    def repr_float(self, x: float, level: int) -> str:
        # Digits that were typed all stay. The many that were computed are cut.
        return re.sub(r"(\.0*\d{5})\d{7,}", r"\1…", str(x))


def shorten(text: str, most: int, end: int = 0) -> str:
    """It keeps so many characters of its `end`, where quotes and brackets close."""
    if len(text) <= most:
        return text
    head, tail = text[: most - end - 1], text[len(text) - end :]
    if ", " in head and ", " in tail:
        head, tail = head[: head.rindex(", ") + 2], tail[tail.index(", ") :]
    return f"{head}…{tail}"


def exact_number(number: int) -> str:
    """Unless it is too long for a line."""
    return f"{number:,}" if number.bit_length() <= 128 else f"about {brief_int(number)}"


def counted(number: int, noun: str) -> str:
    return f"{exact_number(number)} {noun}{'s' * (number != 1)}"


def quote(value: object) -> str:
    """A short `repr` on one line, with nothing that a terminal would act on."""
    if isinstance(value, np.generic) and value.dtype.kind in "biufcSU":
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    return _one_line(_Quoter().repr(value))


def _one_line(text: str) -> str:
    text = " ".join(line.strip() for line in text.splitlines())
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def user_text(value: object, most: int) -> str:
    """A caption or a label: its `str` on one line, and nothing for `None`."""
    if value is None:
        return ""
    text = brief_int(value) if type(value) is int else str(value)
    return shorten(_one_line(text[: 4 * most]), most)


def item_name(item: object) -> str:
    """Strings lose their quotes where they cannot be taken for anything else."""
    plain = isinstance(item, str) and item.isidentifier() and item.isprintable()
    text = str(item) if plain and item not in ("None", "True", "False") else quote(item)
    return shorten(text, 26, end=2)


def tokens_of(
    word: Sequence[int], marked: Collection[int], name: Callable[[int], str], gap: int | None = None
) -> list[Token]:
    """The whole word if it fits a line; else its runs, around its ends and the move."""
    if not word:
        return [_EMPTY]
    if len(word) <= _MOST_PLAIN:
        tokens = [Token(name(symbol), 1, place in marked) for place, symbol in enumerate(word)]
        if _length(tokens) <= _MOST_CHARACTERS:
            return tokens if gap is None else [*tokens[:gap], TARGET, *tokens[gap:]]
    symbols = np.frombuffer(word, np.uint8) if isinstance(word, bytes) else np.array(word)
    is_cut = np.concatenate(([True], symbols[1:] != symbols[:-1], [True]))
    for place in marked:
        is_cut[place : place + 2] = True
    gaps = [] if gap is None else [gap]
    is_cut[gaps] = True
    cuts = np.flatnonzero(is_cut)
    runs = len(cuts) - 1
    anchors = [0, runs - 1, *np.searchsorted(cuts, [*marked, *gaps]).tolist()]

    for reach in range(_MOST_RUNS, -1, -1):
        near = {run for at in anchors for run in range(max(at - reach, 0), at + reach + 1)}
        tokens, expected = [], 0
        for run in sorted(run for run in near if run < runs):
            start, stop = cuts[run : run + 2].tolist()
            tokens += [_GAP] * (run != expected) + [TARGET] * (start == gap)
            tokens.append(Token(name(word[start]), stop - start, start in marked))
            expected = run + 1
        if _length(tokens) <= _MOST_CHARACTERS:
            break
    return tokens + [TARGET] * (gap == len(word))


def _length(tokens: list[Token]) -> int:
    return sum(len(str(token)) + 1 for token in tokens if token != TARGET)


def is_compact(words: Iterable[Sequence[Token]]) -> bool:
    """Whether all can be read with little room between their symbols. A page has one spacing."""
    return all(len(token.text) == token.repeats == 1 for tokens in words for token in tokens)


def as_text(tokens: list[Token]) -> str:
    """Brackets and the bar take the place of blanks, so that all rows stay in line."""
    if tokens and tokens[0] is _EMPTY and not can_print(_EMPTY.text):
        return " () "
    text = " "
    for token in tokens:
        if token.marked or token == TARGET:
            text = text.removesuffix(" ") + (f"[{token}]" if token.marked else token.text)
        else:
            text += f"{token} "
    return text


def as_html(tokens: Sequence[Token], compact: bool) -> str:
    """The bar is as wide as the blank that it stands for, so that rows stay in line."""
    spacing, margin = ("word-spacing:-.3em;", 1) if compact else ("", 3)
    html, blank = "", ""
    for token in tokens:
        if token == TARGET:
            html, blank = f'{html}<span style="{_BAR_STYLE};margin:0 {margin}px"></span>', ""
            continue
        piece = escape(token.text) + (f"<sup>{token.repeats}</sup>" if token.repeats > 1 else "")
        piece = f'<span style="white-space:nowrap">{piece}</span>' if " " in token.text else piece
        html += blank + (f'<b style="{_MARK_STYLE}">{piece}</b>' if token.marked else piece)
        blank = " "
    indent = 0 if tokens[0] == TARGET else 2 * margin + 2
    return f'<span style="font-family:monospace;{spacing}margin-left:{indent}px">{html}</span>'
