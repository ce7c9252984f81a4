"""When two of a user's values are equal, and when one is a copy of the other."""

from __future__ import annotations

import datetime
import functools
import sys
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import numpy as np

_ATOMS = (bool, int, float, complex, str, bytes)


def is_decimal(item: object) -> bool:
    # There are none unless their module is loaded.
    decimal = sys.modules.get("decimal")
    return decimal is not None and isinstance(item, decimal.Decimal)


def is_nan(item: Any) -> bool:
    if isinstance(item, (float, complex, np.inexact, np.datetime64, np.timedelta64)):
        return bool(item != item)
    return is_decimal(item) and bool(item.is_nan())


def plain_number(item: Any) -> Any:
    """NumPy's numbers as Python's, which compare with decimals and fractions."""
    is_number = isinstance(item, np.generic) and item.dtype.kind in "biufc"
    return item.item() if is_number else item


def moment_of(item: Any) -> tuple[str, int, int] | None:
    """A date or a duration, in a form that is the same whatever library it has been through."""
    if isinstance(item, (datetime.date, datetime.timedelta)):
        if hasattr(item, "to_numpy"):
            item = item.to_numpy()
        elif isinstance(item, datetime.timedelta):
            item = np.timedelta64(item)
        elif isinstance(item, datetime.datetime) and item.utcoffset() is not None:
            item = np.datetime64(item.astimezone(datetime.UTC).replace(tzinfo=None))
        else:
            item = np.datetime64(item)
    if not isinstance(item, (np.datetime64, np.timedelta64)) or np.isnat(item):
        return None
    kind, unit = item.dtype.kind, np.datetime_data(item.dtype)[0]
    # Months have no one length.
    if unit in ("generic", "ps", "fs", "as") or (kind == "m" and unit in "YM"):
        return None
    coarse = item.astype(f"{kind}8[us]")
    # A date wraps round silently in too fine a unit.
    if unit != "ns" and coarse.astype(item.dtype) != item:
        return None
    return kind, int(coarse.astype(np.int64)), int(item.astype(np.int64)) % 1000 * (unit == "ns")


def compared_fields(item: object) -> tuple[str, ...] | None:
    """The fields that its `==` compares, if `dataclass` wrote that."""
    kind: type = type(item)
    return _fields_of(kind) if hasattr(kind, "__dataclass_fields__") else None


@functools.lru_cache(maxsize=64)
def _fields_of(kind: type) -> tuple[str, ...] | None:
    owner = next(base for base in kind.__mro__ if "__eq__" in vars(base))
    code = getattr(owner.__eq__, "__code__", None)
    is_generated = code is not None and code.co_qualname.startswith("__create_fn__.")
    if not (is_generated and "__dataclass_fields__" in vars(owner)):
        return None
    import dataclasses

    return tuple(field.name for field in dataclasses.fields(owner) if field.compare)


def same(a: Any, b: Any) -> bool:
    """Equality as a list's `in` has it, extended to NumPy arrays, also inside containers."""
    if a is b:
        return True
    try:
        if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
            return np.array_equal(a, b)
        equal = plain_number(a) == b if is_decimal(b) else a == b
        # A NumPy scalar compared with a list answers for each element.
        return not isinstance(equal, np.ndarray) and bool(equal)
    except (TypeError, ValueError, ArithmeticError):
        if is_decimal(a) and (number := plain_number(b)) is not b:
            return same(a, number)
        # An array inside made `==` ambiguous.
        return _parts_match(a, b, same)


def alike(a: Any, b: Any) -> bool:
    """`same`, except that NaNs match: an array or a pickle does not keep their identity."""
    if same(a, b) or (is_nan(a) and is_nan(b)) or _parts_match(a, b, alike):
        return True
    if type(a) is type(b) and (fields := compared_fields(a)) is not None:
        return all(alike(getattr(a, name), getattr(b, name)) for name in fields)
    return same_state(a, b, by_value_only=True)


def _parts_match(a: Any, b: Any, match: Callable[[Any, Any], bool]) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(match(a[key], b[key]) for key in a)
    if any(isinstance(a, kind) and isinstance(b, kind) for kind in (list, tuple)):
        return len(a) == len(b) and all(map(match, a, b))
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return a.shape == b.shape and all(map(match, a.flat, b.flat))
    return False


def same_state(a: Any, b: Any, *, by_value_only: bool = False) -> bool:
    """Whether two values are of one type, and equal or else made of the same parts.

    So a value matches its copy, whatever its `==` does. Pickles cannot tell this, since their
    bytes depend on the order of sets and on which strings are shared. With `by_value_only`, an
    object without an `==` of its own matches only itself.
    """
    return _StateComparison(by_value_only).match(a, b)


class _StateComparison:
    def __init__(self, by_value_only: bool) -> None:
        self._by_value_only = by_value_only
        #: Verdicts by id, with the values, which keeps their ids from being used again.
        self._seen: dict[tuple[int, int], tuple[bool, Any, Any]] = {}

    def match(self, a: Any, b: Any) -> bool:
        if a is b or type(a) is not type(b):
            return a is b
        if type(a) in _ATOMS:
            return bool(a == b or (a != a and b != b))
        if (pair := (id(a), id(b))) not in self._seen:
            # A value that contains itself matches if all the rest does.
            self._seen[pair] = True, a, b
            self._seen[pair] = self._compare(a, b), a, b
        return self._seen[pair][0]

    def _compare(self, a: Any, b: Any) -> bool:
        if type(a) in (tuple, list):
            return len(a) == len(b) and all(map(self.match, a, b))
        if type(a) is np.ndarray:
            same_form = a.dtype == b.dtype and a.shape == b.shape
            return same_form and self.match(a.tolist(), b.tolist())
        if _is_surely_equal(a, b) or (is_nan(a) and is_nan(b)):
            return True
        if isinstance(a, (set, frozenset)):
            return self._match_in_any_order(dict.fromkeys(a), dict.fromkeys(b))
        if type(a) is dict:
            return self._match_in_any_order(a, b)
        equality: object = type(a).__eq__
        if self._by_value_only and equality is object.__eq__:
            return False
        state = _state(a)
        return state is not None and self.match(state, _state(b))

    def _match_in_any_order(self, a: dict[Any, Any], b: dict[Any, Any]) -> bool:
        if len(a) != len(b) or not all(self.match(a[key], b[key]) for key in a if key in b):
            return False
        unmatched = [pair for pair in b.items() if pair[0] not in a]
        for pair in (pair for pair in a.items() if pair[0] not in b):
            place = next((at for at, it in enumerate(unmatched) if self.match(pair, it)), None)
            if place is None:
                return False
            del unmatched[place]
        return True


def _is_surely_equal(a: Any, b: Any) -> bool:
    """Tables, tensors and expressions answer `==` with another of their kind, or raise."""
    try:
        equal = a == b
    except Exception:
        return False
    return equal is True or equal is np.True_


def _state(value: Any) -> list[Any] | None:
    """What a pickle would make the value from, unless it goes by name or not at all."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return None
    if isinstance(reduced, str):
        return None
    make, arguments, attributes, elements, pairs = (*reduced, None, None, None)[:5]
    entries = (list if isinstance(value, OrderedDict) else dict)(pairs or ())
    return [make, arguments, attributes, list(elements or ()), entries]
