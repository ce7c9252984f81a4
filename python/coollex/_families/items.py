"""Families of tuples of the user's own items."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, Generic, SupportsIndex, TypeVar, cast, overload

from .._core import Languages, Listing, MoveKind, Subject
from .._family import Family
from .._scores.conditions import over_indices
from .._spec import Picture, Spec
from .._storage import FORMAT, Call, part_of, public, restore_family
from .._symbols.item_codecs import ItemCodec, MultisetCodec, SubsetCodec
from .._symbols.pool import Pool
from .orders import Order, checked, in_order, named
from .pools import by_position, by_value, check_size, padded_array, runs_of, with_items
from .sizes import Sizes, of_each, sizes_within

Item = TypeVar("Item")
Object = TypeVar("Object")
_Definition = Callable[[Any, Any, object], Spec]
_SMALL_POOL = 64


class IndexedFamily(Family[Object]):
    def _indices(self) -> Any:
        spec = self._spec
        if spec.source is not None:
            return self
        if not spec.derivation():
            return restore_family(FORMAT, *spec.index_call(), spec.listing.span())
        indices = restore_family(FORMAT, *spec.index_call(), None)
        indices._spec = over_indices(spec, indices._spec)
        return part_of(indices, spec.listing.quick_span())


class ItemFamily(IndexedFamily[tuple[Item, ...]], Generic[Item]):
    @property
    def items(self) -> Sequence[Item]:
        """The items, in the order that `indices` refers to.

        >>> cl.MultisetPermutations("banana").items
        ('a', 'b', 'n')
        """
        return cast(Pool, self._spec.pool).items


class PositionalFamily(ItemFamily[Item]):
    def _define(self, define: _Definition, items: Any, r: Any, order: object) -> None:
        """A small family is often made in an inner loop, and only looped over. So it borrows the
        listing of an earlier one of its shape, whose arguments were checked, and the rest waits."""
        kind, listing = type(items), None
        if (r is None or (type(r) is int and r <= _SMALL_POOL)) and type(order) is str:
            if kind is tuple or kind is list or kind is str:
                if len(items) <= _SMALL_POOL:
                    items = tuple(items)
                    shared = _small_listing(define, len(items), r, order)
                    array = partial(padded_array, items) if shared.padded else None
                    listing = shared.with_items(items, array)
            elif (kind is int and items <= _SMALL_POOL) or (
                kind is range and not items[_SMALL_POOL:]
            ):
                listing = _small_listing(define, items, r, order)
        if listing is None:
            self._spec = define(items, r, order)
        else:
            self._listing, self._definition = listing, (define, (items, r, order))


@lru_cache(maxsize=256)
def _small_listing(define: _Definition, items: int | range, r: int | None, order: str) -> Listing:
    return define(items, r, order).listing.keeping_rows()


def _arrangements(
    call: Call, words: Listing, pool: Pool, runs: list[tuple[int, int]], order: str
) -> Spec:
    """`runs` begin with the first arrangement in lex order. Only whole ones make a Gray code."""
    listing, moves = with_items(words, pool), (MoveKind.SHIFTS,) * (len(call.args) == 1)
    codec, subject = ItemCodec(listing, pool, call), Subject.arrangements(runs)
    return named(Spec(call, listing, codec, moves, subject=subject, pool=pool), order)


def _selections(
    call: Call, picks: Listing, pool: Pool, codec: type[SubsetCodec], order: str
) -> Spec:
    listing = with_items(picks, pool)
    moves = (MoveKind.SWAPS,) * (call.name == "Subsets" and not listing.padded)
    spec = Spec(call, listing, codec(listing, pool, call), moves, Picture.SUBSET, pool=pool)
    return named(spec, order)


def _permutations(items: Any, r: Sizes | None, order: object) -> Spec:
    (pool, argument), name = by_position(items), checked(order)
    length = pool.size if r is None else sizes_within(r, "r", most=pool.size)

    def of_length(length: int) -> Listing:
        if length > pool.size:
            return Languages.empty(length)
        check_size(pool)
        return Languages.permutations(pool.size, length, name)

    words = of_each(length, of_length, pool.size)
    runs = [(symbol, 1) for symbol in range(words.width if words.size(1) else 0)]
    args = (argument,) if length == pool.size else (argument, length)
    return _arrangements(Call("Permutations", args, {}), words, pool, runs, name)


def _of_sizes(name: str, argument: object, r: int | range, items: int) -> Call:
    """With no `r`, it has every size."""
    return Call(name, (argument,) if r == range(items + 1) else (argument, r), {})


def _subsets(items: Any, r: Sizes | None, order: object) -> Spec:
    (pool, argument), name = by_position(items), checked(order)
    r = sizes_within(range(pool.size + 1) if r is None else r, "r", most=pool.size)

    def of_size(r: int) -> Listing:
        if r <= pool.size:
            check_size(pool)
        return in_order(Languages.subsets(pool.size, r), name)

    call, picks = _of_sizes("Subsets", argument, r, pool.size), of_each(r, of_size, pool.size)
    return _selections(call, picks, pool, SubsetCodec, name)


def _multisets(items: Any, r: Sizes, order: object) -> Spec:
    (pool, argument), name = by_position(items), checked(order)
    r = sizes_within(r, "r", most=None if pool.size else 0)
    check_size(pool)
    picks = of_each(r, lambda r: Languages.multisets(pool.size, r, name), pool.size)
    return _selections(Call("Multisets", (argument, r), {}), picks, pool, MultisetCodec, name)


@public
class MultisetPermutations(ItemFamily[Item]):
    """The distinct arrangements of an iterable, or of a mapping from item to count; with `r`, of
    that many of the items, or of each number in a range.

    Equal items are one item. Strings alone, or real numbers alone, are ordered by value, and any
    other items by first appearance.

    >>> ["".join(word) for word in cl.MultisetPermutations("aab")]
    ['aba', 'aab', 'baa']
    >>> cl.MultisetPermutations("mississippi", 3).size
    53
    """

    def __init__(
        self,
        items: Iterable[Item] | Mapping[Item, SupportsIndex],
        r: Sizes | None = None,
        *,
        order: Order = "coollex",
    ) -> None:
        pool, argument = by_value(items)
        counts, name = pool.counts or (), checked(order)
        length = sum(counts) if r is None else sizes_within(r, "r", most=sum(counts))
        runs = runs_of(pool)
        args = (argument,) if length == sum(counts) else (argument, length)
        words = of_each(length, lambda r: Languages.partial_permutations(runs, r, name), pool.size)
        self._spec = _arrangements(Call("MultisetPermutations", args, {}), words, pool, runs, name)

    @property
    def indices(self) -> MultisetPermutations[int]:
        """The same family over positions in `items`.

        >>> cl.MultisetPermutations("aab").indices[0]
        (0, 1, 0)
        """
        return cast("MultisetPermutations[int]", self._indices())


@public
class Permutations(PositionalFamily[Item]):
    """The arrangements of `r` items, by default all, chosen by position. An int n is `range(n)`.

    `r` may be a range of sizes.

    >>> ["".join(word) for word in cl.Permutations("abc", 2, order="lex")]
    ['ab', 'ac', 'ba', 'bc', 'ca', 'cb']
    """

    @overload
    def __init__(
        self: Permutations[int],
        items: int,
        r: Sizes | None = None,
        *,
        order: Order = "coollex",
    ) -> None: ...
    @overload
    def __init__(
        self, items: Iterable[Item], r: Sizes | None = None, *, order: Order = "coollex"
    ) -> None: ...
    def __init__(self, items: Any, r: Sizes | None = None, *, order: Order = "coollex") -> None:
        self._define(_permutations, items, r, order)

    @property
    def indices(self) -> Permutations[int]:
        """The same family over positions in `items`.

        >>> cl.Permutations("abc", 2).indices[0]
        (0, 1)
        """
        return cast("Permutations[int]", self._indices())


@public
class Subsets(PositionalFamily[Item]):
    """The ways to choose `r` items by position, as tuples in pool order. An int n is `range(n)`.

    >>> list(cl.Subsets("abc", 2))
    [('b', 'c'), ('a', 'c'), ('a', 'b')]

    `r` may be a range of sizes, which come one after another. With no `r`, it is the powerset.

    >>> list(cl.Subsets("ab", order="lex"))
    [(), ('a',), ('b',), ('a', 'b')]
    """

    @overload
    def __init__(
        self: Subsets[int], items: int, r: Sizes | None = None, *, order: Order = "coollex"
    ) -> None: ...
    @overload
    def __init__(
        self, items: Iterable[Item], r: Sizes | None = None, *, order: Order = "coollex"
    ) -> None: ...
    def __init__(self, items: Any, r: Sizes | None = None, *, order: Order = "coollex") -> None:
        self._define(_subsets, items, r, order)

    @property
    def indices(self) -> Subsets[int]:
        """The same family over positions in `items`.

        >>> cl.Subsets("abc", 2).indices[0]
        (1, 2)
        """
        return cast("Subsets[int]", self._indices())


@public
class Multisets(PositionalFamily[Item]):
    """The ways to choose `r` items by position with repeats, as tuples in pool order.

    An int n is `range(n)`. `r` may be a range of sizes.

    >>> ["".join(choice) for choice in cl.Multisets("abc", 2, order="lex")]
    ['aa', 'ab', 'ac', 'bb', 'bc', 'cc']
    """

    @overload
    def __init__(
        self: Multisets[int], items: int, r: Sizes, *, order: Order = "coollex"
    ) -> None: ...
    @overload
    def __init__(self, items: Iterable[Item], r: Sizes, *, order: Order = "coollex") -> None: ...
    def __init__(self, items: Any, r: Sizes, *, order: Order = "coollex") -> None:
        self._define(_multisets, items, r, order)

    @property
    def indices(self) -> Multisets[int]:
        """The same family over positions in `items`.

        >>> cl.Multisets("abc", 2).indices[0]
        (1, 1)
        """
        return cast("Multisets[int]", self._indices())


@public
class Submultisets(ItemFamily[Item]):
    """The distinct choices of `r` items from an iterable, or from a mapping from item to count.

    Equal items are one item, as in `MultisetPermutations`. The order is that of `Multisets`.
    `r` may be a range of sizes, and with no `r` it has every size.

    >>> ["".join(choice) for choice in cl.Submultisets("abab", 3, order="lex")]
    ['aab', 'abb']
    """

    def __init__(
        self,
        items: Iterable[Item] | Mapping[Item, SupportsIndex],
        r: Sizes | None = None,
        *,
        order: Order = "coollex",
    ) -> None:
        (pool, argument), name = by_value(items, needs_positions=True), checked(order)
        counts = pool.counts or ()
        r = sizes_within(range(sum(counts) + 1) if r is None else r, "r", most=sum(counts))
        call = _of_sizes("Submultisets", argument, r, sum(counts))
        picks = of_each(r, lambda r: Languages.submultisets(counts, r, name), pool.size)
        self._spec = _selections(call, picks, pool, SubsetCodec, name)

    @property
    def indices(self) -> Submultisets[int]:
        """The same family over positions in `items`.

        >>> cl.Submultisets("abab", 3).indices[0]
        (0, 1, 1)
        """
        return cast("Submultisets[int]", self._indices())
