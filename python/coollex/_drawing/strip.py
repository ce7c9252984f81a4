"""The strip picture: one column per word, position 0 on top, and a colour for each symbol."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import PAD, Reader, RowFormat
from .._spec import Spec
from .._symbols.data import refuse_masked
from .._symbols.item_index import ItemIndex
from .._symbols.items import natural_order
from .axes import axes_for, fitted, round_ticks, say_nothing_to_draw, shades_map
from .colours import DISTINCT, own_colours
from .views import SubsetView, view_of
from .words import item_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

MOST_WORDS = 20_000
MOST_POSITIONS = 1000
_MOST_CELLS = 4 * 10**6
_MOST_SYMBOLS_READ = 2 * 10**7
_MOST_KEYS = len(DISTINCT)
_SMOOTHED_ROWS = 160
#: A larger pool has several items to a row, as a row that is thinner than a pixel may not show.
_MOST_ITEM_ROWS = 100
_POINTS_TO_A_NAME = 11


def _most_words(width: int) -> int:
    drawn = max(1, min(width, MOST_POSITIONS))
    return max(1, min(MOST_WORDS, _MOST_CELLS // drawn, _MOST_SYMBOLS_READ // max(width, 1)))


def plot_family(spec: Spec, ax: Axes | None) -> Axes:
    view, width = view_of(spec), spec.listing.width
    most = _most_words(width)
    # One more than is drawn tells whether there are more, without a count.
    row = RowFormat(view.listing)
    rows = row.empty(0 if spec.is_empty() else most + 1)
    if len(rows):
        rows = rows[: Reader(view.listing, row).read(rows)]
    rows, has_more = rows[:most], len(rows) > most

    if isinstance(view, SubsetView):
        ax = _draw_over_pool(view, rows, ax, has_more)
    else:
        rows = rows[:, :MOST_POSITIONS]
        blank = rows == spec.listing.pad if spec.listing.padded else np.zeros(rows.shape, bool)
        levels, name = view.levels(rows)
        ax = _draw(levels, blank, name, ax, has_more, width)
        if rows.size and len(view.headings) == width > 1:
            ax.set_yticks(range(width), view.headings, parse_math=False, fontsize="small")
            ax.set_ylabel("pool")
    ax.set_title(fitted(view.title(), ax), fontsize="medium", parse_math=False)
    return ax


def _draw_over_pool(view: SubsetView, rows: NDArray[Any], ax: Axes | None, has_more: bool) -> Axes:
    each = max(1, -(-view.pool // _MOST_ITEM_ROWS))
    chosen = np.zeros((len(rows), -(-view.pool // each)), np.uint32)
    is_item = rows < view.pool if view.listing.padded else np.ones(rows.shape, bool)
    np.add.at(chosen, (np.nonzero(is_item)[0], rows[is_item].astype(np.int64) // each), 1)
    is_in_or_out = each == 1 and view.listing.largest_entry <= 1
    name: Callable[[Any], str] = ("out", "in").__getitem__ if is_in_or_out else str
    ax = _draw(chosen, np.zeros(chosen.shape, bool), name, ax, has_more, chosen.shape[1])
    ax.set_ylabel("item" if each == 1 else f"items, {each:,} to a row")
    if chosen.size:
        fitting = max(1, int(72 * ax.bbox.height / ax.figure.dpi / _POINTS_TO_A_NAME))
        ticks = range(0, chosen.shape[1], -(-chosen.shape[1] // fitting))
        names = [view.name(tick * each) for tick in ticks]
        ax.set_yticks(ticks, names, parse_math=False, fontsize="small")
    return ax


def plot_array(given: ArrayLike, ax: Axes | None) -> Axes:
    refuse_masked(given, "rows")
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError("rows must all have the same length") from None
    if array.ndim == 0:
        raise TypeError(f"rows must be an array or a list of rows, not {type(given).__name__}")
    if array.shape == (0,):
        array = array.reshape(0, 0)
    if array.ndim != 2:
        raise ValueError(f"rows must have two dimensions, not the shape {array.shape}")
    rows = array[: _most_words(min(array.shape[1], MOST_POSITIONS)), :MOST_POSITIONS]
    blank = rows != rows if rows.dtype.kind == "f" else _padding(rows)
    name: Callable[[Any], str] = item_name
    if rows.dtype.kind not in "biufSU":
        rows, items = _numbered(rows)
        name = [item_name(item) for item in items].__getitem__
    return _draw(rows, blank, name, ax, len(array) > len(rows), array.shape[1])


def _padding(rows: NDArray[Any]) -> NDArray[np.bool_]:
    """Where rows end in `PAD`, if they look like Schroder words; elsewhere 255 is a symbol."""
    if rows.dtype == np.uint8:
        pads: NDArray[np.bool_] = rows == PAD
        if (pads[:, :-1] <= pads[:, 1:]).all() and (pads | (rows <= 2)).all():
            return pads
    return np.zeros(rows.shape, bool)


def _numbered(rows: NDArray[Any]) -> tuple[NDArray[np.intp], Sequence[object]]:
    """Any objects as numbers, in the order that `MultisetPermutations` would give them."""
    index = ItemIndex()
    numbers = np.array([index.add(item) for item in rows.flat], np.intp).reshape(rows.shape)
    order = natural_order(index.items) or range(len(index.items))
    return np.argsort(order)[numbers], [index.items[number] for number in order]


def _colour_map(names: list[str], symbols: int, ax: Axes) -> Colormap:
    """`names` are those in the key. The eye tells only about three shades of one colour apart."""
    from matplotlib import colormaps, colors

    if symbols > _MOST_KEYS:
        return colormaps["viridis_r"]
    if any(own := own_colours(names)):
        return colors.ListedColormap([it or str(0.9 - at / 12) for at, it in enumerate(own)])
    return colors.ListedColormap(DISTINCT[:symbols]) if symbols > 3 else shades_map(ax)


def _draw(
    rows: NDArray[Any],
    blank: NDArray[np.bool_],
    name: Callable[[Any], str],
    ax: Axes | None,
    has_more: bool,
    positions: int,
) -> Axes:
    count, width = rows.shape
    ax = axes_for(ax, min(2.5 + 0.2 * count, 9), min(1.4 + 0.15 * width, 4.5))
    from matplotlib.patches import Patch

    ax.set_xlabel(fitted("rank" + f" (cut short: the first {count:,} shown)" * has_more, ax))
    ax.set_ylabel(f"position\n(cut short at {width:,})" if positions > width else "position")
    if blank.all():
        say_nothing_to_draw(ax)
        return ax

    # Shades go by the order of the symbols, so that close ones still differ beside a far one.
    symbols = np.unique(rows[~blank])
    levels = np.ma.masked_array(np.searchsorted(symbols, rows), blank)
    keyed = np.linspace(0, len(symbols) - 1, min(len(symbols), _MOST_KEYS)).round().astype(int)
    names = [name(symbols[level]) for level in keyed]
    shades, top = _colour_map(names, len(symbols), ax), max(len(symbols) - 1, 1)
    # Sampling columns that are narrower than a pixel would show patterns that are not there.
    smoothing = "nearest" if count <= ax.bbox.width else "hanning"
    if smoothing != "nearest":
        # Smoothing works both ways, and thin slices keep it from blurring the positions.
        levels = levels.repeat(max(1, _SMOOTHED_ROWS // width), axis=1)
    ax.imshow(
        levels.T,
        shades,
        vmin=0,
        vmax=top,
        aspect="auto",
        origin="upper",
        extent=(-0.5, count - 0.5, width - 0.5, -0.5),
        interpolation=smoothing,
        interpolation_stage="rgba",
    )
    ax.grid(False)
    round_ticks(ax.xaxis)
    round_ticks(ax.yaxis)

    legend = ax.legend(
        [Patch(facecolor=shades(level / top), edgecolor="grey", linewidth=0.5) for level in keyed],
        ["key"] * len(keyed),
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
        fontsize="small",
        handlelength=1,
        labelspacing=0.2,
    )
    # Set afterwards: as labels, items with dollar signs or a leading underscore would be markup.
    for text, named in zip(legend.get_texts(), names, strict=True):
        text.set(text=named, parse_math=False)
    return ax
