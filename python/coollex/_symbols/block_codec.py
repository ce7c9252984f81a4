"""The codec of set partitions: blocks of items, or each item's block number."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any

from .._base.arguments import brief
from .._core import Listing, NotMember
from .._storage import Call
from .codec import WordCodec
from .data import is_array, is_sequence, sequence_of
from .pool import Pool
from .text import Symbols


def _is_block(value: object) -> bool:
    return isinstance(value, Set) or is_sequence(value)


class BlockCodec(WordCodec):
    def __init__(self, listing: Listing, pool: Pool, call: Call) -> None:
        super().__init__(listing)
        self._pool, self._call = pool, call

    def symbols(self, obj: Any) -> Symbols:
        if isinstance(obj, Set):
            return self._of_blocks(obj)
        if is_sequence(obj) and not isinstance(obj, (str, bytes)):
            values = sequence_of(obj)
            if len(values) and _is_block(values[0]):
                return self._of_blocks(values)
        return super().symbols(obj)

    def _of_blocks(self, blocks: Iterable[Any]) -> Symbols:
        pool, block_of = self._pool, dict[int, int]()
        if pool.has_equal_items:
            raise ValueError(
                f"the pool of {brief(self._call)} has equal items, so a look-up by item is "
                "ambiguous; look up positions in its indices instead"
            )
        for number, block in enumerate(blocks):
            if not _is_block(block):
                raise TypeError(f"a block must be a collection, not {type(block).__name__}")
            if not len(block):
                raise NotMember("it has an empty block")
            for item in block if isinstance(block, Set) else sequence_of(block):
                if (position := pool.position_of(item)) is None:
                    raise NotMember(f"{brief(item)} is not among the items")
                if position in block_of:
                    raise NotMember(f"{brief(item)} occurs twice")
                block_of[position] = number
        if len(block_of) < pool.size:
            missing = next(it for it in range(pool.size) if it not in block_of)
            raise NotMember(f"{brief(pool.items[missing])} is in no block")
        numbers = dict[int, int]()
        return [numbers.setdefault(block_of[it], len(numbers)) for it in range(pool.size)]

    def is_many(self, objects: Any) -> bool:
        if is_array(objects) or not super().is_many(objects):
            return super().is_many(objects)
        # A list of rows cannot be one of blocks: those have each item once.
        try:
            self._of_blocks(objects)
        except (TypeError, ValueError):
            first = next(iter(objects))
            return len(first) == self._pool.size or any(map(_is_block, first))
        return False
