"""Galleries of any members: what they take, and what they refuse."""

from itertools import count, repeat
from xml.etree import ElementTree

import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.figure import Figure

import coollex as cl

matplotlib.use("Agg")

WORDS = cl.DyckWords(3)


def pictures(gallery):
    page = ElementTree.fromstring(gallery._repr_html_())
    return [[path.attrib for path in picture.iter("path")] for picture in page.iter("svg")]


@pytest.mark.parametrize(
    "family",
    [
        cl.DyckWords(4),
        cl.SchroderWords(3),
        cl.Subsets("abcde", 2),
        cl.Multisets(3, 3),
        cl.MultisetPermutations(["x", "x", 3.5, None]),
        cl.Compositions(6, 3),
        cl.Necklaces(8, ones=4),
        cl.OrderedTrees(5),
        cl.KaryTrees(3, k=3),
        cl.OrderedTrees.with_content([3, 2, 0, 0, 0]),
        cl.DyckWords(5).where("height", max=3),
    ],
    ids=repr,
)
def test_members_are_drawn_as_show_draws_them(family):
    # In a slice with a step, nothing is marked as moving.
    part = family[::-2]
    for objects in part, list(part), iter(part), part.to_numpy():
        gallery = family.gallery(objects)
        assert type(gallery) is cl.Gallery
        assert pictures(gallery) == pictures(part.show())


@pytest.mark.parametrize(
    "objects",
    [
        ["()()()", "111000"],
        pd.DataFrame([[1, 0, 1, 0, 1, 0], [1, 1, 1, 0, 0, 0]]),
        pd.DataFrame({"word": ["101010", "111000"]}),
        pd.Series(["101010", "UUUDDD"], index=[7, 3]),
    ],
)
def test_objects_come_in_any_form_of_rows(objects):
    assert str(WORDS.gallery(objects)) == str(WORDS.gallery([WORDS[2], WORDS[4]]))


def test_results_are_captioned_with_their_scores_and_ranks():
    best = WORDS.largest(cl.Linear([0.25, 1, 1, 0, 0, 0]), 2)
    gallery = WORDS.gallery(best)
    assert str(gallery).splitlines()[2].split("   ") == ["score 2.25, rank 4", "score 1.25, rank 0"]
    assert pictures(gallery) == pictures(WORDS.gallery([result.object for result in best]))
    assert "score" not in str(WORDS.gallery(best, ["first", "second"]))


def test_the_rank_of_a_result_tells_equal_items_apart():
    family = cl.Subsets([2, 2, 5], 2)
    best = family.largest("sum", 2)
    positions = [family.indices[result.rank] for result in best]
    assert pictures(family.gallery(best)) == pictures(family.indices.gallery(positions))
    with pytest.raises(ValueError, match="very family or slice"):
        family.gallery([best[0]._replace(object=(2, 2))])


def test_captions_end_on_one_line_in_text():
    lines = str(WORDS.gallery(WORDS[:2], ["a caption that needs two lines", 7])).splitlines()
    assert lines[2:5] == [
        "a caption that needs",
        "two lines              7",
        "1 0 1 1 0 0            1 1 0 1 0 0",
    ]


@pytest.mark.parametrize(
    ("objects", "captions", "error", "cause"),
    [
        (WORDS[0], None, TypeError, "put a single one in a list"),
        (WORDS.largest("area")[0], None, TypeError, "put a single one in a list"),
        ("text", None, TypeError, "objects must be a list"),
        (None, None, TypeError, "objects must be iterable"),
        (["101010", "010101"], None, ValueError, "(?s)dips below zero.*at index 1"),
        (repeat(WORDS[0]), None, cl.LimitError, "at most 2,000"),
        (WORDS, ["a"], ValueError, "1 caption given for 5 objects"),
        (WORDS, range(6), ValueError, "6 captions given for 5 objects"),
        (WORDS, count(), ValueError, "more than 2,000 captions"),
        (WORDS, "abcde", TypeError, "captions must be a list"),
        (WORDS, set("abcde"), TypeError, "no order"),
    ],
)
def test_bad_input(objects, captions, error, cause):
    with pytest.raises(error, match=cause):
        WORDS.gallery(objects, captions)


def test_a_member_of_the_whole_may_be_none_of_a_part():
    with pytest.raises(ValueError, match="not in this slice"):
        WORDS[:2].gallery([WORDS[4]])
    with pytest.raises(ValueError, match="fails the condition"):
        WORDS.where("height", max=2).gallery([WORDS[4]])


def test_only_a_family_makes_a_gallery():
    with pytest.raises(TypeError, match=r"show\(\) or gallery\(\)"):
        cl.Gallery(WORDS)


def test_an_empty_gallery_says_so():
    gallery = WORDS.gallery([], [])
    assert str(gallery) == "DyckWords(3): a choice of 0 objects"
    assert "nothing to draw" in gallery.to_svg()


def test_only_as_many_huge_objects_are_taken_as_are_shown():
    family = cl.DyckWords(10**6)
    objects = iter(family)
    assert "cut short: the first 5 shown" in str(family.gallery(objects))
    assert objects.position == 6


def test_plot_gives_a_figure():
    figure = WORDS.gallery(WORDS[:2], [r"$\frac$", "_b"]).plot(color="teal", label="paths")
    plt.close(figure)
    assert type(figure) is Figure
    figure.draw_without_rendering()
    [ax] = figure.axes
    [lines], names = ax.get_legend_handles_labels()
    assert (names, len(lines.get_segments())) == (["paths"], 2)
    assert matplotlib.colors.same_color(lines.get_color(), "teal")
    assert {r"$\frac$", "_b"} <= {text.get_text() for text in ax.texts}


def test_columns():
    def size(columns):
        root = ElementTree.fromstring(WORDS.show().to_svg(columns=columns))
        return int(root.get("width")), int(root.get("height"))

    assert size(99) == size(5)
    assert size(5)[0] > size(3)[0]
    assert size(5)[1] < size(3)[1] == size(4)[1] < size(2)[1]
    with pytest.raises(ValueError, match="columns must be at least 1"):
        size(0)
