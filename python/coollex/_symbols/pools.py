"""A pool for each position, as one pool of all their items."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._storage import Call
from .equality import alike
from .item_index import ItemIndex
from .pool import Pool, Renaming


class Pools(Pool):
    """Each pool has its own range of symbols, unless all the items are their own symbols."""

    def __init__(self, given: Sequence[Pool], repeat: int, names: tuple[Any, ...] | None) -> None:
        self.given, self.repeat, self.names = tuple(given), repeat, names
        #: A pool that is given twice is here once.
        self._distinct = list({id(pool): pool for pool in given}.values())
        sizes = [pool.size for pool in self._distinct]
        own_symbols = all(pool.own_symbols for pool in given)
        items: Sequence[Any] = range(max(sizes, default=0))
        if not own_symbols:
            items = tuple(chain.from_iterable(pool.items for pool in self._distinct))
        super().__init__(items, None, own_symbols)
        self.column_epsilon = max((pool.column_epsilon for pool in given), default=0.0)
        starts = dict(zip(map(id, self._distinct), accumulate([0, *sizes]), strict=False))
        self.given_starts = [0 if own_symbols else starts[id(pool)] for pool in given]

    @cached_property
    def by_position(self) -> tuple[Pool, ...]:
        return self.given * self.repeat

    @cached_property
    def starts(self) -> list[int]:
        """By position, the symbol of its first item."""
        return self.given_starts * self.repeat

    @cached_property
    def indices(self) -> list[int]:
        """By symbol, the place of its item in its own pool."""
        if self.own_symbols:
            return list(self.items)
        return [index for pool in self._distinct for index in range(pool.size)]

    @cached_property
    def classes(self) -> tuple[ItemIndex, list[int]]:
        """The distinct items, and by symbol the number of its own among those."""
        index = ItemIndex()
        return index, [index.add(item) for item in self.items]

    @property
    def are_all_alike(self) -> bool:
        first = self._distinct[:1]
        return all(it.size == first[0].size and it.has_items_of(first[0]) for it in self._distinct)

    def index_call(self, call: Call) -> Call:
        if self.names is None:
            return call._replace(args=tuple(pool.size for pool in self.given))
        ranges = (range(pool.size) for pool in self.given)
        return call._replace(args=(dict(zip(self.names, ranges, strict=True)),))

    def shape_of(self, call: Call) -> tuple[tuple[Hashable, ...], dict[str, Any]]:
        sizes = tuple(pool.size for pool in self.given) * self.repeat
        keywords = {key: it for key, it in call.keywords.items() if not isinstance(it, int)}
        return (sizes, self.names), keywords

    def names_of_indices(self) -> Renaming | None:
        return Renaming([*self.starts, self.size - 1], True) if any(self.given_starts) else None

    @property
    def has_equal_items(self) -> bool:
        return any(pool.has_equal_items for pool in self._distinct)

    def has_items_of(self, other: Pool) -> bool:
        assert isinstance(other, Pools)
        pairs = zip(self.by_position, other.by_position, strict=True)
        distinct = {(id(ours), id(theirs)): (ours, theirs) for ours, theirs in pairs}
        return alike(self.names, other.names) and all(
            a.has_items_of(b) for a, b in distinct.values()
        )

    @cached_property
    def _array(self) -> NDArray[Any]:
        if self.own_symbols:
            return self.cells()
        arrays = [pool.cells() for pool in self._distinct if pool.size]
        if len({(array.dtype, array.shape[1:]) for array in arrays}) == 1:
            return np.concatenate(arrays)
        kinds = {array.dtype.kind if array.ndim == 1 else "O" for array in arrays}
        if arrays and (kinds <= set("biufc") or kinds in ({"U"}, {"S"})):
            joined = np.concatenate(arrays)
            ours, theirs = joined.tolist(), chain.from_iterable(it.tolist() for it in arrays)
            if all(a == b or (a != a and b != b) for a, b in zip(ours, theirs, strict=True)):
                return joined
        return np.fromiter(self.items, object, self.size)

    def array_of_extremes(self) -> NDArray[Any]:
        return self._array
