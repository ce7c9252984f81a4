"""The two ways to take a user's items: by position, or with equal ones as one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, natural
from .._core import MAX_LENGTH, LimitError, Listing
from .._storage import Repeats
from .._symbols.contents import bounded, counts_of
from .._symbols.data import array_of, is_table, refuse_masked, values_of
from .._symbols.equality import is_decimal, is_nan
from .._symbols.item_index import ItemIndex
from .._symbols.items import in_stable_order, natural_order, rows_at
from .._symbols.pool import Pool, length_of


def _private_copy(items: object) -> NDArray[Any] | None:
    """The rows of a NumPy array or a table, safe from later changes to it."""
    if not (isinstance(items, np.ndarray) or is_table(items)):
        return None
    refuse_masked(items, "items")
    data = np.array(array_of(items))
    if data.ndim == 0:
        raise TypeError("items must be iterable, not a 0-d array")
    data.flags.writeable = False
    return data


def _listed(items: Iterable[Any], data: NDArray[Any] | None) -> tuple[Any, ...]:
    return bounded(in_stable_order(values_of(items)) if data is None else data, "items")


def padded_array(items: Sequence[Any]) -> NDArray[Any]:
    """The items and then `None`, which any larger symbol stands for."""
    if any(item is None for item in items):
        raise ValueError(
            "short rows are padded with None, which is also an item here; take the rows of the "
            "family's indices instead"
        )
    return np.fromiter((*items, None), object, len(items) + 1)


def with_items(listing: Listing, pool: Pool) -> Listing:
    if pool.own_symbols:
        return listing
    if listing.padded:
        return listing.with_items(tuple(pool.items), partial(padded_array, pool.items))
    if not listing.size(1):
        return listing.with_items((), pool.array_of_extremes)
    return listing.with_items(tuple(pool.items), pool.array)


def by_position(items: Any) -> tuple[Pool, object]:
    """The pool, and the normalised argument. An int n is `range(n)`."""
    if type(items) in (str, list, tuple):
        return Pool(listed := bounded(items, "items"), None, False), listed
    if hasattr(items, "__index__") and not getattr(items, "ndim", 0):
        items = range(natural(items, "items"))
    data = _private_copy(items)
    if isinstance(items, range):
        pool = Pool(items, None, items == range(length_of(items)))
    else:
        pool = Pool(_listed(items, data), data, own_symbols=False, given=items)
    return pool, pool.size if pool.own_symbols else pool.items if data is None else data


def check_size(pool: Pool) -> None:
    if pool.size > MAX_LENGTH:
        raise LimitError(f"a pool may have at most {MAX_LENGTH:,} items, not {brief(pool.size)}")


def by_value(items: Any, needs_positions: bool = False) -> tuple[Pool, object]:
    """Likewise. Small ints are their own symbols, unless the family `needs_positions` as those."""
    data = _private_copy(items)
    index = ItemIndex()
    counts: Counter[int] = Counter()
    #: Where each distinct item first stands.
    places: list[int] = []
    if isinstance(items, Mapping):
        pairs: Iterable[tuple[Any, int]] = counts_of(items)
    else:
        pairs = ((item, 1) for item in _listed(items, data))
    for place, (item, count) in enumerate(pairs):
        number = index.add(item)
        counts[number] += count
        if number == len(places):
            places.append(place)

    ascending = natural_order(index.items) or range(len(places))
    distinct: tuple[Any, ...] = tuple(index.items[number] for number in ascending)
    repeats = tuple(counts[number] for number in ascending)
    own_symbols = data is None and all(type(it) is int and 0 <= it <= 255 for it in distinct)
    argument: object = data
    if data is not None:
        data = rows_at(data, [places[number] for number in ascending])
        if ascending:
            argument = rows_at(data, np.arange(len(data)).repeat(repeats))
    elif any(
        n > 1 and is_nan(item) and not is_decimal(item)
        for item, n in zip(distinct, repeats, strict=True)
    ):
        argument = Repeats(distinct, repeats)
    elif index.all_hashable and sum(repeats) > 3 * len(distinct):
        argument = dict(zip(distinct, repeats, strict=True))
    else:
        argument = [item for item, n in zip(distinct, repeats, strict=True) for _ in range(n)]
    if own_symbols and needs_positions and distinct != tuple(range(len(distinct))):
        own_symbols, data = False, np.array(distinct, np.uint8)
    return Pool(distinct, data, own_symbols, repeats, items), argument


def runs_of(pool: Pool) -> list[tuple[int, int]]:
    """Each symbol of a pool by value, with its count."""
    symbols: Iterable[Any] = pool.items if pool.own_symbols else range(pool.size)
    return list(zip(symbols, pool.counts or (), strict=True))
