"""Users' own items: in what order they stand, and what array they make."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .equality import is_decimal, is_nan, plain_number, same_state

_SCALARS = (bool, int, float, complex, str, bytes)


def is_int_type(kind: type) -> bool:
    # NumPy counts durations among its integers.
    return issubclass(kind, (int, np.integer)) and not issubclass(kind, np.timedelta64)


def _is_real(item: object) -> bool:
    if isinstance(item, (int, float, numbers.Real, np.bool_)):
        return bool(item == item)
    # Decimals are real but not registered as such.
    return is_decimal(item) and not is_nan(item)


def natural_order(items: Sequence[Any]) -> list[int] | None:
    """The positions of the items by value, if they are all strings or all real numbers."""
    if not (all(isinstance(item, str) for item in items) or all(map(_is_real, items))):
        return None
    for key in (items.__getitem__, lambda place: plain_number(items[place])):
        try:
            return sorted(range(len(items)), key=key)
        except (TypeError, ArithmeticError):
            continue
    # Durations count as real, yet months do not compare with days.
    return None


def in_stable_order(items: Iterable[Any]) -> Iterable[Any]:
    """A set is sorted, since its own order may change from run to run."""
    if not isinstance(items, (set, frozenset)):
        return items
    listed = list(items)
    if (order := natural_order(listed)) is None:
        raise TypeError(
            "a set has no stable order unless it holds only strings or only real numbers; "
            "pass a list"
        )
    return [listed[place] for place in order]


def rows_at(data: NDArray[Any], positions: ArrayLike) -> NDArray[Any]:
    """`data[positions]`. Before NumPy 2.3.5, picking variable-width strings corrupts them."""
    source = data.astype(object) if data.dtype.kind == "T" else data
    return np.ascontiguousarray(source[np.asarray(positions, np.intp)], data.dtype)


def as_array(items: Sequence[Any]) -> NDArray[Any]:
    """Scalars of one type get NumPy's dtype for them, if that loses nothing; the rest `object`."""
    kinds = set(map(type, items))
    kind = kinds.pop() if len(kinds) == 1 else object
    if kind in _SCALARS or issubclass(kind, np.generic):
        # Some units and records have no common dtype.
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            array = np.asarray(items)
            if _keeps_values(array, items, kind):
                return array
    return np.fromiter(items, object, len(items))


def _keeps_values(array: NDArray[Any], items: Sequence[Any], kind: type) -> bool:
    if kind is int or issubclass(kind, (str, bytes)):
        # Large ints of both signs would become floats, and strings lose their final NULs.
        return array.dtype.kind != "f" and array.tolist() == list(items)
    if not issubclass(kind, (np.datetime64, np.timedelta64, np.void)):
        return True
    # A date wraps round silently in too fine a unit, and `==` would convert it in the same way.
    return array.dtype != object and all(
        item.dtype == array.dtype or same_state(cell.astype(item.dtype), item)
        for cell, item in zip(array, items, strict=True)
    )
