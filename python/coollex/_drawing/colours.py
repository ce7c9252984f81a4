"""Colours for symbols. Unlike ink, they are the same in a light and a dark theme."""

from __future__ import annotations

from collections.abc import Sequence

#: Lightness alone orders them, and neither end is the white or black of a page.
SHADES = "#dbe6f2", "#5b93c7", "#173a66"
#: Their hues differ, also to the colour-blind. After Okabe and Ito.
DISTINCT = "#f0e442", "#e69f00", "#56b4e9", "#cc79a7", "#009e73", "#d55e00", "#0072b2", "#4b2e83"
#: For an item with no colour of its own, among some that have one.
PLAIN = "#d9d9d9"
_NAMED = {
    **{"red": "#d62728", "green": "#2ca02c", "blue": "#2f6cdb", "yellow": "#f5d81f"},
    **{"orange": "#ff8c1a", "purple": "#8a4fc4", "violet": "#b983e8", "pink": "#f5a3c7"},
    **{"brown": "#8c562b", "black": "#000000", "white": "#ffffff", "grey": "#8c8c8c"},
    **{"gray": "#8c8c8c", "cyan": "#22d3e0", "magenta": "#e02bc7", "gold": "#d4a917"},
}


def own_colours(names: Sequence[str]) -> list[str]:
    """That of each item which is called by a colour, and else nothing."""
    return [_NAMED.get(name.lower(), "") for name in names]
