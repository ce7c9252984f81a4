"""`up_to` and `canonical`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import (
    Listing,
    NotMember,
    RowFormat,
    Symmetries,
    canonical_object,
    canonical_rows,
    unreduced,
)
from .._rows.arrays import row_format
from .._rows.given import encoded_rows, on_symbols
from .._spec import Reduction, Spec
from .._storage import FORMAT, restore_family
from .._symbols.pool import Renaming
from . import generators
from .shape import Shape, shape_of


def up_to(given: Spec, symmetries: Sequence[object]) -> Spec:
    if given.listing.has_symmetries:
        raise ValueError(f"{given.brief()} has its symmetries; give them all to one call of up_to")
    if given.derivation() or not given.listing.is_whole:
        raise ValueError(
            f"up_to needs a whole family without conditions, and {given.brief()} is not one; "
            "call up_to first, and where or a slice afterwards"
        )
    shape = shape_of(given)
    stated = [it for symmetry in symmetries for it in generators.read(given, shape, symmetry)]
    # Every symmetry maps an empty family to itself.
    stated = stated if shape.sums else []
    generators.check(given, shape, stated)
    spec = _in_lex_order(given)
    moves, renamings = ([it for it in stated if it.is_renaming is kind] for kind in (False, True))
    native = Symmetries(
        spec.listing, shape, *([it.permutation for it in kind] for kind in (moves, renamings))
    )
    needed = [moves[it] for it in native.needed[0]] + [renamings[it] for it in native.needed[1]]
    reduction = Reduction(
        tuple(it.stated for it in needed),
        frozenset((it.is_renaming, *it.permutation) for it in needed),
        partial(_apply, native, shape),
    )
    return spec._replace(listing=reduction.apply(spec.listing, None), reduction=reduction)


def _in_lex_order(spec: Spec) -> Spec:
    if spec.order == "lex":
        return spec
    name, args, keywords = spec.stored()[1][1:4]
    lex: Spec = restore_family(FORMAT, name, args, {**keywords, "order": "lex"}, None)._spec
    return lex


def _apply(native: Symmetries, shape: Shape, to: Listing, names: Renaming | None) -> Listing:
    return native.reduce(to, None if names is None else shape.over_indices())


def canonical(spec: Spec, objects: Any, encoding: str, threads: int | None) -> Any:
    listing = spec.listing
    if not listing.has_symmetries:
        raise ValueError(f"canonical needs a family from up_to, and {spec.brief()} is not one")
    parent, wanted = _unreduced(spec), row_format(spec, encoding)
    if encoding == "word" and spec.codec.is_many(objects):
        symbols = RowFormat(listing.without_items())
        return on_symbols(
            parent, objects, lambda rows: canonical_rows(listing, rows, symbols, wanted, threads)
        )
    if encoding == "word":
        return canonical_object(listing, parent.word(objects))
    is_one = np.ndim(objects) == len(wanted.shape) and np.shape(objects) != (0,)
    try:
        rows = encoded_rows(wanted, [objects] if is_one else objects, encoding, None)
        found: NDArray[Any] = canonical_rows(listing, rows, wanted, wanted, threads)
    except NotMember as cause:
        raise ValueError(f"not every row is in {parent.brief()}; {cause}") from None
    return found[0] if is_one else found


def _unreduced(spec: Spec) -> Spec:
    listing = unreduced(spec.listing)
    return spec._replace(listing=listing, reduction=None, source=None, conditions=())
