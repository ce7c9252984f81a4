"""`Gallery`. It comes with the package, so it imports what draws it only when that is needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self, SupportsIndex

from .._core import at_least
from .._spec import Spec
from .._storage import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .cards import Cards
    from .excerpt import Excerpt
    from .views import View


@public
class Gallery:
    """Objects side by side, as `show` and `gallery` give them: pictures in a notebook, else text.

    >>> isinstance(cl.DyckWords(3).show(), cl.Gallery)
    True
    """

    # Hidden from `get_type_hints`, which would look for `Cards` in `coollex`.
    if TYPE_CHECKING:
        _cards: Cards

    def __init__(self, *_: object) -> None:
        raise TypeError("a Gallery is made by a family's show() or gallery()")

    @classmethod
    def _of(cls, spec: Spec, excerpt_of: Callable[[View], Excerpt]) -> Self:
        from . import cards, views

        gallery, view = object.__new__(cls), views.view_of(spec)
        gallery._cards = cards.Cards(view, excerpt_of(view))
        return gallery

    def __repr__(self) -> str:
        return self._cards.text()

    def _repr_html_(self) -> str:
        return self._cards.html()

    def to_svg(self, *, columns: SupportsIndex | None = None) -> str:
        """The gallery as the text of an SVG file, by default with as many columns as suit a page.

        >>> cl.DyckWords(3).show().to_svg(columns=5)
        '<svg xmlns="http://www.w3.org/2000/svg" ...<title>DyckWords(3): 5 objects</title>...'
        """
        return self._cards.to_svg(_checked(columns))

    def to_tikz(self, *, columns: SupportsIndex | None = None) -> str:
        r"""The gallery as a `tikzpicture`, which needs only `\usepackage{tikz}`.

        >>> print(cl.DyckWords(3).show().to_tikz())
        % DyckWords(3): 5 objects
        \begin{tikzpicture}...
        """
        return self._cards.to_tikz(_checked(columns))

    def plot(self, *, columns: SupportsIndex | None = None, **keywords: Any) -> Figure:
        """Draw the gallery in a new Matplotlib figure, and return that.

        Further keywords, such as `color`, `linewidth` and `label`, go to the lines.

        >>> cl.OrderedTrees(4).show().plot(color="teal")
        <Figure size ... with 1 Axes>
        """
        return self._cards.plot(_checked(columns), keywords)


def _checked(columns: SupportsIndex | None) -> int | None:
    return None if columns is None else at_least(columns, 1, "columns")
