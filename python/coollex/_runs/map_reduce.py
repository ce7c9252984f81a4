"""The job of `map_reduce`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from numpy.typing import NDArray

from .fold import HORIZON, Job, qualified_name


class MapReduce(Job):
    name = "map_reduce"

    def __init__(
        self,
        family: Any,
        func: Callable[[NDArray[Any], int], Any],
        combine: Callable[[Any, Any], Any],
        rows: int,
        layout: dict[str, Any],
    ) -> None:
        """`layout` has the keywords of `batches`: the encoding, and the dtype if one was given."""
        for name, function in (("func", func), ("combine", combine)):
            if not callable(function):
                raise TypeError(f"{name} must be a function, not {type(function).__name__}")
        self.family, self.rows = family, rows
        self._func, self._combine, self._layout = func, combine, layout

    def description(self) -> dict[str, Any]:
        names = {"func": qualified_name(self._func), "combine": qualified_name(self._combine)}
        return {"rows": self.rows, **self._layout, **names}

    def batches(self, first: int, stop: int | None = None) -> Iterator[NDArray[Any]]:
        family = self.family
        if self.spec.listing.is_counted_by_walking or (first, stop) == (0, None):
            return islice(family.batches(self.rows, **self._layout), first, stop)
        piece = family[first * self.rows : HORIZON if stop is None else stop * self.rows]
        rows: Iterator[NDArray[Any]] = piece.batches(self.rows, **self._layout)
        return rows

    def evaluate(self, first: int, batch: NDArray[Any]) -> tuple[int, int, Any]:
        start, count = first * self.rows, len(batch)
        try:
            return first + 1, count, self._func(batch, start)
        except Exception as error:
            error.add_note(f"{self.name} stopped in func, on ranks {start} to {start + count - 1}")
            raise

    def combine(self, left: Any, right: Any) -> Any:
        return self._combine(left, right)
