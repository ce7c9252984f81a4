"""A score, checked against a family and made native."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import MAX_LENGTH, MAX_SYMBOL, Listing, NotMember, Score, adjacent, orbit_size
from .._spec import Picture, Spec
from .._symbols.codec import AmbiguousDigits
from .._symbols.data import whole_number
from .._symbols.pool import Pool
from .._symbols.pools import Pools
from .._symbols.reals import epsilon_of, spans_far
from .entries import domain_of
from .functions import Function, OfObjects, OfRows
from .labels import Domain, arranged, check_rectangular
from .rule_binding import indices_of_symbols, items_in_a_row, native_before, table_of
from .rules import Before, OfFunctions
from .tables import by_pool
from .tabulating import Table
from .values import Adjacent, Each, Linear, Occurrences, Quadratic, Value
from .weighted import Stepped, Weighted

OF_WEIGHTS = Linear, Quadratic, Adjacent


def _has_sum(spec: Spec) -> bool:
    return spec.pool_of_symbols is not None


def names_of(spec: Spec) -> tuple[str, ...]:
    has_sum = _has_sum(spec) and cast(Pool, spec.pool).all_real
    length_varies = spec.listing.padded and spec.steps is None
    names = *spec.subject.names, *["sum"] * has_sum, *["length"] * length_varies
    return *names, *["orbit_size"] * spec.listing.has_symmetries


def bind(spec: Spec, score: object) -> Score | Function:
    # The extension knows that two sums are one if they are one object.
    for condition in () if isinstance(score, OfFunctions) else spec.conditions:
        if condition.ends and type(condition.score) is type(score) and condition.score == score:
            return cast(Score, condition.bound)
    if (numbers := weighted(spec, score)) is not None:
        return numbers.native()
    if isinstance(score, str):
        return _named(spec, score)
    if isinstance(score, Occurrences):
        _refuse_trees(spec, score)
        native = Score.occurrences(spec.listing, [_factor(spec, it) for it in score.factors])
        if isinstance(spec.pool, Pools) and not spec.pool.own_symbols:
            # One item may be in several pools.
            return native.renamed(spec.pool.classes[1], False)
        return native
    if isinstance(score, Before):
        _refuse_trees(spec, score)
        return native_before(spec, score)
    if isinstance(score, OfFunctions):
        table = table_of(spec, score)
        return table.draft.score(spec.listing, table.values) if isinstance(table, Table) else table
    if isinstance(score, Each):
        return OfObjects(spec.listing, score.func)
    if callable(score) and not (isinstance(score, type) and issubclass(score, Value)):
        return OfRows(spec.listing, score)
    is_weights = isinstance(score, (list, dict)) or hasattr(score, "shape")
    raise TypeError(
        "a score is the name of a statistic, a Linear, Quadratic, Adjacent, Occurrences, Relation, "
        f"Automaton, Before or Each, or a function, not {type(score).__name__}"
        f"{'; for weights, pass Linear(weights)' * is_weights}"
    )


def gives_bools(spec: Spec, score: object) -> bool:
    """For one that has been bound, and is native."""
    table = table_of(spec, score) if isinstance(score, OfFunctions) else None
    return isinstance(score, Before) or (isinstance(table, Table) and table.gives_bools)


def shared(spec: Spec, bound: object, stepped: Stepped) -> Stepped:
    """Likewise for the same score in whole steps."""
    for condition in spec.conditions:
        if condition.bound is bound and condition.digits == stepped.given_digits:
            return stepped._replace(score=condition.in_steps)
    return stepped


def _refuse_trees(spec: Spec, score: object) -> None:
    if spec.picture in (Picture.TREE, Picture.DEGREE_TREE):
        raise ValueError(
            f"trees take only named statistics and functions, not {type(score).__name__}; "
            "the family of their words takes any score"
        )


def _named(spec: Spec, name: str) -> Score:
    # A program that goes through many sizes need not know where the length happens to be fixed.
    if name == "length" and (_has_sum(spec) or spec.call.name in ("Compositions", "Partitions")):
        return Score.length(spec.listing)
    if name == "orbit_size" and spec.listing.has_symmetries:
        return orbit_size(spec.listing)
    if name in names_of(spec):
        # Only a pool that is too large to have any selection leaves its "sum" to this.
        native = spec.subject.score(spec.listing, spec.subject.names[0] if name == "sum" else name)
        if isinstance(spec.pool, Pools) and any(spec.pool.given_starts):
            return native.renamed(spec.pool.indices, False)
        return native
    known = ", ".join(names_of(spec))
    if isinstance(spec.pool, Pools) and name in (spec.pool.names or ()):
        known += f". For the value of that pool, use Relation(lambda value: value, at={name!r})"
    raise ValueError(f"{spec.brief()} has no statistic {brief(name)}; it has {known}")


def settled(spec: Spec, score: object) -> object:
    """The same score on this family, with labels only if they are the user's own and matter."""
    if not isinstance(score, OF_WEIGHTS) or not any(score._axes):
        return score
    array = _arranged(spec, score)
    if _is_by_pool(spec, score):
        return score if score._labels() else score._with(score._array())
    # Weights that labels have not moved still lie in the score's own bytes.
    return score if array.flags.writeable and score._labels() else score._with(array)


