"""Tree cursors: their moves, replayed on plain lists, must walk the reference listing."""

import gc
from itertools import islice

import numpy as np
import pytest

import coollex as cl
import reference as ref
import tree_models as model


class Pulled:
    """An ordered tree as lists of children. A pull moves a first child to be a first child."""

    def __init__(self, word):
        self.children = list(map(list, model.table(model.nested(word, 0))[2]))

    def apply(self, move):
        assert len(move) in (1, 2)
        for node, old_parent, new_parent in move:
            assert self.children[old_parent].pop(0) == node
            self.children[new_parent].insert(0, node)

    def nested(self, node=0):
        return tuple(map(self.nested, self.children[node]))

    def links(self):
        nodes = len(self.children)
        parent, next_sibling = [-1] * nodes, [-1] * nodes
        for node, children in enumerate(self.children):
            for child, sibling in zip(children, [*children[1:], -1], strict=False):
                parent[child], next_sibling[child] = node, sibling
        first_child = [children[0] if children else -1 for children in self.children]
        return {"parent": parent, "first_child": first_child, "next_sibling": next_sibling}


class Linked:
    """A k-ary tree as a table of slots."""

    def __init__(self, word, arity):
        slots = model.table(model.nested(word, arity))[2]
        self.children = [[-1 if child is None else child for child in node] for node in slots]
        self.root = 0 if slots else -1

    def apply(self, move):
        assert 1 <= len(move) <= 8
        for parent, slot, child in move:
            if parent == -1:
                self.root = child
            else:
                self.children[parent][slot] = child

    def nested(self, node=None):
        node = self.root if node is None else node
        return None if node == -1 else tuple(map(self.nested, self.children[node]))

    def links(self):
        parents = {child: node for node, slots in enumerate(self.children) for child in slots}
        parent = [parents.get(node, -1) for node in range(len(self.children))]
        return {"parent": parent, "children": self.children}


def replay(family, arity, words, cyclic=False):
    cursor, size = family.cursor(cyclic=cyclic), len(words)
    words = words + words[:1] * (cyclic and size > 1)
    tree = Linked(words[0], arity) if arity else Pulled(words[0])
    # Taken once, so they pass only if they are live.
    arrays = {name: getattr(cursor, name) for name in tree.links()}
    for position, word in enumerate(words):
        if position:
            tree.apply(next(cursor))
        assert tree.nested() == model.nested(word, arity)
        assert (cursor.position, cursor.current.word) == (position % size, word)
        assert {name: array.tolist() for name, array in arrays.items()} == tree.links()
        assert not arity or cursor.root == tree.root
    assert list(cursor) == list(cursor) == []
    assert cursor.current.word == words[-1]


@pytest.mark.parametrize(("family", "arity", "words"), list(model.cases(8)), ids=model.case_name)
@pytest.mark.parametrize("cyclic", [False, True])
def test_moves_walk_the_listing(family, arity, words, cyclic):
    replay(family, arity, words, cyclic)


@pytest.mark.parametrize(("family", "arity", "words"), list(model.cases(7)), ids=model.case_name)
def test_a_cursor_starts_from_any_rank(family, arity, words):
    for start in range(len(words)):
        replay(family[start : start + 8], arity, words[start : start + 8])


@pytest.mark.parametrize(
    ("family", "arity"),
    [
        (cl.OrderedTrees(60), 0),
        (cl.BinaryTrees(60), 2),
        (cl.KaryTrees(60, k=2), 2),
        (cl.KaryTrees(40, k=3), 3),
        (cl.KaryTrees(12, k=40), 40),
    ],
    ids=model.case_name,
)
def test_large_trees_follow_their_unranked_words(family, arity):
    for start in (0, family.size // 7, family.size // 2, family.size - 60):
        words = [family[start + offset].word for offset in range(60)]
        replay(family[start : start + 60], arity, words)


FAMILIES = [cl.OrderedTrees(7), cl.BinaryTrees(6), cl.KaryTrees(4, k=3)]


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("cyclic", [False, True])
def test_batches_of_moves_are_the_moves_padded(family, cyclic):
    moves, cursor = list(family.cursor(cyclic=cyclic)), family.cursor(cyclic=cyclic)
    batches = [cursor.next_batch(count) for count in (0, 5, 10**6, 3)]
    assert [len(batch) for batch in batches] == [0, 5, len(moves) - 5, 0]
    rows = np.concatenate(batches)
    padding = [(-1, -1, -1)] * rows.shape[1]
    assert np.array_equal(rows, [[*move, *padding][: len(padding)] for move in moves])
    assert cursor.current == family[0 if cyclic else -1]


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_live_arrays_are_read_only_and_outlive_the_cursor(family):
    cursor = family.cursor()
    names = ["first_child", "next_sibling"] if family is FAMILIES[0] else ["children"]
    arrays = [getattr(cursor, name) for name in ["parent", *names]]
    kept = cursor.current
    list(islice(cursor, 20))
    assert kept == family[0]
    expected = [array.tolist() for array in arrays]
    del cursor
    gc.collect()
    # These would take over the memory if it had been freed.
    for other in [family.cursor() for _ in range(50)]:
        next(other)
    assert [array.tolist() for array in arrays] == expected
    for array in arrays:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


def test_a_huge_family_needs_no_count():
    n = 10**6
    cursor = cl.OrderedTrees(n).cursor()
    cursor.next_batch(1000)
    assert np.array_equal(
        np.sort(np.bincount(cursor.parent[1:], minlength=n)), np.sort(cursor.current.degrees)
    )
    assert cursor.current == next(islice(cl.OrderedTrees(n), 1000, None))


@pytest.mark.parametrize("start", [0, 1, 17])
def test_a_fixed_content_shifts_its_degree_word(start):
    content = [3, 2, 1, 1, 0, 0, 0]
    words = ref.lukasiewicz_words(content)[start:]
    word, cursor = list(words[0]), cl.OrderedTrees.with_content(content)[start:].cursor()
    for (source, target), expected in zip(cursor, words[1:], strict=True):
        word.insert(target, word.pop(source))
        assert tuple(word) == expected == cursor.current.lukasiewicz_word


def test_refusals():
    with pytest.raises(ValueError, match="fixed content"):
        cl.OrderedTrees(5, allowed_degrees=[1, 2]).cursor()
    with pytest.raises(ValueError, match="step 1"):
        cl.BinaryTrees(4)[::2].cursor()
    with pytest.raises(ValueError, match="swaps"):
        cl.BinaryTrees(4).cursor(swaps=True)
    assert not hasattr(cl.OrderedTrees(3).cursor(), "children")
    assert not hasattr(cl.BinaryTrees(3).cursor(), "first_child")
    assert list(cl.OrderedTrees(0).cursor()) == []
