"""What goes on Matplotlib axes."""

import io

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import coollex as cl
from coollex._drawing.tree_layout import tidy_places

matplotlib.use("Agg")


@pytest.fixture
def ax():
    yield Figure().subplots()
    plt.close("all")


def strip(ax):
    return ax.images[0].get_array().T


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


DRAWERS = [
    cl.DyckWords(3).plot,
    cl.SchroderWords(2).path("UFD").plot,
    cl.DyckWords(0).path("").plot,
    cl.KaryTree("101000", k=3).plot,
    cl.BinaryTree("").plot,
    lambda ax=None: cl.BinaryTree("1010").plot(ax, polygon=True),
    lambda ax=None: cl.plot_rows([[1, 2]], ax),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", DRAWERS)
def test_plot_takes_axes_or_makes_them(plot, ax):
    figures = plt.get_fignums()
    assert plot(ax) is ax
    assert plt.get_fignums() == figures
    saved = io.BytesIO()
    plot().figure.savefig(saved, format="pdf")
    assert saved.getvalue().startswith(b"%PDF")
    with pytest.raises(TypeError, match="one Matplotlib Axes"):
        plot(ax.figure)


def test_a_path_is_drawn_at_its_points(ax):
    path = cl.SchroderWords(3).path("UFDF")
    assert path.plot(ax).lines[-1].get_xydata().tolist() == list(map(list, path.points))


def test_a_tree_is_drawn_at_its_tidy_places(ax):
    tree = cl.OrderedTrees(30).sample(1, rng=0)[0]
    edges, nodes = tree.plot(ax).collections
    assert len(edges.get_segments()) == 29
    assert nodes.get_offsets().tolist() == [[p.x, -p.depth] for p in tidy_places(tree)]


def test_the_polygon_has_the_diagonals_of_the_triangulation(ax):
    tree = cl.BinaryTrees(7)[100]
    lines, dots = tree.plot(ax, polygon=True).collections
    corners = dots.get_offsets().tolist()
    ends = [tuple(map(corners.index, line.tolist())) for line in lines.get_segments()[1:]]
    assert tuple(sorted(ends)) == tree.to_triangulation()
    with pytest.raises(ValueError, match="needs a BinaryTree"):
        cl.OrderedTree("10").plot(ax, polygon=True)


def test_a_huge_tree_says_that_it_is_cut_short(ax):
    cl.BinaryTree(b"\1\0" * 10**5).plot(ax)
    assert ax.texts[0].get_text() == "cut short: 100 of 100,000 nodes shown"


def test_ink_follows_the_style(ax):
    with plt.style.context("dark_background"):
        assert cl.DyckWords(1).path("10").plot(ax).lines[-1].get_color() == "white"


@pytest.mark.parametrize(
    "family",
    [
        cl.DyckWords(5),
        cl.DyckWords(5)[::-3],
        cl.MotzkinWords(5),
        cl.BinaryTrees(4),
        cl.Necklaces(8, ones=3),
        cl.BubbleWords(6, ones=3, contains=lambda word: word >= word[::-1]),
    ],
)
def test_the_strip_has_a_column_per_word(family, ax):
    assert np.array_equal(strip(family.plot(ax)), family.to_numpy())
    assert ax.get_xlabel() == "rank"


def test_subsets_are_drawn_over_their_pool(ax):
    assert np.array_equal(strip(cl.Subsets("aabcd", 2).plot(ax)), cl.Combinations(5, 2).to_numpy())


def test_padding_is_blank(ax):
    rows = cl.SchroderWords(3).to_numpy()
    assert np.array_equal(strip(cl.SchroderWords(3).plot(ax)).mask, rows == cl.PAD)
    assert np.array_equal(strip(cl.plot_rows(rows)).mask, rows == cl.PAD)
    assert keys(cl.plot_rows(np.array([[255, 0], [0, 255]], np.uint8))) == ["0", "255"]


def test_items_are_never_read_as_markup(ax):
    cl.MultisetPermutations([r"$\frac$", "_a"]).plot(ax).figure.savefig(io.BytesIO())
    assert keys(ax) == [repr(r"$\frac$"), "_a"]


@pytest.mark.parametrize(
    ("rows", "levels"),
    [
        ([[10, -3], [500, 10]], [[1, 0], [2, 1]]),
        ([["b", "a"]], [[1, 0]]),
        ([[True, False]], [[1, 0]]),
        ([[0.5, np.nan, 0.25]], [[1, None, 0]]),
        ([[None, {1}, None]], [[0, 1, 0]]),
        ([[10**30, 1]], [[1, 0]]),
    ],
)
def test_plot_rows_takes_any_array(rows, levels, ax):
    assert strip(cl.plot_rows(rows, ax)).tolist() == levels


@pytest.mark.parametrize(
    ("rows", "error", "cause"),
    [
        ([1, 0], ValueError, "two dimensions"),
        ([[1], [1, 0]], ValueError, "same length"),
        (None, TypeError, "list of rows"),
    ],
)
def test_plot_rows_refuses_other_shapes(rows, error, cause):
    with pytest.raises(error, match=cause):
        cl.plot_rows(rows)


@pytest.mark.parametrize("family", [cl.Combinations(2, 10**30), cl.DyckWords(0), cl.Subsets("", 1)])
def test_an_empty_strip_says_so(family, ax):
    assert family.plot(ax).texts[0].get_text() == "nothing to draw"


def test_a_huge_strip_says_that_it_is_cut_short(ax):
    cl.DyckWords(10**6).plot(ax)
    assert "cut short" in ax.get_xlabel()
    assert "cut short" in ax.get_ylabel()
