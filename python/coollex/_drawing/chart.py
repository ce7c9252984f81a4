"""A distribution on Matplotlib axes, at its own values, so that users can draw over it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .axes import axes_for, fitted, round_ticks, say_nothing_to_draw, shades_map
from .histogram import Bins, Histogram, histogram, score_names, sorted_rows, written

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.patches import Patch

#: In inches, by the number of scores.
SIZES = {1: (6, 2.8), 2: (5.2, 4.2)}
_MOST_BINS = {1: 5000, 2: 300}
#: More are drawn as one outline, since bars that are thinner than a pixel show false patterns.
_MOST_BARS = 120
#: Past this many digits, Matplotlib's own sums and products may not fit a float.
_MOST_DIGITS = 100


def plot(
    counts: Mapping[Any, Any],
    given_names: Sequence[str],
    ax: Axes | None,
    density: bool,
    keywords: dict[str, Any],
) -> Axes:
    rows, digits = sorted_rows(counts)
    scores = len(rows[0][0]) if rows else 1
    if scores not in SIZES:
        raise ValueError(f"only one or two scores can be drawn, and this has {scores}")
    ax = axes_for(ax, *SIZES[scores])
    # A few values have a bar each, however far apart. But a density needs bins that they fill.
    most = math.inf if scores == 1 and len(rows) <= _MOST_BARS else _MOST_BINS[scores]
    most = min(most, _MOST_BARS + 2 * len(rows)) if density else most
    binned = histogram(rows, digits, score_names(given_names, scores), most) if rows else None
    if binned is None or not binned.counts:
        say_nothing_to_draw(ax)
    else:
        (_bars if scores == 1 else _heat_map)(binned, ax, density, keywords)
    return ax


def _power_to_divide_by(largest: int) -> int:
    digits = int(math.log10(max(largest, 1)))
    return digits if digits > _MOST_DIGITS else 0


def _in_units(name: str, power: int) -> str:
    return f"{name} / 1e{power}" if power else name


def _axis(bins: Bins, ax: Axes, axis: Axis, note: str = "") -> Callable[[int], float]:
    """Gives the axis its label and its ticks, and returns where the bin of an index begins."""
    # Floats cannot tell apart values that are close together and far from 0.
    origin = bins.first if abs(bins.first) > 2**40 * bins.width else 0
    offset = f" {'-+'[origin < 0]} {written(abs(origin), bins.digits)}" if origin else ""
    power = _power_to_divide_by(abs(bins.first - origin) + bins.size * bins.width)
    label = _in_units(bins.name + offset, power) + note
    axis.set_label_text(fitted(label, ax, axis is ax.yaxis), parse_math=False)
    round_ticks(axis, are_whole=not (power or bins.digits))
    start, unit = 2 * (bins.first - origin) - bins.step, 2 * 10 ** (power + bins.digits)
    return lambda index: (start + 2 * index * bins.width) / unit


def _heights(binned: Histogram, density: bool) -> tuple[dict[tuple[int, ...], float], str]:
    """What is drawn for each bin, and its name."""
    if density:
        area = sum(map(abs, binned.counts.values())) * math.prod(bins.width for bins in binned.bins)
        steps = 10 ** sum(bins.digits for bins in binned.bins)
        return {cell: count * steps / area for cell, count in binned.counts.items()}, "density"
    power = _power_to_divide_by(max(map(abs, binned.counts.values())))
    spans = " by ".join(written(bins.width, bins.digits) for bins in binned.bins)
    name = _in_units("count", power) + f" in bins of {spans}" * any(
        it.each > 1 for it in binned.bins
    )
    return {cell: count / 10**power for cell, count in binned.counts.items()}, name


def _bars(binned: Histogram, ax: Axes, density: bool, keywords: dict[str, Any]) -> None:
    (bins,), (heights, name) = binned.bins, _heights(binned, density)
    indices = [index for (index,) in heights]
    has_bars = bins.each == 1 and len(indices) <= _MOST_BARS
    is_crowded = has_bars and any(200 * (b - a) < bins.size for a, b in pairwise(indices))
    edge = _axis(bins, ax, ax.xaxis, f" ({len(indices)} values, some touching)" * is_crowded)
    if has_bars or keywords.keys() & {"log", "width", "bottom"}:
        middles = [(edge(index) + edge(index + 1)) / 2 for index in indices]
        style = {"width": 0.8 * (edge(1) - edge(0)), "snap": False, **keywords}
        patches: Sequence[Patch] = ax.bar(middles, list(heights.values()), **style).patches
    else:
        every = [heights.get((index,), 0) for index in range(bins.size)]
        edges = list(map(edge, range(bins.size + 1)))
        patches = [ax.stairs(every, edges, **{"fill": True, **keywords})]
    if bins.size > _MOST_BARS and not keywords.keys() & {"edgecolor", "ec", "fill"}:
        # An outline keeps what is thinner than a pixel in sight.
        line = keywords.get("lw", keywords.get("linewidth", 2 if has_bars else 0.5))
        for patch in patches:
            patch.set(edgecolor=patch.get_facecolor(), linewidth=line)
    if name == "count" and ax.get_yscale() == "linear":
        round_ticks(ax.yaxis)
    ax.set_ylabel(fitted(name, ax, is_upright=True))


def _heat_map(binned: Histogram, ax: Axes, density: bool, keywords: dict[str, Any]) -> None:
    (across, up), (heights, name) = binned.bins, _heights(binned, density)
    style: dict[str, Any] = {"cmap": shades_map(ax), "aspect": "auto", "interpolation": "none"}
    is_wide = max(binned.counts.values()) > 100 * min(binned.counts.values()) > 0
    if is_wide and "1e" in name:
        # Their range may be too wide for a float, but not that of their logarithms.
        heights = {cell: math.log10(count) for cell, count in binned.counts.items()}
        name = "log10 of the count"
    elif is_wide and "vmin" not in keywords:
        style["norm"] = "log"
    heats = np.full((up.size, across.size), np.nan)
    for (x, y), height in heights.items():
        heats[y, x] = height
    x_edge, y_edge = _axis(across, ax, ax.xaxis), _axis(up, ax, ax.yaxis)
    extent = x_edge(0), x_edge(across.size), y_edge(0), y_edge(up.size)
    image = ax.imshow(heats, origin="lower", extent=extent, **style | keywords)
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label=fitted(name, ax, is_upright=True))
