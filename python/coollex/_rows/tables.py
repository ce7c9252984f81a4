"""A family as a pandas table."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import import_extra
from .._core import RowFormat, require_memory
from .._spec import Spec
from .._symbols.codec import is_missing
from .._symbols.pool import Pool
from .._symbols.pools import Pools
from . import arrays


def _values(pandas: Any, pool: Pool) -> Any:
    """The items, as what a column is taken from."""
    cells = pool.cells()
    if cells.ndim > 1 or cells.dtype.kind in "SV":
        return np.fromiter(cells.tolist() if cells.dtype.kind == "S" else cells, object, len(cells))
    if cells.dtype.kind in "UTO" and len(cells) and all(isinstance(it, str) for it in cells):
        return pandas.Categorical.from_codes(*pandas.factorize(cells.astype(object)))
    return cells


def _column(pandas: Any, values: Any, indices: NDArray[Any]) -> Any:
    if not isinstance(values, np.ndarray):
        codes = values.codes.take(indices)
        return pandas.Categorical.from_codes(codes, dtype=values.dtype, validate=False)
    # Left to itself, pandas would guess another type for some objects.
    return pandas.Series(
        values.take(indices), dtype=object if values.dtype == object else None, copy=False
    )


def _with_gaps(pandas: Any, values: Any, indices: NDArray[Any], is_pad: NDArray[Any]) -> Any:
    places = np.where(is_pad, -1, indices.astype(np.int64))
    if isinstance(values, np.ndarray) and values.dtype.kind not in "biufmM":
        return _column(pandas, np.append(values.astype(object), [None]), places)
    return pandas.array(values).take(places, allow_fill=True)


def to_pandas(spec: Spec, threads: int | None) -> Any:
    pandas, pool = import_extra("pandas", "pandas"), spec.pool_of_symbols
    listing, width = spec.listing.without_items(), spec.listing.width
    if listing.padded and pool is not None and any(map(is_missing, pool.extremes())):
        raise ValueError(
            "padding is missing in a table, and so is one of the items; take the table of the "
            "family's indices instead"
        )
    row = RowFormat(listing)
    cell = 1 if pool is None or pool.own_symbols else 8
    size = arrays.exact_size(spec, threads)
    require_memory(
        size, row.row_bytes + width * max(cell, row.dtype.itemsize), "a table of {} rows"
    )
    symbols = arrays.whole(spec._replace(listing=listing), row, None, threads)
    pools, starts, names = [pool] * width, [0] * width, None
    if isinstance(pool, Pools):
        pools, starts, names = list(pool.by_position), pool.starts, pool.names
    values = {id(it): _values(pandas, it) for it in set(pools) if it and not it.own_symbols}
    columns = {}
    for position, (own, start) in enumerate(zip(pools, starts, strict=True)):
        indices = symbols[:, position] - symbols.dtype.type(start if size else 0)
        is_pad = symbols[:, position] == listing.pad if listing.padded else None
        if id(own) in values and is_pad is not None:
            columns[position] = _with_gaps(pandas, values[id(own)], indices, is_pad)
        elif id(own) in values:
            columns[position] = _column(pandas, values[id(own)], indices)
        elif is_pad is not None:
            columns[position] = pandas.arrays.IntegerArray(indices, is_pad)
        else:
            is_own_pool = own is not None and own is not pool
            columns[position] = (
                indices.astype(own.cells().dtype, copy=False) if own and is_own_pool else indices
            )
    table = pandas.DataFrame(columns, index=pandas.RangeIndex(size), copy=False)
    table.columns = (
        pandas.RangeIndex(width) if names is None else pandas.Index(names, tupleize_cols=False)
    )
    return table
