"""Rows in any order: many ranks at once, and uniform samples."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import natural
from .._core import PAD, NotMember, RowFormat, brief_int, rank_rows, require_memory
from .._spec import Spec
from .._symbols.data import array_of, column_of, exact_below, is_array, whole_number
from .._symbols.pool import length_of

Result = TypeVar("Result")

# A Python int, and the references to it on its way to the extension.
_BYTES_PER_RANK = 48
# NumPy never looks for Ctrl-C, so arrays are read in pieces of about this many cells.
_CELLS_PER_PIECE = 2**18


def on_symbols(spec: Spec, rows: Iterable[Any], work: Callable[[NDArray[Any]], Result]) -> Result:
    """Call `work` on rows or objects as an array of symbols, and word its error for a bad row."""
    try:
        given = _rows_or_objects(spec, rows)
        is_one_array = isinstance(given, np.ndarray)
        symbols = _read_array(spec, given) if is_one_array else _read_objects(spec, given)
        try:
            return work(symbols)
        except NotMember as cause:
            # The extension knows only symbols; the codec can name the items.
            if cause.row is not None and spec.pool is not None and is_one_array:
                _row_symbols(spec, cause.row, given[cause.row])
            raise
    except NotMember as cause:
        raise ValueError(f"not every row is in {spec.brief()}; {cause}") from None


def _rows_or_objects(spec: Spec, rows: Iterable[Any]) -> Any:
    """An array or a sequence, with an object at each index."""
    if isinstance(rows, (list, tuple)):
        return rows
    if is_array(rows):
        array = array_of(rows)
        if array.ndim == 0:
            raise TypeError("rows must be an array or a list of words, not a 0-d array")
        return () if array.shape == (0,) else spec.codec.checked_rows(array)
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise TypeError(f"rows must be an array or a list of words, not {type(rows).__name__}")
    # A comprehension, so that an endless iterator written in C can still be interrupted.
    return [obj for obj in rows]  # noqa: C416


def _read_array(spec: Spec, rows: NDArray[Any]) -> NDArray[Any]:
    """An aligned C-contiguous array of symbols, whose rows may not be members."""
    if rows.size <= _CELLS_PER_PIECE:
        return _read_piece(spec, rows, 0)
    step = max(1, _CELLS_PER_PIECE // rows[:1].size)
    # Rows that are symbols already are not copied.
    symbols = rows
    for start in range(0, len(rows), step):
        piece = rows[start : start + step]
        read = _read_piece(spec, piece, start)
        if symbols is rows and (read is not piece or not rows.flags.c_contiguous):
            symbols = RowFormat(spec.listing.without_items()).empty(len(rows))
            if start:
                symbols[:start] = rows[:start]
        if symbols is not rows:
            symbols[start : start + step] = read
    return symbols


def _read_piece(spec: Spec, rows: NDArray[Any], start: int) -> NDArray[Any]:
    symbols = spec.codec.symbols_of_array(rows)
    return _read_objects(spec, rows, start) if symbols is None else symbols


def _read_objects(
    spec: Spec, objects: Sequence[Any] | NDArray[Any], start: int = 0
) -> NDArray[Any]:
    # Before any allocation, since an empty family's rows may be of any width.
    if len(objects) and spec.is_empty():
        _row_symbols(spec, start, objects[0])
    symbols = RowFormat(spec.listing.without_items()).empty(len(objects))
    symbols.fill(PAD)
    for number, obj in enumerate(objects):
        word = _row_symbols(spec, start + number, obj)
        symbols[number, : len(word)] = word
    return symbols


def _row_symbols(spec: Spec, number: int, obj: object) -> tuple[int, ...]:
    try:
        return spec.listing.checked(spec.codec.symbols(obj))
    except NotMember as cause:
        raise NotMember(f"row {number}: {cause}{spec.codec.hint(obj)}") from None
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
    values = _read_ranks(ranks)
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


def _read_ranks(given: Iterable[SupportsIndex]) -> NDArray[Any]:
    """An array of ints, which may be objects."""
    ranks = column_of(given, "ranks")
    if isinstance(ranks, np.ndarray):
        if ranks.dtype.kind in "iu":
            return ranks
        if ranks.dtype.kind == "f":
            exact = min(exact_below(ranks.dtype), 2**63)
            if ((np.abs(ranks) < exact) & (ranks == np.floor(ranks))).all():
                return ranks.astype(np.int64)
    elif isinstance(ranks, (str, bytes)) or not isinstance(ranks, Iterable):
        raise TypeError(f"ranks must be a list or array of ints, not {type(ranks).__name__}")
    elif isinstance(ranks, range):
        require_memory(length_of(ranks), _BYTES_PER_RANK, "{} ranks")
    return np.array([rank if type(rank) is int else _read_rank(rank) for rank in ranks], object)


def _read_rank(rank: object) -> int:
    if isinstance(rank, (bool, np.bool_)):
        raise TypeError("each rank must be an int, not bool; for a mask, use np.flatnonzero")
    return whole_number(rank, "each rank")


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
