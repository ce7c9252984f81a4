"""The first objects of a family, side by side."""

from __future__ import annotations

from .._core import LimitError
from .._spec import Spec
from . import svg, terminal, words
from .charset import printable
from .excerpt import start
from .scene import fitting_unit
from .table import heading_html, remarks
from .views import view_of

MOST_OBJECTS = 2000
_PICTURE_ROOM = 330, 220


class Gallery:
    """What `show` returns: pictures in a notebook, and text anywhere else."""

    def __init__(self, spec: Spec, limit: int) -> None:
        if limit > MOST_OBJECTS and spec.listing.size_at_most(MOST_OBJECTS + 1) > MOST_OBJECTS:
            raise LimitError(
                f"a gallery holds at most {MOST_OBJECTS:,} objects; "
                "lower the limit, or use plot() for the strip picture"
            )
        self._view = view_of(spec)
        self._excerpt = start(self._view, min(limit, MOST_OBJECTS))

    def __repr__(self) -> str:
        view, excerpt = self._view, self._excerpt
        drawings = view.drawings(excerpt.head)
        digits = len(str(len(drawings) - 1))
        blocks = []
        for entry, (lines, _) in zip(excerpt.head, drawings, strict=True):
            caption = f"{entry.position:>{digits}}:{words.as_text(view.tokens(entry))}"
            blocks.append([caption, *(" " * (digits + 2) + line for line in lines)])
        notes = remarks(view, excerpt, "[ ]", [note for _, note in drawings])
        title = f"{view.title()}: {excerpt.size}"
        lines = [title, *terminal.side_by_side(blocks), *[""] * bool(notes), *notes]
        return printable("\n".join(lines))

    def _repr_html_(self) -> str:
        view, excerpt = self._view, self._excerpt
        scenes = view.scenes(excerpt.head, small=False)
        unit = fitting_unit(scenes, view.units[1], *_PICTURE_ROOM)
        # Equal widths make the cards line up in columns.
        width = round(max((scene.width for scene in scenes), default=0) * unit) + 4
        cards = [
            f'<div style="min-width:{width}px;text-align:center">'
            f'<div style="opacity:.8">{entry.position}</div>'
            f'<div style="margin-bottom:4px">{words.as_html(view.tokens(entry))}</div>'
            f"{svg.render(scene, unit, f'the object at {entry.position}')}</div>"
            for entry, scene in zip(excerpt.head, scenes, strict=True)
        ]
        notes = remarks(view, excerpt, "marked", [scene.note for scene in scenes])
        return svg.page(
            heading_html(view, excerpt),
            '<div style="display:flex;flex-wrap:wrap;gap:14px 26px;margin:8px 0">',
            *cards,
            "</div>",
            *map(svg.remark, notes),
        )
