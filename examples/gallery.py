"""Make the README's picture from the galleries that a notebook would show.

Run as: python examples/gallery.py docs/images/gallery.svg
"""

import sys
from pathlib import Path
from xml.etree import ElementTree

import coollex as cl

COLUMNS, COLUMN_WIDTH, LEFT = 7, 138, 20
WIDTH = 2 * LEFT + COLUMNS * COLUMN_WIDTH
INK, MARK = "#1f2328", "#e2590b"


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{INK}" {style}>{content}</text>'


def main(target: Path) -> None:
    parts, y = [], 10
    families = cl.DyckWords(4), cl.OrderedTrees(5), cl.Necklaces(8, ones=4)
    # The trees have the same words as the paths.
    for family, words in zip(families, (families[0], families[0], families[2]), strict=True):
        parts.append(text(LEFT, y + 22, repr(family), 'font-weight="bold"'))
        gallery = ElementTree.fromstring(family.show(limit=COLUMNS)._repr_html_())
        pictures = list(gallery.iter("svg"))
        moves = zip(pictures, words, words.cursor(), strict=False)
        for column, (picture, word, (source, _)) in enumerate(moves):
            middle = LEFT + (column + 0.5) * COLUMN_WIDTH
            for position, symbol in enumerate(word):
                x = middle + (position - (len(word) - 1) / 2) * 13
                parts.append(text(x, y + 48, str(symbol), 'text-anchor="middle"'))
                if position == source:
                    parts.append(
                        f'<rect x="{x - 6.5:g}" y="{y + 34}" width="13" height="18" rx="3" '
                        f'fill="none" stroke="{MARK}" stroke-width="2"/>'
                    )
            picture.set("x", f"{middle - int(picture.attrib['width']) / 2:g}")
            picture.set("y", str(y + 58))
            parts.append(ElementTree.tostring(picture, encoding="unicode"))
        y += 64 + max(int(picture.attrib["height"]) for picture in pictures)
    parts.append(text(LEFT, y + 18, "marked: what moves next", 'font-size="12"'))
    height = y + 34
    # An image cannot see the colours of the page that it is on, so it brings its own background.
    target.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" color="{INK}" font-family="monospace" font-size="14">\n'
        f'<rect width="{WIDTH}" height="{height}" rx="10" fill="#f8f9fb"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "gallery.svg"))
