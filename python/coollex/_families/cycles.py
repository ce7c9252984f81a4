"""Cycles in which every object of a family is one window."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._core import (
    RowFormat,
    check_length,
    new_array,
    require_memory,
    scientific,
    too_large,
    write_de_bruijn,
    write_universal_cycle,
)
from .._spec import Spec
from .._storage import public
from .bit_words import BinaryStrings
from .items import MultisetPermutations
from .pools import runs_of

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
    if pool.own_symbols:
        return symbols
    cycle = new_array(length * cells, row.dtype).reshape(length, *row.shape[1:])
    for start in range(0, length, _PIECE):
        cycle[start : start + _PIECE] = pool.array()[symbols[start : start + _PIECE]]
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


@public
def de_bruijn(
    n: SupportsIndex, *, min_ones: SupportsIndex = 0, max_ones: SupportsIndex | None = None
) -> NDArray[np.uint8]:
    """A cycle in which each word of `BinaryStrings` with these arguments is one window.

    An odd number of weights must include 0 or n.

    >>> cl.de_bruijn(3), cl.de_bruijn(4, min_ones=2, max_ones=3).tolist()
    (array([0, 0, 0, 1, 0, 1, 1, 1], dtype=uint8), [0, 0, 1, 1, 1, 0, 1, 0, 1, 1])
    """
    windows = BinaryStrings(n, min_ones=min_ones, max_ones=max_ones)._spec
    if windows.is_empty():
        return np.empty(0, np.uint8)
    _, (width,), bounds = windows.call
    check_length(width + 1)
    weights = _necklace_weights(width, bounds.get("min_ones", 0), bounds.get("max_ones", width))
    cycle = new_array(_length(windows, 1), np.dtype(np.uint8))
    write_de_bruijn(width + 1, weights, cycle)
    return cycle
