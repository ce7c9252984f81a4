"""`largest`, `smallest` and `distribution` as jobs, which run wherever `map_reduce` does.

A batch is one object. Results are exact, so a run may combine as many as suits its speed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, cast

from .._core import Best, Score, count_distribution
from .._runs.fold import HORIZON, Job, Subtotal, described
from .._runs.run import Means
from .binding import bind, shared, weighted
from .decimals import nearly_decimal
from .functions import Function
from .passes import Pass
from .results import Grid
from .searching import Winners, search
from .tolerance import snapping_radius


class ScoreJob(Job):
    rows = 1
    is_exact = True

    def __init__(self, family: Any, name: str, scores: Sequence[Any], threads: int | None) -> None:
        self.family, self.name, self._scores, self._threads = family, name, scores, threads

    @cached_property
    def bound(self) -> list[Score | Function]:
        return [bind(self.spec, score) for score in self._scores]

    def __getstate__(self) -> dict[str, Any]:
        local = "bound", "_stepped", "instead"
        return {name: it for name, it in vars(self).items() if name not in local}

    def description(self) -> dict[str, Any]:
        scores = list(map(described, self._scores))
        return {"func": f"coollex.{self.name}", "rows": self.rows, "scores": scores}

    def batches(self, first: int, stop: int | None = None) -> Iterator[Subtotal]:
        spec = self.spec
        if stop is not None or not spec.listing.is_counted_by_walking:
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

    #: What to try before a scan.
    instead: Callable[[], Winners | None] | None = None

    def __init__(
        self,
        family: Any,
        score: Any,
        keep: int,
        largest: bool,
        ranks: bool | None,
        threads: int | None,
    ) -> None:
        super().__init__(family, "largest" if largest else "smallest", [score], threads)
        self._keep, self._largest, self._ranks = keep, largest, ranks

    def description(self) -> dict[str, Any]:
        return {**super().description(), "count": self._keep}

    def start(self) -> Best:
        score, listing = cast(Score, self.bound[0]), self.spec.listing
        return Best(listing, score, self._keep, self._largest, bool(self._ranks), self._threads)

    def shortcut(self, means: Means) -> Winners | None:
        """With their objects, which may be far harder to find again from their ranks."""
        [score], checkpoint = self.bound, means.checkpoint
        if not isinstance(score, Score) or self._ranks is None:
            return None
        best, winners = self.start(), None
        if checkpoint and checkpoint.search:
            best.resume([checkpoint.search], 0)
        else:
            winners = best.find(self._steps(score))
        if winners is None and best.is_searching() and not (checkpoint and checkpoint.has_parts):
            winners = search(self, self.start, best, means)
        return self.instead() if winners is None and self.instead else winners

    def _steps(self, score: Score) -> tuple[Score, int] | None:
        """The score of a condition that is this one in whole steps, if it sorts objects alike."""
        is_alike = any(it.bound is score and it.digits for it in self.spec.conditions)
        numbers = weighted(self.spec, self._scores[0]) if is_alike else None
        if numbers is None or (stepped := numbers.stepped) is None:
            return None
        in_steps = shared(self.spec, score, stepped).score
        is_finer = 2 * numbers.step_error < 10.0**-stepped.digits
        return (in_steps, stepped.digits) if is_finer and in_steps is not stepped.score else None

    def _reduce(self, scan: Pass, count: int) -> list[tuple[Any, int]]:
        return scan.best(count, self._keep, self._largest)

    def combine(self, left: Any, right: Any) -> Any:
        if not right:
            return left
        # The sort is stable, reversed or not, and the left has the lower ranks.
        return sorted(left + right, key=lambda pair: pair[0], reverse=self._largest)[: self._keep]


class TallyJob(ScoreJob):
    """Its results are dicts of counts, whose keys are ints wherever they are whole."""

    @cached_property
    def _stepped(self) -> list[tuple[Score, Grid] | None]:
        return [self._in_steps(score) for score in self._scores]

    def _in_steps(self, score: object) -> tuple[Score, Grid] | None:
        numbers = weighted(self.spec, score)
        stepped = numbers.stepped if numbers is not None and numbers.is_real else None
        # Past that, two numbers of steps could be one float.
        if numbers is None or stepped is None or numbers.bound * 10**stepped.digits >= 2**52:
            return None
        radius = snapping_radius(numbers, stepped.digits, numbers.bound, numbers.epsilon)
        return shared(self.spec, bind(self.spec, score), stepped).score, (stepped.digits, radius)

    @cached_property
    def bound(self) -> list[Score | Function]:
        pairs = zip(self._scores, self._stepped, strict=True)
        return [stepped[0] if stepped else bind(self.spec, score) for score, stepped in pairs]

    @property
    def grids(self) -> tuple[Grid | None, ...]:
        return tuple(stepped and stepped[1] for stepped in self._stepped)

    def _in_values(self, counts: dict[Any, int]) -> dict[Any, int]:
        """From numbers of steps."""
        scales = [10 ** grid[0] if grid else 1 for grid in self.grids]

        def value(steps: int, scale: int) -> float:
            return steps / scale if steps % scale else steps // scale

        if max(scales) == 1:
            return counts
        if len(scales) == 1:
            return {value(key, scales[0]): count for key, count in counts.items()}
        return {tuple(map(value, key, scales)): count for key, count in counts.items()}

    def explain(self, error: ValueError) -> None:
        """Adds the cure to an error about scores that are not whole."""
        for score, grid in zip(self._scores, self.grids, strict=True):
            numbers = None if grid else weighted(self.spec, score)
            if numbers and "whole" in str(error) and (near := nearly_decimal(numbers.weights)):
                error.add_note(f"the weights are nearly decimal: pass np.round(weights, {near[0]})")

    def shortcut(self, means: Means) -> dict[Any, int] | None:
        natives = [score for score in self.bound if isinstance(score, Score)]
        if len(natives) < len(self.bound):
            return None
        counts = count_distribution(self.spec.listing, natives, self._threads)
        return None if counts is None else self._in_values(counts)

    def _reduce(self, scan: Pass, count: int) -> dict[Any, int]:
        return self._in_values(scan.tally(count))

    def combine(self, left: Any, right: Any) -> Any:
        for value, count in right.items():
            left[value] = left.get(value, 0) + count
        return left
