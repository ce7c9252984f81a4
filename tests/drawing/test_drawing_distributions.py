"""Distributions as bars, heat maps and tables."""

import io
import statistics
from urllib.parse import unquote
from xml.etree import ElementTree

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import coollex as cl

matplotlib.use("Agg")


@pytest.fixture
def ax():
    return Figure().subplots()


def page_of(counts):
    return ElementTree.fromstring(counts._repr_html_())


def table_of(counts):
    return [[cell.text for cell in row] for row in page_of(counts).iter("tr")]


def texts_in_picture(counts):
    source = unquote(page_of(counts).find("img").get("src").partition(",")[2])
    return {it.text for it in ElementTree.fromstring(source).findall(".//{*}text")}


def test_a_notebook_has_the_chart_and_the_exact_counts():
    counts = cl.Distribution({7: 30, -3: 10, 1: 60})
    assert {"score", "count", "60"} <= texts_in_picture(counts)
    assert table_of(counts) == [["score", "count"], ["-3", "10"], ["1", "60"], ["7", "30"]]
    assert counts._repr_html_() == counts._repr_html_()


def test_a_name_stays_text_in_a_notebook():
    def score(rows):
        return rows[:, 1]

    score.__name__ = "<b>$x$ & y"
    assert "<b>$x$ & y" in texts_in_picture(cl.DyckWords(3).distribution(score))


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_the_rarest_cells_are_nearest_to_the_colour_of_the_axes(style):
    with matplotlib.style.context(style):
        ax = cl.Distribution({(0, 0): 1, (1, 0): 5, (0, 1): 9}).plot(Figure().subplots())
    paper = np.array(ax.get_facecolor())
    away = [abs(ax.images[0].to_rgba(count) - paper).sum() for count in (1, 5, 9)]
    assert away == sorted(set(away))


def test_scores_are_named():
    words = cl.DyckWords(4)
    assert table_of(words.distribution("peaks", "area"))[0] == ["peaks", "area", "count"]
    assert table_of(words.distribution(lambda rows: rows[:, 1]))[0] == ["score", "count"]
    mixed = words.distribution(cl.Linear(range(8)), "area", cl.Each(sum))
    assert table_of(mixed)[0] == ["score 1", "area", "sum", "count"]


def test_three_scores_are_a_table(ax):
    counts = cl.DyckWords(3).distribution("peaks", "height", "area")
    assert table_of(counts)[1:] == [list(map(str, (*key, n))) for key, n in sorted(counts.items())]
    assert page_of(counts).find("img") is None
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
    assert ax.get_ylabel() == "count in bins of 1,500"


def test_a_few_values_far_apart_keep_their_own_counts(ax):
    counts = cl.Subsets([1, 2, 3, 1000, 5000], 2).distribution("sum")
    bars = counts.plot(ax).patches
    assert {round(bar.get_center()[0], 9): bar.get_height() for bar in bars} == counts
    assert all(bar.get_linewidth() >= 2 and bar.get_edgecolor()[3] for bar in bars)
    assert ax.get_xlabel() == "sum (10 values, some touching)"


