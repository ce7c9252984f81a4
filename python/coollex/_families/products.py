"""Cartesian products."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar, cast, overload

from .._base.arguments import brief
from .._core import Languages, Listing, MoveKind, check_length
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.pool import Pool
from .._symbols.pools import Pools
from .._symbols.product_codec import ProductCodec
from .items import IndexedFamily
from .orders import checked
from .pools import by_position, check_size, with_items
from .sizes import Sizes, longest, of_each, sizes_within

Object = TypeVar("Object")
Item = TypeVar("Item")
Name = TypeVar("Name")
ProductOrder = Literal["lex", "colex", "gray"]


def _read(given: Iterable[tuple[str, Any]]) -> tuple[list[Pool], list[object]]:
    """The pools and their normalised arguments. Each comes with what a message calls it."""
    # Each is held, so that no other can take its id.
    known: dict[int, tuple[Any, Pool, object]] = {}
    pools, arguments = [], []
    for name, items in given:
        if id(items) not in known:
            try:
                known[id(items)] = items, *by_position(items)
            except (TypeError, ValueError) as cause:
                cause.add_note(f"in {name}")
                raise
        _, pool, argument = known[id(items)]
        check_size(pool)
        pools.append(pool)
        arguments.append(argument)
    return pools, arguments


def _named(mapping: Mapping[Any, Any]) -> tuple[Pools, tuple[object, ...]]:
    for name, items in mapping.items():
        if isinstance(items, (str, bytes)) or not isinstance(items, Iterable):
            raise TypeError(
                f"the pool {brief(name)} must be a list or other collection, not "
                f"{type(items).__name__}; for that one value, write [{brief(items)}]"
            )
    pools, arguments = _read((f"the pool {brief(name)}", it) for name, it in mapping.items())
    values = (range(it) if isinstance(it, int) else it for it in arguments)
    return Pools(pools, 1, tuple(mapping)), (dict(zip(mapping, values, strict=True)),)


def _listing(pools: Pools, repeat: int | range, order: str) -> Listing:
    sizes = [pool.size for pool in pools.given]

    def repeated(times: int) -> Listing:
        check_length(width := len(sizes) * times)
        if not width:
            return Languages.multiset_permutations([])
        if 0 in sizes:
            return Languages.empty(width)
        return Languages.product(list(zip(pools.given_starts, sizes, strict=True)), times, order)

    words = of_each(repeat, repeated, len(sizes) * pools.repeat)
    if words.padded:
        return with_items(words, pools)
    if pools.own_symbols and pools.names is None:
        return words
    return words.with_items(tuple(pools.items), pools.array, pools.names)


@public
class Product(IndexedFamily[Object]):
    """An item of each pool, rank for rank as in `itertools.product`. An int n is `range(n)`.

    >>> list(cl.Product("ab", 2))
    [('a', 0), ('a', 1), ('b', 0), ('b', 1)]

    `repeat` may be a range, and shorter objects then come first. One mapping names the pools, and
    the objects are then dicts.

    >>> cl.Product({"rate": [0.1, 0.01], "depth": range(2, 9)})[8]
    {'rate': 0.01, 'depth': 3}

    In the order "gray" each object differs from the last in one position, by one place in its pool.

    >>> list(cl.Product(2, 2, order="gray").cursor())
    [(1, 1), (0, 1), (1, 0)]
    """

    @overload
    def __init__(
        self: Product[dict[Name, Any]],
        pools: Mapping[Name, Iterable[Any]],
        /,
        *,
        order: ProductOrder = "lex",
    ) -> None: ...
    @overload
    def __init__(
        self: Product[tuple[int, ...]],
        *pools: int,
        repeat: Sizes = 1,
        order: ProductOrder = "lex",
    ) -> None: ...
    @overload
    def __init__(
        self: Product[tuple[Item, ...]],
        *pools: Iterable[Item],
        repeat: Sizes = 1,
        order: ProductOrder = "lex",
    ) -> None: ...
    @overload
    def __init__(
        self: Product[tuple[Any, ...]],
        *pools: Iterable[Any] | int,
        repeat: Sizes = 1,
        order: ProductOrder = "lex",
    ) -> None: ...
    def __init__(self, *pools: Any, repeat: Sizes = 1, order: ProductOrder = "lex") -> None:
        times, name = sizes_within(repeat, "repeat"), checked(order, ("gray",))
        if len(pools) == 1 and isinstance(pools[0], Mapping):
            if times != 1:
                raise TypeError("named pools take no repeat, since each name stands once")
            pool, arguments = _named(pools[0])
        else:
            each, given = _read((f"pool number {at}", it) for at, it in enumerate(pools))
            if not each and times != range(0):
                times = 1
            elif not all(pool.size for pool in each):
                times = sizes_within(times, "repeat", most=0)
            pool, arguments = Pools(each, longest(times), None), tuple(given)
        keywords: dict[str, Any] = {} if times == 1 else {"repeat": times}
        call = Call("Product", arguments, keywords | ({} if name == "lex" else {"order": name}))
        listing = _listing(pool, times, name)
        moves = (MoveKind.SETTINGS,) * (name == "gray" and not listing.padded)
        codec = ProductCodec(listing, pool, call)
        self._spec = Spec(call, listing, codec, moves, Picture.PRODUCT, pool=pool, order=name)

    @property
    def _pools(self) -> Pools:
        return cast(Pools, self._spec.pool)

    @property
    def pools(self) -> tuple[Sequence[Any], ...]:
        """The items of each position.

        >>> cl.Product("ab", repeat=2).pools
        (('a', 'b'), ('a', 'b'))
        """
        return tuple(pool.items for pool in self._pools.by_position)

    @property
    def names(self) -> tuple[Any, ...] | None:
        """The name of each pool, if they have names.

        >>> cl.Product({"x": [1, 2], "y": [3]}).names
        ('x', 'y')
        """
        return self._pools.names

    @property
    def items(self) -> Sequence[Any]:
        """The items of every pool. It is an `AttributeError` if the pools differ.

        >>> cl.Product("ab", repeat=5).items
        ('a', 'b')
        """
        if not self._pools.are_all_alike:
            raise AttributeError("the pools of this product differ, so it has pools and no items")
        return self._pools.given[0].items if self._pools.given else ()

    @property
    def indices(self) -> Product[Any]:
        """The same family over each item's position in its own pool.

        >>> cl.Product("ab", "xyz").indices[-1]
        (1, 2)
        """
        return cast("Product[Any]", self._indices())
