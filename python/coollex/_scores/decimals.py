"""Prices and readings: floats that stand for whole numbers of steps, such as cents."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_DIGITS = 6
DOUBLE_EPSILON = 2.0**-52
#: A step spans at least so many floats of the weights' type.
_FLOATS_PER_STEP = 16
#: So many weights are tried first, which tells most that are not decimal.
_SAMPLE = 64
_POWERS = 10.0 ** np.arange(MOST_DIGITS + 1)


class Decimals(NamedTuple):
    digits: int
    #: The numbers, times 10 ** digits.
    steps: NDArray[np.int64]


def _misses(numbers: NDArray[Any], digits: int) -> NDArray[np.float64]:
    wide = numbers.astype(np.float64)
    misses: NDArray[np.float64] = np.abs(np.rint(wide * 10**digits) / 10**digits - wide)
    return misses


def _are_multiples(numbers: NDArray[Any], digits: int) -> bool:
    if numbers.dtype == np.float64:
        # One rounding more is allowed for, as in `cents * 0.01`.
        return bool((_misses(numbers, digits) <= DOUBLE_EPSILON * np.abs(numbers)).all())
    return bool((_misses(numbers, digits) <= np.spacing(np.abs(numbers)) * np.float64(0.5)).all())


def _likely_digits(numbers: NDArray[Any], closeness: float) -> list[int]:
    """Those that the type can hold, and whose steps the first numbers miss by no larger a share."""
    with np.errstate(over="ignore"):
        spacing = float(np.spacing(np.abs(numbers).max(initial=0)))
    usable = [it for it in range(MOST_DIGITS + 1) if spacing * _FLOATS_PER_STEP <= 10.0**-it]
    steps = np.multiply.outer(_POWERS[: len(usable)], numbers.flat[:_SAMPLE])
    misses = np.abs(steps - np.rint(steps)).max(axis=1, initial=0).tolist()
    return [it for it in usable if misses[it] <= closeness + 4 * spacing * 10**it]


def in_steps(numbers: NDArray[Any], digits: int) -> NDArray[np.int64]:
    if numbers.dtype.kind == "i":
        return numbers
    steps: NDArray[np.int64] = np.rint(numbers.astype(np.float64) * 10**digits).astype(np.int64)
    return steps


def as_decimals(numbers: NDArray[Any]) -> Decimals | None:
    """With the fewest digits that will do. Ints have none."""
    if numbers.dtype.kind == "i":
        return Decimals(0, numbers)
    for digits in _likely_digits(numbers, 0):
        if _are_multiples(numbers, digits):
            return Decimals(digits, in_steps(numbers, digits))
    return None


def nearly_decimal(numbers: NDArray[Any]) -> tuple[int, float] | None:
    """The digits that differences of readings were meant to have, and the most that one is off."""
    if numbers.dtype.kind == "i":
        return None
    # Closer than chance would put them; narrow floats lose more, so they need several witnesses.
    closeness = 1e-5 if numbers.dtype == np.float64 else 1e-2 if numbers.size > 2 else 1e-3
    for digits in _likely_digits(numbers, closeness):
        miss = float(_misses(numbers, digits).max(initial=0))
        if miss * 10**digits <= closeness and in_steps(numbers, digits).any():
            return digits, miss
    return None
