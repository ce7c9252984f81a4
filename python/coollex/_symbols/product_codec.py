"""The codec of tuples and dicts that have an item of each pool."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import Listing, NotMember
from .._storage import Call
from . import text
from .codec import WordCodec, is_missing
from .data import array_of, column_names
from .item_codecs import ItemCodec
from .pool import Pool
from .pools import Pools


class ProductCodec(ItemCodec):
    def __init__(self, listing: Listing, pools: Pools, call: Call) -> None:
        super().__init__(listing, pools, call)
        self._pools = pools

    def _check_names(self, given: Iterable[Any], what: str) -> None:
        names, keys = self._pools.names or (), list(given)
        if missing := [name for name in names if name not in keys]:
            raise NotMember(f"it has no {what} {brief(missing[0])}")
        if what == "key" and len(keys) > len(names):
            raise NotMember(f"{brief(next(it for it in keys if it not in names))} names no pool")

    def symbols(self, obj: Any) -> text.Symbols:
        names = self._pools.names
        # A row of a pandas table has keys too, unless they only count its cells.
        if names is not None and hasattr(obj, "keys"):
            keys = list(obj.keys())
            if isinstance(obj, Mapping) or keys != list(range(len(keys))):
                self._check_names(keys, "key")
                obj = [obj[name] for name in names]
        return super().symbols(obj)

    def _most_of(self, symbol: int) -> int:
        return self._listing.width

    def _positions(self, items: Iterable[object]) -> list[int]:
        pools, symbols = self._pools, []
        for position, item in enumerate(items):
            index = pools.by_position[position].position_of(item)
            # A table of numbers turns `None` into NaN.
            if index is None and is_missing(item):
                index = pools.by_position[position].position_of(None)
            if index is None:
                name = (
                    f"position {position}" if pools.names is None else brief(pools.names[position])
                )
                raise NotMember(f"{brief(item)} is not in the pool of {name}")
            symbols.append(pools.starts[position] + index)
        return symbols

    def factor(self, given: Any) -> text.Symbols:
        """The numbers of its items among the distinct ones, unless they are their own symbols."""
        if self._pools.own_symbols:
            return WordCodec.factor(self, given)
        if isinstance(given, str) and self._pools.all_ints:
            given = WordCodec.factor(self, given)
        numbers = []
        for item in given:
            if (number := self._pools.classes[0].find_again(item)) is None:
                raise NotMember(f"{brief(item)} is in no pool")
            numbers.append(number)
        return numbers

    def _may_be_symbol(self, digit: int) -> bool:
        return any(pool.position_of(digit) is not None for pool in self._pools.given)

    def rows_of_table(self, table: Any) -> NDArray[Any]:
        """Named pools are read from the columns of their names, whatever others there are."""
        names, columns = self._pools.names, column_names(table)
        if names is None or (columns == list(range(len(columns))) and set(names) != set(columns)):
            return super().rows_of_table(table)
        self._check_names(columns, "column")
        return array_of(table.select(names) if hasattr(table, "schema") else table[list(names)])

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        pools = self._pools
        if pools.own_symbols:
            return super().symbols_of_array(rows)
        if (
            rows.shape[1:] != (self._listing.width,)
            or pools.has_equal_items
            or self._listing.padded
        ):
            return None
        symbols = np.empty(rows.shape, self._symbol_dtype)
        for position, (pool, start) in enumerate(zip(pools.by_position, pools.starts, strict=True)):
            if (indices := self._indices(pool, rows[:, position])) is None:
                return None
            symbols[:, position] = indices + start
        return symbols

    def _indices(self, pool: Pool, column: NDArray[Any]) -> NDArray[np.intp] | None:
        # The family's own dtype changes no item, so items can be compared in it.
        if column.dtype == self._row[1] and not column.dtype.hasobject and pool.size:
            return pool.positions_of(column)
        if column.dtype == object and (positions := pool.positions_of(column)) is not None:
            return positions
        found = [pool.position_of(cell) for cell in column]
        return None if None in found else np.array(found, np.intp)

    def is_many(self, objects: Any) -> bool:
        if self._pools.names is not None and isinstance(objects, (list, tuple)) and objects:
            first = objects[0]
            if isinstance(first, Mapping) and first.keys() == set(self._pools.names):
                return True
        return super().is_many(objects)
