"""Which real scores a condition lets through: by whole steps, or within a tolerance."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._base.arguments import warn
from .bounds import clamped, end_names, float_ends
from .decimals import DOUBLE_EPSILON, nearly_decimal
from .weighted import Weighted


def _epsilon_of(bound: Any) -> float:
    dtype = getattr(bound, "dtype", None)
    is_float = dtype is not None and dtype.kind == "f"
    return max(DOUBLE_EPSILON, float(np.finfo(dtype).eps) if is_float else 0)


def snapping_radius(score: Weighted, digits: int, value: float, epsilon: float) -> float:
    """How far from a multiple of the step a value may be, and still stand for that multiple."""
    step, size = 10.0**-digits, score.size_of_terms(value)
    # Floats add whole numbers without any error.
    error = 0 if digits == 0 and size <= 2 / epsilon else score.rounding(value, epsilon)
    return max(error, min(64 * DOUBLE_EPSILON * max(size, step), step / 1000))


def step_ends(
    score: Weighted, digits: int, bounds: dict[str, Any], given: dict[str, Any], warns: bool
) -> tuple[int, int]:
    """The least and the most steps of a member. `given` has the bounds in their own types."""
    from fractions import Fraction

    ends: list[Any] = []
    for name, sign in zip(end_names(bounds), (-1, 1), strict=True):
        bound = bounds.get(name, sign * math.inf)
        steps = bound if abs(bound) == math.inf else Fraction(bound) * 10**digits
        if isinstance(bound, float) and math.isfinite(bound):
            off, epsilon = float(abs(steps - round(steps)) / 10**digits), _epsilon_of(given[name])
            # A bound that was typed is a multiple; any other may be a sum of the weights.
            if off > DOUBLE_EPSILON * abs(bound):
                epsilon = max(epsilon, score.epsilon)
            radius = snapping_radius(score, digits, bound, epsilon)
            if 2 * radius * 10**digits >= 1:
                steps += sign * Fraction(radius) * 10**digits
                if warns and (name != "equals" or sign < 0):
                    warn(
                        f"{name}={bound:.10g} may be off by {radius:.2g} from rounding, and the "
                        f"weights go in steps of {10.0**-digits:g}, so it is widened by that; "
                        "compute it in whole steps or in float64, or give a tolerance"
                    )
            elif off <= radius:
                steps = round(steps)
            elif warns and off <= 10.0 ** -(digits + 10):
                warn(
                    f"{name}={bound!r} is only {off:.2g} off a multiple of the weights' step, so "
                    f"objects that tie with it may be lost; pass np.round({name}, {digits})"
                )
        ends.append(steps)
    return clamped(*ends)


def steps_within(score: Weighted, digits: int, ends: tuple[float, float]) -> tuple[int, int] | None:
    """The steps of the objects whose real scores lie between the ends, if rounding has no say."""
    from fractions import Fraction

    def widened(margin: Fraction) -> tuple[int, int]:
        pairs = zip(ends, (-margin, margin), strict=True)
        return clamped(
            *(it if math.isinf(it) else (Fraction(it) + by) * 10**digits for it, by in pairs)
        )

    wide = widened(Fraction(score.step_error))
    return wide if wide == widened(-Fraction(score.step_error)) else None


def pool_tolerance(score: Weighted, epsilon: float) -> float:
    """One that covers the rounding of all the weights together. Format 2 implies it."""
    return 4 * epsilon * score.bound if epsilon > DOUBLE_EPSILON else 4 * score.error


def default_tolerance(score: Weighted, bounds: dict[str, Any], given: dict[str, Any]) -> float:
    """Just wide enough for a score that NumPy computed to tie with itself."""
    widest, gaps = pool_tolerance(score, score.epsilon), np.diff(np.unique(score.terms))
    # That of the whole pool does no harm where it is far below the gaps between weights.
    is_narrow = widest <= 1e-9 * gaps.min(initial=math.inf) or widest <= 1e-9 * np.median(gaps)
    if score.epsilon == DOUBLE_EPSILON and is_narrow:
        return widest
    ends = zip(end_names(bounds), float_ends(bounds, 0), strict=True)
    roundings = [score.rounding(end, score.epsilon) for name, end in ends if name in given]
    return min(widest, max(roundings) + score.grid_error)


def warn_of_lost_ties(score: Weighted, bounds: dict[str, Any], tolerance: float) -> None:
    """Differences of readings miss their decimals by more than the tolerance allows for."""
    ones = score.items is None
    for name, numbers in (("weights", score.weights), ("items", score.items)):
        if numbers is None or not (near := nearly_decimal(numbers)):
            continue
        digits, miss = near
        factor = score.largest_factor if name == "weights" else np.abs(score.weights).max()
        drift = 2 * score.count * miss * float(factor)
        ends = [end for end in float_ends(bounds, 0) if math.isfinite(end)]
        may_tie = not ones or any(abs(end - round(end, digits)) <= drift for end in ends)
        if miss > score.epsilon * np.abs(numbers).max() and drift > tolerance and may_tie:
            warn(
                f"the {name} are up to {miss:.2g} off numbers with {digits} decimals, so objects "
                f"that tie with a bound may be lost; pass np.round({name}, {digits})"
            )
