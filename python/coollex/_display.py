"""A family as text and pictures."""

from __future__ import annotations

from ._arrays import ArrayMethods
from ._sequence import T
from ._spelling import TextMethods


class DisplayMethods(ArrayMethods[T], TextMethods[T]):
    pass
