"""A score, checked against a family and made native."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import MAX_LENGTH, MAX_SYMBOL, NotMember, Score
from .._spec import Picture, Spec
from .._symbols.data import whole_number
from .._symbols.pool import Pool
from .._symbols.reals import epsilon_of
from .values import Linear, Occurrences, Quadratic

Function = Callable[[NDArray[Any]], Any]


def _is_selection(spec: Spec) -> bool:
    return "counts" in spec.listing.encodings


def names_of(spec: Spec) -> tuple[str, ...]:
    has_sum = spec.pool is not None and _is_selection(spec) and spec.pool.all_real
    return *spec.subject.names, *["sum"] * has_sum


def bind(spec: Spec, score: object) -> Score | Function:
    # The extension knows that two scores are one if they are one object.
    for condition in spec.conditions:
        if condition.ends and type(condition.score) is type(score) and condition.score == score:
            return cast(Score, condition.bound)
    if isinstance(score, str):
        return _named(spec, score)
    if not isinstance(score, (Linear, Quadratic, Occurrences)):
        if callable(score) and score not in (Linear, Quadratic, Occurrences):
            return score
        raise TypeError(
            "a score is the name of a statistic, a Linear, a Quadratic, an Occurrences or a "
            f"function, not {type(score).__name__}"
            + "; for weights, pass Linear(weights)"
            * isinstance(score, (list, np.ndarray))
        )
    if spec.picture in (Picture.TREE, Picture.DEGREE_TREE):
        raise ValueError(
            f"trees take only named statistics and functions, not a {type(score).__name__}; "
            "the family of their words takes any score"
        )
    if isinstance(score, Occurrences):
        return Score.occurrences(spec.listing, [_factor(spec, it) for it in score.factors])
    side = spec.listing.dimension
    if isinstance(score, Quadratic):
        _check_shape(spec, "matrix", score.matrix, (side, side))
        return Score.quadratic(
            spec.listing, _wide(score.matrix), _item_numbers(spec, "a Quadratic")
        )
    if score.weights.ndim == 2:
        return _table(spec, score.weights)
    _check_shape(spec, "weights", score.weights, (side,))
    items = _item_numbers(spec, "a Linear with one weight for each position")
    return Score.linear(spec.listing, _wide(score.weights), items)


def terms_of(spec: Spec, score: object) -> tuple[NDArray[Any], float, float, float]:
    """Of a real score that binds: the largest size of each term; the most that their sizes add up
    to; the epsilon of its narrowest floats; and that of the column that its items came in."""
    largest, pool = 1.0, None
    if isinstance(score, (Linear, Quadratic)):
        given = score.matrix if isinstance(score, Quadratic) else score.weights
    else:
        pool = cast(Pool, spec.pool)
        given = pool.numbers
    is_table = isinstance(score, Linear) and given.ndim == 2
    if _is_selection(spec) and not is_table:
        largest = float(max(1, spec.listing.largest_entry))
    elif not is_table:
        largest = float(spec.listing.largest_symbol)
        if spec.pool is not None and not spec.pool.own_symbols:
            pool = spec.pool
            largest = float(np.abs(pool.numbers).max(initial=0))
    terms = np.abs(given.astype(np.float64)) * largest
    if isinstance(score, Quadratic):
        terms *= largest
    bound = terms.max(axis=1, initial=0).sum() if is_table else terms.sum()
    kinds = {given.dtype.type, *map(type, pool.extremes() if pool else ())}
    return terms, float(bound), epsilon_of(kinds), pool.column_epsilon if pool else 0.0


def _named(spec: Spec, name: str) -> Score:
    if name in spec.subject.names and _is_selection(spec):
        # Positions ascend, so these are all 0; as a score of counts, that can be counted.
        return Score.occurrences(spec.listing, [])
    if name in spec.subject.names:
        return spec.subject.score(spec.listing, name)
    if name == "sum" and spec.pool is not None and _is_selection(spec):
        if spec.pool.size > MAX_LENGTH and spec.pool.all_real:
            # Only an empty family has such a pool, and it needs no items.
            return Score.occurrences(spec.listing, [])
        return Score.linear(spec.listing, _numbers(spec, spec.pool, "'sum'"), None)
    known = ", ".join(names_of(spec))
    raise ValueError(f"{spec.brief()} has no statistic {brief(name)}; it has {known}")


def _wide(array: NDArray[Any]) -> NDArray[Any]:
    return np.require(array, np.float64 if array.dtype.kind == "f" else np.int64, ["C", "A"])


def _check_shape(spec: Spec, name: str, array: NDArray[Any], wanted: tuple[int, ...]) -> None:
    if array.shape != wanted:
        raise ValueError(f"{name} must have shape {wanted} for {spec.brief()}, not {array.shape}")


def _numbers(spec: Spec, pool: Pool, user: str) -> NDArray[Any]:
    if not pool.all_real:
        raise ValueError(
            f"{user} needs items that are real numbers, and those of {spec.brief()} are not; "
            "use a Linear with a weight or a column for each item, or a function"
        )
    return _wide(pool.numbers)


def _item_numbers(spec: Spec, user: str) -> NDArray[Any] | None:
    """The number that each symbol of an arrangement stands for, unless that is the symbol."""
    pool = spec.pool
    if pool is None or pool.own_symbols or _is_selection(spec):
        return None
    return _numbers(spec, pool, user)


def _table(spec: Spec, table: NDArray[Any]) -> Score:
    listing, pool, columns = spec.listing, spec.pool, None
    if pool is not None and not _is_selection(spec):
        widths = [pool.size]
        if pool.own_symbols:
            columns = np.searchsorted(pool.items, range(listing.largest_symbol + 1)).tolist()
    else:
        # A family may lack the largest symbol of its kind, and a table for either will do.
        has_bits = pool is not None or listing.ones is not None
        largest = listing.largest_symbol
        if has_bits:
            ones = listing.width if listing.ones is None else listing.ones
            largest = min(max(1, listing.largest_entry), ones)
        usual = 1 if has_bits else spec.steps and spec.steps.up
        widths = [max(usual or 0, largest) + 1, largest + 1]
    width = table.shape[1] if table.shape[1] in widths else widths[0]
    _check_shape(spec, "a table of weights", table, (listing.dimension, width))
    return Score.linear_table(listing, _wide(table), width, columns)


def _factor(spec: Spec, given: object) -> list[int]:
    try:
        symbols = [whole_number(symbol, "a symbol") for symbol in spec.codec.factor(given)]
        if not symbols:
            raise NotMember("it is empty")
        if not 0 <= min(symbols) <= max(symbols) <= MAX_SYMBOL:
            raise NotMember("a symbol is negative or too large")
    except (TypeError, ValueError) as cause:
        kind = TypeError if isinstance(cause, TypeError) else ValueError
        counts = "; on a selection, a factor is made of counts, as in '11'" * _is_selection(spec)
        raise kind(
            f"cannot read the factor {brief(given)} for {spec.brief()}: {cause}{counts}"
        ) from None
    return symbols
