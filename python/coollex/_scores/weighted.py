"""A score of weights on one family: its numbers, and how far to trust them."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import warn
from .._core import LimitError, Score
from .decimals import DOUBLE_EPSILON, as_decimals, in_steps


class Stepped(NamedTuple):
    """A real score, counted exactly in whole steps."""

    score: Score
    #: Those of the weights, and of the items.
    given_digits: tuple[int, int]
    #: A step is 10 ** -digits.
    digits: int


def _wide(array: NDArray[Any]) -> NDArray[Any]:
    return np.require(array, np.float64 if array.dtype.kind == "f" else np.int64, ["C", "A"])


class Weighted:
    def __init__(
        self,
        make: Callable[[NDArray[Any], NDArray[Any] | None], Score],
        weights: NDArray[Any],
        items: NDArray[Any] | None,
        *,
        degree: int,
        largest: float,
        entries: int,
    ) -> None:
        """Each term is a weight times `degree` entries of x; a table has the degree 0.

        The entries are `items`, or else ints up to `largest`. At most `entries` of them are not 0.
        Each array has the float type that its numbers were given in.
        """
        self._make, self.weights, self.items, self._degree = make, weights, items, degree
        self._largest = largest if items is None else float(np.abs(items).max(initial=0))
        self._entries = entries
        #: For a table: how many terms each row gives.
        self._times = 1

    @classmethod
    def one_of(
        cls, weights: NDArray[Any], terms: int, make: Callable[[NDArray[Any]], Score]
    ) -> Weighted:
        """A sum of so many terms, each of which may be any of the weights."""
        row = weights.reshape(1, -1)
        self = cls(lambda it, _: make(it), row, None, degree=0, largest=1.0, entries=terms)
        self._times = terms
        return self

    @property
    def is_real(self) -> bool:
        return any(it is not None and it.dtype.kind == "f" for it in (self.weights, self.items))

    def native(self) -> Score:
        return self._make(_wide(self.weights), None if self.items is None else _wide(self.items))

    # Whole steps.

    def stepped_by(self, digits: tuple[int, int]) -> Stepped:
        items = None if self.items is None else _wide(in_steps(self.items, digits[1]))
        score = self._make(_wide(in_steps(self.weights, digits[0])), items)
        return Stepped(score, digits, digits[0] + self._degree * digits[1])

    @cached_property
    def stepped(self) -> Stepped | None:
        """`None` unless the numbers are decimal, and their sums in steps fit `int64`."""
        weights = as_decimals(self.weights)
        items = None if weights is None or self.items is None else as_decimals(self.items)
        if weights is None or (items is None and self.items is not None):
            return None
        try:
            return self.stepped_by((weights.digits, items.digits if items else 0))
        except LimitError:
            return None

    # Rounding.

    @cached_property
    def epsilon(self) -> float:
        """That of the narrowest floats."""
        arrays = [self.weights, *([] if self.items is None else [self.items])]
        floats = [float(np.finfo(it.dtype).eps) for it in arrays if it.dtype.kind == "f"]
        return max([DOUBLE_EPSILON, *floats])

    @property
    def largest_factor(self) -> float:
        """The most that a weight is multiplied by."""
        return math.prod([self._largest] * self._degree)

    @cached_property
    def terms(self) -> NDArray[np.float64]:
        """The largest size of each term."""
        terms: NDArray[np.float64] = np.abs(self.weights.astype(np.float64))
        for _ in range(self._degree):
            terms *= self._largest
        return terms

    @cached_property
    def bound(self) -> float:
        """What the sizes of all terms add up to: the manual's B."""
        terms = self.terms
        return float((terms if self._degree else terms.max(axis=1, initial=0) * self._times).sum())

    @property
    def error(self) -> float:
        """The most by which a score differs from its exact value: the manual's E."""
        return max(2.0**-48, max(self.terms.size, self._times) * 2.0**-62) * self.bound

    @property
    def count(self) -> int:
        """How many terms one object can have."""
        if not self._degree:
            return len(self.terms) * self._times
        return int(min(self.terms.size, self._entries**self._degree))

    @cached_property
    def _reach(self) -> tuple[float, float]:
        """The most that the positive terms of one object add up to, and the negative ones."""
        has_signs = self.items is not None and bool((self.items < 0).any())

        def reach(is_counted: NDArray[np.bool_]) -> float:
            terms = self.terms if has_signs else self.terms * is_counted
            if not self._degree:
                return float(terms.max(axis=1, initial=0).sum()) * self._times
            return float(np.sort(terms, axis=None)[terms.size - self.count :].sum())

        return reach(self.weights > 0), reach(self.weights < 0)

    def size_of_terms(self, value: float) -> float:
        """The most that the sizes of an object's terms add up to, if its score is about `value`."""
        return min(self.bound, sum(self._reach), abs(value) + 2 * min(self._reach))

    def rounding(self, value: float, epsilon: float) -> float:
        """How far off a sum of about `value` may be, if it was added up in floats so fine."""
        return max(4, math.sqrt(self.count)) * epsilon * self.size_of_terms(value)

    @property
    def grid_error(self) -> float:
        """What rounding each term to the grid costs one object. See `src/score/weighted.rs`."""
        units = max(self.count, min(2**14, self.count * self.largest_factor))
        return units * 2.0**-62 * self.bound

    @property
    def step_error(self) -> float:
        """The most by which the score of decimals differs from that in whole steps."""
        return 3 * max(self.epsilon / 2, 2 * DOUBLE_EPSILON) * self.bound + self.error

    def warn_if_drowned(self) -> None:
        """Huge weights, such as penalties, may leave the others too little precision."""
        terms = self.terms[self.terms > 0]
        error = DOUBLE_EPSILON * self.size_of_terms(math.inf) + self.grid_error
        small, large = terms[terms < 1000 * error], terms[terms >= 1000 * error]
        if not small.size or (self.stepped and not self.stepped.digits and self.bound < 2**53):
            return
        if small.size > large.size:
            which = f"the median term is only {np.median(terms):.3g}"
        elif 1e-6 <= small.max() <= 1e-6 * large.min():
            # Most weights may be penalties. But a tiny one among ordinary ones is only noise.
            which = f"one term is only {small.max():.3g}"
        else:
            return
        warn(
            f"the largest weights make scores uncertain by {error:.3g}, and {which}; "
            "use a condition in place of any huge penalty"
        )
