"""Words of integers as people type them, and as they are printed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from .._base.arguments import brief
from .._core import NotMember

Symbols = tuple[Any, ...] | list[Any] | bytes

STYLES = ("digits", "brackets", "steps", "rises")

_TYPESET = str.maketrans("\u2212\u2018\u2019\u201c\u201d", "-''\"\"", "\ufeff\u200b")
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_ARRAY_CALL = (
    r"(?:np\.|numpy\.)?array\(\s*(\[[^\]]*\])(?:,\s*shape=\(\d+,\))?"
    r"(?:,\s*dtype=['\"]?[\w.<>]+['\"]?)?\s*\)"
)
# A cell may be quoted, as in a CSV file, or stand as a NumPy scalar prints.
_WRAPPED_CELL = r"""(['"])(.*)\1|(?:np|numpy)\.(?:u?int|float)\d+\((.*)\)"""
_STARTS_WITH_QUOTED_CELL = r"""(['"])[^'",;\s]+\1[,;\s]"""
_NUMBER = r"([-+]?[0-9]{1,600})(?:\.([0-9]{0,600}))?(?:[eE]([-+]?[0-9]{1,3}))?"
_NAMED = {"true": 1, "false": 0, "np.true_": 1, "np.false_": 0}
_RNA_BRACKETS = "().[]{}<>"
# As RNAfold and its kin print it: "((...)) ( -1.20)".
_ENERGY = r"[().\]}>]\s+([(\[{]?\s?\s?\s?[-+]?[0-9]+\.[0-9]+[)\]}]?)"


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
    #: What fills up short rows, if words differ in length.
    pad: int | None = None


def parse(text: str, spelling: Spelling) -> Symbols:
    """Read digits, separated numbers, a printed list, tuple or array, brackets or step letters."""
    text = _tidy(text)
    compact = "".join(text.split())
    # "()" is the empty tuple only where the word has to be empty, or may be and is no path.
    may_be_empty = spelling.width == 0 or (spelling.pad is not None and spelling.up is None)
    if compact and not compact.strip("().") and not (compact == "()" and may_be_empty):
        return _steps(compact, {"(": spelling.up, ".": spelling.flat, ")": 0})
    letters = re.sub(r"[,'\"]", "", _unwrap(compact)).upper()
    if letters and not letters.strip("UDFH"):
        return _steps(letters, {"U": spelling.up, "F": spelling.flat, "H": spelling.flat, "D": 0})

    if compact.isascii() and compact.isdigit():
        groups = text.split()
        if spelling.single_digits and not (spelling.pad and str(spelling.pad) in groups):
            return compact.encode().translate(_DIGIT_VALUES)
        may_be_one_symbol = spelling.width == 1 or (spelling.pad is not None and compact[0] != "0")
        if len(groups) == 1 and len(compact) > 1 and not may_be_one_symbol:
            raise NotMember(
                "this family has symbols above 9, so separate the symbols with spaces or commas"
            )
    try:
        return numbers(text)
    except NotMember:
        _blame_rna_notation(text, compact)
        _blame_one_character(compact)
        raise


def parse_counts(text: str) -> Symbols:
    """Read Lukasiewicz symbols of no known family, where "10 0" can only mean ten and zero."""
    return parse(text, Spelling(None, len(_tidy(text).split()) < 2, up=2, flat=1))


def _blame_rna_notation(text: str, compact: str) -> None:
    """Name what folding programs write besides dots and round brackets."""
    if re.search(r"[().]{2}", text) and (energy := re.search(_ENERGY, text)):
        raise NotMember(
            f"{brief(energy[1])} after the structure looks like a folding energy; "
            "pass only the dots and brackets"
        ) from None
    if not compact.strip(_RNA_BRACKETS) and (stray := re.search(r"[^().]", compact)):
        raise NotMember(
            f"{stray[0]!r} at position {stray.start()} is not a bracket of a path; "
            "if it marks a pseudoknot, whose pairs cross the others, write those pairs as dots"
        ) from None


def _blame_one_character(compact: str) -> None:
    """Name the stray character in a run of steps or digits, which is not a bad integer."""
    if re.search(r"[0-9]\.", compact):
        return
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
        text = unicodedata.normalize("NFKC", text).translate(_TYPESET)
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] + text[-1] in ("''", '""')
    if is_quoted and not re.match(_STARTS_WITH_QUOTED_CELL, text):
        return text[1:-1].strip()
    return text


def _unwrap(text: str) -> str:
    wrapped = len(text) > 1 and text[0] + text[-1] in ("()", "[]")
    return text[1:-1] if wrapped else text


def _number(token: str, position: int) -> int:
    if len(token) < 20 and token.isascii() and token.isdigit():
        return int(token)
    wrapped = re.fullmatch(_WRAPPED_CELL, token)
    cell = (wrapped[2] or wrapped[3] or "") if wrapped else token
    if number := re.fullmatch(_NUMBER, cell):
        # In ints, since a float would round a near miss to a whole number.
        decimals = (number[2] or "").rstrip("0")
        digits, exponent = int(number[1] + decimals), int(number[3] or 0) - len(decimals)
        whole, fraction = divmod(digits * 10 ** max(exponent, 0), 10 ** max(-exponent, 0))
        if fraction:
            raise NotMember(f"{brief(cell)} at position {position} is not a whole number")
        return int(whole)
    if cell.lower() in _NAMED:
        return _NAMED[cell.lower()]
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
