"""The strip picture of any array."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._storage import public

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public
def plot_rows(rows: ArrayLike, ax: Axes | None = None) -> Axes:
    """Draw any two-dimensional array as a strip picture, one column per row. Returns the axes.

    >>> cl.plot_rows(sorted(cl.Combinations(5, 2))).images[0].get_array().shape
    (5, 10)
    """
    from . import strip

    return strip.plot_array(rows, ax)
