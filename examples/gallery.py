"""Make the README's picture: three galleries, one under another.

Run as: python examples/gallery.py docs/images/gallery.svg
"""

import sys
from pathlib import Path
from xml.etree import ElementTree

import coollex as cl

COLUMNS, MARGIN, HEADING = 7, 20, 40


def main(target: Path) -> None:
    parts, width, y = [], 0, 0
    for family in cl.DyckWords(4), cl.OrderedTrees(5), cl.Necklaces(8, ones=4):
        picture = family[:COLUMNS].show().to_svg(columns=COLUMNS)
        size = ElementTree.fromstring(picture).attrib
        y += HEADING
        parts.append(f'<text x="{MARGIN}" y="{y - 10}" font-weight="bold">{family!r}</text>')
        parts.append(f'<g transform="translate({MARGIN} {y})">{picture}</g>')
        width, y = max(width, int(size["width"]) + 2 * MARGIN), y + int(size["height"])
    height = y + MARGIN // 2
    target.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" color="#1f2328" font-family="monospace" font-size="14">\n'
        f'<rect width="{width}" height="{height}" rx="10" fill="#ffffff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "gallery.svg"))
