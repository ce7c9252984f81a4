"""Statistics of objects, and their distributions over a family."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._arguments import brief, thread_count
from ._bulk import BulkMethods
from ._core import NotMember, Statistics, Tree
from ._progress import progress_bar
from ._row_format import flat_bytes
from ._sequence import T

# With a progress bar, the family is counted in pieces of about this many symbols.
_SYMBOLS_PER_UPDATE = 2**27

#: Tuples of values, each with its count.
_Tally = Sequence[tuple[Sequence[int], int]]


class StatisticMethods(BulkMethods[T]):
    def _measures(self) -> Statistics:
        return Statistics.of_words()

    def _is_many(self, objects: object) -> bool:
        """Whether this is a collection of objects, and not one object."""
        if isinstance(objects, np.ndarray):
            return objects.ndim > 1
        several = (tuple, list, str, bytes, np.ndarray, Tree)
        return isinstance(objects, (list, tuple)) and any(
            isinstance(first, several) for first in objects[:1]
        )

    @property
    def statistics(self) -> tuple[str, ...]:
        """The names that `statistic` and `distribution` take for this family.

        >>> cl.BinaryTrees(3).statistics
        ('height', 'leaves', 'root_degree', 'path_length')
        """
        return tuple(self._measures().names)

    def _check_statistic(self, name: object) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a statistic is named by a str, not {type(name).__name__}")
        if name not in self.statistics:
            raise ValueError(
                f"{self._brief()} has no statistic {brief(name)}; "
                f"it has {', '.join(self.statistics)}"
            )

    def statistic(
        self, name: str, obj_or_rows: Any, *, threads: SupportsIndex | None = None
    ) -> Any:
        """The statistic of one object as an `int`, or of each row as an `int64` array.

        >>> words = cl.DyckWords(4)
        >>> words.statistic("area", "11010010")
        2
        >>> words.statistic("height", words[:3].to_numpy())
        array([3, 3, 3])
        """
        self._check_statistic(name)
        if self._is_many(obj_or_rows):
            return self._statistic_of_rows(name, obj_or_rows, thread_count(threads))
        try:
            return self._measures().measure(self._listing, name, self._symbols(obj_or_rows))
        except NotMember as cause:
            raise self._absent(obj_or_rows, cause) from None

    def _statistic_of_rows(self, name: str, rows: Any, threads: int) -> NDArray[np.int64]:
        try:
            native = self._native_rows(rows)
            return self._measures().measure_rows(
                self._listing, name, flat_bytes(native), len(native), threads
            )
        except NotMember as cause:
            raise self._bad_row(cause) from None

    def distribution(
        self, *names: str, threads: SupportsIndex | None = None, progress: bool = False
    ) -> Counter[Any]:
        """How many objects have each value, or each tuple of values, in constant memory.

        >>> sorted(cl.DyckWords(4).distribution("peaks").items())
        [(1, 1), (2, 6), (3, 6), (4, 1)]
        """
        if not names:
            raise TypeError(f"name at least one statistic: {', '.join(self.statistics)}")
        for name in names:
            self._check_statistic(name)
        workers = thread_count(threads)
        size = self._size_if_countable() if progress else None
        counts: Counter[Any] = Counter()
        with progress_bar(progress, size) as advance:
            if progress and not self.random_access:
                tallies = self._tallies_of_batches(names)
            else:
                tallies = self._tallies_of_slices(names, workers, size)
            for tally in tallies:
                for values, count in tally:
                    counts[tuple(values) if len(names) > 1 else values[0]] += count
                advance(sum(count for _, count in tally))
        return Counter(dict(sorted(counts.items())))

    def _tallies_of_slices(
        self, names: Sequence[str], threads: int, size: int | None
    ) -> Iterator[_Tally]:
        """In one piece, unless there is a `size` to show progress towards."""
        step = max(1, _SYMBOLS_PER_UPDATE // max(1, self._listing.width))
        pieces = (self[start : start + step] for start in range(0, size, step)) if size else [self]
        for piece in pieces:
            yield self._measures().distribution(piece._listing, names, threads)

    def _tallies_of_batches(self, names: Sequence[str]) -> Iterator[_Tally]:
        """For walking families, where each slice would walk from the first word again."""
        measure, whole = self._measures().measure_rows, self._listing.whole()
        for rows in self.batches(reuse=True):
            columns = (measure(whole, name, flat_bytes(rows), len(rows), 1) for name in names)
            yield list(Counter(zip(*(column.tolist() for column in columns), strict=True)).items())
