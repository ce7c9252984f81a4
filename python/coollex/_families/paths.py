"""Families of lattice paths."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, Self, SupportsIndex

from .._base.arguments import natural
from .._core import Languages, Listing, MoveKind, Subject
from .._family import Family, Word
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.codec import WordCodec
from .._symbols.contents import Content, arity, symbol_counts, symbol_set
from .._symbols.text import Steps
from .orders import Order, checked, in_order, named, ordered

_MOTZKIN = Steps(1, 1, up=2, flat=1)
_SCHRODER = _MOTZKIN._replace(flat_width=2)


def _paths(steps: Steps, is_prefix: bool = False) -> Subject:
    return Subject.paths(steps.gain, steps.fall, steps.flat_width, is_prefix)


def _spec(
    call: Call,
    listing: Listing,
    steps: Steps,
    subject: Subject | None = None,
    order: object = "coollex",
) -> Spec:
    moves = (MoveKind.SHIFTS,) if listing.ones is None else (MoveKind.SHIFTS, MoveKind.SWAPS)
    subject = subject or _paths(steps)
    codec = WordCodec(listing, steps)
    return ordered(Spec(call, listing, codec, moves, Picture.PATH, subject, steps), order)


@public
class DyckWords(Family[Word]):
    """k-ary Dyck words: `n` ones and `(k - 1) * n` zeros, each one allowing `k - 1` zeros after it.

    `order="coolk"` lists the reverse complements of `ReciprocalDyckWords(n, k=k)`, rank for rank.

    >>> words = cl.DyckWords(3)
    >>> [words.format(word, "brackets") for word in words]
    ['()(())', '(()())', '()()()', '(())()', '((()))']
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        k: SupportsIndex = 2,
        order: Order | Literal["coolk"] = "coollex",
    ) -> None:
        n, k = natural(n, "n"), arity(k)
        name = checked(order, ("coollex", "coolk"))
        language = Languages.coolk_words if name == "coolk" else Languages.dyck_words
        call = Call("DyckWords", (n,), {} if k == 2 else {"k": k})
        listing = in_order(language(n, k), name)
        self._spec = named(_spec(call, listing, Steps(k, 1), Subject.dyck_words(k)), name)


@public
class DyckPrefixes(Family[Word]):
    """The starts of k-ary Dyck words that have these many ones and zeros: ballot words.

    >>> list(cl.DyckPrefixes(2, 1))
    [(1, 0, 1), (1, 1, 0)]
    """

    def __init__(
        self,
        ones: SupportsIndex,
        zeros: SupportsIndex,
        *,
        k: SupportsIndex = 2,
        order: Order = "coollex",
    ) -> None:
        ones, zeros, k = natural(ones, "ones"), natural(zeros, "zeros"), arity(k)
        call = Call("DyckPrefixes", (ones, zeros), {} if k == 2 else {"k": k})
        listing, steps = Languages.dyck_prefixes(ones, zeros, k), Steps(k, 1)
        self._spec = _spec(call, listing, steps, _paths(steps, is_prefix=True), order)


@public
class ReciprocalDyckWords(Family[Word]):
    """1/k-ary Dyck words: `n` zeros and `(k - 1) * n` ones, each zero needing `k - 1` ones first.

    >>> words = cl.ReciprocalDyckWords(2, k=3)
    >>> [words.format(word) for word in words]
    ['110110', '111010', '111100']
    """

    def __init__(self, n: SupportsIndex, *, k: SupportsIndex, order: Order = "coollex") -> None:
        n, k = natural(n, "n"), arity(k)
        call = Call("ReciprocalDyckWords", (n,), {"k": k})
        subject = Subject.dyck_words(2) if k == 2 else None
        listing = Languages.reciprocal_dyck_words(n, k)
        self._spec = _spec(call, listing, Steps(k, k - 1), subject, order)


def _lukasiewicz_steps(symbols: Iterable[int]) -> Steps:
    rising = [symbol for symbol in symbols if symbol > 1] or [2]
    return Steps(1, 1, up=rising[0] if len(rising) == 1 else None, flat=1)


def final_height(counts: dict[int, int]) -> int:
    return sum((symbol - 1) * count for symbol, count in counts.items())


