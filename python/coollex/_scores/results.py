"""What questions about scores are answered with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from .._base.arguments import literal
from .._storage import public, restore_distribution

if TYPE_CHECKING:
    from fractions import Fraction

    from matplotlib.axes import Axes

T = TypeVar("T", covariant=True)
#: The digits of a decimal score, and how far off a value may be and still stand for a key.
Grid = tuple[int, float]


@public
class Scored(NamedTuple, Generic[T]):
    """An object with its score, and its rank in the family or slice that was asked.

    >>> cl.DyckWords(3).largest("area")
    [Scored(score=3, rank=4, object=(1, 1, 1, 0, 0, 0))]
    """

    score: int | float
    #: `None` with `ranks=False`. The `Any` spares all other callers a check for that.
    rank: int | Any
    object: T

    def __repr__(self) -> str:
        fields = (f"{name}={literal(it)}" for name, it in zip(self._fields, self, strict=True))
        return f"{type(self).__name__}({', '.join(fields)})"


def _name_of(score: object) -> str:
    """Nothing for weights and lambdas, whose type says nothing of what they measure."""
    name = (
        score if isinstance(score, str) else getattr(getattr(score, "func", score), "__name__", "")
    )
    return "" if name == "<lambda>" else name


def _snapped(value: Any, grid: Grid | None) -> Any:
    if grid is None or not isinstance(value, (float, np.floating)) or not abs(float(value)) < 2**53:
        return value
    digits, radius = grid
    nearest = round(float(value) * 10**digits) / 10**digits
    own = 4 * abs(float(np.spacing(value)))
    return nearest if abs(float(value) - nearest) <= max(radius, own) else value


@public
class Distribution(Counter[Any]):
    """A `Counter` of how many objects have each value, or each tuple of values, in ascending order.

    >>> cl.DyckWords(3).distribution("peaks")
    Counter({2: 3, 1: 1, 3: 1})

    With decimal weights, a look-up allows for rounding.

    >>> cl.Subsets([0.1, 0.2, 0.3, 0.0], 2).distribution("sum")[0.1 + 0.2]
    2
    """

    #: What its pictures call the scores.
    _names: tuple[str, ...] = ()
    _grids: tuple[Grid | None, ...] = ()

    @classmethod
    def _of_scores(
        cls, counts: Mapping[Any, int], scores: Sequence[object], grids: tuple[Grid | None, ...]
    ) -> Self:
        keys = sorted(counts)
        values = [counts[key] for key in keys]
        if any(grid and grid[0] for grid in grids):
            # One value that is not whole makes floats of all those of its score.
            columns = [keys] if len(grids) == 1 else zip(*keys, strict=True)
            typed = [list(map(float, it)) if float in map(type, it) else it for it in columns]
            keys = list(typed[0]) if len(grids) == 1 else list(zip(*typed, strict=True))
        distribution = cls(dict(zip(keys, values, strict=True)))
        distribution._grids = grids if any(grids) else ()
        distribution._names = tuple(map(_name_of, scores))
        return distribution

    def __repr__(self) -> str:
        try:
            return repr(Counter(self))
        except ValueError:
            return f"Counter({literal(dict(self.most_common()))})"

    def _key(self, key: Any) -> Any:
        if len(self._grids) == 1:
            return _snapped(key, self._grids[0])
        fits = isinstance(key, tuple) and len(key) == len(self._grids)
        return tuple(map(_snapped, key, self._grids)) if fits else key

    def __missing__(self, key: Any) -> int:
        return super().get(self._key(key), 0)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(self._key(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return super().get(key, super().get(self._key(key), default))

    def copy(self) -> Self:
        twin = super().copy()
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> Any:
        if type(self) is Distribution and any(grid and grid[0] for grid in self._grids):
            return restore_distribution, (3, dict(self), self._grids)
        return super().__reduce__()

    def _moment(self, power: int) -> Fraction:
        """Exactly, since counts may be far past the range of a float."""
        from fractions import Fraction

        if any(isinstance(key, tuple) for key in self):
            raise ValueError(
                "a mean or a variance is of one score; ask for each one's distribution"
            )
        if not (total := sum(map(int, self.values()))):
            raise ValueError("an empty distribution has no mean or variance")
        exact = (int(key) if hasattr(key, "__index__") else Fraction(str(key)) for key in self)
        terms = (key**power * int(count) for key, count in zip(exact, self.values(), strict=True))
        return Fraction(sum(terms), total)

    def mean(self) -> float:
        """The mean of one score over all the objects.

        >>> cl.DyckWords(4).distribution("peaks").mean()
        2.5
        """
        return float(self._moment(1))

    def var(self) -> float:
        """The population variance of one score over all the objects.

        >>> cl.Product(2, repeat=10).distribution("sum").var()
        2.5
        """
        return float(self._moment(2) - self._moment(1) ** 2)

    def _repr_html_(self) -> str | None:
        from .._drawing import distribution_page

        return distribution_page.html(self, self._names)

    def plot(self, ax: Axes | None = None, *, density: bool = False, **keywords: Any) -> Axes:
        """Draw bars for one score, or a heat map for two, on `ax` or in a new figure.

        With `density=True` their area is 1, as in Matplotlib's `hist`. Further keywords, such as
        `color`, `alpha` and `label`, or `cmap` for a heat map, go to Matplotlib. Returns the axes.

        >>> ax = cl.DyckWords(4).distribution("peaks").plot(color="teal")
        >>> ax.get_xlabel(), [int(bar.get_height()) for bar in ax.patches]
        ('peaks', [1, 6, 6, 1])
        """
        from .._drawing import chart

        return chart.plot(self, self._names, ax, density, keywords)
