"""Families of bit words that are not lattice paths."""

from __future__ import annotations

from collections.abc import Callable
from typing import SupportsIndex

from .._base.arguments import brief, natural
from .._core import Languages, Listing, MoveKind, NotMember
from .._family import Family, Word
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.codec import WordCodec
from .._symbols.text import Spelling
from .._symbols.words import rises_hint, symbols_of
from .orders import Order, ordered


def bit_spec(call: Call, listing: Listing, picture: Picture = Picture.BARS) -> Spec:
    return Spec(call, listing, WordCodec(listing), (MoveKind.SHIFTS, MoveKind.SWAPS), picture)


@public
class Combinations(Family[Word]):
    """Bit words of length `n` with `k` ones.

    >>> [cl.Combinations(4, 2).format(word) for word in cl.Combinations(4, 2)]
    ['0110', '1010', '0101', '0011', '1001', '1100']
    """

    def __init__(self, n: SupportsIndex, k: SupportsIndex, *, order: Order = "coollex") -> None:
        n = natural(n, "n")
        k = natural(k, "k")
        spec = bit_spec(Call("Combinations", (n, k), {}), Languages.combinations(n, k))
        self._spec = ordered(spec, order)


@public
class BinaryStrings(Family[Word]):
    """Bit words of length `n` with `min_ones` to `max_ones` ones, in the Stevens-Williams cycle.

    >>> [cl.BinaryStrings(3).format(word) for word in cl.BinaryStrings(3)]
    ['000', '001', '011', '111', '110', '101', '010', '100']
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        min_ones: SupportsIndex = 0,
        max_ones: SupportsIndex | None = None,
        order: Order = "coollex",
    ) -> None:
        n, fewest = natural(n, "n"), natural(min_ones, "min_ones")
        most = n if max_ones is None else min(n, natural(max_ones, "max_ones"))
        keywords = {"min_ones": fewest} if fewest else {}
        if most < n:
            keywords["max_ones"] = most
        listing = Languages.binary_strings(n, fewest, most)
        spec = bit_spec(Call("BinaryStrings", (n,), keywords), listing, Picture.FLIPPING_BARS)
        self._spec = ordered(spec._replace(moves=(MoveKind.FLIPS,)), order)


@public
class BubbleWords(Family[Word]):
    """The bit words of length `n` with `ones` ones that `contains` accepts.

    They must form a bubble language: turning a member's first 01 into 10 gives a member. Where
    that visibly fails it is a `ValueError`, but only `check` finds every failure. If the content
    has at most 1,000 words, the first listing or count runs it. A language without the
    non-increasing word is empty, which needs `allow_empty=True`.

    >>> neckties = cl.BubbleWords(4, ones=2, contains=lambda word: word >= word[::-1])
    >>> list(neckties)
    [(0, 1, 1, 0), (1, 0, 1, 0), (1, 0, 0, 1), (1, 1, 0, 0)]
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        ones: SupportsIndex,
        contains: Callable[[Word], object],
        allow_empty: bool = False,
    ) -> None:
        n, ones = natural(n, "n"), natural(ones, "ones")
        if not callable(contains):
            raise TypeError(f"contains must be a function, not {type(contains).__name__}")
        keywords: dict[str, object] = {"ones": ones, "contains": contains}
        if allow_empty:
            keywords["allow_empty"] = True
        listing = Languages.bubble_words(n, ones, contains, bool(allow_empty))
        self._spec = bit_spec(Call("BubbleWords", (n,), keywords), listing)

    def __len__(self) -> int:
        # A TypeError is also what makes list() go ahead without counting first.
        raise TypeError("counting BubbleWords walks through them all; ask for size to do that")

    def check(self) -> None:
        """Try every word of the content, up to 10,000,000, and raise at a counterexample.

        >>> cl.BubbleWords(4, ones=2, contains=lambda word: word != (1, 0, 1, 0)).check()
        Traceback (most recent call last):
        ValueError: not a bubble language: it contains 0110, ... but it rejects 1010; ...
        """
        _, (n,), keywords = self._spec.call
        Languages.check_bubble(n, keywords["ones"], keywords["contains"])


@public
def reverse_complement(word: object) -> Word:
    """A bit word read backwards, with its zeros and ones exchanged.

    >>> cl.reverse_complement("110100")
    (1, 1, 0, 1, 0, 0)
    """
    try:
        symbols = symbols_of(word, Spelling())
        bits = Languages.binary_strings(len(symbols), 0, len(symbols)).checked(symbols)
    except NotMember as cause:
        hint = rises_hint(word, None)
        raise ValueError(f"{brief(word)} is not a bit word: {cause}{hint}") from None
    return tuple(1 - bit for bit in reversed(bits))
