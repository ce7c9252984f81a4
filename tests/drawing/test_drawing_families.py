"""Tables and galleries: the right objects, the right marks, at once, and safely escaped."""

import re
import subprocess
import sys
import time
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

import coollex as cl
from coollex._drawing import excerpt
from coollex._drawing.views import view_of
from coollex._drawing.words import tokens_of


def is_necktie(word):
    return word >= word[::-1]


SHIFTING = [
    cl.Combinations(7, 3),
    cl.MultisetPermutations("aabbcd"),
    cl.DyckWords(5),
    cl.DyckWords(4, k=3),
    cl.DyckWords(4, k=3, order="coolk"),
    cl.DyckWords(5, order="coolk"),
    cl.DyckPrefixes(5, 3),
    cl.ReciprocalDyckWords(4, k=3),
    cl.LukasiewiczWords([0, 0, 0, 1, 1, 2, 3]),
    cl.LukasiewiczWords([0, 0, 1, 2, 3], prefixes=True),
    cl.MotzkinWords(7, ups=2),
    cl.SchroderWords(4, ups=2),
    cl.Necklaces(10, ones=4),
    cl.LyndonWords(10, ones=5),
    cl.BubbleWords(8, ones=4, contains=is_necktie),
    cl.OrderedTrees.with_content([3, 2, 1, 0, 0, 0]),
]
OTHERS = [
    cl.Subsets("aabcde", 3),
    cl.Subsets(12, 2),
    cl.MultisetPermutations(np.eye(3)),
    cl.BinaryStrings(5),
    cl.MotzkinWords(6),
    cl.SchroderWords(3),
    cl.LukasiewiczWords.of_length(5),
    cl.OrderedTrees(6),
    cl.OrderedTrees(7, allowed_degrees={1, 2}),
    cl.BinaryTrees(5),
    cl.KaryTrees(4, k=3),
    cl.KaryTrees(3, k=1),
    cl.DyckWords(0),
    cl.BinaryTrees(0),
    cl.OrderedTrees(1),
    cl.Necklaces(0, ones=0),
    cl.Necklaces(1, ones=1),
    cl.Subsets("ab", 0),
    cl.Subsets("ab", 3),
    cl.OrderedTrees(0),
    cl.Combinations(2, 10**30),
]


def name(family):
    return view_of(family._spec).title()[:40].partition("<")[0]


def entries(family):
    return excerpt.start(view_of(family._spec), 2000).head


def pictures_of_objects(shown):
    page = ElementTree.fromstring(shown._repr_html_())
    return [picture for picture in page.iter("svg") if "object" in picture.get("aria-label")]


def test_a_small_family_is_printed_in_full():
    assert str(cl.DyckWords(3)).splitlines() == [
        "DyckWords(3): 5 objects",
        "rank  word         picture",
        "   0  1|0[1]1 0 0  ▁▃▁▃▆▃▁",
        "   1  1|1 0 1[0]0  ▁▃▆▃▆▃▁",
        "   2  1|0[1]0 1 0  ▁▃▁▃▁▃▁",
        "   3  1|1 0 0[1]0  ▁▃▆▃▁▃▁",
        "   4  1 1 1 0 0 0  ▁▃▆█▆▃▁",
        "[ ]: the symbol that moves next; |: where it goes",
    ]


def printed_words(family):
    """Each row's symbols with its runs written out, and the places of its brackets and its bar."""
    for line in str(family).splitlines()[2:]:
        if not (row := re.match(r" *-?\d+ ([^▁-█(○●·]*)", line)):
            continue
        word, source, gap = [], None, None
        for bar, bracket, symbol, run in re.findall(r"(\|)|(\[?)(\w+)\^?(\d*)", row[1]):
            source, gap = len(word) if bracket else source, len(word) if bar else gap
            word += [symbol] * (0 if bar else int(run or 1))
        yield word, source, gap


@pytest.mark.parametrize("family", SHIFTING, ids=name)
def test_the_marks_are_the_source_and_the_target_of_the_cursor(family):
    for rank, (source, target) in enumerate(family.cursor()):
        [(_, marked, gap)] = printed_words(family[rank : rank + 1])
        assert (marked, gap - (gap > marked)) == (source, target)
    assert [entry.move.marked for entry in entries(family)] == [
        *((source,) for source, _ in family.cursor()),
        (),
    ]
    [(_, marked, gap)] = printed_words(family[-1:])
    assert marked is gap is None


