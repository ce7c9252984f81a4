"""A family as NumPy rows: whole, or a batch at a time."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._arguments import at_least, brief, scientific, thread_count
from ._memory import too_large
from ._progress import progress_bar
from ._row_format import CELL_DTYPES, INT32, RowFormat, flat_bytes
from ._sequence import RankedSequence, T

_UINT64 = np.dtype(np.uint64)
# Less output than this is not worth a second thread.
_BYTES_PER_THREAD = 2**23


class ArrayMethods(RankedSequence[T]):
    #: For bit words, the most ones that a word has.
    _ones: int | None = None

    def _word_format(self) -> RowFormat:
        dtype = CELL_DTYPES[self._listing.cell]
        return RowFormat("word", (self._listing.width,), dtype, dtype)

    def _other_encodings(self) -> dict[str, tuple[int, ...]]:
        """The shape of a row in each `int32` encoding."""
        return {} if self._ones is None else {"positions": (min(self._ones, self._listing.width),)}

    def _row_format(self, encoding: str, dtype: DTypeLike | None) -> RowFormat:
        listing = self._listing
        if not isinstance(encoding, str):
            raise TypeError(f"encoding must be a str, not {type(encoding).__name__}")
        if encoding == "word":
            row = self._word_format()
            if dtype is None:
                return row
            largest = _core.PAD if listing.padded else listing.largest_symbol
            return row.with_dtype(dtype, (largest, max(largest - 1, 0)))
        shapes = self._other_encodings()
        if encoding not in shapes:
            known = ", ".join(map(repr, ["word", *shapes]))
            raise ValueError(f"{self._brief()} has no encoding {brief(encoding)}; it has {known}")
        row = RowFormat(encoding, shapes[encoding], INT32, INT32)
        if dtype is None:
            return row
        largest = max((listing.width if encoding == "positions" else row.shape[0]) - 1, 0)
        has_gaps = encoding in ("parents", "children") or (
            encoding == "positions" and not listing.fixed_content
        )
        return row.with_dtype(dtype, (-has_gaps, largest, max(largest - 1, 0)))

    def _reader(self, row: RowFormat) -> _core.Reader:
        return _core.Reader(self._listing, row.encoding, math.prod(row.native_shape))

    def to_numpy(
        self,
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """All objects as one C-contiguous array, a row each.

        `encoding` is "word", "positions" (of the ones in a bit word) or, for trees, "parents",
        "degrees", "depths" or "children". `out` must have the shape and dtype of the result.
        `threads=None` uses the cores available.

        >>> cl.Combinations(3, 1).to_numpy()
        array([[0, 1, 0],
               [0, 0, 1],
               [1, 0, 0]], dtype=uint8)
        """
        return self._whole_array(self._row_format(encoding, dtype), out, thread_count(threads))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a family holds no array, so making one is always a copy")
        return self.to_numpy(dtype=dtype)

    def to_bitmasks(self, *, threads: SupportsIndex | None = None) -> NDArray[np.uint64]:
        """Bit words of length up to 64 as `uint64`, position i in bit i.

        >>> cl.Combinations(3, 1).to_bitmasks()
        array([2, 4, 1], dtype=uint64)
        """
        if self._ones is None:
            raise ValueError(f"to_bitmasks needs bit words, which {self._brief()} does not have")
        if self._listing.width > 64:
            raise ValueError(f"a bitmask holds 64 positions, not {self._listing.width}")
        row = RowFormat("bitmask", (), _UINT64, _UINT64)
        return self._whole_array(row, None, thread_count(threads))

    def _whole_array(self, row: RowFormat, out: NDArray[Any] | None, threads: int) -> NDArray[Any]:
        bounds = self._listing.log2_size() if self._ranks is None else None
        if bounds and bounds[0] > 1000:
            rows = scientific(bounds[0] * math.log10(2))
            raise too_large(f"{self._brief()} has about {rows} rows")
        size = self.size
        if out is None:
            out = row.empty(size)
        else:
            _check_output(out, (size, *row.shape), row.dtype)
        if size and row.is_native:
            self._fill(row, np.asarray(out), threads)
        elif size:
            self._fill_converted(row, np.asarray(out), threads)
        return out

    def _fill(self, row: RowFormat, native: NDArray[Any], threads: int) -> None:
        width = math.prod(row.native_shape)
        _core.fill(self._listing, row.encoding, width, flat_bytes(native), len(native), threads)

    def _fill_converted(self, row: RowFormat, out: NDArray[Any], threads: int) -> None:
        parts = min(threads or os.cpu_count() or 1, out.nbytes // _BYTES_PER_THREAD, 16)
        if parts < 2 or row.dtype.hasobject or self._listing.walks:
            row.read_into(self._reader(row).read, out)
            return
        from concurrent.futures import ThreadPoolExecutor

        # Only the conversion goes to Python threads, in short tasks, since Ctrl-C cannot end them.
        rows = max(1, len(out) * parts * _BYTES_PER_THREAD // out.nbytes)
        buffer = row.empty_native(rows)
        with ThreadPoolExecutor(parts) as pool:
            for start in range(0, len(out), rows):
                piece = out[start : start + rows]
                native = buffer[: len(piece)]
                self[start : start + rows]._fill(row, native, threads)
                shares = np.array_split(native, parts), np.array_split(piece, parts)
                list(pool.map(row.convert_into, *shares))

    def batches(
        self,
        rows: SupportsIndex | None = None,
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        reuse: bool = False,
        progress: bool = False,
    ) -> Iterator[NDArray[Any]]:
        """The rows of `to_numpy`, `rows` at a time; by default as many as fit in 512 KiB.

        With `reuse=True` every batch is written over the one before, which is faster.

        >>> [batch.shape for batch in cl.DyckWords(4).batches(6)]
        [(6, 8), (6, 8), (2, 8)]
        """
        row = self._row_format(encoding, dtype)
        count = row.batch_rows if rows is None else at_least(rows, 1, "rows")
        return self._batches(row, count, reuse, progress)

    def _batches(
        self, row: RowFormat, rows: int, reuse: bool, progress: bool
    ) -> Iterator[NDArray[Any]]:
        with progress_bar(progress, self._size_if_countable() if progress else None) as advance:
            if not self:
                return
            rows = self._available(0, rows, "rows")
            read = self._reader(row).read
            out = row.empty(rows)
            while filled := row.read_into(read, out):
                yield out if filled == rows else out[:filled]
                advance(filled)
                if filled < rows:
                    return
                if not reuse:
                    out = row.empty(rows)

    def _next_batch(self, iterator: _core.FamilyIterator[T], rows: SupportsIndex) -> NDArray[Any]:
        row = self._word_format()
        native = row.empty_native(self._available(iterator.position, rows, "rows"))
        out = native if row.is_native else row.empty(len(native))
        # One read, which moves the iterator only if it succeeds, whatever other threads do.
        filled = iterator._read(flat_bytes(native), len(native))
        if out is not native:
            try:
                row.convert_into(native[:filled], out[:filled])
            except KeyboardInterrupt:
                iterator.seek(iterator.position - filled)
                raise
        return out if filled == len(out) else out[:filled].copy()


def _check_output(out: object, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the rows need {brief(shape)}")
    if out.dtype != dtype:
        raise ValueError(f"out has dtype {out.dtype}, but the rows are {dtype}; see dtype=")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if not (out.flags.c_contiguous and out.flags.aligned):
        raise ValueError("out must be C-contiguous and aligned")
