"""A family as text and pictures. The drawing code is imported on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsIndex

from numpy.typing import ArrayLike

from ._arguments import natural
from ._arrays import ArrayMethods
from ._drawing.lattice_path import LatticePath
from ._sequence import T
from ._spelling import TextMethods

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._drawing.gallery import Gallery


class DisplayMethods(ArrayMethods[T], TextMethods[T]):
    def __str__(self) -> str:
        from ._drawing import table

        return table.text(self)

    def _repr_html_(self) -> str:
        from ._drawing import table

        return table.html(self)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        # Unlike `_repr_pretty_`, this leaves the families inside a list as their short `repr`.
        return {"text/plain": str(self)}

    def path(self, word: object) -> LatticePath:
        """A member as a `LatticePath`. A tree gives the path of its Dyck word.

        >>> cl.DyckWords(3).path("(())()").heights
        (0, 1, 2, 1, 0, 1, 0)
        """
        if self._steps is None:
            raise ValueError(f"the words of {self._brief()} are not lattice paths")
        return LatticePath._of_word(self._word(word), self._steps)

    def show(self, limit: SupportsIndex = 48) -> Gallery:
        r"""A gallery of the first `limit` objects: pictures in a notebook, text anywhere else.

        >>> cl.DyckWords(2).show()
        DyckWords(2): 2 objects
        <BLANKLINE>
        0: 1 0[1]0    1: 1 1 0 0
                          /\
           /\/\          /  \
        <BLANKLINE>
        [ ]: the symbol that moves next
        """
        from ._drawing.gallery import Gallery

        return Gallery(self, natural(limit, "limit"))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the strip picture, one column per word, on `ax` or in a new figure.

        Larger symbols are darker, and a subset is drawn over its pool. Returns the axes.

        >>> cl.DyckWords(4).plot().images[0].get_array().shape
        (8, 14)
        """
        from ._drawing import strip

        return strip.plot_family(self, ax)


def plot_rows(rows: ArrayLike, ax: Axes | None = None) -> Axes:
    """Draw any two-dimensional array as a strip picture, one column per row. Returns the axes.

    >>> cl.plot_rows(sorted(cl.Combinations(5, 2))).images[0].get_array().shape
    (5, 10)
    """
    from ._drawing import strip

    return strip.plot_array(rows, ax)
