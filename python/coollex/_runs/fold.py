"""The work of a long run, and the one grouping in which its results are combined.

Batches are numbered from 0 and combined as the leaves of a binary tree: 0 with 1, 2 with 3, then
those two results, and so on. The tree depends on nothing but the batch numbers, so a run may be cut
into tasks, or stopped and resumed, at any batch without changing even a float's last bit.
Checkpoints hold nodes of this tree, so it may never change.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._spec import Spec

#: A first batch, the batch after the last, and their combined result.
Subtotal = tuple[int, int, Any]

#: No run gets this far, so a larger family need not be counted.
HORIZON = 2**128


def qualified_name(function: Any) -> str:
    if isinstance(function, functools.partial):
        return f"partial({qualified_name(function.func)})"
    if isinstance(function, np.ufunc):
        # Only some versions of NumPy give these a module.
        return f"ufunc({function.__name__})"
    named = function if hasattr(function, "__qualname__") else type(function)
    module = getattr(named, "__module__", None)
    # `operator.add` says that it is from `_operator`, which is CPython's to change.
    module = "operator" if module == "_operator" else module
    return f"{module}.{named.__qualname__}" if module else str(named.__qualname__)


def described(score: Any) -> Any:
    """A score as a checkpoint holds it: any function goes by its name."""
    if hasattr(score, "_described"):
        return score._described(qualified_name)
    return qualified_name(score) if callable(score) else score


class Job:
    """All that a worker needs. It pickles as parameters, ranks, scores and functions."""

    family: Any
    #: The call, as messages name it.
    name: str
    #: The objects in a batch.
    rows: int
    #: Whether results are the same however they are grouped.
    is_exact = False

    @property
    def spec(self) -> Spec:
        spec: Spec = self.family._spec
        return spec

    def description(self) -> dict[str, Any]:
        """What a checkpoint must match, beside the family."""
        raise NotImplementedError

    def shortcut(self, means: Any) -> Any | None:
        """The whole result, if it can be had without a pass over the objects. See `run.Means`."""
        return None

    def batches(self, first: int, stop: int | None = None) -> Iterator[Any]:
        """What `evaluate` takes, each for one or more batches."""
        raise NotImplementedError

    def evaluate(self, first: int, batch: Any) -> tuple[int, int, Any]:
        """The batch that follows, the number of objects, and their result."""
        raise NotImplementedError

    def combine(self, left: Any, right: Any) -> Any:
        raise NotImplementedError


class Fold:
    """The finished subtrees of a run of consecutive batches, in order."""

    def __init__(self, job: Job, first: int = 0) -> None:
        self.job, self._first = job, first
        # A subtotal leaves this list before `combine` sees it. So wherever an exception strikes,
        # the list holds each of its batches exactly once, even if `combine` mutates its arguments.
        self.subtotals: list[Subtotal] = []

    @property
    def stop(self) -> int:
        """The next batch."""
        return self.subtotals[-1][1] if self.subtotals else self._first

    def take(self, batch: Any) -> int:
        """Add the result of what `Job.batches` gives next, and return its number of objects."""
        first = self.stop
        stop, objects, value = self.job.evaluate(first, batch)
        self.add(first, stop, value)
        return objects

    def add(self, first: int, stop: int, value: Any) -> None:
        subtotals = self.subtotals
        while subtotals and (
            self.job.is_exact
            or (first & (stop - first) and subtotals[-1][0] == first - (stop - first))
        ):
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
            error.add_note(
                f"{self.job.name} stopped in combine, on the results before and from rank {rank}"
            )
            raise
