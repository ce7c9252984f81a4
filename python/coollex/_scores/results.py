"""What questions about scores are answered with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

from .._storage import public

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T", covariant=True)


@public
class Scored(NamedTuple, Generic[T]):
    """An object with its score, and its rank in the family or slice that was asked.

    >>> cl.DyckWords(3).largest("area")
    [Scored(score=3, rank=4, object=(1, 1, 1, 0, 0, 0))]
    """

    score: int | float
    rank: int
    object: T


@public
class Distribution(Counter[Any]):
    """A `Counter` of how many objects have each value, or each tuple of values, in ascending order.

    >>> cl.DyckWords(3).distribution("peaks")
    Counter({2: 3, 1: 1, 3: 1})
    """

    #: What its pictures call the scores.
    _names: tuple[str, ...] = ()

    @classmethod
    def _of_scores(cls, counts: Mapping[Any, int], scores: Sequence[object]) -> Self:
        distribution = cls(dict(sorted(counts.items())))
        distribution._names = tuple(
            score if isinstance(score, str) else getattr(score, "__name__", type(score).__name__)
            for score in scores
        )
        return distribution

    def __repr__(self) -> str:
        return repr(Counter(self))

    def _repr_html_(self) -> str | None:
        from .._drawing import chart

        return chart.html(self, self._names)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw bars for one score, or a heat map for two, on `ax` or in a new figure.

        Returns the axes.

        >>> ax = cl.DyckWords(4).distribution("peaks").plot()
        >>> ax.get_xlabel(), [int(bar.get_height()) for bar in ax.patches]
        ('peaks', [1, 6, 6, 1])
        """
        from .._drawing import chart_axes

        return chart_axes.plot(self, self._names, ax)
