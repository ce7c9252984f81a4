"""Scenes as SVG, in the colour of the text around them, and the HTML that holds them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import groupby
from urllib.parse import quote

from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Pen, Point, Scene
from .sheet import in_pixels

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
#: An image cannot see the colour of the page. This has a contrast of over 4 with white and black.
INK_FOR_ANY_PAGE = "#7b7b7b"


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _paint(attribute: str, pen: Pen) -> str:
    colour = MARK_COLOUR if pen == "mark" else "currentColor"
    opacity = "" if OPACITY[pen] == 1 else f' opacity="{OPACITY[pen]}"'
    return f'{attribute}="{colour}"{opacity}'


def _pair(point: Point) -> str:
    return f"{_number(point[0])} {_number(-point[1])}"


def _elements(sheet: Scene) -> str:
    # All that shares its paint and its width is one element, which keeps saved notebooks small.
    # The flag puts dots over lines.
    strokes: dict[tuple[bool, Pen, float, str], list[str]] = defaultdict(list)
    fills: dict[Pen, list[str]] = defaultdict(list)
    for points, pen in sheet.lines:
        strokes[False, pen, sheet.stroke * WEIGHT[pen], ""].append(
            "M" + "L".join(map(_pair, points))
        )
    for (x, y), radius, pen, filled, colour in sheet.dots:
        if filled:
            strokes[True, pen, 2 * radius, ""].append(f"M{_pair((x, y))}h0")
        else:
            r = round(radius, 1)
            arcs = f"a{r:g} {r:g} 0 0 0 {2 * r:g} 0a{r:g} {r:g} 0 0 0 -{2 * r:g} 0"
            strokes[True, pen, sheet.stroke, colour].append(f"M{_pair((x - r, y))}{arcs}")
    for at, wide, high, pen in sheet.boxes:
        fills[pen].append(f"M{_pair(at)}h{_number(wide)}v-{_number(high)}h-{_number(wide)}z")

    parts = [f'<path {_paint("fill", pen)} d="{"".join(d)}"/>' for pen, d in fills.items()]
    for key in sorted(strokes, key=lambda key: (key[0], PENS.index(key[1]))):
        _, pen, weight, colour = key
        paint = _paint("stroke", pen) + f' fill="{colour}"' * bool(colour)
        parts.append(
            f'<path {paint} stroke-width="{_number(weight)}" d="{"".join(strokes[key])}"/>'
        )
    for (size, align, colour), labels in groupby(sheet.labels, key=lambda label: label[2:]):
        parts.append(
            f'<g fill="{colour or "currentColor"}" font-family="sans-serif" '
            f'font-size="{_number(size)}" text-anchor="{_ANCHORS[align]}">'
        )
        for (x, y), text, *_ in labels:
            baseline = _number(0.35 * size - y)
            parts.append(f'<text x="{_number(x)}" y="{baseline}">{escape(text)}</text>')
        parts.append("</g>")
    return "".join(parts)


def _root(sheet: Scene, attributes: str, content: str) -> str:
    width, height = math.ceil(sheet.width), math.ceil(sheet.height)
    return (
        f'<svg {attributes} width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'fill="none" stroke-linecap="round" stroke-linejoin="round">{content}</svg>'
    )


_NAMESPACE = 'xmlns="http://www.w3.org/2000/svg"'


def document(sheet: Scene, title: str) -> str:
    """A whole file. It is ASCII, so that it can be written in any encoding.

    An image cannot see the page that it is on, so it brings its own paper.
    """
    paper = '<rect width="100%" height="100%" fill="#ffffff"/>'
    content = f"<title>{escape(title)}</title>{paper}{_elements(sheet)}"
    text = _root(sheet, f'{_NAMESPACE} role="img" color="#000000"', content)
    return text.encode("ascii", "xmlcharrefreplace").decode() + "\n"


def image(file: str, description: str, style: str = "") -> str:
    source = f"data:image/svg+xml,{quote(file, safe=' =/:')}"
    return f'<img loading="lazy" alt="{escape(description)}" {style} src="{source}"/>'


def inline(scene: Scene, unit: float, description: str, style: str = "") -> str:
    """For a notebook. `unit` is the length of a unit of x in pixels.

    Where Jupyter does not trust a notebook, it drops the tags of an SVG and keeps what is between
    them. So the picture holds an image of itself that shows only then, and its loose labels have
    a font of size 0.
    """
    sheet = in_pixels(scene, unit)
    elements, style = _elements(sheet), f'style="display:block;{style}"'
    file = _root(sheet, f'{_NAMESPACE} color="{INK_FOR_ANY_PAGE}"', elements)
    stand_in = f"<desc>{image(file, description, style)}</desc>"
    picture = _root(
        sheet, f'role="img" aria-label="{escape(description)}" {style}', stand_in + elements
    )
    return f'<div style="font-size:0;line-height:0">{picture}</div>'


def code(html: str) -> str:
    return f'<span style="font-family:monospace">{html}</span>'


def remark(text: str) -> str:
    return f'<div style="font-size:90%;opacity:.8">{escape(text)}</div>' if text else ""


def table(head: str, rows: Sequence[str]) -> str:
    # Jupyter centres a table and gives its columns equal widths unless told otherwise.
    return (
        '<table style="margin:4px 0;table-layout:auto;font-size:inherit;color:inherit">'
        f"<thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
    )


def page(*parts: str) -> str:
    # Without these classes, Jupyter would typeset whatever lies between two items' dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
