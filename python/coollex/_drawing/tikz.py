"""Sheets as TikZ pictures that need no library, and users' text as LaTeX that stays text."""

from __future__ import annotations

import unicodedata
from itertools import groupby

from .scene import MARK_COLOUR, OPACITY, PENS, WEIGHT, Pen, Point, Scene

#: In points: the text area of the class `article`.
_PAGE = 340, 540
#: Points to a pixel. A picture shrinks to fit the page, but not until its text cannot be read.
_LARGEST_SCALE, _LEAST_SCALE = 0.7, 0.35
#: TeX has no longer length.
_LONGEST = 16_000
_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}
_POINTS_TO_A_LINE = 6

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon phi chi psi omega"
_MATH = {
    **dict(zip("αβγδεζηθικλμνξ", _GREEK.split(), strict=True)),
    **dict(zip("πρςστυφχψω", _MORE_GREEK.split(), strict=True)),
    **{"Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi"},
    **{"Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "ε": "varepsilon"},
    **{"→": "rightarrow", "←": "leftarrow", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx"},
    **{"\N{MULTIPLICATION SIGN}": "times", "±": "pm", "·": "cdot", "∞": "infty"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LETTERS = dict(zip("ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"], strict=True))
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


def picture(sheet: Scene, title: str) -> str:
    """A `tikzpicture` in points."""
    fitting = min(_PAGE[0] / sheet.width, _PAGE[1] / sheet.height, _LARGEST_SCALE)
    scale = min(max(fitting, _LEAST_SCALE), _LONGEST / max(sheet.width, sheet.height))

    def length(pixels: float) -> str:
        return f"{round(pixels * scale, 2) + 0:g}"

    def at(point: Point) -> str:
        return f"({length(point[0])},{length(point[1])})"

    def command(name: str, options: list[str], path: str) -> str:
        return f"  \\{name}[{', '.join(options)}] {path};" if options else f"  \\{name} {path};"

    body = [command("useasboundingbox", [], f"(0,0) rectangle {at((sheet.right, sheet.bottom))}")]
    for (x, y), width, height, pen, colour in sheet.boxes:
        paint = [_colour(colour)] if colour else _paint(pen)
        body.append(command("fill", paint, f"{at((x, y))} rectangle {at((x + width, y + height))}"))
    for points, pen in sorted(sheet.lines, key=lambda line: PENS.index(line.pen)):
        weight = [f"line width={length(sheet.stroke * WEIGHT[pen])}pt"] * (pen != "ink")
        # TeX reads no line of more than 200,000 characters, and editors like them short.
        starts = range(0, len(points), _POINTS_TO_A_LINE)
        pieces = (" -- ".join(map(at, points[i : i + _POINTS_TO_A_LINE])) for i in starts)
        body.append(command("draw", _paint(pen) + weight, "\n    -- ".join(pieces)))
    for centre, radius, pen, filled, colour in sheet.dots:
        paint = _paint(pen) + [f"fill={_colour(colour)}"] * bool(colour)
        circle = f"{at(centre)} circle[radius={length(radius)}]"
        body.append(command("fill" if filled else "draw", paint, circle))
    for (size, align, colour), labels in groupby(sheet.labels, key=lambda label: label[2:]):
        font = rf"font=\fontsize{{{max(1, round(size * scale))}}}{{0}}\selectfont"
        options = [f"anchor={_ANCHORS[align]}", font] + [f"text={_colour(colour)}"] * bool(colour)
        nodes = (
            f"{at((x, y - 0.35 * size))} node {{{latex(text)}}}" for (x, y), text, *_ in labels
        )
        body.append(command("path", [f"nodes={{{', '.join(options)}}}"], "\n    ".join(nodes)))

    codes = {MARK_COLOUR, *(it[-1] for it in (*sheet.boxes, *sheet.dots, *sheet.labels))}
    text = "\n".join(body)
    colours = [
        rf"  \definecolor{{{_colour(code)}}}{{HTML}}{{{code[1:].upper()}}}"
        for code in sorted(codes)
        if code and _colour(code) in text
    ]
    style = f"line width={length(sheet.stroke)}pt, line cap=round, line join=round, inner sep=0"
    comment = title.encode("ascii", "backslashreplace").decode()
    opening = [f"% {comment}", rf"\begin{{tikzpicture}}[x=1pt, y=1pt, {style}]"]
    return "\n".join([*opening, *colours, text, r"\end{tikzpicture}", ""])
