"""Long runs over a family."""

from __future__ import annotations

from ._arrays import ArrayMethods
from ._sequence import T


class RunMethods(ArrayMethods[T]):
    pass