def test_labels_and_titles_stay_within_a_small_figure():
    figure = Figure((7, 2.5), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    cl.Subsets(list(range(1000, 9000, 333)), 3).where("sum", min=5000).plot(left)
    cl.Distribution({value * value: 1 for value in range(500)}).plot(middle)
    cl.Permutations([f"item {number}" for number in range(3)])[1:].plot(right)
    figure.draw_without_rendering()
    for axes in left, middle, right:
        for text in axes.title, axes.xaxis.label, axes.yaxis.label:
            assert all(figure.bbox.contains(*it) for it in text.get_window_extent().corners())


@pytest.mark.parametrize(
    "counts",
    [
        cl.Subsets(np.arange(10) / 4, 4).distribution("sum"),
        cl.Subsets(range(0, 30, 3), 4).distribution("sum"),
    ],
)
def test_a_density_has_area_1_and_keywords_go_to_matplotlib(counts, ax):
    bars = counts.plot(ax, density=True, color="red", alpha=0.5, label="exact").patches
    step = np.diff(list(counts)).min()
    assert step * sum(bar.get_height() for bar in bars) == pytest.approx(1)
    assert {bar.get_facecolor() for bar in bars} == {(1, 0, 0, 0.5)}
    assert (ax.get_ylabel(), ax.get_legend_handles_labels()[1]) == ("density", ["exact"])


def test_outlines_and_heat_maps_take_density_and_keywords_too(ax):
    heights, edges, _ = (
        cl.DyckWords(600).distribution("peaks").plot(ax, density=True, lw=3).patches[0].get_data()
    )
    assert heights @ np.diff(edges) == pytest.approx(1)
    assert ax.patches[0].get_linewidth() == 3
    counts = cl.DyckWords(7).distribution("peaks", "area")
    image = counts.plot(Figure().subplots(), density=True, cmap="magma").images[0]
    assert (image.get_array().sum(), image.cmap.name) == (pytest.approx(1), "magma")


@pytest.mark.parametrize("size", [8, 30])
def test_keywords_work_however_many_values_there_are(size, ax):
    counts = cl.Subsets(size, size // 2).distribution("sum")
    assert counts.plot(ax, log=True, width=1).get_yscale() == "log"
    image = (
        cl.DyckWords(size // 2)
        .distribution("peaks", "area")
        .plot(Figure().add_subplot(), vmin=0)
        .images[0]
    )
    assert image.norm(0) == 0


def test_the_density_of_scattered_values_is_over_bins_that_can_be_seen(ax):
    weights = np.random.default_rng(0).normal(size=9).round(4)
    counts = cl.Subsets(9, 3).distribution(cl.Linear(weights))
    heights, edges, _ = counts.plot(ax, density=True).patches[0].get_data()
    assert len(heights) <= 100
    assert heights @ np.diff(edges) == pytest.approx(1)


def test_mean_and_variance():
    prices = cl.Subsets([0.1, 2.25, -3, 7.5, 1e6], 2)
    counts, values = prices.distribution("sum"), [sum(pair) for pair in prices]
    assert counts.mean() == pytest.approx(statistics.fmean(values), rel=1e-14)
    assert counts.var() == pytest.approx(statistics.pvariance(values), rel=1e-14)
    # The Narayana distribution has mean (n + 1) / 2 and variance (n^2 - 1) / (4 (2 n - 1)).
    peaks = cl.DyckWords(600).distribution("peaks")
    assert (peaks.mean(), peaks.var()) == (300.5, (600**2 - 1) / (4 * 1199))
    assert cl.Distribution({10**18: 1, 10**18 + 2: 1}).var() == 1
    assert cl.Distribution({np.float64(0.5): np.int64(3), np.int64(2**40): 0}).mean() == 0.5
    many = np.int64(2**62)
    assert cl.Distribution({np.float32(0.5): many, np.float32(1.5): many}).mean() == 1


@pytest.mark.parametrize("method", ["mean", "var"])
def test_what_has_no_mean(method):
    with pytest.raises(ValueError, match="of one score"):
        getattr(cl.DyckWords(3).distribution("area", "peaks"), method)()
    with pytest.raises(ValueError, match="empty"):
        getattr(cl.Subsets(2, 3).distribution("sum"), method)()


@pytest.mark.parametrize(
    "counts",
    [
        cl.DyckWords(60).distribution("area"),
        cl.Distribution({(x, y): 1 + x * y % 17 for x in range(300) for y in range(200)}),
        cl.Distribution({-(10**18): 1, 0: 2, 10**18 + 1: 3}),
    ],
    ids=["area", "two", "far apart"],
)
def test_a_large_distribution_is_small_in_a_notebook(counts):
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
    assert label in texts_in_picture(counts)
