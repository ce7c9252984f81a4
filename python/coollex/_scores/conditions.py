"""Families with conditions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, warn
from .._core import Listing, RowFormat, Score, where_function, where_score
from .._spec import Condition, Spec
from . import functions
from .binding import Function, bind, terms_of
from .bounds import float_ends, int_ends, normalised


def where(spec: Spec, score: object, given: dict[str, Any], warns: bool) -> Spec:
    if not spec.listing.is_whole:
        raise ValueError(
            f"where needs a whole family, and {spec.brief()} is a slice; "
            "call where first, and slice afterwards"
        )
    bound, bounds = bind(spec, score), normalised(given)
    text = ", ".join([brief(score), *(f"{name}={brief(it)}" for name, it in bounds.items())])
    ends: tuple[float, float] | None = None
    if not isinstance(bound, Score):
        apply = partial(_apply_function, _Judge(spec.listing, bound, bounds), text)
    elif not bounds:
        raise ValueError(
            f"where({text}) needs min, max or equals; only a function that gives bools needs none"
        )
    else:
        if bound.is_real and "tolerance" not in bounds:
            tolerance, is_implied = _tolerance(spec, score, warns)
            ends = float_ends(bounds, tolerance)
            bounds |= {} if is_implied else {"tolerance": tolerance}
        else:
            ends = float_ends(bounds, 0) if bound.is_real else int_ends(bounds)
        apply = partial(_apply_score, bound, ends, text)
    conditions = (*spec.conditions, Condition(score, bounds, bound, ends, apply))
    return spec._replace(listing=apply(spec.listing, None), conditions=conditions)


def over_indices(spec: Spec, indices: Spec) -> Spec:
    """The whole family `indices`, with the conditions that `spec` has on its items."""
    pool, listing = spec.pool, indices.listing
    is_renamed = pool is not None and pool.own_symbols and not pool.is_of_positions()
    for condition in spec.conditions:
        listing = condition.apply(listing, pool.items if pool and is_renamed else None)
    return indices._replace(listing=listing, source=spec._replace(listing=spec.listing.whole()))


def _tolerance(spec: Spec, score: object, warns: bool) -> tuple[float, bool]:
    """Four times the most by which rounding can move the score, and whether a copy would know it:
    a column of `float32` leaves only plain floats behind."""
    terms, bound, known, given = terms_of(spec, score)
    epsilon = max(known, given)
    is_narrow = epsilon > np.finfo(np.float64).eps
    tolerance = 4 * (epsilon if is_narrow else max(2.0**-48, terms.size * 2.0**-62)) * bound
    if warns and terms.any() and tolerance > (median := np.median(terms[terms > 0])) / 1000:
        warn(
            f"the bounds are widened by {tolerance:.3g} for rounding, and the median term is only "
            f"{median:.3g}; give a tolerance, or use a condition in place of any huge penalty"
        )
    return tolerance, given <= known


def _apply_score(
    score: Score, ends: tuple[float, float], text: str, to: Listing, symbols: Sequence[int] | None
) -> Listing:
    return where_score(to, score if symbols is None else score.renamed(symbols), ends, text)


def _apply_function(
    judge: _Judge, text: str, to: Listing, symbols: Sequence[int] | None
) -> Listing:
    return where_function(to, partial(judge.verdicts, symbols), text)


class _Judge:
    """Shows a user's function the rows of `to_numpy`."""

    def __init__(self, listing: Listing, function: Function, bounds: dict[str, Any]) -> None:
        self._listing, self._function, self._has_bounds = listing, function, bool(bounds)
        self._cell = np.dtype(RowFormat(listing.without_items()).dtype)
        self._ends = (int_ends(bounds), float_ends(bounds, 0)) if bounds else ((1, 1),) * 2

    def _call(self, rows: NDArray[Any]) -> Any:
        try:
            result = self._function(rows)
        except StopIteration as stop:
            # Passed on as it is, it would end a loop over the family as if that were complete.
            raise RuntimeError("the function of a condition raised StopIteration") from stop
        if not self._has_bounds and functions.gives_numbers(result):
            raise ValueError(
                f"this function gave dtype {np.asarray(result).dtype}, so where needs min, max "
                "or equals; only a function that gives bools needs none"
            )
        return result

    def verdicts(self, renaming: Sequence[int] | None, data: bytes, count: int) -> bytes:
        symbols = np.frombuffer(data, self._cell).reshape(count, self._listing.width)
        if renaming is not None:
            symbols = np.array(renaming, self._cell)[symbols]
        rows = RowFormat(self._listing).of_symbols(self._listing, symbols)
        values = functions.values_of(self._call, rows, None)
        low, high = self._ends[values.dtype.kind == "f"]
        return ((low <= values) & (values <= high)).tobytes()
