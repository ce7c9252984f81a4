"""A progress bar that works at any size."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .._core import scientific
from .arguments import import_extra

# tqdm computes in floats, so it is never told of more than this. The bar stays at 0% either way.
_LARGEST_TOTAL = 10**30
_HOUR = 3600
_DAY = 24 * _HOUR
_YEAR = 365.25 * _DAY


def time_left(objects: int, rate: float | None, clock: Callable[[float], str]) -> str:
    if not rate or rate < 0:
        return "?"
    # In logarithms, since `objects` may be too large for a float.
    log_years = math.log10(max(objects, 1)) - math.log10(rate * _YEAR)
    if log_years >= 6:
        return f"{scientific(log_years)} years"
    seconds = objects / rate
    if seconds >= 2 * _YEAR:
        return f"{seconds / _YEAR:,.0f} years"
    return f"{seconds / _DAY:.0f} days" if seconds >= 100 * _HOUR else clock(seconds)


def _open_bar(total: int | None, done: int, unit: str | None) -> Any:
    with warnings.catch_warnings():
        # In a notebook without widgets tqdm complains, and then draws a good text bar.
        warnings.filterwarnings("ignore", message="IProgress not found")
        tqdm: Any = import_extra("tqdm.auto", "progress").tqdm

    class Bar(tqdm):  # type: ignore[misc]
        # No watchdog thread: process pools fork while the bar is open.
        monitor_interval = 0

        @property
        def format_dict(self) -> dict[str, Any]:
            fields: dict[str, Any] = super().format_dict
            if total:
                mean = (self.n - done) / fields["elapsed"] if fields["elapsed"] else None
                left = time_left(total - self.n, fields["rate"] or mean, self.format_interval)
                size = (
                    self.format_sizeof(total) if total < 10**15 else scientific(math.log10(total))
                )
                times = f"{{elapsed}}<{left}, {{rate_fmt}}"
                fields["bar_format"] = f"{{l_bar}}{{bar}}| {{n_fmt}}/{size} [{times}]"
                if unit is None:
                    fields["bar_format"] = f"{{l_bar}}{{bar}}| [{{elapsed}}<{left}]"
            return fields

    shown = total and min(total, _LARGEST_TOTAL)
    return Bar(total=shown, initial=done, unit=f" {unit}", unit_scale=True, miniters=1)


@contextlib.contextmanager
def progress_bar(
    enabled: bool, total: int | None, done: int = 0, unit: str | None = "objects"
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar. `total` may be unknown. With no `unit`, the bar shows
    only the share that is done."""
    if not enabled:
        yield lambda count: None
        return
    with _open_bar(total, done, unit) as bar:
        yield bar.update