def _is_by_pool(spec: Spec, score: Linear | Quadratic | Adjacent) -> bool:
    return isinstance(spec.pool, Pools) and isinstance(score, Linear) and score._array().ndim == 2


def _arranged(spec: Spec, score: Linear | Quadratic | Adjacent) -> NDArray[Any]:
    _refuse_trees(spec, score)
    if _is_by_pool(spec, score):
        pools = cast(Pools, spec.pool)
        return by_pool(score._array(), score._axes, domain_of(spec), pools, spec.brief())
    if not any(score._axes):
        return score._array()
    check_rectangular(score._axes)
    entries = columns = domain_of(spec)
    if isinstance(score, Adjacent):
        entries = columns = _neighbours(spec, score)
    if isinstance(score, Linear) and len(score._axes) == 2:
        if spec.pool_of_symbols is not None and not spec.listing.is_selection:
            columns = Domain("item", spec.pool_of_symbols.items)
        else:
            width = _table_width(spec, score._array())
            columns = Domain("count" if spec.listing.is_selection else "symbol", range(width))
    domains = [entries, columns][: len(score._axes)]
    fills = not isinstance(score, Linear)
    return arranged(score._array(), score._axes, domains, spec.brief(), fills)


def _neighbours(spec: Spec, score: Adjacent) -> Domain:
    if (items := items_in_a_row(spec, score)) is not None:
        return Domain("item", items)
    return Domain("symbol", range(_table_width(spec, score.table)))


def weighted(spec: Spec, score: object) -> Weighted | None:
    """`None` unless the score is made of weights."""
    listing, items = spec.listing, None
    side, largest = listing.dimension, listing.largest_symbol
    if spec.listing.is_selection:
        largest = max(1, listing.largest_entry)
    entries = min(side, listing.width if listing.ones is None else listing.ones)
    build = partial(Weighted, largest=float(largest), entries=entries)
    if isinstance(score, str) and score == "sum" and _has_sum(spec) and not listing.is_selection:
        items, ones = _item_numbers(spec, "'sum'"), np.ones(side, np.int64)
        return build(partial(Score.linear, listing), ones, items, degree=1)
    if isinstance(score, str) and score == "sum" and _has_sum(spec):
        if (pool := cast(Pool, spec.pool)).size > MAX_LENGTH and pool.all_real:
            return None
        return build(partial(Score.linear, listing), _numbers(spec, pool, "'sum'"), None, degree=1)
    if isinstance(score, OfFunctions):
        _refuse_trees(spec, score)
        table = table_of(spec, score)
        if not isinstance(table, Table) or table.values.dtype.kind != "f":
            return None
        draft = table.draft
        return Weighted.one_of(table.values, 1, lambda values: draft.score(listing, values))
    if not isinstance(score, OF_WEIGHTS):
        return None
    array = _arranged(spec, score)
    if isinstance(score, Adjacent):
        side, indices = len(_neighbours(spec, score).values), indices_of_symbols(spec)
        _check_shape(spec, "table", array, (side, side))
        places, cyclic = np.minimum(indices, max(0, side - 1)).tolist(), score.cyclic
        pairs = max(1, listing.width - (not cyclic))
        return Weighted.one_of(array, pairs, lambda it: adjacent(listing, it, side, places, cyclic))
    if isinstance(score, Quadratic):
        _check_shape(spec, "matrix", array, (side, side))
        if spec.picture is Picture.BLOCKS:
            return build(partial(_within_blocks, listing), array, None, degree=2, largest=1.0)
        items = _item_numbers(spec, "a Quadratic")
        return build(partial(Score.quadratic, listing), array, items, degree=2)
    if array.ndim == 2:
        if not isinstance(spec.pool, Pools):
            _check_shape(spec, "a table of weights", array, (side, _table_width(spec, array)))
        return build(partial(_table, spec), array, None, degree=0)
    _check_shape(spec, "weights", array, (side,))
    items = _item_numbers(spec, "a Linear with one weight for each position")
    return build(partial(Score.linear, listing), array, items, degree=1)


