"""What may stand at each position of x, for the families that take symmetries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from .._core import LimitError
from .._spec import Spec
from .._symbols.pool import Pool
from .._symbols.pools import Pools

_MOST_SYMBOLS = 10**7
_FITTING = (
    "Combinations",
    "BinaryStrings",
    "Subsets",
    "Multisets",
    "Submultisets",
    "Permutations",
    "MultisetPermutations",
    "Compositions",
    "Product",
)


class Alphabet(NamedTuple):
    """By *digit*. The digit 0 is the symbol that comes last in lex order."""

    symbols: Sequence[int]
    #: The number of its item, among all those of the family.
    items: Sequence[int]


class Shape(NamedTuple):
    alphabets: list[Alphabet]
    #: By position, the number of its alphabet.
    kinds: list[int]
    #: The least and the most that the digits add up to, for each size. An empty family has none.
    sums: list[tuple[int, int]]
    #: The number of items that a renaming permutes. Where there is a sum, those are the two bits.
    items: int
    #: For arrangements, how often each digit may stand.
    copies: list[int] | None = None

    def over_indices(self) -> list[Alphabet]:
        return [Alphabet(range(len(it.items))[::-1], it.items) for it in self.alphabets]


def shape_of(spec: Spec) -> Shape:
    listing, (name, args, keywords) = spec.listing, spec.call
    if name not in _FITTING:
        raise ValueError(
            f"up_to does not fit {spec.brief()}; it fits {', '.join(_FITTING[:-1])} and Product"
        )
    if listing.padded and not listing.is_selection:
        raise ValueError(f"up_to needs objects of one length, and {spec.brief()} has several")
    length, pool = listing.dimension, cast(Pool, spec.pool)
    if spec.is_empty():
        return Shape([], [], [], 0)
    if isinstance(pool, Pools):
        return _product(pool)
    if listing.is_selection:
        sizes = args[1] if len(args) > 1 else range(listing.width + 1)
        caps = pool.counts or [listing.width if name == "Multisets" else 1] * length
        totals = [(it, it) for it in ([sizes] if isinstance(sizes, int) else sizes)]
        return _with_sums([0] * length, caps, totals, is_selection=True)
    if name.endswith("Permutations"):
        return _arrangements(pool, length)
    if name == "Compositions":
        least = np.broadcast_to(keywords.get("min_part", 1), length).tolist()
        most = np.broadcast_to(keywords.get("max_part", args[0]), length).tolist()
        return _with_sums(least, most, [(args[0], args[0])])
    ones = args[1:] * 2 or (keywords.get("min_ones", 0), keywords.get("max_ones", length))
    return _with_sums([0] * length, [1] * length, [(ones[0], ones[1])])


def _check_symbols(count: int) -> None:
    if count > _MOST_SYMBOLS:
        raise LimitError(f"up_to takes up to {_MOST_SYMBOLS:,} different items, counts or parts")


def _with_sums(
    least: Sequence[int],
    most: Sequence[int],
    totals: list[tuple[int, int]],
    is_selection: bool = False,
) -> Shape:
    """The bounds are narrowed to those that are reached, so that alike positions look alike."""
    spare, lack = totals[-1][1] - sum(least), sum(most) - totals[0][0]
    bounds = [(max(a, b - lack), min(b, a + spare)) for a, b in zip(least, most, strict=True)]
    numbers = {it: number for number, it in enumerate(dict.fromkeys(bounds))}
    lowest, highest = (sum(it[end] for it in bounds) for end in (0, 1))
    _check_symbols(sum(high + 1 - low for low, high in numbers))
    # The selection that has more of an early item comes first.
    ranges = [range(low, high + 1)[:: 1 if is_selection else -1] for low, high in numbers]
    sums = [
        (low - lowest, high - lowest) if is_selection else (highest - high, highest - low)
        for low, high in totals
    ]
    return Shape([Alphabet(it, it) for it in ranges], [numbers[it] for it in bounds], sums, 2)


def _arrangements(pool: Pool, length: int) -> Shape:
    _check_symbols(pool.size)
    symbols = pool.items if pool.own_symbols else range(pool.size)
    copies = [min(count, length) for count in reversed(pool.counts or [1] * pool.size)]
    alphabet, most = Alphabet(symbols[::-1], range(pool.size)), length * max(pool.size - 1, 0)
    return Shape([alphabet], [0] * length, [(0, most)], pool.size, copies)


def _product(pools: Pools) -> Shape:
    _check_symbols(pools.size)
    # Equal items of one pool are different items. The second of each pool is the same item.
    items: dict[tuple[int, int], int] = {}
    numbers: dict[tuple[int, int], int] = {}
    alphabets: list[Alphabet] = []
    kinds = []
    for pool, start in zip(pools.given, pools.given_starts, strict=True):
        if (start, pool.size) not in numbers:
            numbers[start, pool.size], own = len(alphabets), range(start, start + pool.size)[::-1]
            seen, named = Counter[int](), []
            for number in pools.classes[1][start : start + pool.size]:
                named.append(items.setdefault((number, seen[number]), len(items)))
                seen[number] += 1
            alphabets.append(Alphabet(own, named[::-1]))
        kinds.append(numbers[start, pool.size])
    most = sum(pool.size - 1 for pool in pools.by_position)
    return Shape(alphabets, kinds * pools.repeat, [(0, most)], len(items))
