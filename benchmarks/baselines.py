"""What a skilled user writes by hand in place of calling coollex."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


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


@numba.njit()
def subsets_with_sum(
    ascending: NDArray[np.int64], k: int, low: int, high: int, out: NDArray[np.uint8]
) -> int:
    """Write the k-subsets whose sum is in low..high, by bounded backtracking; return how many."""
    n = len(ascending)
    before = np.concatenate((np.zeros(1, np.int64), np.cumsum(ascending)))
    chosen, sums, depth, done = np.full(k, -1), np.zeros(k + 1, np.int64), 0, 0
    while depth >= 0:
        chosen[depth] += 1
        item, left = chosen[depth], k - depth - 1
        if item + left >= n or sums[depth] + before[item + left + 1] - before[item] > high:
            depth -= 1
            continue
        sums[depth + 1] = sums[depth] + ascending[item]
        if sums[depth + 1] + before[n] - before[n - left] < low:
            continue
        if left:
            depth += 1
            chosen[depth] = item
        else:
            for j in range(k):
                out[done, j] = chosen[j]
            done += 1
    return done


def _sums_by_size(weights: Floats) -> list[Floats]:
    sums, none = [np.zeros(1)], np.zeros(0)
    for weight in weights:
        sums = [
            np.concatenate((a, b + weight))
            for a, b in zip([*sums, none], [none, *sums], strict=True)
        ]
    return sums


def count_at_least(weights: Floats, k: int, bound: float) -> int:
    """How many k-subsets have a sum of at least `bound`, by meeting in the middle."""
    half = len(weights) // 2
    left, right = _sums_by_size(weights[:half]), _sums_by_size(weights[half:])
    total = 0
    for j in range(max(0, k - len(right) + 1), min(k, half) + 1):
        ours, theirs = np.sort(bound - left[j]), np.sort(right[k - j])
        total += int((len(theirs) - np.searchsorted(theirs, ours)).sum())
    return total


def sum_counts(weights: NDArray[np.int64], k: int) -> NDArray[np.int64]:
    """How many k-subsets have each sum, for positive weights and counts below 2**63."""
    counts = np.zeros((k + 1, weights.sum() + 1), np.int64)
    counts[0, 0] = 1
    for weight in weights:
        counts[1:, weight:] += counts[:-1, :-weight].copy()
    totals: NDArray[np.int64] = counts[k]
    return totals


def area_counts(n: int) -> list[int]:
    """How many Dyck words of n pairs have each area; a polynomial is packed into one integer."""
    digit, by_height = 2 * n + 8, {0: 1}
    for step in range(2 * n):
        following: dict[int, int] = {}
        for height, counts in by_height.items():
            if height < 2 * n - step - 1:
                following[height + 1] = following.get(height + 1, 0) + (counts << digit * height)
            if height:
                following[height - 1] = following.get(height - 1, 0) + counts
        by_height = following
    packed = by_height[0].to_bytes((n * (n - 1) // 2 + 1) * digit // 8 + 1, "little")
    return [
        int.from_bytes(packed[start // 8 : (start + digit) // 8 + 1], "little") >> start % 8
        & (1 << digit) - 1
        for start in range(0, (n * (n - 1) // 2 + 1) * digit, digit)
    ]


class Diagram:
    """The words of length n that `step(state, symbol, position)` never answers with None."""

    def __init__(
        self,
        n: int,
        symbols: int,
        start: Hashable,
        step: Callable[[Any, int, int], Hashable],
        end: Callable[[Any], bool] = lambda _: True,
    ) -> None:
        layer, tables = {start: 0}, []
        for position in range(n):
            following: dict[Hashable, int] = {}
            tables.append(np.full((len(layer), symbols), -1, np.int32))
            for state, node in layer.items():
                for symbol in range(symbols):
                    if (after := step(state, symbol, position)) is not None:
                        tables[-1][node, symbol] = following.setdefault(after, len(following))
            layer = following
        widest = max(len(layer), *map(len, tables)) + 1  # The last node is the dead end, -1.
        self.edges = np.full((n, widest, symbols), -1, np.int32)
        self.counts = np.zeros((n + 1, widest), np.int64)
        self.counts[n, : len(layer)] = [end(state) for state in layer]
        for position in reversed(range(n)):
            self.edges[position, : len(tables[position])] = tables[position]
            self.counts[position] = self.counts[position + 1][self.edges[position]].sum(axis=1)
        self.size = int(self.counts[0, 0])

    def unrank_many(self, ranks: Ints) -> NDArray[np.uint8]:
        return _unrank(self.edges, self.counts, ranks)

    def rank_many(self, rows: NDArray[np.uint8]) -> Ints:
        return _rank(self.edges, self.counts, rows)


@numba.njit()
def _unrank(edges: NDArray[np.int32], counts: Ints, ranks: Ints) -> NDArray[np.uint8]:
    rows = np.empty((len(ranks), len(edges)), np.uint8)
    for i in range(len(ranks)):
        node, rank = 0, ranks[i]
        for position in range(len(edges)):
            for symbol in range(edges.shape[2]):
                count = counts[position + 1, edges[position, node, symbol]]
                if rank < count:
                    break
                rank -= count
            rows[i, position], node = symbol, edges[position, node, symbol]
    return rows


@numba.njit()
def _rank(edges: NDArray[np.int32], counts: Ints, rows: NDArray[np.uint8]) -> Ints:
    ranks = np.zeros(len(rows), np.int64)
    for i in range(len(rows)):
        node = 0
        for position in range(len(edges)):
            for symbol in range(rows[i, position]):
                ranks[i] += counts[position + 1, edges[position, node, symbol]]
            node = edges[position, node, rows[i, position]]
    return ranks


@numba.njit()
def queens(full: int, columns: int, left: int, right: int) -> int:
    """Call it with (2**n - 1, 0, 0, 0)."""
    free, found = full & ~(columns | left | right), int(columns == full)
    while free:
        bit = free & -free
        free ^= bit
        found += queens(full, columns | bit, (left | bit) << 1, (right | bit) >> 1)
    return found


@numba.njit()
def shortest_tour(distances: Ints) -> int:
    """Held and Karp, from city 0."""
    n = len(distances)
    best = np.full((1 << n, n), 1 << 60)
    best[1, 0] = 0
    for seen in range(1, 1 << n, 2):
        for a in range(n):
            if best[seen, a] < 1 << 60:
                for b in range(n):
                    if not seen >> b & 1:
                        length = best[seen, a] + distances[a, b]
                        best[seen | 1 << b, b] = min(best[seen | 1 << b, b], length)
    return int((best[-1] + distances[:, 0]).min())


def knapsack(n: int, conditions: int, seed: int) -> tuple[int, Floats, Floats, Floats]:
    """An instance: choose k items, with the largest points @ x for which costs @ x <= bounds."""
    rng, k = np.random.default_rng(seed), n // 5
    return k, rng.random(n), rng.random((conditions, n)), np.full(conditions, 0.4 * k)


def best_by_highs(k: int, points: Floats, costs: Floats, bounds: Floats) -> float:
    from scipy.optimize import LinearConstraint, milp

    ones = np.ones(len(points))
    rules = [LinearConstraint(costs, ub=bounds), LinearConstraint(ones, k, k)]
    exact = {"mip_rel_gap": 0}
    found = milp(-points, constraints=rules, integrality=ones, bounds=(0, 1), options=exact)
    return -float(found.fun)


def best_quadratic(matrix: Floats, k: int) -> float:
    """As `largest_quadratic`, but it leaves out what cannot win."""
    n = len(matrix)
    order = np.argsort(-np.sort(matrix)[:, -k:].sum(axis=1) - np.diag(matrix))
    matrix = np.ascontiguousarray(matrix[order][:, order])
    pairs = np.where(np.eye(n, dtype=bool), -1e18, matrix)
    tops = np.zeros((n, k, n))  # By first item left and number of partners: each item's best pairs.
    for start in range(n):
        sums = np.cumsum(-np.sort(-pairs[:, start:]), axis=1)[:, : k - 1]
        tops[start, 1 : 1 + sums.shape[1]] = sums.T
    gains = np.tile(np.diag(matrix), (k + 1, 1))
    return _pruned(matrix, tops, gains, 0, k, 0.0, -1e300)


@numba.njit()
def _pruned(
    matrix: Floats, tops: Floats, gains: Floats, start: int, left: int, value: float, best: float
) -> float:
    gain = gains[left]
    if left == 1:
        return max(best, value + gain[start:].max())
    if value + np.sort(gain[start:] + tops[start, left - 1, start:])[-left:].sum() <= best:
        return best
    for i in range(start, len(matrix) - left + 1):
        for j in range(i + 1, len(matrix)):
            gains[left - 1, j] = gain[j] + 2 * matrix[i, j]
        best = _pruned(matrix, tops, gains, i + 1, left - 1, value + gain[i], best)
    return best


def torus(side: int) -> Ints:
    """All the symmetries of a square grid that wraps round, as permutations of its sites."""
    grid = np.arange(side * side).reshape(side, side)
    turned = [np.rot90(face, turns) for face in (grid, grid.T) for turns in range(4)]
    shifted = [
        np.roll(t, shift, (0, 1)).ravel() for t in turned for shift in np.ndindex(side, side)
    ]
    return np.unique(shifted, axis=0)


def orbits(group: Ints, k: int) -> int:
    """How many k-subsets are the least of their images, which come from a table for each byte."""
    return _least(group.shape[1], k, _byte_images(group))


def _byte_images(group: Ints) -> Ints:
    bits = np.arange(256)[:, None] >> np.arange(8) & 1
    images = np.pad(1 << group, ((0, 0), (0, -group.shape[1] % 8))).reshape(len(group), -1, 8)
    return np.ascontiguousarray(images @ bits.T)


@numba.njit()
def _least(n: int, k: int, tables: Ints) -> int:
    mask, found = (1 << k) - 1, 0
    while mask < 1 << n:
        for element in range(len(tables)):
            image = 0
            for byte in range(tables.shape[1]):
                image |= tables[element, byte, mask >> 8 * byte & 255]
            if image < mask:
                break
        else:
            found += 1
        lowest = mask & -mask
        mask = ((mask + lowest ^ mask) >> 2) // lowest | mask + lowest
    return found


def least_masks(group: Ints, masks: NDArray[np.uint64]) -> Ints:
    """The least image of each, by the same tables."""
    return _least_images(masks.view(np.int64), _byte_images(group))


@numba.njit()
def _least_images(masks: Ints, tables: Ints) -> Ints:
    least = masks.copy()
    for row, mask in enumerate(masks):
        for element in range(len(tables)):
            image = 0
            for byte in range(tables.shape[1]):
                image |= tables[element, byte, mask >> 8 * byte & 255]
            least[row] = min(least[row], image)
    return least


@numba.njit()
def orbits_of_words(group: Ints, word: Ints) -> int:
    """The same filter on the arrangements of a sorted word, which it steps through in lex order."""
    word, n, found = word.copy(), len(word), 0
    while True:
        for move in group:
            at = 0
            while at < n and word[move[at]] == word[at]:
                at += 1
            if at < n and word[move[at]] < word[at]:
                break
        else:
            found += 1
        rise, other = n - 2, n - 1
        while rise >= 0 and word[rise] >= word[rise + 1]:
            rise -= 1
        if rise < 0:
            return found
        while word[other] <= word[rise]:
            other -= 1
        word[rise], word[other] = word[other], word[rise]
        for step in range(1, (n - rise + 1) // 2):
            word[rise + step], word[n - step] = word[n - step], word[rise + step]
