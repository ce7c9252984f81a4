"""The one reader of rows that a user gives."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import NotMember, RowFormat
from .._spec import Spec
from .._symbols.data import array_of, exact_below, is_array, is_table, whole_number

Result = TypeVar("Result")

# NumPy never looks for Ctrl-C, so arrays are read in pieces of about this many cells.
_CELLS_PER_PIECE = 2**18


def on_symbols(
    spec: Spec,
    rows: Iterable[Any],
    work: Callable[[NDArray[Any]], Result],
    absent: list[int] | None = None,
) -> Result:
    """Call `work` on rows or objects as an array of symbols, and word its error for a bad row.

    With `absent`, the number of a row that is found to be no member is added to that instead.
    """
    try:
        given = _rows_or_objects(spec, rows)
        is_one_array = isinstance(given, np.ndarray)
        symbols = (_read_array if is_one_array else _read_objects)(spec, given, absent)
        try:
            return work(symbols)
        except NotMember as cause:
            # The extension knows only symbols; the codec can name the items.
            if cause.row is not None and spec.pool is not None and is_one_array:
                _row_symbols(spec, cause.row, given[cause.row])
            raise
    except NotMember as cause:
        raise ValueError(f"not every row is in {spec.brief()}; {cause}") from None


def _rows_or_objects(spec: Spec, rows: Iterable[Any]) -> Any:
    """An array or a sequence, with an object at each index."""
    if isinstance(rows, (list, tuple)):
        return _without_blank_lines(spec, rows, False) if rows and type(rows[0]) is str else rows
    if is_array(rows):
        array = spec.codec.rows_of_table(rows) if is_table(rows) else array_of(rows)
        if array.ndim == 0:
            raise TypeError("rows must be an array or a list of words, not a 0-d array")
        return () if array.shape == (0,) else spec.codec.checked_rows(array)
    if isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable):
        raise TypeError(f"rows must be an array or a list of words, not {type(rows).__name__}")
    # A comprehension, so that an endless iterator written in C can still be interrupted.
    objects = [obj for obj in rows]  # noqa: C416
    return _without_blank_lines(spec, objects, isinstance(rows, io.IOBase))


def _without_blank_lines(spec: Spec, lines: Sequence[Any], is_file: bool) -> Sequence[Any]:
    """Outside a file, only a line's ending tells it from an empty word."""

    def is_blank(line: object) -> bool:
        is_line = isinstance(line, str) and (is_file or line.endswith("\n"))
        return is_line and not str(line).strip("\ufeff \t\r\n")

    listing = spec.listing
    has_empty_word = not listing.width or (listing.padded and listing.whole().contains(()))
    return lines if has_empty_word else [line for line in lines if not is_blank(line)]


def _read_array(spec: Spec, rows: NDArray[Any], absent: list[int] | None) -> NDArray[Any]:
    """An aligned C-contiguous array of symbols, whose rows may not be members."""
    if rows.size <= _CELLS_PER_PIECE:
        return _read_piece(spec, rows, absent, 0)
    step = max(1, _CELLS_PER_PIECE // rows[:1].size)
    # Rows that are symbols already are not copied.
    symbols = rows
    for start in range(0, len(rows), step):
        piece = rows[start : start + step]
        read = _read_piece(spec, piece, absent, start)
        if symbols is rows and (read is not piece or not rows.flags.c_contiguous):
            symbols = RowFormat(spec.listing.without_items()).empty(len(rows))
            if start:
                symbols[:start] = rows[:start]
        if symbols is not rows:
            symbols[start : start + step] = read
    return symbols


def _read_piece(
    spec: Spec, rows: NDArray[Any], absent: list[int] | None, start: int
) -> NDArray[Any]:
    symbols = spec.codec.symbols_of_array(rows)
    return _read_objects(spec, rows, absent, start) if symbols is None else symbols


def _read_objects(
    spec: Spec, objects: Sequence[Any] | NDArray[Any], absent: list[int] | None, start: int = 0
) -> NDArray[Any]:
    # Before any allocation, since an empty family's rows may be of any width.
    if len(objects) and absent is None and spec.is_empty():
        _row_symbols(spec, start, objects[0])
    symbols = RowFormat(spec.listing.without_items()).empty(len(objects))
    symbols.fill(spec.listing.pad or 0)
    for number, obj in enumerate(objects):
        try:
            word = _row_symbols(spec, start + number, obj)
        except NotMember:
            if absent is None:
                raise
            absent.append(start + number)
        else:
            symbols[number, : len(word)] = word
    return symbols


def _row_symbols(spec: Spec, number: int, obj: object) -> tuple[int, ...]:
    try:
        return spec.listing.checked(spec.codec.symbols(obj))
    except NotMember as cause:
        raise NotMember(f"row {number}: {cause}{spec.codec.hint(obj)}") from None
    except TypeError as cause:
        raise TypeError(f"row {number}: {cause}") from None


def encoded_rows(
    row: RowFormat, rows: Iterable[Any], encoding: str, absent: list[int] | None
) -> NDArray[Any]:
    """Rows of another encoding in its own dtype. One that this cannot hold is no member."""
    if not is_array(rows) and (isinstance(rows, (str, bytes)) or not isinstance(rows, Iterable)):
        raise TypeError(f"rows must be an array or a list, not {type(rows).__name__}")
    array = array_of(rows) if is_array(rows) else np.array(list(rows), object)
    if array.shape == (0,) or (is_table(rows) and array.shape[1:] == (1,) and not row.shape):
        array = array.reshape(len(array), *row.shape)
    if array.ndim == 0 or array.shape[1:] != row.shape:
        wanted = f"(count{''.join(f', {side}' for side in row.shape) or ','})"
        raise ValueError(f"rows of {encoding} must have shape {wanted}, not {array.shape}")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"rows must have an integer, bool or float dtype, not {array.dtype}")
    if array.dtype == row.dtype:
        return np.require(array, requirements=["C", "A"])
    native, step = row.empty(len(array)), max(1, _CELLS_PER_PIECE // max(1, array[:1].size))
    for start in range(0, len(array), step):
        piece = array[start : start + step]
        fits = _fitting_cells(piece, row.dtype)
        native[start : start + step] = piece if fits.all() else np.where(fits, piece, 0)
        for number in np.flatnonzero(~fits.reshape(len(piece), -1).all(axis=1)).tolist():
            if absent is None:
                value = piece[number : number + 1][~fits[number : number + 1]][:1].tolist()[0]
                raise NotMember(f"row {start + number}: {brief(value)} cannot be among {encoding}")
            absent.append(start + number)
    return native


def _fitting_cells(cells: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[np.bool_]:
    least, most = np.iinfo(dtype).min, np.iinfo(dtype).max
    if cells.dtype.kind == "b":
        return np.ones(cells.shape, bool)
    if cells.dtype == object:
        fits = (_is_whole_within(cell, least, most) for cell in cells.flat)
        return np.fromiter(fits, bool, cells.size).reshape(cells.shape)
    if cells.dtype.kind == "f":
        most = min(most, exact_below(cells.dtype) - 1)
        whole: NDArray[np.bool_] = cells == np.floor(cells)
        return whole & (cells >= np.float64(least)) & (cells <= np.float64(most))
    own = np.iinfo(cells.dtype)
    within: NDArray[np.bool_] = cells <= cells.dtype.type(min(most, own.max))
    return within & (cells >= max(least, own.min))


def _is_whole_within(cell: object, least: int, most: int) -> bool:
    try:
        return least <= whole_number(cell, "a cell") <= most
    except ValueError:
        return False