def _within_blocks(listing: Listing, matrix: NDArray[Any], _: object) -> Score:
    return Score.within_blocks(listing, matrix)


def checked(spec: Spec, score: object) -> object:
    """The `settled` score, with a warning if its weights cannot be added up with precision."""
    score = settled(spec, score)
    if isinstance(score, OF_WEIGHTS) and not score._spans_far:
        return score
    numbers = weighted(spec, score)
    if numbers is not None and numbers.is_real and spans_far(numbers.weights):
        numbers.warn_if_drowned()
    return score


def stored_epsilon(spec: Spec, score: object, numbers: Weighted) -> float:
    """The epsilon that a copy knows of: a column of `float32` leaves only plain floats behind."""
    kinds = set() if isinstance(score, str) else {numbers.weights.dtype.type}
    if isinstance(score, str) or numbers.items is not None:
        kinds |= set(map(type, cast(Pool, spec.pool).extremes()))
    return epsilon_of(kinds)


def _check_shape(spec: Spec, name: str, array: NDArray[Any], wanted: tuple[int, ...]) -> None:
    if array.shape != wanted:
        raise ValueError(f"{name} must have shape {wanted} for {spec.brief()}, not {array.shape}")


def _numbers(spec: Spec, pool: Pool, user: str) -> NDArray[Any]:
    if not pool.all_real:
        raise ValueError(
            f"{user} needs items that are real numbers, and those of {spec.brief()} are not; "
            "use a Linear with a weight or a column for each item, or a function"
        )
    return pool.numbers


def _item_numbers(spec: Spec, user: str) -> NDArray[Any] | None:
    """The number that each symbol of an arrangement stands for, unless that is the symbol."""
    pool = spec.pool_of_symbols
    if pool is None or pool.own_symbols or spec.listing.is_selection:
        return None
    return _numbers(spec, pool, user)


def _table_width(spec: Spec, table: NDArray[Any]) -> int:
    """The number of columns that the table ought to have."""
    listing, pool = spec.listing, spec.pool_of_symbols
    if pool is not None and not spec.listing.is_selection:
        return pool.size
    # A family may lack the largest symbol of its kind, and a table for either will do.
    has_bits = pool is not None or listing.ones is not None
    largest = listing.largest_symbol
    if has_bits:
        ones = listing.width if listing.ones is None else listing.ones
        largest = min(max(1, listing.largest_entry), ones)
    usual = 1 if has_bits else spec.steps and spec.steps.up
    return largest + 1 if table.shape[1] == largest + 1 else max(usual or 0, largest) + 1


def _table(spec: Spec, table: NDArray[Any], _: object) -> Score:
    listing, pool = spec.listing, spec.pool_of_symbols
    has_items = pool is not None and not listing.is_selection
    is_renamed = has_items and (isinstance(pool, Pools) or cast(Pool, pool).own_symbols)
    columns = list(indices_of_symbols(spec)) if is_renamed else None
    return Score.linear_table(listing, table, table.shape[1], columns)


def with_plain_factors(spec: Spec, score: object) -> object:
    """Format 2 may hold text that is now refused as ambiguous. This spells out how it was read."""
    if not isinstance(score, Occurrences):
        return score

    def plain(factor: str | Sequence[Any]) -> Sequence[Any]:
        try:
            spec.codec.factor(factor)
        except AmbiguousDigits as refusal:
            return refusal.as_stored
        except (TypeError, ValueError):
            pass
        return factor

    factors = tuple(map(plain, score.factors))
    return score if all(map(operator.is_, factors, score.factors)) else Occurrences(*factors)


def _factor(spec: Spec, given: object) -> list[int]:
    try:
        symbols = [whole_number(symbol, "a symbol") for symbol in spec.codec.factor(given)]
        if not symbols:
            raise NotMember("it is empty")
        if not 0 <= min(symbols) <= max(symbols) <= MAX_SYMBOL:
            raise NotMember("a symbol is negative or too large")
    except (TypeError, ValueError) as cause:
        kind = TypeError if isinstance(cause, TypeError) else ValueError
        counts = (
            "; on a selection, a factor is made of counts, as in '11'" * spec.listing.is_selection
        )
        raise kind(
            f"cannot read the factor {brief(given)} for {spec.brief()}: {cause}{counts}"
        ) from None
    return symbols
