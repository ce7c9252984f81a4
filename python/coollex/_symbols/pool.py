"""The items of a family, and what is worked out from them once for all its slices."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._storage import Call, RepeatedCells
from .equality import alike, is_nan
from .item_index import ItemIndex
from .items import as_array, is_int_type
from .reals import column_epsilon, epsilon_of, is_real_type, narrowed, real_array

# NumPy never looks for Ctrl-C, and takes seconds to sort more strings than this.
_MOST_SORTED_STRINGS = 2**19


def length_of(numbers: range) -> int:
    """`len`, without its limit of `sys.maxsize`."""
    return (numbers[-1] - numbers[0]) // numbers.step + 1 if numbers else 0


class Renaming(NamedTuple):
    """What a score calls the symbols of some words."""

    #: By symbol, its name. Or by position, what is added to it, and then the largest name.
    numbers: Sequence[int]
    is_by_position: bool = False

    def of(self, word: Sequence[int]) -> tuple[int, ...]:
        if self.is_by_position:
            return tuple(map(operator.add, word, self.numbers))
        return tuple(self.numbers[symbol] for symbol in word)

    def applied_to(
        self, symbols: NDArray[Any], dtype: np.dtype[Any], is_padded: bool
    ) -> NDArray[Any]:
        numbers = np.array(self.numbers, dtype)
        renamed: NDArray[Any] = (
            symbols + numbers[:-1] if self.is_by_position else numbers.take(symbols, mode="clip")
        )
        if is_padded:
            renamed[symbols == np.iinfo(symbols.dtype).max] = np.iinfo(dtype).max
        return renamed


class Pool:
    def __init__(
        self,
        items: Sequence[Any],
        data: NDArray[Any] | None,
        own_symbols: bool,
        counts: tuple[int, ...] | None = None,
        given: object = None,
    ) -> None:
        """`given` is what the items came in."""
        is_column = given is not None and (hasattr(given, "shape") or hasattr(given, "to_pylist"))
        self.column_epsilon = column_epsilon(given) if is_column else 0.0
        self.items = items
        #: The items as the array that they came in, if they did.
        self._data = data
        #: Whether each item is its own symbol. If not, its position is.
        self.own_symbols = own_symbols
        #: How often each item occurs, unless items are chosen by position.
        self.counts = counts
        self.size = length_of(items) if isinstance(items, range) else len(items)

    def index_call(self, call: Call) -> Call:
        """What makes the same family over positions."""
        positions = self.size if self.counts is None else dict(enumerate(self.counts))
        return call._replace(args=(positions, *call.args[1:]))

    def shape_of(self, call: Call) -> tuple[tuple[Hashable, ...], dict[str, Any]]:
        """Its arguments, less the items themselves."""
        return (self.counts or self.size, *call.args[1:]), call.keywords

    def names_of_indices(self) -> Renaming | None:
        """What the symbols of the family over positions are here, unless they are the same."""
        is_renamed = self.own_symbols and self.size and self.items[-1] != self.size - 1
        return Renaming(self.items) if is_renamed else None

    def counts_of_nan_cells(self) -> tuple[int, ...] | None:
        """`counts`, if a pickle of the array would lose them: it splits a repeated NaN."""
        if self._data is None or self._data.dtype != object or not any(map(is_nan, self.items)):
            return None
        return self.counts

    def stored_items(self) -> RepeatedCells | None:
        """What to pickle in place of the array of items, if that will not do."""
        if (counts := self.counts_of_nan_cells()) is None:
            return None
        # Pickles keep the identity of every object but a plain float.
        repeated = (item for item, count in zip(self.items, counts, strict=True) if count > 1)
        is_split = any(type(item) is float and is_nan(item) for item in repeated)
        return RepeatedCells(self.items, counts) if is_split else None

    def extremes(self) -> Sequence[Any]:
        """Enough of the items to tell their types and bounds. A range may be of any length."""
        items = self.items
        return [*items[:1], *items[-1:]] if isinstance(items, range) else items

    @cached_property
    def all_ints(self) -> bool:
        return all(map(is_int_type, set(map(type, self.extremes()))))

    @cached_property
    def all_real(self) -> bool:
        return all(map(is_real_type, set(map(type, self.extremes()))))

    @cached_property
    def numbers(self) -> NDArray[Any]:
        """Real items as `real_array` gives them, in the type of float that they came in."""
        numbers = real_array(self.items if self._data is None else self._data, "items")
        epsilon = max(self.column_epsilon, epsilon_of(set(map(type, self.extremes()))))
        return narrowed(numbers, epsilon)

    @cached_property
    def _index(self) -> ItemIndex:
        return ItemIndex(self.items)

    @cached_property
    def _array(self) -> NDArray[Any]:
        return as_array(self.items) if self._data is None else self._data

    def array(self) -> NDArray[Any]:
        return self._array

    def cells(self) -> NDArray[Any]:
        """The items as the cells of rows have them. Symbols take the narrowest type."""
        if not self.own_symbols:
            return self._array
        return np.array(self.items, np.min_scalar_type(self.items[-1] if self.size else 0))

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

    @cached_property
    def _sorted(self) -> tuple[NDArray[Any], NDArray[np.intp]] | None:
        """The items ascending and their positions, if a binary search can tell them all apart."""
        values = self._array
        kinds = "biufmM" if len(values) > _MOST_SORTED_STRINGS else "biufmMSU"
        if values.ndim != 1 or values.dtype.kind not in kinds or self.has_equal_items:
            return None
        if np.count_nonzero(values != values) > 1:
            return None
        order = np.argsort(values)
        return values[order], order

    def positions_of(self, cells: NDArray[Any]) -> NDArray[np.intp] | None:
        """`position_of` for an array of objects or of the items' dtype; `None` if it has to be
        asked instead."""
        if cells.dtype == object:
            if isinstance(self.items, range) or self.has_equal_items:
                return None
            found = self._index.find_all(cells.ravel().tolist())
            return None if found is None else found.reshape(cells.shape)
        if self._sorted is None:
            return None
        values, order = self._sorted
        places = np.searchsorted(values, cells).clip(max=len(values) - 1)
        found = values[places]
        if (differs := found != cells).any():
            found, cells = found[differs], cells[differs]
            if not ((found != found) & (cells != cells)).all():
                return None
        positions: NDArray[np.intp] = order[places]
        return positions

    def has_items_of(self, other: Pool) -> bool:
        if isinstance(self.items, range) and isinstance(other.items, range):
            return self.items == other.items
        return all(map(alike, self.items, other.items))
