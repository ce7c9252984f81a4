"""A `Relation` or an `Automaton` whose table would be too large, and which is called as needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .entries import Entries
from .functions import Function
from .rules import Automaton
from .tabulating import next_states, numbers_of, values_of

_MOST_REMEMBERED = 2**18
REJECTED_NUMBER = (
    "a step of this Automaton gives None, and so an object has no number for its end; make the "
    "rejection a condition of its own first, as in where(Automaton(start, step))"
)

#: The result for the symbols of x, as an array of one. For only their beginning it may be `None`.
Result = Callable[[tuple[int, ...], bool], NDArray[Any] | None]


class Asked(Function):
    def __init__(self, entries: Entries, result: Result) -> None:
        self._entries, self.result = entries, result

    def results(self, symbols: NDArray[Any], start: int | None) -> NDArray[Any]:
        each: list[Any] = [self.result(self._entries.of_row(row), True) for row in symbols]
        return np.concatenate([np.zeros(0, bool), *each])


def of_relation(function: Callable[..., Any], at: Sequence[int], entries: Entries) -> Asked:
    @lru_cache(_MOST_REMEMBERED)
    def of(*symbols: int) -> NDArray[Any]:
        columns = ([value] for value in values_of(entries, np.array(symbols)))
        return numbers_of(function, "the function of a Relation", *columns)

    def result(x: tuple[int, ...], is_whole: bool) -> NDArray[Any] | None:
        if len(x) > max(at):
            return of(*(x[position] for position in at))
        # Only an object that another condition rules out is so short.
        return np.zeros(1, bool) if is_whole else None

    return Asked(entries, result)


class _Run:
    """An automaton, with its states on the last word, of which the next is likely to share most."""

    def __init__(self, automaton: Automaton, entries: Entries) -> None:
        self._automaton, self._entries = automaton, entries
        self._last: tuple[tuple[int, ...], list[Any]] = (), [automaton.start]
        self._has_rejected = self._has_numbers = False

    def result(self, x: tuple[int, ...], is_whole: bool) -> NDArray[Any] | None:
        (last, states), automaton = self._last, self._automaton
        shared = min(len(x), len(states) - 1)
        while last[:shared] != x[:shared]:
            shared -= 1
        states = states[: shared + 1]
        for position, value in enumerate(
            values_of(self._entries, np.array(x[shared:], int)), shared
        ):
            if position and states[-1] is None:
                break
            numbers: dict[Any, int] = {}
            next_states(automaton.step, numbers, states[-1:], [value], [position])
            states += numbers
        # One assignment, since several threads may ask.
        self._last = x, states
        if len(states) > 1 and states[-1] is None:
            self._has_rejected, result = True, np.zeros(1, bool)
        elif not is_whole:
            return None
        elif automaton.end is None:
            result = np.ones(1, bool)
        else:
            result = numbers_of(automaton.end, "the end of an Automaton", states[-1:])
            self._has_numbers = self._has_numbers or result.dtype != bool
        if self._has_rejected and self._has_numbers:
            raise ValueError(REJECTED_NUMBER)
        return result


def of_automaton(automaton: Automaton, entries: Entries) -> Asked:
    return Asked(entries, _Run(automaton, entries).result)
