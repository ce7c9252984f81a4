"""How a family reads its objects, and the codecs of words and trees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .._core import Listing, NotMember, RowFormat, Tree, TreeKind
from . import text
from .text import Spelling, Steps, Symbols


class Codec(Protocol):
    spelling: Spelling
    #: The styles of text that fit.
    styles: tuple[str, ...]

    def symbols(self, obj: object) -> Symbols:
        """An object as the symbols of its word. Raises `TypeError` or `NotMember`."""

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        """Rows as symbols without a loop, or `None` where they must be read one by one."""

    def written(self, word: Sequence[int]) -> Sequence[int]:
        """The integers that stand for a word in text."""

    def is_many(self, objects: object) -> bool:
        """Whether this is a collection of objects, and not one object."""


class WordCodec:
    def __init__(self, listing: Listing, steps: Steps | None = None) -> None:
        self._listing = listing
        up, flat = (1, None) if steps is None else (steps.up, steps.flat)
        digits = listing.largest_symbol <= 9
        self.spelling = Spelling(listing.width, digits, up, flat, listing.padded)
        self.styles = text.fitting_styles(steps)

    def symbols(self, obj: object) -> Symbols:
        return text.symbols_of(obj, self.spelling)

    def _symbol_dtype(self) -> np.dtype[Any]:
        return RowFormat(self._listing.without_items()).dtype

    def symbols_of_array(self, rows: NDArray[Any]) -> NDArray[Any] | None:
        dtype, width = self._symbol_dtype(), self._listing.width
        if rows.dtype.kind in "OSU":
            return None
        if rows.dtype.kind not in "iub":
            raise TypeError(f"rows must have an integer or bool dtype, not {rows.dtype}")
        if rows.ndim != 2:
            raise ValueError(f"rows must have shape (count, {width}), not {rows.shape}")
        if rows.shape[1] != width:
            return None
        fits = np.can_cast(rows.dtype, dtype) or not rows.size
        if not fits and (rows.min() < 0 or rows.max() > np.iinfo(dtype).max):
            return None
        return np.require(rows, dtype, ["C", "A", "E"])

    def written(self, word: Sequence[int]) -> Sequence[int]:
        return word

    def is_many(self, objects: object) -> bool:
        if isinstance(objects, np.ndarray):
            return objects.ndim > 1
        several = (tuple, list, str, bytes, np.ndarray, Tree)
        return isinstance(objects, (list, tuple)) and any(
            isinstance(first, several) for first in objects[:1]
        )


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
