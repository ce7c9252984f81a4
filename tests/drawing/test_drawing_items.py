"""Users' items in pictures: their names, their colours and their spacing."""

import re
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from matplotlib.figure import Figure

import coollex as cl


def texts_of(gallery):
    """Each with its x and y."""
    found = ElementTree.fromstring(gallery.to_svg()).findall(".//{*}text")
    return [(it.text, float(it.get("x")), float(it.get("y"))) for it in found]


def test_a_subset_is_in_braces_and_the_axis_under_it_names_its_own_bars():
    gallery = cl.Subsets(range(1, 31), 3).gallery([(6, 11, 26)])
    texts = texts_of(gallery)
    assert [text for text, _, _ in texts[:5]] == ["{", "6", "11", "26", "}"]
    bars = re.findall(r"M([\d.]+) [\d.]+h([\d.]+)v-([\d.]+)", gallery.to_svg())
    middles = [float(x) + float(width) / 2 for x, width, height in bars if float(height) > 10]
    axis = {text: x for text, x, y in texts if y > texts[0][2]}
    assert [axis[name] for name in ("6", "11", "26")] == pytest.approx(middles, abs=0.2)


@pytest.mark.parametrize(
    ("item", "name"),
    [
        ("a very long item of which the end is kept", "'a very long item of wh…t'"),
        (("some tuple", "with long strings"), "('some tuple', 'with lo…')"),
        (1 / 3, "0.33333…"),
        (1e-9 / 3, "3.33333…e-10"),
        (-122.419416, "-122.419416"),
        (np.float32(0.1), "0.1"),
        (1234567.25, "1234567.25"),
    ],
)
def test_a_long_item_is_shortened_and_keeps_its_end(item, name):
    assert name in str(cl.Permutations([item, None])).splitlines()[2]


def test_a_bead_that_is_called_by_a_colour_has_it():
    for name, channel in ("red", 0), ("Green", 1), ("blue", 2):
        svg = cl.Necklaces.with_content([name] * 2 + ["plain"]).show().to_svg()
        fills = map(to_rgb, re.findall(r'stroke="currentColor" fill="(#\w+)"', svg))
        assert [np.argmax(it) for it in fills if np.ptp(it) > 0.3] == [channel]


def test_seven_items_have_seven_hues():
    ax = cl.Permutations("abcdefg")[:50].plot(Figure().subplots())
    colours = [patch.get_facecolor()[:3] for patch in ax.get_legend().get_patches()]
    assert len(set(colours)) == 7
    assert np.ptp(rgb_to_hsv(colours)[:, 0]) > 0.5
    assert [ax.images[0].to_rgba(level)[:3] for level in range(7)] == colours


def test_red_is_red_in_a_strip_among_items_that_are_no_colours():
    ax = cl.Product(["red", "plain", "green", "other"], repeat=2).plot(Figure().subplots())
    red, plain, green, other = (it.get_facecolor()[:3] for it in ax.get_legend().get_patches())
    assert (np.argmax(red), np.argmax(green), np.ptp(plain), np.ptp(other)) == (0, 1, 0, 0)
    assert plain != other


def test_all_rows_have_one_spacing():
    family = cl.Compositions(12, 3)
    for html in family._repr_html_(), family.show()._repr_html_():
        assert "word-spacing" not in html
    assert "word-spacing" in cl.Compositions(9, 3)._repr_html_()


def test_a_long_word_is_broken_into_lines_of_like_length():
    words = cl.Combinations(30, 15)
    lines = Counter(y for _, _, y in texts_of(words.gallery([words[0]])))
    assert list(lines.values()) == [15, 15]
