"""A `Linear` table on a product, which has a row for each pool."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._symbols.pools import Pools
from .labels import Axes, Axis, Domain, arranged


def by_pool(
    table: NDArray[Any], axes: Axes, positions: Domain, pools: Pools, family: str
) -> NDArray[Any]:
    """Its rows in the order of the pools, each in the order of its items and filled up with 0."""
    rows, columns = axes or (None, None)
    order = arranged(np.arange(len(table)), (rows,), [positions], family, False)
    if len(order) != len(pools.by_position):
        raise ValueError(
            f"a table of weights needs a row for each of the {len(pools.by_position)} pools of "
            f"{family}, and has {len(order)}"
        )
    widest = max((pool.size for pool in pools.given), default=0)
    result = np.zeros((len(order), widest), table.dtype)
    for position, (row, pool) in enumerate(zip(order, pools.by_position, strict=True)):
        weights, axis = table[row], columns
        if columns is not None and columns.filled is not None:
            cells = list(columns.filled[row])
            weights, axis = (
                weights[cells],
                Axis(tuple(columns.labels[it] for it in cells), columns.are_keys),
            )
        owner = f"the pool {brief(positions.values[position])} of {family}"
        weights = arranged(weights, (axis,), [Domain("item", pool.items)], owner, False)
        if len(weights) != pool.size:
            raise ValueError(
                f"{owner} has {pool.size} items, and its row has {len(weights)} weights"
            )
        result[position, : pool.size] = weights
    return result
