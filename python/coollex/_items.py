"""Users' own items: which are equal, in what order they stand, and what array they make."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SCALARS = (bool, int, float, complex, str, bytes)


def same(a: Any, b: Any) -> bool:
    """Equality as a list's `in` has it, extended to NumPy arrays, also inside containers."""
    if a is b:
        return True
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    try:
        return bool(a == b)
    except ValueError:
        # An array inside made `==` ambiguous.
        if isinstance(a, (list, tuple)) and isinstance(b, (list, tuple)):
            return len(a) == len(b) and all(map(same, a, b))
        if isinstance(a, dict) and isinstance(b, dict):
            return a.keys() == b.keys() and all(same(a[key], b[key]) for key in a)
        return False


def _is_real(item: object) -> bool:
    if isinstance(item, (int, float, numbers.Real, np.bool_)):
        return bool(item == item)
    # Decimals are real but not registered as such; there are none unless their module is loaded.
    decimal = sys.modules.get("decimal")
    return decimal is not None and isinstance(item, decimal.Decimal) and not item.is_nan()


def has_natural_order(items: Sequence[Any]) -> bool:
    return all(isinstance(item, str) for item in items) or all(map(_is_real, items))


def in_stable_order(items: Iterable[Any]) -> Iterable[Any]:
    """A set is sorted, since its own order may change from run to run."""
    if not isinstance(items, (set, frozenset)):
        return items
    if not has_natural_order(list(items)):
        raise TypeError(
            "a set has no stable order unless it holds only strings or only real numbers; "
            "pass a list"
        )
    return sorted(items)


class ItemIndex:
    """Numbers distinct items by first appearance. Sorting would break silently on sets and NaN."""

    def __init__(self, items: Iterable[Any] = ()) -> None:
        self.items: list[Any] = []
        self._hashable: dict[Any, int] = {}
        self._unhashable: list[int] = []
        for item in items:
            self.add(item)

    @property
    def all_hashable(self) -> bool:
        return not self._unhashable

    def find(self, item: Any) -> int | None:
        candidates: Iterable[int] = self._unhashable
        try:
            return self._hashable[item]
        except KeyError:
            pass
        except (TypeError, ValueError):
            # It may still equal a hashable item, as a set does a frozenset.
            candidates = range(len(self.items))
        return next((index for index in candidates if same(self.items[index], item)), None)

    def find_again(self, item: Any) -> int | None:
        """Like `find`, but a NaN that has been through an array matches the only NaN here."""
        index = self.find(item)
        if index is None and _is_nan(item):
            nans = [index for index, known in enumerate(self.items) if _is_nan(known)]
            return nans[0] if len(nans) == 1 else None
        return index

    def add(self, item: Any) -> int:
        index = self.find(item)
        if index is None:
            index = len(self.items)
            self.items.append(item)
            try:
                self._hashable[item] = index
            except (TypeError, ValueError):
                self._unhashable.append(index)
        return index


def _is_nan(item: object) -> bool:
    return isinstance(item, (float, np.floating)) and bool(item != item)


def as_array(items: Sequence[Any]) -> NDArray[Any]:
    """Scalars of one type get NumPy's dtype for them, if that loses nothing; the rest `object`."""
    kinds = set(map(type, items))
    if (
        len(kinds) == 1
        and (kind := kinds.pop())
        and (kind in _SCALARS or issubclass(kind, np.generic))
    ):
        array = np.asarray(items)
        # Large ints of both signs would become floats, and strings lose their final NULs.
        changed = kind in (int, str, bytes) and (
            array.dtype.kind == "f" or array.tolist() != list(items)
        )
        if not changed:
            return array
    return np.fromiter(items, object, len(items))
