"""Consecutive rows: all of a family's, or a batch at a time."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Iterator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._base.arguments import brief
from .._base.progress import progress_bar
from .._core import Reader, RowFormat, at_least, encodings_of, fill, scientific, too_large
from .._spec import Spec


def row_format(spec: Spec, encoding: str, dtype: DTypeLike | None = None) -> RowFormat:
    if not isinstance(encoding, str):
        raise TypeError(f"encoding must be a str, not {type(encoding).__name__}")
    if encoding not in (names := encodings_of(spec.listing)):
        known = ", ".join(map(repr, names))
        raise ValueError(f"{spec.brief()} has no encoding {brief(encoding)}; it has {known}")
    return RowFormat(spec.listing, encoding, dtype)


def bitmask_format(spec: Spec) -> RowFormat:
    listing = spec.listing
    if listing.has_repeats or (listing.ones is None and not listing.is_selection):
        raise ValueError(
            f"to_bitmasks needs bit words or subsets, which {spec.brief()} does not have"
        )
    if "bitmask" not in encodings_of(listing):
        raise ValueError(f"a bitmask holds 64 positions, not {listing.dimension}")
    return RowFormat(listing, "bitmask")


def layout_of(encoding: str, dtype: DTypeLike | None) -> dict[str, Any]:
    """The keywords of a call that gives rows, to pass on and to store."""
    return {"encoding": encoding} | ({} if dtype is None else {"dtype": np.dtype(dtype)})


@functools.cache
def keep_pages() -> None:
    """Spare NumPy code on batches most of its page faults.

    glibc hands each large temporary back to the system, unless it has seen a larger block freed.
    """
    with contextlib.suppress(MemoryError):
        np.empty(30 << 20, np.uint8)


def batch_rows(row: RowFormat, rows: SupportsIndex | None) -> int:
    return row.batch_rows if rows is None else at_least(rows, 1, "rows")


def exact_size(spec: Spec, threads: int | None = None) -> int:
    """For an array of all the objects, so a size that no memory holds is not even counted."""
    bounds = spec.listing.log2_size() if spec.listing.is_whole else None
    if bounds and bounds[0] > 1000:
        raise too_large(f"{spec.brief()} has about {scientific(bounds[0] * math.log10(2))} rows")
    return spec.listing.size(threads=threads)


def whole(
    spec: Spec, row: RowFormat, out: NDArray[Any] | None, threads: int | None
) -> NDArray[Any]:
    listing, size = spec.listing, exact_size(spec, threads)
    if out is None:
        out = row.empty(size)
    else:
        check_output(out, (size, *row.shape), row.dtype)
    if size:
        fill(listing, row, np.asarray(out), threads)
    return out


def batches(
    spec: Spec, row: RowFormat, rows: int, reuse: bool = False, progress: bool = False
) -> Iterator[NDArray[Any]]:
    listing = spec.listing
    with progress_bar(progress, listing.size(effort="count") if progress else None) as advance:
        if spec.is_empty():
            return
        keep_pages()
        reader = Reader(listing, row)
        rows, read = reader.room(rows), reader.read
        out = row.empty(rows)
        while filled := read(out):
            yield out if filled == rows else out[:filled]
            advance(filled)
            if filled < rows:
                return
            if not reuse:
                out = row.empty(rows)


def check_output(out: object, shape: tuple[int, ...], dtype: np.dtype[Any] | None) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the rows need {brief(shape)}")
    if dtype is not None and out.dtype != dtype:
        raise ValueError(f"out has dtype {out.dtype}, but dtype= asks for {dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if not (out.flags.c_contiguous and out.flags.aligned):
        raise ValueError("out must be C-contiguous and aligned")
