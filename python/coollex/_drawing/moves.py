"""What moves between an object and the next.

A cursor starts from a rank, which may be slow to reach or unknown. Comparing two words is not.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np


def shifted(word: Sequence[int], following: Sequence[int], rightward: bool) -> tuple[int, ...]:
    """The position of the symbol that one shift moves, if one shift gives `following`.

    Two neighbours that trade places are a shift either way, and `rightward` says which is meant.
    """
    if len(word) != len(following):
        return ()
    old, new = (
        np.frombuffer(symbols, np.uint8) if isinstance(symbols, bytes) else np.array(symbols)
        for symbols in (word, following)
    )
    changed = np.flatnonzero(old != new)
    if not len(changed):
        return ()
    first, last = int(changed[0]), int(changed[-1])
    old, new = old[first : last + 1], new[first : last + 1]
    ways = [(last, 1), (first, -1)]
    for source, turn in reversed(ways) if rightward else ways:
        if np.array_equal(np.roll(old, turn), new):
            return (source,)
    return ()


def with_descendants(roots: Collection[int], parents: Sequence[int]) -> set[int]:
    """Nodes are in preorder, so parents come first."""
    found = set(roots)
    for node, parent in enumerate(parents):
        if parent in found:
            found.add(node)
    return found
