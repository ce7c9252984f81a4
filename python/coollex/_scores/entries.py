"""The vector x of a family: what its entries stand for, and which values each can have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Listing, Score, where_score
from .._spec import Picture, Spec
from .._symbols.pools import Pools
from .labels import Domain


def domain_of(spec: Spec) -> Domain:
    """What the entries of x stand for."""
    pool = spec.pool
    if isinstance(pool, Pools) and pool.names is not None:
        return Domain("pool", pool.names)
    if pool is not None and (spec.listing.is_selection or spec.picture is Picture.BLOCKS):
        return Domain("item", pool.items)
    return Domain("position", range(spec.listing.dimension))


def has_shorter(listing: Listing, length: int) -> bool:
    """Whether some member of the whole list has an x of fewer entries."""
    if listing.is_selection or not listing.padded:
        return listing.dimension < length
    return bool(where_score(listing.whole(), Score.length(listing), (0, length - 1), "").size(1))


def _plain(item: Any) -> Any:
    return item.item() if isinstance(item, np.generic) and item.dtype.kind in "biufcSU" else item


class Entries:
    """It leaves out much that no object has, but not all. It knows nothing of conditions."""

    def __init__(self, spec: Spec) -> None:
        self._spec, self._listing = spec, spec.listing.base()
        listing, pool = self._listing, spec.pool_of_symbols
        self.length = listing.dimension if listing.size(1) else 0
        self._is_sum = spec.call.name in ("Compositions", "Partitions")
        #: The most that the symbols of x add up to. Unless it is a bound, that is their sum.
        self.total = spec.call.args[0] if self._is_sum else None
        self.total_is_bound = listing.is_selection and listing.padded
        #: By symbol, ascending, how often it can stand in x.
        self.copies: dict[int, int] | None = None
        self._pool = None if listing.is_selection or pool is None or pool.own_symbols else pool
        if listing.is_selection:
            self.total = listing.width
        elif pool is not None and not isinstance(pool, Pools) and self.length:
            symbols = pool.items if pool.own_symbols else range(pool.size)
            self.copies = dict(zip(symbols, pool.counts or [1] * pool.size, strict=True))
        elif listing.has_one_content and self.length:
            self.copies = Counter(sorted(listing.symbols().object_at(0)))

    @cached_property
    def shortest(self) -> int:
        lengths = range(self.length + 1)
        while len(lengths) > 1:
            middle = len(lengths) // 2
            is_less = has_shorter(self._listing, lengths[middle])
            lengths = lengths[:middle] if is_less else lengths[middle:]
        return lengths[0]

    @cached_property
    def values(self) -> NDArray[Any] | None:
        """By symbol, unless symbols stand for themselves."""
        pool = self._pool
        return None if pool is None else np.fromiter(map(_plain, pool.items), object, pool.size)

    @property
    def has_equal_values(self) -> bool:
        return self._pool is not None and self._pool.has_equal_items

    def symbols(self, position: int) -> Sequence[int]:
        """Ascending."""
        spec, listing = self._spec, self._listing
        if not self.length:
            return ()
        if self.copies is not None:
            return tuple(self.copies)
        if isinstance(spec.pool, Pools):
            start = spec.pool.starts[position]
            return range(start, start + spec.pool.by_position[position].size)
        if listing.is_selection:
            counts = spec.pool and spec.pool.counts
            return range((counts[position] if counts else listing.largest_entry) + 1)
        if self._is_sum:
            keywords = spec.call.keywords
            bounds = keywords.get("min_part", 1), keywords.get("max_part", listing.largest_symbol)
            least, most = (it[position] if isinstance(it, tuple) else it for it in bounds)
            allowed: Sequence[int] = keywords.get("allowed", range(least, most + 1))
            return allowed
        is_blocks = spec.picture is Picture.BLOCKS
        return range(min(listing.largest_symbol, position if is_blocks else 2**32) + 1)

    def of_row(self, row: NDArray[Any]) -> tuple[int, ...]:
        """The symbols of x, from a row of the family's."""
        listing = self._listing
        word = row[row != listing.pad] if listing.padded else row
        x = np.bincount(word, minlength=self.length) if listing.is_selection else word
        return tuple(x.tolist())
