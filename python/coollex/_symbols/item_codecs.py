"""The codecs of tuples of the user's items."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import Listing, NotMember, RowFormat
from .._storage import Call
from . import text
from .codec import WordCodec
from .pool import Pool, length_of


class ItemCodec(WordCodec):
    def __init__(self, listing: Listing, pool: Pool, call: Call) -> None:
        self._listing, self._pool, self._call = listing, pool, call
        digits = pool.all_ints and all(0 <= item <= 9 for item in pool.extremes())
        self.spelling = text.Spelling(listing.width, digits, up=None)
        self.styles = ("digits",) if pool.all_ints else ()

    def symbols(self, obj: object) -> text.Symbols:
        pool, width = self._pool, self._listing.width
        if pool.own_symbols:
            return text.symbols_of(obj, self.spelling)
        if isinstance(obj, str) and pool.all_ints:
            obj = text.parse(obj, self.spelling)
        if not isinstance(obj, (Sequence, np.ndarray)) or getattr(obj, "ndim", 1) == 0:
            raise TypeError(f"expected a sequence of items, not {type(obj).__name__}")
        size = length_of(obj) if isinstance(obj, range) else len(obj)
        if size != width:
            raise NotMember(f"it has {brief(size)} items, not {width}")
        symbols = []
        for position, item in enumerate(obj):
            if (symbol := pool.position_of(item)) is None:
                raise NotMember(f"{brief(item)} at position {position} is not among the items")
            symbols.append(symbol)
        if pool.has_equal_items:
            raise ValueError(
                f"the pool of {brief(self._call)} has equal items, so a look-up by item is "
                "ambiguous; look up positions in its indices instead"
            )
        # The extension would refuse these too, but it can name only positions in `items`.
        for symbol, count in Counter(symbols).items():
            if count > (allowed := 1 if pool.counts is None else pool.counts[symbol]):
                raise NotMember(f"{brief(pool.items[symbol])} occurs {count} times, not {allowed}")
        return symbols

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        if self._pool.own_symbols:
            return super().symbols_of_array(rows)
        row = RowFormat(self._listing)
        if rows.dtype.kind in "OSU" and rows.shape[1:] != row.shape:
            return None
        if rows.shape[1:] != row.shape:
            raise ValueError(f"each row must have shape {row.shape}, not {rows.shape[1:]}")
        sortable = len(row.shape) == 1 and row.dtype.kind in "biufmMSU"
        if not (sortable and self._listing.size_at_most(1)):
            return None
        if rows.dtype != row.dtype or self._pool.has_equal_items:
            return None
        if not rows.size:
            return row.empty_native(len(rows))
        values = self._pool.array()
        order = np.argsort(values)
        found = order[np.searchsorted(values[order], rows).clip(max=len(values) - 1)]
        if not np.array_equal(values[found], rows):
            return None
        return np.ascontiguousarray(found, self._symbol_dtype())

    def written(self, word: Sequence[int]) -> Sequence[int]:
        pool = self._pool
        return word if pool.own_symbols else [int(pool.items[symbol]) for symbol in word]

    def is_many(self, objects: object) -> bool:
        if isinstance(objects, np.ndarray):
            return objects.ndim > len(RowFormat(self._listing).shape)
        if not super().is_many(objects):
            return False
        try:
            return self._pool.all_ints or not self._listing.contains(self.symbols(objects))
        except (TypeError, NotMember):
            return True


class SubsetCodec(ItemCodec):
    """Takes the items in any order."""

    def symbols(self, obj: object) -> text.Symbols:
        symbols = super().symbols(list(obj) if isinstance(obj, (set, frozenset)) else obj)
        try:
            return sorted(map(operator.index, symbols))
        except TypeError:
            # The extension names the symbol at fault.
            return symbols

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        symbols = super().symbols_of_array(rows)
        if symbols is None or (symbols[:, :-1] < symbols[:, 1:]).all():
            return symbols
        return np.sort(symbols, axis=1)
