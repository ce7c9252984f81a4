"""Families of tuples of the user's own items."""

from __future__ import annotations

import functools
import operator
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Generic, Self, SupportsIndex, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from . import _text
from ._arguments import MAX_LENGTH, brief, capped, natural
from ._contents import bounded, counts_of
from ._core import Languages, LimitError, Listing, NotMember
from ._family import Family
from ._items import (
    ItemIndex,
    alike,
    as_array,
    has_natural_order,
    in_stable_order,
    is_int_type,
    is_nan,
)
from ._row_format import RowFormat
from ._sequence import length_of
from ._storage import Call, Repeats

Item = TypeVar("Item")


def _private_copy(items: object) -> NDArray[Any] | None:
    """A NumPy array's data, safe from later changes to it."""
    if not isinstance(items, np.ndarray):
        return None
    if items.ndim == 0:
        raise TypeError("items must be iterable, not a 0-d array")
    if hasattr(items, "mask") and np.any(items.mask):
        raise ValueError("items has masked values; pass items.compressed() or items.filled()")
    data = np.array(items)
    data.flags.writeable = False
    return data


def _ends(items: range) -> list[int]:
    return [*items[:1], *items[-1:]]


class _ItemFamily(Family[tuple[Item, ...]], Generic[Item]):
    _items: Sequence[Item]
    #: The items as the array that they came in, if they did.
    _data: NDArray[Any] | None = None
    #: Whether each item is its own symbol. If not, its position in `_items` is.
    _own_symbols = False

    def _define_items(self, call: Call, listing: Listing) -> None:
        if not self._own_symbols and listing.size_at_most(1):
            listing = listing.with_items(tuple(self._items))
        self._define(call, listing)

    @property
    def items(self) -> Sequence[Item]:
        """The items, in the order that `indices` refers to.

        >>> cl.MultisetPermutations("banana").items
        ('a', 'b', 'n')
        """
        return self._items

    def _like(self, whole: Any) -> Any:
        return whole if self._ranks is None else whole._select(self._ranks)

    @functools.cached_property
    def _all_ints(self) -> bool:
        kinds = {int} if isinstance(self._items, range) else set(map(type, self._items))
        return all(map(is_int_type, kinds))

    @functools.cached_property
    def _index(self) -> ItemIndex:
        return ItemIndex(self._items)

    @functools.cached_property
    def _array(self) -> NDArray[Any]:
        if self._data is not None:
            return self._data
        items: Sequence[Any] = self._items
        # An empty family needs only the dtype, and its range may be of any length.
        if isinstance(items, range) and not self._listing.whole().size_at_most(1):
            items = _ends(items)
        return as_array(items)

    def _spelling_of(self, listing: Listing) -> _text.Spelling:
        items: Sequence[Any] = self._items
        if isinstance(items, range):
            items = _ends(items)
        digits = self._all_ints and all(0 <= item <= 9 for item in items)
        return _text.Spelling(listing.width, digits, up=None)

    def _styles(self) -> tuple[str, ...]:
        return ("digits",) if self._all_ints else ()

    def _written_word(self, obj: object) -> tuple[int, ...]:
        word = self._word(obj)
        items: Sequence[Any] = self._items
        return word if self._own_symbols else tuple(int(items[symbol]) for symbol in word)

    def _word_format(self) -> RowFormat:
        row = super()._word_format()
        return (
            row if self._own_symbols else row._replace(dtype=self._array.dtype, items=self._array)
        )

    def _symbols(self, obj: object) -> _text.Symbols:
        if self._own_symbols:
            return _text.symbols_of(obj, self._spelling)
        if isinstance(obj, str) and self._all_ints:
            obj = _text.parse(obj, self._spelling)
        if not isinstance(obj, (Sequence, np.ndarray)) or getattr(obj, "ndim", 1) == 0:
            raise TypeError(f"expected a sequence of items, not {type(obj).__name__}")
        size = length_of(obj) if isinstance(obj, range) else len(obj)
        if size != self._listing.width:
            raise NotMember(f"it has {brief(size)} items, not {self._listing.width}")
        symbols = []
        for position, item in enumerate(obj):
            if (symbol := self._symbol_of(item)) is None:
                raise NotMember(f"{brief(item)} at position {position} is not among the items")
            symbols.append(symbol)
        if self._has_equal_items:
            raise self._ambiguous()
        self._check_counts(symbols)
        return symbols

    def _symbol_of(self, item: Any) -> int | None:
        items: Sequence[Any] = self._items
        if not isinstance(items, range):
            return self._index.find_again(item)
        # A range finds a plain int by arithmetic, and would search for anything else.
        try:
            number = int(item)
        except (TypeError, ValueError, OverflowError):
            return None
        return items.index(number) if number in items and alike(number, item) else None

    @property
    def _has_equal_items(self) -> bool:
        return not isinstance(self._items, range) and len(self._index.items) < len(self._items)

    def _allowed_count(self, symbol: int) -> int:
        return 1

    def _check_counts(self, symbols: list[int]) -> None:
        """The extension would refuse these too, but it can name only positions in `items`."""
        for symbol, count in Counter(symbols).items():
            if count > (allowed := self._allowed_count(symbol)):
                raise NotMember(f"{brief(self._items[symbol])} occurs {count} times, not {allowed}")

    def _ambiguous(self) -> ValueError:
        return ValueError(
            f"the pool of {self._brief()} has equal items, so a look-up by item is ambiguous; "
            "look up positions in its indices instead"
        )

    def _symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        if self._own_symbols:
            return super()._symbols_of_array(rows)
        values, shape = self._array, self._word_format().shape
        if rows.dtype.kind in "OSU" and rows.shape[1:] != shape:
            return None
        if rows.shape[1:] != shape:
            raise ValueError(f"each row must have shape {shape}, not {rows.shape[1:]}")
        sortable = values.ndim == 1 and values.dtype.kind in "biufmMSU" and bool(self)
        if not sortable or rows.dtype != values.dtype or self._has_equal_items:
            return None
        if not rows.size:
            return self._word_format().empty_native(len(rows))
        order = np.argsort(values)
        found = order[np.searchsorted(values[order], rows).clip(max=len(values) - 1)]
        if not np.array_equal(values[found], rows):
            return None
        return np.ascontiguousarray(found, self._word_format().native_dtype)

    def _bad_row(self, cause: NotMember) -> ValueError:
        if not self._own_symbols and "the symbol" in str(cause):
            cause = NotMember(f"{cause} (a symbol is a position in items)")
        return super()._bad_row(cause)

    def _is_many(self, objects: object) -> bool:
        if isinstance(objects, np.ndarray):
            return objects.ndim > len(self._word_format().shape)
        return super()._is_many(objects) and (self._all_ints or objects not in self)

    def _has_items_of(self, other: Self) -> bool:
        mine, theirs = self._items, other._items
        if isinstance(mine, range) and isinstance(theirs, range):
            return mine == theirs
        return all(map(alike, mine, theirs))


