"""One pass over a family's scores, in runs that are short enough to report and to save."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import FamilyIterator, RowFormat, Scan, Score, iterate
from .._rows.arrays import keep_pages
from .._spec import Spec
from . import functions
from .functions import Function

_RUN_SECONDS = 0.2
_GROWTH = 16
# The first run has about this many pairs of positions in all, which is quick for any native score.
_FIRST_WORK = 2**24
_FIRST_FUNCTION_ROWS = 256


class Pass:
    """Each method takes the next `count` objects, or all that are left."""

    def __init__(
        self, spec: Spec, start: int, scores: Sequence[Score | Function], threads: int | None
    ) -> None:
        """`spec` has the objects from rank `start` on."""
        self.position, self._scores = start, scores
        natives = [score for score in scores if isinstance(score, Score)]
        self._first = max(1, _FIRST_WORK // max(spec.listing.dimension, 16) ** 2)
        self._most = 2**48
        self._rows: FamilyIterator[Any] | None = None
        if len(natives) == len(scores):
            self._scans = [Scan(spec.listing, natives, threads)]
        else:
            keep_pages()
            self._scans = [Scan(spec.listing, [native], 1) for native in natives]
            self._rows = iterate(spec.listing.symbols(), spec)
            # Padded items may have no rows at all, and a function of one object needs none.
            listing = spec.listing.without_items() if spec.listing.padded else spec.listing
            self._most = RowFormat(listing).batch_rows
            self._first = min(self._first, self._most, _FIRST_FUNCTION_ROWS)

    def counts(self) -> Iterator[int]:
        """How many objects to take next, by the time that the last took, until one falls short."""
        count = self._first
        while True:
            began, position = time.perf_counter(), self.position
            yield count
            if self.position - position < count:
                return
            growth = min(_GROWTH, _RUN_SECONDS / max(time.perf_counter() - began, 1e-9))
            count = min(max(1, int(count * growth)), self._most)

    def columns(self, count: int) -> list[NDArray[Any]]:
        """The values of each score, where one of them is a function."""
        assert self._rows is not None
        rows, scans, columns = self._rows.next_batch(count), iter(self._scans), []
        for number, score in enumerate(self._scores if len(rows) else (), 1):
            if isinstance(score, Score):
                columns.append(np.empty(len(rows), dtype_of(score)))
                next(scans).write(columns[-1])
            else:
                # A function may write to its rows.
                own = rows if number == len(self._scores) else rows.copy()
                columns.append(score.values(own, self.position))
        self.position += len(rows)
        return columns

    def write(self, out: NDArray[Any]) -> None:
        """For one native score; `out` has its dtype."""
        self.position += self._scans[0].write(out)

    def best(self, count: int, keep: int, largest: bool) -> list[tuple[Any, int]]:
        """Scores with their ranks, best first. It may leave out what earlier runs have beaten."""
        start = self.position
        if self._rows is None:
            passed, found = self._scans[0].best(count, keep, largest)
            self.position += passed
        else:
            columns = self.columns(count)
            found = functions.best_of(columns[0], keep, largest) if columns else []
        return [(score, start + position) for score, position in found]

    def tally(self, count: int) -> dict[Any, int]:
        if self._rows is not None:
            columns = self.columns(count)
            return functions.tally_of(columns) if columns else {}
        passed, counts = self._scans[0].tally(count)
        self.position += passed
        return counts


def dtype_of(score: Score) -> np.dtype[Any]:
    return np.dtype(np.float64 if score.is_real else np.int64)
