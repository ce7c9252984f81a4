"""A lattice path as a value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, Self, SupportsIndex

from .. import _storage
from .._base.arguments import brief
from .._core import MAX_LENGTH, check_length
from .._storage import public
from .._symbols.data import array_of, is_array, refuse_masked, whole_number
from .._symbols.text import Steps

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._drawing.figures import Figure

# Coordinates become floats when they are drawn.
_LARGEST = 2**62


@public
class LatticePath:
    r"""A path on the grid, as `family.path(word)` gives it. It is immutable and hashable.

    Its `points` start at (0, 0), and advance by one unit, or by two on a level step.

    >>> path = cl.MotzkinWords(5).path("UUDFD")
    >>> print(path)
     /\_
    /   \
    >>> path == cl.LatticePath(path.points)
    True
    """

    __slots__ = ("_heights", "_points", "_xs")
    #: Set when first asked for.
    _points: tuple[tuple[int, int], ...]
    _xs: tuple[int, ...]
    _heights: tuple[int, ...]

    def __init__(self, points: Iterable[tuple[SupportsIndex, SupportsIndex]]) -> None:
        refuse_masked(points, "points")
        rows: Iterable[Any] = array_of(points) if is_array(points) else points
        checked = [_point(point) for point in islice(rows, MAX_LENGTH + 2)]
        check_length(len(checked) - 1)
        if checked[:1] != [(0, 0)]:
            raise ValueError("a path starts at the point (0, 0)")
        for (x0, y0), (x1, y1) in pairwise(checked):
            # A Lukasiewicz word with a final 0 ends at -1.
            if not -1 <= y1 <= _LARGEST:
                raise ValueError(f"a height must be from -1 to 2**62, not {brief(y1)}")
            if x1 - x0 not in ((1, 2) if y0 == y1 else (1,)):
                raise ValueError(f"no step leads from {(x0, y0)} to {brief((x1, y1))}")
        self._xs, self._heights = zip(*checked, strict=True)

    @classmethod
    def _of_word(cls, word: Sequence[int], steps: Steps) -> Self:
        path = cls.__new__(cls)
        path._xs, path._heights = steps.trace(word)
        return path

    @property
    def heights(self) -> tuple[int, ...]:
        """The starting 0, then the height after each step.

        >>> cl.DyckWords(1, k=3).path("100").heights
        (0, 2, 1, 0)
        """
        return self._heights

    @property
    def points(self) -> tuple[tuple[int, int], ...]:
        """The `(x, height)` of the start and of each step's end.

        >>> cl.SchroderWords(2).path("UFD").points
        ((0, 0), (1, 1), (3, 1), (4, 0))
        """
        if not hasattr(self, "_points"):
            self._points = tuple(zip(self._xs, self._heights, strict=True))
        return self._points

    def plot(self, ax: Axes | None = None, **keywords: Any) -> Axes:
        """Draw the path on its grid, on `ax` or in a new figure, and return the axes.

        Further keywords, such as `color`, `linewidth` and `label`, go to its line.

        >>> ax = cl.DyckWords(2).path("(())").plot()
        >>> ax.lines[-1].get_xydata().tolist()
        [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [3.0, 1.0], [4.0, 0.0]]
        """
        from .._drawing import figures

        return figures.plot_path(self._xs, self._heights, ax, keywords)

    def to_svg(self) -> str:
        """The picture as the text of an SVG file.

        >>> cl.DyckWords(2).path("(())").to_svg()
        '<svg xmlns="http://www.w3.org/2000/svg" ...<title>a path of 4 steps, height 2</title>...'
        """
        return self._figure().to_svg()

    def to_tikz(self) -> str:
        r"""The picture as a `tikzpicture`, which needs only `\usepackage{tikz}`.

        >>> print(cl.DyckWords(2).path("(())").to_tikz())
        % a path of 4 steps, height 2
        \begin{tikzpicture}...
        """
        return self._figure().to_tikz()

    def _figure(self) -> Figure:
        from .._drawing import figures

        return figures.of_path(self._xs, self._heights)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LatticePath):
            return NotImplemented
        return (self._xs, self._heights) == (other._xs, other._heights)

    def __hash__(self) -> int:
        return hash((self._xs, self._heights))

    def __reduce__(self) -> tuple[object, ...]:
        stored = _storage.FORMAT, self.points
        return _storage.reduce_value(self, _storage.restore_path, stored, LatticePath.__slots__)

    def _as_instance_of(self, cls: type[Self]) -> Self:
        twin = object.__new__(cls)
        twin._xs, twin._heights = self._xs, self._heights
        return twin

    def __repr__(self) -> str:
        return f"LatticePath({list(self.points)})"

    def __str__(self) -> str:
        from .._drawing import figures

        return figures.path_text(self._xs, self._heights)

    def _repr_html_(self) -> str:
        from .._drawing import figures

        return figures.path_html(self._xs, self._heights)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self)}


def _point(point: tuple[SupportsIndex, SupportsIndex]) -> tuple[int, int]:
    try:
        x, y = point
    except (TypeError, ValueError):
        raise TypeError(f"a point must be a pair (x, height), not {brief(point)}") from None
    return whole_number(x, "a coordinate"), whole_number(y, "a coordinate")
