"""Single paths and trees: their geometry, their text and their SVG."""

import pickle
import re
import time
from itertools import groupby, pairwise
from urllib.request import urlopen
from xml.etree import ElementTree

import pytest

import coollex as cl
from coollex._drawing.tree_layout import tidy_places

TREES = [
    *cl.OrderedTrees(7),
    *cl.BinaryTrees(6),
    *cl.KaryTrees(4, k=3),
    *cl.OrderedTrees(300).sample(5, rng=0),
    *cl.BinaryTrees(200).sample(5, rng=0),
    *cl.KaryTrees(100, k=5).sample(5, rng=0),
]


@pytest.mark.parametrize(
    ("family", "word", "heights", "lines"),
    [
        (cl.DyckWords(3), "(())()", (0, 1, 2, 1, 0, 1, 0), [" /\\", "/  \\/\\"]),
        (cl.DyckWords(1, k=3), "100", (0, 2, 1, 0), ["/\\", "| \\"]),
        (cl.ReciprocalDyckWords(1, k=3), "110", (0, 1, 2, 0), [" /\\", "/ |"]),
        (cl.MotzkinWords(4), "FUFD", (0, 0, 1, 1, 0), ["  _", "_/ \\"]),
        (cl.SchroderWords(2), "UFD", (0, 1, 1, 0), [" __", "/  \\"]),
        (cl.LukasiewiczWords([3, 1, 0, 0]), "3010", (0, 2, 1, 1, 0), ["/\\_", "|  \\"]),
        (cl.LukasiewiczWords([2, 0, 0]), "200", (0, 1, 0, -1), ["/\\", "  \\"]),
        (cl.BinaryTrees(1), cl.BinaryTree("10"), (0, 1, 0), ["/\\"]),
        (cl.DyckWords(0), "", (0,), ["·"]),
    ],
)
def test_paths(family, word, heights, lines):
    path = family.path(word)
    assert path.heights == heights == tuple(height for _, height in path.points)
    assert str(path).splitlines() == lines
    assert eval(repr(path), vars(cl).copy()) == path == pickle.loads(pickle.dumps(path))
    assert hash(path) == hash(family.path(word))
    picture = ElementTree.fromstring(path._repr_html_()).find(".//svg")
    for element in picture.findall("path"):
        for x, y in re.findall(r"[ML](\S+) ([-\d.]+)", element.get("d")):
            assert 0 < float(x) < int(picture.get("width"))
            assert 0 < float(y) < int(picture.get("height"))


def test_every_schroder_path_is_as_wide_as_the_others():
    family = cl.SchroderWords(4)
    assert {family.path(row).points[-1] for row in family.to_numpy()} == {(8, 0)}


def test_only_members_of_path_families_have_paths():
    with pytest.raises(ValueError, match="not lattice paths"):
        cl.Combinations(2, 1).path("10")
    with pytest.raises(ValueError, match="dips below zero"):
        cl.DyckWords(1).path("01")
    with pytest.raises(AttributeError):
        cl.DyckWords(1).path("10").heights = ()


@pytest.mark.parametrize(
    ("points", "error", "cause"),
    [
        ([], ValueError, "starts at"),
        ([(1, 0)], ValueError, "starts at"),
        ([(0, 0), (2, 1)], ValueError, "no step leads"),
        ([(0, 0), (1, 10**400)], ValueError, "height"),
        ([(0, 0), (1, 0.5)], ValueError, "must be a whole number"),
        ([0, 1], TypeError, "pair"),
    ],
)
def test_bad_points(points, error, cause):
    with pytest.raises(error, match=cause):
        cl.LatticePath(points)


def test_the_layout_is_tidy():
    for tree in TREES:
        places = tidy_places(tree)
        assert sorted(p.node for p in places if p.kind == "node") == list(range(len(tree)))
        for _, level in groupby(places, key=lambda place: place.depth):
            assert all(b.x - a.x > 1 - 1e-9 for a, b in pairwise(level))
        for place in (place for place in places if place.children):
            middle = (place.children[0].x + place.children[-1].x) / 2
            slots = tree.children(place.node)
            lone = len(slots) == 2 and None in slots
            lean = 0 if not lone else 0.5 if slots[0] is None else -0.5
            assert middle - place.x == pytest.approx(lean)


