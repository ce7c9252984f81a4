"""Scenes as inline SVG, in the colour of the text around them, and the HTML that holds them."""

from __future__ import annotations

from collections import defaultdict
from html import escape

from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Pen, Point, Scene

# Room for the strokes at the edge, which do not shrink with the scene.
_PADDING = 2


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _paint(attribute: str, pen: Pen) -> str:
    colour = MARK_COLOUR if pen == "mark" else "currentColor"
    opacity = "" if OPACITY[pen] == 1 else f' opacity="{OPACITY[pen]}"'
    return f'{attribute}="{colour}"{opacity}'


def render(scene: Scene, unit: float, description: str) -> str:
    """`unit` is the length of a unit of x in pixels."""

    def pixels(point: Point) -> tuple[float, float]:
        x, y = point[0] - scene.left, (scene.top - point[1]) * scene.aspect
        return x * unit + _PADDING, y * unit + _PADDING

    def pair(point: Point) -> str:
        return " ".join(map(_number, pixels(point)))

    # All that shares a pen and a width is one element, which keeps saved notebooks small.
    # The flag puts dots over lines.
    thickness = min(max(unit / 11, 1.1), 1.8)
    strokes: dict[tuple[bool, Pen, float], list[str]] = defaultdict(list)
    fills: dict[Pen, list[str]] = defaultdict(list)
    for points, pen in scene.lines:
        strokes[False, pen, thickness * WEIGHT[pen]].append("M" + "L".join(map(pair, points)))
    for (x, y), radius, pen, filled in scene.dots:
        if filled:
            strokes[True, pen, 2 * radius * unit].append(f"M{pair((x, y))}h0")
        else:
            r, across = _number(radius * unit), _number(2 * radius * unit)
            arcs = f"a{r} {r} 0 0 0 {across} 0a{r} {r} 0 0 0 -{across} 0"
            strokes[True, pen, thickness].append(f"M{pair((x - radius, y))}{arcs}")
    for at, wide, high, pen in scene.boxes:
        across, up = _number(wide * unit), _number(high * unit * scene.aspect)
        fills[pen].append(f"M{pair(at)}h{across}v-{up}h-{across}z")

    parts = [f'<path {_paint("fill", pen)} d="{"".join(d)}"/>' for pen, d in fills.items()]
    for is_dot, pen, weight in sorted(strokes, key=lambda key: (key[0], PENS.index(key[1]))):
        paint, d = _paint("stroke", pen), strokes[is_dot, pen, weight]
        parts.append(f'<path {paint} stroke-width="{_number(weight)}" d="{"".join(d)}"/>')
    if scene.labels:
        parts.append(
            f'<g fill="currentColor" font-family="sans-serif" font-size="{_number(unit / 3)}" '
            'text-anchor="middle">'
        )
        for at, text in scene.labels:
            left, top = map(_number, pixels(at))
            parts.append(f'<text x="{left}" y="{top}" dy=".35em">{escape(text)}</text>')
        parts.append("</g>")
    width, height = (round(side * unit) + 2 * _PADDING for side in (scene.width, scene.height))
    return (
        f'<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="none" '
        f'stroke-linecap="round" stroke-linejoin="round" role="img" '
        f'aria-label="{escape(description)}" style="vertical-align:middle">{"".join(parts)}</svg>'
    )


def code(html: str) -> str:
    return f'<span style="font-family:monospace">{html}</span>'


def remark(text: str) -> str:
    return f'<div style="font-size:90%;opacity:.8">{escape(text)}</div>' if text else ""


def page(*parts: str) -> str:
    # Without these classes, Jupyter would typeset whatever lies between two items' dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
