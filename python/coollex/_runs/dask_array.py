"""A family as a lazy Dask array."""

from __future__ import annotations

import functools
import pickle
from typing import Any

from .._base.arguments import import_extra
from .._core import brief_int, require_memory
from .._rows.arrays import row_format
from .._spec import Spec

_CHUNK_BYTES = 2**25
# Dask holds every chunk's task in memory, and its scheduler spends about a millisecond on each.
_MAX_CHUNKS = 100_000


def chunk(family: Any, start: int, stop: int, **layout: Any) -> Any:
    return family[start:stop].to_numpy(threads=1, **layout)


def _token(*arguments: object) -> str:
    """Dask's own tokens print their arguments, which fails for ranks of thousands of digits."""
    # Not at the top, since this module is imported with the package.
    import hashlib
    import uuid

    try:
        pickled = import_extra("cloudpickle", "dask").dumps(arguments)
    except (pickle.PicklingError, AttributeError, TypeError):
        return uuid.uuid4().hex
    return hashlib.sha256(pickled).hexdigest()[:32]


def dask_array(family: object, spec: Spec, rows: int | None, layout: dict[str, Any]) -> Any:
    array = import_extra("dask.array", "dask")
    row = row_format(spec, **layout)
    row_bytes = max(1, row.row_bytes)
    rows = rows or max(1, _CHUNK_BYTES // row_bytes)
    size = spec.listing.size(rows * _MAX_CHUNKS + 1)
    if size > rows * _MAX_CHUNKS:
        raise ValueError(
            f"{spec.brief()} would make more than {_MAX_CHUNKS:,} chunks of {brief_int(rows)} "
            "rows, too many for a Dask array; take a slice, or use map_reduce, which has no limit"
        )
    rows = min(rows, max(size, 1))
    require_memory(rows, row_bytes, "a chunk of {} rows")

    name = f"coollex-{_token(family, rows, layout)}"
    read = functools.partial(chunk, family, **layout)
    bounds = [(start, min(start + rows, size)) for start in range(0, max(size, 1), rows)]
    corner = (0,) * len(row.shape)
    graph = {(name, number, *corner): (read, *pair) for number, pair in enumerate(bounds)}
    chunks = (tuple(stop - start for start, stop in bounds), *((side,) for side in row.shape))
    return array.Array(graph, name, chunks, meta=row.empty(0))