def unbalanced(counts: dict[int, int], advice: str = "") -> ValueError:
    zeros = counts.get(0, 0)
    fitting = zeros + final_height(counts)
    return ValueError(
        f"the content has {zeros} zeros, but {fitting} zeros would fit its other symbols "
        f"(or {fitting + 1}, with a final 0){advice}"
    )


@public
class LukasiewiczWords(Family[Word]):
    """The arrangements of `content` that never dip below zero, the symbol d being a step of d - 1.

    `content` is an iterable or a mapping from symbol to count. Its sum is usually its length. With
    one more 0, every word ends in that 0, like the child counts of a tree in preorder. With fewer
    zeros the words are prefixes, which needs `prefixes=True`.

    >>> words = cl.LukasiewiczWords([0, 0, 1, 3])
    >>> [words.format(word) for word in words]
    ['3010', '3001', '1300', '3100']
    """

    def __init__(
        self, content: Content, *, prefixes: bool = False, order: Order = "coollex"
    ) -> None:
        counts = symbol_counts(content)
        height = final_height(counts)
        if height < -1 or (height > 0 and not prefixes):
            raise unbalanced(counts, "; for prefixes, pass prefixes=True" if height > 0 else "")
        call = Call("LukasiewiczWords", (counts,), {"prefixes": True} if height > 0 else {})
        listing = Languages.lukasiewicz_words(list(counts.items()))
        steps = _lukasiewicz_steps(counts)
        self._spec = _spec(call, listing, steps, _paths(steps, is_prefix=height > 0), order)

    @classmethod
    def of_length(
        cls,
        n: SupportsIndex,
        symbols: Iterable[SupportsIndex] | None = None,
        *,
        order: Order = "coollex",
    ) -> Self:
        """Every Lukasiewicz word of length `n` over `symbols`, content by content.

        >>> words = cl.LukasiewiczWords.of_length(3)
        >>> [words.format(word) for word in words]
        ['111', '201', '120', '210', '300']
        """
        n = natural(n, "n")
        allowed = None if symbols is None else symbol_set(symbols, n, "symbols")
        if allowed is not None and len(allowed) == n + 1:
            allowed = None
        listing = Languages.lukasiewicz_of_length(n, allowed)
        family = cls.__new__(cls)
        steps = _lukasiewicz_steps(range(n + 1) if allowed is None else allowed)
        keywords = {} if allowed is None else {"symbols": allowed}
        call = Call("LukasiewiczWords.of_length", (n,), keywords)
        family._spec = _spec(call, listing, steps, order=order)
        return family


def _with_ups(ups: int, flats: int, width: int) -> Listing:
    if flats < 0:
        return Languages.empty(width)
    return Languages.motzkin_words(ups, flats)


@public
class MotzkinWords(Family[Word]):
    """Paths of `n` steps up (2), flat (1) or down (0); with `ups`, those with that many ups.

    >>> words = cl.MotzkinWords(3)
    >>> [words.format(word, "steps") for word in words]
    ['FFF', 'UDF', 'FUD', 'UFD']
    """

    def __init__(
        self, n: SupportsIndex, *, ups: SupportsIndex | None = None, order: Order = "coollex"
    ) -> None:
        n = natural(n, "n")
        if ups is None:
            listing = Languages.all_motzkin_words(n)
        else:
            ups = natural(ups, "ups")
            listing = _with_ups(ups, n - 2 * ups, n)
        call = Call("MotzkinWords", (n,), {} if ups is None else {"ups": ups})
        self._spec = _spec(call, listing, _MOTZKIN, order=order)


@public
class SchroderWords(Family[Word]):
    """Paths `2 * n` wide of steps up (2), down (0) and flat (1), a flat being two units wide.

    Without `ups` the words differ in length, so array rows are padded with `coollex.PAD`.

    >>> words = cl.SchroderWords(2)
    >>> [words.format(word, "steps") for word in words]
    ['FF', 'UDF', 'FUD', 'UFD', 'UDUD', 'UUDD']
    """

    def __init__(
        self, n: SupportsIndex, *, ups: SupportsIndex | None = None, order: Order = "coollex"
    ) -> None:
        n = natural(n, "n")
        if ups is None:
            listing = Languages.all_schroder_words(n)
        else:
            ups = natural(ups, "ups")
            listing = _with_ups(ups, n - ups, n + ups)
        call = Call("SchroderWords", (n,), {} if ups is None else {"ups": ups})
        self._spec = _spec(call, listing, _SCHRODER, order=order)