@pytest.mark.parametrize(
    "family",
    [
        *(cl.BinaryStrings(4), cl.BinaryStrings(5, min_ones=2, max_ones=3)[5:]),
        *(cl.OrderedTrees(5), cl.BinaryTrees(4), cl.KaryTrees(3, k=3), cl.MotzkinWords(5, ups=1)),
        *(cl.DyckWords(100)[:9], cl.DyckWords(40, order="coolk")[:9], cl.Combinations(90, 2)[-9:]),
    ],
    ids=name,
)
def test_moving_the_marked_symbol_to_the_bar_gives_the_next_row(family):
    rows = list(printed_words(family))
    assert len(rows) == family.size
    for (word, source, gap), (following, _, _) in pairwise(rows):
        target = gap - (gap > source)
        word.insert(target, word.pop(source))
        if isinstance(family, cl.BinaryStrings) and target == len(word) - 1:
            word[target] = following[target]
        assert word == following


def test_the_marked_items_are_those_that_the_cursor_swaps():
    family = cl.Subsets(7, 3)
    for rank, swaps in enumerate(family.cursor(swaps=True)):
        row = str(family[rank : rank + 1]).splitlines()[2]
        leaving, entering = re.findall(r"\[(\d)", row), re.findall(r"\d", row.partition("→")[2])
        assert tuple(zip(map(int, leaving), map(int, entering), strict=True)) == swaps


def test_nothing_is_marked_where_the_content_changes_or_rows_are_skipped():
    for entry, following in pairwise(entries(cl.MotzkinWords(6))):
        assert bool(entry.move.marked) == (sorted(entry.obj) == sorted(following.obj))
    assert not any(entry.move.marked for entry in entries(cl.DyckWords(4)[::2]))


@pytest.mark.parametrize("family", [cl.OrderedTrees(6), cl.KaryTrees(4, k=3)], ids=name)
def test_the_marked_subtrees_are_those_that_the_cursor_moves(family):
    view = view_of(family._spec)
    for entry in entries(family)[:-1]:
        move = next(family[entry.position :].cursor())
        column = 0 if isinstance(family, cl.OrderedTrees) else 2
        roots = {write[column] for write in move} - {-1}
        marked = view.moving_nodes(entry)
        for node, parent in enumerate(entry.obj.parents):
            assert (node in marked) == (node in roots or parent in marked)


def test_the_marked_subtree_of_a_binary_tree_rises():
    family = cl.BinaryTrees(5)
    for entry in entries(family)[:-1]:
        top = min(view_of(family._spec).moving_nodes(entry))
        cursor = family[entry.position :].cursor()
        next(cursor)
        parents = entry.obj.parents
        assert cursor.parent[top] in (-1, parents[parents[top]])


@pytest.mark.parametrize("family", SHIFTING + OTHERS, ids=name)
@pytest.mark.parametrize(
    "key", [slice(None), slice(2, 30), slice(None, None, -1), slice(1, None, 2), slice(0, 0)]
)
def test_rows_are_the_objects_at_their_positions(family, key):
    part = family[key]
    objects = list(getattr(part, "indices", part))
    shown = excerpt.ends(view_of(part._spec))
    assert [entry.obj for entry in shown.entries] == [objects[e.position] for e in shown.entries]
    assert shown.has_gap == (len(shown.entries) < len(objects))
    if part.random_access and objects:
        assert shown.entries[-1].position == len(objects) - 1
    assert len(str(part).splitlines()) > len(shown.entries)
    assert len(pictures_of_objects(part)) == len(shown.entries)

    gallery = part.show(limit=7)
    assert len(pictures_of_objects(gallery)) == min(7, len(objects))
    assert ("the first 7 shown" in str(gallery)) == (len(objects) > 7)


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: cl.DyckWords(10_000), "about 2.245e6014 objects"),
        (lambda: cl.DyckWords(10_000), "-1  1^10000 0^10000"),
        (lambda: cl.DyckWords(1_000_000), "about 5.530e602050 objects"),
        (lambda: cl.DyckWords(100_000)[10**30_000 :], "take time to find"),
        (lambda: cl.DyckWords(100_000)[-3:], "2  1^100000 0^100000"),
        (lambda: cl.DyckPrefixes(50_000, 30_000, k=3), "between 1e"),
        (lambda: cl.LukasiewiczWords({0: 600, 2: 200, 3: 200})[10**30 :], "take time"),
        (lambda: cl.MotzkinWords(200_000), "1^200000"),
        (lambda: cl.Necklaces(60, ones=30), "1,971,076,362,005,880 objects"),
        (lambda: cl.Necklaces(60, ones=30)[10**12 :], "take time to find"),
        (lambda: cl.OrderedTrees(1_000_000), "1^999997 0^999998"),
        (lambda: cl.MultisetPermutations(range(20_000)), "…"),
        (lambda: cl.Subsets(10**7, 3), "166,666,616,666,670,000,000 objects"),
    ],
)
def test_huge_families_print_at_once(make, expected):
    family, began = make(), time.process_time()
    text, html = str(family), family._repr_html_()
    assert time.process_time() - began < 5
    assert expected in text
    assert len(text) < 2000
    assert len(html) < 100_000


