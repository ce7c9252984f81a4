"""The ways to split some items into blocks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex, TypeVar, cast, overload

from .._base.arguments import natural
from .._core import Languages, Subject, at_least
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.block_codec import BlockCodec
from .._symbols.contents import bounded
from .._symbols.data import column_of, whole_number
from .._symbols.pool import Pool
from .items import IndexedFamily
from .pools import by_position, check_size
from .sizes import as_range, sizes_within

Item = TypeVar("Item")
_Numbers = SupportsIndex | range | None


def _numbers_of_blocks(blocks: _Numbers, items: int) -> range:
    return as_range(
        range(items + 1) if blocks is None else sizes_within(blocks, "blocks", 0, items)
    )


def _sizes(given: Iterable[SupportsIndex], items: int) -> list[int]:
    cells = bounded(column_of(given, "sizes"), "sizes")
    sizes = sorted(at_least(whole_number(it, "each size"), 1, "each size") for it in cells)
    if sum(sizes) != items:
        raise ValueError(f"the sizes add up to {sum(sizes)}, and there are {items} items")
    return sizes


@public
class SetPartitions(IndexedFamily[tuple[tuple[Item, ...], ...]]):
    """The ways to split items, chosen by position, into blocks. An int n is `range(n)`.

    `blocks` is their number, or a range of numbers. `sizes` lists their sizes in any order, in
    place of the other limits. A row has each item's block, and the family is in lex order of those.

    >>> list(cl.SetPartitions("abc", 2))
    [(('a', 'b'), ('c',)), (('a', 'c'), ('b',)), (('a',), ('b', 'c'))]
    >>> cl.SetPartitions(12, sizes=[4, 4, 4]).size
    5775
    """

    @overload
    def __init__(
        self: SetPartitions[int],
        items: int,
        blocks: _Numbers = None,
        *,
        min_size: SupportsIndex = 1,
        max_size: SupportsIndex | None = None,
        sizes: Iterable[SupportsIndex] | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self,
        items: Iterable[Item],
        blocks: _Numbers = None,
        *,
        min_size: SupportsIndex = 1,
        max_size: SupportsIndex | None = None,
        sizes: Iterable[SupportsIndex] | None = None,
    ) -> None: ...
    def __init__(
        self,
        items: Any,
        blocks: _Numbers = None,
        *,
        min_size: SupportsIndex = 1,
        max_size: SupportsIndex | None = None,
        sizes: Iterable[SupportsIndex] | None = None,
    ) -> None:
        pool, argument = by_position(items)
        check_size(pool)
        count, least = pool.size, max(1, natural(min_size, "min_size"))
        most = count if max_size is None else min(count, natural(max_size, "max_size"))
        numbers, exact = _numbers_of_blocks(blocks, count), None
        args: tuple[Any, ...] = (argument,)
        keywords: dict[str, Any] = {"min_size": least} if least > 1 else {}
        keywords |= {"max_size": most} if most < count else {}
        if sizes is not None:
            if (blocks, least, max_size) != (None, 1, None):
                raise TypeError(
                    "sizes says all about the blocks; leave out blocks, min_size and max_size"
                )
            exact = keywords["sizes"] = _sizes(sizes, count)
            keywords["sizes"], numbers = tuple(exact), range(len(exact), len(exact) + 1)
            least, most = min(exact, default=1), max(exact, default=0)
        elif numbers not in (range(count + 1), range(min(1, count), count + 1)):
            args += (numbers[0] if len(numbers) == 1 else numbers or range(0),)

        if not count and 0 in numbers:
            words = Languages.multiset_permutations([])
        elif least > most or not numbers or numbers[0] > count:
            words = Languages.empty(count)
        else:
            words = Languages.set_partitions(count, numbers, least, most, exact)
        call, listing = Call("SetPartitions", args, keywords), words.in_blocks(tuple(pool.items))
        codec, subject = BlockCodec(listing, pool, call), Subject.set_partitions()
        self._spec = Spec(call, listing, codec, (), Picture.BLOCKS, subject, pool=pool, order="lex")

    @property
    def items(self) -> Sequence[Item]:
        """The items, in the order of the cells of a row.

        >>> cl.SetPartitions("abc").items
        ('a', 'b', 'c')
        """
        return cast(Pool, self._spec.pool).items

    @property
    def indices(self) -> SetPartitions[int]:
        """The same family over positions in `items`.

        >>> cl.SetPartitions("abc").indices[2]
        ((0, 2), (1,))
        """
        return cast("SetPartitions[int]", self._indices())
