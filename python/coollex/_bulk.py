"""Many ranks at once, and uniform samples."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import brief_int, integer, natural, thread_count
from ._arrays import ArrayMethods
from ._core import NotMember
from ._memory import require_memory
from ._row_format import flat_bytes
from ._sequence import T, length_of

# What the extension holds per draw while it samples, and Python per object and symbol.
_BYTES_PER_DRAW = 48
_BYTES_PER_SYMBOL = 8


class BulkMethods(ArrayMethods[T]):
    def _native_rows(self, rows: Iterable[Any]) -> NDArray[Any]:
        """Rows or objects as an aligned C-contiguous array of symbols, which may not be members."""
        if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
            raise TypeError(f"rows must be an array or a list of words, not {type(rows).__name__}")
        row = self._word_format()
        if isinstance(rows, np.ndarray):
            if rows.ndim == 0:
                raise TypeError("rows must be an array or a list of words, not a 0-d array")
            if not rows.size and rows.ndim == 1:
                return row.empty_native(0)
            if (native := self._symbols_of_array(rows)) is not None:
                return native
        objects = rows if isinstance(rows, (list, tuple)) else list(rows)
        # Before any allocation, since an empty family's rows may be of any width.
        if objects and not self:
            self._row_symbols(0, objects[0])
        native = row.empty_native(len(objects))
        native.fill(_core.PAD)
        for number, obj in enumerate(objects):
            word = self._row_symbols(number, obj)
            native[number, : len(word)] = word
        return native

    def _row_symbols(self, number: int, obj: object) -> tuple[int, ...]:
        try:
            return self._listing.checked(self._symbols(obj))
        except NotMember as cause:
            raise NotMember(f"row {number}: {cause}") from None
        except TypeError as cause:
            raise TypeError(f"row {number}: {cause}") from None

    def _symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        """`_native_rows` without a loop, or `None` where the rows must be read one by one."""
        row, width = self._word_format(), self._listing.width
        if rows.dtype.kind in "OSU":
            return None
        if rows.dtype.kind not in "iub":
            raise TypeError(f"rows must have an integer or bool dtype, not {rows.dtype}")
        if rows.ndim != 2:
            raise ValueError(f"rows must have shape (count, {width}), not {rows.shape}")
        if rows.shape[1] != width:
            return None
        fits = np.can_cast(rows.dtype, row.native_dtype) or not rows.size
        if not fits and (rows.min() < 0 or rows.max() > np.iinfo(row.native_dtype).max):
            return None
        return np.require(rows, row.native_dtype, ["C", "A", "E"])

    def _has_small_ranks(self) -> bool:
        return self._size_takes_a_walk() or self._listing.size_at_most(2**63) < 2**63

    def rank_many(
        self, rows: Iterable[Any], *, threads: SupportsIndex | None = None
    ) -> NDArray[Any]:
        """The rank of each row: `int64` while the size fits that, else Python ints.

        `rows` is an array like those of `to_numpy`, or a list of objects.

        >>> cl.DyckWords(3).rank_many(["()()()", "((()))"])
        array([2, 4])
        """
        workers = thread_count(threads)
        try:
            native = self._native_rows(rows)
            ranks = _core.rank_rows(self._listing, flat_bytes(native), len(native), workers)
        except NotMember as cause:
            raise self._bad_row(cause) from None
        if isinstance(ranks, list):
            return np.array(ranks, object)
        return ranks.view(np.int64) if self._has_small_ranks() else ranks.astype(object)

    def _bad_row(self, cause: NotMember) -> ValueError:
        return ValueError(f"not every row is in {self._brief()}; {cause}")

    def unrank_many(
        self, ranks: Iterable[SupportsIndex], *, threads: SupportsIndex | None = None
    ) -> NDArray[Any]:
        """The row of each rank.

        >>> cl.DyckWords(3).unrank_many([4, 2])
        array([[1, 1, 1, 0, 0, 0],
               [1, 0, 1, 0, 1, 0]], dtype=uint8)
        """
        workers, row = thread_count(threads), self._word_format()
        positions = self._positions(ranks)
        native = row.empty_native(len(positions))
        if len(positions):
            _core.unrank_rows(self._listing, positions, flat_bytes(native), workers)
        return row.convert(native)

    def _positions(self, ranks: Iterable[SupportsIndex]) -> NDArray[np.uint64] | list[int]:
        if isinstance(ranks, np.ndarray) and ranks.ndim != 1:
            raise ValueError(f"ranks must be one-dimensional, not of shape {ranks.shape}")
        if isinstance(ranks, (str, bytes)) or not isinstance(ranks, Iterable):
            raise TypeError(f"ranks must be a list or array of ints, not {type(ranks).__name__}")
        if isinstance(ranks, range):
            count = length_of(ranks)
            require_memory(count * _BYTES_PER_DRAW, lambda: f"{brief_int(count)} ranks")
        if isinstance(ranks, np.ndarray) and ranks.dtype == bool:
            raise TypeError("each rank must be an int, not bool; for a mask, use np.flatnonzero")
        if isinstance(ranks, np.ndarray) and ranks.dtype.kind in "iu":
            values: Any = ranks
        else:
            values = np.array([integer(rank, "each rank") for rank in ranks], object)
        if not len(values):
            return []
        highest = max(int(values.max()), 0)
        size = self._listing.size_at_most(highest + 1)
        if values.min() < 0 or size <= highest:
            index = int(np.argmax((values < 0) | (values > min(size - 1, highest))))
            raise self._out_of_range(f"at index {index}, rank", int(values[index]))
        if values.dtype == np.int64:
            values = values.view(np.uint64)
        return np.require(values, np.uint64, ["C", "A", "E"]) if highest < 2**64 else list(values)

    def sample(self, count: SupportsIndex, *, rng: Any = None, replace: bool = False) -> list[T]:
        """`count` exactly uniform objects. `rng` is whatever `np.random.default_rng` takes.

        >>> trees = cl.OrderedTrees(1000).sample(3, rng=0)
        >>> [len(tree) for tree in trees]
        [1000, 1000, 1000]
        """
        native = self._sample_native(count, rng, replace, 1, _BYTES_PER_SYMBOL)
        return self._listing.objects_of_rows(flat_bytes(native), len(native))

    def sample_numpy(
        self,
        count: SupportsIndex,
        *,
        rng: Any = None,
        replace: bool = False,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """The objects of `sample` as rows. The result does not depend on `threads`.

        >>> cl.DyckWords(30).sample_numpy(1000, rng=0).shape
        (1000, 60)
        """
        native = self._sample_native(count, rng, replace, thread_count(threads), 1)
        return self._word_format().convert(native)

    def _sample_native(
        self, count: SupportsIndex, rng: Any, replace: bool, threads: int, bytes_per_symbol: int
    ) -> NDArray[Any]:
        wanted = natural(count, "count")
        needed = min(wanted, 1) if replace else wanted
        if (size := self._listing.size_at_most(needed)) < needed:
            hint = "; pass replace=True to allow repeats" if size else ""
            raise ValueError(
                f"cannot sample {brief_int(wanted)} objects from {self._brief()}, "
                f"which has {brief_int(size)}{hint}"
            )
        each = _BYTES_PER_DRAW + bytes_per_symbol * self._listing.width
        require_memory(wanted * each, lambda: f"a sample of {brief_int(wanted)} objects")
        seed = np.random.default_rng(rng).bytes(32)
        native = self._word_format().empty_native(wanted)
        if wanted:
            _core.sample_rows(
                self._listing, wanted, bool(replace), seed, flat_bytes(native), threads
            )
        return native
