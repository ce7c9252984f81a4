"""A size that may be a `range`: the families of each size, one after another."""

from __future__ import annotations

from collections.abc import Callable
from typing import SupportsIndex

from .._base.arguments import brief, natural
from .._core import Languages, LimitError, Listing
from .._symbols.pool import length_of

Sizes = SupportsIndex | range
_MOST_CELLS = 10**8


def sizes_within(given: Sizes, name: str, least: int = 0, most: int | None = None) -> int | range:
    """An int if that is one size. Several lose those that lie outside the limits."""
    if not isinstance(given, range):
        if isinstance(given, (list, tuple, set)):
            raise TypeError(f"{name} must be an int or a range, not {type(given).__name__}")
        return natural(given, name)
    if given.step < 0 or (given and given.start < 0):
        raise ValueError(f"a range for {name} must ascend from 0 or more, not {brief(given)}")
    if length_of(given) > 1:
        given = given[max(0, -((given.start - least) // given.step)) :]
        given = range(
            given.start, given.stop if most is None else min(given.stop, most + 1), given.step
        )
    if length_of(given) == 1:
        return given[0]
    return range(given[0], given[-1] + 1, given.step) if given else range(0)


def as_range(sizes: int | range) -> range:
    return range(sizes, sizes + 1) if isinstance(sizes, int) else sizes


def longest(sizes: int | range) -> int:
    return max(as_range(sizes)[-1:], default=0)


def of_each(
    sizes: int | range, listing_of: Callable[[int], Listing], items: int, are_parts: bool = False
) -> Listing:
    """Of several sizes, none may be empty."""
    if isinstance(sizes, int):
        return listing_of(sizes)
    if not sizes:
        return Languages.none_like(listing_of(0))
    if length_of(sizes) * max(items, sizes[-1]) > _MOST_CELLS:
        raise LimitError(
            "the number of sizes, times the largest size or the number of items, may be at most "
            f"{_MOST_CELLS:,}"
        )
    return Languages.joined([listing_of(size) for size in sizes], are_parts)
