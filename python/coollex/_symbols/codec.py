"""How a family reads its objects, and the codecs of words and trees."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .._core import Listing, NotMember, RowFormat, Tree, TreeKind
from . import text
from .data import array_of, is_sequence, is_table, values_of
from .text import Spelling, Steps, Symbols
from .words import LOST_ZEROS, rises_hint, symbols_of


class Codec(Protocol):
    @property
    def spelling(self) -> Spelling: ...

    @property
    def styles(self) -> tuple[str, ...]:
        """The styles of text that fit."""

    def symbols(self, obj: object) -> Symbols:
        """An object as the symbols of its word. Raises `TypeError` or `NotMember`."""

    def factor(self, given: object) -> Symbols:
        """Part of an object, of any length, as the symbols that scores see."""

    def hint(self, obj: object) -> str:
        """The likely reason why this is no member, to add to the error; often nothing."""

    def rows_of_table(self, table: Any) -> NDArray[Any]:
        """A table of pandas, Polars or Arrow as an array."""

    def checked_rows(self, rows: NDArray[Any]) -> NDArray[Any]:
        """The array with an object at each index. Raises if its shape or dtype rules that out."""

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        """Checked rows as symbols without a loop, or `None` where they must be read one by one."""

    def written(self, word: Sequence[int]) -> Sequence[int]:
        """The integers that stand for a word in text."""

    def is_many(self, objects: object) -> bool:
        """Whether this is a collection of objects, and not one object."""


class AmbiguousDigits(ValueError):
    """Text that could be read a digit at a time, or as larger numbers."""

    def __init__(self, as_stored: Sequence[int], other: Sequence[int]) -> None:
        super().__init__(
            "this family has symbols above 9, so write the factor as a list: "
            f"{list(as_stored)} or {list(other)}"
        )
        #: How format 2 reads it.
        self.as_stored = tuple(as_stored)


#: The kinds of dtype whose cells may each be a whole object.
OBJECT_KINDS = "OSTUV"


def is_missing(cell: object) -> bool:
    # The `NA` of pandas is not even unequal to itself.
    return (
        cell is None
        or type(cell).__name__ == "NAType"
        or (not is_sequence(cell) and bool(cell != cell))
    )


class WordCodec:
    _steps: Steps | None = None

    def __init__(self, listing: Listing, steps: Steps | None = None) -> None:
        self._listing, self._steps = listing, steps
        up, flat = (1, None) if steps is None else (steps.up, steps.flat)
        digits = listing.largest_symbol <= 9
        self.spelling = Spelling(listing.width, digits, up, flat, listing.pad)
        self.styles = text.fitting_styles(steps)

    def symbols(self, obj: object) -> Symbols:
        return symbols_of(obj, self.spelling)

    def factor(self, given: object) -> Symbols:
        # With a width of 1, a lone number above 9 is one symbol.
        width = 1 if isinstance(given, str) else None
        symbols = symbols_of(given, self.spelling._replace(width=width, pad=None))
        if isinstance(given, str) and len(symbols) == 1:
            with contextlib.suppress(NotMember):
                digits = list(text.parse(given, Spelling()))
                if len(digits) > 1 and all(map(self._may_be_symbol, digits)):
                    raise AmbiguousDigits(symbols, digits)
        return symbols

    def _may_be_symbol(self, digit: int) -> bool:
        return True

    def hint(self, obj: object) -> str:
        width = self._listing.width
        if isinstance(obj, str) and (digits := obj.strip()).isdigit() and len(digits) < width:
            try:
                return LOST_ZEROS * self._listing.contains(self.symbols(digits.zfill(width)))
            except ValueError:
                return ""
        return rises_hint(obj, self._steps)

    @cached_property
    def _symbol_dtype(self) -> np.dtype[Any]:
        return RowFormat(self._listing.without_items()).dtype

    def _without_lone_column(self, rows: NDArray[Any]) -> NDArray[Any]:
        """A table of one column has a whole object in each cell, unless objects are that short."""
        has_objects = rows.dtype.kind in OBJECT_KINDS and self._listing.width != 1
        return rows[:, 0] if has_objects and rows.shape[1:2] == (1,) else rows

    def _lost_zeros(self, rows: NDArray[Any]) -> str:
        """The hint for a column of numbers that are no symbols, but may be words."""
        is_column = rows.shape[1:] in ((), (1,)) and rows.dtype.kind in "iuf"
        return LOST_ZEROS * bool(self.spelling.single_digits and is_column and (rows > 9).any())

    def rows_of_table(self, table: Any) -> NDArray[Any]:
        """Where words differ in length, a missing cell is padding."""
        rows = array_of(table)
        if not self._listing.padded or rows.dtype.kind not in "fOmM":
            return rows
        return np.where(np.vectorize(is_missing, [bool])(rows), self._padding, rows)

    @property
    def _padding(self) -> Any:
        return self._listing.pad

    def checked_rows(self, rows: NDArray[Any]) -> NDArray[Any]:
        if rows.dtype.kind in OBJECT_KINDS:
            return self._without_lone_column(rows)
        if rows.dtype.kind not in "iubf":
            raise TypeError(f"rows must have an integer, bool or float dtype, not {rows.dtype}")
        width = self._listing.width
        if rows.shape[1:] != (width,) and ((hint := self._lost_zeros(rows)) or rows.ndim != 2):
            raise ValueError(f"rows must have shape (count, {width}), not {rows.shape}{hint}")
        return rows

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        dtype = self._symbol_dtype
        if rows.dtype.kind in OBJECT_KINDS or rows.shape[1] != self._listing.width:
            return None
        if rows.dtype == dtype or not rows.size or np.can_cast(rows.dtype, dtype):
            return np.require(rows, dtype, ["C", "A", "E"])
        # A NaN fails both comparisons.
        if not (rows.min() >= 0 and rows.max().item() <= np.iinfo(dtype).max):
            return None
        symbols = rows.astype(dtype, order="C")
        return symbols if rows.dtype.kind != "f" or (symbols == rows).all() else None

    def written(self, word: Sequence[int]) -> Sequence[int]:
        return word

    def is_many(self, objects: Any) -> bool:
        if type(objects) is np.ndarray and objects.dtype.kind not in OBJECT_KINDS:
            return objects.ndim > 1
        if not isinstance(objects, (tuple, list)):
            if isinstance(objects, (str, bytes, Tree)) or not is_sequence(objects):
                return False
            if len(getattr(objects, "shape", ())) > 1 or is_table(objects):
                return True
            objects = values_of(objects[:1]) if hasattr(objects, "to_pylist") else objects
        first = next(iter(objects), 0)
        return type(first) is not int and (isinstance(first, Tree) or is_sequence(first))


class TreeCodec(WordCodec):
    """Takes a tree, or its word."""

    def __init__(
        self, listing: Listing, steps: Steps, cls: type[Tree], kind: TreeKind, nodes: int
    ) -> None:
        super().__init__(listing, steps)
        self._class, self._kind, self._nodes = cls, kind, nodes

    def symbols(self, obj: object) -> Symbols:
        if not isinstance(obj, Tree):
            return super().symbols(obj)
        if not isinstance(obj, self._class):
            raise TypeError(f"expected {self._class.__name__}, not {type(obj).__name__}")
        if obj._kind != self._kind:
            raise NotMember(f"its k is {obj._kind.k}, not {self._kind.k}")
        if len(obj) != self._nodes:
            raise NotMember(f"it has {len(obj)} nodes, not {self._nodes}")
        return obj._bits
