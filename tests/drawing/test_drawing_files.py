"""SVG and TikZ that stand alone, and in which users' text stays text."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import coollex as cl

ROOT = Path(__file__).parents[2]
SVG = "{http://www.w3.org/2000/svg}"
TEXTS = ["a_b", "100%", "$x$", r"\input{x}", "R&D", "#1", "~^", "<b>|", '"q"', "}{", "a--b", "[x];"]
STAR = cl.OrderedTree("()" * (len(TEXTS) - 1))
CAPTIONED = cl.DyckWords(4).gallery(cl.DyckWords(4)[: len(TEXTS)], TEXTS)
PICTURES = [
    CAPTIONED,
    cl.DyckWords(100)[10**50 :].show(4),
    cl.DyckWords(0).show(),
    cl.DyckWords(3).gallery([]),
    cl.Subsets(TEXTS, 2).show(6),
    cl.Necklaces(8, ones=4).show(),
    cl.KaryTrees(3, k=3).show(),
    cl.DyckWords(5000).path(cl.DyckWords(5000).sample(1, rng=0)[0]),
    cl.LatticePath([(0, 0), (1, 2**62), (2, -1)]),
    cl.OrderedTrees(5000).sample(1, rng=0)[0],
    cl.OrderedTree("(" * 10**5 + ")" * 10**5),
    cl.BinaryTree(""),
]


@pytest.mark.parametrize("picture", PICTURES, ids=lambda picture: type(picture).__name__)
def test_an_svg_is_a_whole_file_that_holds_all_that_is_drawn(picture):
    root = ElementTree.fromstring(picture.to_svg().encode("ascii"))
    assert root.tag == f"{SVG}svg"
    tags = {it.tag.removeprefix(SVG) for it in root.iter()}
    assert tags <= {"svg", "title", "rect", "path", "g", "text"}
    # Black ink needs paper of its own on a dark page.
    assert (root.get("color"), root.find(f"{SVG}rect").get("fill")) == ("#000000", "#ffffff")
    points = [(text.get("x"), text.get("y")) for text in root.iter(f"{SVG}text")]
    for path in root.iter(f"{SVG}path"):
        points += re.findall(r"[ML]([-\d.]+) ([-\d.]+)", path.get("d"))
    for x, y in points:
        assert 0 <= float(x) <= int(root.get("width"))
        assert 0 <= float(y) <= int(root.get("height"))


def test_captions_and_labels_are_text_in_svg():
    for svg in CAPTIONED.to_svg(), STAR.to_svg(labels=TEXTS):
        assert set(TEXTS) <= {it.text for it in ElementTree.fromstring(svg).iter(f"{SVG}text")}
    odd = cl.OrderedTree("()").to_svg(labels=["λ字", "\0\ud800"])
    assert list(ElementTree.fromstring(odd).itertext())[1:] == ["λ字", r"\x00\ud800"]


def test_captions_are_text_in_a_notebook():
    assert set(TEXTS) <= set(ElementTree.fromstring(CAPTIONED._repr_html_()).itertext())


def test_svg_and_tikz_draw_a_path_at_its_points():
    path = cl.SchroderWords(4).path("UUDFDUD")
    [line] = re.findall(r"\\draw\n(.*?);", path.to_tikz(), re.DOTALL)
    in_tikz = np.array(re.findall(r"\(([-\d.]+),([-\d.]+)\)", line), float)
    ink = ElementTree.fromstring(path.to_svg()).findall(f"{SVG}path")[1].get("d")
    in_svg = np.array(re.findall(r"([\d.]+) ([\d.]+)", ink), float) * (1, -1)
    for points in in_tikz, in_svg:
        unit = points[1, 0] - points[0, 0]
        assert np.allclose((points - points[0]) / unit, path.points, atol=0.01)


@pytest.mark.parametrize("family", [cl.DyckWords(5), cl.OrderedTrees(6), cl.Permutations(5)])
def test_the_words_of_a_listing_are_readable_in_tikz_and_it_fits_a_page(family):
    tikz = family.show().to_tikz()
    sizes = sorted(map(int, re.findall(r"fontsize\{(\d+)", tikz)))
    width, height = re.search(r"boundingbox \(0,0\) rectangle \((.*),-(.*)\)", tikz).groups()
    assert sizes[0] >= 6
    assert sizes[-1] >= 7
    assert float(width) <= 340
    assert float(height) <= 540


def test_tikz_paints_the_mark_on_a_path_over_its_ink():
    tikz = cl.DyckWords(2).show().to_tikz()
    dots = re.findall(r"\\fill(.*)\n.* circle", tikz)
    assert dots == ["", "[coollexE2590B]"]


def test_tikz_has_no_markup_of_the_users():
    tikz = STAR.to_tikz(labels=TEXTS)
    assert tikz.isascii()
    # Less the escapes, the labels must have none of TeX's special characters.
    plain = re.sub(r"\\[%&#]|\\texttt\{\\symbol\{\d+\}\}|(?<=-)\{\}", "", tikz)
    labels = re.findall(r"node \{(.*)\};?$", plain, re.MULTILINE)
    assert labels == [re.sub(r'[_%$\\{}&#~^<>|"]', "", text) for text in TEXTS]


def test_the_picture_of_the_readme_is_what_its_script_makes(tmp_path):
    script = {"__name__": "gallery"}
    exec((ROOT / "examples/gallery.py").read_text(encoding="utf-8"), script)
    script["main"](tmp_path / "made.svg")
    assert (tmp_path / "made.svg").read_text() == (ROOT / "docs/images/gallery.svg").read_text()


def compiled(pictures, folder):
    """The text of the PDF, and LaTeX's log."""
    for program in "pdflatex", "pdftotext":
        assert shutil.which(program), "this test needs Debian's texlive-pictures and poppler-utils"
    start = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    body = "".join(f"\\noindent{picture}\\newpage\n" for picture in pictures)
    (folder / "paper.tex").write_text(f"{start}\n{body}\\end{{document}}\n", encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    text = subprocess.check_output(["pdftotext", "-raw", "paper.pdf", "-"], cwd=folder)
    return text.decode(), run.stdout


@pytest.mark.slow
def test_pdflatex_compiles_every_picture_and_it_fits_the_page(tmp_path):
    pictures = [picture.to_tikz() for picture in PICTURES]
    pictures.append(cl.BinaryTrees(7)[100].to_tikz(polygon=True))
    text, log = compiled(pictures, tmp_path)
    assert text.count("\f") == len(pictures)
    assert not re.search("Overfull|Warning|Missing", log)


@pytest.mark.slow
def test_pdflatex_prints_captions_and_labels_as_they_were_given(tmp_path):
    text, _ = compiled([CAPTIONED.to_tikz(), STAR.to_tikz(labels=TEXTS)], tmp_path)
    for page in text.split("\f")[:2]:
        assert [given for given in TEXTS if given not in page.replace(" ", "")] == []


@pytest.mark.slow
def test_pdflatex_stops_at_no_character(tmp_path):
    characters = [*map(chr, range(0x400)), *"…→≤∞字😀\ud800"]
    labels = ["".join(characters[start : start + 6]) for start in range(0, len(characters), 6)]
    tree = cl.OrderedTree("()()" * 2)
    pictures = [tree.to_tikz(labels=dict(enumerate(labels[i : i + 5]))) for i in range(0, 175, 5)]
    text, _ = compiled(pictures, tmp_path)
    assert {"λ", "ß", "→", "≤"} <= set(text)
    assert "U+5B57" in text
