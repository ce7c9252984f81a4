"""Sheets as TikZ pictures that need no library, and users' text as LaTeX that stays text."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeVar

from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Pen, Point, Scene

T = TypeVar("T")

#: In points: the text area of the class `article`.
_PAGE = 340, 540
#: Points to a pixel. Sheets are laid out for text of 7 points, and shrink more only if they must.
_LARGEST_SCALE, _READABLE_SCALE, _LEAST_SCALE = 0.7, 0.52, 0.35
PAGE_IN_PIXELS = _PAGE[0] / _READABLE_SCALE, _PAGE[1] / _READABLE_SCALE
#: TeX has no longer length.
_LONGEST = 16_000
_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}
_POINTS_TO_A_LINE = 6
#: TikZ takes more than linear time over one path.
_SHAPES_TO_A_COMMAND = 40

#: Unicode names these as LaTeX does, except for the lambda, which it spells "lamda".
_GREEK = {
    char: unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA").lower()
    for char in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
}
_MATH = {
    **{char: name.title() if char.isupper() else name for char, name in _GREEK.items()},
    **{"ε": "varepsilon", "ς": "varsigma", "\N{MULTIPLICATION SIGN}": "times", "±": "pm"},
    **{"→": "rightarrow", "←": "leftarrow", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx"},
    **{"·": "cdot", "∞": "infty"},
}
#: The combining accents that the default font has.
_ACCENTS = {
    **{"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u"},
    **{"\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"},
}
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_LATEX = {
    **{char: rf"\ensuremath{{\{name}}}" for char, name in _MATH.items()},
    **{char: rf"\{name}{{}}" for char, name in _LETTERS.items()},
    **{char: f"\\{char}" for char in "%&#"},
    # The default text font lacks these, or has others in their places. The typewriter font has all.
    **{char: rf"\texttt{{\symbol{{{ord(char)}}}}}" for char in '\\{}$_^~<>|"'},
    # Braces keep these from joining their neighbours in a ligature.
    **{char: f"{char}{{}}" for char in "-`'!?"},
    "…": r"\dots{}",
    "\N{MINUS SIGN}": r"\ensuremath{-}",
    "\N{EN DASH}": r"\textendash{}",
    "\N{EM DASH}": r"\textemdash{}",
}


def _character(char: str) -> str:
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    # XeTeX and LuaTeX know any character by its number. pdfTeX would stop, so it gets the number.
    return rf"\ifdefined\Umathcode\symbol{{{ord(char)}}}\else[U+{ord(char):04X}]\fi{{}}"


def latex(text: str) -> str:
    """ASCII that prints as `text`, and holds no markup of the user's."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _colour(code: str) -> str:
    return f"coollex{code[1:].upper()}"


def _paint(pen: Pen) -> list[str]:
    """Ink has no colour of its own, and so takes that of the text."""
    opacity = [f"opacity={OPACITY[pen]}"] * (OPACITY[pen] < 1)
    return [_colour(MARK_COLOUR)] * (pen == "mark") + opacity


def _font(points: float) -> list[str]:
    """The default font comes only in whole sizes from 5."""
    whole = max(5, round(points))
    smaller = [f"scale={points / whole:.2f}"] * (points < 4.5)
    return [rf"font=\fontsize{{{whole}}}{{{whole}}}\selectfont", *smaller]


def _command(name: str, options: list[str]) -> str:
    return f"\\{name}[{', '.join(options)}]" if options else f"\\{name}"


def _batches(values: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (values[start : start + size] for start in range(0, len(values), size))


def picture(sheet: Scene, title: str) -> str:
    """A `tikzpicture` in points."""
    fitting = min(_PAGE[0] / sheet.width, _PAGE[1] / sheet.height, _LARGEST_SCALE)
    scale = min(max(fitting, _LEAST_SCALE), _LONGEST / max(sheet.width, sheet.height))

    def length(pixels: float) -> str:
        return f"{round(pixels * scale, 2) + 0:g}"

    def at(point: Point) -> str:
        return f"({length(point[0])},{length(point[1])})"

    # TeX's memory goes by the number of commands, so what is painted alike shares one.
    boxes, strokes, dots, labels = layers = [defaultdict[str, list[str]](list) for _ in range(4)]
    for (x, y), width, height, pen in sheet.boxes:
        rectangle = f"{at((x, y))} rectangle {at((x + width, y + height))}"
        boxes[_command("fill", _paint(pen))].append(rectangle)
    for points, pen in sorted(sheet.lines, key=lambda line: PENS.index(line.pen)):
        weight = [f"line width={length(sheet.stroke * WEIGHT[pen])}pt"] * (pen != "ink")
        pieces = (" -- ".join(map(at, piece)) for piece in _batches(points, _POINTS_TO_A_LINE))
        strokes[_command("draw", _paint(pen) + weight)].append("\n    -- ".join(pieces))
    for centre, radius, pen, filled, colour in sorted(
        sheet.dots, key=lambda it: PENS.index(it.pen)
    ):
        paint = _paint(pen) + [f"fill={_colour(colour)}"] * bool(colour)
        circle = f"{at(centre)} circle[radius={length(radius)}]"
        dots[_command("fill" if filled else "draw", paint)].append(circle)
    for (x, y), text, size, align, colour in sheet.labels:
        options = [f"anchor={_ANCHORS[align]}", *_font(size * scale)]
        options += [f"text={_colour(colour)}"] * bool(colour)
        node = f"{at((x, y - 0.35 * size))} node {{{latex(text)}}}"
        labels[_command("path", [f"nodes={{{', '.join(options)}}}"])].append(node)

    commands = [pair for layer in layers for pair in layer.items()]
    codes = {MARK_COLOUR, *(it[-1] for it in (*sheet.dots, *sheet.labels))}
    style = f"line width={length(sheet.stroke)}pt, line cap=round, line join=round, inner sep=0"
    lines = [
        f"% {title.encode('ascii', 'backslashreplace').decode()}",
        rf"\begin{{tikzpicture}}[x=1pt, y=1pt, {style}]",
        *(
            rf"  \definecolor{{{_colour(code)}}}{{HTML}}{{{code[1:].upper()}}}"
            for code in sorted(codes)
            if code and any(_colour(code) in command for command, _ in commands)
        ),
        rf"  \useasboundingbox (0,0) rectangle {at((sheet.right, sheet.bottom))};",
        *(
            "\n    ".join([f"  {command}", *batch]) + ";"
            for command, paths in commands
            for batch in _batches(paths, _SHAPES_TO_A_COMMAND)
        ),
        r"\end{tikzpicture}",
    ]
    return "\n".join(lines) + "\n"
