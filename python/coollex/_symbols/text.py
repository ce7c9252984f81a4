"""Words of integers as people type them, and as they are printed."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections import deque
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import brief
from .._core import MAX_LENGTH, PAD, NotMember

Symbols = tuple[Any, ...] | list[Any] | bytes

STYLES = ("digits", "brackets", "steps", "rises")

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b")) | {0x2212: "-"}
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_QUOTES = ("''", '""', "\u2018\u2019", "\u201c\u201d")
_ARRAY_CALL = (
    r"(?:np\.|numpy\.)?array\(\s*(\[[^\]]*\])(?:,\s*shape=\(\d+,\))?"
    r"(?:,\s*dtype=['\"]?[\w.<>]+['\"]?)?\s*\)"
)
# Bare, quoted as in a printed list of characters, or as a NumPy scalar prints.
_INTEGER = r"""(['"]?)([-+]?[0-9]{1,600})\1|(?:np|numpy)\.u?int\d+\((-?[0-9]{1,20})\)"""
_NAMED = {"True": 1, "False": 0, "np.True_": 1, "np.False_": 0}


class Steps(NamedTuple):
    """How a family's symbols are read as a lattice path."""

    gain: int
    fall: int
    #: The one symbol that rises, if there is just one, and the symbol that is level, if any.
    up: int | None = 1
    flat: int | None = None
    flat_width: int = 1

    def rise(self, symbol: int) -> int:
        return symbol * self.gain - self.fall

    def trace(self, word: Sequence[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The x and the height of the start, and of each step's end."""
        rises = {symbol: self.rise(symbol) for symbol in set(word)}
        widths = {symbol: self.flat_width if symbol == self.flat else 1 for symbol in rises}
        return (
            tuple(accumulate(map(widths.__getitem__, word), initial=0)),
            tuple(accumulate(map(rises.__getitem__, word), initial=0)),
        )


class Spelling(NamedTuple):
    """What is needed to read a family's words without guessing."""

    #: `None` where any length goes.
    width: int | None = None
    single_digits: bool = True
    up: int | None = 1
    flat: int | None = None
    padded: bool = False


def symbols_of(word: object, spelling: Spelling) -> Symbols:
    """A word in any accepted form, as a sequence that the extension reads."""
    if isinstance(word, (tuple, list, bytes)):
        return word
    if isinstance(word, str):
        return parse(word, spelling)
    if isinstance(word, memoryview):
        word = np.asarray(word)
    if isinstance(word, np.ndarray):
        if word.dtype.kind not in "iubO" and word.size:
            raise TypeError(f"a word must have an integer or bool dtype, not {word.dtype}")
        if word.ndim != 1:
            raise TypeError(f"a word must be one row, not an array of shape {word.shape}")
        return word.tobytes() if word.dtype == np.uint8 else list(word.tolist())
    if isinstance(word, (range, bytearray, array, deque)):
        if isinstance(word, range) and word[MAX_LENGTH:]:
            raise NotMember("it is too long")
        return list(word)
    raise TypeError(
        f"a word must be a tuple, list, bytes, array or text, not {type(word).__name__}"
    )


def parse(text: str, spelling: Spelling) -> Symbols:
    """Read digits, separated numbers, a printed list, tuple or array, brackets or step letters."""
    text = _tidy(text)
    compact = "".join(text.split())
    # "()" is the empty tuple only where the word has to be empty.
    if compact and not compact.strip("().") and (compact != "()" or spelling.width != 0):
        return _steps(compact, {"(": spelling.up, ".": spelling.flat, ")": 0})
    letters = re.sub(r"[,'\"]", "", _unwrap(compact)).upper()
    if letters and not letters.strip("UDFH"):
        return _steps(letters, {"U": spelling.up, "F": spelling.flat, "H": spelling.flat, "D": 0})

    if compact.isascii() and compact.isdigit():
        groups = text.split()
        if spelling.single_digits and not (spelling.padded and str(PAD) in groups):
            return compact.encode().translate(_DIGIT_VALUES)
        if len(groups) == 1 and len(compact) > 1 and spelling.width != 1:
            raise NotMember(
                "this family has symbols above 9, so separate the symbols with spaces or commas"
            )
    try:
        return numbers(text)
    except NotMember:
        _blame_one_character(compact)
        raise


def parse_counts(text: str) -> Symbols:
    """Read Lukasiewicz symbols of no known family, where "10 0" can only mean ten and zero."""
    return parse(text, Spelling(None, len(_tidy(text).split()) < 2, up=2, flat=1))


def _blame_one_character(compact: str) -> None:
    """Name the stray character in a run of steps or digits, which is not a bad integer."""
    for alphabet, name in (("(.)", "a bracket"), ("UDFHudfh", "a step"), ("0123456789", "a digit")):
        stray = [match.start() for match in re.finditer(f"[^{alphabet}]", compact)]
        if 0 < 2 * len(stray) < len(compact) and not {",", ";", "[", "-"} & set(compact):
            raise NotMember(f"{compact[stray[0]]!r} at position {stray[0]} is not {name}") from None


def numbers(text: str) -> list[int]:
    """Read integers with separators between them, and perhaps brackets around them."""
    text = _tidy(text)
    if call := re.fullmatch(_ARRAY_CALL, text):
        text = call[1]
    inside = _unwrap(text).strip()
    if len(inside) > 1 and inside[-1] in ",;":
        inside = inside[:-1]
    tokens = re.split(r"\s*[,;]\s*|\s+", inside.strip()) if inside else []
    return [_number(token, position) for position, token in enumerate(tokens)]


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    text = text.strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] + text[-1] in _QUOTES else text


def _unwrap(text: str) -> str:
    wrapped = len(text) > 1 and text[0] + text[-1] in ("()", "[]")
    return text[1:-1] if wrapped else text


def _number(token: str, position: int) -> int:
    if number := re.fullmatch(_INTEGER, token):
        return int(number[2] or number[3])
    if token in _NAMED:
        return _NAMED[token]
    if token == "...":
        raise NotMember("the text was cut short with '...' when it was printed")
    raise NotMember(f"cannot read {brief(token)} at position {position} as an integer")


def _steps(text: str, meanings: dict[str, int | None]) -> list[int]:
    known = {letter: symbol for letter, symbol in meanings.items() if symbol is not None}
    try:
        return [known[letter] for letter in text]
    except KeyError as error:
        letter = error.args[0]
        raise NotMember(
            f"{letter!r} at position {text.index(letter)} stands for no single step of this family"
        ) from None


def fitting_styles(steps: Steps | None) -> tuple[str, ...]:
    if steps is None:
        return ("digits",)
    if steps.up is None:
        return ("digits", "rises")
    if steps.rise(steps.up) == steps.fall == 1:
        return STYLES
    return ("digits", "steps", "rises")


def format_word(word: Sequence[int], style: str, steps: Steps | None, single_digits: bool) -> str:
    """`style` is one of `fitting_styles(steps)`."""
    if steps is None or style == "digits":
        return ("" if single_digits else " ").join(map(str, word))
    if style == "rises":
        return " ".join(str(steps.rise(symbol)) for symbol in word)
    up, flat, down = "(.)" if style == "brackets" else "UFD"
    letters = {steps.up: up, steps.flat: flat, 0: down}
    return "".join(letters[symbol] for symbol in word)


def parse_rises(text: str, steps: Steps) -> list[int]:
    symbols = []
    for position, rise in enumerate(numbers(text)):
        symbol, remainder = divmod(rise + steps.fall, steps.gain)
        if remainder or symbol < 0:
            raise NotMember(f"no step rises by {brief(rise)}, as at position {position}")
        symbols.append(symbol)
    return symbols
