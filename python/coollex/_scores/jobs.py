"""`largest`, `smallest` and `distribution` as jobs, which run wherever `map_reduce` does.

A batch is one object. Results are exact, so a run may combine as many as suits its speed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from .._core import Score, count_best, count_distribution
from .._runs.fold import HORIZON, Job, Subtotal, qualified_name
from .binding import Function, bind
from .passes import Pass


class ScoreJob(Job):
    rows = 1
    is_exact = True

    def __init__(self, family: Any, name: str, scores: Sequence[Any], threads: int | None) -> None:
        self.family, self.name, self._scores, self._threads = family, name, scores, threads

    @cached_property
    def bound(self) -> list[Score | Function]:
        return [bind(self.spec, score) for score in self._scores]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "bound"}

    def description(self) -> dict[str, Any]:
        scores = [qualified_name(it) if callable(it) else it for it in self._scores]
        return {"func": f"coollex.{self.name}", "rows": self.rows, "scores": scores}

    def batches(self, first: int, stop: int | None = None) -> Iterator[Subtotal]:
        spec = self.spec
        if stop is not None or not spec.listing.size_takes_a_walk():
            stop = HORIZON if first and stop is None else stop
        scan = Pass(spec.between(first, stop), first, self.bound, self._threads)
        for count in scan.counts():
            start = scan.position
            value = self._reduce(scan, count)
            if scan.position > start:
                yield start, scan.position, value

    def evaluate(self, first: int, batch: Subtotal) -> tuple[int, int, Any]:
        _, stop, value = batch
        return stop, stop - first, value

    def _reduce(self, scan: Pass, count: int) -> Any:
        raise NotImplementedError


class BestJob(ScoreJob):
    """Its results are lists of scores with their ranks, best first."""

    def __init__(
        self, family: Any, score: Any, keep: int, largest: bool, threads: int | None
    ) -> None:
        super().__init__(family, "largest" if largest else "smallest", [score], threads)
        self._keep, self._largest = keep, largest

    def description(self) -> dict[str, Any]:
        return {**super().description(), "count": self._keep}

    def shortcut(self) -> list[tuple[Any, int, Any]] | None:
        """With their objects, which may be far harder to find again from their ranks."""
        [score] = self.bound
        if not isinstance(score, Score):
            return None
        return count_best(self.spec.listing, score, self._keep, self._largest)

    def _reduce(self, scan: Pass, count: int) -> list[tuple[Any, int]]:
        return scan.best(count, self._keep, self._largest)

    def combine(self, left: Any, right: Any) -> Any:
        if not right:
            return left
        # The sort is stable, reversed or not, and the left has the lower ranks.
        return sorted(left + right, key=lambda pair: pair[0], reverse=self._largest)[: self._keep]


class TallyJob(ScoreJob):
    """Its results are dicts of counts."""

    def shortcut(self) -> dict[Any, int] | None:
        natives = [score for score in self.bound if isinstance(score, Score)]
        if len(natives) < len(self.bound):
            return None
        return count_distribution(self.spec.listing, natives)

    def _reduce(self, scan: Pass, count: int) -> dict[Any, int]:
        return scan.tally(count)

    def combine(self, left: Any, right: Any) -> Any:
        for value, count in right.items():
            left[value] = left.get(value, 0) + count
        return left
