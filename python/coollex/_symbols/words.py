"""The one reader of a word of integers, in whatever form it is given."""

from __future__ import annotations

import numbers

import numpy as np

from .._core import MAX_LENGTH, NotMember
from .data import is_sequence, sequence_of
from .text import Spelling, Steps, Symbols, parse

LOST_ZEROS = (
    "; a CSV reader takes a word for a number and drops its leading zeros, unless it is told to "
    "read text (dtype=str)"
)


def symbols_of(word: object, spelling: Spelling) -> Symbols:
    """A word as a sequence that the extension reads."""
    if isinstance(word, (tuple, list, bytes)):
        return word
    if isinstance(word, str):
        return parse(word, spelling)
    if type(word) is not np.ndarray:
        if not is_sequence(word):
            raise not_a_sequence(word, "a word must be a sequence, an array or text", spelling)
        word = sequence_of(word)
    if isinstance(word, np.ndarray):
        if word.dtype.kind not in "iubfO" and word.size:
            raise TypeError(f"a word must have an integer, bool or float dtype, not {word.dtype}")
        if word.ndim != 1:
            raise TypeError(f"a word must be one row, not an array of shape {word.shape}")
        return word.tobytes() if word.dtype == np.uint8 else list(word.tolist())
    # It may be lazy, and of any length.
    try:
        length = len(word)
    except OverflowError:
        length = MAX_LENGTH + 1
    if length > MAX_LENGTH:
        raise NotMember("it is too long")
    if spelling.width is not None and length > spelling.width and spelling.pad is None:
        raise NotMember(f"the length is {length}, not {spelling.width}")
    return list(word)


def not_a_sequence(word: object, expected: str, spelling: Spelling) -> TypeError:
    may_be_digits = spelling.single_digits and isinstance(word, numbers.Real)
    return TypeError(f"{expected}, not {type(word).__name__}{LOST_ZEROS * may_be_digits}")


def rises_hint(word: object, steps: Steps | None) -> str:
    """What to add to the error for a non-member that has falls among its symbols, or nothing."""
    try:
        values = set(symbols_of(word, Spelling()))
        if not values or min(values) >= 0:
            return ""
    except (TypeError, ValueError, ArithmeticError):
        return ""
    if steps is None:
        return "; for steps of +1 and -1, pass (step + 1) // 2" * (values <= {1, -1})
    symbol = f"rise + {steps.fall}" if steps.gain == 1 else f"(rise + {steps.fall}) // {steps.gain}"
    return (
        f"; if these are rises and falls, each symbol is {symbol}, "
        'or give them to parse as text and pass style="rises"'
    )
