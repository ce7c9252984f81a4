"""Long runs over a family. Their machinery is imported on use, to keep `import coollex` fast."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar

from numpy.typing import NDArray

from ._arguments import at_least
from ._arrays import ArrayMethods
from ._sequence import T

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client

Result = TypeVar("Result")


class _NoInitial:
    def __repr__(self) -> str:
        return "..."


_NO_INITIAL: Any = _NoInitial()


class RunMethods(ArrayMethods[T]):
    def map_reduce(
        self,
        func: Callable[[NDArray[Any], int], Result],
        combine: Callable[[Result, Result], Result],
        *,
        initial: Result = _NO_INITIAL,
        rows: SupportsIndex | None = None,
        encoding: str = "word",
        executor: Executor | Client | None = None,
        progress: bool = False,
        checkpoint: str | os.PathLike[str] | None = None,
        key: object = None,
    ) -> Result:
        """Call `func(rows, start)` on each of the `batches`, and fold the results in rank order.

        `start` is the batch's first rank. `combine` must be associative, and may mutate its
        arguments. Its calls are grouped in the same way on every executor and across a resume, so
        even floats come out the same. An empty family needs `initial`.

        `executor` is a `concurrent.futures.Executor` or a Dask `Client`; `None` runs in this
        process. `checkpoint` names a file that is written about once a second and deleted on
        success. The same call resumes from it if the slice, `rows`, `encoding`, both functions'
        qualified names and `key` all match. It is a pickle: trust it as you would code.

        >>> import operator
        >>> def starts_with_a_hill(rows, start):
        ...     return int((rows[:, 1] == 0).sum())
        >>> cl.DyckWords(10).map_reduce(starts_with_a_hill, operator.add)
        4862
        >>> cl.DyckWords(4).map_reduce(lambda rows, start: [start], operator.add, rows=6)
        [0, 6, 12]
        """
        from ._fold import Job
        from ._map_reduce import run

        for name, function in (("func", func), ("combine", combine)):
            if not callable(function):
                raise TypeError(f"{name} must be a function, not {type(function).__name__}")
        row = self._row_format(encoding, None)
        count = row.batch_rows if rows is None else at_least(rows, 1, "rows")
        given = () if initial is _NO_INITIAL else (initial,)
        if not given and not self:
            raise ValueError(f"{self._brief()} is empty, so map_reduce needs initial=")
        job = Job(self, func, combine, count, encoding)
        result: Result = run(job, given, executor, progress, checkpoint, key)
        return result

    def to_dask(self, rows: SupportsIndex | None = None) -> Any:
        """The rows as a lazy Dask array, `rows` to a chunk; by default as many as fit in 32 MiB.

        More than 100,000 chunks are refused: take a slice, or use `map_reduce`.

        >>> words = cl.DyckWords(4).to_dask(6)
        >>> words.chunks
        ((6, 6, 2), (8,))
        >>> words.sum(axis=0).compute().tolist()
        [14, 9, 9, 7, 7, 5, 5, 0]
        """
        from ._dask_array import dask_array

        return dask_array(self, None if rows is None else at_least(rows, 1, "rows"))
