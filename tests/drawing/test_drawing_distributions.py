"""Distributions as bars, heat maps and tables."""

import io
import math
import re
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import coollex as cl
from coollex._drawing.histogram import short_number

matplotlib.use("Agg")


@pytest.fixture
def ax():
    return Figure().subplots()


def page_of(counts):
    return ElementTree.fromstring(counts._repr_html_())


def table_of(counts):
    return [[cell.text for cell in row] for row in page_of(counts).iter("tr")]


def boxes_of(counts):
    """The left, bottom, width, height and colour of each, in pixels with y down."""
    return [
        (*map(float, box), path.get("fill"))
        for path in page_of(counts).iter("path")
        for box in re.findall(r"M(\S+) ([\d.]+)h([\d.]+)v-([\d.]+)", path.get("d"))
    ]


def test_bars_stand_at_their_values_and_are_as_high_as_their_counts():
    counts = cl.Distribution({7: 30, -3: 10, 1: 60})
    lefts, _, widths, heights, _ = zip(*sorted(boxes_of(counts)), strict=True)
    assert np.array(heights) / max(heights) == pytest.approx([1 / 6, 1, 1 / 2], abs=0.01)
    assert (lefts[2] - lefts[1]) / (lefts[1] - lefts[0]) == pytest.approx(6 / 4)
    places = {text.text: float(text.get("x")) for text in page_of(counts).iter("text")}
    assert [places[value] for value in ("-3", "1", "7")] == pytest.approx(
        np.add(lefts, widths[0] / 2), abs=0.2
    )
    assert table_of(counts) == [["score", "count"], ["-3", "10"], ["1", "60"], ["7", "30"]]


def test_a_heat_map_has_the_first_score_across_and_larger_counts_darker():
    counts = cl.Distribution({(0, 0): 1, (1, 0): 5, (0, 1): 9})
    cells = [box for box in boxes_of(counts) if box[2] > 20]
    light, middle, dark = sorted(cells, key=lambda box: -sum(bytes.fromhex(box[4][1:])))
    assert middle[0] > light[0] == dark[0]
    assert dark[1] < light[1] == middle[1]


def test_scores_are_named():
    words = cl.DyckWords(4)
    assert table_of(words.distribution("peaks", "area"))[0] == ["peaks", "area", "count"]
    assert table_of(words.distribution(lambda rows: rows[:, 1]))[0] == ["score", "count"]


def test_three_scores_are_a_table(ax):
    counts = cl.DyckWords(3).distribution("peaks", "height", "area")
    assert table_of(counts)[1:] == [list(map(str, (*key, n))) for key, n in sorted(counts.items())]
    assert page_of(counts).find(".//svg") is None
    with pytest.raises(ValueError, match="one or two scores can be drawn, and this has 3"):
        counts.plot(ax)


@pytest.mark.parametrize("given", [{"a": 1}, {1: 0.5}, {1: 1, (1, 2): 1}, {(): 1}])
def test_what_no_score_gives_is_shown_as_a_counter(given, ax):
    counts = cl.Distribution(given)
    assert DisplayFormatter().format(counts)[0].keys() == {"text/plain"}
    with pytest.raises(ValueError, match="to be drawn"):
        counts.plot(ax)


@pytest.mark.parametrize("given", [{}, {3: 0}, {(1, 2): 0}])
def test_an_empty_plot_says_so(given, ax):
    assert cl.Distribution(given).plot(ax).texts[0].get_text() == "nothing to draw"


def test_plot_draws_bars_at_the_values(ax):
    counts = cl.Subsets(range(-8, 8, 2), 3).distribution("sum")
    assert counts.plot(ax) is ax
    assert {round(bar.get_center()[0], 9): bar.get_height() for bar in ax.patches} == counts
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("sum", "count")


def test_plot_draws_a_heat_map_at_the_values(ax):
    counts = cl.DyckWords(7).distribution("peaks", "area")
    image = counts.plot(ax).images[0]
    assert (image.get_extent(), image.origin) == ([0.5, 7.5, -0.5, 21.5], "lower")
    assert {(x + 1, y): n for (y, x), n in np.ma.ndenumerate(image.get_array())} == counts
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("peaks", "area")


def test_many_values_are_added_up_and_none_is_lost(ax):
    counts = cl.Distribution({3 * value: value % 7 for value in range(50_000)})
    heights, edges, _ = counts.plot(ax).patches[0].get_data()
    values, weights = zip(*counts.items(), strict=True)
    assert np.array_equal(heights, np.histogram(values, edges, weights=weights)[0])
    assert heights.sum() == counts.total()
    assert "cut short" in ax.get_xlabel()


@pytest.mark.parametrize(
    "counts",
    [
        cl.DyckWords(60).distribution("area"),
        cl.Distribution({(x, y): 1 + x * y % 17 for x in range(300) for y in range(200)}),
        cl.Distribution({-(10**18): 1, 0: 2, 10**18 + 1: 3}),
    ],
    ids=["area", "two", "far apart"],
)
def test_a_large_distribution_is_cut_short_in_a_notebook(counts):
    assert "cut short" in counts._repr_html_()
    assert len(counts._repr_html_()) < 500_000
    assert len(table_of(counts)) <= 42


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("given", "label"),
    [
        ({1: 10**5000, 2: 1}, "count / 1e5000"),
        ({(1, 1): 10**5000, (2, 3): 1}, "log10 of the count"),
        ({10**18: 1, 10**18 + 1: 4}, "score - 1,000,000,000,000,000,000"),
        ({0: 1, 10**400: 4}, "score / 1e400"),
        ({1: -3, 2: 5}, "count"),
    ],
    ids=range(5),
)
def test_numbers_that_no_float_holds(given, label, ax):
    counts = cl.Distribution(given)
    counts.plot(ax).figure.savefig(io.BytesIO())
    assert label in [it for axes in ax.figure.axes for it in (axes.get_xlabel(), axes.get_ylabel())]
    assert len({box[:2] for box in boxes_of(counts)}) >= 2


def test_short_numbers_are_right_to_three_digits():
    for number in 10**7, 10**15 - 1, -(7**300), 9995 * 10**20 + 1, 1234567890:
        assert math.isclose(float(short_number(number)), number, rel_tol=0.005)
    assert short_number(-9_999_999) == "-9,999,999"
