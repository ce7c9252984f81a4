"""A `Relation`, an `Automaton` or a `Before`, checked against a family."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .._base.arguments import brief
from .._core import Score, before, where_score
from .._spec import Spec
from .._symbols.equality import alike
from .._symbols.item_index import ItemIndex
from .._symbols.pools import Pools
from . import asked, tabulating
from .asked import Asked
from .entries import Entries, domain_of, has_shorter
from .rules import Automaton, Before, OfFunctions, Relation
from .tabulating import Table


def table_of(spec: Spec, rule: OfFunctions) -> Table | Asked:
    """Its functions are not called again while it stays with one family, or with parts of that."""
    if rule._known is None or rule._known[0] is not spec.codec:
        rule._known = spec.codec, *_tabulated(spec, rule)
    _, table, length = rule._known
    listing = spec.listing
    if listing.padded and has_shorter(listing.base(), length) and has_shorter(listing, length):
        raise ValueError(
            f"a Relation needs positions that every object has, and some of {spec.brief()} have no "
            f'position {length - 1}; leave them out with where("length", min={length}), or use an '
            "Automaton"
        )
    if isinstance(table, Table) and table.rejects and not table.gives_bools:
        is_read = table.draft.score(listing, np.minimum(np.arange(len(table.values)), 1))
        if where_score(listing.whole(), is_read, (0, 0), "").size(1):
            raise ValueError(asked.REJECTED_NUMBER)
    known: Table | Asked = table
    return known


def _tabulated(spec: Spec, rule: OfFunctions) -> tuple[Table | Asked, int]:
    """With the length that x must have."""
    entries = Entries(spec)
    if isinstance(rule, Automaton):
        table = tabulating.of_automaton(rule, _once_for_equal(rule.step, entries), entries)
        return table or asked.of_automaton(rule, entries), 0
    assert isinstance(rule, Relation)
    function, names = rule._call()
    at = [_position(spec, name, rule.at is None) for name in names]
    table = tabulating.of_relation(_once_for_equal(function, entries), at, entries)
    return table or asked.of_relation(function, at, entries), max(at, default=-1) + 1


def _once_for_equal(function: Callable[..., Any], entries: Entries) -> Callable[..., Any]:
    """Items are told apart by position, so some arguments could come twice.

    Other items may be equal and still differ, as 0.0 and -0.0 do, or (1,) and (True,).
    """
    values = entries.values if entries.has_equal_values else None
    if values is not None and set(map(type, values)) <= {int, bool, str, bytes, type(None)}:
        return lru_cache(2**16, typed=True)(function)
    return function


def _position(spec: Spec, name: Any, is_parameter: bool) -> int:
    listing = spec.listing
    if type(name) is int:
        if name < 0 and listing.padded and not listing.is_selection:
            raise ValueError(
                f"the objects of {spec.brief()} differ in length, so at cannot count from the end"
            )
        if not -listing.dimension <= name < listing.dimension:
            raise ValueError(
                f"at has the position {brief(name)}, and an object of {spec.brief()} has "
                f"{listing.dimension}, counted from 0"
            )
        return name % listing.dimension
    kind, names = domain_of(spec)
    found = [at for at, it in enumerate(names if kind != "position" else ()) if alike(it, name)]
    if len(found) == 1:
        return found[0]
    what = f"the parameter {brief(name)}" if is_parameter else f"{brief(name)} in at"
    if found:
        raise ValueError(f"{what} names several items of {spec.brief()}; give one of {found} in at")
    known = "nothing has a name" if kind == "position" else f"the {kind}s are {brief(names)}"
    raise ValueError(
        f"{what} names no pool or item of {spec.brief()}, where {known}; "
        "positions are ints, as in Relation(func, at=[0, 1])"
    )


def items_in_a_row(spec: Spec, score: object) -> Sequence[Any] | None:
    """For a score of what follows what: the one pool, or `None` if symbols stand for themselves."""
    pool, name = spec.pool_of_symbols, type(score).__name__
    if spec.listing.is_selection:
        raise ValueError(
            f"{name} needs objects whose order matters, and {spec.brief()} has selections; "
            "use Permutations, or a Quadratic or a Relation"
        )
    if not isinstance(pool, Pools):
        return None if pool is None else pool.items
    if not pool.are_all_alike:
        raise ValueError(
            f"{name} needs one pool for all positions, and those of {spec.brief()} differ; "
            "use a Relation for each pair of positions"
        )
    return pool.given[0].items if pool.given else ()


def indices_of_symbols(spec: Spec) -> Sequence[int]:
    """By symbol, the place of its item in its pool."""
    pool, symbols = spec.pool_of_symbols, range(spec.listing.largest_symbol + 1)
    if isinstance(pool, Pools):
        return pool.indices
    if pool is None or not pool.own_symbols or isinstance(pool.items, range):
        return symbols
    indices: list[int] = np.searchsorted(pool.items, symbols).tolist()
    return indices


def native_before(spec: Spec, score: Before) -> Score:
    items, index = items_in_a_row(spec, score), ItemIndex()
    pairs = [(index.add(first), index.add(second)) for first, second in score.pairs]
    if items is None:
        items = sorted(Entries(spec).copies or range(spec.listing.largest_symbol + 1))
        numbers = {symbol: index.find_again(symbol) for symbol in items}
    else:
        by_place = list(map(index.find_again, items))
        places = enumerate(indices_of_symbols(spec) if items else ())
        numbers = {symbol: by_place[min(place, len(items) - 1)] for symbol, place in places}
    symbols = [(symbol, number) for symbol, number in numbers.items() if number is not None]
    known = {index.find_again(item) for item in items}
    if unknown := set(range(len(index.items))) - known:
        raise ValueError(
            f"Before names {brief(index.items[min(unknown)])}, which is not among the items of "
            f"{spec.brief()}: {brief(items)}"
        )
    return before(spec.listing, symbols, pairs)
