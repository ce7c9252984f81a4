"""The base of every family: one class per job, put together."""

from __future__ import annotations

from ._cursors import CursorMethods
from ._display import DisplayMethods
from ._runs import RunMethods
from ._sequence import T
from ._statistics import StatisticMethods

Word = tuple[int, ...]


class Family(StatisticMethods[T], CursorMethods[T], RunMethods[T], DisplayMethods[T]):
    """A lazy, immutable sequence of combinatorial objects in cool-lex order."""