class MultisetPermutations(_ItemFamily[Item]):
    """The distinct arrangements of an iterable, or of a mapping from item to count.

    Equal items are one item. Strings alone, or real numbers alone, are ordered by value, and any
    other items by first appearance.

    >>> ["".join(word) for word in cl.MultisetPermutations("aab")]
    ['aba', 'aab', 'baa']
    """

    def __init__(self, items: Iterable[Item] | Mapping[Item, SupportsIndex]) -> None:
        data = _private_copy(items)
        index = ItemIndex()
        counts: Counter[int] = Counter()
        #: Where each distinct item first stands.
        places: list[int] = []
        if isinstance(items, Mapping):
            pairs: Iterable[tuple[Any, int]] = counts_of(items)
        else:
            given = bounded(in_stable_order(items) if data is None else data, "items")
            pairs = ((item, 1) for item in given)
        for place, (item, count) in enumerate(pairs):
            number = index.add(item)
            counts[number] += count
            if number == len(places):
                places.append(place)

        order = list(range(len(places)))
        if has_natural_order(index.items):
            order.sort(key=index.items.__getitem__)
        distinct: tuple[Any, ...] = tuple(index.items[number] for number in order)
        self._items, self._counts = distinct, tuple(counts[number] for number in order)
        self._own_symbols = data is None and all(
            type(item) is int and 0 <= item <= 255 for item in distinct
        )
        argument: object
        if data is not None:
            self._data = data[[places[number] for number in order]]
            argument = np.repeat(self._data, self._counts, axis=0) if order else data
        elif any(n > 1 and is_nan(item) for item, n in zip(distinct, self._counts, strict=True)):
            argument = Repeats(distinct, self._counts)
        elif index.all_hashable and sum(self._counts) > 3 * len(distinct):
            argument = dict(zip(distinct, self._counts, strict=True))
        else:
            argument = [
                item for item, n in zip(distinct, self._counts, strict=True) for _ in range(n)
            ]
        symbols = distinct if self._own_symbols else range(len(distinct))
        listing = Languages.multiset_permutations(list(zip(symbols, self._counts, strict=True)))
        self._define_items(Call("MultisetPermutations", (argument,), {}), listing)

    @property
    def indices(self) -> MultisetPermutations[int]:
        """The same family over positions in `items`.

        >>> cl.MultisetPermutations("aab").indices[0]
        (0, 1, 0)
        """
        like: MultisetPermutations[int] = self._like(
            MultisetPermutations(dict(enumerate(self._counts)))
        )
        return like

    def _parameters(self) -> Hashable:
        return self._call.name, self._counts

    def _allowed_count(self, symbol: int) -> int:
        return self._counts[symbol]


