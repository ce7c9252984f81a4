"""A family's Gray code."""

from __future__ import annotations

from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._arrays import ArrayMethods
from ._core import Cursor
from ._memory import allocate
from ._row_format import INT32
from ._sequence import T, length_of


class CursorMethods(ArrayMethods[T]):
    def _moves(self, swaps: bool) -> str:
        """The kind of move, as the extension names it."""
        if swaps and self._ones is None:
            raise ValueError(f"swaps need bit words, which {self._brief()} does not have")
        return "swaps" if swaps else "shifts"

    def cursor(self, *, swaps: bool = False) -> Cursor[T]:
        """Stand on the first object, and yield the `size - 1` moves that lead through the others.

        Each move takes constant time at any length. For words it is `(source, target)`, meaning
        `w.insert(target, w.pop(source))`; with `swaps=True`, one or two `(cleared, set)` pairs of
        bit positions. Trees yield pulls or link writes.

        >>> list(cl.Combinations(3, 1).cursor()), list(cl.Combinations(3, 1).cursor(swaps=True))
        ([(2, 0), (2, 0)], [((1, 2),), ((2, 0),)])
        """
        if not self._listing.fixed_content:
            raise ValueError(
                f"a cursor needs a fixed content, and {self._brief()} is a chain of contents; "
                "choose one, as ups= and with_content() do"
            )
        ranks = self._ranks
        if ranks is not None and ranks.step != 1 and length_of(ranks) > 1:
            raise ValueError(f"a cursor needs a slice of step 1, and {self._brief()} is not one")
        return Cursor(self, self._listing, self._moves(swaps))

    def _next_moves(self, cursor: Cursor[T], count: SupportsIndex) -> NDArray[np.int32]:
        wanted = self._available(cursor.position + 1, count, "count")
        moves: NDArray[np.int32] = allocate((wanted, *cursor._move_shape), INT32)
        made = cursor._record(moves.reshape(-1))
        return moves if made == wanted else moves[:made].copy()
