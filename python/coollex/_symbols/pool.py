"""The items of a family, and what is worked out from them once for all its slices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from .items import ItemIndex, alike, as_array, is_int_type


def length_of(numbers: range) -> int:
    """`len`, without its limit of `sys.maxsize`."""
    return (numbers[-1] - numbers[0]) // numbers.step + 1 if numbers else 0


class Pool:
    def __init__(
        self,
        items: Sequence[Any],
        data: NDArray[Any] | None,
        own_symbols: bool,
        counts: tuple[int, ...] | None = None,
    ) -> None:
        self.items = items
        #: The items as the array that they came in, if they did.
        self._data = data
        #: Whether each item is its own symbol. If not, its position is.
        self.own_symbols = own_symbols
        #: How often each item occurs, unless items are chosen by position.
        self.counts = counts
        self.size = length_of(items) if isinstance(items, range) else len(items)

    def index_argument(self) -> int | dict[int, int]:
        """What makes the same family over positions."""
        return self.size if self.counts is None else dict(enumerate(self.counts))

    def extremes(self) -> Sequence[Any]:
        """Enough of the items to tell their types and bounds. A range may be of any length."""
        items = self.items
        return [*items[:1], *items[-1:]] if isinstance(items, range) else items

    @cached_property
    def all_ints(self) -> bool:
        return all(map(is_int_type, set(map(type, self.extremes()))))

    @cached_property
    def _index(self) -> ItemIndex:
        return ItemIndex(self.items)

    @cached_property
    def _array(self) -> NDArray[Any]:
        return as_array(self.items) if self._data is None else self._data

    def array(self) -> NDArray[Any]:
        return self._array

    def array_of_extremes(self) -> NDArray[Any]:
        """All that an empty family needs: an array of the right dtype."""
        return as_array(self.extremes()) if self._data is None else self._data

    @property
    def has_equal_items(self) -> bool:
        return not isinstance(self.items, range) and len(self._index.items) < self.size

    def position_of(self, item: Any) -> int | None:
        items = self.items
        if not isinstance(items, range):
            return self._index.find_again(item)
        # A range finds a plain int by arithmetic, and would search for anything else.
        try:
            number = int(item)
        except (TypeError, ValueError, OverflowError):
            return None
        return items.index(number) if number in items and alike(number, item) else None

    def has_items_of(self, other: Pool) -> bool:
        if isinstance(self.items, range) and isinstance(other.items, range):
            return self.items == other.items
        return all(map(alike, self.items, other.items))
