"""The warning for a pass that would take very long."""

from __future__ import annotations

import math
import time

from .._base.arguments import warn
from .._base.progress import time_left
from .._spec import Spec

_WINDOW_SECONDS = 0.75
_LONG_SECONDS = 3600
# While a run speeds up by more than this from one window to the next, its speed is not known.
_SETTLED = 2


class Pace:
    def __init__(
        self,
        spec: Spec,
        name: str,
        done: int = 0,
        size: int | None = None,
    ) -> None:
        """A search has a `size` of its own, of which it can only guess how much is done."""
        self._given_size, self._window = size, _WINDOW_SECONDS * (3 if size else 1)
        self._spec, self._name, self._done = spec, name, done
        self._began, self._done_before = time.perf_counter(), done
        self._rate, self._has_warned = 0.0, False

    def advance(self, objects: int) -> None:
        self._done += objects
        elapsed = time.perf_counter() - self._began
        if elapsed < self._window or self._has_warned:
            return
        before, self._rate = self._rate, max(self._done - self._done_before, 1) / elapsed
        self._began, self._done_before = self._began + elapsed, self._done
        if self._rate > _SETTLED * before or (size := self._given_size or self._size()) is None:
            return
        if size - self._done > _LONG_SECONDS * max(self._rate, before):
            self._has_warned = True
            left = time_left(size - self._done, self._rate, lambda it: f"{it / 3600:.1f} hours")
            verdict = f"will take about {left} at its present speed"
            verdict = "may well take hours, or far more" if self._given_size else verdict
            warn(f"{self._name} on {self._spec.brief()} {verdict}; it goes on, and Ctrl-C ends it")

    def _size(self) -> int | None:
        """Roughly, if counting would take time."""
        listing = self._spec.listing
        if (size := listing.size(effort="quick")) is not None or not (
            bounds := listing.log2_size()
        ):
            return size
        return 1 << math.floor(max(0, bounds[0]))
