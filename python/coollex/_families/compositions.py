"""Tuples of ints with a given sum."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, SupportsIndex

from .._base.arguments import brief, natural
from .._core import MAX_LENGTH, Languages, LimitError, Listing, at_least, check_length
from .._family import Family, Word
from .._spec import SORTED_ORDERS, Picture, Spec
from .._storage import Call, public
from .._symbols.codec import WordCodec
from .._symbols.contents import bounded
from .._symbols.data import column_of, is_sequence, whole_number
from .orders import Order, checked, named
from .sizes import Sizes, as_range, of_each, sizes_within

_Bounds = SupportsIndex | Iterable[SupportsIndex]


def _is_one_bound(bound: object) -> bool:
    return not (is_sequence(bound) and getattr(bound, "ndim", 1) != 0)


def _each_bound(given: Any, name: str, parts: int) -> list[int]:
    if _is_one_bound(given):
        return [natural(given, name)] * parts
    cells = bounded(column_of(given, name), name)
    if len(cells) != parts:
        raise ValueError(
            f"{name} needs a bound for each of the {parts} parts, and has {len(cells)}"
        )
    return [natural(whole_number(it, f"each of {name}"), name) for it in cells]


def _of_length(total: int, least: int, most: int, order: str, parts: int) -> Listing:
    spare = total - parts * least
    cap = min(spare, most - least)
    if total == parts == 0:
        return Languages.multiset_permutations([])
    if not (cap >= 0 and spare <= parts * cap):
        return Languages.empty(parts)
    return Languages.compositions(parts, spare, least, cap, order)


def _with_one_bound(
    total: int, parts: int, least: int, most: int, order: str
) -> tuple[Listing, dict[str, Any]]:
    keywords = {} if least == 1 else {"min_part": least}
    if most - least < total - parts * least:
        keywords["max_part"] = most
    return _of_length(total, least, most, order, parts), keywords


def _with_bounds(
    total: int, least: list[int], most: list[int], order: str
) -> tuple[Listing, dict[str, Any]]:
    spare = total - sum(least)
    caps = [min(spare, high - low) for low, high in zip(least, most, strict=True)]
    if len(set(least)) <= 1 and len(set(caps)) <= 1:
        low, high = min(least, default=1), min(most, default=total + 1)
        return _with_one_bound(total, len(least), low, high, order)
    keywords: dict[str, Any] = {"min_part": tuple(least) if len(set(least)) > 1 else least[0]}
    if min(caps) < spare:
        keywords["max_part"] = tuple(low + cap for low, cap in zip(least, caps, strict=True))
    if min(caps) < 0 or sum(caps) < spare:
        return Languages.empty(len(least)), keywords
    return Languages.bounded_compositions(least, caps, spare, order), keywords


class _Sum:
    """Positive parts from `least` to `most` that add up to `total`."""

    def __init__(self, total: int, parts: Sizes | None, least: Any, most: Any) -> None:
        self.total, self.least = total, at_least(least, 1, "min_part")
        self.most = total if most is None else min(total, natural(most, "max_part"))
        fewest, longest = -(-total // max(self.most, 1)), total // self.least
        self._any = range(fewest, longest + 1)
        self.parts = sizes_within(self._any if parts is None else parts, "parts", fewest, longest)

    def call(self, name: str) -> Call:
        is_free = self.parts == sizes_within(self._any, "parts")
        keywords = {"min_part": self.least} if self.least > 1 else {}
        keywords |= {"max_part": self.most} if self.most < self.total else {}
        return Call(name, (self.total,) if is_free else (self.total, self.parts), keywords)

    def listing(self, allowed: list[int] | None, distinct: bool | None, order: str) -> Listing:
        if self.total > MAX_LENGTH:
            raise LimitError(f"the total may be at most {MAX_LENGTH:,}, not {brief(self.total)}")
        parts = as_range(self.parts)
        if not self.total and 0 in parts:
            return Languages.multiset_permutations([])
        if self.least > self.most or allowed == [] or not parts or parts[0] > self.total:
            return Languages.empty(0)
        bounds = (self.least, self.most) if allowed is None else (allowed[0], allowed[-1])
        numbers = parts.start, parts.stop, parts.step
        return Languages.sums(self.total, numbers, bounds, allowed, distinct, order)


def _of_one_length(
    total: int, parts: int, least: Any, most: Any, order: str
) -> tuple[Call, Listing]:
    if _is_one_bound(least) and _is_one_bound(most):
        low = natural(least, "min_part")
        high = low + total if most is None else natural(most, "max_part")
        listing, keywords = _with_one_bound(total, parts, low, high, order)
    else:
        check_length(parts)
        lows = _each_bound(least, "min_part", parts)
        highs = _each_bound(total + sum(lows) if most is None else most, "max_part", parts)
        listing, keywords = _with_bounds(total, lows, highs, order)
    return Call("Compositions", (total, parts), keywords), listing


def _of_several_lengths(
    total: int, parts: Sizes | None, least: Any, most: Any, order: str
) -> tuple[Call, Listing]:
    if not (_is_one_bound(least) and _is_one_bound(most)):
        raise TypeError("a bound for each part needs a number of parts that is an int")
    if natural(least, "min_part") == 0:
        raise ValueError(
            "min_part must be at least 1 unless parts is an int, since 0 pads the rows"
        )
    rules = _Sum(total, parts, least, most)
    if isinstance(rules.parts, int):
        return _of_one_length(total, rules.parts, least, most, order)
    if order in SORTED_ORDERS:
        return rules.call("Compositions"), rules.listing(None, None, order)
    of_length = partial(_of_length, total, rules.least, rules.most, order)
    return rules.call("Compositions"), of_each(rules.parts, of_length, 0, are_parts=True)


@public
class Compositions(Family[Word]):
    """Tuples of `parts` ints, each from `min_part` to `max_part`, whose sum is `total`.

    >>> list(cl.Compositions(4, 3, order="lex"))
    [(1, 1, 2), (1, 2, 1), (2, 1, 1)]

    With an int `parts`, each bound may be a list with an entry for each part. `parts` may also be a
    range, or `None` for any number. Parts are then positive, and short rows are padded with 0.

    >>> list(cl.Compositions(5, 2, min_part=[0, 3], order="lex"))
    [(0, 5), (1, 4), (2, 3)]
    >>> list(cl.Compositions(3))
    [(3,), (1, 2), (2, 1), (1, 1, 1)]
    """

    def __init__(
        self,
        total: SupportsIndex,
        parts: Sizes | None = None,
        *,
        min_part: _Bounds = 1,
        max_part: _Bounds | None = None,
        order: Order = "coollex",
    ) -> None:
        total, name = natural(total, "total"), checked(order)
        if parts is not None and isinstance(number := sizes_within(parts, "parts"), int):
            call, listing = _of_one_length(total, number, min_part, max_part, name)
        else:
            call, listing = _of_several_lengths(total, parts, min_part, max_part, name)
        self._spec = named(Spec(call, listing, WordCodec(listing), moves=()), name)


@public
class Partitions(Family[Word]):
    """The descending tuples of positive ints whose sum is `total`. Short rows are padded with 0.

    `parts` is their number, a range of numbers, or `None` for any. They may have to be `distinct`,
    or be among those `allowed`. `Partitions(n)[::-1]` has the order of Sage and sympy.

    >>> list(cl.Partitions(4))
    [(1, 1, 1, 1), (2, 1, 1), (2, 2), (3, 1), (4,)]
    >>> cl.Partitions(100, allowed={1, 5, 10, 25, 50}).size
    292
    """

    def __init__(
        self,
        total: SupportsIndex,
        parts: Sizes | None = None,
        *,
        min_part: SupportsIndex = 1,
        max_part: SupportsIndex | None = None,
        distinct: bool = False,
        allowed: Iterable[SupportsIndex] | None = None,
        order: Literal["lex", "colex"] = "lex",
    ) -> None:
        rules, name = _Sum(natural(total, "total"), parts, min_part, max_part), checked(order, ())
        if distinct not in (True, False):
            raise TypeError(f"distinct must be True or False, not {brief(distinct)}")
        call, usable = rules.call("Partitions"), None
        call.keywords.update({"distinct": True} if distinct else {})
        if allowed is not None:
            cells = bounded(column_of(allowed, "allowed"), "allowed")
            given = {at_least(whole_number(it, "a part"), 1, "each allowed part") for it in cells}
            usable = sorted(it for it in given if rules.least <= it <= rules.most)
            if len(usable) > rules.most - rules.least:
                usable = None
            else:
                call.keywords["allowed"] = tuple(usable)
        listing = rules.listing(usable, bool(distinct), name)
        spec = Spec(call, listing, WordCodec(listing), (), Picture.YOUNG, order="lex")
        self._spec = named(spec, name)
