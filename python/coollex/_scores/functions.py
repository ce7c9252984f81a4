"""Scores that a user's function gives, and what NumPy makes of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import LimitError, brief_int
from .binding import Function


def values_of(function: Function, rows: NDArray[Any], start: int | None) -> NDArray[Any]:
    """As `int64` or `float64`. `start` is the rank of the first row, if they are consecutive."""

    def place() -> str:
        if start is None:
            return f"a batch of {count} rows"
        return f"ranks {brief_int(start)} to {brief_int(start + count - 1)}"

    count = len(rows)
    try:
        result = function(rows)
    except Exception as error:
        error.add_note(f"the score function stopped on {place()}")
        raise
    if (fault := _fault(result, count)) is not None:
        raise ValueError(
            "a score function takes a 2-D array of rows, and must give a 1-D array with a number "
            f"or bool for each, but on {place()} it gave {fault}"
        )
    values = np.asarray(result)
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64, copy=False)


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


def gives_numbers(result: Any) -> bool:
    """Whether it is an array of numbers other than bools."""
    try:
        return np.ndim(result) == 1 and np.asarray(result).dtype.kind in "iuf"
    except (TypeError, ValueError):
        return False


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
