"""The bounds of a condition: as they were given, and as the ends of an interval."""

from __future__ import annotations

import math
import numbers
from typing import Any

import numpy as np

from .._base.arguments import brief
from .._symbols.reals import is_real_type

_INT64 = -(2**63), 2**63 - 1
_NAMES = "min", "max", "equals", "tolerance"


def normalised(given: dict[str, Any]) -> dict[str, Any]:
    """Those that are not `None`, as Python's own numbers."""
    if unknown := given.keys() - _NAMES:
        raise TypeError(f"where has no keyword {brief(unknown.pop())}")
    bounds = {name: _number(given[name], name) for name in _NAMES if given.get(name) is not None}
    if "equals" in bounds and bounds.keys() & {"min", "max"}:
        raise ValueError("equals excludes min and max; give one or the others")
    if not 0 <= bounds.get("tolerance", 0) < math.inf:
        raise ValueError(
            f"tolerance must be finite and not negative, not {brief(bounds['tolerance'])}"
        )
    if bounds.keys() == {"tolerance"}:
        raise ValueError("a tolerance needs a bound to widen: min, max or equals")
    return bounds


def _number(value: Any, name: str) -> Any:
    # It brings `decimal` with it, which would slow the import of the package.
    from fractions import Fraction

    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if not is_real_type(type(value)):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    if isinstance(value, (numbers.Integral, np.bool_)):
        return int(value)
    if isinstance(value, Fraction):
        return value
    if math.isnan(value):
        raise ValueError(f"{name} must not be NaN")
    # A float stands for itself where it can; a Decimal or a long double may be more exact.
    is_exact = not hasattr(value, "as_integer_ratio") or float(value) == value
    return float(value) if is_exact else Fraction(*value.as_integer_ratio())


def end_names(bounds: dict[str, Any]) -> tuple[str, str]:
    return ("equals", "equals") if "equals" in bounds else ("min", "max")


def _exact_ends(bounds: dict[str, Any], tolerance: float) -> list[Any]:
    """Fractions, or infinities."""
    from fractions import Fraction

    margin = Fraction(bounds.get("tolerance", tolerance))
    low = bounds.get("min", bounds.get("equals", -math.inf))
    high = bounds.get("max", bounds.get("equals", math.inf))
    return [
        end if abs(end) == math.inf else Fraction(end) + sign * margin
        for end, sign in ((low, -1), (high, 1))
    ]


def int_ends(bounds: dict[str, Any]) -> tuple[int, int]:
    return clamped(*_exact_ends(bounds, 0))


def clamped(low: Any, high: Any) -> tuple[int, int]:
    """The least and the largest `int64` between two numbers; `(1, 0)` if they are past all."""
    if low > _INT64[1] or high < _INT64[0]:
        return 1, 0
    return math.ceil(max(low, _INT64[0])), math.floor(min(high, _INT64[1]))


def float_ends(bounds: dict[str, Any], tolerance: float) -> tuple[float, float]:
    """`tolerance` is the default."""
    low, high = map(_nearest_float, _exact_ends(bounds, tolerance))
    return low, high


def _nearest_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
