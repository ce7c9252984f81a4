"""Families with conditions."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import Listing, RowFormat, Score, where_asked, where_function, where_score
from .._spec import Condition, Spec
from .._symbols.pool import Renaming
from . import tolerance
from .asked import Asked
from .binding import (
    OF_WEIGHTS,
    bind,
    gives_bools,
    settled,
    shared,
    stored_epsilon,
    weighted,
    with_plain_factors,
)
from .bounds import float_ends, int_ends, normalised
from .functions import Function
from .weighted import Stepped, Weighted


def where(spec: Spec, score: object, given: dict[str, Any]) -> Spec:
    return _with(spec, _condition(spec, score, given, warns=True))


def restored(spec: Spec, score: object, given: dict[str, Any], steps: Any = None) -> Spec:
    """With a stored condition, which keeps its members. See `Condition.stored`."""
    score, bounds = with_plain_factors(spec, score), normalised(given)
    fresh = _condition(spec, score, bounds, warns=False)
    if fresh.ends is None or not fresh.bound.is_real:
        return _with(spec, fresh)
    numbers = weighted(spec, fresh.score)
    assert numbers is not None
    if steps is not None:
        digits, ends = _checked_steps(steps)
        return _with(spec, _in_steps(spec, fresh, numbers.stepped_by(digits), ends))
    # It gets no tolerance of its own where a new condition would have just the same members.
    width = bounds.pop("tolerance", None)
    if width is None:
        width = tolerance.pool_tolerance(numbers, stored_epsilon(spec, score, numbers))
    elif (default := _condition(spec, score, bounds, warns=False)).stored[1:] == (given,):
        return _with(spec, default)
    exact = _condition(spec, score, bounds | {"tolerance": width}, warns=False)
    is_alike = (exact.ends, exact.digits) == (fresh.ends, fresh.digits)
    return _with(spec, fresh if is_alike else exact)


def _checked_steps(steps: Any) -> tuple[tuple[int, int], tuple[int, int]]:
    match steps:
        case (int(of_weights), int(of_items), int(low), int(high)) if (
            0 <= min(of_weights, of_items) <= max(of_weights, of_items) <= 6
        ):
            return (of_weights, of_items), (low, high)
    raise ValueError(f"the stored steps of a condition are damaged: {brief(steps)}")


def _with(spec: Spec, condition: Condition) -> Spec:
    listing = condition.apply(spec.listing, None)
    return spec._replace(listing=listing, conditions=(*spec.conditions, condition))


def _text(score: object, bounds: dict[str, Any]) -> str:
    return ", ".join([brief(score), *(f"{name}={brief(it)}" for name, it in bounds.items())])


def _condition(spec: Spec, unsettled: Any, given: dict[str, Any], warns: bool) -> Condition:
    if not spec.listing.is_whole:
        raise ValueError(
            f"where needs a whole family, and {spec.brief()} is a slice; "
            "call where first, and slice afterwards"
        )
    score = settled(spec, unsettled)
    bound, bounds = bind(spec, score), normalised(given)
    text, stored = _text(score, bounds), (score, bounds)
    is_labelled = isinstance(unsettled, OF_WEIGHTS) and any(unsettled._axes)
    unlabelled = unsettled._with(unsettled._array()) if is_labelled else score
    if not isinstance(bound, Score):
        applier = _apply_asked if isinstance(bound, Asked) else _apply_function
        apply = partial(applier, _Predicate(spec.listing, bound, bounds), text)
        return Condition(score, bounds, bound, None, apply, stored, stored)
    if not (bounds or gives_bools(spec, score)):
        raise ValueError(
            f"where({text}) needs min, max or equals; only a score that gives bools needs none"
        )
    ends = float_ends(bounds, 0) if bound.is_real else int_ends(bounds) if bounds else (1, 1)
    apply = partial(_apply_score, bound, ends, text)
    condition = Condition(score, bounds, bound, ends, apply, stored, (unlabelled, bounds))
    numbers = weighted(spec, score) if bound.is_real else None
    if numbers is None:
        return condition
    if "tolerance" not in bounds:
        return _by_default(spec, condition, numbers, given, warns)
    # Steps are far cheaper to count, so they serve wherever they give the same members.
    stepped = numbers.stepped
    if stepped and (steps := tolerance.steps_within(numbers, stepped.digits, ends)):
        return _in_steps(spec, condition, stepped, steps)._replace(stored=stored)
    return condition


def _by_default(
    spec: Spec, condition: Condition, numbers: Weighted, given: dict[str, Any], warns: bool
) -> Condition:
    """Adds the allowance for rounding to a real condition that was given no tolerance."""
    score, bounds = condition.score, condition.keywords
    implied = tolerance.pool_tolerance(numbers, stored_epsilon(spec, score, numbers))
    if (widest := tolerance.pool_tolerance(numbers, numbers.epsilon)) > implied:
        condition = condition._replace(
            format_2=(condition.format_2[0], bounds | {"tolerance": widest})
        )
    if stepped := numbers.stepped:
        steps = tolerance.step_ends(numbers, stepped.digits, bounds, given, warns)
        return _in_steps(spec, condition, stepped, steps)
    width = tolerance.default_tolerance(numbers, bounds, {k: given[k] for k in bounds})
    if warns:
        numbers.warn_if_drowned()
        tolerance.warn_of_lost_ties(numbers, bounds, width)
    ends = float_ends(bounds, width)
    return condition._replace(
        ends=ends,
        apply=partial(_apply_score, condition.bound, ends, _text(score, bounds)),
        stored=(score, bounds if width == implied else bounds | {"tolerance": width}),
    )


def _in_steps(
    spec: Spec, condition: Condition, stepped: Stepped, ends: tuple[int, int]
) -> Condition:
    score, bounds = condition.score, condition.keywords
    stepped = shared(spec, condition.bound, stepped)
    return condition._replace(
        ends=ends,
        digits=stepped.given_digits,
        in_steps=stepped.score,
        apply=partial(_apply_score, stepped.score, ends, _text(score, bounds)),
        stored=(score, bounds, (*stepped.given_digits, *ends)),
    )


def over_indices(spec: Spec, indices: Spec) -> Spec:
    """The whole family `indices`, with the conditions that `spec` has on its items."""
    names = None if spec.pool is None else spec.pool.names_of_indices()
    listing = indices.listing
    for step in spec.steps_after_call():
        listing = step.apply(listing, names)
    return indices._replace(listing=listing, source=spec._replace(listing=spec.listing.whole()))


def _apply_score(
    score: Score, ends: tuple[float, float], text: str, to: Listing, names: Renaming | None
) -> Listing:
    return where_score(to, score if names is None else score.renamed(*names), ends, text)


def _apply_function(
    predicate: _Predicate, text: str, to: Listing, names: Renaming | None
) -> Listing:
    given = RowFormat(to.without_items()).dtype
    return where_function(to, partial(predicate.verdicts, given, names), text)


def _apply_asked(predicate: _Predicate, text: str, to: Listing, names: Renaming | None) -> Listing:
    return where_asked(to, partial(predicate.admits, names), text)


class _Predicate:
    """A user's function with its bounds, as the extension calls it."""

    def __init__(self, listing: Listing, function: Function, bounds: dict[str, Any]) -> None:
        self._width, self._is_padded, self._function = listing.width, listing.padded, function
        self._cell = np.dtype(RowFormat(listing.without_items()).dtype)
        self._ends = (int_ends(bounds), float_ends(bounds, 0)) if bounds else None

    def verdicts(
        self, given: np.dtype[Any], names: Renaming | None, data: bytes, count: int
    ) -> bytes:
        symbols = np.frombuffer(data, given).reshape(count, self._width)
        symbols = (
            symbols.copy()
            if names is None
            else names.applied_to(symbols, self._cell, self._is_padded)
        )
        try:
            values = self._function.results(symbols, None)
        except StopIteration as stop:
            # Passed on as it is, it would end a loop over the family as if that were complete.
            raise RuntimeError("the function of a condition raised StopIteration") from stop
        return self._passes(values).tobytes()

    def admits(self, names: Renaming | None, x: tuple[int, ...], is_whole: bool) -> bool:
        """For a rule with no table, which is also shown the beginnings of x."""
        value = cast(Asked, self._function).result(x if names is None else names.of(x), is_whole)
        return value is None or bool(self._passes(value)[0])

    def _passes(self, values: NDArray[Any]) -> NDArray[np.bool_]:
        if self._ends is not None:
            values = self._function.widened(values)
            low, high = self._ends[values.dtype.kind == "f"]
            return (low <= values) & (values <= high)
        if values.dtype != bool:
            raise ValueError(
                f"this function gave dtype {values.dtype}, so where needs min, max or equals; "
                "only a function that gives bools needs none"
            )
        return values
