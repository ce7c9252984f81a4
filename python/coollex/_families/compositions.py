"""Tuples of ints with a given sum."""

from __future__ import annotations

from typing import SupportsIndex

from .._base.arguments import natural
from .._core import Languages
from .._family import Family, Word
from .._spec import Spec
from .._storage import Call, public
from .._symbols.codec import WordCodec
from .orders import Order, checked, named


@public
class Compositions(Family[Word]):
    """Tuples of `parts` ints, each from `min_part` to `max_part`, whose sum is `total`.

    >>> list(cl.Compositions(4, 3, order="lex"))
    [(1, 1, 2), (1, 2, 1), (2, 1, 1)]
    """

    def __init__(
        self,
        total: SupportsIndex,
        parts: SupportsIndex,
        *,
        min_part: SupportsIndex = 1,
        max_part: SupportsIndex | None = None,
        order: Order = "coollex",
    ) -> None:
        total, parts, name = natural(total, "total"), natural(parts, "parts"), checked(order)
        least = natural(min_part, "min_part")
        spare = total - parts * least
        keywords = {} if least == 1 else {"min_part": least}
        cap = spare if max_part is None else min(spare, natural(max_part, "max_part") - least)
        if cap < spare:
            keywords["max_part"] = least + cap
        if total == parts == 0:
            listing = Languages.multiset_permutations([])
        elif not (cap >= 0 and spare <= parts * cap):
            listing = Languages.empty(parts)
        else:
            listing = Languages.compositions(parts, spare, least, cap, name)
        call = Call("Compositions", (total, parts), keywords)
        self._spec = named(Spec(call, listing, WordCodec(listing), moves=()), name)
