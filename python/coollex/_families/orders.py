"""The keyword `order`."""

from __future__ import annotations

from typing import Literal

from .._base.arguments import brief
from .._core import Listing
from .._spec import SORTED_ORDERS, Spec

Order = Literal["coollex", "lex", "colex"]


def checked(order: object, gray_codes: tuple[str, ...] = ("coollex",)) -> str:
    if gray_codes and order is gray_codes[0]:
        return order
    if not isinstance(order, str):
        raise TypeError(f"order must be a str, not {type(order).__name__}")
    if order not in (known := (*gray_codes, *SORTED_ORDERS)):
        names = ", ".join(map(repr, known[:-1]))
        raise ValueError(f"order must be {names} or {known[-1]!r}, not {brief(order)}")
    return str(order)


def in_order(listing: Listing, order: str) -> Listing:
    """`listing` is in an order that is a Gray code."""
    return listing.sorted(order) if order in SORTED_ORDERS else listing


def named(spec: Spec, order: str) -> Spec:
    """Puts an order that is not the default into the call. The listing is in that order."""
    if order == spec.order:
        return spec
    call = spec.call._replace(keywords={**spec.call.keywords, "order": order})
    return spec._replace(call=call, order=order, moves=() if order in SORTED_ORDERS else spec.moves)


def ordered(spec: Spec, order: object) -> Spec:
    """`spec` is in the default order."""
    if isinstance(order, str) and order == spec.order:
        return spec
    name = checked(order, (spec.order,))
    return named(spec._replace(listing=in_order(spec.listing, name)), name)
