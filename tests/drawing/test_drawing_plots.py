"""What goes on Matplotlib axes."""

import io

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection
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


def texts(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (None, ["0", "1", "2"]),
        (True, ["0", "1", "2"]),
        (False, []),
        ({2: "leaf", 0: None}, ["leaf"]),
        (np.array([1.5, 2, 3]), ["1.5", "2.0", "3.0"]),
        ([r"$\frac$", "_a", "\n\x00"], [r"$\frac$", "_a", " \\x00"]),
    ],
)
def test_the_labels_of_a_tree(labels, expected, ax):
    cl.OrderedTree("()()").plot(ax, labels=labels).figure.savefig(io.BytesIO())
    assert texts(ax) == expected


def test_a_large_tree_is_numbered_only_on_request(ax):
    tree = cl.OrderedTrees(60).sample(1, rng=0)[0]
    assert texts(tree.plot()) == []
    assert sorted(map(int, texts(tree.plot(ax, labels=True)))) == list(range(60))


def test_bad_labels():
    tree = cl.BinaryTree("1010")
    with pytest.raises(ValueError, match="3 labels for 2 nodes"):
        tree.to_svg(labels="abc")
    with pytest.raises(TypeError, match="sequence or mapping, not int"):
        tree.to_tikz(labels=2)
    with pytest.raises(ValueError, match="polygon=True draws none"):
        tree.plot(polygon=True, labels="ab")


def pixels_to_a_unit(ax):
    ax.figure.draw_without_rendering()
    return np.ptp(ax.transData.transform([(0, 0), (1, 0)])[:, 0])


@pytest.mark.parametrize("options", [{}, {"layout": "constrained"}])
@pytest.mark.parametrize("share", [False, True])
def test_subplots_have_one_scale_and_hold_their_pictures(options, share):
    axes = Figure(**options).subplots(2, 3, sharex=share, sharey=share).flat
    drawn = [tree.plot(ax) for tree, ax in zip(cl.OrderedTrees(5)[::-2], axes, strict=False)]
    units = list(map(pixels_to_a_unit, drawn))
    assert max(units) == pytest.approx(min(units), rel=0.01)
    assert len({round(text.get_fontsize()) for ax in drawn for text in ax.texts}) == 1
    for ax in drawn:
        assert all(ax.viewLim.contains(*node) for node in ax.collections[-1].get_offsets())


def test_a_huge_neighbour_does_not_make_a_speck_of_a_small_picture():
    small, large = Figure().subplots(1, 2)
    alone = pixels_to_a_unit(cl.DyckWords(3).path("()()()").plot(small))
    cl.DyckWords(500).path("()" * 500).plot(large)
    assert pixels_to_a_unit(small) == alone


def test_limits_that_the_user_sets_are_kept():
    left, right = Figure().subplots(1, 2)
    cl.OrderedTree("()").plot(left).set_xlim(-5, 5)
    cl.OrderedTree("()()()").plot(right)
    assert left.get_xlim() == (-5, 5)


@pytest.mark.parametrize("inches", [1, 3, 9])
def test_numbers_fit_their_rings_at_any_size(inches, ax):
    cl.OrderedTrees(14)[10**5].plot(ax).figure.set_size_inches(inches, inches)
    unit = pixels_to_a_unit(ax)
    assert 0.25 * unit < max(text.get_window_extent().width for text in ax.texts) < 0.6 * unit


@pytest.mark.parametrize("value", [cl.DyckWords(2).path("(())"), cl.OrderedTree("(())()")])
def test_keywords_go_to_the_lines(value, ax):
    value.plot(ax, c="teal", lw=4, label="mine")
    [line], names = ax.get_legend_handles_labels()
    assert names == ["mine"]
    assert matplotlib.colors.same_color(line.get_color(), "teal")
    assert np.all(np.equal(line.get_linewidth(), 4))
    with pytest.raises(AttributeError, match="colour"):
        value.plot(ax, colour="teal")


def test_paths_on_one_axes_share_one_grid_that_holds_them_all(ax):
    cl.DyckWords(4).path("(((())))").plot(ax)
    cl.DyckWords(6).path("()" * 6).plot(ax)
    [grid] = [it for it in ax.collections if isinstance(it, LineCollection)]
    assert np.concatenate(grid.get_segments()).max(axis=0).tolist() == [12, 4]
    assert ax.viewLim.contains(12, 4)
    ax.clear()
    assert cl.DyckWords(1).path("()").plot(ax).get_xlim()[1] < 12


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


def test_the_rows_of_a_pool_have_the_names_of_its_items(ax):
    cl.Subsets(["ash", r"$\frac$", "oak"], 2).plot(ax).figure.savefig(io.BytesIO())
    assert [text.get_text() for text in ax.get_yticklabels()] == ["ash", repr(r"$\frac$"), "oak"]


@pytest.mark.parametrize("pool", [1000, 10**6])
def test_every_item_of_a_large_pool_is_in_some_row(pool, ax):
    family = cl.Subsets(pool, 3)[10**8 :][-3:]
    for column, subset in zip(strip(family.plot(ax)), family, strict=True):
        assert set(np.flatnonzero(column)) == {item * 100 // pool for item in subset}
    assert f"{pool // 100:,} to a row" in ax.get_ylabel()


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
