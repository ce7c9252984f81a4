"""Finds a user's item among many without comparing it with each, hashable or not."""

from __future__ import annotations

import functools
from array import array
from collections import Counter, OrderedDict, UserList, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import NotMember
from .equality import alike, compared_fields, is_nan, moment_of, same

# Types are told by `__eq__`, since a subclass that overrides it may ignore what is hashed here.
_AS_SEQUENCES = (list.__eq__, tuple.__eq__, deque.__eq__, array.__eq__, UserList.__eq__)
_AS_MAPPINGS = (dict.__eq__, OrderedDict.__eq__, Mapping.__eq__)

#: Positions of items by fingerprint; `None` holds those that have none.
_Buckets = dict[int | None, list[int]]


def _fingerprint(item: Any, nans: list[Any] | None) -> int:
    """A hash that also covers containers, arrays and dataclasses. The rest are a `TypeError`.

    Items that are `same` share it. Given `nans`, which collects them, so do those that are `alike`.
    """
    if type(item) in (str, int):
        return hash(item)
    if isinstance(item, (np.ndarray, np.void)):
        if nans is None and item.dtype.kind in "fcmMV" and np.any(item != item):
            # It equals nothing but itself.
            return id(item)
        if isinstance(item, np.void) or item.dtype.kind not in "mM":
            return _fingerprint(item.tolist(), nans)
        # In a list, fine dates would be ints.
        return _fingerprint(list(item) if item.ndim else item[()], nans)
    equality: object = type(item).__eq__
    if equality in _AS_SEQUENCES:
        return hash(tuple([_fingerprint(part, nans) for part in item]))
    # Between counters, a count of zero is as good as none.
    if equality in _AS_MAPPINGS or (equality is Counter.__eq__ and 0 not in item.values()):
        return hash(frozenset((key, _fingerprint(item[key], nans)) for key in item))
    if equality is SimpleNamespace.__eq__:
        return _fingerprint(vars(item), nans)
    if (fields := compared_fields(item)) is not None:
        return _fingerprint([getattr(item, name) for name in fields], nans)
    if nans is not None and is_nan(item):
        nans.append(item)
        return 0
    if equality is bytearray.__eq__:
        return hash(bytes(item))
    return hash(frozenset(item) if equality is set.__eq__ else item)


def _bucket(item: Any, nans: list[Any] | None = None) -> int | None:
    try:
        return _fingerprint(item, nans)
    except (TypeError, ValueError, AttributeError, RecursionError):
        return None


def _candidates(buckets: _Buckets, bucket: int | None) -> Iterator[int]:
    keys = buckets if bucket is None else (bucket, None)
    return chain.from_iterable(buckets.get(key, ()) for key in keys)


class ItemIndex:
    """Numbers distinct items by first appearance. Sorting would break silently on sets and NaN."""

    def __init__(self, items: Iterable[Any] = ()) -> None:
        self.items: list[Any] = []
        self._hashable: dict[Any, int] = {}
        self._unhashable: _Buckets = {}
        #: The hashable items again, once an unhashable one is looked for: it may equal one of
        #: them, as a set does a frozenset.
        self._hashable_buckets: _Buckets | None = None
        for item in items:
            self.add(item)

    @property
    def all_hashable(self) -> bool:
        return not self._unhashable

    def find(self, item: Any) -> int | None:
        try:
            return self._hashable[item]
        except KeyError:
            if not self._unhashable:
                return None
            searched = [self._unhashable]
        except (TypeError, ValueError, ArithmeticError):
            searched = [self._unhashable, self._bucketed_hashables()]
        bucket = _bucket(item)
        candidates = chain(*(_candidates(buckets, bucket) for buckets in searched))
        return next((index for index in candidates if same(self.items[index], item)), None)

    def find_all(self, items: Sequence[Any]) -> NDArray[np.intp] | None:
        """With no loop in Python; `None` unless each is found by its hash."""
        try:
            return np.fromiter(map(self._hashable.__getitem__, items), np.intp, len(items))
        except (KeyError, TypeError, ValueError, ArithmeticError):
            return None

    def _bucketed_hashables(self) -> _Buckets:
        if self._hashable_buckets is None:
            buckets: _Buckets = {}
            for item, index in self._hashable.items():
                buckets.setdefault(_bucket(item), []).append(index)
            self._hashable_buckets = buckets
        return self._hashable_buckets

    @functools.cached_property
    def _with_nans(self) -> _Buckets:
        buckets: _Buckets = {}
        for index, item in enumerate(self.items):
            nans: list[Any] = []
            bucket = _bucket(item, nans)
            if nans:
                buckets.setdefault(bucket, []).append(index)
        return buckets

    @functools.cached_property
    def _by_moment(self) -> dict[Hashable, list[int]]:
        moments: dict[Hashable, list[int]] = {}
        for index, item in enumerate(self.items):
            moments.setdefault(moment_of(item), []).append(index)
        return moments

    def find_again(self, item: Any) -> int | None:
        """Like `find`, but a NaN or a date that has been through an array still matches.

        No item may be added afterwards.
        """
        index = self.find(item)
        if index is not None:
            return index
        if (moment := moment_of(item)) is not None:
            # Only NumPy's dates stand for others; Python's own differ from each other by type.
            found = self._by_moment.get(moment, ())
            pairs = ((at, (self.items[at], item)) for at in found)
            same_moment = [
                at for at, pair in pairs if any(isinstance(it, np.generic) for it in pair)
            ]
            return same_moment[0] if len(same_moment) == 1 else None
        nans: list[Any] = []
        bucket = _bucket(item, nans)
        if not nans:
            return None
        candidates = _candidates(self._with_nans, bucket)
        matches = list(islice((at for at in candidates if alike(self.items[at], item)), 2))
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
                buckets = self._hashable_buckets
            except (TypeError, ValueError, ArithmeticError):
                buckets = self._unhashable
            if buckets is not None:
                buckets.setdefault(_bucket(item), []).append(index)
        return index
