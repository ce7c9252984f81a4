"""A distribution as evenly spaced bins, few enough to draw."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._base.arguments import brief

Values = tuple[int, ...]

#: Counts that differ by more than this are shaded by their logarithms.
_WIDEST_LINEAR = 100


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

    def holding(self, value: int) -> int:
        return (value - self.first) // self.width


class Histogram(NamedTuple):
    bins: list[Bins]
    #: By the index of a bin along each score.
    counts: dict[Values, int]

    @property
    def note(self) -> str:
        if all(bins.each == 1 for bins in self.bins):
            return ""
        sizes = " by ".join(f"{bins.size:,}" for bins in self.bins)
        spans = " by ".join(written(bins.width, bins.digits, short_number) for bins in self.bins)
        things = "bars" if len(self.bins) == 1 else "cells"
        return f"cut short to {sizes} {things}; each adds up the values in a range of {spans}"

    @property
    def is_logarithmic(self) -> bool:
        least = min(self.counts.values())
        return least > 0 and max(self.counts.values()) > _WIDEST_LINEAR * least


def short_number(number: int) -> str:
    """Exact up to seven digits, and beyond that to three."""
    if abs(number) < 10**7:
        return f"{number:,}"
    exponent = int(math.log10(abs(number)))
    digits, _, carry = f"{number / 10**exponent:.2e}".partition("e")
    return f"{digits.rstrip('0').rstrip('.')}e{exponent + int(carry)}"


def written(steps: int, digits: int, write_whole: Callable[[int], str]) -> str:
    whole, rest = divmod(abs(steps), 10**digits)
    return f"{'-' * (steps < 0)}{whole:,}.{rest:0{digits}}" if digits else write_whole(steps)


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
        raise ValueError(
            "the keys must all have the same number of values, at least 1, to be drawn"
        )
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
    if len(names) == count and "<lambda>" not in names and len(set(names)) == count:
        return list(names)
    return ["score"] if count == 1 else [f"score {number + 1}" for number in range(count)]


def _bins(name: str, values: set[int], digits: int, most: int) -> Bins:
    first = min(values)
    step = math.gcd(*(value - first for value in values)) or 1
    steps = (max(values) - first) // step + 1
    each = -(-steps // most)
    return Bins(name, first, step, each, -(-steps // each), digits)


def histogram(
    rows: Sequence[tuple[Values, int]], digits: Sequence[int], names: Sequence[str], most: int
) -> Histogram:
    """At most `most` bins along each score. Bins whose count is 0 are left out."""
    columns = map(set, zip(*(values for values, _ in rows), strict=True))
    bins = [_bins(*score, most) for score in zip(names, columns, digits, strict=True)]
    counts: Counter[Values] = Counter()
    for values, count in rows:
        counts[tuple(map(Bins.holding, bins, values))] += count
    return Histogram(bins, {cell: count for cell, count in counts.items() if count})
