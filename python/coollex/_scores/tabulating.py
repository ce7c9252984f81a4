"""The table of a `Relation` or an `Automaton`: its functions, called on all that they may meet."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import Draft
from .._symbols.items import is_int_type
from .._symbols.reals import is_real_type
from .entries import Entries
from .rules import Automaton, unhashable

#: A larger table would not fit, beside its copies and what is made of it.
_MOST_STEPS = 2**24
#: For the user's states after one position.
_MOST_LAYER_BYTES = 200 << 20
_CALLS_AT_ONCE = 2**12
#: No value, or no state. See `src/score/decisions.rs`.
_NONE = 2**32 - 1
_NO_STEPS = np.zeros((0, 3), np.uint32)

_Numbers = NDArray[np.int64]
_Layer = tuple[int, NDArray[np.uint32], NDArray[np.uint32]]


class Table(NamedTuple):
    draft: Draft
    #: The different results. The first is 0.
    values: NDArray[Any]
    gives_bools: bool
    #: Whether a step gave `None`.
    rejects: bool


def results_of(function: Callable[..., Any], name: str, *columns: Sequence[Any]) -> list[Any]:
    """Of a call for each row of arguments. `name` is what messages call the function."""
    results: list[Any] = []
    try:
        results.extend(map(function, *columns))
        if len(results) < len(columns[0]):
            raise RuntimeError(f"{name} raised StopIteration")
    except Exception as error:
        error.add_note(f"{name} stopped on {_arguments(columns, len(results))}")
        raise
    return results


def _arguments(columns: Sequence[Sequence[Any]], row: int) -> str:
    return f"({', '.join(brief(column[row]) for column in columns)})"


def _is_number(value: Any) -> bool:
    if is_int_type(type(value)):
        return abs(int(value)) < 2**63
    try:
        return is_real_type(type(value)) and math.isfinite(value)
    except OverflowError:
        return False


def numbers_of(function: Callable[..., Any], name: str, *columns: Sequence[Any]) -> NDArray[Any]:
    """The same as bools, `int64` or `float64`."""
    results = results_of(function, name, *columns)
    kinds = set(map(type, results))
    # A guard such as `b and a % b == 0` gives the int 0 among its bools.
    if kinds <= {bool, np.bool_} or (kinds == {bool, int} and set(results) <= {0, 1}):
        return np.fromiter(results, bool, len(results))
    for row, result in enumerate(results):
        if not _is_number(result):
            raise ValueError(
                f"{name} must give a bool, a finite float or an int that fits int64, "
                f"but for {_arguments(columns, row)} it gave {brief(result)}"
            )
    are_ints = all(is_int_type(kind) or kind is np.bool_ for kind in kinds)
    return np.array(list(map(int if are_ints else float, results)), np.int64 if are_ints else float)


def values_of(entries: Entries, symbols: NDArray[Any]) -> list[Any]:
    own = entries.values
    values: list[Any] = (symbols if own is None else own[symbols]).tolist()
    return values


def _chunks(count: int) -> Iterator[slice]:
    return (slice(start, start + _CALLS_AT_ONCE) for start in range(0, count, _CALLS_AT_ONCE))


def _steps(
    own: Sequence[int], total: int | None, sums: _Numbers, room: int, completes: bool = False
) -> tuple[_Numbers, _Numbers] | None:
    """Each state with each of the symbols that may follow it; `None` if those are more than `room`.

    The symbols before each state add up to at least `sums`. With `completes`, they have just that
    sum, and this one has to make up the total.
    """
    if len(own) > _MOST_STEPS:
        return None
    symbols = np.arange(own.start, own.stop) if isinstance(own, range) else np.array(own, np.int64)
    if total is None:
        if len(sums) * len(symbols) > room:
            return None
        states, places = np.divmod(np.arange(len(sums) * len(symbols)), max(1, len(symbols)))
        return states, symbols[places]
    ends = np.searchsorted(symbols, total - sums, "right")
    counts = ends - np.searchsorted(symbols, total - sums) if completes else ends
    if counts.sum() > room:
        return None
    states = np.arange(len(sums)).repeat(counts)
    return states, symbols[np.arange(len(states)) + (ends - counts.cumsum())[states]]


def _rows(states: _Numbers, symbols: _Numbers, targets: NDArray[Any]) -> NDArray[np.uint32]:
    steps = np.empty((len(states), 3), np.uint32)
    steps[:, 0], steps[:, 1], steps[:, 2] = states, symbols, targets
    return steps


def _numbered(results: list[NDArray[Any]]) -> tuple[NDArray[Any], NDArray[np.uint32], bool]:
    """`Table.values`, the number of each result among them, and whether all are bools."""
    every = np.concatenate([np.zeros(0, bool), *results])
    has_bools = any(it.dtype == bool for it in results) and every.dtype.kind == "i"
    if every.dtype == bool or (has_bools and np.isin(every, (0, 1)).all()):
        return np.arange(2), every.astype(np.uint32), True
    values, numbers = np.unique(every, return_inverse=True)
    return np.insert(values, 0, 0), (numbers + 1).astype(np.uint32), False


def _all_arguments(
    symbols: tuple[Sequence[int], ...],
    copies: tuple[int, ...],
    total: int | None,
    is_whole: bool,
) -> list[NDArray[np.uint32]] | None:
    """The steps at each position of a relation, where a state is the symbols so far."""
    layers: list[NDArray[np.uint32]] = []
    sums: _Numbers = np.zeros(1, np.int64)
    for own in symbols:
        room = _MOST_STEPS - sum(map(len, layers))
        if not (
            steps := _steps(own, total, sums, room, is_whole and len(layers) + 1 == len(symbols))
        ):
            return None
        states, read = steps
        if copies:
            spare = np.tile(np.array(copies, np.int32), len(sums))
            for earlier in _read_so_far(layers, states):
                spare -= earlier == read
            states, read = states[spare > 0], read[spare > 0]
        layers.append(_rows(states, read, np.arange(len(states))))
        sums = sums[states] + read
    return layers


#: Many small relations of one family have the same.
_few_arguments = lru_cache(16)(_all_arguments)


def of_relation(function: Callable[..., Any], at: Sequence[int], entries: Entries) -> Table | None:
    """`None` if it would be too large."""
    positions = sorted(set(at))
    symbols, copies = tuple(map(entries.symbols, positions)), entries.copies
    is_whole = len(positions) == entries.length and not entries.total_is_bound
    find = _few_arguments if math.prod(map(len, symbols)) <= _MOST_STEPS >> 12 else _all_arguments
    layers = find(symbols, tuple((copies or {}).values()), entries.total, is_whole)
    if layers is None:
        return None
    states, results = [1, *map(len, layers)], []
    for chunk in _chunks(states[-1]):
        read = _read_so_far(layers, slice(*chunk.indices(states[-1])))
        columns = {p: values_of(entries, it) for p, it in zip(positions[::-1], read, strict=True)}
        arguments = [columns[position] for position in at] or [[()]]
        called = function if at else lambda _: function()
        results.append(numbers_of(called, "the function of a Relation", *arguments))
    values, ends, gives_bools = _numbered(results)
    none = np.full(max(states[:-1], default=0), _NONE, np.uint32)
    draft = list(zip(positions, (none[:count] for count in states), layers, strict=False))
    return Table(Draft([*draft, (0, ends, _NO_STEPS)], False), values, gives_bools, False)


def _read_so_far(layers: Sequence[NDArray[Any]], states: Any) -> Iterator[NDArray[Any]]:
    """The symbols that lead to some states of a relation, from the last."""
    for steps in reversed(layers):
        yield steps[states, 1]
        states = steps[states, 0]


def _bytes_of(state: object, depth: int = 3) -> int:
    parts = state if depth and isinstance(state, (tuple, frozenset)) else ()
    is_shared = type(state) is int and -5 <= state <= 256
    return 0 if is_shared else sys.getsizeof(state) + sum(_bytes_of(it, depth - 1) for it in parts)


def next_states(step: Callable[..., Any], numbers: dict[Any, int], *columns: Any) -> list[int]:
    """The number of each state that the step gives. New ones get the next."""
    states, found = results_of(step, "the step of an Automaton", *columns), list[int]()
    try:
        found.extend(map(numbers.setdefault, states, map(len, repeat(numbers))))
    except TypeError as cause:
        where = f"the step of an Automaton gave it for {_arguments(columns, len(found))}"
        raise TypeError(f"{unhashable(states[len(found)], cause)}, and {where}") from None
    return found


def _ends(automaton: Automaton, states: Sequence[Any]) -> list[NDArray[Any]]:
    if automaton.end is None:
        return [np.ones(len(states), bool)]
    name = "the end of an Automaton"
    return [numbers_of(automaton.end, name, states[chunk]) for chunk in _chunks(len(states))]


def of_automaton(automaton: Automaton, step: Callable[..., Any], entries: Entries) -> Table | None:
    """Likewise. Only the user's states of two layers are held at a time."""
    states, room, rejects = [automaton.start], _MOST_STEPS, False
    sums: _Numbers = np.zeros(1, np.int64)
    results: list[NDArray[Any]] = []
    drafted: list[tuple[int, NDArray[np.uint32]]] = []
    for position in range(entries.length):
        if position >= entries.shortest:
            results += _ends(automaton, states)
        if (steps := _steps(entries.symbols(position), entries.total, sums, room)) is None:
            return None
        (sources, symbols), numbers = steps, {None: 0}
        targets = np.empty(len(sources), np.int64)
        for chunk in _chunks(len(sources)):
            before = list(map(states.__getitem__, sources[chunk].tolist()))
            values, positions = values_of(entries, symbols[chunk]), [position] * len(before)
            targets[chunk] = next_states(step, numbers, before, values, positions)
            if len(numbers) * (100 + _bytes_of(next(reversed(numbers)))) > _MOST_LAYER_BYTES:
                return None
        # The number before that of the first state, for `None`, wraps round to `_NONE`.
        drafted.append((len(states), _rows(sources, symbols, targets - 1)))
        states, room = list(islice(numbers, 1, None)), room - len(sources) - 16
        least = np.full(len(numbers), 2**62)
        if entries.total is not None:
            np.minimum.at(least, targets, sums[sources] + symbols)
        sums, rejects = least[1:], rejects or not targets.all()
    drafted.append((len(states), _NO_STEPS))
    values_at_ends, ends, gives_bools = _numbered(results + _ends(automaton, states))
    layers: list[_Layer] = []
    for position, (count, rows) in enumerate(drafted):
        own, ends = (ends[:count], ends[count:]) if position >= entries.shortest else (None, ends)
        layers.append((position, np.full(count, _NONE, np.uint32) if own is None else own, rows))
    return Table(Draft(layers, True), values_at_ends, gives_bools, rejects)