def test_printing_a_bubble_language_does_not_walk_to_its_end():
    asked = []
    family = cl.BubbleWords(40, ones=20, contains=lambda word: asked.append(word) or True)
    assert "size not counted" in str(family)
    assert "size not counted" in str(family.show())
    assert len(asked) < 5000
    assert ": 4 objects" in str(cl.BubbleWords(4, ones=2, contains=is_necktie))


@pytest.mark.parametrize(
    ("key", "subscript"),
    [
        (slice(10**50, 10**50 + 1000), "[1.000e50:][:1000]"),
        (slice(10**50, 10**50 - 30, -3), "[1.000e50::-3][:10]"),
        (slice(10**9, 10**9 + 5), "[1000000000:1000000005]"),
    ],
)
def test_the_heading_of_a_far_slice_gives_its_length(key, subscript):
    assert str(cl.DyckWords(100)[key]).startswith(f"DyckWords(100){subscript}: ")


def test_a_large_pool_is_drawn_whole():
    family = cl.Subsets(1000, 3)[10**8 :][:3]
    view = view_of(family._spec)
    for subset, scene in zip(family, view.scenes(entries(family), small=True), strict=True):
        lowest = min(box.height for box in scene.boxes)
        standing = [place for place, box in enumerate(scene.boxes) if box.height > 2 * lowest]
        assert standing == [item // 17 for item in subset]
    assert "among 17 items" in family._repr_html_()


def test_a_narrow_page_cannot_shrink_the_pictures_of_a_table():
    page = ElementTree.fromstring(cl.DyckWords(100)._repr_html_())
    assert {"max-width:none" in picture.get("style") for picture in page.iter("svg")} == {True}


def test_a_slice_completes_to_every_name():
    import jedi

    family = cl.DyckWords(4)
    offered = {it.name for it in jedi.Interpreter("f[:3].", [{"f": family}]).complete()}
    assert offered >= {name for name in dir(family) if not name.startswith("_")}


def test_a_long_word_keeps_its_ends_and_its_mark():
    tokens = tokens_of(tuple(range(1000)), [500], str)
    texts = [token.text for token in tokens]
    assert (texts[0], texts[-1], texts.count("…")) == ("0", "999", 2)
    assert [token.text for token in tokens if token.marked] == ["500"]


class Unruly:
    def __repr__(self):
        return "<img src=x>\n\x1b[2J"


@pytest.mark.parametrize("item", ["<script>a</script>", '"><i>&', "\x1b[2J\n", "\ud800", Unruly()])
def test_items_are_escaped(item):
    for family in cl.MultisetPermutations([item, "b"]), cl.Subsets([item, "b"], 1):
        for shown in family, family.show():
            page = ElementTree.fromstring(shown._repr_html_())
            assert not {element.tag for element in page.iter()} & {"script", "i"}
            assert page.findall(".//img") == page.findall(".//desc/img")
            assert all(line.isprintable() for line in str(shown).splitlines())


def test_pictures_take_the_colour_of_the_page():
    html = cl.BinaryTrees(3)._repr_html_() + cl.Combinations(5, 2).show()._repr_html_()
    assert set(re.findall(r'(?:fill|stroke)="(.*?)"', html)) == {"none", "currentColor", "#e2590b"}


def test_ipython_shows_a_table_but_keeps_lists_short():
    from IPython.core.formatters import DisplayFormatter

    family = cl.DyckWords(3)
    shown = DisplayFormatter().format(family)[0]
    assert shown == {"text/plain": str(family), "text/html": family._repr_html_()}
    assert DisplayFormatter().format([family])[0] == {"text/plain": "[DyckWords(3)]"}


def test_the_limit_of_a_gallery_is_checked():
    with pytest.raises(TypeError, match="limit must be an int"):
        cl.DyckWords(3).show(limit=2.5)
    with pytest.raises(ValueError, match="limit must be at least 0"):
        cl.DyckWords(3).show(limit=-1)
    with pytest.raises(ValueError, match="at most 2,000"):
        cl.DyckWords(30).show(limit=10**30)
    assert str(cl.DyckWords(3).show(limit=10**30)) == str(cl.DyckWords(3).show())


def test_drawing_is_imported_on_use_and_needs_no_extras():
    script = """
import sys
import coollex as cl
loaded = [name for name, module in sys.modules.items() if hasattr(module, "__file__")]
assert sorted(name for name in loaded if "_drawing." in name) == [
    "coollex._drawing.gallery", "coollex._drawing.plot_rows"
]
str(cl.BinaryTrees(3)), cl.BinaryTrees(3).show()._repr_html_(), cl.BinaryTree("10")._repr_html_()
cl.DyckWords(3).show().to_tikz()
assert not {"matplotlib", "networkx"} & set(sys.modules)
sys.modules["matplotlib"] = None
assert "<td>3</td><td>1</td>" in cl.DyckWords(3).distribution("area")._repr_html_()
try:
    cl.DyckWords(3).plot()
except ImportError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "coollex[plot]" in run.stdout, run.stderr
