"""Rows in any order: many ranks at once, and uniform samples."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import natural
from .._core import NotMember, RowFormat, brief_int, integer, rank_rows, require_memory
from .._spec import Spec
from .._symbols.data import column_of, exact_below, whole_number
from .._symbols.pool import length_of
from .arrays import row_format
from .given import encoded_rows, on_symbols

# A Python int, and the references to it on its way to the extension.
_BYTES_PER_RANK = 48


def rank_many(
    spec: Spec,
    rows: Iterable[Any],
    encoding: str,
    missing: SupportsIndex | None,
    threads: int | None,
) -> NDArray[Any]:
    listing = spec.listing
    filler = None if missing is None else integer(missing, "missing")
    unread: list[int] | None = None if filler is None else []
    is_word = isinstance(encoding, str) and encoding == "word"
    row = RowFormat(listing.without_items()) if is_word else row_format(spec, encoding)

    def rank(native: NDArray[Any]) -> tuple[Any, NDArray[Any]]:
        return rank_rows(listing, row, native, filler is not None, threads)

    try:
        found, absent = (
            on_symbols(spec, rows, rank, unread)
            if is_word
            else rank(encoded_rows(row, rows, encoding, unread))
        )
    except NotMember as cause:
        raise ValueError(f"not every row is in {spec.brief()}; {cause}") from None
    small = listing.is_counted_by_walking or listing.size(2**63) < 2**63
    if isinstance(found, list):
        ranks = np.array(found, object)
    elif small and -(2**63) <= (filler or 0) < 2**63:
        ranks = found.view(np.int64)
    else:
        ranks = found.astype(object)
    if unread is not None:
        ranks[absent] = ranks[unread] = filler
    return ranks


def positions(
    spec: Spec, ranks: Iterable[SupportsIndex], threads: int | None = None
) -> NDArray[np.uint64] | list[int]:
    """Ranks that are known to lie in the family."""
    values = _read_ranks(ranks)
    if not len(values):
        return []
    highest = max(int(values.max()), 0)
    size = spec.listing.size(highest + 1, threads=threads)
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
    # Conditions may allow draws but no count; then the sampler finds out if there are too few.
    listing = spec.listing
    if listing.has_conditions and listing.is_whole:
        size = listing.size(needed, effort="quick" if listing.walks else "glance", threads=1)
    else:
        size = listing.size(needed)
    if size is not None and size < needed:
        hint = "; pass replace=True to allow repeats" if size else ""
        raise ValueError(
            f"cannot sample {brief_int(wanted)} objects from {spec.brief()}, "
            f"which has {brief_int(size)}{hint}"
        )
    return wanted, bool(replace), np.random.default_rng(rng)
