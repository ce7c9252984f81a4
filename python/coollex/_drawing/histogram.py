"""A distribution as evenly spaced bins, few enough to draw."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._base.arguments import brief
from .words import exact_number, user_text

Values = tuple[int, ...]

#: Values that are too many or too far apart to have a bin each are added up in so many.
_COARSE = 100


class Bins(NamedTuple):
    """Those along one score."""

    name: str
    first: int
    #: The greatest common divisor of the distances between values.
    step: int
    #: How many steps one bin holds.
    each: int
    size: int
    #: All its numbers are in steps of 10 ** -digits.
    digits: int

    @property
    def width(self) -> int:
        return self.step * self.each


class Histogram(NamedTuple):
    bins: list[Bins]
    #: By the index of a bin along each score.
    counts: dict[Values, int]


def written(steps: int, digits: int) -> str:
    whole, rest = divmod(abs(steps), 10**digits)
    return f"{'-' * (steps < 0)}{whole:,}.{rest:0{digits}}" if digits else exact_number(steps)


def _digits(value: object) -> int:
    """A score of decimal weights and decimal items has up to 18."""
    if not isinstance(value, float):
        return 0
    return next((it for it in range(19) if round(value, it) == value), 18)


def _in_steps(value: Any, digits: int) -> int:
    is_real = isinstance(value, float) and math.isfinite(value)
    return round(value * 10**digits) if is_real else operator.index(value) * int(10**digits)


def sorted_rows(counts: Mapping[Any, Any]) -> tuple[list[tuple[Values, int]], list[int]]:
    """Ascending and in whole steps, with the digits of each score.

    A `Counter` can be given any keys, so these may be none that a score has.
    """
    keys = [key if isinstance(key, tuple) else (key,) for key in counts]
    if len(set(map(len, keys))) > 1 or (keys and not keys[0]):
        raise ValueError("the keys must all have as many values, at least 1, to be drawn")
    digits = [max(map(_digits, column)) for column in zip(*keys, strict=True)]
    rows = []
    for values, (key, count) in zip(keys, counts.items(), strict=True):
        try:
            rows.append((tuple(map(_in_steps, values, digits)), operator.index(count)))
        except TypeError:
            raise ValueError(
                f"values must be numbers and counts must be ints to be drawn, and {brief(key)}: "
                f"{brief(count)} is not so"
            ) from None
    return sorted(rows), digits


def score_names(names: Sequence[str], count: int) -> list[str]:
    given = names if len(names) == count else [""] * count
    return [
        user_text(name, 40) if name and given.count(name) == 1 else "score" + f" {at}" * (count > 1)
        for at, name in enumerate(given, 1)
    ]


def _bins(name: str, values: set[int], digits: int, most: float) -> Bins:
    first = min(values)
    step = math.gcd(*(value - first for value in values)) or 1
    steps = (max(values) - first) // step + 1
    each = 1 if steps <= most else -(-steps // _COARSE)
    return Bins(name, first, step, each, -(-steps // each), digits)


def histogram(
    rows: Sequence[tuple[Values, int]], digits: Sequence[int], names: Sequence[str], most: float
) -> Histogram:
    """Up to `most` steps along a score have a bin each. Bins whose count is 0 are left out."""
    columns = map(set, zip(*(values for values, _ in rows), strict=True))
    bins = [_bins(*score, most) for score in zip(names, columns, digits, strict=True)]
    counts: Counter[Values] = Counter()
    for values, count in rows:
        counts[tuple(map(lambda it, value: (value - it.first) // it.width, bins, values))] += count
    return Histogram(bins, {cell: count for cell, count in counts.items() if count})
