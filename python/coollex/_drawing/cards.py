"""What a gallery shows: as text, in a notebook, and as a sheet for the other renderers."""

from __future__ import annotations

import textwrap
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from . import axes, svg, terminal, tikz, words
from .charset import printable
from .excerpt import Excerpt
from .scene import Scene, fitting_unit
from .sheet import COLUMN_GAP, FONT, ROW_GAP, Card, blank_for, card_width, sheet_of, sheet_on
from .table import footing_html, heading_html, key_and_remarks, remarks
from .views import Entry, View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PICTURE_ROOM = 330, 300
_CAPTION_COLUMNS = 22


def _caption(entry: Entry) -> str:
    return str(entry.position) if entry.caption is None else entry.caption


class Cards(NamedTuple):
    view: View
    excerpt: Excerpt

    @property
    def _title(self) -> str:
        return f"{self.view.title()}: {self.excerpt.size}"

    def text(self) -> str:
        view, entries = self.view, self.excerpt.head
        drawings = view.drawings(entries)
        digits = len(str(len(drawings) - 1))
        headings, pictures = [], []
        for entry, (lines, _) in zip(entries, drawings, strict=True):
            word = words.as_text(view.tokens(entry))
            if entry.caption is None:
                headings.append([f"{entry.position:>{digits}}:{word}"])
                pictures.append([" " * (digits + 2) + line for line in lines])
            else:
                columns = max(_CAPTION_COLUMNS, *map(len, [word, *lines]))
                headings.append([*textwrap.wrap(entry.caption, columns), word.lstrip()])
                pictures.append(lines)
        notes = remarks(view, self.excerpt, "[ ]", [note for _, note in drawings])
        bands = terminal.side_by_side(headings, pictures)
        return printable("\n".join([self._title, *bands, *[""] * bool(notes), *notes]))

    def _drawn(self) -> tuple[list[Card], float, list[str], Scene | None]:
        """The cards, their pixels to a unit, and the notes and the key that stand under them."""
        view, entries = self.view, self.excerpt.head
        scenes = view.scenes(entries, small=False)
        cards = [
            Card(scene, _caption(entry), view.tokens(entry))
            for entry, scene in zip(entries, scenes, strict=True)
        ]
        unit = fitting_unit(scenes, view.units[1], *_PICTURE_ROOM)
        key, notes = key_and_remarks(view, self.excerpt, scenes)
        return cards, unit, notes if cards else ["nothing to draw"], key

    def html(self) -> str:
        cards, unit, notes, key = self._drawn()
        # Cards of one width line up in columns. In a row they stand on the last line of their
        # text, so the pictures start at one height however long the captions are.
        width = card_width(cards, unit, blank_for(cards))
        style = (
            f"display:inline-block;width:{width}px;max-width:100%;"
            f"margin:0 {COLUMN_GAP}px {ROW_GAP}px 0;font-size:{FONT:g}px;"
            "text-align:center;overflow-wrap:anywhere;text-wrap:balance"
        )
        compact = words.is_compact(card.tokens for card in cards)
        blocks = [
            f'<div style="{style}"><div style="opacity:.8">{escape(caption)}</div>'
            f'<div style="margin-bottom:4px">{words.as_html(tokens, compact)}</div>'
            f"{svg.inline(scene, unit, f'object {number} of the gallery', 'margin:auto')}</div>"
            for number, (scene, caption, tokens) in enumerate(cards)
        ]
        return svg.page(
            heading_html(self.view, self.excerpt),
            f'<div style="margin-top:8px">{"".join(blocks)}</div>',
            footing_html(key, notes),
        )

    def to_svg(self, columns: int | None) -> str:
        return svg.document(sheet_of(*self._drawn(), columns), self._title)

    def to_tikz(self, columns: int | None) -> str:
        return tikz.picture(sheet_on(tikz.PAGE_IN_PIXELS, *self._drawn(), columns), self._title)

    def plot(self, columns: int | None, keywords: dict[str, Any]) -> Figure:
        sheet = sheet_of(*self._drawn(), columns)
        return cast("Figure", axes.draw(sheet, "sheet", None, keywords).figure)
