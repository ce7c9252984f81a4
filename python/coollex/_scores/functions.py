"""Scores that a user's function gives, and what NumPy makes of them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import LimitError, Listing, RowFormat, brief_int, call_on_each
from .._symbols.items import is_int_type
from .._symbols.reals import is_real_type


class Function:
    """A user's function as a score of one family."""

    def __init__(self, listing: Listing, function: Callable[[Any], Any]) -> None:
        self._listing, self._function = listing, function

    def results(self, symbols: NDArray[Any], start: int | None) -> NDArray[Any]:
        """A bool or a number for each row of symbols, which it may write to.

        `start` is the rank of the first row, if they are consecutive.
        """
        raise NotImplementedError

    def values(self, symbols: NDArray[Any], start: int | None) -> NDArray[Any]:
        return self.widened(self.results(symbols, start))

    @staticmethod
    def widened(results: NDArray[Any]) -> NDArray[Any]:
        return results.astype(np.float64 if results.dtype.kind == "f" else np.int64, copy=False)


_ADVICE = "for a function of one object, pass Each(function)"


class OfRows(Function):
    """It takes a batch of the rows of `to_numpy`."""

    @cached_property
    def _format(self) -> RowFormat:
        return RowFormat(self._listing)

    def results(self, symbols: NDArray[Any], start: int | None) -> NDArray[Any]:
        def place() -> str:
            if start is None:
                return f"a batch of {count} rows"
            return f"ranks {brief_int(start)} to {brief_int(start + count - 1)}"

        count, rows = len(symbols), self._format.of_symbols(self._listing, symbols)
        # On a square batch, a function that was written for one row would give the right shape.
        while len(rows) > 1 and len(rows) in rows.shape[1:]:
            rows = np.concatenate([rows, rows[-1:]])
        try:
            result = self._function(rows)
        except Exception as error:
            error.add_note(f"the score function stopped on {place()}")
            error.add_note(f"it is given a 2-D array of rows; {_ADVICE}")
            raise
        if (fault := _fault(result, len(rows))) is not None:
            raise ValueError(
                "a score function takes a 2-D array of rows, and must give a 1-D array with a "
                f"number or bool for each, but on {place()} it gave {fault}; {_ADVICE}"
            )
        return np.asarray(result)[:count]


def _blame(error: BaseException, obj: object) -> None:
    error.add_note(f"the score function stopped on {brief(obj)}")


class OfObjects(Function):
    """It takes one object, as iteration gives it."""

    def results(self, symbols: NDArray[Any], start: int | None) -> NDArray[Any]:
        results = call_on_each(self._listing, self._function, symbols, _blame)
        if isinstance(results, np.ndarray):
            return results
        kinds = set(map(type, results))
        if all(map(is_real_type, kinds)):
            are_ints = all(is_int_type(kind) or kind is np.bool_ for kind in kinds)
            dtype = bool if kinds <= {bool, np.bool_} else np.int64 if are_ints else np.float64
            with contextlib.suppress(OverflowError):
                # NumPy would wrap its own unsigned ints round.
                values = np.array(
                    list(map(int, results)) if np.uint64 in kinds and are_ints else results, dtype
                )
                if not (values != values).any():
                    return values
        number = next(at for at, it in enumerate(results) if not _is_score(it))
        obj = self._listing.object_of(tuple(symbols[number].tolist()))
        raise ValueError(
            "the function of an Each must give a bool, a float or an int that fits int64, "
            f"but for {brief(obj)} it gave {brief(results[number])}"
        )


def _is_score(value: Any) -> bool:
    if not is_real_type(type(value)) or value != value:
        return False
    return isinstance(value, (float, np.floating)) or bool(-(2**63) <= value < 2**63)


def _fault(result: Any, count: int) -> str | None:
    try:
        values = np.asarray(result)
    except (TypeError, ValueError):
        return brief(result)
    if values.shape != (count,):
        return f"shape {values.shape} for {count} rows" if values.ndim else brief(result)
    if values.dtype.kind not in "biuf":
        return f"dtype {values.dtype}"
    if hasattr(result, "filled") and np.ma.is_masked(result):
        return "a masked value"
    if values.dtype.kind == "f" and np.isnan(values).any():
        return f"NaN, for row {np.isnan(values).argmax()} of them"
    if values.dtype.kind == "u" and values.dtype.itemsize == 8 and values.max(initial=0) >= 2**63:
        return f"{values.max()}, which is past int64; did a difference of unsigned rows wrap round?"
    return None


def best_of(values: NDArray[Any], keep: int, largest: bool) -> list[tuple[Any, int]]:
    """Scores with their positions, best first; ties go to the lower position."""
    keys = values if not largest else -values if values.dtype.kind == "f" else ~values
    worst = np.partition(keys, keep - 1)[keep - 1] if keep < len(keys) else keys.max()
    candidates = np.flatnonzero(keys <= worst)
    winners = candidates[np.argsort(keys[candidates], kind="stable")[:keep]]
    return list(zip(values[winners].tolist(), winners.tolist(), strict=True))


def _whole(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind != "f":
        return values
    if (is_huge := np.isfinite(values) & (np.abs(values) >= 2.0**63)).any():
        raise LimitError(
            f"a distribution needs scores that fit int64, and one is {values[is_huge.argmax()]}"
        )
    if (is_broken := np.isinf(values) | (values != np.floor(values))).any():
        raise ValueError(
            f"a distribution needs whole scores, and one is {values[is_broken.argmax()]}; "
            "scale the numbers and round them to integers"
        )
    return values.astype(np.int64)


def tally_of(columns: Sequence[NDArray[Any]]) -> dict[Any, int]:
    wholes = list(map(_whole, columns))
    if len(wholes) == 1:
        values, counts = np.unique(wholes[0], return_counts=True)
        return dict(zip(values.tolist(), counts.tolist(), strict=True))
    rows = np.stack(wholes)[:, np.lexsort(wholes)]
    starts = np.flatnonzero(np.r_[True, (rows[:, 1:] != rows[:, :-1]).any(axis=0)])
    counts = np.diff(np.r_[starts, rows.shape[1]])
    return dict(zip(map(tuple, rows[:, starts].T.tolist()), counts.tolist(), strict=True))