class Subsets(_ItemFamily[Item]):
    """The ways to choose `r` items by position, as tuples in pool order. An int n is `range(n)`.

    >>> list(cl.Subsets("abc", 2))
    [('b', 'c'), ('a', 'c'), ('a', 'b')]
    """

    @overload
    def __init__(self: Subsets[int], items: int, r: SupportsIndex) -> None: ...
    @overload
    def __init__(self, items: Iterable[Item], r: SupportsIndex) -> None: ...
    def __init__(self, items: Any, r: SupportsIndex) -> None:
        r = natural(r, "r")
        if hasattr(items, "__index__") and not getattr(items, "ndim", 0):
            items = range(natural(items, "items"))
        self._data = _private_copy(items)
        pool: Sequence[Any]
        if isinstance(items, range):
            pool, count = items, length_of(items)
            self._own_symbols = items == range(count)
        else:
            pool = bounded(in_stable_order(items) if self._data is None else self._data, "items")
            count = len(pool)
        self._items, self._shape = cast(Sequence[Item], pool), (count, r)
        argument = count if self._own_symbols else pool if self._data is None else self._data
        if r <= count > MAX_LENGTH:
            raise LimitError(f"a pool may have at most {MAX_LENGTH:,} items, not {brief(count)}")
        listing = Languages.subsets(count, r) if r <= count else Languages.empty(capped(r))
        self._define_items(Call("Subsets", (argument, r), {}), listing)

    @property
    def indices(self) -> Subsets[int]:
        """The same family over positions in `items`.

        >>> cl.Subsets("abc", 2).indices[0]
        (1, 2)
        """
        like: Subsets[int] = self._like(Subsets(*self._shape))
        return like

    def _parameters(self) -> Hashable:
        return self._call.name, self._shape

    def _symbols(self, obj: object) -> _text.Symbols:
        if isinstance(obj, (set, frozenset)):
            obj = list(obj)
        symbols = super()._symbols(obj)
        try:
            return sorted(map(operator.index, symbols))
        except TypeError:
            # The extension names the symbol at fault.
            return symbols

    def _symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        symbols = super()._symbols_of_array(rows)
        if symbols is None or (symbols[:, :-1] < symbols[:, 1:]).all():
            return symbols
        return np.sort(symbols, axis=1)

    def _moves(self, swaps: bool) -> str:
        if not swaps:
            raise ValueError("a subset changes by swaps of items, not shifts; pass swaps=True")
        return "swaps"
