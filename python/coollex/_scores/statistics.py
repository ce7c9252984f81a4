"""Statistics of objects, and their distributions over a family."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex

from .._base.arguments import brief, thread_count
from .._base.progress import progress_bar
from .._core import NotMember, RowFormat
from .._rows import arrays, scattered
from .._spec import Spec

# With a progress bar, the family is counted in pieces of about this many symbols.
_SYMBOLS_PER_UPDATE = 2**27

#: Tuples of values, each with its count.
_Tally = Sequence[tuple[Sequence[int], int]]


def _check_name(spec: Spec, name: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"a statistic is named by a str, not {type(name).__name__}")
    if name not in (names := spec.statistics.names):
        raise ValueError(
            f"{spec.brief()} has no statistic {brief(name)}; it has {', '.join(names)}"
        )


def statistic(spec: Spec, name: str, given: Any, threads: SupportsIndex | None) -> Any:
    _check_name(spec, name)
    listing, statistics = spec.listing, spec.statistics
    if spec.codec.is_many(given):
        workers = thread_count(threads)
        return scattered.on_symbols(
            spec, given, lambda rows: statistics.measure_rows(listing, name, rows, workers)
        )
    try:
        return statistics.measure(listing, name, spec.codec.symbols(given))
    except NotMember as cause:
        raise spec.absent(given, cause) from None


def distribution(
    spec: Spec, names: Sequence[str], threads: int | None, progress: bool
) -> Counter[Any]:
    if not names:
        raise TypeError(f"name at least one statistic: {', '.join(spec.statistics.names)}")
    for name in names:
        _check_name(spec, name)
    size = spec.listing.size_if_countable() if progress else None
    counts: Counter[Any] = Counter()
    with progress_bar(progress, size) as advance:
        if progress and spec.listing.walks:
            tallies = _tallies_of_batches(spec, names)
        else:
            tallies = _tallies_of_slices(spec, names, threads, size)
        for tally in tallies:
            for values, count in tally:
                counts[tuple(values) if len(names) > 1 else values[0]] += count
            advance(sum(count for _, count in tally))
    return Counter(dict(sorted(counts.items())))


def _tallies_of_slices(
    spec: Spec, names: Sequence[str], threads: int | None, size: int | None
) -> Iterator[_Tally]:
    """In one piece, unless there is a `size` to show progress towards."""
    step = max(1, _SYMBOLS_PER_UPDATE // max(1, spec.listing.width))
    pieces = (spec.between(at, at + step) for at in range(0, size, step)) if size else [spec]
    for piece in pieces:
        yield spec.statistics.distribution(piece.listing, names, threads)


def _tallies_of_batches(spec: Spec, names: Sequence[str]) -> Iterator[_Tally]:
    """For walking families, where each slice would walk from the first word again."""
    measure, whole, row = (
        spec.statistics.measure_rows,
        spec.listing.whole(),
        RowFormat(spec.listing),
    )
    for rows in arrays.batches(spec, row, row.batch_rows, reuse=True):
        columns = (measure(whole, name, rows, 1).tolist() for name in names)
        yield list(Counter(zip(*columns, strict=True)).items())
