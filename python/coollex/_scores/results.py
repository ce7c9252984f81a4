"""What questions about scores are answered with."""

from __future__ import annotations

from collections import Counter
from typing import Any, Generic, NamedTuple, TypeVar

from .._storage import public

T = TypeVar("T", covariant=True)


@public
class Scored(NamedTuple, Generic[T]):
    """An object with its score, and its rank in the family or slice that was asked.

    >>> cl.DyckWords(3).largest("area")
    [Scored(score=3, rank=4, object=(1, 1, 1, 0, 0, 0))]
    """

    score: int | float
    rank: int
    object: T


@public
class Distribution(Counter[Any]):
    """A `Counter` of how many objects have each value, or each tuple of values, in ascending order.

    >>> cl.DyckWords(3).distribution("peaks")
    Counter({2: 3, 1: 1, 3: 1})
    """

    def __repr__(self) -> str:
        return repr(Counter(self))
