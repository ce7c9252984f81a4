"""A family as its size and a table of its first and last objects."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from .._spec import Spec
from . import svg, words
from .charset import printable
from .excerpt import Excerpt, ends
from .scene import Scene, fitting_unit
from .views import View, view_of

_PICTURE_ROOM = 330, 84


def remarks(
    view: View, excerpt: Excerpt, mark: str, cuts: Sequence[str] = (), scales: Sequence[str] = ()
) -> list[str]:
    """What stands under a table or gallery. `mark` says how a mark looks."""
    is_marked = any(entry.move.marked for entry in excerpt.entries)
    lines = [f"{mark}: {view.legend}" if is_marked else "", *dict.fromkeys(scales), excerpt.note]
    if distinct := set(filter(None, cuts)):
        lines.append(f"pictures {distinct.pop()}" if len(distinct) == 1 else "pictures cut short")
    return [line for line in lines if line]


def key_and_remarks(
    view: View, excerpt: Excerpt, scenes: Sequence[Scene]
) -> tuple[Scene | None, list[str]]:
    key = view.key(excerpt.entries)
    cuts, scales = [scene.note for scene in scenes], [scene.scale for scene in scenes]
    return key, [*(key.notes if key else ()), *remarks(view, excerpt, "marked", cuts, scales)]


def footing_html(key: Scene | None, notes: Sequence[str]) -> str:
    picture = svg.inline(key, key.least_unit, "the key to the beads") if key else ""
    return picture + "".join(map(svg.remark, notes))


def heading_html(view: View, excerpt: Excerpt) -> str:
    return f"<div><b>{svg.code(escape(view.title()))}</b>: {excerpt.size}</div>"


def text(spec: Spec) -> str:
    view = view_of(spec)
    excerpt = ends(view)
    lines = [f"{view.title()}: {excerpt.size}"]
    if entries := excerpt.entries:
        sketches = view.sketches(entries)
        rows = [["rank", *(f" {it}" for it in view.headings), "picture" * any(sketches)]]
        for entry, sketch in zip(entries, sketches, strict=True):
            rows.append([str(entry.position), *map(words.as_text, view.cells(entry)), sketch])
        if excerpt.has_gap:
            rows.insert(1 + len(excerpt.head), ["⋮", *[""] * (len(rows[0]) - 1)])
        left, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines += [
            " ".join([rank.rjust(left), *map(str.ljust, cells, widths)]).rstrip()
            for rank, *cells in rows
        ]
    return printable("\n".join(lines + remarks(view, excerpt, "[ ]")))


def html(spec: Spec) -> str:
    view = view_of(spec)
    excerpt = ends(view)
    entries = excerpt.entries
    scenes = view.scenes(entries, small=True)
    unit = fitting_unit(scenes, view.units[0], *_PICTURE_ROOM)

    def row(tag: str, rank: str, *cells: str) -> str:
        start = f'<{tag} style="text-align:left;padding:2px 10px">'
        return f"<tr><{tag}>{rank}</{tag}>{''.join(f'{start}{it}</{tag}>' for it in cells)}</tr>"

    compact = words.is_compact(cell for entry in entries for cell in view.cells(entry))
    rows = [
        row(
            "td",
            str(entry.position),
            *(words.as_html(cell, compact) for cell in view.cells(entry)),
            # Jupyter would narrow the picture to nothing, and it is the word that should give way.
            svg.inline(scene, unit, f"the object at {entry.position}", "max-width:none"),
        )
        for entry, scene in zip(entries, scenes, strict=True)
    ]
    if excerpt.has_gap:
        rows.insert(len(excerpt.head), row("td", "⋮", *[""] * (len(view.headings) + 1)))
    table = svg.table(row("th", "rank", *map(escape, view.headings), "picture"), rows)
    footing = footing_html(*key_and_remarks(view, excerpt, scenes))
    return svg.page(heading_html(view, excerpt), table if entries else "", footing)
