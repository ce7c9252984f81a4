"""Users' own items: which are equal, in what order they stand, and what array they make."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import NotMember

_SCALARS = (bool, int, float, complex, str, bytes)
# How deep a fingerprint looks into containers.
_FINGERPRINT_DEPTH = 4


def same(a: Any, b: Any) -> bool:
    """Equality as a list's `in` has it, extended to NumPy arrays, also inside containers."""
    if a is b:
        return True
    try:
        if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
            return np.array_equal(a, b)
        equal = a == b
        # A NumPy scalar compared with a list answers for each element.
        return not isinstance(equal, np.ndarray) and bool(equal)
    except (TypeError, ValueError):
        # An array inside made `==` ambiguous.
        return _parts_match(a, b, same)


def alike(a: Any, b: Any) -> bool:
    """`same`, except that NaNs match: an array or a pickle does not keep their identity."""
    if same(a, b) or (is_nan(a) and is_nan(b)):
        return True
    return _parts_match(a, b, alike)


def _parts_match(a: Any, b: Any, match: Callable[[Any, Any], bool]) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(match(a[key], b[key]) for key in a)
    if any(isinstance(a, kind) and isinstance(b, kind) for kind in (list, tuple)):
        return len(a) == len(b) and all(map(match, a, b))
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return a.shape == b.shape and all(map(match, a.flat, b.flat))
    return False


def is_nan(item: object) -> bool:
    kinds = (float, complex, np.inexact, np.datetime64, np.timedelta64)
    return isinstance(item, kinds) and bool(item != item)


def _has_nan(item: object) -> bool:
    if isinstance(item, np.ndarray):
        return item.dtype.kind in "fcmM" and bool(np.isnan(item).any())
    return is_nan(item)


def is_int_type(kind: type) -> bool:
    # NumPy counts durations among its integers.
    return issubclass(kind, (int, np.integer)) and not issubclass(kind, np.timedelta64)


def _fingerprint(item: Any, depth: int = _FINGERPRINT_DEPTH) -> int:
    """A hash that also covers lists, sets, dicts and arrays. Anything else is a `TypeError`."""
    if not depth:
        return 0
    if isinstance(item, np.ndarray) and item.dtype.kind in "biufcSUO":
        item = item.tolist()
    # By `__eq__`, since a subclass that overrides it may ignore what is hashed here.
    equality: object = type(item).__eq__
    if equality in (list.__eq__, tuple.__eq__):
        return hash(tuple(_fingerprint(part, depth - 1) for part in item))
    if equality is dict.__eq__:
        return hash(frozenset((key, _fingerprint(item[key], depth - 1)) for key in item))
    if is_nan(item):
        return 0
    return hash(frozenset(item) if equality is set.__eq__ else item)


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
        #: The unhashable items by fingerprint, which spares comparing all pairs; `None` for none.
        self._unhashable: dict[int | None, list[int]] = {}
        for item in items:
            self.add(item)

    @property
    def all_hashable(self) -> bool:
        return not self._unhashable

    @staticmethod
    def _bucket(item: Any) -> int | None:
        try:
            return _fingerprint(item)
        except (TypeError, ValueError):
            return None

    def find(self, item: Any) -> int | None:
        hashable: Iterable[int] = ()
        try:
            return self._hashable[item]
        except KeyError:
            if not self._unhashable:
                return None
        except (TypeError, ValueError):
            # It may still equal a hashable item, as a set does a frozenset.
            hashable = self._hashable.values()
        bucket = self._bucket(item)
        keys = self._unhashable if bucket is None else (bucket, None)
        candidates = chain(*(self._unhashable.get(key, ()) for key in keys), hashable)
        return next((index for index in candidates if same(self.items[index], item)), None)

    def find_again(self, item: Any) -> int | None:
        """Like `find`, but a NaN that has been through an array matches the only one like it."""
        index = self.find(item)
        if index is not None or not _has_nan(item):
            return index
        matches = [index for index, known in enumerate(self.items) if alike(known, item)]
        if len(matches) > 1:
            raise NotMember(
                "several items are NaN, and a copy of one could be any of them; "
                "look up positions in the family's indices instead"
            )
        return matches[0] if matches else None

    def add(self, item: Any) -> int:
        index = self.find(item)
        if index is None:
            index = len(self.items)
            self.items.append(item)
            try:
                self._hashable[item] = index
            except (TypeError, ValueError):
                self._unhashable.setdefault(self._bucket(item), []).append(index)
        return index


def as_array(items: Sequence[Any]) -> NDArray[Any]:
    """Scalars of one type get NumPy's dtype for them, if that loses nothing; the rest `object`."""
    kinds = set(map(type, items))
    kind = kinds.pop() if len(kinds) == 1 else object
    if kind in _SCALARS or issubclass(kind, np.generic):
        array = np.asarray(items)
        # Large ints of both signs would become floats, and strings lose their final NULs.
        changed = kind in (int, str, bytes) and (
            array.dtype.kind == "f" or array.tolist() != list(items)
        )
        if not changed:
            return array
    return np.fromiter(items, object, len(items))
