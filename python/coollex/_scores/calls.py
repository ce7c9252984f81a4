"""The questions that a family answers about a score."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, natural, thread_count
from .._core import NotMember, Score, new_array, objects_at, require_memory
from .._rows import arrays, given
from .._runs.options import RunOptions
from .._runs.pace import Pace
from .._spec import Spec
from .binding import bind, checked, names_of, settled
from .functions import Function
from .passes import Pass, dtype_of
from .reordered import in_cool_lex, reranked
from .results import Distribution, Scored

# A named tuple, its score and its rank, and their copies on the way.
_BYTES_PER_WINNER = 400
_LITTLE_MEMORY = 2**25
# Scores that must be converted are made this many at a time.
_MOST_CONVERTED = 2**20


def statistic(spec: Spec, score: object, objects: Any, threads: SupportsIndex | None) -> Any:
    bound, workers = bind(spec, checked(spec, score)), thread_count(threads)
    if spec.codec.is_many(objects):
        return given.on_symbols(spec, objects, lambda rows: _of_rows(spec, bound, rows, workers))
    try:
        symbols = spec.codec.symbols(objects)
        if isinstance(bound, Score):
            return bound.of(spec.listing, symbols)
        _membership(spec).of(spec.listing, symbols)
    except NotMember as cause:
        raise spec.absent(objects, cause) from None
    return given.on_symbols(spec, [objects], lambda rows: _of_rows(spec, bound, rows, 1)).item()


def _membership(spec: Spec) -> Score:
    """A score that costs little but the check that all scores make."""
    return spec.subject.score(spec.listing, spec.subject.names[1])


def _of_rows(
    spec: Spec, score: Score | Function, symbols: NDArray[Any], threads: int | None
) -> NDArray[Any]:
    if isinstance(score, Score):
        return score.of_rows(spec.listing, symbols, threads)
    zeros = _membership(spec).of_rows(spec.listing, symbols, threads)
    return score.values(symbols.copy(), None) if len(symbols) else zeros


def scores(
    spec: Spec, score: object, out: NDArray[Any] | None, threads: int | None
) -> NDArray[Any]:
    bound = bind(spec, checked(spec, score))
    size, dtype = (
        arrays.exact_size(spec, threads),
        dtype_of(bound) if isinstance(bound, Score) else None,
    )
    if out is not None:
        arrays.check_output(out, (size,), None)
        if out.dtype.kind not in "biuf":
            raise ValueError(f"out must have a real dtype, not {out.dtype}")
    result = (
        out if out is not None else new_array(size, np.dtype(np.int64) if dtype is None else dtype)
    )
    cells, scan, pace = np.asarray(result), Pass(spec, 0, [bound], threads), Pace(spec, "scores")
    for count in scan.counts():
        if (start := scan.position) == size:
            break
        if cells.dtype == dtype and dtype is not None:
            scan.write(cells[start : start + count])
        while scan.position < min(start + count, size):
            first, values = scan.position, _next_values(scan, dtype, min(start + count, size))
            if out is None and values.dtype != cells.dtype and values.dtype.kind == "f":
                result = cells = _as_floats(cells, first)
            _store(values, cells[first : scan.position])
        pace.advance(scan.position - start)
    return result


def _next_values(scan: Pass, dtype: np.dtype[Any] | None, stop: int) -> NDArray[Any]:
    count = min(stop - scan.position, _MOST_CONVERTED)
    values = scan.columns(count)[:1] if dtype is None else [np.empty(count, dtype)]
    position = scan.position
    if dtype is not None:
        scan.write(values[0])
    if not values or (dtype is not None and scan.position == position):
        raise ValueError("the function that decides membership has changed its answers")
    return values[0]


def _as_floats(cells: NDArray[Any], written: int) -> NDArray[Any]:
    """In the same memory, since a function's dtype is known only as it gives its values."""
    floats = cells.view(np.float64)
    floats[:written] = cells[:written].astype(np.float64)
    return floats


def _store(values: NDArray[Any], cells: NDArray[Any]) -> None:
    """Floats may be rounded to narrower floats; all else must be exact."""
    with np.errstate(all="ignore"):
        cells[:] = values
        if cells.dtype == values.dtype:
            return
        if cells.dtype.kind == values.dtype.kind == "f":
            is_lost = np.isinf(cells) & np.isfinite(values)
        else:
            is_lost = (cells != values) | (cells.astype(values.dtype) != values)
    if is_lost.any():
        raise ValueError(f"dtype {cells.dtype} cannot hold the score {values[is_lost.argmax()]}")


def best(
    family: Any,
    score: object,
    count: SupportsIndex,
    largest: bool,
    ranks: bool,
    options: RunOptions,
) -> list[Scored[Any]]:
    if ranks not in (True, False):
        raise TypeError(f"ranks must be True or False, not {brief(ranks)}")
    score, keep = checked(family._spec, score), natural(count, "count")
    winners = _best(family, score, keep, largest, options, bool(ranks))
    return winners if ranks else [Scored(value, None, obj) for value, _, obj in winners]


def _best(
    family: Any, score: object, keep: int, largest: bool, options: RunOptions, ranks: bool | None
) -> list[Scored[Any]]:
    """`ranks` is `None` for a scan, once all else has been tried."""
    from .._runs.run import run
    from .jobs import BestJob

    spec: Spec = family._spec
    job = BestJob(family, score, keep, largest, ranks, options.threads_of_a_task())
    if not (job.bound and keep):
        return []

    def in_other_order() -> Any:
        other = in_cool_lex(spec, job.bound, options)
        ask = partial(_best, other, score, largest=largest, options=options, ranks=None)
        return None if other is None else reranked(spec, other._spec, keep, ask)

    job.instead, each = in_other_order, _BYTES_PER_WINNER + 8 * spec.listing.width
    # Even a count of a few members may be far harder than to find the best.
    if keep * each > _LITTLE_MEMORY and not spec.listing.is_counted_by_walking:
        require_memory(spec.listing.size(keep), each, "a list of the best {} objects")
    winners = run(job, ([],), options)
    if not winners or len(winners[0]) == len(Scored._fields):
        return list(map(Scored._make, winners))
    # An older checkpoint may have given the job its own members.
    objects = objects_at(job.spec.listing, [rank for _, rank in winners])
    return [Scored(value, rank, obj) for (value, rank), obj in zip(winners, objects, strict=True)]


def distribution(family: Any, scores: Sequence[object], options: RunOptions) -> Distribution:
    from .._runs.run import run
    from .jobs import TallyJob

    scores = [settled(family._spec, score) for score in scores]
    job = TallyJob(family, "distribution", scores, options.threads_of_a_task())
    if not job.bound:
        raise TypeError(f"name at least one statistic: {', '.join(names_of(family._spec))}")
    if (other := in_cool_lex(family._spec, job.bound, options)) is not None:
        return distribution(other, scores, options)
    try:
        counts = run(job, ({},), options)
    except ValueError as error:
        job.explain(error)
        raise
    for score, grid in zip(scores, job.grids, strict=True):
        if grid is None:
            checked(family._spec, score)
    return Distribution._of_scores(counts, scores, job.grids)
