"""Consecutive rows: all of a family's, or a batch at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._base.arguments import brief
from .._base.progress import progress_bar
from .._core import Reader, RowFormat, at_least, fill, scientific, too_large
from .._spec import Spec


def row_format(spec: Spec, encoding: str, dtype: DTypeLike | None = None) -> RowFormat:
    if not isinstance(encoding, str):
        raise TypeError(f"encoding must be a str, not {type(encoding).__name__}")
    if encoding not in (names := [it for it in spec.listing.encodings if it != "bitmask"]):
        known = ", ".join(map(repr, names))
        raise ValueError(f"{spec.brief()} has no encoding {brief(encoding)}; it has {known}")
    return RowFormat(spec.listing, encoding, dtype)


def bitmask_format(spec: Spec) -> RowFormat:
    if spec.listing.ones is None:
        raise ValueError(f"to_bitmasks needs bit words, which {spec.brief()} does not have")
    if "bitmask" not in spec.listing.encodings:
        raise ValueError(f"a bitmask holds 64 positions, not {spec.listing.width}")
    return RowFormat(spec.listing, "bitmask")


def batch_rows(row: RowFormat, rows: SupportsIndex | None) -> int:
    return row.batch_rows if rows is None else at_least(rows, 1, "rows")


def whole(
    spec: Spec, row: RowFormat, out: NDArray[Any] | None, threads: int | None
) -> NDArray[Any]:
    listing = spec.listing
    bounds = listing.log2_size() if listing.is_whole else None
    if bounds and bounds[0] > 1000:
        rows = scientific(bounds[0] * math.log10(2))
        raise too_large(f"{spec.brief()} has about {rows} rows")
    size = listing.size()
    if out is None:
        out = row.empty(size)
    else:
        _check_output(out, (size, *row.shape), row.dtype)
    if size:
        fill(listing, row, np.asarray(out), threads)
    return out


def batches(
    spec: Spec, row: RowFormat, rows: int, reuse: bool = False, progress: bool = False
) -> Iterator[NDArray[Any]]:
    listing = spec.listing
    with progress_bar(progress, listing.size_if_countable() if progress else None) as advance:
        if spec.is_empty():
            return
        rows = listing.available(0, rows)
        read = Reader(listing, row).read
        out = row.empty(rows)
        while filled := read(out):
            yield out if filled == rows else out[:filled]
            advance(filled)
            if filled < rows:
                return
            if not reuse:
                out = row.empty(rows)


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
