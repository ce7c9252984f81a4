"""Families of tuples of the user's own items."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Generic, SupportsIndex, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, natural
from .._core import MAX_LENGTH, Languages, LimitError, Listing, MoveKind, Subject
from .._family import Family
from .._scores.conditions import over_indices
from .._spec import Picture, Spec
from .._storage import FORMAT, Call, Repeats, part_of, public, restore_family
from .._symbols.contents import bounded, counts_of
from .._symbols.data import array_of, is_table, refuse_masked, values_of
from .._symbols.equality import is_decimal, is_nan
from .._symbols.item_codecs import ItemCodec, SubsetCodec
from .._symbols.item_index import ItemIndex
from .._symbols.items import in_stable_order, natural_order, rows_at
from .._symbols.pool import Pool, length_of
from .orders import Order, ordered

Item = TypeVar("Item")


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


def _with_items(listing: Listing, pool: Pool) -> Listing:
    if pool.own_symbols:
        return listing
    if not listing.size_at_most(1):
        return listing.with_items((), pool.array_of_extremes)
    return listing.with_items(tuple(pool.items), pool.array)


class _ItemFamily(Family[tuple[Item, ...]], Generic[Item]):
    @property
    def items(self) -> Sequence[Item]:
        """The items, in the order that `indices` refers to.

        >>> cl.MultisetPermutations("banana").items
        ('a', 'b', 'n')
        """
        return cast(Pool, self._spec.pool).items

    def _indices(self) -> Any:
        spec = self._spec
        if spec.source is not None:
            return self
        if not spec.conditions:
            return restore_family(FORMAT, *spec.index_call(), spec.listing.span())
        indices = restore_family(FORMAT, *spec.index_call(), None)
        indices._spec = over_indices(spec, indices._spec)
        return part_of(indices, spec.listing.quick_span())


@public
class MultisetPermutations(_ItemFamily[Item]):
    """The distinct arrangements of an iterable, or of a mapping from item to count.

    Equal items are one item. Strings alone, or real numbers alone, are ordered by value, and any
    other items by first appearance.

    >>> ["".join(word) for word in cl.MultisetPermutations("aab")]
    ['aba', 'aab', 'baa']
    """

    def __init__(
        self, items: Iterable[Item] | Mapping[Item, SupportsIndex], *, order: Order = "coollex"
    ) -> None:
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
        call = Call("MultisetPermutations", (argument,), {})
        pool = Pool(distinct, data, own_symbols, repeats, items)
        runs = list(zip(distinct if own_symbols else range(len(distinct)), repeats, strict=True))
        listing = _with_items(Languages.multiset_permutations(runs), pool)
        codec = ItemCodec(listing, pool, call)
        subject = Subject.arrangements(runs)
        spec = Spec(call, listing, codec, (MoveKind.SHIFTS,), subject=subject, pool=pool)
        self._spec = ordered(spec, order)

    @property
    def indices(self) -> MultisetPermutations[int]:
        """The same family over positions in `items`.

        >>> cl.MultisetPermutations("aab").indices[0]
        (0, 1, 0)
        """
        return cast("MultisetPermutations[int]", self._indices())


@public
class Subsets(_ItemFamily[Item]):
    """The ways to choose `r` items by position, as tuples in pool order. An int n is `range(n)`.

    >>> list(cl.Subsets("abc", 2))
    [('b', 'c'), ('a', 'c'), ('a', 'b')]
    """

    @overload
    def __init__(
        self: Subsets[int], items: int, r: SupportsIndex, *, order: Order = "coollex"
    ) -> None: ...
    @overload
    def __init__(
        self, items: Iterable[Item], r: SupportsIndex, *, order: Order = "coollex"
    ) -> None: ...
    def __init__(self, items: Any, r: SupportsIndex, *, order: Order = "coollex") -> None:
        r = natural(r, "r")
        if hasattr(items, "__index__") and not getattr(items, "ndim", 0):
            items = range(natural(items, "items"))
        data = _private_copy(items)
        if isinstance(items, range):
            pool = Pool(items, None, items == range(length_of(items)))
        else:
            pool = Pool(_listed(items, data), data, own_symbols=False, given=items)
        if r <= pool.size > MAX_LENGTH:
            size = brief(pool.size)
            raise LimitError(f"a pool may have at most {MAX_LENGTH:,} items, not {size}")
        argument = pool.size if pool.own_symbols else pool.items if data is None else data
        call = Call("Subsets", (argument, r), {})
        listing = _with_items(Languages.subsets(pool.size, r), pool)
        codec = SubsetCodec(listing, pool, call)
        spec = Spec(call, listing, codec, (MoveKind.SWAPS,), Picture.SUBSET, pool=pool)
        self._spec = ordered(spec, order)

    @property
    def indices(self) -> Subsets[int]:
        """The same family over positions in `items`.

        >>> cl.Subsets("abc", 2).indices[0]
        (1, 2)
        """
        return cast("Subsets[int]", self._indices())
