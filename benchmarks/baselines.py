"""What a skilled user writes by hand in place of calling coollex."""

from __future__ import annotations

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@numba.njit(inline="always")
def _advance(chosen: NDArray[np.int64], n: int) -> int:
    """Step all but the last index in dictionary order; return the first that changed, or -1."""
    k = len(chosen)
    depth = k - 2
    while depth >= 0 and chosen[depth] == n - k + depth:
        depth -= 1
    if depth >= 0:
        chosen[depth] += 1
        for j in range(depth + 1, k):
            chosen[j] = chosen[j - 1] + 1
    return depth


@numba.njit(fastmath=True)
def largest_quadratic(matrix: Floats, k: int) -> float:
    """The largest x @ matrix @ x with k ones, for a symmetric matrix, by running gains."""
    n = len(matrix)
    chosen, sums, gains, depth, best = np.arange(k), np.zeros(k), np.zeros((k, n)), 0, -1e300
    gains[0] = np.diag(matrix)
    while depth >= 0:
        for j in range(depth, k - 1):
            item = chosen[j]
            sums[j + 1] = sums[j] + gains[j, item]
            for later in range(item + 1, n):
                gains[j + 1, later] = gains[j, later] + 2 * matrix[item, later]
        for last in range(chosen[-1], n):
            best = max(best, sums[-1] + gains[-1, last])
        depth = _advance(chosen, n)
    return best
