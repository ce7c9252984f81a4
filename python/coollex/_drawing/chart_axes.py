"""A distribution on Matplotlib axes, at its own values, so that users can draw over it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .axes import axes_for, say_nothing_to_draw, shades_map
from .histogram import Bins, Histogram, histogram, score_names, sorted_rows, written
from .scene import SHADES
from .words import exact_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_MOST_BINS = {1: 5000, 2: 500}
#: More are drawn as one outline, since bars that are thinner than a pixel show false patterns.
_MOST_BARS = 120
#: Past this many digits, Matplotlib's own sums and products may not fit a float.
_MOST_DIGITS = 100


def plot(counts: Mapping[Any, Any], given_names: Sequence[str], ax: Axes | None) -> Axes:
    rows, digits = sorted_rows(counts)
    scores = len(rows[0][0]) if rows else 1
    if scores not in _MOST_BINS:
        raise ValueError(
            f"only a distribution of one or two scores can be drawn, and this has {scores}"
        )
    ax = axes_for(ax, *((6, 2.8) if scores == 1 else (5.2, 4.2)))
    names = score_names(given_names, scores)
    binned = histogram(rows, digits, names, _MOST_BINS[scores]) if rows else None
    if binned is None or not binned.counts:
        say_nothing_to_draw(ax)
    elif scores == 1:
        _bars(binned, ax)
    else:
        _heat_map(binned, ax)
    return ax


def _power_to_divide_by(largest: int) -> int:
    digits = int(math.log10(max(largest, 1)))
    return digits if digits > _MOST_DIGITS else 0


def _in_units(name: str, power: int) -> str:
    return f"{name} / 1e{power}" if power else name


def _edges(bins: Bins, axis: Axis, note: str = "") -> NDArray[np.float64]:
    """Those of the bins. It also gives the axis its label and its ticks."""
    from matplotlib.ticker import MaxNLocator

    # Floats cannot tell apart values that are close together and far from 0.
    origin = bins.first if abs(bins.first) > 2**40 * bins.width else 0
    offset = written(abs(origin), bins.digits, exact_number)
    name = f"{bins.name} {'-+'[origin < 0]} {offset}" if origin else bins.name
    power = _power_to_divide_by(abs(bins.first - origin) + bins.size * bins.width)
    axis.set_label_text(_in_units(name, power) + f"\n({note})" * bool(note), parse_math=False)
    is_whole = not (power or bins.digits)
    axis.set_major_locator(MaxNLocator("auto", integer=is_whole, min_n_ticks=1, steps=[1, 2, 5]))
    start, unit = 2 * (bins.first - origin) - bins.step, 2 * 10 ** (power + bins.digits)
    return np.array([(start + 2 * index * bins.width) / unit for index in range(bins.size + 1)])


def _array(binned: Histogram, power: int) -> NDArray[np.float64]:
    """NaN where there is no object."""
    array = np.full([bins.size for bins in binned.bins], np.nan)
    for cell, count in binned.counts.items():
        array[cell] = count / 10**power
    return array


def _bars(binned: Histogram, ax: Axes) -> None:
    power = _power_to_divide_by(max(map(abs, binned.counts.values())))
    heights = np.nan_to_num(_array(binned, power))
    edges = _edges(binned.bins[0], ax.xaxis, binned.note)
    if len(heights) <= _MOST_BARS:
        ax.bar((edges[:-1] + edges[1:]) / 2, heights, 0.8 * np.diff(edges), color=SHADES[1])
    else:
        ax.stairs(heights, edges, fill=True, color=SHADES[1], edgecolor=SHADES[1], linewidth=0.5)
    ax.set_ylabel(_in_units("count", power))


def _heat_map(binned: Histogram, ax: Axes) -> None:
    from matplotlib.colors import LogNorm

    power = _power_to_divide_by(max(map(abs, binned.counts.values())))
    heats, label = _array(binned, power), _in_units("count", power)
    norm = LogNorm() if binned.is_logarithmic and not power else None
    if binned.is_logarithmic and power:
        # Their range may be too wide for a float, but not that of their logarithms.
        label = "log10 of the count"
        for cell, count in binned.counts.items():
            heats[cell] = math.log10(count)
    xs, ys = _edges(binned.bins[0], ax.xaxis, binned.note), _edges(binned.bins[1], ax.yaxis)
    extent = xs[0], xs[-1], ys[0], ys[-1]
    image = ax.imshow(
        heats.T,
        shades_map(),
        norm,
        aspect="auto",
        interpolation="none",
        origin="lower",
        extent=extent,
    )
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label=label)
