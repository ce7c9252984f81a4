"""The work of `map_reduce`, and the one grouping in which its results are combined.

Batches are numbered from 0 and combined as the leaves of a binary tree: 0 with 1, 2 with 3, then
those two results, and so on. The tree depends on nothing but the batch numbers, so a run may be cut
into tasks, or stopped and resumed, at any batch without changing even a float's last bit.
Checkpoints hold nodes of this tree, so it may never change.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from numpy.typing import NDArray

from .._spec import Spec

#: A first batch, the batch after the last, and their combined result.
Subtotal = tuple[int, int, Any]

#: No run gets this far, so a larger family need not be counted.
HORIZON = 2**128
NOTE = "map_reduce stopped"


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker needs. It pickles as parameters, ranks and the two functions."""

    family: Any
    func: Callable[[NDArray[Any], int], Any]
    combine: Callable[[Any, Any], Any]
    rows: int
    encoding: str

    @property
    def spec(self) -> Spec:
        spec: Spec = self.family._spec
        return spec

    def batches(self, first: int, stop: int | None = None) -> Iterator[NDArray[Any]]:
        family = self.family
        if self.spec.listing.size_takes_a_walk() or (first, stop) == (0, None):
            return islice(family.batches(self.rows, encoding=self.encoding), first, stop)
        piece = family[first * self.rows : HORIZON if stop is None else stop * self.rows]
        rows: Iterator[NDArray[Any]] = piece.batches(self.rows, encoding=self.encoding)
        return rows


class Fold:
    """The finished subtrees of a run of consecutive batches, in order."""

    def __init__(self, job: Job) -> None:
        self.job = job
        # A subtotal leaves this list before `combine` sees it. So wherever an exception strikes,
        # the list holds each of its batches exactly once, even if `combine` mutates its arguments.
        self.subtotals: list[Subtotal] = []

    @property
    def stop(self) -> int:
        """The next batch."""
        return self.subtotals[-1][1] if self.subtotals else 0

    def score(self, number: int, rows: NDArray[Any]) -> None:
        start, count = number * self.job.rows, len(rows)
        try:
            value = self.job.func(rows, start)
        except Exception as error:
            error.add_note(f"{NOTE} in func, on ranks {start} to {start + count - 1}")
            raise
        self.add(number, number + 1, value)

    def add(self, first: int, stop: int, value: Any) -> None:
        subtotals = self.subtotals
        while first & (stop - first) and subtotals and subtotals[-1][0] == first - (stop - first):
            first, middle, left = subtotals.pop()
            value = self._join(left, value, middle)
        subtotals.append((first, stop, value))

    def total(self) -> Any:
        """Combine all the subtotals, which uses them up."""
        middle, _, value = self.subtotals.pop()
        while self.subtotals:
            middle, value = (
                self.subtotals[-1][0],
                self._join(self.subtotals.pop()[2], value, middle),
            )
        return value

    def _join(self, left: Any, right: Any, middle: int) -> Any:
        try:
            return self.job.combine(left, right)
        except Exception as error:
            rank = middle * self.job.rows
            error.add_note(f"{NOTE} in combine, on the results before and from rank {rank}")
            raise
