"""How rows leave the extension, and what they become: another dtype, or the user's items."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._memory import allocate

#: Fixed, so that batches are the same on every machine, and small enough to stay in cache.
BATCH_BYTES = 2**19
CELL_DTYPES: dict[int, np.dtype[Any]] = {size: np.dtype(f"u{size}") for size in (1, 2, 4)}
INT32 = np.dtype(np.int32)

#: Writes up to so many rows into flat bytes, and returns how many.
Read = Callable[[NDArray[np.uint8], int], int]


def flat_bytes(array: NDArray[Any]) -> NDArray[np.uint8]:
    """The memory of a C-contiguous array."""
    return array.reshape(-1).view(np.uint8)


class RowFormat(NamedTuple):
    encoding: str
    #: The shape and dtype of one row as the extension writes it.
    native_shape: tuple[int, ...]
    native_dtype: np.dtype[Any]
    dtype: np.dtype[Any]
    #: What each symbol stands for, if not for itself.
    items: NDArray[Any] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.native_shape if self.items is None else self.native_shape + self.items.shape[1:]

    @property
    def is_native(self) -> bool:
        return self.items is None and self.dtype == self.native_dtype

    @property
    def batch_rows(self) -> int:
        return max(1, BATCH_BYTES // max(1, math.prod(self.shape) * self.dtype.itemsize))

    def with_dtype(self, dtype: DTypeLike, extremes: tuple[int, ...]) -> RowFormat:
        """`extremes` are the native values that are hardest to hold."""
        wanted = np.dtype(dtype)
        if wanted == self.dtype:
            return self
        if self.items is not None:
            items = _converted(self.items, wanted)
            return self._replace(dtype=items.dtype, items=items)
        if wanted.kind not in "biufcO":
            raise ValueError(f"dtype {wanted} cannot hold symbols, which are integers")
        _converted(np.array(extremes), wanted)
        return self._replace(dtype=wanted)

    def empty(self, rows: int) -> NDArray[Any]:
        return allocate((rows, *self.shape), self.dtype)

    def empty_native(self, rows: int) -> NDArray[Any]:
        return allocate((rows, *self.native_shape), self.native_dtype)

    def convert_into(self, native: NDArray[Any], out: NDArray[Any]) -> None:
        # In pieces, since NumPy looks for Ctrl-C only between calls.
        for start in range(0, len(out), self.batch_rows):
            piece = slice(start, start + self.batch_rows)
            if self.items is None:
                out[piece] = native[piece]
            elif native.size:
                # Symbols are in range; the default mode would buffer the output to check that.
                np.take(self.items, native[piece], axis=0, out=out[piece], mode="clip")

    def convert(self, native: NDArray[Any]) -> NDArray[Any]:
        if self.is_native:
            return native
        out = self.empty(len(native))
        self.convert_into(native, out)
        return out

    def read_into(self, read: Read, out: NDArray[Any]) -> int:
        """Fill `out`, or as much of it as there are rows for, and return the number of rows."""
        if self.is_native:
            return read(flat_bytes(out), len(out))
        native = self.empty_native(min(len(out), self.batch_rows))
        done = 0
        while rows := read(flat_bytes(native), min(len(native), len(out) - done)):
            self.convert_into(native[:rows], out[done : done + rows])
            done += rows
        return done


def _converted(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    """`values` in another dtype, which must hold each exactly."""
    try:
        with np.errstate(all="ignore"):
            lossless_source = values
            if values.dtype.kind == "c" and dtype.kind in "biuf":
                lossless_source = values.real
            converted = lossless_source.astype(dtype)
        pairs = zip(values.ravel().tolist(), converted.ravel().tolist(), strict=True)
        for old, new in pairs:
            if not (old is new or old == new or (old != old and new != new)):
                raise ValueError(f"{old!r} would become {new!r}")
    except (TypeError, ValueError, OverflowError) as cause:
        raise ValueError(f"dtype {dtype} cannot hold every symbol: {cause}") from None
    return converted
