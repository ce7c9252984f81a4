"""Cycles in which every object of a family is one window."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import natural
from .._core import (
    RowFormat,
    check_length,
    new_array,
    require_memory,
    scientific,
    too_large,
    write_de_bruijn,
    write_least_de_bruijn,
    write_universal_cycle,
)
from .._spec import Spec
from .._storage import public
from .._symbols.pool import Pool
from .bit_words import BinaryStrings
from .items import MultisetPermutations
from .pools import by_position, runs_of
from .products import Product

#: So many symbols become items at a time, between which Ctrl-C is seen.
_PIECE = 2**16


def _length(windows: Spec, bytes_per_symbol: int) -> int:
    """Refuses a cycle that would not fit."""
    low, _ = windows.listing.log2_size() or (0, 0)
    if low > 1000:
        count = scientific(low * math.log10(2))
        raise too_large(f"this cycle has about {count} symbols", "ask for a shorter one")
    length = windows.listing.size()
    require_memory(length, bytes_per_symbol, "a cycle of {} symbols")
    return length


@public
def universal_cycle(items: Iterable[Any] | Mapping[Any, SupportsIndex]) -> NDArray[Any]:
    """A cycle in which each arrangement of the items, less its last symbol, is one window.

    The items and the dtype are those of `MultisetPermutations`.

    >>> cl.universal_cycle([1, 1, 2, 3])
    array([1, 1, 2, 3, 1, 2, 1, 3, 1, 1, 3, 2], dtype=uint8)
    """
    spec = MultisetPermutations(items)._spec
    row, pool = RowFormat(spec.listing), spec.pool
    if pool is None or not pool.size:
        return np.empty((0, *row.shape[1:]), row.dtype)
    symbol, cells = np.min_scalar_type(spec.listing.largest_symbol), math.prod(row.shape[1:])
    length = _length(spec, symbol.itemsize + (not pool.own_symbols) * cells * row.dtype.itemsize)
    symbols = new_array(length, symbol)
    write_universal_cycle(runs_of(pool), symbols)
    return symbols if pool.own_symbols else _items_at(pool, symbols)


def _items_at(pool: Pool, symbols: NDArray[Any]) -> NDArray[Any]:
    items, length = pool.array(), len(symbols)
    cycle = new_array(length * items[:1].size, items.dtype).reshape(length, *items.shape[1:])
    for start in range(0, length, _PIECE):
        cycle[start : start + _PIECE] = items[symbols[start : start + _PIECE]]
    return cycle


def _necklace_weights(n: int, fewest: int, most: int) -> range:
    """Necklaces of length n + 1 and weight w have the windows of weights w - 1 and w."""
    if (most - fewest) % 2:
        return range(fewest + 1, most + 1, 2)
    if fewest == 0:
        return range(0, most + 1, 2)
    if most == n:
        return range(fewest + 1, n + 2, 2)
    if fewest == most:
        raise ValueError(
            f"no cycle has just the windows with {most} ones; universal_cycle({{0: {n - most}, "
            f"1: {most}}}) has each of them less its last bit"
        )
    raise ValueError(
        f"an odd number of weights must include 0 or n, and {fewest} to {most} includes neither; "
        "allow one weight more or fewer"
    )


def _least_cycle(n: int, items: Any) -> NDArray[Any]:
    pool, _ = by_position(items)
    windows = Product(pool.size, repeat=n)._spec
    cells, symbol = pool.cells(), np.min_scalar_type(max(pool.size - 1, 0))
    if not pool.size:
        return cells[:0]
    length = _length(windows, symbol.itemsize + (not pool.own_symbols) * cells[:1].nbytes)
    symbols = new_array(length, symbol)
    if n:
        write_least_de_bruijn(n, pool.size, symbols)
    else:
        symbols[:] = 0
    return symbols if pool.own_symbols else _items_at(pool, symbols)


@public
def de_bruijn(
    n: SupportsIndex,
    *,
    min_ones: SupportsIndex = 0,
    max_ones: SupportsIndex | None = None,
    items: Iterable[Any] | int | None = None,
) -> NDArray[Any]:
    """A cycle in which each word of `BinaryStrings` with these arguments is one window.

    An odd number of weights must include 0 or n.

    >>> cl.de_bruijn(3), cl.de_bruijn(4, min_ones=2, max_ones=3).tolist()
    (array([0, 0, 0, 1, 0, 1, 1, 1], dtype=uint8), [0, 0, 1, 1, 1, 0, 1, 0, 1, 1])

    With `items`, the windows are those of `Product(items, repeat=n)`. The cycle is the least, by
    the positions of the items.

    >>> "".join(cl.de_bruijn(2, items="ACGT"))
    'AACAGATCCGCTGGTT'
    """
    if items is not None:
        if (min_ones, max_ones) != (0, None):
            raise TypeError("a cycle over items takes neither min_ones nor max_ones")
        return _least_cycle(natural(n, "n"), items)
    windows = BinaryStrings(n, min_ones=min_ones, max_ones=max_ones)._spec
    if windows.is_empty():
        return np.empty(0, np.uint8)
    _, (width,), bounds = windows.call
    check_length(width + 1)
    weights = _necklace_weights(width, bounds.get("min_ones", 0), bounds.get("max_ones", width))
    cycle = new_array(_length(windows, 1), np.dtype(np.uint8))
    write_de_bruijn(width + 1, weights, cycle)
    return cycle
