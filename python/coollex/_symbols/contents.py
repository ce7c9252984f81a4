"""Multisets as users give them: an iterable, or a mapping from item to count."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, SupportsIndex

from .._base.arguments import brief, natural
from .._core import MAX_LENGTH, MAX_SYMBOL, LimitError, NotMember, at_least, check_length
from .data import column_of, whole_number
from .text import parse_counts

Content = Iterable[SupportsIndex] | Mapping[Any, SupportsIndex] | str


def arity(k: SupportsIndex) -> int:
    k = at_least(k, 1, "k")
    if k > MAX_SYMBOL:
        raise LimitError(f"k may be at most {MAX_SYMBOL:,}, not {brief(k)}")
    return k


def _check_count(count: int, name: str) -> None:
    if count > MAX_LENGTH:
        raise LimitError(f"{name} may have at most {MAX_LENGTH:,} entries")


def bounded(values: Iterable[Any], name: str) -> tuple[Any, ...]:
    """All the values, refusing an endless or overlong iterable."""
    if type(values) is str or type(values) is list or type(values) is tuple:
        _check_count(len(values), name)
        return tuple(values)
    try:
        iterator = iter(values)
    except TypeError:
        raise TypeError(f"{name} must be iterable, not {type(values).__name__}") from None
    try:
        known = operator.length_hint(values)
    except OverflowError:
        known = MAX_LENGTH + 1
    _check_count(known, name)
    # A generator expression, so that an endless iterator written in C can still be interrupted.
    taken = tuple(value for value in islice(iterator, MAX_LENGTH + 1))
    _check_count(len(taken), name)
    return taken


def counts_of(mapping: Mapping[Any, SupportsIndex]) -> list[tuple[Any, int]]:
    """The items of a mapping that occur at all, with their counts."""
    pairs = []
    for item, count in mapping.items():
        try:
            pairs.append((item, natural(count, "its count")))
        except (TypeError, ValueError) as cause:
            raise type(cause)(f"{brief(item)} is in a mapping, so {cause}") from None
    check_length(sum(count for _, count in pairs))
    return [(item, count) for item, count in pairs if count]


def symbol_counts(content: Content) -> dict[int, int]:
    """A multiset of non-negative ints, ascending."""
    counts: Counter[int] = Counter()
    if isinstance(content, Mapping):
        for symbol, count in counts_of(content):
            counts[natural(symbol, "a symbol")] += count
    else:
        counts.update(_symbols(content, "content", "a symbol"))
    if counts and max(counts) > MAX_SYMBOL:
        raise LimitError(f"a symbol may be at most {MAX_SYMBOL:,}, not {brief(max(counts))}")
    return dict(sorted(counts.items()))


def symbol_set(symbols: Iterable[SupportsIndex], largest: int, name: str) -> tuple[int, ...]:
    """The distinct symbols, ascending, without those too large to occur."""
    given = set(_symbols(symbols, name, f"each of {name}"))
    return tuple(sorted(symbol for symbol in given if symbol <= largest))


def _symbols(values: Iterable[Any], name: str, each: str) -> Iterable[int]:
    try:
        given = parse_counts(values) if isinstance(values, str) else column_of(values, name)
    except NotMember as cause:
        raise ValueError(f"cannot read the {name} {brief(values)}: {cause}") from None
    return (
        natural(value if type(value) is int else whole_number(value, each), each)
        for value in bounded(given, name)
    )
