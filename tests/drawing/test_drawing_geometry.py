"""Nothing is drawn over anything else: edges and nodes, beads, and the cards of a sheet."""

import math
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

import coollex as cl
from coollex._drawing import excerpt
from coollex._drawing.scene import fitting_unit, text_width
from coollex._drawing.sheet import sheet_of
from coollex._drawing.tree_scene import tree_scene
from coollex._drawing.views import view_of

TREES = [
    *cl.OrderedTrees(7),
    *cl.BinaryTrees(5),
    *cl.KaryTrees(3, k=4),
    *(cl.OrderedTree("()" * leaves) for leaves in (12, 39, 300)),
    *(cl.OrderedTree("(" * depth + "()" * 30 + ")" * depth) for depth in (3, 30, 90)),
    cl.OrderedTree("()" + "(" + "()" * 25 + ")" + "()"),
    *cl.OrderedTrees(30).sample(40, rng=1),
    *cl.OrderedTrees(30).sample(1, rng=1),
    *cl.OrderedTrees(400).sample(3, rng=0),
    *cl.OrderedTrees(5000).sample(2, rng=0),
    *cl.BinaryTrees(200).sample(3, rng=0),
    *cl.KaryTrees(60, k=9).sample(3, rng=0),
]
STYLES = {
    "dots": {},
    "marked": {"marked": range(0, 5000, 2)},
    "numbers": {"label_of": lambda node: str(node % 100)},
    "words": {"label_of": lambda node: "word" * (1 + node % 3)},
    "some words": {"label_of": lambda node: "a long name" * (node % 3 == 1)},
}


def as_drawn(points, scene):
    return np.array([complex(x, y * scene.aspect) for x, y in points])


def distances(start, end, points):
    """From each point to a segment."""
    along = ((points - start) / (end - start)).real.clip(0, 1) if end != start else 0
    return abs(points - (start + along * (end - start)))


@pytest.mark.parametrize("style", STYLES)
def test_no_edge_touches_a_node_that_is_not_its_own(style):
    for tree in TREES:
        scene = tree_scene(tree, **STYLES[style])
        # A label without a ring is covered by a row of discs.
        discs = [(dot.at, dot.radius, dot.at) for dot in scene.dots]
        for (x, y), text, size, *_ in scene.labels if "words" in style else ():
            reach = (text_width(text) - 1) * size / 2
            discs += [((x + dx, y), size / 2, (x, y)) for dx in np.linspace(-reach, reach, 25)]
        middles, radii, owners = zip(*discs, strict=True)
        middles, owners = as_drawn(middles, scene), as_drawn(owners, scene)
        for line in scene.lines:
            points = as_drawn(line.points, scene)
            is_own = (abs(owners - points[0]) < 0.46) | (abs(owners - points[-1]) < 0.46)
            for start, end in pairwise(points):
                room = distances(start, end, middles) - radii
                assert (room[~is_own] > 0.04).all(), tree


def test_an_edge_ends_on_the_rings_of_a_parent_and_its_child():
    for tree in (tree for tree in TREES if len(tree) < 100 and isinstance(tree, cl.OrderedTree)):
        scene = tree_scene(tree, label_of=str)
        middles = as_drawn([label.at for label in scene.labels], scene)
        edges = set()
        for line in scene.lines:
            gaps = abs(as_drawn([line.points[0], line.points[-1]], scene)[:, None] - middles)
            assert gaps.min(axis=1) == pytest.approx(scene.dots[0].radius)
            edges.add(tuple(int(scene.labels[end].text) for end in gaps.argmin(axis=1)))
        assert edges == {(parent, node) for node, parent in enumerate(tree.parents) if node}


def test_one_wide_node_does_not_make_a_tower_of_a_deep_tree():
    scene = tree_scene(cl.OrderedTree("(" * 90 + "()" * 300 + ")" * 90))
    assert scene.height < 2 * scene.width


@pytest.mark.parametrize(
    "family",
    [
        cl.Necklaces(6, ones=3),
        cl.Necklaces(60, ones=20),
        cl.Necklaces(3, ones=3),
        cl.Necklaces.with_content(["jade", "ruby", "ruby"]),
        cl.Necklaces.with_content("aabbc"),
        cl.Necklaces.with_content([7, 7, 30, 200]),
        cl.Necklaces.with_content([f"stone{number}" for number in range(30)]),
    ],
    ids=lambda family: repr(family)[:30],
)
def test_beads_can_be_told_apart_and_read_by_the_key(family):
    view = view_of(family._spec)
    entries = excerpt.start(view, 5).head
    scenes, key = view.scenes(entries, small=True), view.key(entries)

    def looks(scene):
        written = {label.at: label.text for label in scene.labels}
        return [(dot.colour, written.get(dot.at, "")) for dot in scene.dots]

    if key:
        names = [label.text for label in key.labels if label.align == "left"]
        name_of = dict(zip(looks(key), names, strict=True))
    else:
        name_of = {look: look[1] for look in looks(scenes[0])}
    unit = fitting_unit(scenes, 13, 330, 84)
    for word, scene in zip(family, scenes, strict=False):
        assert [name_of[look] for look in looks(scene)] == list(map(str, word))
        assert all(dot.colour.startswith("#") and 2 * dot.radius * unit > 8 for dot in scene.dots)
        assert all(math.dist(a.at, b.at) > 2 * a.radius for a, b in combinations(scene.dots, 2))


def test_the_key_is_in_every_picture_of_beads():
    family = cl.Necklaces(6, ones=3)
    for page in family._repr_html_(), family.show()._repr_html_():
        key = ElementTree.fromstring(page).findall(".//svg")[-1]
        assert list(key.itertext()) == ["0", "1"]
    saved = (
        cl.Necklaces.with_content(["jade", "jade", "opal"])
        .gallery([("jade", "jade", "opal")])
        .to_svg()
    )
    assert list(ElementTree.fromstring(saved).itertext())[-3:] == ["opal", "jade", "opal"]


def test_long_captions_leave_the_pictures_in_rows_and_columns():
    family = cl.OrderedTrees(4)
    captions = ["short", "a caption that goes on and on " * 4, "", "W" * 90, "last"]
    sheet = sheet_of(*family.gallery(family, captions)._cards._drawn(), 3)
    roots = [dot.at for dot in sheet.dots[::4]]
    xs, ys = zip(*roots, strict=True)
    assert (ys[0], ys[3]) == (ys[1], ys[4]) == (ys[2], ys[4])
    assert (xs[0], xs[1], xs[1] - xs[0]) == pytest.approx((xs[3], xs[4], xs[2] - xs[1]), abs=11)
    boxes = [
        (x - (half := text_width(text) * size / 2), x + half, y - size / 2, y + size / 2)
        for (x, y), text, size, *_ in sheet.labels
    ]
    for a, b in combinations(boxes, 2):
        assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2]
    assert all(left > -1 and right < sheet.right + 1 for left, right, _, _ in boxes)
