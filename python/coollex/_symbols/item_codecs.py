"""The codecs of tuples of the user's items."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import Listing, NotMember, RowFormat
from .._storage import Call
from . import text
from .codec import OBJECT_KINDS, AmbiguousDigits, WordCodec
from .data import is_sequence, sequence_of, whole_number
from .pool import Pool, length_of
from .words import not_a_sequence, symbols_of


class ItemCodec(WordCodec):
    def __init__(self, listing: Listing, pool: Pool, call: Call) -> None:
        self._listing, self._pool, self._call = listing, pool, call

    @cached_property
    def spelling(self) -> text.Spelling:  # type: ignore[override]
        digits = self._pool.all_ints and all(0 <= item <= 9 for item in self._pool.extremes())
        pad = self._listing.pad if self._pool.own_symbols else self._listing.pad and 0
        return text.Spelling(self._listing.width, digits, up=None, pad=pad)

    @property
    def _padding(self) -> Any:
        return self._listing.pad if self._pool.own_symbols else None

    @cached_property
    def styles(self) -> tuple[str, ...]:  # type: ignore[override]
        return ("digits",) if self._pool.all_ints else ()

    def symbols(self, obj: Any) -> text.Symbols:
        pool, width = self._pool, self._listing.width
        if pool.own_symbols:
            return symbols_of(obj, self.spelling)
        if isinstance(obj, str) and pool.all_ints:
            obj = text.parse(obj, self.spelling)
        if not isinstance(obj, (tuple, list, str)):
            if not is_sequence(obj):
                raise not_a_sequence(obj, "expected a sequence of items", self.spelling)
            obj = sequence_of(obj)
        size = length_of(obj) if isinstance(obj, range) else len(obj)
        if size > width or (size < width and not self._listing.padded):
            raise NotMember(
                f"it has {brief(size)} items, not {'up to ' * self._listing.padded}{width}"
            )
        while (
            self._listing.padded and len(obj) and obj[-1] is None and pool.position_of(None) is None
        ):
            obj = obj[:-1]
        symbols = self._positions(obj)
        if pool.has_equal_items:
            raise ValueError(
                f"the pool of {brief(self._call)} has equal items, so a look-up by item is "
                "ambiguous; look up positions in its indices instead. If equal items are alike, "
                "use MultisetPermutations or Submultisets"
            )
        # The extension would refuse these too, but it can name only positions in `items`.
        for symbol, count in Counter(symbols).items():
            if count > (allowed := self._most_of(symbol)):
                limit = allowed if self._listing.has_one_content else f"at most {allowed}"
                raise NotMember(f"{brief(pool.items[symbol])} occurs {count} times, not {limit}")
        return symbols

    def _most_of(self, symbol: int) -> int:
        return 1 if self._pool.counts is None else self._pool.counts[symbol]

    def _positions(self, items: Iterable[object]) -> list[int]:
        symbols = []
        for position, item in enumerate(items):
            if (symbol := self._pool.position_of(item)) is None:
                raise NotMember(f"{brief(item)} at position {position} is not among the items")
            symbols.append(symbol)
        return symbols

    def factor(self, given: Any) -> text.Symbols:
        if self._pool.own_symbols:
            return super().factor(given)
        is_text = isinstance(given, str) and self._pool.all_ints
        return self._positions(super().factor(given) if is_text else given)

    def _may_be_symbol(self, digit: int) -> bool:
        return self._pool.position_of(digit) is not None

    @cached_property
    def _row(self) -> tuple[tuple[int, ...], np.dtype[Any]]:
        if self._listing.padded and not self._pool.own_symbols:
            return (self._listing.width,), np.dtype(object)
        row = RowFormat(self._listing)
        return row.shape, row.dtype

    def checked_rows(self, rows: NDArray[Any]) -> NDArray[Any]:
        if self._pool.own_symbols:
            return super().checked_rows(rows)
        shape, _ = self._row
        if rows.shape[1:] != shape and rows.dtype.kind not in OBJECT_KINDS:
            hint = self._lost_zeros(rows)
            raise ValueError(f"each row must have shape {shape}, not {rows.shape[1:]}{hint}")
        return self._without_lone_column(rows)

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        if self._pool.own_symbols:
            return super().symbols_of_array(rows)
        forms = self._row, ((self._listing.width,), np.dtype(object))
        is_plain = (rows.shape[1:], rows.dtype) in forms and not self._listing.padded
        if not (is_plain and self._listing.size(1)):
            return None
        positions = self._pool.positions_of(rows)
        return None if positions is None else np.ascontiguousarray(positions, self._symbol_dtype)

    def written(self, word: Sequence[int]) -> Sequence[int]:
        pool = self._pool
        return word if pool.own_symbols else [int(pool.items[symbol]) for symbol in word]

    def is_many(self, objects: object) -> bool:
        if (dimensions := len(getattr(objects, "shape", ()))) > 1:
            return dimensions > len(self._row[0])
        if not super().is_many(objects):
            return False
        try:
            return self._pool.all_ints or not self._listing.contains(self.symbols(objects))
        except (TypeError, NotMember):
            return True


class SubsetCodec(ItemCodec):
    """Takes the items in any order."""

    def factor(self, given: object) -> text.Symbols:
        """As counts."""
        digits = symbols_of(given, text.Spelling())
        if isinstance(given, str) and len(given.split()) > 1 and self._listing.largest_entry > 9:
            numbers = text.parse(given, text.Spelling(single_digits=False))
            if list(numbers) != list(digits):
                raise AmbiguousDigits(digits, numbers)
        return digits

    def symbols(self, obj: object) -> text.Symbols:
        symbols = super().symbols(list(obj) if isinstance(obj, (set, frozenset)) else obj)
        try:
            return sorted(map(operator.index, symbols))
        except TypeError:
            pass
        try:
            return sorted(whole_number(symbol, "a symbol") for symbol in symbols)
        except (TypeError, ValueError):
            # The extension names the symbol at fault.
            return symbols

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        symbols = super().symbols_of_array(rows)
        if symbols is None or (symbols[:, :-1] <= symbols[:, 1:]).all():
            return symbols
        return np.sort(symbols, axis=1)


class MultisetCodec(SubsetCodec):
    """Any item may be repeated."""

    def _most_of(self, symbol: int) -> int:
        return self._listing.width
