"""Rows in any order: many ranks at once, and uniform samples."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import natural
from .._core import PAD, NotMember, RowFormat, brief_int, integer, rank_rows, require_memory
from .._spec import Spec
from .._symbols.pool import length_of

Result = TypeVar("Result")

# A Python int, and the references to it on its way to the extension.
_BYTES_PER_RANK = 48


def on_symbols(spec: Spec, rows: Iterable[Any], work: Callable[[NDArray[Any]], Result]) -> Result:
    """Call `work` on rows or objects as an array of symbols, and word its error for a bad row."""
    try:
        try:
            return work(_symbol_rows(spec, rows))
        except NotMember as cause:
            # The extension knows only symbols; the codec can name the items.
            if cause.row is not None and spec.pool is not None and isinstance(rows, np.ndarray):
                _row_symbols(spec, cause.row, rows[cause.row])
            raise
    except NotMember as cause:
        raise ValueError(f"not every row is in {spec.brief()}; {cause}") from None


def _symbol_rows(spec: Spec, rows: Iterable[Any]) -> NDArray[Any]:
    """An aligned C-contiguous array, whose rows may not be members."""
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise TypeError(f"rows must be an array or a list of words, not {type(rows).__name__}")
    row = RowFormat(spec.listing.without_items())
    if isinstance(rows, np.ndarray):
        if rows.ndim == 0:
            raise TypeError("rows must be an array or a list of words, not a 0-d array")
        if not rows.size and rows.ndim == 1:
            return row.empty(0)
        if (symbols := spec.codec.symbols_of_array(rows)) is not None:
            return symbols
    objects = rows if isinstance(rows, (list, tuple)) else list(rows)
    # Before any allocation, since an empty family's rows may be of any width.
    if objects and spec.is_empty():
        _row_symbols(spec, 0, objects[0])
    symbols = row.empty(len(objects))
    symbols.fill(PAD)
    for number, obj in enumerate(objects):
        word = _row_symbols(spec, number, obj)
        symbols[number, : len(word)] = word
    return symbols


def _row_symbols(spec: Spec, number: int, obj: object) -> tuple[int, ...]:
    try:
        return spec.listing.checked(spec.codec.symbols(obj))
    except NotMember as cause:
        raise NotMember(f"row {number}: {cause}") from None
    except TypeError as cause:
        raise TypeError(f"row {number}: {cause}") from None


def rank_many(spec: Spec, rows: Iterable[Any], threads: int | None) -> NDArray[Any]:
    listing = spec.listing
    ranks = on_symbols(spec, rows, lambda symbols: rank_rows(listing, symbols, threads))
    if isinstance(ranks, list):
        return np.array(ranks, object)
    small = listing.size_takes_a_walk() or listing.size_at_most(2**63) < 2**63
    return ranks.view(np.int64) if small else ranks.astype(object)


def positions(spec: Spec, ranks: Iterable[SupportsIndex]) -> NDArray[np.uint64] | list[int]:
    """Ranks that are known to lie in the family."""
    if isinstance(ranks, np.ndarray) and ranks.ndim != 1:
        raise ValueError(f"ranks must be one-dimensional, not of shape {ranks.shape}")
    if isinstance(ranks, (str, bytes)) or not isinstance(ranks, Iterable):
        raise TypeError(f"ranks must be a list or array of ints, not {type(ranks).__name__}")
    if isinstance(ranks, range):
        require_memory(length_of(ranks), _BYTES_PER_RANK, "{} ranks")
    if isinstance(ranks, np.ndarray) and ranks.dtype == bool:
        raise TypeError("each rank must be an int, not bool; for a mask, use np.flatnonzero")
    if isinstance(ranks, np.ndarray) and ranks.dtype.kind in "iu":
        values: Any = ranks
    else:
        values = np.array([integer(rank, "each rank") for rank in ranks], object)
    if not len(values):
        return []
    highest = max(int(values.max()), 0)
    size = spec.listing.size_at_most(highest + 1)
    if values.min() < 0 or size <= highest:
        index = int(np.argmax((values < 0) | (values > min(size - 1, highest))))
        raise spec.out_of_range(f"at index {index}, rank", int(values[index]))
    if values.dtype == np.int64:
        values = values.view(np.uint64)
    return np.require(values, np.uint64, ["C", "A", "E"]) if highest < 2**64 else list(values)


def draw(
    spec: Spec, count: SupportsIndex, rng: Any, replace: bool
) -> tuple[int, bool, np.random.Generator]:
    """The arguments of a sample that the family has enough objects for."""
    wanted = natural(count, "count")
    needed = min(wanted, 1) if replace else wanted
    if (size := spec.listing.size_at_most(needed)) < needed:
        hint = "; pass replace=True to allow repeats" if size else ""
        raise ValueError(
            f"cannot sample {brief_int(wanted)} objects from {spec.brief()}, "
            f"which has {brief_int(size)}{hint}"
        )
    return wanted, bool(replace), np.random.default_rng(rng)
