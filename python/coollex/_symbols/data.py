"""The containers that data comes in: sequences, arrays, and other libraries' tables and columns.

Those libraries are known by their methods, and never imported.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import NotMember, integer


def is_table(data: object) -> bool:
    """Iterating over one gives its columns or their names, and not its rows."""
    return hasattr(data, "__array__") and hasattr(type(data), "columns")


def column_names(table: Any) -> list[Any]:
    return list(getattr(table, "column_names", table.columns))


def is_column(data: object) -> bool:
    kind = type(data)
    return (hasattr(kind, "to_list") or hasattr(kind, "to_pylist")) and not is_table(data)


def is_array(data: object) -> bool:
    """An array, table or column. Scalars and families can make arrays too, but hold none."""
    if isinstance(data, (np.ndarray, memoryview)):
        return True
    return hasattr(data, "__array__") and not isinstance(data, (np.generic, Sequence, type))


def is_sequence(data: object) -> bool:
    """Whether it has values by position. Sage's words and NumPy's records register as nothing."""
    if isinstance(data, Sequence):
        return True
    if is_array(data):
        return getattr(data, "shape", None) != ()
    kind = type(data)
    return hasattr(kind, "__len__") and hasattr(kind, "__getitem__") and not hasattr(kind, "keys")


def values_of(column: Iterable[Any]) -> Iterable[Any]:
    """Arrow wraps each value in a scalar of its own."""
    return column.to_pylist() if hasattr(column, "to_pylist") else column


def masked_cell(data: object) -> str | None:
    """Where the first masked cell is. NumPy's conversions would expose what lies under it."""
    if not isinstance(data, np.ndarray) or not hasattr(data, "filled"):
        return None
    mask = np.ma.getmaskarray(data)
    cells = np.argwhere(mask != np.zeros((), mask.dtype))
    return f"[{', '.join(map(str, cells[0]))}]" if len(cells) else None


def refuse_masked(data: object, name: str) -> None:
    if cell := masked_cell(data):
        raise ValueError(f"{name}{cell} is masked; drop or fill the masked values first")


def array_of(data: Any) -> NDArray[Any]:
    """What `is_array` as a plain array with exactly its values. A table gives its rows."""
    if type(data) is np.ndarray:
        return data
    if is_table(data):
        return _rows_of(data)
    if cell := masked_cell(data):
        raise NotMember(f"the cell {cell} is masked")
    return _exact_column(data) if is_column(data) else np.asarray(data)


def _exact_column(column: Any) -> NDArray[Any]:
    try:
        array = np.asarray(column)
    except MemoryError:
        raise
    except Exception:
        # Polars raises an exception of its own for ints that are too wide for NumPy.
        return np.fromiter(column, object, len(column))
    # A column of ints turns into floats if one is missing.
    if array.dtype.kind == "f" and array.ndim == 1 and np.isnan(array).any():
        values = list(values_of(column))
        if not all(isinstance(value, (float, np.floating)) for value in values):
            return np.fromiter(values, object, len(values))
    return array


def _cells_of(column: Any) -> NDArray[Any]:
    """Strings become objects, which are looked up far faster than NumPy's text is."""
    if str(getattr(column, "dtype", "")) not in ("str", "string", "String"):
        return array_of(column)
    if hasattr(column, "factorize"):
        codes, distinct = column.factorize(use_na_sentinel=False)
    else:
        distinct = column.unique().to_list()
        codes = column.replace_strict(distinct, range(len(distinct))).to_numpy().astype(np.intp)
    cells: NDArray[Any] = np.asarray(distinct, object)[codes]
    return cells


def _rows_of(table: Any) -> NDArray[Any]:
    if hasattr(table, "items"):
        given = [column for _, column in table.items()]
    else:
        given = table.get_columns() if hasattr(table, "get_columns") else table.columns
    columns = list(map(_cells_of, given))
    if len({(column.dtype, column.shape) for column in columns}) == 1:
        return np.stack(columns, axis=1)
    # A common dtype would round large ints, or make text of numbers.
    rows = np.empty((len(table), len(columns)), object)
    for place, column in enumerate(columns):
        # As objects, fine dates would be ints.
        values = column if column.dtype.kind in "mM" else column.tolist()
        rows[:, place] = np.fromiter(values, object, len(rows))
    return rows


def sequence_of(data: Any) -> Sequence[Any] | NDArray[Any]:
    """The values of what `is_sequence`."""
    if isinstance(data, (np.ndarray, memoryview)) or is_table(data):
        return array_of(data)
    if isinstance(data, Sequence):
        return data
    if is_column(data):
        # As a pool made of this column has them.
        return list(values_of(data))
    if is_array(data):
        return array_of(data)
    try:
        return [data[position] for position in range(len(data))]
    except LookupError:
        raise TypeError(f"a {type(data).__name__} has no values by position") from None


def column_of(data: Any, name: str) -> Any:
    """Values in one line: an array, a table of one column or row, or else `data` as it is."""
    if not is_array(data):
        return data
    refuse_masked(data, name)
    array = array_of(data)
    if is_table(data) and 1 in array.shape[:2]:
        return array.reshape(-1)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return array


def exact_below(kind: Any) -> int:
    """From here on, a float of this type stands for several ints."""
    return 1 << (int(np.finfo(kind).nmant) + 1)


def whole_number(value: Any, name: str) -> int:
    """A cell of data as an int. Readers of tables make floats of ints, so whole ones count."""
    if type(value) is int:
        return value
    if isinstance(value, np.bool_):
        return int(value)
    if hasattr(value, "__index__") or not hasattr(value, "as_integer_ratio"):
        return integer(value, name)
    if not math.isfinite(value) or value != int(value):
        raise ValueError(f"{name} must be a whole number, not {float(value)}")
    if isinstance(value, (float, np.floating)) and abs(int(value)) >= exact_below(type(value)):
        raise ValueError(
            f"{name} must be exact, and a float as large as {brief(float(value))} may have been "
            "rounded; keep such numbers as ints"
        )
    return int(value)