def test_a_mirrored_tree_is_drawn_mirrored():
    for tree in cl.OrderedTrees(8):
        places = tidy_places(tree)
        mirrored = tidy_places(cl.OrderedTree(cl.reverse_complement(tree.word)))
        right = max(place.x for place in places)
        assert {(p.x, p.depth) for p in places} == {(right - p.x, p.depth) for p in mirrored}


@pytest.mark.parametrize(
    ("tree", "lines"),
    [
        (cl.OrderedTree("(())()"), ["  0", "┌─┴─┐", "1   3", "│", "2"]),
        (cl.BinaryTree("1100"), ["  0", "┌─┘", "1"]),
        (cl.BinaryTree("1010"), ["0", "└─┐", "  1"]),
        (cl.KaryTree("101000", k=3), ["    0", "┌───┼───┐", "·   1   ·"]),
        (cl.OrderedTree(""), ["0"]),
        (cl.BinaryTree(""), ["·"]),
    ],
)
def test_tree_text(tree, lines):
    assert str(tree).splitlines() == lines


def test_tree_text_tells_trees_apart_and_loses_no_node():
    for family in cl.OrderedTrees(7), cl.BinaryTrees(6), cl.KaryTrees(4, k=3):
        assert len(set(map(str, family))) == family.size
    for tree in TREES:
        picture, _, note = str(tree).partition("\n(cut short: ")
        numbers = re.findall(r"\d+", picture)
        assert len(set(numbers)) == len(numbers) == (int(note.split()[0]) if note else len(tree))
        assert max(map(len, picture.splitlines())) <= 100


def test_a_binary_tree_is_shown_beside_its_polygon():
    tree, polygon = ElementTree.fromstring(cl.BinaryTree("110010")._repr_html_()).iter("svg")
    assert sorted(text.text for text in tree.iter("text")) == list("012")
    assert [text.text for text in polygon.iter("text")] == list("01234")


def test_a_long_path_is_not_flattened_and_its_grid_gives_its_scale():
    family = cl.DyckWords(1000)
    path = family.path(family.sample(1, rng=1)[0])
    for picture in path._repr_html_(), path.to_svg():
        assert int(re.search(r'height="(\d+)"', picture)[1]) > 150
        across, up = map(int, re.search(r"grid is (\d+) wide and (\d+) high", picture).groups())
        grid = re.search(r'opacity="0.3"[^>]* d="(.*?)"', picture)[1]
        assert grid.count("M") == 2000 // across + 1 + max(path.heights) // up + 1
    assert "grid is" not in cl.DyckWords(5).path("()" * 5)._repr_html_()


def test_without_its_svg_tags_a_page_has_an_image_of_each_picture_and_no_loose_labels():
    """That is what Jupyter leaves of a notebook that it does not trust."""
    page = ElementTree.fromstring(cl.BinaryTrees(7)[100]._repr_html_())
    holders = page.findall(".//svg/..")
    assert holders
    for holder in holders:
        assert "font-size:0" in holder.get("style")
        with urlopen(holder.find("svg/desc/img").get("src")) as source:
            image = ElementTree.parse(source).getroot()
        assert image.tag == "{http://www.w3.org/2000/svg}svg"
        drawn = [element.attrib for element in holder.find("svg") if element.tag != "desc"]
        assert [element.attrib for element in image] == drawn
        assert list(image.itertext()) == list(holder.itertext())


@pytest.mark.parametrize(
    "make",
    [
        lambda n: cl.OrderedTree(b"\1" * n + b"\0" * n),
        lambda n: cl.OrderedTree(b"\1\0" * n),
        lambda n: cl.BinaryTree(b"\1\0" * n),
        lambda n: cl.KaryTree(b"\0".join([b"\1"] * 2) + b"\0" * (2 * n - 3), k=n),
        lambda n: cl.DyckWords(n).path(b"\1" * n + b"\0" * n),
        lambda n: cl.DyckWords(1, k=n).path(b"\1" + b"\0" * (n - 1)),
    ],
)
def test_a_huge_object_is_cut_short_at_once(make):
    huge, began = make(10**6), time.process_time()
    text, html = str(huge), huge._repr_html_()
    assert time.process_time() - began < 5
    assert "cut short" in text
    assert "cut short" in html
    assert len(text) < 5000
    assert len(html) < 200_000
