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
    def __init__(self, spec: Spec, name: str, done: int = 0) -> None:
        self._spec, self._name, self._done = spec, name, done
        self._began, self._done_before = time.perf_counter(), done
        self._rate, self._has_warned = 0.0, False

    def advance(self, objects: int) -> None:
        self._done += objects
        elapsed = time.perf_counter() - self._began
        if elapsed < _WINDOW_SECONDS or self._has_warned:
            return
        before, self._rate = self._rate, (self._done - self._done_before) / elapsed
        self._began, self._done_before = self._began + elapsed, self._done
        if self._rate > _SETTLED * before or (size := self._size()) is None:
            return
        if size - self._done > _LONG_SECONDS * max(self._rate, before):
            self._has_warned = True
            left = time_left(size - self._done, self._rate, lambda it: f"{it / 3600:.1f} hours")
            warn(
                f"{self._name} on {self._spec.brief()} will take about {left} at its present "
                "speed; it goes on, and Ctrl-C ends it"
            )

    def _size(self) -> int | None:
        """Roughly, if counting would take time."""
        listing = self._spec.listing
        if (size := listing.size(effort="quick")) is not None or not (
            bounds := listing.log2_size()
        ):
            return size
        return 1 << math.floor(max(0, bounds[0]))
