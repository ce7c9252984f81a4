"""What moves between an object and the next.

A cursor starts from a rank, which may be slow to reach or unknown. Comparing two words is not.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np


class Move(NamedTuple):
    #: The places in the word that move.
    marked: tuple[int, ...] = ()
    #: Where a shifted symbol goes: in front of what is at this place before the move.
    gap: int | None = None
    #: The symbols that take the place of the marked ones.
    entering: tuple[int, ...] = ()


def shift(source: int, target: int) -> Move:
    """As a cursor gives it."""
    return Move((source,), target + (target >= source))


def shifted(word: Sequence[int], following: Sequence[int], rightward: bool) -> Move:
    """The shift that gives `following`, if there is one.

    Two neighbours that trade places are a shift either way, and `rightward` says which is meant.
    The symbol goes past any that equal it, as in most of the papers' rules.
    """
    if len(word) != len(following):
        return Move()
    old, new = (
        np.frombuffer(symbols, np.uint8) if isinstance(symbols, bytes) else np.array(symbols)
        for symbols in (word, following)
    )
    changed = np.flatnonzero(old != new)
    if not len(changed):
        return Move()
    first, last = int(changed[0]), int(changed[-1])
    ways = [(last, 1), (first, -1)]
    for source, turn in reversed(ways) if rightward else ways:
        if np.array_equal(np.roll(old[first : last + 1], turn), new[first : last + 1]):
            beyond = old[:first][::-1] if turn == 1 else old[last + 1 :]
            equal = int(np.append(beyond != old[source], True).argmax())
            return shift(source, first - equal if turn == 1 else last + equal)
    return Move()


def of_first_bit(word: Sequence[int]) -> Move:
    """In the cycle of all bit words it goes past the next 10, or else to the end."""
    found = bytes(word).find(b"\1\0", 1)
    return Move((0,), len(word) if found < 0 else found + 2)


def with_descendants(roots: Collection[int], parents: Sequence[int]) -> set[int]:
    """Nodes are in preorder, so parents come first."""
    found = set(roots)
    for node, parent in enumerate(parents):
        if parent in found:
            found.add(node)
    return found
