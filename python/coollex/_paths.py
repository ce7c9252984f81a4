"""Families of lattice paths."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, Self, SupportsIndex

from ._arguments import at_least, brief, capped, natural
from ._contents import MAX_SYMBOL, Content, symbol_counts, symbol_set
from ._core import Languages, LimitError, Listing, Statistics
from ._family import Family, Word
from ._storage import Call
from ._text import Steps


def arity(k: SupportsIndex) -> int:
    k = at_least(k, 1, "k")
    if k > MAX_SYMBOL:
        raise LimitError(f"k may be at most {MAX_SYMBOL:,}, not {brief(k)}")
    return k


class _Paths(Family[Word]):
    _steps: Steps

    def _measures(self) -> Statistics:
        return Statistics.of_paths(self._steps.gain, self._steps.fall)


class _CompleteDyck(_Paths):
    def _measures(self) -> Statistics:
        return Statistics.of_dyck_words() if self._steps.gain == 2 else super()._measures()


class DyckWords(_CompleteDyck):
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
        order: Literal["coollex", "coolk"] = "coollex",
    ) -> None:
        n, k = natural(n, "n"), arity(k)
        if not isinstance(order, str):
            raise TypeError(f"order must be a str, not {type(order).__name__}")
        if order not in ("coollex", "coolk"):
            raise ValueError(f"order must be 'coollex' or 'coolk', not {brief(order)}")
        keywords: dict[str, object] = {} if k == 2 else {"k": k}
        if order == "coolk":
            keywords["order"] = "coolk"
        language = Languages.coolk_words if order == "coolk" else Languages.dyck_words
        self._ones, self._steps = n, Steps(k, 1)
        self._define(Call("DyckWords", (n,), keywords), language(capped(n), k))


class DyckPrefixes(_Paths):
    """The starts of k-ary Dyck words that have these many ones and zeros: ballot words.

    >>> list(cl.DyckPrefixes(2, 1))
    [(1, 0, 1), (1, 1, 0)]
    """

    def __init__(self, ones: SupportsIndex, zeros: SupportsIndex, *, k: SupportsIndex = 2) -> None:
        ones, zeros, k = natural(ones, "ones"), natural(zeros, "zeros"), arity(k)
        if zeros > (k - 1) * ones:
            listing = Languages.empty(capped(ones + zeros))
        else:
            listing = Languages.dyck_prefixes(capped(ones), capped(zeros), k)
        self._ones, self._steps = ones, Steps(k, 1)
        self._define(Call("DyckPrefixes", (ones, zeros), {} if k == 2 else {"k": k}), listing)


class ReciprocalDyckWords(_CompleteDyck):
    """1/k-ary Dyck words: `n` zeros and `(k - 1) * n` ones, each zero needing `k - 1` ones first.

    >>> words = cl.ReciprocalDyckWords(2, k=3)
    >>> [words.format(word) for word in words]
    ['110110', '111010', '111100']
    """

    def __init__(self, n: SupportsIndex, *, k: SupportsIndex) -> None:
        n, k = natural(n, "n"), arity(k)
        self._ones, self._steps = (k - 1) * n, Steps(k, k - 1)
        listing = Languages.reciprocal_dyck_words(capped(n), k)
        self._define(Call("ReciprocalDyckWords", (n,), {"k": k}), listing)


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


class LukasiewiczWords(_Paths):
    """The arrangements of `content` that never dip below zero, the symbol d being a step of d - 1.

    `content` is an iterable or a mapping from symbol to count. Its sum is usually its length. With
    one more 0, every word ends in that 0, like the child counts of a tree in preorder. With fewer
    zeros the words are prefixes, which needs `prefixes=True`.

    >>> words = cl.LukasiewiczWords([0, 0, 1, 3])
    >>> [words.format(word) for word in words]
    ['3010', '3001', '1300', '3100']
    """

    def __init__(self, content: Content, *, prefixes: bool = False) -> None:
        counts = symbol_counts(content)
        height = final_height(counts)
        if height < -1 or (height > 0 and not prefixes):
            raise unbalanced(counts, "; for prefixes, pass prefixes=True" if height > 0 else "")
        self._steps = _lukasiewicz_steps(counts)
        call = Call("LukasiewiczWords", (counts,), {"prefixes": True} if height > 0 else {})
        self._define(call, Languages.lukasiewicz_words(list(counts.items())))

    @classmethod
    def of_length(cls, n: SupportsIndex, symbols: Iterable[SupportsIndex] | None = None) -> Self:
        """Every Lukasiewicz word of length `n` over `symbols`, content by content.

        >>> words = cl.LukasiewiczWords.of_length(3)
        >>> [words.format(word) for word in words]
        ['111', '201', '120', '210', '300']
        """
        n = natural(n, "n")
        allowed = None if symbols is None else symbol_set(symbols, capped(n), "symbols")
        if allowed is not None and len(allowed) == n + 1:
            allowed = None
        listing = Languages.lukasiewicz_of_length(capped(n), allowed)
        family = cls.__new__(cls)
        family._steps = _lukasiewicz_steps(range(n + 1) if allowed is None else allowed)
        keywords = {} if allowed is None else {"symbols": allowed}
        family._define(Call("LukasiewiczWords.of_length", (n,), keywords), listing)
        return family


def _with_ups(ups: int, flats: int, width: int) -> Listing:
    if flats < 0:
        return Languages.empty(capped(width))
    return Languages.motzkin_words(capped(ups), capped(flats))


class MotzkinWords(_Paths):
    """Paths of `n` steps up (2), flat (1) or down (0); with `ups`, those with that many ups.

    >>> words = cl.MotzkinWords(3)
    >>> [words.format(word, "steps") for word in words]
    ['FFF', 'UDF', 'FUD', 'UFD']
    """

    _steps = Steps(1, 1, up=2, flat=1)

    def __init__(self, n: SupportsIndex, *, ups: SupportsIndex | None = None) -> None:
        n = natural(n, "n")
        if ups is None:
            self._define(Call("MotzkinWords", (n,), {}), Languages.all_motzkin_words(capped(n)))
        else:
            ups = natural(ups, "ups")
            self._define(Call("MotzkinWords", (n,), {"ups": ups}), _with_ups(ups, n - 2 * ups, n))


class SchroderWords(_Paths):
    """Paths `2 * n` wide of steps up (2), down (0) and flat (1), a flat being two units wide.

    Without `ups` the words differ in length, so array rows are padded with `coollex.PAD`.

    >>> words = cl.SchroderWords(2)
    >>> [words.format(word, "steps") for word in words]
    ['FF', 'UDF', 'FUD', 'UFD', 'UDUD', 'UUDD']
    """

    _steps = Steps(1, 1, up=2, flat=1, flat_width=2)

    def __init__(self, n: SupportsIndex, *, ups: SupportsIndex | None = None) -> None:
        n = natural(n, "n")
        if ups is None:
            self._define(Call("SchroderWords", (n,), {}), Languages.all_schroder_words(capped(n)))
        else:
            ups = natural(ups, "ups")
            self._define(
                Call("SchroderWords", (n,), {"ups": ups}), _with_ups(ups, n - ups, n + ups)
            )
